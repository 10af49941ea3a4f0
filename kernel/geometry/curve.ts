import { InputError } from '../math/errors.js';
import type { Transform } from '../math/transform.js';
import { cross, norm, normalize, type Vec3 } from '../math/vec3.js';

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

const GAUSS_NODES = [0.1834346424956498, 0.525532409916329, 0.7966664774136267, 0.9602898564975363];
const GAUSS_WEIGHTS = [0.362683783378362, 0.3137066458778873, 0.2223810344533745, 0.1012285362903763];

/** By the Gauss rule of eight points. */
export function gaussIntegral(f: (t: number) => number, a: number, b: number): number {
  const [middle, half] = [(a + b) / 2, (b - a) / 2];
  return (
    half * GAUSS_NODES.reduce((sum, x, i) => sum + GAUSS_WEIGHTS[i] * (f(middle - half * x) + f(middle + half * x)), 0)
  );
}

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
  const allowed = 1e-12 * rough.reduce((sum, part) => sum + part, 0);
  return rough.reduce((sum, part, i) => sum + refine(cuts[i], cuts[i + 1], part, allowed, 14), 0);
}
