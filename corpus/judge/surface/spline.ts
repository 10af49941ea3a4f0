/** The judge's own evaluation of NURBS patches, by de Boor's algorithm. */
import type { NurbsPatch, Point } from '../../format/index.js';

/** A point of a surface, and the derivatives by its two parameters. */
export interface Jet {
  point: Point;
  du: Point;
  dv: Point;
}

export interface SplineAxis {
  degree: number;
  knots: readonly number[];
}

export function axesOf({ points, degree, knots }: NurbsPatch): [SplineAxis, SplineAxis] {
  const axis = (side: number, count: number): SplineAxis => ({
    degree: degree?.[side] ?? count - 1,
    knots: knots?.[side] ?? Array.from({ length: 2 * count }, (_, i) => (i < count ? 0 : 1)),
  });
  return [axis(0, points.length), axis(1, points[0].length)];
}

export const rangeOf = ({ degree, knots }: SplineAxis): [number, number] => [
  knots[degree],
  knots[knots.length - degree - 1],
];

/** The index of the first control point that acts at `t`. */
function firstActive({ degree, knots }: SplineAxis, t: number): number {
  const end = knots[knots.length - degree - 1];
  let span = degree;
  while (knots[span + 1] < end && (knots[span + 1] <= t || knots[span + 1] === knots[span])) span++;
  return span - degree;
}

/** Reduces degree + 1 rows of `width` numbers, in place, to the value in row 0 and the derivative in row 1. */
function deBoor({ degree, knots }: SplineAxis, first: number, t: number, rows: Float64Array, width: number): void {
  for (let level = 1; level <= degree; level++) {
    for (let row = 0; row <= degree - level; row++) {
      const low = knots[first + row + level];
      const gap = knots[first + row + degree + 1] - low;
      const share = (t - low) / gap;
      for (let at = row * width; at < (row + 1) * width; at++) {
        const change = rows[at + width] - rows[at];
        rows[at] += share * change;
        if (level === degree) rows[at + width] = (degree * change) / gap;
      }
    }
  }
}

export function splineEvaluator(patch: NurbsPatch): (u: number, v: number) => Jet {
  const [alongU, alongV] = axesOf(patch);
  const weighted = patch.points.map((row, i) =>
    row.flatMap(([x, y, z], j) => {
      const weight = patch.weights?.[i][j] ?? 1;
      return [x * weight, y * weight, z * weight, weight];
    }),
  );
  const width = 4 * (alongV.degree + 1);
  const block = new Float64Array((alongU.degree + 1) * width);
  const pairs = new Float64Array(2 * width);
  return (u, v) => {
    const [firstU, firstV] = [firstActive(alongU, u), firstActive(alongV, v)];
    for (let i = 0; i <= alongU.degree; i++) {
      const row = weighted[firstU + i];
      for (let k = 0; k < width; k++) block[i * width + k] = row[4 * firstV + k];
    }
    deBoor(alongU, firstU, u, block, width);
    for (let k = 0; k < width; k++) {
      pairs[2 * k - (k & 3)] = block[k];
      pairs[2 * k - (k & 3) + 4] = block[width + k];
    }
    deBoor(alongV, firstV, v, pairs, 8);
    const w = pairs[3];
    const point: Point = [pairs[0] / w, pairs[1] / w, pairs[2] / w];
    const slope = (at: number): Point => [
      (pairs[at] - point[0] * pairs[at + 3]) / w,
      (pairs[at + 1] - point[1] * pairs[at + 3]) / w,
      (pairs[at + 2] - point[2] * pairs[at + 3]) / w,
    ];
    return { point, du: slope(4), dv: slope(8) };
  };
}
