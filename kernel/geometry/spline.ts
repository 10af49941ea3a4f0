/** B-spline algorithms on flat arrays. A control point is `stride` numbers, so a whole row of a net can be one. */
import { InputError, requireFinite } from '../math/errors.js';
import type { Vec3 } from '../math/vec3.js';
import type { Range } from './curve.js';

export const MAX_DEGREE = 30;

export interface Spline {
  readonly degree: number;
  readonly knots: readonly number[];
  readonly data: Float64Array;
  readonly stride: number;
}

export function bezierKnots(degree: number, [min, max]: Range = [0, 1]): number[] {
  return Array.from({ length: 2 * degree + 2 }, (_, i) => (i <= degree ? min : max));
}

/** Clamped and evenly spaced over [0, 1]. */
export function uniformKnots(degree: number, count: number): number[] {
  return Array.from({ length: count + degree + 1 }, (_, i) => Math.min(1, Math.max(0, i - degree) / (count - degree)));
}

export const domainOf = (degree: number, knots: readonly number[]): Range => [
  knots[degree],
  knots[knots.length - degree - 1],
];

/** The distinct knots of the domain, its ends included. */
export const breaksOf = (degree: number, knots: readonly number[]): number[] => [
  ...new Set(knots.slice(degree, knots.length - degree)),
];

export function checkDegree(parameter: string, degree: number, count: number): void {
  if (!Number.isInteger(degree) || degree < 1 || degree > MAX_DEGREE) {
    throw new InputError(parameter, `must be a whole number from 1 to ${MAX_DEGREE}, but is ${degree}`);
  }
  if (count <= degree) throw new InputError(parameter, `${degree} needs ${degree + 1} points, but there are ${count}`);
}

export function checkKnots(parameter: string, knots: readonly number[], degree: number, count: number): void {
  if (knots.length !== count + degree + 1) {
    const needed = `${count + degree + 1} knots for ${count} points of degree ${degree}`;
    throw new InputError(parameter, `needs ${needed}, but has ${knots.length}`);
  }
  knots.forEach((knot, i) => {
    requireFinite(`${parameter}[${i}]`, knot);
    if (knot < knots[i - 1]) {
      throw new InputError(`${parameter}[${i}]`, `knots must not decrease, but ${knot} follows ${knots[i - 1]}`);
    }
  });
  const [min, max] = domainOf(degree, knots);
  if (min === max) throw new InputError(parameter, 'spans no range');
  for (let i = degree; i < knots.length; i++) {
    const allowed = knots[i] > min && knots[i] < max ? degree : degree + 1;
    if (knots[i] === knots[i - allowed]) {
      throw new InputError(`${parameter}[${i}]`, `${knots[i]} is repeated more than ${allowed} times`);
    }
  }
}

/** Stores a checked control point as (wx, wy, wz, w). `place` is its index, such as `[2][3]`. */
export function storeWeighted(data: Float64Array, offset: number, point: Vec3, weight: number, place: string): void {
  if (point.length !== 3) throw new InputError(`points${place}`, 'needs three coordinates');
  requireFinite(`points${place}`, ...point);
  if (!(weight > 0 && weight < Infinity)) {
    throw new InputError(`weights${place}`, `must be positive and finite, but is ${weight}`);
  }
  for (let c = 0; c < 3; c++) data[offset + c] = point[c] * weight;
  data[offset + 3] = weight;
}

export function projected(data: Float64Array, offset: number): Vec3 {
  const weight = data[offset + 3];
  return [data[offset] / weight, data[offset + 1] / weight, data[offset + 2] / weight];
}

/** Applies the rows of an affine map to weighted points. */
export function mapWeighted(data: Float64Array, rows: readonly number[]): Float64Array {
  const result = data.slice();
  for (let i = 0; i < data.length; i += 4) {
    for (let c = 0, r = 0; c < 3; c++, r += 4) {
      result[i + c] =
        rows[r] * data[i] + rows[r + 1] * data[i + 1] + rows[r + 2] * data[i + 2] + rows[r + 3] * data[i + 3];
    }
  }
  return result;
}

/** Tried first, which spares a walk along a spline the search. It never changes the answer. */
let lastSpan = 0;

/** The index k of the span with knots[k] ≤ t < knots[k + 1]; the first or last span for t outside. */
export function findSpan(degree: number, knots: readonly number[], t: number): number {
  let low = degree;
  let high = knots.length - degree - 1;
  if (lastSpan >= low && lastSpan < high && knots[lastSpan] <= t && t < knots[lastSpan + 1]) return lastSpan;
  while (knots[low] === knots[low + 1]) low++;
  while (knots[high] === knots[high - 1]) high--;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (t < knots[middle]) high = middle;
    else low = middle;
  }
  return (lastSpan = low);
}

/** Writes derivative k of the span's basis function i to `out[k * (degree + 1) + i]`, for k ≤ `order`. */
export function basisFunctions(
  degree: number,
  knots: readonly number[],
  span: number,
  t: number,
  order: number,
  out: Float64Array,
): void {
  const width = degree + 1;
  if (order > degree) out.fill(0, width * width, (order + 1) * width);
  out[0] = 1;
  for (let d = 1; d <= degree; d++) {
    // Row k starts from the values of degree − k, and is differentiated at each degree after that.
    const newest = degree - d + 1;
    if (newest <= order) for (let i = 0; i < d; i++) out[newest * width + i] = out[i];
    for (let k = newest; k <= order && k <= degree; k++) {
      let carried = 0;
      for (let i = 0; i < d; i++) {
        const share = (d * out[k * width + i]) / (knots[span + i + 1] - knots[span + i + 1 - d]);
        out[k * width + i] = carried - share;
        carried = share;
      }
      out[k * width + d] = carried;
    }
    let carried = 0;
    for (let i = 0; i < d; i++) {
      const right = knots[span + i + 1];
      const left = knots[span + i + 1 - d];
      const share = out[i] / (right - left);
      out[i] = carried + (right - t) * share;
      carried = (t - left) * share;
    }
    out[d] = carried;
  }
}

/** Boehm's insertion of one knot of the domain. */
export function insertKnot({ degree, knots, data, stride }: Spline, t: number): Spline {
  const span = findSpan(degree, knots, t);
  const result = new Float64Array(data.length + stride);
  result.set(data.subarray(0, (span - degree + 1) * stride));
  result.set(data.subarray(span * stride), (span + 1) * stride);
  for (let i = span - degree + 1; i <= span; i++) {
    const share = (t - knots[i]) / (knots[i + degree] - knots[i]);
    for (let k = i * stride; k < (i + 1) * stride; k++) result[k] = (1 - share) * data[k - stride] + share * data[k];
  }
  return { degree, knots: knots.toSpliced(span + 1, 0, t), data: result, stride };
}

const multiplicity = (knots: readonly number[], t: number): number => knots.filter((knot) => knot === t).length;

function requireInDomain({ degree, knots }: Spline, t: number): void {
  const [min, max] = domainOf(degree, knots);
  if (!(t >= min && t <= max)) throw new InputError('t', `${t} lies outside the domain from ${min} to ${max}`);
}

/** Inserts `t` `times` times, or until its multiplicity is the degree. */
export function insertKnots(spline: Spline, t: number, times: number): Spline {
  requireInDomain(spline, t);
  let result = spline;
  for (let left = Math.min(times, spline.degree - multiplicity(spline.knots, t)); left > 0; left--) {
    result = insertKnot(result, t);
  }
  return result;
}

/** The part over `range`, with clamped ends. The work is that of the part, however long the whole. */
export function trim(spline: Spline, [from, to]: Range): Spline {
  if (!(from < to)) throw new InputError('range', `must run upwards, but runs from ${from} to ${to}`);
  requireInDomain(spline, from);
  requireInDomain(spline, to);
  const [first, last] = [from, to].map((t) => findSpan(spline.degree, spline.knots, t));
  return clamped(spansBetween(spline, first, last), from, to);
}

const spansBetween = ({ degree, knots, data, stride }: Spline, first: number, last: number): Spline => ({
  degree,
  knots: knots.slice(first - degree, last + degree + 2),
  data: data.subarray((first - degree) * stride, (last + 1) * stride),
  stride,
});

function clamped(spline: Spline, from: number, to: number): Spline {
  const { degree, knots, data, stride } = insertKnots(insertKnots(spline, from, Infinity), to, Infinity);
  const [first, last] = [knots.lastIndexOf(from), knots.indexOf(to)];
  const ends = bezierKnots(degree, [from, to]);
  return {
    degree,
    knots: ends.toSpliced(degree + 1, 0, ...knots.slice(first + 1, last)),
    data: data.slice((first - degree) * stride, last * stride),
    stride,
  };
}

/** One Bézier piece for each span. Each control point is `degree` convex combinations, twice over, from the given. */
export function bezierPieces(spline: Spline): Spline[] {
  const { degree, knots } = spline;
  const pieces: Spline[] = [];
  for (let span = degree; span < knots.length - degree - 1; span++) {
    if (knots[span] === knots[span + 1]) continue;
    pieces.push(clamped(spansBetween(spline, span, span), knots[span], knots[span + 1]));
  }
  return pieces;
}

/** The same points in the opposite order, over the same domain. */
export function reverse({ degree, knots, data, stride }: Spline): Spline {
  const [min, max] = domainOf(degree, knots);
  const result = new Float64Array(data.length);
  for (let i = 0; i < data.length; i += stride) result.set(data.subarray(i, i + stride), data.length - stride - i);
  const mirror = (knot: number): number => (knot === min ? max : knot === max ? min : min + (max - knot));
  return { degree, knots: knots.map(mirror).reverse(), data: result, stride };
}
