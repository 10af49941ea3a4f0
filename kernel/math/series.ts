/** Chebyshev series on [-1, 1], and the root finding that rests on them. */
import { seriesOfValues } from './chebyshev.js';
import { OFF_CENTRE } from './sampling.js';
import { rootBetween } from './univariate.js';

/** The degree at which smooth functions are interpolated. */
export const SERIES_DEGREE = 16;

/** The interpolation nodes, from -1 to 1. */
export const NODES = Array.from({ length: SERIES_DEGREE + 1 }, (_, i) =>
  Math.sin((Math.PI * (2 * i - SERIES_DEGREE)) / (2 * SERIES_DEGREE)),
);

/** The series that takes these values at the nodes. */
export function seriesThrough(values: readonly number[]): number[] {
  // Rounding then scales with how much the values vary, not with how large they are.
  const middle = values[SERIES_DEGREE / 2];
  const series: number[] = [];
  for (const term of seriesOfValues(values, middle)) series.push(term);
  series[0] += middle;
  return series;
}

export function seriesAt(series: readonly number[], x: number): number {
  let b1 = 0;
  let b2 = 0;
  for (let k = series.length - 1; k > 0; k--) {
    const b = series[k] + 2 * x * b1 - b2;
    b2 = b1;
    b1 = b;
  }
  return series[0] + (x * b1 - b2);
}

export function differentiate(series: readonly number[]): number[] {
  if (series.length < 2) return [0];
  const slope = series.slice(1);
  for (let k = slope.length - 1; k >= 0; k--)
    slope[k] = (k + 2 < slope.length ? slope[k + 2] : 0) + 2 * (k + 1) * slope[k];
  slope[0] /= 2;
  return slope;
}

/** Without the last terms that are no larger than `noise`. */
export function truncate(series: readonly number[], noise: number): number[] {
  let length = series.length;
  while (length > 1 && Math.abs(series[length - 1]) <= noise) length--;
  return series.slice(0, length);
}

/** How far the series can be from its first term. */
export function spreadOf(series: readonly number[]): number {
  let sum = 0;
  for (let k = 1; k < series.length; k++) sum += Math.abs(series[k]);
  return sum;
}

/** Every place where the series changes sign, in order. It is monotone between its turns, the roots of its derivative. */
export function seriesRoots(series: readonly number[], turns?: readonly number[]): number[] {
  if (Math.abs(series[0]) >= spreadOf(series)) return [];
  const value = (x: number): number => seriesAt(series, x);
  const roots: number[] = [];
  let [a, fa] = [-1, value(-1)];
  for (const b of [...(turns ?? seriesRoots(differentiate(series))), 1]) {
    const fb = value(b);
    if (fa < 0 !== fb < 0) roots.push(rootBetween(value, a, b, fa, fb));
    a = b;
    fa = fb;
  }
  return roots;
}

/** A slope that keeps this share of its size from zero has no root, however rounding has moved it. */
const CLEAR_OF_LEVEL = 1e-6;

/** As shares of the slope's size, what rounding leaves of it at a multiple root, and of the bend, which loses more digits. */
const [LEVEL, UNBENT] = [1e-12, 1e-8];

/** Rounding scatters a triple root by about its own cube root, so roots this close on [-1, 1] are one. */
const SAME_ROOT = 1e-4;

/**
 * Where the series turns or levels off. Rounding scatters a multiple root of the derivative far, so such a root is taken
 * from the higher derivative of which it is a simple one.
 */
export function levelPoints(series: readonly number[]): number[] {
  const slope = differentiate(series);
  const size = Math.abs(slope[0]) + spreadOf(slope);
  if (Math.abs(slope[0]) > spreadOf(slope) + CLEAR_OF_LEVEL * size) return [];
  const bend = differentiate(slope);
  // A slope that never turns has one simple root at most.
  if (Math.abs(bend[0]) > spreadOf(bend) + CLEAR_OF_LEVEL * size) return seriesRoots(slope, []);
  const isLevel = (x: number): boolean => Math.abs(seriesAt(slope, x)) <= LEVEL * size;
  const third = seriesRoots(differentiate(bend));
  const second = seriesRoots(bend, third);
  const orders = [
    third.filter((x) => isLevel(x) && Math.abs(seriesAt(bend, x)) <= UNBENT * size),
    second.filter(isLevel),
    seriesRoots(slope, second),
  ];
  const found: number[] = [];
  for (const roots of orders)
    found.push(...roots.filter((x) => found.every((known) => Math.abs(known - x) > SAME_ROOT)));
  return found.sort((a, b) => a - b);
}

/** The rounding of a series' terms, as a share of the size of its values. */
const TERM_ROUNDING = 1e-15;

/** A series whose last terms are this share of its spread turns where the function does. */
const MATCHED = 1e-11;

/** A stretch of this share of the range that no series matches is a kink. */
const KINK = 1e-13;

/**
 * The places in (a, b) where `f` turns. The range is halved until a series matches `f` to within `noise`, so a kink is
 * found as well as a smooth turn.
 */
export function turningPoints(f: (t: number) => number, a: number, b: number, noise: number): number[] {
  const turns: number[] = [];
  let budget = 400;
  const visit = (from: number, to: number): void => {
    const [middle, half] = [(from + to) / 2, (to - from) / 2];
    const series = seriesThrough(NODES.map((x) => f(middle + half * x)));
    const floor = Math.max(noise, TERM_ROUNDING * (Math.abs(series[0]) + spreadOf(series)));
    const tail = Math.abs(series[SERIES_DEGREE]) + Math.abs(series[SERIES_DEGREE - 1]);
    if (tail <= 8 * floor + MATCHED * spreadOf(series) || budget-- <= 0) {
      for (const x of levelPoints(truncate(series, floor))) turns.push(middle + half * x);
    } else if (half < KINK * (b - a)) turns.push(middle);
    else {
      // Off centre, since symmetry puts turns at the centre and neither part would see one at its end.
      const split = to - OFF_CENTRE * (to - from);
      visit(from, split);
      visit(split, to);
    }
  };
  visit(a, b);
  return turns;
}
