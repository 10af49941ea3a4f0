/** Plain Bernstein polynomials of one variable on [0, 1], as arrays of coefficients. */
import { Bernstein, ROUNDOFF } from './bernstein.js';

let work = new Float64Array(64);

export function valueAt(coefficients: Float64Array, t: number): number {
  const n = coefficients.length - 1;
  if (work.length <= n) work = new Float64Array(2 * n);
  const row = work;
  for (let i = 0; i <= n; i++) row[i] = coefficients[i];
  for (let level = n; level > 0; level--) {
    for (let i = 0; i < level; i++) row[i] = (1 - t) * row[i] + t * row[i + 1];
  }
  return row[0];
}

export const partOf = (coefficients: Float64Array, from: number, to: number): Float64Array =>
  new Bernstein([coefficients.length - 1], coefficients).restricted(0, from, to).coefficients;

/** A root of `f`, which has opposite signs at a and b, to the last place (Chandrupatla 1997). */
export function rootBetween(f: (t: number) => number, a: number, b: number, fa = f(a), fb = f(b)): number {
  if (fa === 0) return a;
  if (fb === 0) return b;
  const resolution = ROUNDOFF * Math.max(Math.abs(a), Math.abs(b));
  let step = Math.min(0.99, Math.max(0.01, fa / (fa - fb)));
  for (let round = 0; round < 100; round++) {
    const x = a + step * (b - a);
    const fx = f(x);
    let c = a;
    let fc = fa;
    if (fx < 0 !== fa < 0) {
      c = b;
      fc = fb;
      b = a;
      fb = fa;
    }
    a = x;
    fa = fx;
    const least = resolution / Math.abs(b - a);
    if (fx === 0 || least > 0.5) break;
    const xi = (a - b) / (c - b);
    const phi = (fa - fb) / (fc - fb);
    step =
      phi * phi < xi && (1 - phi) * (1 - phi) < 1 - xi
        ? (fa / (fb - fa)) * (fc / (fb - fc)) + ((c - a) / (b - a)) * (fa / (fc - fa)) * (fb / (fc - fb))
        : 0.5;
    step = Math.min(1 - least, Math.max(least, step));
  }
  return Math.abs(fa) < Math.abs(fb) ? a : b;
}

/** Where the polynomial changes sign, in order. Roots of even order are not among them: `solvePolynomials` finds those. */
export function signChanges(coefficients: Float64Array, depth = 44): number[] {
  let changes = 0;
  for (let i = 1; i < coefficients.length; i++) if (coefficients[i] > 0 !== coefficients[i - 1] > 0) changes++;
  if (changes === 0) return [];
  if (changes === 1) return [rootBetween((t) => valueAt(coefficients, t), 0, 1)];
  if (depth === 0) return changes % 2 ? [0.5] : [];
  return new Bernstein([coefficients.length - 1], coefficients)
    .split(0)
    .flatMap((half, side) => signChanges(half.coefficients, depth - 1).map((t) => (side + t) / 2));
}

/** More than the rounding of a crossing, which lies in [0, 1]. */
const OUTWARDS = 1e-15;

/**
 * Narrows `range` to where the convex hull of the points (i / n, values[i]) reaches zero or below, rounding outwards.
 * A polynomial with no lower coefficients is positive elsewhere. Returns whether anything is left.
 */
export function keepNotPositive(values: Float64Array, n: number, range: [number, number]): boolean {
  let first = values[0] > 0 ? Infinity : 0;
  let last = values[n] > 0 ? -Infinity : n;
  if (first === 0 && last === n) return true;
  for (let inside = 0; inside <= n; inside++) {
    if (values[inside] > 0) continue;
    for (let outside = 0; outside <= n; outside++) {
      if (!(values[outside] > 0)) continue;
      const crossing = outside + ((inside - outside) * values[outside]) / (values[outside] - values[inside]);
      if (crossing < first) first = crossing;
      if (crossing > last) last = crossing;
    }
  }
  range[0] = Math.max(range[0], first / n - OUTWARDS);
  range[1] = Math.min(range[1], last / n + OUTWARDS);
  return range[0] <= range[1];
}

/** Where `f` is least between two points, if it has one valley there: golden-section search. */
export function valleyFloor(f: (t: number) => number, from: number, to: number, rounds = 40): number {
  const share = (3 - Math.sqrt(5)) / 2;
  let [near, far] = [from, to];
  let best = near + share * (far - near);
  let least = f(best);
  for (let round = 0; round < rounds; round++) {
    const t = best + share * (far - best);
    const value = f(t);
    if (value < least) [near, best, least] = [best, t, value];
    else [near, far] = [t, near];
  }
  return best;
}
