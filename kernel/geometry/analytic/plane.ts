import type { Transform } from '../../math/transform.js';
import { cross, dot, normalize, scale, sub, type Vec2, type Vec3 } from '../../math/vec3.js';
import type { Bounds } from '../bounds.js';
import { extentAlong } from '../boxes/box.js';
import { Line } from '../conics.js';
import { requireBounded, requireRange, scaledRange, type Range } from '../curve.js';
import type { CurveSegment } from '../edge-curve.js';
import { UNBOUNDED, type Axis, type FaceSurface } from '../face-surface.js';
import { Frame } from '../frame.js';
import { NurbsSurface, type Surface } from '../nurbs-surface.js';
import { bezierKnots } from '../spline.js';
import { derivativeTable, type Domain, type Jet } from '../surface.js';

const WHOLE_PLANE: Domain = { u: UNBOUNDED, v: UNBOUNDED };

/** origin + u x + v y in a frame. */
export class PlaneSurface implements FaceSurface {
  readonly kind = 'plane';
  readonly implicitDegree = 1;
  readonly ranges = [UNBOUNDED, UNBOUNDED] as const;
  readonly periodic = [false, false] as const;
  readonly poles = [];

  constructor(
    readonly frame: Frame,
    readonly domain: Domain = WHOLE_PLANE,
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
    return this.uv(point);
  }

  /** A map that does not keep shapes makes a bounded plane a NURBS patch, and gives any other new parameters. */
  transform(map: Transform): Surface {
    const image = this.frame.similar(map);
    const { u, v } = this.domain;
    if (image)
      return new PlaneSurface(image.frame, { u: scaledRange(u, image.factor), v: scaledRange(v, image.factor) });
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

  subdivision(_axis: Axis, a: number, b: number): number[] {
    return [a, b];
  }

  isoline(axis: Axis, value: number, range: Range): CurveSegment {
    const { frame } = this;
    const curve = axis === 0 ? new Line(frame.point(value, 0), frame.y) : new Line(frame.point(0, value), frame.x);
    return { curve, range };
  }

  window(box: Bounds): [Range, Range] {
    const { origin, x, y } = this.frame;
    return [extentAlong(box, origin, x), extentAlong(box, origin, y)];
  }

  extremes(): Vec3[] {
    return [];
  }

  charts(): FaceSurface[] {
    return [];
  }

  image(map: Transform): PlaneSurface {
    const x = normalize(map.vector(this.frame.x));
    const z = scale(normalize(cross(x, map.vector(this.frame.y))), Math.sign(map.determinant));
    return new PlaneSurface(new Frame(map.point(this.frame.origin), x, cross(z, x), z));
  }
}
