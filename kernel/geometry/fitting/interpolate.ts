import { InputError } from '../../math/errors.js';
import { addScaled, distance, lerp, scale, sub, type Vec2, type Vec3 } from '../../math/vec3.js';
import { NurbsCurve } from '../nurbs-curve.js';
import { NurbsSurface } from '../nurbs-surface.js';
import { clampedKnots, transpose } from './least-squares.js';
import { requireGrid, requirePoints, sitesOf, type PointGrid, type Spacing } from './sites.js';

export interface CurveFit {
  /** A cubic B-spline over [0, 1]. */
  readonly curve: NurbsCurve;
  /** For each point, in order, where the curve passes it. They never decrease. */
  readonly parameters: number[];
  /** The largest distance from a point to the curve at that point's parameter. */
  readonly error: number;
}

export interface SurfaceFit {
  /** A bicubic B-spline over the unit square. */
  readonly surface: NurbsSurface;
  readonly parameters: Vec2[][];
  readonly error: number;
}

export interface InterpolationOptions {
  /** `chord` by default. */
  spacing?: Spacing;
  /** Returns to the first point, with no break in tangent or curvature. */
  closed?: boolean;
}

/**
 * The cubic spline through the points, with continuous curvature. Repeated points are passed once. Its knots are at the
 * points, which bounds its speed, so it does not swing wide however closely points cluster.
 */
export function interpolateCurve(points: readonly Vec3[], options: InterpolationOptions = {}): CurveFit {
  requirePoints('points', points);
  const path = options.closed ? [...points, points[0]] : points;
  const { parameters, distinct } = sitesOf(transpose([path]), options.spacing);
  if (options.closed && distinct.length < 4) {
    throw new InputError('points', `a closed curve needs at least 3 different points, but has ${distinct.length - 1}`);
  }
  const at = distinct.map((i) => parameters[i]);
  const through = distinct.map((i) => path[i]).with(-1, path[path.length - 1]);
  const controls = splineThrough(through, at, options.closed);
  const curve = NurbsCurve.of({ points: controls, degree: 3, knots: clampedKnots(3, at) });
  return measuredCurve(curve, points, parameters.slice(0, points.length));
}

/**
 * The bicubic spline through a grid of points, where `points[i][j]` has i along u. The spacing is `centripetal` by
 * default: by chords, points that cluster both ways can twist the surface without bound.
 */
export function interpolateSurface(
  points: PointGrid,
  { spacing = 'centripetal' }: { spacing?: Spacing } = {},
): SurfaceFit {
  requireGrid(points);
  const [u, v] = [sitesOf(points, spacing), sitesOf(transpose(points), spacing)];
  const [atU, atV] = [u, v].map(({ parameters, distinct }) => distinct.map((i) => parameters[i]));
  const rows = u.distinct.map((i) => v.distinct.map((j) => points[i][j]));
  const columns = transpose(rows.map((row) => splineThrough(row, atV)));
  const surface = NurbsSurface.of({
    points: transpose(columns.map((column) => splineThrough(column, atU))),
    degree: [3, 3],
    knots: [clampedKnots(3, atU), clampedKnots(3, atV)],
  });
  const parameters = u.parameters.map((s) => v.parameters.map((t): Vec2 => [s, t]));
  return measuredSurface(surface, points, parameters);
}

export function measuredCurve(curve: NurbsCurve, points: readonly Vec3[], parameters: number[]): CurveFit {
  const error = points.reduce((most, point, i) => Math.max(most, distance(point, curve.point(parameters[i]))), 0);
  return { curve, parameters, error };
}

export function measuredSurface(surface: NurbsSurface, points: PointGrid, parameters: Vec2[][]): SurfaceFit {
  const misses = points.flatMap((row, i) => row.map((point, j) => distance(point, surface.point(...parameters[i][j]))));
  return { surface, parameters, error: misses.reduce((a, b) => Math.max(a, b)) };
}

/** Control points. Each is extrapolated from the longer of its two spans, which keeps rounding from growing. */
function splineThrough(points: readonly Vec3[], at: readonly number[], closed = false): Vec3[] {
  const last = points.length - 1;
  const steps = at.slice(1).map((t, i) => t - at[i]);
  const chords = steps.map((step, i) => scale(sub(points[i + 1], points[i]), 1 / step));
  const slopes = slopesOf(steps, chords, closed);
  const after = (i: number): Vec3 => addScaled(points[i], slopes[i], steps[i] / 3);
  const before = (i: number): Vec3 => addScaled(points[i], slopes[i], -steps[i - 1] / 3);
  const controls = [points[0], after(0)];
  for (let i = 1; i < last; i++) {
    const ratio = steps[i - 1] / steps[i];
    controls.push(ratio <= 1 ? lerp(after(i), before(i + 1), -ratio) : lerp(before(i), after(i - 1), -1 / ratio));
  }
  return [...controls, before(last), points[last]];
}

/**
 * The derivatives that make curvature continuous. Each sweep at least halves the error, open or closed, whatever the
 * steps. An open end takes the slope of the parabola through its three points.
 */
function slopesOf(steps: readonly number[], chords: readonly Vec3[], closed: boolean): Vec3[] {
  const n = steps.length;
  const slopes = [...chords, chords[n - 1]];
  if (n === 1) return slopes;
  const endSlope = (i: number, next: number): Vec3 =>
    lerp(chords[i], chords[next], -steps[i] / (steps[i] + steps[next]));
  if (!closed) [slopes[0], slopes[n]] = [endSlope(0, 1), endSlope(n - 1, n - 2)];
  const before = (i: number): number => (i > 0 ? i : n) - 1;
  const shares = steps.map((step, i) => steps[before(i)] / (steps[before(i)] + step));
  const pulls = shares.map((share, i) => scale(lerp(chords[before(i)], chords[i], share), 1.5));
  const [x, y, z] = [0, 1, 2].map((k) => {
    const [values, pull] = [slopes, pulls].map((vectors) => new Float64Array(vectors.map((vector) => vector[k])));
    for (let sweep = 0; sweep < 54; sweep++) {
      for (let i = closed ? 0 : 1; i < n; i++) {
        const previous = values[before(i)];
        values[i] = pull[i] - 0.5 * (previous + shares[i] * (values[i + 1] - previous));
        if (i === 0) values[n] = values[0];
      }
    }
    return values;
  });
  return slopes.map((_, i) => [x[i], y[i], z[i]]);
}
