/** Polynomials in two variables, and their exact form as B-spline patches over [−1, 1]² with any knots. */
import type { NurbsPatch, Point } from '../../format/index.js';

/** `[i][j]` is the coefficient of uⁱ vʲ. */
export type Polynomial = number[][];

export const constant = (value: number): Polynomial => [[value]];

/** c + a u + b v, of no higher degree than it needs. */
export function linear(c: number, a: number, b: number): Polynomial {
  const rows =
    a === 0
      ? [[c, b]]
      : [
          [c, b],
          [a, 0],
        ];
  return b === 0 ? rows.map(([first]) => [first]) : rows;
}

const table = (rows: number, columns: number, entry: (i: number, j: number) => number): Polynomial =>
  Array.from({ length: rows }, (_, i) => Array.from({ length: columns }, (_, j) => entry(i, j)));

export function sum(...terms: Polynomial[]): Polynomial {
  const [rows, columns] = [Math.max(...terms.map((p) => p.length)), Math.max(...terms.map((p) => p[0].length))];
  return table(rows, columns, (i, j) => terms.reduce((total, p) => total + (p[i]?.[j] ?? 0), 0));
}

export function product(...factors: (Polynomial | number)[]): Polynomial {
  return factors.reduce<Polynomial>((a, factor) => {
    const b = typeof factor === 'number' ? constant(factor) : factor;
    const result = table(a.length + b.length - 1, a[0].length + b[0].length - 1, () => 0);
    a.forEach((row, i) =>
      row.forEach((x, j) => b.forEach((other, k) => other.forEach((y, l) => (result[i + k][j + l] += x * y)))),
    );
    return result;
  }, constant(1));
}

export const power = (base: Polynomial, exponent: number): Polynomial =>
  product(...new Array<Polynomial>(exponent).fill(base));

/** The blossoms of 1, t, t², … at some arguments: their elementary symmetric means. */
function blossoms(at: readonly number[]): number[] {
  const means = [1];
  at.forEach((t, count) => {
    means.push(0);
    for (let k = count + 1; k > 0; k--) means[k] = ((count + 1 - k) * means[k] + k * t * means[k - 1]) / (count + 1);
  });
  return means;
}

/** The patch (x, y, z) / w, with these knots inside [−1, 1] for each parameter. */
export function patchOf([x, y, z, w]: Polynomial[], inner: readonly (readonly number[])[]): NurbsPatch {
  const all = sum(x, y, z, w, linear(0, 1, 1));
  const degree: [number, number] = [all.length - 1, all[0].length - 1];
  const knots = degree.map((n, axis) => [
    ...new Array<number>(n + 1).fill(-1),
    ...inner[axis],
    ...new Array<number>(n + 1).fill(1),
  ]);
  const [us, vs] = degree.map((n, axis) =>
    knots[axis].slice(n + 1).map((_, i) => blossoms(knots[axis].slice(i + 1, i + n + 1))),
  );
  const control = (p: Polynomial, u: number[], v: number[]): number =>
    p.reduce((total, row, i) => total + u[i] * row.reduce((part, c, j) => part + c * v[j], 0), 0);
  const weights = us.map((u) => vs.map((v) => control(w, u, v)));
  const points = us.map((u, i) =>
    // Adding 0 turns −0, which JSON cannot hold, into 0.
    vs.map((v, j): Point => [
      control(x, u, v) / weights[i][j] + 0,
      control(y, u, v) / weights[i][j] + 0,
      control(z, u, v) / weights[i][j] + 0,
    ]),
  );
  const rational = w.length > 1 || w[0].length > 1;
  return { points, ...(rational && { weights }), degree, knots: [knots[0], knots[1]] };
}
