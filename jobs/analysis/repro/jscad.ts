import type { LeafShape, TransformStep } from '../../../corpus/format/index.js';
import { convexPolygons, facetsOf } from '../../kernels/facets.js';
import { inlineJson } from '../formats/case.js';
import { axisTurn, call, columnsOf, factorsOf, type Dialect, type DialectOptions } from './dialect.js';

const imports = `import jscad from '@jscad/modeling';

const { booleans, geometries: { geom3 }, measurements, modifiers, primitives, transforms, utils } = jscad;`;

const helpers = {
  polyhedron:
    'const polyhedron = (points, faces) => geom3.fromPoints(faces.map((face) => face.map((index) => [...points[index]])));',
  exported: `/** As the STL and 3MF serializers prepare it. */
const exported = (solid) => modifiers.generalize({ snap: true, triangulate: true }, solid);`,
};

const BOOLEANS = { union: 'union', intersection: 'intersect', difference: 'subtract' };

function ownPrimitive(shape: LeafShape): string | undefined {
  if (shape.type === 'box') {
    const size = shape.max.map((high, axis) => high - shape.min[axis]);
    return call('primitives.cuboid', { size, center: shape.max.map((high, axis) => (high + shape.min[axis]) / 2) });
  }
  if (shape.type !== 'cylinder' || (shape.segments ?? 0) < 4) return undefined;
  const { radius, height, segments } = shape;
  return call('primitives.cylinder', { radius, height, segments, center: [0, 0, height / 2] });
}

const byMatrix = (solid: string, steps: readonly TransformStep[]) =>
  `geom3.transform(${inlineJson(columnsOf(steps))}, ${solid})`;

function byStep(solid: string, step: TransformStep): string {
  const turn = axisTurn(step);
  if (turn) return `transforms.rotate(${inlineJson(turn)}.map(utils.degToRad), ${solid})`;
  if ('translate' in step) return `transforms.translate(${inlineJson(step.translate)}, ${solid})`;
  const factors = 'scale' in step && factorsOf(step.scale);
  return factors && factors.every((factor) => factor > 0)
    ? `transforms.scale(${inlineJson(factors)}, ${solid})`
    : byMatrix(solid, [step]);
}

export async function jscadDialect({ literal }: DialectOptions): Promise<Dialect> {
  const { triangulate } = await import('../../kernels/jscad/index.js');
  return {
    imports,
    helpers,
    leaf(shape) {
      const facets = facetsOf(shape);
      return (
        (!literal && ownPrimitive(shape)) || call('polyhedron', facets.vertices, convexPolygons(facets, triangulate))
      );
    },
    combine: (operation, operands) => `booleans.${BOOLEANS[operation]}(${operands.join(', ')})`,
    hull: (operands) => `jscad.hulls.hull(${operands.join(', ')})`,
    transform: (solid, steps) => (literal ? byMatrix(solid, steps) : steps.reduce(byStep, solid)),
    volume: 'measurements.measureVolume(exported(result))',
    area: 'measurements.measureArea(exported(result))',
    triangles: 'geom3.toPolygons(exported(result)).map(({ vertices }) => vertices)',
  };
}
