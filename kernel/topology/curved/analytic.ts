import type { Bounds } from '../../geometry/bounds.js';
import type { Range } from '../../geometry/curve.js';
import { Frame } from '../../geometry/frame.js';
import type { Transform } from '../../math/transform.js';
import { addScaled, cross, dot, norm, normalize, scale, sub, type Vec2, type Vec3 } from '../../math/vec3.js';
import { extentAlong } from '../../geometry/boxes/box.js';
import type { Axis, Carrier, Jet, Pole } from './carrier.js';
import { ConicPath, LinePath, TURN, type Path } from './paths.js';
import { steps } from './series.js';
import { stretch } from './stretched.js';

const ALL: Range = [-Infinity, Infinity];
const LONGITUDES: Range = [-3.0217396, TURN - 3.0217396];
const TUBE_ANGLES: Range = [-3.3590871, TURN - 3.3590871];

/** Axes for a sphere's charts, none of them special in its own frame. */
const CHART_AXES: readonly Vec3[] = [
  [0.2113, 0.1379, 0.9677],
  [0.8311, -0.4273, 0.3559],
  [0.3467, 0.8929, -0.2873],
  [-0.6173, 0.4391, 0.6529],
  [0.5821, 0.5113, 0.6323],
  [-0.1931, -0.7717, 0.6059],
  [0.9413, 0.2671, -0.2063],
];

function angleIn(range: Range, y: number, x: number): number {
  const angle = Math.atan2(y, x);
  return angle < range[0] ? angle + TURN : angle > range[1] ? angle - TURN : angle;
}

const rightHanded = ({ origin, x, z }: Frame): Frame => new Frame(origin, x, cross(z, x), z);

/** Through the frame's origin, with its z axis for normal. */
export class Plane implements Carrier {
  readonly kind = 'plane';
  readonly degree = 1;
  readonly ranges = [ALL, ALL] as const;
  readonly periodic = [false, false] as const;
  readonly poles = [];

  constructor(readonly frame: Frame) {}

  distance(point: Vec3): number {
    const { origin, z } = this.frame;
    return (point[0] - origin[0]) * z[0] + (point[1] - origin[1]) * z[1] + (point[2] - origin[2]) * z[2];
  }

  clearance(point: Vec3): number {
    return Math.abs(this.distance(point));
  }

  implicit(point: Vec3): number {
    return this.distance(point);
  }

  normal(): Vec3 {
    return this.frame.z;
  }

  radiusAt(): number {
    return Infinity;
  }

  uv(point: Vec3): Vec2 {
    const offset = sub(point, this.frame.origin);
    return [dot(offset, this.frame.x), dot(offset, this.frame.y)];
  }

  jet(u: number, v: number): Jet {
    return { point: this.frame.point(u, v), du: this.frame.x, dv: this.frame.y };
  }

  breaks(_axis: Axis, a: number, b: number): number[] {
    return [a, b];
  }

  isoPath(axis: Axis, value: number): Path {
    const { frame } = this;
    return axis === 0 ? new LinePath(frame.point(value, 0), frame.y) : new LinePath(frame.point(0, value), frame.x);
  }

  window(box: Bounds): [Range, Range] {
    const { origin, x, y } = this.frame;
    return [extentAlong(box, origin, x), extentAlong(box, origin, y)];
  }

  extremes(): Vec3[] {
    return [];
  }

  charts(): Carrier[] {
    return [];
  }

  transform(map: Transform): Plane {
    const x = normalize(map.vector(this.frame.x));
    const z = scale(normalize(cross(x, map.vector(this.frame.y))), Math.sign(map.determinant));
    return new Plane(new Frame(map.point(this.frame.origin), x, cross(z, x), z));
  }
}

/** A meridian, given in (radius, height), turned about the z axis of a right-handed frame. u is the longitude. */
export abstract class Revolved {
  constructor(readonly frame: Frame) {}

  /** The radius and height at v, then their derivatives. */
  abstract meridian(v: number): [number, number, number, number];

  abstract distance(point: Vec3): number;

  clearance(point: Vec3): number {
    return Math.abs(this.distance(point));
  }

  heightOf(point: Vec3): number {
    const { origin, z } = this.frame;
    return (point[0] - origin[0]) * z[0] + (point[1] - origin[1]) * z[1] + (point[2] - origin[2]) * z[2];
  }

  radiusOf(point: Vec3): number {
    const { origin, x, y } = this.frame;
    const p = point[0] - origin[0];
    const q = point[1] - origin[1];
    const r = point[2] - origin[2];
    const a = p * x[0] + q * x[1] + r * x[2];
    const b = p * y[0] + q * y[1] + r * y[2];
    return Math.sqrt(a * a + b * b);
  }

  jet(u: number, v: number): Jet {
    const { frame } = this;
    const m = this.meridian(v);
    const c = Math.cos(u);
    const s = Math.sin(u);
    return {
      point: frame.point(m[0] * c, m[0] * s, m[1]),
      du: frame.vector(-m[0] * s, m[0] * c),
      dv: frame.vector(m[2] * c, m[2] * s, m[3]),
    };
  }

  /** The circle about the axis at this radius and height. */
  circle(radius: number, height: number): ConicPath {
    const { frame } = this;
    return new ConicPath(frame.point(0, 0, height), scale(frame.x, radius), scale(frame.y, radius));
  }

  /** The vector with these parts away from the axis and along it, at a point. */
  protected meridianVector(point: Vec3, outward: number, upward: number): Vec3 {
    const local = this.frame.local(point);
    const radius = Math.sqrt(local[0] * local[0] + local[1] * local[1]);
    if (radius === 0) return this.frame.vector(outward, 0, upward);
    return this.frame.vector((outward * local[0]) / radius, (outward * local[1]) / radius, upward);
  }
}

/** A cylinder, or the nappe of a cone that widens along z. At v the radius is `radius` + v sin, and the height v cos. */
export class Ruled extends Revolved implements Carrier {
  readonly kind: 'cylinder' | 'cone';
  readonly degree = 2;
  readonly ranges: readonly [Range, Range];
  readonly periodic = [true, false] as const;
  readonly poles: readonly Pole[];

  constructor(
    frame: Frame,
    readonly radius: number,
    readonly sin = 0,
    readonly cos = 1,
  ) {
    super(frame);
    const apex = sin === 0 ? -Infinity : -radius / sin;
    this.kind = sin === 0 ? 'cylinder' : 'cone';
    this.ranges = [LONGITUDES, [apex, Infinity]];
    this.poles = sin === 0 ? [] : [{ point: frame.point(0, 0, apex * cos), v: apex }];
  }

  meridian(v: number): [number, number, number, number] {
    return [this.radius + v * this.sin, v * this.cos, this.sin, this.cos];
  }

  distance(point: Vec3): number {
    return (this.radiusOf(point) - this.radius) * this.cos - this.heightOf(point) * this.sin;
  }

  implicit(point: Vec3): number {
    const own = this.radiusOf(point) * this.cos;
    const wanted = this.radius * this.cos + this.heightOf(point) * this.sin;
    return (own - wanted) * (own + wanted);
  }

  normal(point: Vec3): Vec3 {
    return this.meridianVector(point, this.cos, -this.sin);
  }

  radiusAt(point: Vec3): number {
    return this.radiusOf(point);
  }

  uv(point: Vec3): Vec2 {
    const local = this.frame.local(point);
    const v = (this.radiusOf(point) - this.radius) * this.sin + local[2] * this.cos;
    return [angleIn(LONGITUDES, local[1], local[0]), v];
  }

  breaks(axis: Axis, a: number, b: number): number[] {
    return axis === 0 ? steps(a, b, 1.6) : [a, b];
  }

  isoPath(axis: Axis, value: number): Path {
    if (axis === 1) return this.circle(this.radius + value * this.sin, value * this.cos);
    const { point, dv } = this.jet(value, 0);
    return new LinePath(point, dv);
  }

  window(box: Bounds): [Range, Range] {
    const { origin, x, y, z } = this.frame;
    const [low, high] = extentAlong(box, origin, z);
    const widest = Math.hypot(...[x, y].map((axis) => Math.max(...extentAlong(box, origin, axis).map(Math.abs))));
    const limit = this.sin === 0 ? Infinity : (widest - this.radius) / this.sin;
    return [LONGITUDES, [Math.max(low / this.cos, this.ranges[1][0]), Math.min(high / this.cos, limit)]];
  }

  extremes(): Vec3[] {
    return [];
  }

  charts(): Carrier[] {
    return [];
  }

  transform(map: Transform): Carrier {
    const similar = this.frame.similar(map);
    if (similar) return new Ruled(rightHanded(similar.frame), this.radius * similar.factor, this.sin, this.cos);
    // A stretch along the axis leaves a cone a cone.
    const { origin, x, y, z } = this.frame;
    const lengthening = norm(map.vector(z)) / norm(map.vector(x));
    const even = new Frame(origin, x, y, scale(z, 1 / lengthening)).similar(map);
    if (!even) return stretch(this, map);
    const slant = Math.hypot(this.sin, this.cos * lengthening);
    const radius = this.radius * even.factor;
    return new Ruled(rightHanded(even.frame), radius, this.sin / slant, (this.cos * lengthening) / slant);
  }
}

/**
 * A sphere (`major` is 0) or a torus. At v the radius is `major` + `minor` cos v, and the height `minor` sin v. Where the
 * tube crosses the axis, only the part at positive radius counts, and it ends in two poles.
 */
export class Round extends Revolved implements Carrier {
  readonly kind: 'sphere' | 'torus';
  readonly degree: number;
  readonly ranges: readonly [Range, Range];
  readonly periodic: readonly [boolean, boolean];
  readonly poles: readonly Pole[];
  private otherCharts?: Carrier[];

  constructor(
    frame: Frame,
    readonly major: number,
    readonly minor: number,
  ) {
    super(frame);
    const ring = major > minor;
    const end = Math.acos(-major / minor);
    this.kind = major === 0 ? 'sphere' : 'torus';
    this.degree = major === 0 ? 2 : 4;
    this.ranges = [LONGITUDES, ring ? TUBE_ANGLES : [-end, end]];
    this.periodic = [true, ring];
    this.poles =
      ring || major === 0 ? [] : [-end, end].map((v) => ({ point: frame.point(0, 0, minor * Math.sin(v)), v }));
  }

  meridian(v: number): [number, number, number, number] {
    const c = this.minor * Math.cos(v);
    const s = this.minor * Math.sin(v);
    return [this.major + c, s, -s, c];
  }

  distance(point: Vec3): number {
    const out = this.radiusOf(point) - this.major;
    const up = this.heightOf(point);
    return Math.sqrt(out * out + up * up) - this.minor;
  }

  implicit(point: Vec3): number {
    const radius = this.radiusOf(point);
    const rest = this.heightOf(point) ** 2 - this.minor ** 2;
    const near = (radius - this.major) ** 2 + rest;
    return this.major === 0 ? near : near * ((radius + this.major) ** 2 + rest);
  }

  normal(point: Vec3): Vec3 {
    const out = this.radiusOf(point) - this.major;
    const up = this.heightOf(point);
    const length = Math.sqrt(out * out + up * up);
    return length === 0 ? this.frame.z : this.meridianVector(point, out / length, up / length);
  }

  radiusAt(point: Vec3): number {
    return this.major === 0 ? this.minor : Math.min(this.minor, this.radiusOf(point));
  }

  uv(point: Vec3): Vec2 {
    const local = this.frame.local(point);
    const out = this.radiusOf(point) - this.major;
    const v = this.periodic[1] ? angleIn(TUBE_ANGLES, local[2], out) : Math.atan2(local[2], out);
    return [angleIn(LONGITUDES, local[1], local[0]), v];
  }

  breaks(_axis: Axis, a: number, b: number): number[] {
    return steps(a, b, 1.6);
  }

  isoPath(axis: Axis, value: number): Path {
    const { frame, major, minor } = this;
    if (axis === 1) return this.circle(major + minor * Math.cos(value), minor * Math.sin(value));
    const outward = frame.vector(Math.cos(value), Math.sin(value));
    return new ConicPath(addScaled(frame.origin, outward, major), scale(outward, minor), scale(frame.z, minor));
  }

  window(): [Range, Range] {
    return [...this.ranges];
  }

  extremes(direction: Vec3): Vec3[] {
    const [x, y, z] = [this.frame.x, this.frame.y, this.frame.z].map((axis) => dot(axis, direction));
    const [u, v] = [Math.atan2(y, x), Math.atan2(z, Math.hypot(x, y))];
    const onSurface = this.periodic[1] || Math.abs(v) <= this.ranges[1][1];
    return onSurface ? [this.jet(u, v).point, this.jet(u + Math.PI, -v).point] : [];
  }

  charts(): Carrier[] {
    if (this.major !== 0) return [];
    const { frame } = this;
    this.otherCharts ??= CHART_AXES.map(
      (axis) => new Round(Frame.about(frame.origin, frame.vector(...axis)), 0, this.minor),
    );
    return this.otherCharts;
  }

  transform(map: Transform): Carrier {
    const similar = this.frame.similar(map);
    if (!similar) return stretch(this, map);
    return new Round(rightHanded(similar.frame), this.major * similar.factor, this.minor * similar.factor);
  }
}
