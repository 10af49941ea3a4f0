import { Circle, Ellipse, Hyperbola, Line, Parabola } from '../../../geometry/conics.js';
import { NurbsCurve } from '../../../geometry/nurbs-curve.js';
import { chained } from '../../../geometry/chain.js';
import { trimmedBetween, type TrimmableCurve } from '../../../geometry/trim.js';
import { scale, type Vec3 } from '../../../math/vec3.js';
import type { Attribute, Entity } from './entity.js';
import { LIMITS } from './limits.js';
import { lengthOf, readFrame, readPoint, readTransform, readVector } from './placements.js';
import { readSplineCurve, SPLINE_CURVES } from './splines.js';
import type { Units } from './units.js';

export const SURFACE_CURVES = ['SURFACE_CURVE', 'SEAM_CURVE', 'INTERSECTION_CURVE', 'BOUNDED_SURFACE_CURVE'];
const COMPOSITES = ['COMPOSITE_CURVE', 'COMPOSITE_CURVE_ON_SURFACE', 'BOUNDARY_CURVE', 'OUTER_BOUNDARY_CURVE'];

const ENDLESS = [-Infinity, Infinity] as const;

export interface FileCurve {
  readonly curve: TrimmableCurve;
  /** The file's curve runs the other way. */
  readonly isReversed: boolean;
}

/** Reads the curves of one representation, and each entity once. */
export class CurveReader {
  private readonly known = new Map<Entity, FileCurve>();
  private depth = 0;

  constructor(private readonly units: Units) {}

  read(entity: Entity): FileCurve {
    let found = this.known.get(entity);
    if (found) return found;
    if (++this.depth > LIMITS.nesting) entity.fail(`is defined by itself, or by more than ${LIMITS.nesting} others`);
    found = entity.blamedFor(() => this.derived(entity) ?? { curve: this.basic(entity), isReversed: false });
    this.depth--;
    this.known.set(entity, found);
    return found;
  }

  /** An edge is bounded by its vertices, which exporters keep truer than the bounds of its curve. */
  untrimmed(entity: Entity): FileCurve {
    if (!entity.is('TRIMMED_CURVE')) return this.read(entity);
    const [basis, , , agrees] = entity.attributes('TRIMMED_CURVE');
    const { curve, isReversed } = this.read(basis.entity());
    return { curve, isReversed: isReversed === agrees.boolean() };
  }

  private basic(entity: Entity): TrimmableCurve {
    const { units } = this;
    if (entity.is(...SPLINE_CURVES)) return readSplineCurve(entity, units);
    if (entity.is('LINE')) {
      const [origin, direction] = entity.attributes('LINE');
      return new Line(readPoint(origin, units), readVector(direction, units));
    }
    if (entity.is('POLYLINE')) {
      const given = entity.attributes('POLYLINE')[0].list();
      const points = given.map((point) => readPoint(point, units));
      return NurbsCurve.of({ points, degree: 1, knots: [0, ...points.keys(), points.length - 1] });
    }
    const type = ['CIRCLE', 'ELLIPSE', 'HYPERBOLA', 'PARABOLA'].find((each) => entity.is(each));
    if (!type) entity.unsupported('a kind of curve');
    const frame = readFrame(entity.attributes('CONIC')[0], units);
    const size = (index: number): number => lengthOf(entity, entity.attributes(type, 2)[index].number(), units);
    if (type === 'CIRCLE') return new Circle(frame, size(0));
    if (type === 'ELLIPSE') return new Ellipse(frame, size(0), size(1));
    const x = scale(frame.x, size(0));
    if (type === 'HYPERBOLA') return new Hyperbola(frame.origin, x, scale(frame.y, size(1)), ENDLESS);
    return new Parabola(frame.origin, scale(frame.y, 2 * size(0)), x, ENDLESS);
  }

  private derived(entity: Entity): FileCurve | undefined {
    if (entity.is(...SURFACE_CURVES)) return this.read(entity.attributes('SURFACE_CURVE')[0].entity());
    if (entity.is('TRIMMED_CURVE')) return this.trimmed(entity);
    if (entity.is(...COMPOSITES)) return { curve: this.composite(entity), isReversed: false };
    if (!entity.is('CURVE_REPLICA')) return undefined;
    const [parent, operator] = entity.attributes('CURVE_REPLICA');
    const { curve, isReversed } = this.read(parent.entity());
    return { curve: curve.transform(readTransform(operator, this.units)), isReversed };
  }

  private trimmed(entity: Entity): FileCurve {
    const { curve, isReversed } = this.untrimmed(entity);
    const [, first, second] = entity.attributes('TRIMMED_CURVE');
    const [from, to] = (isReversed ? [second, first] : [first, second]).map((bound) => this.boundOf(bound, curve));
    const part = trimmedBetween(curve, from, to) ?? entity.fail('is trimmed to no length');
    return { curve: part.curve, isReversed: isReversed !== part.isReversed };
  }

  /** A bound is a point, a parameter or both. The point does not depend on what the exporter took for a unit. */
  private boundOf(bound: Attribute, curve: TrimmableCurve): Vec3 {
    const choices = bound.list();
    const point = choices.find((choice) => choice.isReference);
    if (point) return readPoint(point, this.units);
    return curve.point((choices.at(0) ?? bound).number() * (curve instanceof Ellipse ? this.units.angle : 1));
  }

  private composite(entity: Entity): NurbsCurve {
    let size = 0;
    const parts = entity
      .attributes('COMPOSITE_CURVE')[0]
      .entities()
      .map((segment) => {
        const [, agrees, parent] = segment.attributes('COMPOSITE_CURVE_SEGMENT', 0);
        const { curve, isReversed } = this.read(parent.entity());
        const nurbs = curve.toNurbs();
        size += nurbs.count;
        if (size > LIMITS.controlPoints) entity.fail(`is past the limit of ${LIMITS.controlPoints} control points`);
        return isReversed === agrees.boolean() ? nurbs.reversed() : nurbs;
      });
    return parts.length > 0 ? chained(parts) : entity.fail('has no segments');
  }
}
