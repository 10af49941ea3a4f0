import type { HomogeneousPiece } from '../../geometry/bounds.js';
import { Bernstein, ROUNDOFF } from '../../math/bernstein.js';
import { RefusalError } from '../../math/errors.js';
import { Interval } from '../../math/interval.js';
import { numbers } from '../../math/pool.js';
import { keepNotPositive } from '../../math/univariate.js';
import { dot, type Vec3 } from '../../math/vec3.js';

interface Shape {
  p: number;
  q: number;
  rational: boolean;
  from: { magnitude: number };
}

export type Kept = [u: [number, number], v: [number, number]];

const scalars = new Float64Array(32 * 32);
const least = [0, 1, 2, 3].map(() => new Float64Array(32));

const sizeOf = (d: Vec3): number => Math.abs(d[0]) + Math.abs(d[1]) + Math.abs(d[2]);

/** The control net of a rectangle of a patch. Its bounds allow for rounding. */
export class ControlNet {
  private readonly count: number;
  /** The control points themselves: all x, then y and z. */
  private readonly points: Float64Array;
  /** A lower bound on the weight. Where it is not positive, as it can be far beyond the patch, no bound holds. */
  readonly lightest: number = 1;
  /** The largest weight over the least. */
  private readonly spread: number = 1;
  /** How far a stored control point can be from the true one, in each coordinate. */
  private readonly error: number;

  constructor(
    private readonly shape: Shape,
    private readonly data: Float64Array,
    private readonly slop: number,
  ) {
    const count = (this.count = data.length / 4);
    this.points = data;
    this.error = 3 * slop * shape.from.magnitude;
    if (!shape.rational) return;
    this.points = numbers(3 * count);
    let [heaviest, farthest] = [0, shape.from.magnitude];
    for (let i = 0; i < count; i++) {
      const weight = data[3 * count + i];
      this.lightest = Math.min(this.lightest, weight - slop);
      heaviest = Math.max(heaviest, weight + slop);
      for (let at = i; at < 3 * count; at += count) {
        this.points[at] = data[at] / weight;
        farthest = Math.max(farthest, Math.abs(this.points[at]));
      }
    }
    this.spread = heaviest / this.lightest;
    this.error = (3 * slop * farthest) / this.lightest;
  }

  private point(i: number): Vec3 {
    return [this.points[i], this.points[this.count + i], this.points[2 * this.count + i]];
  }

  get corners(): Vec3[] {
    return [0, this.shape.q, this.count - 1 - this.shape.q, this.count - 1].map((i) => this.point(i));
  }

  /** The mean of the two sides that run along u, and of the two along v. */
  chords(): [Vec3, Vec3] {
    const [a, b, c, d] = this.corners;
    const mean = (s: number, k: number): number => (d[k] - a[k] + s * (c[k] - b[k])) / 2;
    return [
      [mean(1, 0), mean(1, 1), mean(1, 2)],
      [mean(-1, 0), mean(-1, 1), mean(-1, 2)],
    ];
  }

  /** The degree times the longest leg of the net along an axis: about the length of the rectangle that way. */
  extent(axis: number): number {
    const { points, count } = this;
    const { p, q } = this.shape;
    const step = axis === 0 ? q + 1 : 1;
    let longest = 0;
    for (let row = 0; row < count - (axis === 0 ? step : 0); row += q + 1) {
      for (let i = row; i <= row + q - axis; i++) {
        const x = points[i + step] - points[i];
        const y = points[count + i + step] - points[count + i];
        const z = points[2 * count + i + step] - points[2 * count + i];
        longest = Math.max(longest, x * x + y * y + z * z);
      }
    }
    return (axis === 0 ? p : q) * Math.sqrt(longest);
  }

  /** A bound on the length of the derivative along an axis (Floater 1992). */
  speed(axis: number): number {
    return (this.extent(axis) + 4 * (this.shape.p + this.shape.q) * this.error) * this.spread ** 2;
  }

  /** Bounds on direction · point. */
  range(direction: Vec3): [number, number] {
    const { points, count } = this;
    const [x, y, z] = direction;
    let low = Infinity;
    let high = -Infinity;
    for (let i = 0; i < count; i++) {
      const value = x * points[i] + y * points[count + i] + z * points[2 * count + i];
      if (value < low) low = value;
      if (value > high) high = value;
    }
    const slack = this.error * sizeOf(direction);
    return [low - slack, high + slack];
  }

  /** Narrows `kept` to where direction · point can lie from `low` to `high`. Returns whether anything is left. */
  clip(direction: Vec3, low: number, high: number, kept: Kept): boolean {
    const { data, count } = this;
    const { p, q } = this.shape;
    const [x, y, z] = direction;
    const [aboveU, belowU, aboveV, belowV] = least;
    const slack = 2 * this.slop * (this.shape.from.magnitude * sizeOf(direction) + Math.abs(low) + Math.abs(high));
    for (let j = 0; j <= q; j++) aboveV[j] = belowV[j] = Infinity;
    for (let i = 0, at = 0; i <= p; i++) {
      aboveU[i] = belowU[i] = Infinity;
      for (let j = 0; j <= q; j++, at++) {
        const value = x * data[at] + y * data[count + at] + z * data[2 * count + at];
        const above = value - high * data[3 * count + at] - slack;
        const below = low * data[3 * count + at] - value - slack;
        if (above < aboveU[i]) aboveU[i] = above;
        if (above < aboveV[j]) aboveV[j] = above;
        if (below < belowU[i]) belowU[i] = below;
        if (below < belowV[j]) belowV[j] = below;
      }
    }
    return (
      keepNotPositive(aboveU, p, kept[0]) &&
      keepNotPositive(belowU, p, kept[0]) &&
      keepNotPositive(aboveV, q, kept[1]) &&
      keepNotPositive(belowV, q, kept[1])
    );
  }

  /** Bounds on direction · derivative along an axis, per side of the rectangle; `rough` leaves out the rounding. */
  slope(direction: Vec3, axis: number, rough = false): Interval {
    const { data, count } = this;
    const [x, y, z] = direction;
    // Measuring from a point of the rectangle keeps the quotient rule's second term small.
    const base = dot(direction, this.point(0));
    for (let i = 0; i < count; i++) {
      scalars[i] = x * data[i] + y * data[count + i] + z * data[2 * count + i] - base * data[3 * count + i];
    }
    const slop = rough ? 0 : this.slop + 8 * ROUNDOFF;
    const top = this.differences(
      scalars,
      0,
      axis,
      slop * (this.shape.from.magnitude * sizeOf(direction) + Math.abs(base)),
    );
    if (!this.shape.rational) return top;
    const offset = new Interval(...this.range(direction)).minus(new Interval(base));
    const weight = new Interval(this.lightest, this.lightest * this.spread);
    return top.minus(offset.times(this.differences(data, 3 * count, axis, slop))).over(weight);
  }

  private differences(values: Float64Array, start: number, axis: number, error: number): Interval {
    const { p, q } = this.shape;
    const [n, step] = axis === 0 ? [p, q + 1] : [q, 1];
    let low = Infinity;
    let high = -Infinity;
    for (let row = start; row < start + this.count - (axis === 0 ? step : 0); row += q + 1) {
      for (let i = row; i <= row + q - axis; i++) {
        const difference = values[i + step] - values[i];
        if (difference < low) low = difference;
        if (difference > high) high = difference;
      }
    }
    return low <= high
      ? new Interval(n * (low - 3 * error), n * (high + 3 * error))
      : new Interval(-Infinity, Infinity);
  }

  homogeneous(): HomogeneousPiece {
    const { p, q, rational, from } = this.shape;
    const channel = (c: number, error: number): Bernstein =>
      new Bernstein([p, q], this.data.subarray(c * this.count, (c + 1) * this.count), error);
    const error = this.slop * from.magnitude;
    const weight = rational ? channel(3, this.slop) : new Bernstein([0, 0], Float64Array.of(1), this.slop);
    return [channel(0, error), channel(1, error), channel(2, error), weight];
  }
}

/** Inside a patch's margin, a weight can reach zero only if it is some nine orders of magnitude below its neighbours. */
export function requireWeights(nets: readonly ControlNet[]): void {
  if (!nets.every(({ lightest }) => lightest > 0))
    throw new RefusalError('the weights differ too much to bound the surface');
}
