import { InputError, requireFinite } from './errors.js';
import { copyOf, numbers } from './pool.js';

/** The largest relative error of one rounded operation. */
export const ROUNDOFF = 2 ** -53;

const binomialRows: Float64Array[] = [Float64Array.of(1)];

/** Row `n` of Pascal's triangle: exact up to row 56, and off by at most n roundings beyond. */
export function binomials(n: number): Float64Array {
  while (binomialRows.length <= n) {
    const last = binomialRows[binomialRows.length - 1];
    binomialRows.push(Float64Array.from({ length: last.length + 1 }, (_, i) => (last[i - 1] ?? 0) + (last[i] ?? 0)));
  }
  return binomialRows[n];
}

const sizeOf = (degrees: readonly number[]): number => degrees.reduce((size, degree) => size * (degree + 1), 1);

/**
 * A polynomial on the unit box of any dimension, in the tensor Bernstein basis, with the last variable running fastest.
 * Each true coefficient lies within `error` of the stored one; every operation adds its own rounding to that bound.
 */
export class Bernstein {
  constructor(
    readonly degrees: readonly number[],
    readonly coefficients: Float64Array,
    readonly error = 0,
  ) {}

  static of(degrees: readonly number[], coefficients: readonly number[]): Bernstein {
    if (!degrees.every((degree) => Number.isInteger(degree) && degree >= 0)) {
      throw new InputError('degrees', 'must be whole numbers, not negative');
    }
    if (coefficients.length !== sizeOf(degrees)) {
      throw new InputError('coefficients', `needs ${sizeOf(degrees)} numbers, but has ${coefficients.length}`);
    }
    for (const value of coefficients) requireFinite('coefficients', value);
    return new Bernstein([...degrees], Float64Array.from(coefficients));
  }

  static constant(variables: number, value: number): Bernstein {
    return new Bernstein(new Array<number>(variables).fill(0), Float64Array.of(value));
  }

  /** The function that runs from `from` to `to` along one axis. */
  static linear(variables: number, axis: number, from = 0, to = 1): Bernstein {
    const degrees = Array.from({ length: variables }, (_, k) => (k === axis ? 1 : 0));
    return new Bernstein(degrees, Float64Array.of(from, to));
  }

  /** The largest stored coefficient, in size. */
  get magnitude(): number {
    const { coefficients } = this;
    let largest = 0;
    for (let i = 0; i < coefficients.length; i++) {
      const size = Math.abs(coefficients[i]);
      if (!(size <= largest)) largest = size;
    }
    return largest;
  }

  /** Bounds that hold everywhere on the box. */
  range(): [low: number, high: number] {
    let low = Infinity;
    let high = -Infinity;
    for (let i = 0; i < this.coefficients.length; i++) {
      const value = this.coefficients[i];
      if (value < low) low = value;
      if (value > high) high = value;
    }
    const slack = this.error * (1 + 4 * ROUNDOFF);
    return [low - slack - 2 * ROUNDOFF * Math.abs(low), high + slack + 2 * ROUNDOFF * Math.abs(high)];
  }

  /** The distance in `coefficients` between neighbours along an axis. */
  stride(axis: number): number {
    let stride = 1;
    for (let k = axis + 1; k < this.degrees.length; k++) stride *= this.degrees[k] + 1;
    return stride;
  }

  scaled(factor: number): Bernstein {
    const error = Math.abs(factor) * (this.error + 2 * ROUNDOFF * this.magnitude);
    return new Bernstein(
      this.degrees,
      this.coefficients.map((value) => value * factor),
      grown(error),
    );
  }

  plus(other: Bernstein, sign: 1 | -1 = 1): Bernstein {
    const degrees = this.degrees.map((degree, axis) => Math.max(degree, other.degrees[axis]));
    const a = this.raisedTo(degrees);
    const b = other.raisedTo(degrees);
    const sum = numbers(a.coefficients.length);
    let largest = 0;
    for (let i = 0; i < sum.length; i++) {
      sum[i] = a.coefficients[i] + sign * b.coefficients[i];
      largest = Math.max(largest, Math.abs(sum[i]));
    }
    return new Bernstein(degrees, sum, grown(a.error + b.error + ROUNDOFF * largest));
  }

  minus(other: Bernstein): Bernstein {
    return this.plus(other, -1);
  }

  times(other: Bernstein): Bernstein {
    const degrees = this.degrees.map((degree, axis) => degree + other.degrees[axis]);
    const a = layout(this.degrees, degrees);
    const b = layout(other.degrees, degrees);
    const whole = layout(degrees, degrees);
    const product = numbers(whole.weights.length);
    const right = other.coefficients.map((value, j) => value * b.weights[j]);
    for (let i = 0; i < a.weights.length; i++) {
      const left = this.coefficients[i] * a.weights[i];
      const offset = a.offsets[i];
      for (let j = 0; j < right.length; j++) product[offset + b.offsets[j]] += left * right[j];
    }
    for (let k = 0; k < product.length; k++) product[k] /= whole.weights[k];
    // Each result is a convex combination of products of coefficients.
    const [x, y] = [this.magnitude, other.magnitude];
    const inexactBinomials = degrees.reduce((count, degree) => count + (degree > 56 ? 2 * degree : 0), 0);
    const roundings = Math.min(a.weights.length, right.length) + 3 * degrees.length + 4 + inexactBinomials;
    const error = x * other.error + y * this.error + this.error * other.error + roundings * ROUNDOFF * x * y;
    return new Bernstein(degrees, product, grown(error));
  }

  /** The same function at degrees that are no lower. */
  raisedTo(degrees: readonly number[]): Bernstein {
    const extra = degrees.map((degree, axis) => degree - this.degrees[axis]);
    if (extra.every((count) => count === 0)) return this;
    return this.times(new Bernstein(extra, new Float64Array(sizeOf(extra)).fill(1)));
  }

  /** The same function among more variables: its own start at index `first`. */
  embedded(variables: number, first: number): Bernstein {
    const degrees = Array.from({ length: variables }, (_, axis) => this.degrees[axis - first] ?? 0);
    return new Bernstein(degrees, this.coefficients, this.error);
  }

  derivative(axis: number): Bernstein {
    const n = this.degrees[axis];
    if (n === 0) return Bernstein.constant(this.degrees.length, 0);
    const stride = this.stride(axis);
    const source = this.coefficients;
    const result = numbers((source.length / (n + 1)) * n);
    let largest = 0;
    for (let block = 0, k = 0; block < source.length; block += stride * (n + 1)) {
      for (let i = block; i < block + stride * n; i++, k++) {
        result[k] = n * (source[i + stride] - source[i]);
        largest = Math.max(largest, Math.abs(result[k]));
      }
    }
    return new Bernstein(this.degrees.with(axis, n - 1), result, grown(2 * n * this.error + 2 * ROUNDOFF * largest));
  }

  /** The parts below and above `t`, each stretched over the unit box. A `t` outside [0, 1] extrapolates. */
  split(axis: number, t = 0.5): [Bernstein, Bernstein] {
    const n = this.degrees[axis];
    if (n === 0) return [this, this];
    const stride = this.stride(axis);
    const high = copyOf(this.coefficients);
    const low = numbers(high.length);
    const s = 1 - t;
    for (let block = 0; block < high.length; block += stride * (n + 1)) {
      for (let level = 0; level <= n; level++) {
        for (let i = 0; i < stride; i++) low[block + level * stride + i] = high[block + i];
        for (let i = block; i < block + (n - level) * stride; i++) high[i] = s * high[i] + t * high[i + stride];
      }
    }
    const error = grown((this.error + (t === 0.5 ? 1 : 3) * n * ROUNDOFF * this.magnitude) * magnification(t, n));
    return [new Bernstein(this.degrees, low, error), new Bernstein(this.degrees, high, error)];
  }

  /** The part from `from` to `to` along an axis, stretched over the unit box. */
  restricted(axis: number, from: number, to: number): Bernstein {
    if (from === 0 && to === 1) return this;
    // The first cut leaves the longer part, so that the second never divides by a small number.
    const lowFirst = to >= 1 - from;
    const first = lowFirst ? this.split(axis, to)[0] : this.split(axis, from)[1];
    const t = lowFirst ? from / to : (to - from) / (1 - from);
    const part = first.split(axis, t)[lowFirst ? 1 : 0];
    // Rounding moves the second cut; no coefficient changes faster than 2n times the largest.
    const n = this.degrees[axis];
    const moved = 6 * n * ROUNDOFF * Math.abs(t) * (first.magnitude + first.error) * magnification(t, n);
    return new Bernstein(part.degrees, part.coefficients, grown(part.error + moved));
  }

  /** The function with one variable held at `t`, and dropped. */
  fixed(axis: number, t: number): Bernstein {
    const n = this.degrees[axis];
    const source = t === 0 || t === 1 ? this : this.split(axis, t)[1];
    const stride = this.stride(axis);
    const start = t === 1 ? n * stride : 0;
    const result = numbers(source.coefficients.length / (n + 1));
    for (let k = 0; k < result.length; k++) {
      result[k] = source.coefficients[Math.floor(k / stride) * stride * (n + 1) + start + (k % stride)];
    }
    return new Bernstein(this.degrees.toSpliced(axis, 1), result, source.error);
  }

  value(at: readonly number[]): number {
    const work = copyOf(this.coefficients);
    let length = work.length;
    for (let axis = 0; axis < this.degrees.length; axis++) {
      const n = this.degrees[axis];
      const t = at[axis];
      length /= n + 1;
      for (let level = n; level > 0; level--) {
        for (let i = 0; i < level * length; i++) work[i] = (1 - t) * work[i] + t * work[i + length];
      }
    }
    return work[0];
  }

  /** How far `value` can be from the truth, anywhere on the box. */
  get valueError(): number {
    return grown(this.error + 3 * this.degrees.reduce((sum, degree) => sum + degree, 0) * ROUNDOFF * this.magnitude);
  }
}

/** How much evaluating at `t` can magnify errors in coefficients of degree `n`: 1 inside [0, 1]. */
export const magnification = (t: number, n: number): number => (t >= 0 && t <= 1 ? 1 : Math.abs(2 * t - 1) ** n);

/** Covers the rounding of the error bound itself, its second-order terms, and underflow. */
const grown = (error: number): number => error * (1 + 2 ** -30) + 1e-300;

interface Layout {
  offsets: Int32Array;
  weights: Float64Array;
}

const layouts = new Map<string, Layout>();

/** For each coefficient, its binomial weight and its place in an array of the degrees `within`. */
function layout(degrees: readonly number[], within: readonly number[]): Layout {
  const key = `${degrees.join()}/${within.join()}`;
  const known = layouts.get(key);
  if (known) return known;
  let offsets = [0];
  let weights = [1];
  degrees.forEach((degree, axis) => {
    const row = [...binomials(degree)];
    offsets = offsets.flatMap((offset) => row.map((_, i) => offset * (within[axis] + 1) + i));
    weights = weights.flatMap((weight) => row.map((binomial) => weight * binomial));
  });
  const made = { offsets: Int32Array.from(offsets), weights: Float64Array.from(weights) };
  if (layouts.size > 2000) layouts.clear();
  layouts.set(key, made);
  return made;
}
