import type { Point } from '../../../format/index.js';
import { BSplineCurve, CompositeCurve, Ellipse, hyperbola, Line, parabola, stretchBetween } from '../curves.js';
import type { Curve, Stretch } from '../curves.js';
import { Fields, type Entity } from './part21.js';
import { directionOf, frameOf, pointOf, type Units } from './placement.js';

/** A curve without its trims. `forwards` is false if the file's curve runs against it. */
export interface DirectedCurve {
  curve: Curve;
  forwards: boolean;
}

const deepestCurve = 16;
const highestDegree = 32;
const onSurface = ['SURFACE_CURVE', 'SEAM_CURVE', 'INTERSECTION_CURVE', 'BOUNDED_SURFACE_CURVE'];
const splineKinds = ['B_SPLINE_%_WITH_KNOTS', 'BEZIER_%', 'UNIFORM_%', 'QUASI_UNIFORM_%'];

export function readCurve(entity: Entity, units: Units, depth = 0): DirectedCurve {
  if (depth > deepestCurve) entity.fail('is defined by itself');
  if (onSurface.some((type) => entity.is(type)))
    return readCurve(entity.fields('SURFACE_CURVE').entity(-3), units, depth + 1);
  if (!entity.is('TRIMMED_CURVE')) return { curve: readBasicCurve(entity, units, depth), forwards: true };
  const fields = entity.fields('TRIMMED_CURVE');
  const { curve, forwards } = readCurve(fields.entity(-5), units, depth + 1);
  return { curve, forwards: forwards === fields.flag(-2) };
}

function readBasicCurve(entity: Entity, units: Units, depth: number): Curve {
  if (isSpline(entity, 'CURVE')) return readSpline(entity);
  const fields = entity.type === '' ? entity.unknown('curve') : entity.fields();
  const size = (at: number) =>
    fields.number(at) > 0 ? fields.number(at) : entity.fail('has a size that is not positive');
  switch (entity.type) {
    case 'LINE':
      return new Line(pointOf(fields.entity(1)), directionOf(fields.entity(2).fields().entity(1)));
    case 'CIRCLE':
      return new Ellipse(frameOf(fields.entity(1)), size(2));
    case 'ELLIPSE':
      return new Ellipse(frameOf(fields.entity(1)), size(2), size(3));
    case 'HYPERBOLA':
      return hyperbola(frameOf(fields.entity(1)), size(2), size(3));
    case 'PARABOLA':
      return parabola(frameOf(fields.entity(1)), fields.number(2));
    case 'POLYLINE': {
      const points = fields.entities(1).map(pointOf);
      const knots = [0, ...points.keys(), points.length - 1];
      return new BSplineCurve({ points, degree: 1, knots: checkedKnots(entity, knots, 1, points.length) });
    }
    case 'COMPOSITE_CURVE':
      return new CompositeCurve(fields.entities(1).map((segment) => readSegment(segment, units, depth + 1)));
    default:
      return entity.unknown('curve');
  }
}

function readSegment(segment: Entity, units: Units, depth: number): Stretch {
  const fields = segment.fields();
  const { curve, from, to } = readStretch(fields.entity(2), units, depth);
  return fields.flag(1) ? { curve, from, to } : { curve, from: to, to: from };
}

/** A bounded curve, from its start to its end. */
export function readStretch(entity: Entity, units: Units, depth = 0): Stretch {
  const { curve, forwards } = readCurve(entity, units, depth);
  if (!entity.is('TRIMMED_CURVE')) return { curve, from: curve.range.from, to: curve.range.to };
  const fields = entity.fields('TRIMMED_CURVE');
  const basis = fields.entity(-5);
  const unit =
    curve instanceof Ellipse ? units.angle : basis.is('LINE') ? basis.fields().entity(2).fields().number(2) : 1;
  const [start, end] = [-4, -3].map((at): Point => {
    const trim = fields.list(at);
    const point = trim.optional(0) ?? trim.optional(1);
    return point ? pointOf(point) : curve.jet(unit * trim.number(0))[0];
  });
  return stretchBetween(curve, start, end, forwards);
}

export function isSpline(entity: Entity, of: 'CURVE' | 'SURFACE'): boolean {
  return splineKinds.some((kind) => entity.is(kind.replace('%', of)));
}

/** The attributes of a spline as a simple instance lists them, but for its name. */
export function splineFields(entity: Entity, of: 'CURVE' | 'SURFACE'): Fields {
  if (entity.type !== '') return new Fields(entity, entity.fields().values.slice(1));
  const parts = [`B_SPLINE_${of}`, `B_SPLINE_${of}_WITH_KNOTS`].filter((type) => entity.is(type));
  return new Fields(
    entity,
    parts.flatMap((type) => entity.fields(type).values),
  );
}

/** `given` gives the multiplicities and the knots, for the one kind of spline that lists them. */
export function knotsOf(entity: Entity, degree: number, count: number, given: () => number[][]): number[] {
  const is = (kind: string) => entity.is(`${kind}_CURVE`) || entity.is(`${kind}_SURFACE`);
  const spread = (knotAt: (i: number) => number) => Array.from({ length: count + degree + 1 }, (_, i) => knotAt(i));
  const clamped = (i: number) => Math.max(0, Math.min(count - degree, i - degree));
  if (!Number.isInteger(degree) || degree < 1 || degree > highestDegree) entity.fail(`has the degree ${degree}`);
  if (is('UNIFORM'))
    return checkedKnots(
      entity,
      spread((i) => i - degree),
      degree,
      count,
    );
  if (is('QUASI_UNIFORM')) return checkedKnots(entity, spread(clamped), degree, count);
  if (is('BEZIER'))
    return checkedKnots(
      entity,
      spread((i) => Math.ceil(clamped(i) / degree)),
      degree,
      count,
    );
  const [repeats, knots] = given();
  if (repeats.length !== knots.length || repeats.some((times) => !(times >= 1 && times <= 2 * highestDegree)))
    entity.fail('has multiplicities that do not suit its knots');
  const all = knots.flatMap((knot, i) => Array.from({ length: repeats[i] }, () => knot));
  return checkedKnots(entity, all, degree, count);
}

function checkedKnots(entity: Entity, knots: number[], degree: number, count: number): number[] {
  const ordered = knots.every((knot, i) => i === 0 || knot >= knots[i - 1]);
  if (count > degree && knots.length === count + degree + 1 && ordered && knots[count] > knots[degree]) return knots;
  return entity.fail('has knots that do not suit its degree and its points');
}

export function checkedWeights(entity: Entity, weights: number[], count: number): number[] {
  if (weights.length === count && weights.every((weight) => weight > 0)) return weights;
  return entity.fail('needs one positive weight for each point');
}

function readSpline(entity: Entity): Curve {
  const fields = splineFields(entity, 'CURVE');
  const [degree, points] = [fields.number(0), fields.entities(1).map(pointOf)];
  const rational = 'RATIONAL_B_SPLINE_CURVE';
  return new BSplineCurve({
    points,
    degree,
    knots: knotsOf(entity, degree, points.length, () => [fields.numbers(5), fields.numbers(6)]),
    weights: entity.is(rational)
      ? checkedWeights(entity, entity.fields(rational).numbers(0), points.length)
      : undefined,
  });
}
