/** How a curve bends, found from polynomials on each of its Bézier pieces, so that no peak between samples is missed. */
import { Bernstein } from '../../math/bernstein.js';
import { InputError } from '../../math/errors.js';
import { signChanges } from '../../math/univariate.js';
import { cross, distance, dot, norm, normalize, type Vec3 } from '../../math/vec3.js';
import { homogeneous } from '../bounds.js';
import { boxAround } from '../boxes/box.js';
import type { Differentiable } from '../curve.js';
import type { NurbsCurve } from '../nurbs-curve.js';
import type { NurbsSurface } from '../nurbs-surface.js';

export const dotOf = (a: readonly Bernstein[], b: readonly Bernstein[]): Bernstein =>
  a.map((part, c) => part.times(b[c])).reduce((sum, term) => sum.plus(term));

/** A Bézier piece as `top / weight`. With equal weights, `weight` has degree 0, which keeps every product small. */
export interface Quotient {
  readonly top: readonly Bernstein[];
  readonly weight: Bernstein;
}

export function quotientOf(bezier: NurbsCurve | NurbsSurface): Quotient {
  const [x, y, z, w] = homogeneous(bezier);
  const [first] = w.coefficients;
  const even = w.coefficients.every((weight) => Math.abs(weight - first) <= 4e-16 * first);
  return { top: [x, y, z], weight: even ? Bernstein.constant(w.degrees.length, first) : w };
}

/** The derivative along an axis, times a positive function. */
export function hodograph({ top, weight }: Quotient, axis = 0): Bernstein[] {
  if (weight.degrees[axis] === 0) return top.map((part) => part.derivative(axis));
  const rate = weight.derivative(axis);
  return top.map((part) => part.derivative(axis).times(weight).minus(part.times(rate)));
}

/** One Bézier piece of a curve that never stands still. */
export class BezierSpan {
  readonly from: number;
  readonly to: number;
  readonly quotient: Quotient;
  private readonly velocity: Bernstein[];
  private readonly speedSquared: Bernstein;
  /** Along r′ × r″. */
  private readonly bend: Bernstein[];
  private turns?: number[];

  /** Throws an `InputError` about `parameter` where the piece has no tangent. */
  constructor(
    readonly bezier: NurbsCurve,
    parameter: string,
  ) {
    [this.from, this.to] = bezier.domain;
    this.quotient = quotientOf(bezier);
    const v = (this.velocity = hodograph(this.quotient));
    const a = v.map((part) => part.derivative(0));
    this.speedSquared = dotOf(v, v);
    this.bend = [0, 1, 2].map((c) => v[(c + 1) % 3].times(a[(c + 2) % 3]).minus(v[(c + 2) % 3].times(a[(c + 1) % 3])));
    this.requireMotion(parameter);
  }

  /** Both ends and the places between at which the curvature's size stops rising or falling, inflections among them. */
  curvatureTurns(): readonly number[] {
    return (this.turns ??= this.findTurns());
  }

  private findTurns(): number[] {
    const { weight } = this.quotient;
    const bend = this.bend.map((part) => part.times(weight).times(weight));
    // The squared curvature is |bend|² / speed⁶.
    const top = dotOf(bend, bend);
    const slope = top.derivative(0).times(this.speedSquared);
    return [this.from, ...this.rootsOf(slope.minus(top.times(this.speedSquared.derivative(0)).scaled(3))), this.to];
  }

  /** Where the curve, seen from +z, changes the way it turns. */
  inflections(): number[] {
    return this.rootsOf(this.bend[2]);
  }

  /** Where the tangent is at right angles to a coordinate axis: between two of them it stays in one octant. */
  extremes(): number[] {
    return this.velocity.flatMap((part) => this.rootsOf(part));
  }

  tangent(t: number): Vec3 {
    return normalize(this.bezier.derivatives(t, 1)[1]);
  }

  private rootsOf(polynomial: Bernstein): number[] {
    // A polynomial that is all rounding, such as the change of a circle's curvature, has no roots to speak of.
    if (polynomial.magnitude <= polynomial.error) return [];
    return signChanges(polynomial.coefficients).map((share) => this.from + share * (this.to - this.from));
  }

  private requireMotion(parameter: string): void {
    const speed = (t: number): number => norm(this.bezier.derivatives(t, 1)[1]);
    const [low, high] = this.speedSquared.range();
    if (low > 1e-6 * high) return;
    const places = [this.from, ...this.rootsOf(this.speedSquared.derivative(0)), this.to];
    const fastest = Math.max(...places.map(speed));
    const still = places.find((t) => !(speed(t) > 1e-8 * fastest));
    if (still !== undefined) throw new InputError(parameter, `stands still at t = ${still}, so has no tangent there`);
  }
}

export function spansOf(curve: NurbsCurve, parameter: string): BezierSpan[] {
  const { min, max } = boxAround(curve.points);
  if (distance(min, max) === 0) throw new InputError(parameter, 'has no length');
  return curve.beziers().map((bezier) => new BezierSpan(bezier, parameter));
}

/** Positive where the curve turns left, seen from +z. */
export function signedCurvature(curve: Differentiable, t: number): number {
  const [, first, second] = curve.derivatives(t, 2);
  return cross(first, second)[2] / norm(first) ** 3;
}

/** Accurate for small angles too. */
export const angleBetween = (a: Vec3, b: Vec3): number => Math.atan2(norm(cross(a, b)), dot(a, b));

/** Whether all the points have the same z, up to rounding. */
export function isLevel(points: readonly Vec3[]): boolean {
  const { min, max } = boxAround(points);
  return max[2] - min[2] <= 1e-14 * (distance(min, max) + Math.abs(max[2]));
}

/** The numbers in order, without repeats. */
export const ascending = (values: Iterable<number>): number[] => [...new Set(values)].sort((a, b) => a - b);

/** `count` equal steps, so one more number than that, with the ends exact. */
export const stepsOver = (from: number, to: number, count: number): number[] =>
  Array.from({ length: count + 1 }, (_, k) => (k === count ? to : from + ((to - from) * k) / count));
