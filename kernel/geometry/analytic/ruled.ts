import { InputError, requireFinite, requirePositive } from '../../math/errors.js';
import { steps } from '../../math/sampling.js';
import type { Transform } from '../../math/transform.js';
import { norm, scale, type Vec2, type Vec3 } from '../../math/vec3.js';
import type { Bounds } from '../bounds.js';
import { extentAlong } from '../boxes/box.js';
import { Line } from '../conics.js';
import { scaledRange, type Range } from '../curve.js';
import type { CurveSegment } from '../edge-curve.js';
import { PERIODIC_RANGES, UNBOUNDED, type Axis, type FaceSurface, type Pole } from '../face-surface.js';
import { Frame } from '../frame.js';
import { stretch } from '../stretched.js';
import { AnalyticRevolution, angleIn, QUADRATURE_ANGLE } from './revolved.js';

/** How far below 0 rounding can put the radius at the apex, as a share of the radius at height 0. */
const APEX_ROUNDING = 1e-14;

/** A cylinder or a cone. u is longitude and v height along the axis; at height v the radius is `radius + slope v`. */
export abstract class RuledRevolution extends AnalyticRevolution implements FaceSurface {
  abstract override readonly kind: 'cylinder' | 'cone';
  readonly implicitDegree = 2;
  readonly ranges: readonly [Range, Range];
  readonly periodic = [true, false] as const;
  readonly poles: readonly Pole[];
  /** Of the angle between a ruling and the axis. */
  readonly sin: number;
  readonly cos: number;

  protected constructor(
    frame: Frame,
    readonly radius: number,
    readonly slope: number,
    heights: Range,
  ) {
    super(frame, new Line([radius, 0, 0], [slope, 0, 1], heights));
    const apex = -radius / slope;
    this.cos = 1 / Math.hypot(1, slope);
    this.sin = slope * this.cos;
    this.ranges = [PERIODIC_RANGES[0], slope === 0 ? UNBOUNDED : slope > 0 ? [apex, Infinity] : [-Infinity, apex]];
    this.poles = slope === 0 ? [] : [{ point: frame.point(0, 0, apex), v: apex }];
  }

  meridian(v: number): [number, number, number, number] {
    return [this.radius + v * this.slope, v, this.slope, 1];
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
    const slant = (this.radiusOf(point) - this.radius) * this.sin + local[2] * this.cos;
    return [angleIn(this.ranges[0], local[1], local[0]), slant * this.cos];
  }

  subdivision(axis: Axis, a: number, b: number): number[] {
    return axis === 0 ? steps(a, b, QUADRATURE_ANGLE) : [a, b];
  }

  isoline(axis: Axis, value: number, range: Range): CurveSegment {
    return { curve: axis === 0 ? this.ruling(value) : this.parallel(this.radius + value * this.slope, value), range };
  }

  /** With the height for its parameter. */
  ruling(longitude: number): Line {
    const { point, dv } = this.jet(longitude, 0);
    return new Line(point, dv);
  }

  window(box: Bounds): [Range, Range] {
    const { origin, x, y, z } = this.frame;
    const [low, high] = extentAlong(box, origin, z);
    const widest = Math.hypot(...[x, y].map((axis) => Math.max(...extentAlong(box, origin, axis).map(Math.abs))));
    const limit = this.slope === 0 ? Infinity : (widest - this.radius) / this.slope;
    return [this.ranges[0], [Math.max(low, this.ranges[1][0]), Math.min(high, limit)]];
  }

  extremes(): Vec3[] {
    return [];
  }

  charts(): FaceSurface[] {
    return [];
  }

  image(map: Transform): FaceSurface {
    const similar = this.frame.similar(map);
    if (similar) return ruledSurface(similar.frame.rightHanded(), this.radius * similar.factor, this.slope);
    // A stretch along the axis leaves a cone a cone.
    const { origin, x, y, z } = this.frame;
    const lengthening = norm(map.vector(z)) / norm(map.vector(x));
    const even = new Frame(origin, x, y, scale(z, 1 / lengthening)).similar(map);
    if (!even) return stretch(this, map);
    return ruledSurface(even.frame.rightHanded(), this.radius * even.factor, this.slope / lengthening);
  }
}

export class CylinderSurface extends RuledRevolution {
  readonly kind = 'cylinder';

  constructor(frame: Frame, radius: number, heights: Range = UNBOUNDED) {
    requirePositive('radius', radius);
    super(frame, radius, 0, heights);
  }

  protected override placed(frame: Frame, factor: number): CylinderSurface {
    return new CylinderSurface(frame, this.radius * factor, scaledRange(this.domain.v, factor));
  }
}

/** One nappe. */
export class ConeSurface extends RuledRevolution {
  readonly kind = 'cone';

  constructor(frame: Frame, radius: number, slope: number, heights: Range) {
    requireFinite('radius', radius);
    requireFinite('slope', slope);
    if (slope === 0) throw new InputError('slope', 'must not be zero: that is a cylinder');
    if (heights.some((v) => radius + slope * v < -APEX_ROUNDING * Math.abs(radius))) {
      throw new InputError('heights', 'must not reach past the apex');
    }
    super(frame, radius, slope, heights);
  }

  /** The side of a frustum with `radius1` at height 0: a cylinder when the radii are equal. */
  static between(frame: Frame, radius1: number, radius2: number, height: number): ConeSurface | CylinderSurface {
    requirePositive('height', height);
    if (radius1 === radius2) return new CylinderSurface(frame, radius1, [0, height]);
    return new ConeSurface(frame, radius1, (radius2 - radius1) / height, [0, height]);
  }

  get apex(): Vec3 {
    return this.poles[0].point;
  }

  protected override placed(frame: Frame, factor: number): ConeSurface {
    return new ConeSurface(frame, this.radius * factor, this.slope, scaledRange(this.domain.v, factor));
  }
}

/** A whole cylinder or nappe as faces take it: widening along its own z, which is the frame's or its opposite. */
export function ruledSurface(frame: Frame, radius: number, slope = 0): RuledRevolution {
  if (slope === 0) return new CylinderSurface(frame, radius);
  const upright = slope > 0 ? frame : new Frame(frame.origin, frame.x, scale(frame.y, -1), scale(frame.z, -1));
  return new ConeSurface(upright, radius, Math.abs(slope), [-radius / Math.abs(slope), Infinity]);
}
