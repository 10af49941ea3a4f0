import { RefusalError } from '../../math/errors.js';
import type { Vec3 } from '../../math/vec3.js';
import { basisFunctions, findSpan } from '../spline.js';

/** A weighted sum of control points. `indices` ascend. */
export interface Row {
  readonly indices: readonly number[];
  readonly values: readonly number[];
}

const scratch = new Float64Array(1024);

/** The sum that gives a spline's point, or a derivative, at `t`. */
export function basisRow(
  degree: number,
  knots: readonly number[],
  t: number,
  order = 0,
  span = findSpan(degree, knots, t),
): Row {
  basisFunctions(degree, knots, span, t, order, scratch);
  const indices: number[] = [];
  const values: number[] = [];
  for (let i = 0; i <= degree; i++) {
    indices.push(span - degree + i);
    values.push(scratch[order * (degree + 1) + i]);
  }
  return { indices, values };
}

/** The product of a row along u and one along v, over a net of so many columns. */
export function tensorRow(u: Row, v: Row, columns: number): Row {
  const indices: number[] = [];
  const values: number[] = [];
  for (let i = 0; i < u.indices.length; i++) {
    for (let j = 0; j < v.indices.length; j++) {
      indices.push(u.indices[i] * columns + v.indices[j]);
      values.push(u.values[i] * v.values[j]);
    }
  }
  return { indices, values };
}

export const unitRow = (index: number): Row => ({ indices: [index], values: [1] });

export function clampedKnots(degree: number, breaks: readonly number[]): number[] {
  const ends = (knot: number): number[] => new Array<number>(degree).fill(knot);
  return [...ends(breaks[0]), ...breaks, ...ends(breaks[breaks.length - 1])];
}

export const transpose = <T>(grid: readonly (readonly T[])[]): T[][] =>
  grid[0].map((_, j) => grid.map((row) => row[j]));

/** Banded normal equations for unknown points: the work is linear in their number. */
export class LeastSquares {
  /** Entry (i, i − k) of the symmetric matrix is at `i * width + k`. */
  private readonly band: Float64Array;
  private readonly right: Float64Array;

  /**
   * @param width more than the largest difference of two indices in one row
   * @param known points that are not free, by index
   */
  constructor(
    private readonly size: number,
    private readonly width: number,
    private readonly known: ReadonlyMap<number, Vec3> = new Map(),
  ) {
    this.band = new Float64Array(size * width);
    this.right = new Float64Array(3 * size);
  }

  /** Asks that the row's sum be `target`, with `weight` on the square of the miss. */
  add({ indices, values }: Row, target: Vec3, weight = 1): void {
    const { band, right, width } = this;
    for (let a = 0; a < indices.length; a++) {
      const i = indices[a];
      const value = weight * values[a];
      for (let c = 0; c < 3; c++) right[3 * i + c] += value * target[c];
      for (let b = 0; b <= a; b++) band[i * width + i - indices[b]] += value * values[b];
    }
  }

  /** Can be called once. */
  solve(): Vec3[] {
    const { band, right, width, size } = this;
    for (const [index, point] of this.known) this.eliminate(index, point);
    this.factor();
    for (let i = 0; i < size; i++) {
      for (let c = 0; c < 3; c++) {
        let sum = right[3 * i + c];
        for (let k = Math.min(i, width - 1); k > 0; k--) sum -= band[i * width + k] * right[3 * (i - k) + c];
        right[3 * i + c] = sum / band[i * width];
      }
    }
    for (let i = size - 1; i >= 0; i--) {
      for (let c = 0; c < 3; c++) {
        const value = (right[3 * i + c] /= band[i * width]);
        for (let k = Math.min(i, width - 1); k > 0; k--) right[3 * (i - k) + c] -= band[i * width + k] * value;
      }
    }
    return Array.from({ length: size }, (_, i) => [right[3 * i], right[3 * i + 1], right[3 * i + 2]]);
  }

  private eliminate(index: number, point: Vec3): void {
    const { band, right, width, size } = this;
    for (let other = Math.max(0, index - width + 1); other < Math.min(size, index + width); other++) {
      const at = Math.max(index, other) * width + Math.abs(index - other);
      for (let c = 0; c < 3; c++) right[3 * other + c] -= band[at] * point[c];
      band[at] = 0;
    }
    band[index * width] = 1;
    right.set(point, 3 * index);
  }

  /** Cholesky's method, in place. */
  private factor(): void {
    const { band, width, size } = this;
    for (let i = 0; i < size; i++) {
      const first = Math.max(0, i - width + 1);
      for (let j = first; j <= i; j++) {
        let sum = band[i * width + i - j];
        for (let k = first; k < j; k++) sum -= band[i * width + i - k] * band[j * width + j - k];
        if (j === i && !(sum > 0)) throw new RefusalError('the points do not determine a spline');
        band[i * width + i - j] = j === i ? Math.sqrt(sum) : sum / band[j * width];
      }
    }
  }
}
