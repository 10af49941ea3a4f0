/** Least squares (Patrikalakis 2003, lecture 8), with the parameters corrected between solutions. */
import { InputError, RefusalError, requirePositive } from '../../math/errors.js';
import { add, distance, dot, sub, type Vec2, type Vec3 } from '../../math/vec3.js';
import { boxAround, grown, inBox } from '../boxes/box.js';
import { clamp } from '../curve.js';
import { NurbsCurve } from '../nurbs-curve.js';
import { NurbsSurface } from '../nurbs-surface.js';
import { findSpan } from '../spline.js';
import { interpolateCurve, interpolateSurface, measuredCurve, measuredSurface } from './interpolate.js';
import type { CurveFit, SurfaceFit } from './interpolate.js';
import { basisRow, clampedKnots, LeastSquares, tensorRow, transpose, unitRow, type Row } from './least-squares.js';
import { polylineLength, requireGrid, requirePoints, sitesOf, type PointGrid, type Spacing } from './sites.js';

/** Either the distance within which every point must lie, or the number of control points to spend. */
export type FitOptions<Count> = { spacing?: Spacing } & ({ tolerance: number } | { controlPoints: Count });

const ZERO: Vec3 = [0, 0, 0];
const UNIT = [0, 1] as const;
/** The least weight on the bends of the control polygon. It settles control points that no data point pulls on. */
const LEAST_STIFFNESS = 1e-11;
/** A curve that misses by this many tolerances needs more knots, and correcting its parameters is wasted work. */
const HOPELESS = 30;

/**
 * A cubic B-spline from the first point to the last, near all between. For a tolerance, knots are added where points are
 * missed; if that would take as many control points as there are points, the result is the interpolating spline.
 */
export function fitCurve(points: readonly Vec3[], options: FitOptions<number>): CurveFit {
  requirePoints('points', points);
  const { parameters, distinct } = sitesOf(transpose([points]), options.spacing);
  if ('controlPoints' in options) {
    const at = distinct.map((i) => parameters[i]);
    const breaks = evenBreaks('controlPoints', options.controlPoints, at);
    return correctedCurve(points, parameters, breaks, LEAST_STIFFNESS, 40, 0);
  }
  const { tolerance } = options;
  requirePositive('tolerance', tolerance);
  const length = polylineLength(points);
  let [breaks, at] = [[0, 1], parameters];
  while (breaks.length + 2 < distinct.length) {
    const fit = correctedCurve(points, at, breaks, stiffnessFor(tolerance, length), 5, tolerance);
    if (fit.error <= tolerance) {
      if (polylineLength(fit.curve.points) <= 2 * length) return fit;
      break;
    }
    at = fit.parameters;
    const missed = at.filter((t, i) => distance(points[i], fit.curve.point(t)) > tolerance);
    const finer = splitSpans(breaks, at, missed);
    if (finer.length === breaks.length) break;
    breaks = finer;
  }
  return within(tolerance, interpolateCurve(points, { spacing: options.spacing }));
}

/** A bicubic B-spline near a grid of points, by the same steps as `fitCurve`. The grid's border stays the border. */
export function fitSurface(points: PointGrid, options: FitOptions<readonly [u: number, v: number]>): SurfaceFit {
  requireGrid(points);
  const sites = [sitesOf(points, options.spacing), sitesOf(transpose(points), options.spacing)];
  const lines = sites.map(({ parameters, distinct }) => distinct.map((i) => parameters[i]));
  let at = sites[0].parameters.map((u) => sites[1].parameters.map((v): Vec2 => [u, v]));
  if ('controlPoints' in options) {
    const breaks = lines.map((line, axis) => evenBreaks(`controlPoints[${axis}]`, options.controlPoints[axis], line));
    return correctedSurface(points, at, breaks, LEAST_STIFFNESS, 12, 0);
  }
  const { tolerance } = options;
  requirePositive('tolerance', tolerance);
  const bounds = boxAround(points.flat());
  const size = distance(bounds.min, bounds.max);
  let breaks = [[...UNIT], [...UNIT]] as number[][];
  while ((breaks[0].length + 2) * (breaks[1].length + 2) < lines[0].length * lines[1].length) {
    const fit = correctedSurface(points, at, breaks, stiffnessFor(tolerance, size), 3, tolerance);
    if (fit.error <= tolerance) {
      if (fit.surface.points.flat().every((point) => inBox(grown(bounds, size), point))) return fit;
      break;
    }
    at = fit.parameters;
    const isMissed = (uv: Vec2, point: Vec3): boolean => distance(point, fit.surface.point(...uv)) > tolerance;
    const missed = at.flatMap((row, i) => row.filter((uv, j) => isMissed(uv, points[i][j])));
    const finer = breaks.map((own, axis) => splitSpans(own, lines[axis], transpose(missed)[axis]));
    if (finer.flat().length === breaks.flat().length) break;
    breaks = finer;
  }
  return within(tolerance, interpolateSurface(points, { spacing: options.spacing }));
}

function within<Fit extends { error: number }>(tolerance: number, fit: Fit): Fit {
  if (fit.error <= tolerance) return fit;
  throw new RefusalError(`rounding leaves an error of ${fit.error}, more than the tolerance of ${tolerance}`);
}

/** So weighted, a swing as large as the data costs about as much as a miss by a tenth of the tolerance. */
const stiffnessFor = (tolerance: number, size: number): number => Math.max(1e-13, ((0.1 * tolerance) / size) ** 2);

/** Breaks with equally many of the sites between each two. */
function evenBreaks(parameter: string, controlPoints: number, sites: readonly number[]): number[] {
  if (!Number.isInteger(controlPoints) || controlPoints < 4) {
    throw new InputError(parameter, `must be a whole number of at least 4, but is ${controlPoints}`);
  }
  if (controlPoints > sites.length) {
    throw new InputError(parameter, `is ${controlPoints}, but there are only ${sites.length} different points`);
  }
  const spans = controlPoints - 3;
  return Array.from({ length: spans + 1 }, (_, k) => sites[Math.round((k * (sites.length - 1)) / spans)]);
}

/** Splits each span in which a point was missed at the median of its sites, which ascend; with too few, its neighbours. */
function splitSpans(breaks: readonly number[], sites: readonly number[], missed: readonly number[]): number[] {
  const knots = clampedKnots(1, breaks);
  const spanOf = (t: number): number => findSpan(1, knots, t) - 1;
  const inside = breaks.slice(1).map((): number[] => []);
  for (const t of sites.filter((site, i) => site !== sites[i - 1])) inside[spanOf(t)].push(t);
  const canSplit = (span: number): boolean => inside[span]?.length >= 2;
  const chosen = new Set(missed.map(spanOf).flatMap((span) => (canSplit(span) ? [span] : [span - 1, span + 1])));
  const added = [...chosen].filter(canSplit).map((span) => {
    const half = inside[span].length >> 1;
    return (inside[span][half - 1] + inside[span][half]) / 2;
  });
  return [...new Set([...breaks, ...added])].sort((a, b) => a - b);
}

const bendRow = (i: number): Row => ({ indices: [i - 1, i, i + 1], values: [1, -2, 1] });

/** Solves and corrects in turn, until the error is `enough`. It ends on a solution, so that is optimal for its parameters. */
function correctedCurve(
  points: readonly Vec3[],
  start: number[],
  breaks: readonly number[],
  stiffness: number,
  rounds: number,
  enough: number,
): CurveFit {
  const knots = clampedKnots(3, breaks);
  const count = breaks.length + 2;
  const [first, last] = [points[0], points[points.length - 1]];
  const ends = new Map([[0, ZERO]]).set(count - 1, sub(last, first));
  let at = start;
  for (let round = 1; ; round++) {
    const system = new LeastSquares(count, 4, ends);
    points.forEach((point, i) => system.add(basisRow(3, knots, at[i]), sub(point, first)));
    for (let i = 1; i < count - 1; i++) system.add(bendRow(i), ZERO, stiffness);
    const controls = system.solve().map((point) => add(point, first));
    const fit = measuredCurve(NurbsCurve.of({ points: controls.with(-1, last), degree: 3, knots }), points, at);
    if (round === rounds || fit.error <= enough || (enough > 0 && fit.error > HOPELESS * enough)) return fit;
    at = inOrder(at.map((t, i) => (i === 0 || i === at.length - 1 ? t : nearerOnCurve(fit.curve, points[i], t))));
  }
}

/** One step along the tangent towards the foot of the point, if that comes nearer. */
function nearerOnCurve(curve: NurbsCurve, target: Vec3, t: number): number {
  const [point, tangent] = curve.derivatives(t, 1);
  const next = clamp(t + dot(sub(target, point), tangent) / dot(tangent, tangent), UNIT);
  return Number.isFinite(next) && distance(curve.point(next), target) < distance(point, target) ? next : t;
}

/** The nearest sequence that never decreases: runs that are out of order take their mean. */
function inOrder(values: readonly number[]): number[] {
  const runs: { mean: number; count: number }[] = [];
  for (const value of values) {
    let run = { mean: value, count: 1 };
    for (let last = runs.at(-1); last && last.mean > run.mean; last = runs.at(-1)) {
      const count = last.count + run.count;
      run = { mean: (last.mean * last.count + run.mean * run.count) / count, count };
      runs.pop();
    }
    runs.push(run);
  }
  return runs.flatMap(({ mean, count }) => new Array<number>(count).fill(mean));
}

function correctedSurface(
  points: PointGrid,
  start: Vec2[][],
  breaks: readonly number[][],
  stiffness: number,
  rounds: number,
  enough: number,
): SurfaceFit {
  const knots = [clampedKnots(3, breaks[0]), clampedKnots(3, breaks[1])] as const;
  const [rows, columns] = breaks.map(({ length }) => length + 2);
  const origin = points[0][0];
  let at = start;
  for (let round = 1; ; round++) {
    const system = new LeastSquares(rows * columns, 3 * columns + 4);
    const rowAt = ([u, v]: Vec2): Row => tensorRow(basisRow(3, knots[0], u), basisRow(3, knots[1], v), columns);
    points.forEach((row, i) => row.forEach((point, j) => system.add(rowAt(at[i][j]), sub(point, origin))));
    for (let i = 0; i < rows; i++) {
      for (let j = 0; j < columns; j++) {
        if (i > 0 && i < rows - 1) system.add(tensorRow(bendRow(i), unitRow(j), columns), ZERO, stiffness);
        if (j > 0 && j < columns - 1) system.add(tensorRow(unitRow(i), bendRow(j), columns), ZERO, stiffness);
      }
    }
    const controls = system.solve().map((point) => add(point, origin));
    const net = Array.from({ length: rows }, (_, i) => controls.slice(i * columns, (i + 1) * columns));
    const fit = measuredSurface(NurbsSurface.of({ points: net, degree: [3, 3], knots }), points, at);
    if (round === rounds || fit.error <= enough) return fit;
    const isInner = (k: number, { length }: readonly unknown[]): boolean => k > 0 && k < length - 1;
    at = at.map((row, i) =>
      row.map((uv, j) => nearerOnSurface(fit.surface, points[i][j], uv, isInner(i, at), isInner(j, row))),
    );
  }
}

/** As `nearerOnCurve`, in those parameters that are free. */
function nearerOnSurface(surface: NurbsSurface, target: Vec3, [u, v]: Vec2, freeU: boolean, freeV: boolean): Vec2 {
  const [[point, dv], [du]] = surface.derivatives(u, v, 1);
  const miss = sub(target, point);
  const [e, f, g] = [dot(du, du), freeU && freeV ? dot(du, dv) : 0, dot(dv, dv)];
  const [a, b] = [freeU ? dot(miss, du) : 0, freeV ? dot(miss, dv) : 0];
  const area = e * g - f * f;
  const next: Vec2 = [clamp(u + (g * a - f * b) / area, UNIT), clamp(v + (e * b - f * a) / area, UNIT)];
  return area > 0 && distance(surface.point(...next), target) < distance(point, target) ? next : [u, v];
}
