import { requireFinite, requirePositive } from '../math/errors.js';
import { steps } from '../math/sampling.js';
import type { Transform } from '../math/transform.js';
import { addScaled, cross, dot, norm, normalize, scale, sub, type Vec3 } from '../math/vec3.js';
import { angleOnArc, FULL_TURN, requireAngles, TURN, turning, unitArc } from './arcs.js';
import { requireBounded, requireRange, slide, type Locatable, type Range } from './curve.js';
import { Frame, unit } from './frame.js';
import { NurbsCurve, type Curve } from './nurbs-curve.js';
import { bezierKnots } from './spline.js';

const ZERO: Vec3 = [0, 0, 0];

/** Conjugate radii whose squares and product agree to this share are axes, or a circle's, but for rounding. */
const AXES_ROUNDING = 1e-14;

const upTo = (order: number, entry: (k: number) => Vec3): Vec3[] =>
  Array.from({ length: order + 1 }, (_, k) => entry(k));

/** origin + t direction. The direction need not be a unit vector. */
export class Line implements Curve, Locatable {
  readonly kind = 'line';
  readonly period = Infinity;

  constructor(
    readonly origin: Vec3,
    readonly direction: Vec3,
    readonly domain: Range = [-Infinity, Infinity],
  ) {
    // Edges make many lines, so the quick test goes first.
    if (!(dot(direction, direction) > 0 && Number.isFinite(dot(origin, direction)))) {
      requireFinite('origin', ...origin);
      unit('direction', direction);
    }
    requireRange('domain', domain);
  }

  /** The segment from `from` at 0 to `to` at 1. */
  static between(from: Vec3, to: Vec3): Line {
    return new Line(from, sub(to, from), [0, 1]);
  }

  point(t: number): Vec3 {
    return addScaled(this.origin, this.direction, t);
  }

  derivatives(t: number, order: number): Vec3[] {
    return upTo(order, (k) => (k === 0 ? this.point(t) : k === 1 ? this.direction : ZERO));
  }

  velocity(): Vec3 {
    return this.direction;
  }

  subdivision(t0: number, t1: number): number[] {
    return [t0, t1];
  }

  locate(target: Vec3): number {
    return dot(sub(target, this.origin), this.direction) / dot(this.direction, this.direction);
  }

  extremes(): number[] {
    return [];
  }

  transform(map: Transform): Line {
    return new Line(map.point(this.origin), map.vector(this.direction), this.domain);
  }

  trimmed(range: Range): Line {
    return new Line(this.origin, this.direction, range);
  }

  toNurbs(): NurbsCurve {
    requireBounded('line', this.domain);
    return NurbsCurve.of({ points: this.domain.map((t) => this.point(t)), knots: bezierKnots(1, this.domain) });
  }

  fromNurbsParameter(t: number): number {
    return t;
  }
}

/** origin + radiusX cos(t) x + radiusY sin(t) y in a frame, with t in radians. */
export class Ellipse implements Curve, Locatable {
  readonly kind: 'ellipse' | 'circle' = 'ellipse';
  readonly period = TURN;

  constructor(
    readonly frame: Frame,
    readonly radiusX: number,
    readonly radiusY: number,
    readonly domain: Range = FULL_TURN,
  ) {
    requirePositive('radius', radiusX);
    requirePositive('radius', radiusY);
    requireAngles('domain', domain);
  }

  /** The curve centre + a cos(t) + b sin(t) for any independent a and b. Its parameter is t less a constant. */
  static fromConjugates(centre: Vec3, a: Vec3, b: Vec3, [from, to]: Range = FULL_TURN): Ellipse {
    const [difference, skew] = [dot(a, a) - dot(b, b), 2 * dot(a, b)];
    const noise = AXES_ROUNDING * (dot(a, a) + dot(b, b));
    const shift = Math.abs(skew) <= noise ? 0 : Math.atan2(skew, difference) / 2;
    const [cos, sin] = turning(shift, 0);
    const [x, y] = [addScaled(scale(a, cos), b, sin), addScaled(scale(b, cos), a, -sin)];
    const frame = new Frame(centre, normalize(x), normalize(y), normalize(cross(x, y)));
    const domain: Range = [from - shift, to - shift];
    if (Math.hypot(difference, skew) <= noise) return new Circle(frame, (norm(x) + norm(y)) / 2, domain);
    return new Ellipse(frame, norm(x), norm(y), domain);
  }

  point(t: number): Vec3 {
    const { origin, x, y } = this.frame;
    const a = this.radiusX * Math.cos(t);
    const b = this.radiusY * Math.sin(t);
    return [origin[0] + (a * x[0] + b * y[0]), origin[1] + (a * x[1] + b * y[1]), origin[2] + (a * x[2] + b * y[2])];
  }

  derivatives(t: number, order: number): Vec3[] {
    return upTo(order, (k) => {
      const [cos, sin] = turning(t, k);
      return k === 0 ? this.point(t) : this.frame.vector(this.radiusX * cos, this.radiusY * sin);
    });
  }

  velocity(t: number): Vec3 {
    return this.frame.vector(-this.radiusX * Math.sin(t), this.radiusY * Math.cos(t));
  }

  subdivision(t0: number, t1: number): number[] {
    return steps(t0, t1, TURN / 4);
  }

  locate(target: Vec3): number {
    const [x, y] = this.frame.local(target);
    const angle = Math.atan2(y * this.radiusX, x * this.radiusY);
    return this.radiusX === this.radiusY ? angle : slide(this, target, angle, 0.1);
  }

  extremes(direction: Vec3, t0: number, t1: number): number[] {
    const { x, y } = this.frame;
    const phase = Math.atan2(this.radiusY * dot(y, direction), this.radiusX * dot(x, direction));
    const found: number[] = [];
    for (let t = phase + Math.PI * Math.ceil((t0 - phase) / Math.PI); t < t1; t += Math.PI) if (t > t0) found.push(t);
    return found;
  }

  /** A map that skews the axes shifts the domain with them. */
  transform(map: Transform): Ellipse {
    const { origin, x, y } = this.frame;
    const [a, b] = [map.vector(scale(x, this.radiusX)), map.vector(scale(y, this.radiusY))];
    return Ellipse.fromConjugates(map.point(origin), a, b, this.domain);
  }

  trimmed(range: Range): Ellipse {
    return new Ellipse(this.frame, this.radiusX, this.radiusY, range);
  }

  toNurbs(): NurbsCurve {
    const { knots, controls } = unitArc(this.domain);
    const points = controls.map(([x, y, w]) => this.frame.point((this.radiusX * x) / w, (this.radiusY * y) / w));
    return NurbsCurve.of({ points, weights: controls.map(([, , w]) => w), degree: 2, knots });
  }

  fromNurbsParameter(t: number): number {
    return angleOnArc(this.domain, t);
  }
}

export class Circle extends Ellipse {
  override readonly kind = 'circle';

  constructor(
    frame: Frame,
    readonly radius: number,
    domain: Range = FULL_TURN,
  ) {
    super(frame, radius, radius, domain);
  }

  override trimmed(range: Range): Circle {
    return new Circle(this.frame, this.radius, range);
  }
}

/** origin + t a + t² b, for independent a and b. The axis runs along b. */
export class Parabola implements Curve {
  readonly kind = 'parabola';

  constructor(
    readonly origin: Vec3,
    readonly a: Vec3,
    readonly b: Vec3,
    readonly domain: Range,
  ) {
    requireFinite('origin', ...origin);
    unit('a × b', cross(a, b));
    requireRange('domain', domain);
  }

  point(t: number): Vec3 {
    return this.blossom(t, t);
  }

  derivatives(t: number, order: number): Vec3[] {
    const known = [this.point(t), addScaled(this.a, this.b, 2 * t), scale(this.b, 2)];
    return upTo(order, (k) => known[k] ?? ZERO);
  }

  transform(map: Transform): Parabola {
    return new Parabola(map.point(this.origin), map.vector(this.a), map.vector(this.b), this.domain);
  }

  trimmed(range: Range): Parabola {
    return new Parabola(this.origin, this.a, this.b, range);
  }

  toNurbs(): NurbsCurve {
    requireBounded('parabola', this.domain);
    const [from, to] = this.domain;
    const points = [this.point(from), this.blossom(from, to), this.point(to)];
    return NurbsCurve.of({ points, knots: bezierKnots(2, this.domain) });
  }

  fromNurbsParameter(t: number): number {
    return t;
  }

  private blossom(s: number, t: number): Vec3 {
    return addScaled(addScaled(this.origin, this.a, (s + t) / 2), this.b, s * t);
  }
}

/** One branch: centre + cosh(t) a + sinh(t) b, for independent a and b. */
export class Hyperbola implements Curve {
  readonly kind = 'hyperbola';

  constructor(
    readonly centre: Vec3,
    readonly a: Vec3,
    readonly b: Vec3,
    readonly domain: Range,
  ) {
    requireFinite('centre', ...centre);
    unit('a × b', cross(a, b));
    requireRange('domain', domain);
  }

  point(t: number): Vec3 {
    return this.scaledPoint(t, 1);
  }

  derivatives(t: number, order: number): Vec3[] {
    const pair = [Math.cosh(t), Math.sinh(t)];
    return upTo(order, (k) =>
      k === 0 ? this.point(t) : addScaled(scale(this.a, pair[k % 2]), this.b, pair[1 - (k % 2)]),
    );
  }

  transform(map: Transform): Hyperbola {
    return new Hyperbola(map.point(this.centre), map.vector(this.a), map.vector(this.b), this.domain);
  }

  trimmed(range: Range): Hyperbola {
    return new Hyperbola(this.centre, this.a, this.b, range);
  }

  toNurbs(): NurbsCurve {
    requireBounded('hyperbola', this.domain);
    const [from, to] = this.domain;
    const weight = Math.cosh((to - from) / 2);
    const points = [this.point(from), this.scaledPoint((from + to) / 2, 1 / weight), this.point(to)];
    return NurbsCurve.of({ points, weights: [1, weight, 1], knots: bezierKnots(2, this.domain) });
  }

  fromNurbsParameter(t: number): number {
    const [from, to] = this.domain;
    const [middle, half] = [(from + to) / 2, (to - from) / 2];
    return t === from || t === to ? t : middle + 2 * Math.atanh(((t - middle) / half) * Math.tanh(half / 2));
  }

  private scaledPoint(t: number, factor: number): Vec3 {
    return addScaled(addScaled(this.centre, this.a, factor * Math.cosh(t)), this.b, factor * Math.sinh(t));
  }
}
