import { steps } from '../math/sampling.js';
import { greatestStretch, Transform } from '../math/transform.js';
import { AXES, norm, normalize, type Vec2, type Vec3 } from '../math/vec3.js';
import { QUADRATURE_ANGLE } from './analytic/revolved.js';
import type { Bounds } from './bounds.js';
import { boxAround, extentAlong } from './boxes/box.js';
import type { Range } from './curve.js';
import { rangeOnImage, type CurveSegment } from './edge-curve.js';
import type { Axis, FaceSurface, Pole } from './face-surface.js';
import { Frame } from './frame.js';
import { NurbsSurface, type Surface } from './nurbs-surface.js';
import { derivativeTable, type Domain, type Jet } from './surface.js';

const MIRROR = Transform.scaling([-1, 1, 1]);

/** In radians. Only a surface stretched beyond 32 to 1 would need shorter steps, and its area loses digits instead. */
const LEAST_STEP = 0.05;

/** The image of a surface under a map that does not keep its shape. */
export function stretch(base: FaceSurface, map: Transform): FaceSurface {
  // The chart keeps its handedness only under a map that does.
  return map.determinant > 0
    ? new StretchedSurface(base, map)
    : new StretchedSurface(base.image(MIRROR), MIRROR.followedBy(map));
}

function transposedTimes({ rows: m }: Transform, [x, y, z]: Vec3): Vec3 {
  return [m[0] * x + m[4] * y + m[8] * z, m[1] * x + m[5] * y + m[9] * z, m[2] * x + m[6] * y + m[10] * z];
}

/** A rational surface, such as an ellipsoid, kept as an analytic one and a map so that it keeps its implicit form. */
export class StretchedSurface implements FaceSurface {
  readonly kind = 'stretched';
  readonly implicitDegree: number;
  readonly ranges: readonly [Range, Range];
  readonly periodic: readonly [boolean, boolean];
  readonly poles: readonly Pole[];
  readonly inverse: Transform;
  private readonly least: number;
  private readonly aspect: number;
  private otherCharts?: FaceSurface[];

  constructor(
    readonly base: FaceSurface,
    readonly map: Transform,
  ) {
    this.implicitDegree = base.implicitDegree;
    this.ranges = base.ranges;
    this.periodic = base.periodic;
    this.poles = base.poles.map(({ point, v }) => ({ point: map.point(point), v }));
    this.inverse = map.inverse();
    this.least = 1 / greatestStretch(this.inverse);
    this.aspect = greatestStretch(map) / this.least;
  }

  get domain(): Domain {
    return this.base.domain;
  }

  point(u: number, v: number): Vec3 {
    return this.map.point(this.base.point(u, v));
  }

  derivatives(u: number, v: number, order: number): Vec3[][] {
    const table = this.base.derivatives(u, v, order);
    return derivativeTable(order, (i, j) => (i + j === 0 ? this.map.point(table[0][0]) : this.map.vector(table[i][j])));
  }

  transform(map: Transform): Surface {
    return new StretchedSurface(this.base, this.map.followedBy(map));
  }

  toNurbs(): NurbsSurface {
    return this.base.toNurbs().transform(this.map);
  }

  fromNurbsParameters(u: number, v: number): Vec2 {
    return this.base.fromNurbsParameters(u, v);
  }

  distance(point: Vec3): number {
    const source = this.inverse.point(point);
    return this.base.distance(source) / norm(transposedTimes(this.inverse, this.base.normal(source)));
  }

  clearance(point: Vec3): number {
    return this.base.clearance(this.inverse.point(point)) * this.least;
  }

  implicit(point: Vec3): number {
    return this.base.implicit(this.inverse.point(point));
  }

  normal(point: Vec3): Vec3 {
    return normalize(transposedTimes(this.inverse, this.base.normal(this.inverse.point(point))));
  }

  radiusAt(point: Vec3): number {
    const source = this.inverse.point(point);
    const slope = norm(transposedTimes(this.inverse, this.base.normal(source)));
    return this.base.radiusAt(source) * slope * this.least ** 2;
  }

  uv(point: Vec3): Vec2 {
    return this.base.uv(this.inverse.point(point));
  }

  jet(u: number, v: number): Jet {
    const { point, du, dv } = this.base.jet(u, v);
    return { point: this.map.point(point), du: this.map.vector(du), dv: this.map.vector(dv) };
  }

  subdivision(axis: Axis, a: number, b: number): number[] {
    // The element of area is no polynomial here: it has branch points 1 / aspect from the real axis.
    return axis === 1 && this.ranges[1][1] === Infinity
      ? [a, b]
      : steps(a, b, Math.max(LEAST_STEP, QUADRATURE_ANGLE / this.aspect));
  }

  isoline(axis: Axis, value: number, range: Range): CurveSegment {
    const source = this.base.isoline(axis, value, range);
    const curve = source.curve.transform(this.map);
    return { curve, range: rangeOnImage(source, curve) };
  }

  window(box: Bounds): [Range, Range] {
    const [x, y, z] = AXES.map((axis) =>
      extentAlong(box, this.map.point([0, 0, 0]), transposedTimes(this.inverse, axis)),
    );
    return this.base.window(boxAround([0, 1].map((end): Vec3 => [x[end], y[end], z[end]])));
  }

  extremes(direction: Vec3): Vec3[] {
    return this.base.extremes(transposedTimes(this.map, direction)).map((point) => this.map.point(point));
  }

  charts(): FaceSurface[] {
    this.otherCharts ??= this.base.charts().map((chart) => new StretchedSurface(chart, this.map));
    return this.otherCharts;
  }

  image(map: Transform): FaceSurface {
    const whole = this.map.followedBy(map);
    return Frame.world.similar(whole) ? this.base.image(whole) : stretch(this.base, whole);
  }
}
