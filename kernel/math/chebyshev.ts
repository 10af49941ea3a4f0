/** Interpolation at Chebyshev points, and the bound on a polynomial that its values at such points give. */
import { Bernstein, binomials } from './bernstein.js';

function cached<T>(make: (n: number) => T): (n: number) => T {
  const known: T[] = [];
  return (n) => (known[n] ??= make(n));
}

/** The n + 1 extrema of the Chebyshev polynomial, on [0, 1] and in order. */
export const lobattoNodes = cached((n) =>
  Array.from({ length: n + 1 }, (_, i) => (i === n ? 1 : Math.sin((Math.PI * i) / (2 * n)) ** 2)),
);

/** Row k turns values at the nodes into the coefficient of Tₖ. */
const analysis = cached((n) =>
  Array.from({ length: n + 1 }, (_, k) =>
    Float64Array.from({ length: n + 1 }, (_, i) => {
      const ends = (k === 0 || k === n ? 2 : 1) * (i === 0 || i === n ? 2 : 1);
      return (2 / (n * ends)) * Math.cos((Math.PI * ((k * (n - i)) % (2 * n))) / n);
    }),
  ),
);

/** Row i turns Chebyshev coefficients into Bernstein coefficient i. */
const synthesis = cached((n) => {
  const columns = Array.from({ length: n + 1 }, (_, k) => {
    const own = binomials(k).map((binomial, j) => ((-1) ** (k - j) * binomials(2 * k)[2 * j]) / binomial);
    return new Bernstein([k], own).raisedTo([n]).coefficients;
  });
  return columns.map((_, i) => Float64Array.from(columns, (column) => column[i]));
});

function apply(rows: readonly Float64Array[], values: ArrayLike<number>, shift = 0): Float64Array {
  const result = new Float64Array(rows.length);
  for (let k = 0; k < rows.length; k++) {
    let sum = 0;
    for (let i = 0; i < rows.length; i++) sum += rows[k][i] * (values[i] - shift);
    result[k] = sum;
  }
  return result;
}

/** The Chebyshev series through values at the nodes of its degree, less `shift`. */
export const seriesOfValues = (values: readonly number[], shift: number): Float64Array =>
  apply(analysis(values.length - 1), values, shift);

export const bernsteinOfSeries = (series: readonly number[]): Float64Array =>
  apply(synthesis(series.length - 1), series);

/** Keeps the ratio of two terms that are both zero from being NaN. */
const TINY = 1e-300;

/** The Bernstein coefficients through values at `lobattoNodes`. `tail` estimates how far the function is from them. */
export function interpolate(values: readonly number[]): { coefficients: Float64Array; tail: number } {
  const n = values.length - 1;
  const series = seriesOfValues(values, values[0]);
  const coefficients = apply(synthesis(n), series);
  for (let i = 0; i < n; i++) coefficients[i] += values[0];
  [coefficients[0], coefficients[n]] = [values[0], values[n]];
  // The first term left out, were the series to go on falling as it does.
  const [last, before, earlier] = [n, n - 1, n - 2].map((k) => Math.abs(series[k]));
  const fall = Math.min(1, Math.sqrt(last / (earlier + TINY)) + Math.sqrt(before / (Math.abs(series[n - 3]) + TINY)));
  return { coefficients, tail: fall * Math.max(last, fall * before) };
}

const transposed = (rows: readonly Float64Array[]): Float64Array[] =>
  Array.from(rows[0], (_, j) => Float64Array.from(rows, (row) => row[j]));

/**
 * A polynomial that matches `f` on the unit square to about `noise`, or undefined when degree `n` is not enough.
 * Terms below the noise are dropped, which keeps it out of the derivatives. The match is estimated, not proved.
 */
export function approximate(f: (x: number, y: number) => number, n: number, noise: number): Bernstein | undefined {
  const nodes = lobattoNodes(n);
  const alongY: Float64Array[] = [];
  for (const x of nodes) {
    const values = nodes.map((y) => f(x, y));
    const row = apply(analysis(n), values);
    if (!(Math.abs(row[n]) + Math.abs(row[n - 1]) < 4 * noise)) return undefined;
    alongY.push(row);
  }
  const series = transposed(alongY).map((column) => apply(analysis(n), column));
  let [p, q] = [1, 1];
  for (let j = 0; j <= n; j++) {
    for (let i = 0; i <= n; i++) {
      const size = Math.abs(series[j][i]);
      if (i >= n - 1 && size > noise) return undefined;
      if (size <= noise / 8) series[j][i] = 0;
      else [p, q] = [Math.max(p, i), Math.max(q, j)];
    }
  }
  const rows = transposed(series.slice(0, q + 1).map((column) => apply(synthesis(p), column)));
  return new Bernstein([p, q], Float64Array.from(rows.flatMap((row) => [...apply(synthesis(q), row)])));
}

/**
 * Points of [0, 1] that bound every polynomial of a degree: nowhere on [0, 1] is it larger in size than `factor` times
 * its largest at them (Ehlich and Zeller 1964). So finitely many values prove a bound.
 */
export const normingSet = cached((degree) => {
  const count = Math.ceil(1.3 * degree) + 1;
  const nodes = Array.from({ length: count }, (_, i) => Math.sin((Math.PI * (2 * i + 1)) / (4 * count)) ** 2);
  // The extra covers the rounding of the nodes, by Markov's inequality.
  return { nodes, factor: 1.001 / Math.cos((Math.PI * degree) / (2 * count)) };
});

/** A proved bound on [0, 1] for the size of a polynomial, or of a vector of them, given its size at any point. */
export function boundOf(degree: number, sizeAt: (t: number) => number): number {
  const { nodes, factor } = normingSet(degree);
  let largest = 0;
  for (const t of nodes) largest = Math.max(largest, Math.abs(sizeAt(t)));
  return factor * largest;
}
