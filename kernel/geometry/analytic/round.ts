import { requirePositive } from '../../math/errors.js';
import { steps } from '../../math/sampling.js';
import type { Transform } from '../../math/transform.js';
import { addScaled, cross, dot, type Vec2, type Vec3 } from '../../math/vec3.js';
import { FULL_TURN, wrapAngle } from '../arcs.js';
import { Circle } from '../conics.js';
import type { Range } from '../curve.js';
import type { CurveSegment } from '../edge-curve.js';
import { PERIODIC_RANGES, type Axis, type FaceSurface, type Pole } from '../face-surface.js';
import { Frame } from '../frame.js';
import { stretch } from '../stretched.js';
import { AnalyticRevolution, angleIn, QUADRATURE_ANGLE } from './revolved.js';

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

/**
 * A sphere (`major` is 0) or a torus. u is longitude; at v the radius is `major` + `minor` cos v, and the height `minor`
 * sin v. Where the tube crosses the axis, faces lie only on the part at positive radius, which ends in two poles.
 */
export abstract class RoundRevolution extends AnalyticRevolution implements FaceSurface {
  abstract override readonly kind: 'sphere' | 'torus';
  readonly implicitDegree: number;
  readonly ranges: readonly [Range, Range];
  readonly periodic: readonly [boolean, boolean];
  readonly poles: readonly Pole[];
  #charts?: FaceSurface[];

  protected constructor(
    frame: Frame,
    readonly major: number,
    readonly minor: number,
  ) {
    const end = Math.acos(-major / minor);
    const tube = new Frame([major, 0, 0], [1, 0, 0], [0, 0, 1], [0, -1, 0]);
    super(
      frame,
      new Circle(tube, minor, major > 0 ? FULL_TURN : major === 0 ? [-Math.PI / 2, Math.PI / 2] : [-end, end]),
    );
    const ring = major > minor;
    this.implicitDegree = major === 0 ? 2 : 4;
    this.ranges = ring ? PERIODIC_RANGES : [PERIODIC_RANGES[0], [-end, end]];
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
    const v = this.periodic[1] ? angleIn(this.ranges[1], local[2], out) : Math.atan2(local[2], out);
    return [angleIn(this.ranges[0], local[1], local[0]), v];
  }

  subdivision(_axis: Axis, a: number, b: number): number[] {
    return steps(a, b, QUADRATURE_ANGLE);
  }

  isoline(axis: Axis, value: number, range: Range): CurveSegment {
    const [radius, height] = this.meridian(value);
    return { curve: axis === 0 ? this.tubeAt(value) : this.parallel(radius, height), range };
  }

  /** The circle round the tube, with v for its parameter. */
  tubeAt(longitude: number): Circle {
    const { frame } = this;
    const outward = frame.vector(Math.cos(longitude), Math.sin(longitude));
    const centre = addScaled(frame.origin, outward, this.major);
    return new Circle(new Frame(centre, outward, frame.z, cross(outward, frame.z)), this.minor);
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

  charts(): FaceSurface[] {
    if (this.major !== 0) return [];
    const { frame } = this;
    return (this.#charts ??= CHART_AXES.map(
      (axis) => new SphereSurface(Frame.about(frame.origin, frame.vector(...axis)), this.minor),
    ));
  }

  image(map: Transform): FaceSurface {
    const similar = this.frame.similar(map);
    if (!similar) return stretch(this, map);
    return this.placed(similar.frame.rightHanded(), similar.factor);
  }

  protected override placed(frame: Frame, factor: number): RoundRevolution {
    return roundSurface(frame, this.major * factor, this.minor * factor);
  }
}

/** v is latitude, from −π/2 to π/2. */
export class SphereSurface extends RoundRevolution {
  readonly kind = 'sphere';

  constructor(
    frame: Frame,
    readonly radius: number,
  ) {
    super(frame, 0, radius);
  }
}

/** v runs round the tube from the outer equator towards +z. */
export class TorusSurface extends RoundRevolution {
  readonly kind = 'torus';

  constructor(frame: Frame, major: number, minor: number) {
    requirePositive('major', major);
    requirePositive('minor', minor);
    super(frame, major, minor);
  }

  override parametersOf(point: Vec3): Vec2 {
    const [u, v] = super.parametersOf(point);
    return [u, wrapAngle(v, FULL_TURN)];
  }
}

/** The inner part of a torus whose tube crosses its axis: an arc whose centre is at a negative radius sweeps it. */
class LemonSurface extends RoundRevolution {
  readonly kind = 'torus';

  constructor(frame: Frame, major: number, minor: number) {
    requirePositive('minor', minor + major);
    super(frame, major, minor);
  }
}

/** What a circle about (major, 0) sweeps, for a `major` of either sign. */
export function roundSurface(frame: Frame, major: number, minor: number): RoundRevolution {
  if (major === 0) return new SphereSurface(frame, minor);
  return major > 0 ? new TorusSurface(frame, major, minor) : new LemonSurface(frame, major, minor);
}
