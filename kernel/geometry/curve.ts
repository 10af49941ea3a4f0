import { InputError } from '../math/errors.js';
import { gaussIntegral } from '../math/gauss.js';
import type { Transform } from '../math/transform.js';
import { cross, dot, norm, normalize, sub, type Vec3 } from '../math/vec3.js';

/** A range of parameters, with `min < max`. */
export type Range = readonly [min: number, max: number];

/** What every curve offers. `Rational` is `NurbsCurve`; it is a parameter only so that the files form no cycle. */
export interface CurveOf<Rational> {
  readonly kind: string;
  readonly domain: Range;
  point(t: number): Vec3;
  /** The point, then its derivatives up to `order`. */
  derivatives(t: number, order: number): Vec3[];
  transform(map: Transform): CurveOf<Rational>;
  /** The same points over the same domain. The two parameters differ inside a span of a circle, ellipse or hyperbola. */
  toNurbs(): Rational;
  /** The curve's own parameter for the point that `toNurbs()` has at `t`. */
  fromNurbsParameter(t: number): number;
}

/** Anything with a parameter and derivatives. */
export type Differentiable = Pick<CurveOf<unknown>, 'domain' | 'derivatives'>;

/** What an edge asks of its curve, beside what every curve offers. The domain plays no part: the edge has its own range. */
export interface Locatable {
  /** The step in parameter after which the curve repeats itself; Infinity if it never does. */
  readonly period: number;
  point(t: number): Vec3;
  velocity(t: number): Vec3;
  /** From t0 to t1, the ends of stretches that are smooth and turn by no more than about a right angle. */
  subdivision(t0: number, t1: number): number[];
  /** The parameter of the nearest point, for a target close to the curve; in any one period. */
  locate(target: Vec3): number;
  /** The parameters in (t0, t1) at which the curve may be furthest along a direction, or against it. */
  extremes(direction: Vec3, t0: number, t1: number): number[];
}

/** A step in a parameter of about 1 that is rounding alone. */
const NO_STEP = 1e-14;

/** Moves t to the foot of the perpendicular from the target, in steps of at most `stride`. */
export function slide(curve: Locatable, target: Vec3, t: number, stride: number, range?: Range): number {
  if (range) t = clamp(t, range);
  for (let round = 0; round < 8; round++) {
    const velocity = curve.velocity(t);
    const step = dot(sub(target, curve.point(t)), velocity) / dot(velocity, velocity) || 0;
    const free = t + Math.max(-stride, Math.min(stride, step));
    const next = range ? clamp(free, range) : free;
    if (Math.abs(next - t) < NO_STEP) return next;
    t = next;
  }
  return t;
}

export const scaledRange = ([min, max]: Range, factor: number): Range => [min * factor, max * factor];

export const clamp = (t: number, [min, max]: Range): number => (t < min ? min : t > max ? max : t);

export function requireRange(parameter: string, [min, max]: Range): void {
  if (!(min < max)) throw new InputError(parameter, `must run upwards, but runs from ${min} to ${max}`);
}

export function requireBounded(what: string, ...ranges: Range[]): void {
  if (!ranges.flat().every(Number.isFinite)) throw new InputError('domain', `an unbounded ${what} has no NURBS form`);
}

/** The unit tangent. Where the curve stands still, the direction in which it leaves, or at its end arrives. */
export function tangentAt(curve: Differentiable, t: number): Vec3 {
  const first = curve.derivatives(t, 1)[1];
  if (norm(first) > 0) return normalize(first);
  const derivatives = curve.derivatives(t, 4);
  const order = derivatives.findIndex((derivative, k) => k > 0 && norm(derivative) > 0);
  if (order < 0) throw new InputError('t', `the curve has no tangent at ${t}`);
  const [x, y, z] = normalize(derivatives[order]);
  return t === curve.domain[1] && order % 2 === 0 ? [-x, -y, -z] : [x, y, z];
}

export function curvatureAt(curve: Differentiable, t: number): number {
  const [, first, second] = curve.derivatives(t, 2);
  return norm(cross(first, second)) / norm(first) ** 3;
}

/** The error that a length may have, as a share of it: a little above what its sums lose to rounding. */
const LENGTH_ERROR = 1e-12;

/** The length over `range`, by adaptive Gauss quadrature, to about twelve digits. */
export function arcLength(curve: Differentiable & { breaks?: readonly number[] }, range = curve.domain): number {
  if (!range.every(Number.isFinite)) return Infinity;
  const speed = (t: number): number => norm(curve.derivatives(t, 1)[1]);
  const gauss = (a: number, b: number): number => gaussIntegral(speed, a, b);
  const refine = (a: number, b: number, whole: number, allowed: number, depth: number): number => {
    const middle = (a + b) / 2;
    const [left, right] = [gauss(a, middle), gauss(middle, b)];
    if (depth === 0 || !(Math.abs(left + right - whole) > allowed)) return left + right;
    return refine(a, middle, left, allowed, depth - 1) + refine(middle, b, right, allowed, depth - 1);
  };
  const cuts = [range[0], ...(curve.breaks ?? []).filter((t) => t > range[0] && t < range[1]), range[1]];
  const rough = cuts.slice(1).map((to, i) => gauss(cuts[i], to));
  const allowed = LENGTH_ERROR * rough.reduce((sum, part) => sum + part, 0);
  return rough.reduce((sum, part, i) => sum + refine(cuts[i], cuts[i + 1], part, allowed, 14), 0);
}
