/** The plane and the natural quadrics and torus. In a right-handed frame, Sᵤ × Sᵥ points outwards. */
import { InputError, requireFinite, requirePositive } from '../math/errors.js';
import type { Transform } from '../math/transform.js';
import { cross, type Vec2, type Vec3 } from '../math/vec3.js';
import { FULL_TURN, wrapAngle } from './arcs.js';
import { Circle, Line } from './conics.js';
import { requireBounded, requireRange, type Range } from './curve.js';
import { Frame } from './frame.js';
import { NurbsSurface, type Surface } from './nurbs-surface.js';
import { bezierKnots } from './spline.js';
import { derivativeTable, type Domain } from './surface.js';
import { RevolutionSurface } from './swept.js';

const EVERYWHERE: Range = [-Infinity, Infinity];

const stretched = ([min, max]: Range, factor: number): Range => [min * factor, max * factor];

/** The half-plane of longitude 0, with x outwards and y along the axis. */
const meridian = (radius: number): Frame => new Frame([radius, 0, 0], [1, 0, 0], [0, 0, 1], [0, -1, 0]);

/** origin + u x + v y in a frame. */
export class PlaneSurface implements Surface {
  readonly kind = 'plane';

  constructor(
    readonly frame: Frame,
    readonly domain: Domain = { u: EVERYWHERE, v: EVERYWHERE },
  ) {
    requireRange('domain.u', domain.u);
    requireRange('domain.v', domain.v);
  }

  static through(point: Vec3, normal: Vec3): PlaneSurface {
    return new PlaneSurface(Frame.about(point, normal));
  }

  get bounded(): boolean {
    return [...this.domain.u, ...this.domain.v].every(Number.isFinite);
  }

  point(u: number, v: number): Vec3 {
    return this.frame.point(u, v);
  }

  derivatives(u: number, v: number, order: number): Vec3[][] {
    return derivativeTable(order, (i, j) =>
      i + j === 0 ? this.point(u, v) : i + j === 1 ? this.frame.vector(i, j) : [0, 0, 0],
    );
  }

  /** The parameters of the nearest point of the whole plane. */
  parametersOf(point: Vec3): Vec2 {
    const [u, v] = this.frame.local(point);
    return [u, v];
  }

  /** A map that does not keep shapes makes a bounded plane a NURBS patch, and gives any other new parameters. */
  transform(map: Transform): Surface {
    const image = this.frame.similar(map);
    const { u, v } = this.domain;
    if (image) return new PlaneSurface(image.frame, { u: stretched(u, image.factor), v: stretched(v, image.factor) });
    if ([...u, ...v].some(Number.isFinite)) return this.toNurbs().transform(map);
    const [x, y] = [map.vector(this.frame.x), map.vector(this.frame.y)];
    return new PlaneSurface(Frame.about(map.point(this.frame.origin), cross(x, y), x));
  }

  toNurbs(): NurbsSurface {
    const { u, v } = this.domain;
    requireBounded('plane', u, v);
    const points = u.map((s) => v.map((t) => this.point(s, t)));
    return NurbsSurface.of({ points, knots: [bezierKnots(1, u), bezierKnots(1, v)] });
  }

  fromNurbsParameters(u: number, v: number): Vec2 {
    return [u, v];
  }
}

/** u is longitude and v latitude, from −π/2 to π/2. */
export class SphereSurface extends RevolutionSurface {
  override readonly kind = 'sphere';

  constructor(
    frame: Frame,
    readonly radius: number,
  ) {
    super(frame, new Circle(meridian(0), radius, [-Math.PI / 2, Math.PI / 2]));
  }

  /** The parameters of the nearest point. */
  parametersOf(point: Vec3): Vec2 {
    const [x, y, z] = this.frame.local(point);
    return [longitude(x, y), Math.atan2(z, Math.hypot(x, y))];
  }

  protected override placed(frame: Frame, factor: number): SphereSurface {
    return new SphereSurface(frame, this.radius * factor);
  }
}

/** u is longitude and v height along the axis. */
export class CylinderSurface extends RevolutionSurface {
  override readonly kind = 'cylinder';

  constructor(
    frame: Frame,
    readonly radius: number,
    heights: Range = EVERYWHERE,
  ) {
    requirePositive('radius', radius);
    super(frame, new Line([radius, 0, 0], [0, 0, 1], heights));
  }

  /** The parameters of the nearest point of the endless cylinder. */
  parametersOf(point: Vec3): Vec2 {
    const [x, y, z] = this.frame.local(point);
    return [longitude(x, y), z];
  }

  protected override placed(frame: Frame, factor: number): CylinderSurface {
    return new CylinderSurface(frame, this.radius * factor, stretched(this.domain.v, factor));
  }
}

/** One nappe. u is longitude and v height along the axis; at height v the radius is `radius + slope v`. */
export class ConeSurface extends RevolutionSurface {
  override readonly kind = 'cone';

  constructor(
    frame: Frame,
    readonly radius: number,
    readonly slope: number,
    heights: Range,
  ) {
    requireFinite('radius', radius);
    requireFinite('slope', slope);
    if (slope === 0) throw new InputError('slope', 'must not be zero: that is a cylinder');
    if (heights.some((v) => radius + slope * v < -1e-14 * Math.abs(radius))) {
      throw new InputError('heights', 'must not reach past the apex');
    }
    super(frame, new Line([radius, 0, 0], [slope, 0, 1], heights));
  }

  /** The side of a frustum with `radius1` at height 0: a cylinder when the radii are equal. */
  static between(frame: Frame, radius1: number, radius2: number, height: number): ConeSurface | CylinderSurface {
    requirePositive('height', height);
    if (radius1 === radius2) return new CylinderSurface(frame, radius1, [0, height]);
    return new ConeSurface(frame, radius1, (radius2 - radius1) / height, [0, height]);
  }

  get apex(): Vec3 {
    return this.frame.point(0, 0, -this.radius / this.slope);
  }

  /** The parameters of the nearest point of the endless ruling at the point's own longitude. */
  parametersOf(point: Vec3): Vec2 {
    const [x, y, z] = this.frame.local(point);
    return [longitude(x, y), (z + this.slope * (Math.hypot(x, y) - this.radius)) / (1 + this.slope ** 2)];
  }

  protected override placed(frame: Frame, factor: number): ConeSurface {
    return new ConeSurface(frame, this.radius * factor, this.slope, stretched(this.domain.v, factor));
  }
}

/** u is longitude, and v runs round the tube from the outer equator towards +z. */
export class TorusSurface extends RevolutionSurface {
  override readonly kind = 'torus';

  constructor(
    frame: Frame,
    readonly major: number,
    readonly minor: number,
  ) {
    requirePositive('major', major);
    requirePositive('minor', minor);
    super(frame, new Circle(meridian(major), minor));
  }

  /** The parameters of the nearest point. */
  parametersOf(point: Vec3): Vec2 {
    const [x, y, z] = this.frame.local(point);
    return [longitude(x, y), longitude(Math.hypot(x, y) - this.major, z)];
  }

  protected override placed(frame: Frame, factor: number): TorusSurface {
    return new TorusSurface(frame, this.major * factor, this.minor * factor);
  }
}

export type AnalyticSurface = PlaneSurface | SphereSurface | CylinderSurface | ConeSurface | TorusSurface;

export const isAnalytic = (surface: Surface): surface is AnalyticSurface =>
  [PlaneSurface, SphereSurface, CylinderSurface, ConeSurface, TorusSurface].some((type) => surface instanceof type);

const longitude = (x: number, y: number): number => wrapAngle(Math.atan2(y, x), FULL_TURN);
