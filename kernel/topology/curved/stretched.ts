import type { Bounds } from '../../geometry/bounds.js';
import type { Range } from '../../geometry/curve.js';
import { Frame } from '../../geometry/frame.js';
import { Transform } from '../../math/transform.js';
import { AXES, dot, norm, normalize, type Vec2, type Vec3 } from '../../math/vec3.js';
import { boxAround, extentAlong } from '../../geometry/boxes/box.js';
import type { Axis, Carrier, Jet, Pole } from './carrier.js';
import type { Path } from './paths.js';
import { steps } from './series.js';

const MIRROR = Transform.scaling([-1, 1, 1]);

/** The image of a surface under a map that does not keep its shape. */
export function stretch(base: Carrier, map: Transform): Carrier {
  // The chart keeps its handedness only under a map that does.
  return map.determinant > 0 ? new Stretched(base, map) : new Stretched(base.transform(MIRROR), MIRROR.followedBy(map));
}

function transposedTimes({ rows: m }: Transform, [x, y, z]: Vec3): Vec3 {
  return [m[0] * x + m[4] * y + m[8] * z, m[1] * x + m[5] * y + m[9] * z, m[2] * x + m[6] * y + m[10] * z];
}

/** The most that the map lengthens a vector, rounded up. */
function greatestStretch(map: Transform): number {
  const images = AXES.map((axis) => map.vector(axis));
  return Math.sqrt(Math.max(...images.map((a) => images.reduce((sum, b) => sum + Math.abs(dot(a, b)), 0))));
}

/** A rational surface, such as an ellipsoid, kept as an analytic one and a map so that it keeps its implicit form. */
export class Stretched implements Carrier {
  readonly kind = 'stretched';
  readonly degree: number;
  readonly ranges: readonly [Range, Range];
  readonly periodic: readonly [boolean, boolean];
  readonly poles: readonly Pole[];
  readonly inverse: Transform;
  private readonly least: number;
  private readonly aspect: number;
  private otherCharts?: Carrier[];

  constructor(
    readonly base: Carrier,
    readonly map: Transform,
  ) {
    this.degree = base.degree;
    this.ranges = base.ranges;
    this.periodic = base.periodic;
    this.poles = base.poles.map(({ point, v }) => ({ point: map.point(point), v }));
    this.inverse = map.inverse();
    this.least = 1 / greatestStretch(this.inverse);
    this.aspect = greatestStretch(map) / this.least;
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

  breaks(axis: Axis, a: number, b: number): number[] {
    // The element of area is no polynomial here: it has branch points 1 / aspect from the real axis.
    return axis === 1 && this.ranges[1][1] === Infinity ? [a, b] : steps(a, b, Math.max(0.05, 1.6 / this.aspect));
  }

  isoPath(axis: Axis, value: number): Path {
    return this.base.isoPath(axis, value).transform(this.map);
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

  charts(): Carrier[] {
    this.otherCharts ??= this.base.charts().map((chart) => new Stretched(chart, this.map));
    return this.otherCharts;
  }

  transform(map: Transform): Carrier {
    const whole = this.map.followedBy(map);
    return Frame.world.similar(whole) ? this.base.transform(whole) : stretch(this.base, whole);
  }
}
