/**
 * Fairing. A spline is fairer where its highest derivative jumps less at a knot (Farin et al., in Patrikalakis 2003,
 * lecture 8). No point of a spline moves farther than its control points do, which is how movement is bounded.
 */
import { InputError, requireFinite } from '../../math/errors.js';
import { add, norm, sub, type Vec3 } from '../../math/vec3.js';
import { NurbsCurve } from '../nurbs-curve.js';
import { NurbsSurface } from '../nurbs-surface.js';
import { basisRow, tensorRow, unitRow, type Row } from './least-squares.js';

export interface Fairing {
  /** No point has moved farther than this. */
  readonly moved: number;
  /**
   * A length: for each simple knot take the least change of the control points that would remove it, and add the squares.
   * Repeated knots are taken to be meant, and do not count.
   */
  readonly roughness: { readonly before: number; readonly after: number };
}

/** The fairest curve with the same knots and end points whose control points are within `movement` of the given. */
export function fairCurve(curve: NurbsCurve, movement: number): Fairing & { curve: NurbsCurve } {
  requirePolynomial('curve', curve.weights);
  const clamped = curve.trimmed(curve.domain);
  const { degree, knots, count } = clamped;
  const { points, ...fairing } = relax(clamped.points, jumpRows(degree, knots), [0, count - 1], movement);
  return { curve: NurbsCurve.of({ points, degree, knots }), ...fairing };
}

/** As `fairCurve`, for every row and column of the net at once. The net's corners stay. */
export function fairSurface(surface: NurbsSurface, movement: number): Fairing & { surface: NurbsSurface } {
  requirePolynomial('surface', surface.weights.flat());
  const { degree, knots, counts } = surface;
  const [rows, columns] = counts;
  const units = (count: number): Row[] => Array.from({ length: count }, (_, i) => unitRow(i));
  const jumps = [
    ...jumpRows(degree[0], knots[0]).flatMap((jump) => units(columns).map((unit) => tensorRow(jump, unit, columns))),
    ...jumpRows(degree[1], knots[1]).flatMap((jump) => units(rows).map((unit) => tensorRow(unit, jump, columns))),
  ];
  const corners = [0, columns - 1, (rows - 1) * columns, rows * columns - 1];
  const { points, ...fairing } = relax(surface.points.flat(), jumps, corners, movement);
  const net = Array.from({ length: rows }, (_, i) => points.slice(i * columns, (i + 1) * columns));
  return { surface: NurbsSurface.of({ points: net, degree, knots }), ...fairing };
}

function requirePolynomial(parameter: string, weights: readonly number[]): void {
  if (weights.some((weight) => Math.abs(weight - weights[0]) > 1e-14 * weight)) {
    throw new InputError(parameter, 'must have equal weights: fairing is defined for polynomial splines');
  }
}

/** For each simple knot, the jump of the highest derivative there, scaled to unit length. */
function jumpRows(degree: number, knots: readonly number[]): Row[] {
  const rows: Row[] = [];
  for (let k = degree + 1; k < knots.length - degree - 1; k++) {
    if (knots[k] === knots[k - 1] || knots[k] === knots[k + 1]) continue;
    const [left, right] = [k - 1, k].map((span) => basisRow(degree, knots, knots[k], degree, span));
    const jump = [0, ...right.values].map((value, i) => value - (left.values[i] ?? 0));
    const length = Math.hypot(...jump);
    rows.push({ indices: [...left.indices, k], values: jump.map((value) => value / length) });
  }
  return rows;
}

const STEPS = 300;

/** Accelerated projected gradient descent on the points' displacements: a convex problem, and linear work per step. */
function relax(
  points: readonly Vec3[],
  rows: readonly Row[],
  held: readonly number[],
  movement: number,
): Fairing & { points: Vec3[] } {
  requireFinite('movement', movement);
  if (movement < 0) throw new InputError('movement', `must not be negative, but is ${movement}`);
  const start = rows.map(({ indices, values }) =>
    [0, 1, 2].map((c) =>
      values.reduce((sum, value, a) => sum + value * sub(points[indices[a]], points[indices[0]])[c], 0),
    ),
  );
  const gradient = new Float64Array(3 * points.length);
  const roughnessAt = (shift: Float64Array): number => Math.sqrt(addGradient(rows, start, shift, gradient.fill(0)));
  const rate = 1 / steepness(rows, points.length);
  let shift = new Float64Array(gradient.length);
  const ahead = shift.slice();
  const before = roughnessAt(shift);
  for (let step = 0; step < STEPS && before > 0; step++) {
    roughnessAt(ahead);
    const next = ahead.map((value, k) => value - rate * gradient[k]);
    for (const index of held) next.fill(0, 3 * index, 3 * index + 3);
    keepWithin(next, movement);
    for (let k = 0; k < next.length; k++) ahead[k] = next[k] + (step / (step + 3)) * (next[k] - shift[k]);
    shift = next;
  }
  const moves = points.map((_, i): Vec3 => [shift[3 * i], shift[3 * i + 1], shift[3 * i + 2]]);
  return {
    points: points.map((point, i) => add(point, moves[i])),
    moved: moves.reduce((most, move) => Math.max(most, norm(move)), 0),
    roughness: { before, after: roughnessAt(shift) },
  };
}

/** Adds the gradient of half the sum of squared jumps, and returns that sum. */
function addGradient(rows: readonly Row[], start: number[][], shift: Float64Array, gradient: Float64Array): number {
  let total = 0;
  for (let r = 0; r < rows.length; r++) {
    const { indices, values } = rows[r];
    for (let c = 0; c < 3; c++) {
      let jump = start[r][c];
      for (let a = 0; a < indices.length; a++) jump += values[a] * shift[3 * indices[a] + c];
      for (let a = 0; a < indices.length; a++) gradient[3 * indices[a] + c] += values[a] * jump;
      total += jump * jump;
    }
  }
  return total;
}

/** Gershgorin's bound on the largest eigenvalue, which limits the step. */
function steepness(rows: readonly Row[], count: number): number {
  const sums = new Float64Array(count);
  for (const { indices, values } of rows) {
    const total = values.reduce((sum, value) => sum + Math.abs(value), 0);
    indices.forEach((index, a) => (sums[index] += Math.abs(values[a]) * total));
  }
  return sums.reduce((a, b) => Math.max(a, b), 1);
}

function keepWithin(shift: Float64Array, limit: number): void {
  for (let k = 0; k < shift.length; k += 3) {
    const length = Math.sqrt(shift[k] ** 2 + shift[k + 1] ** 2 + shift[k + 2] ** 2);
    if (length > limit) for (let c = 0; c < 3; c++) shift[k + c] *= (limit / length) * (1 - 1e-15);
  }
}
