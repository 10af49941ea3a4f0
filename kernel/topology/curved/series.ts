/** Chebyshev series on [-1, 1], and the root finding that rests on them. */

/** The degree at which smooth functions are interpolated. */
export const DEGREE = 16;

/** The interpolation nodes, from -1 to 1. */
export const NODES = Array.from({ length: DEGREE + 1 }, (_, i) =>
  Math.sin((Math.PI * (2 * i - DEGREE)) / (2 * DEGREE)),
);

const TO_SERIES = Float64Array.from({ length: (DEGREE + 1) ** 2 }, (_, index) => {
  const [k, i] = [Math.floor(index / (DEGREE + 1)), index % (DEGREE + 1)];
  const weight = (i % DEGREE === 0 ? 0.5 : 1) * (k % DEGREE === 0 ? 0.5 : 1);
  return (2 / DEGREE) * weight * Math.cos((Math.PI * ((k * (DEGREE - i)) % (2 * DEGREE))) / DEGREE);
});

/** The series that takes these values at the nodes. */
export function interpolate(values: readonly number[]): number[] {
  // Rounding then scales with how much the values vary, not with how large they are.
  const middle = values[DEGREE / 2];
  const series: number[] = [];
  for (let k = 0; k <= DEGREE; k++) {
    let sum = 0;
    for (let i = 0; i <= DEGREE; i++) sum += TO_SERIES[k * (DEGREE + 1) + i] * (values[i] - middle);
    series.push(k === 0 ? sum + middle : sum);
  }
  return series;
}

export function evaluate(series: readonly number[], x: number): number {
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
export function spread(series: readonly number[]): number {
  let sum = 0;
  for (let k = 1; k < series.length; k++) sum += Math.abs(series[k]);
  return sum;
}

/** Every place where the series changes sign, in order. It is monotone between the roots of its derivative. */
export function signChanges(series: readonly number[]): number[] {
  if (Math.abs(series[0]) >= spread(series)) return [];
  const value = (x: number): number => evaluate(series, x);
  const roots: number[] = [];
  let [a, fa] = [-1, value(-1)];
  for (const b of [...signChanges(differentiate(series)), 1]) {
    const fb = value(b);
    if (fa < 0 !== fb < 0) roots.push(rootBetween(value, a, b, fa, fb));
    a = b;
    fa = fb;
  }
  return roots;
}

/**
 * Where the series turns or levels off. Rounding scatters a multiple root of the derivative far, so such a root is taken
 * from the higher derivative of which it is a simple one.
 */
export function levelPoints(series: readonly number[]): number[] {
  const slope = differentiate(series);
  const size = Math.abs(slope[0]) + spread(slope);
  if (Math.abs(slope[0]) > spread(slope) + 1e-6 * size) return [];
  const bend = differentiate(slope);
  const isLevel = (x: number): boolean => Math.abs(evaluate(slope, x)) <= 1e-12 * size;
  const orders = [
    signChanges(differentiate(bend)).filter((x) => isLevel(x) && Math.abs(evaluate(bend, x)) <= 1e-8 * size),
    signChanges(bend).filter(isLevel),
    signChanges(slope),
  ];
  const found: number[] = [];
  for (const roots of orders) found.push(...roots.filter((x) => found.every((known) => Math.abs(known - x) > 1e-4)));
  return found.sort((a, b) => a - b);
}

/**
 * The places in (a, b) where `f` turns. The range is halved until a series matches `f` to within `noise`, so a kink is
 * found as well as a smooth turn.
 */
export function turningPoints(f: (t: number) => number, a: number, b: number, noise: number): number[] {
  const turns: number[] = [];
  let budget = 400;
  const visit = (from: number, to: number): void => {
    const [middle, half] = [(from + to) / 2, (to - from) / 2];
    const series = interpolate(NODES.map((x) => f(middle + half * x)));
    const floor = Math.max(noise, 1e-15 * (Math.abs(series[0]) + spread(series)));
    const tail = Math.abs(series[DEGREE]) + Math.abs(series[DEGREE - 1]);
    if (tail <= 8 * floor + 1e-11 * spread(series) || budget-- <= 0) {
      for (const x of levelPoints(truncate(series, floor))) turns.push(middle + half * x);
    } else if (half < 1e-13 * (b - a)) turns.push(middle);
    else {
      // Off centre, since symmetry puts turns at the centre and neither part would see one at its end.
      const split = middle + 0.0731 * half;
      visit(from, split);
      visit(split, to);
    }
  };
  visit(a, b);
  return turns;
}

/** A root of `f`, which has opposite signs at a and b, to the last place (Chandrupatla 1997). */
export function rootBetween(f: (t: number) => number, a: number, b: number, fa = f(a), fb = f(b)): number {
  if (fa === 0) return a;
  if (fb === 0) return b;
  const resolution = 1.2e-16 * Math.max(Math.abs(a), Math.abs(b));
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

/** The ends of equal steps from a to b, none longer than `step`. */
export function steps(a: number, b: number, step: number): number[] {
  const count = Math.max(1, Math.ceil(Math.abs(b - a) / step - 1e-9));
  const ends = [a];
  for (let i = 1; i < count; i++) ends.push(a + ((b - a) * i) / count);
  ends.push(b);
  return ends;
}
