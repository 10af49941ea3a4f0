/** B-spline curves and surfaces, in every form that ISO 10303-42 has, as clamped NURBS. */
import { NurbsCurve } from '../../../geometry/nurbs-curve.js';
import { NurbsSurface } from '../../../geometry/nurbs-surface.js';
import { checkDegree, domainOf } from '../../../geometry/spline.js';
import type { Attribute, Entity } from './entity.js';
import { readPoint } from './placements.js';
import type { Units } from './units.js';

const formsOf = (what: string): string[] => [
  `B_SPLINE_${what}`,
  `B_SPLINE_${what}_WITH_KNOTS`,
  `UNIFORM_${what}`,
  `QUASI_UNIFORM_${what}`,
  `BEZIER_${what}`,
];

export const SPLINE_CURVES = formsOf('CURVE');
export const SPLINE_SURFACES = formsOf('SURFACE');

/** One direction of a spline. */
interface Basis {
  readonly knots: number[];
  /** Which of the file's control points it takes, in order. */
  readonly controls: number[];
}

export function readSplineCurve(entity: Entity, units: Units): NurbsCurve {
  const [order, list] = entity.attributes('B_SPLINE_CURVE');
  const [degree, points] = [order.number(), list.list().map((item) => readPoint(item, units))];
  const given = entity.is('B_SPLINE_CURVE_WITH_KNOTS') ? entity.attributes('B_SPLINE_CURVE_WITH_KNOTS', 6) : [];
  const { knots, controls } = basisOf(entity, degree, points.length, given.at(0), given.at(1));
  const type = 'RATIONAL_B_SPLINE_CURVE';
  const weights = entity.is(type) ? entity.attributes(type)[0].numbers() : undefined;
  if (weights && weights.length !== points.length)
    entity.fail(`has ${weights.length} weights for ${points.length} points`);
  const curve = NurbsCurve.of({
    degree,
    knots,
    points: controls.map((i) => points[i]),
    weights: weights && controls.map((i) => weights[i]),
  });
  return isClamped(degree, knots) ? curve : curve.trimmed(curve.domain);
}

export function readSplineSurface(entity: Entity, units: Units): NurbsSurface {
  const [first, second, list] = entity.attributes('B_SPLINE_SURFACE');
  const degree = [first.number(), second.number()] as const;
  const points = list.list().map((row) => row.list().map((item) => readPoint(item, units)));
  const type = 'RATIONAL_B_SPLINE_SURFACE';
  const weights = entity.is(type)
    ? entity
        .attributes(type)[0]
        .list()
        .map((row) => row.numbers())
    : undefined;
  const counts = [points.length, points.at(0)?.length ?? 0];
  for (const grid of [points, weights ?? points])
    if (grid.length !== counts[0] || grid.some((row) => row.length !== counts[1]))
      entity.fail(`its points and weights must each be ${counts[0]} rows of ${counts[1]}`);
  const given = entity.is('B_SPLINE_SURFACE_WITH_KNOTS') ? entity.attributes('B_SPLINE_SURFACE_WITH_KNOTS', 8) : [];
  const [u, v] = [0, 1].map((k) => basisOf(entity, degree[k], counts[k], given.at(k), given.at(k + 2)));
  const taken = <Item>(grid: Item[][]): Item[][] => u.controls.map((i) => v.controls.map((j) => grid[i][j]));
  let surface = NurbsSurface.of({
    degree,
    knots: [u.knots, v.knots],
    points: taken(points),
    weights: weights && taken(weights),
  });
  if (!isClamped(degree[0], u.knots)) surface = surface.trimmed('u', surface.domain.u);
  return isClamped(degree[1], v.knots) ? surface : surface.trimmed('v', surface.domain.v);
}

const isClamped = (degree: number, knots: readonly number[]): boolean =>
  knots[0] === knots[degree] && knots.at(-1) === knots.at(-1 - degree);

function basisOf(entity: Entity, degree: number, count: number, repeats?: Attribute, values?: Attribute): Basis {
  checkDegree('degree', degree, count);
  const controls = Array.from({ length: count }, (_, i) => i);
  if (!repeats || !values) return { knots: impliedKnots(entity, degree, count), controls };
  const [multiplicities, distinct] = [repeats.numbers(), values.numbers()];
  if (multiplicities.length !== distinct.length || !multiplicities.every((each) => Number.isInteger(each) && each > 0))
    entity.fail('each of its knots needs a multiplicity that is a positive whole number');
  const total = multiplicities.reduce((sum, each) => sum + each, 0);
  const [lead] = multiplicities;
  const isPeriodic = lead <= degree && lead === multiplicities.at(-1) && total - lead === count;
  if (!isPeriodic && total !== count + degree + 1)
    entity.fail(`has ${total} knots, where ${count} points of degree ${degree} need ${count + degree + 1}`);
  const knots = distinct.flatMap((knot, i) => Array<number>(multiplicities[i]).fill(knot));
  return isPeriodic ? unrolled(degree, knots, count, lead) : withoutSpareKnots(degree, { knots, controls });
}

function impliedKnots(entity: Entity, degree: number, count: number): number[] {
  const uniform = Array.from({ length: count + degree + 1 }, (_, i) => i - degree);
  if (entity.is('UNIFORM_CURVE', 'UNIFORM_SURFACE')) return uniform;
  const clamped = uniform.map((knot) => Math.min(Math.max(knot, 0), count - degree));
  if (entity.is('QUASI_UNIFORM_CURVE', 'QUASI_UNIFORM_SURFACE')) return clamped;
  if (!entity.is('BEZIER_CURVE', 'BEZIER_SURFACE')) entity.fail('is a B-spline without knots');
  if ((count - 1) % degree !== 0) entity.fail(`${count} points make no whole number of pieces of degree ${degree}`);
  return clamped.map((knot) => Math.ceil(knot / degree));
}

/** Some exporters give a closed spline as one period of its knots, without the points that repeat. */
function unrolled(degree: number, period: readonly number[], count: number, lead: number): Basis {
  const length = period[count] - period[0];
  const before = degree + 1 - lead;
  const knotAt = (i: number): number => period[(i + count) % count] + length * Math.floor(i / count);
  const controls = Array.from({ length: count + before }, (_, i) => i % count);
  return { knots: Array.from({ length: controls.length + degree + 1 }, (_, i) => knotAt(i - before)), controls };
}

/** Pieces that are set end to end repeat the knot and the point at each joint once too often. */
function withoutSpareKnots(degree: number, { knots, controls }: Basis): Basis {
  const [low, high] = domainOf(degree, knots);
  const isKept = (_: number, i: number): boolean =>
    knots[i] !== knots[i + degree + (knots[i] > low && knots[i] < high ? 0 : 1)];
  return { knots: knots.filter(isKept), controls: controls.filter(isKept) };
}
