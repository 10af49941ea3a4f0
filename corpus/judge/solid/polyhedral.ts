import { foldModel, type Model } from '../../format/index.js';
import { combine } from '../exact/boolean.js';
import type { Boundary } from '../exact/boundary.js';
import { leafBoundary } from '../exact/leaves.js';
import { measureBoundary } from '../exact/measure.js';
import { BooleanField, placementOf, PolyhedronField, type Field } from './field.js';
import type { Truth } from './truth.js';

/** Above this cost, looking for the nearest polygon of the result is quicker than the field. */
const costlyField = 300;
/** A chain that reuses its steps doubles its field's cost each time. Above this, its exact boundary stands in. */
const hopelessField = 2e6;

interface Evaluated {
  boundary: Boundary;
  field: Field;
}

export function polyhedralTruth(model: Model): Truth {
  const { boundary, field } = foldModel<Evaluated>(model, {
    leaf(shape) {
      const own = leafBoundary(shape);
      return { boundary: own, field: new PolyhedronField(own, !('segments' in shape)) };
    },
    combine: (operation, operands) =>
      operands.reduce((a, b) => {
        const result = combine(operation, a.boundary, b.boundary);
        const both = new BooleanField(operation, a.field, b.field);
        return { boundary: result, field: both.cost > hopelessField ? new PolyhedronField(result, false) : both };
      }),
    transform(value, steps) {
      const placement = placementOf(steps);
      const moved = value.field.placed(placement);
      const shared = value.field instanceof PolyhedronField && moved instanceof PolyhedronField;
      return { boundary: shared ? moved.boundary : value.boundary.transformed(placement.matrix), field: moved };
    },
  });
  const isNear = (x: number, y: number, z: number, distance: number) => boundary.distance(x, y, z, distance) < distance;
  return { ...measureBoundary(boundary), field, isNear: field.cost > costlyField ? isNear : undefined };
}
