/** The surfaces on which a point's foot has to be searched for. */
import type { NurbsPatch, Point, Point2 } from '../../format/index.js';
import { Patch, type Jet } from '../geometry/splines.js';
import { BoxTree } from '../space/box-tree.js';
import { boxAround, boxOfPoints, diagonal, type Box } from '../space/box.js';
import { along, cross, dot, epsilon, minus, norm, times } from '../space/vectors.js';
import { closure, fullTurn, inRange, rangeOf, samplesOf, wholeLine, type Curve, type Range } from './curves.js';
import { stopsAcross } from './fineness.js';
import { apart, coordinatesIn, pointIn, vectorIn, type Frame } from './frame.js';
import { leastBy } from './groups.js';
import { normalOf, stepFor, type Foot, type Pole, type Surface } from './surfaces.js';

/** A search for a foot starts from so many places, as the nearest may be on another fold of the surface. */
const starts = 6;
/** A side shorter than this share of the surface's size is a pole. */
const collapse = 1e-6;

abstract class FreeSurface implements Surface {
  abstract readonly ranges: readonly [Range, Range];
  abstract readonly poles: readonly Pole[];
  readonly ruled: boolean = false;
  readonly isSearched = true;

  abstract jet(u: number, v: number): Jet;
  protected abstract startsFor(point: Point): Point2[];

  foot(point: Point, near?: Point2): Foot {
    if (near) return this.descend(point, near);
    const feet = this.startsFor(point).map((start) => this.descend(point, start));
    return leastBy(feet, (foot) => apart(foot.point, point));
  }

  /** Gauss and Newton's method. A parameter that reaches its limit stays there while the other goes on. */
  private descend(point: Point, start: Point2): Foot {
    let uv = this.clamp(start[0], start[1]);
    let jet = this.jet(uv[0], uv[1]);
    let distance = apart(jet.point, point);
    const rounding = 8 * epsilon * norm(point);
    for (let round = 0, damping = 1; round < 40 && damping > 1e-3; round++) {
      const offset = minus(point, jet.point);
      const step = stepFor(jet, offset);
      const [u, v] = [uv[0] + damping * step[0], uv[1] + damping * step[1]];
      let next = this.clamp(u, v);
      const alone = (slope: Point) => (damping * dot(offset, slope)) / dot(slope, slope) || 0;
      if (next[0] !== u && next[0] === uv[0]) next = this.clamp(u, uv[1] + alone(jet.dv));
      else if (next[1] !== v && next[1] === uv[1]) next = this.clamp(uv[0] + alone(jet.du), v);
      const moved = norm(along(times(jet.du, next[0] - uv[0]), jet.dv, next[1] - uv[1]));
      if (!(moved > 1e-4 * distance + rounding)) break;
      const there = this.jet(next[0], next[1]);
      const reached = apart(there.point, point);
      if (reached < distance) [uv, jet, distance, damping] = [next, there, reached, Math.min(1, 2 * damping)];
      else damping /= 4;
    }
    return { uv, point: jet.point, normal: normalOf(this.offPoles(uv) ?? jet) };
  }

  private clamp(u: number, v: number): Point2 {
    const [first, second] = this.ranges;
    return [first.period ? u : inRange(first, u), second.period ? v : inRange(second, v)];
  }

  /** A pole has no normal of its own, so it takes that of a point beside it. */
  private offPoles(uv: Point2): Jet | undefined {
    const pole = this.poles.find(({ axis, value }) => uv[axis] === value);
    if (!pole) return undefined;
    const { from, to } = this.ranges[pole.axis];
    const step = 1e-6 * (Number.isFinite(to - from) ? to - from : 1) * (pole.value === from ? 1 : -1);
    return pole.axis === 0 ? this.jet(uv[0] + step, uv[1]) : this.jet(uv[0], uv[1] + step);
  }
}

export class BSplineSurface extends FreeSurface {
  readonly ranges: readonly [Range, Range];
  readonly poles: Pole[] = [];
  private readonly patch: Patch;
  private readonly size: number;
  private cells: BoxTree<{ uv: Point2; point: Point; box: Box }> | undefined = undefined;

  constructor(spline: NurbsPatch) {
    super();
    const patch = (this.patch = new Patch(spline));
    const size = (this.size = diagonal(boxOfPoints(spline.points.flat())));
    const [u, v] = [patch.u, patch.v].map(({ breaks }, axis) => {
      const sides = [0, 1].map((end) =>
        [0, 0.19, 0.43, 0.71, 1].map((share) =>
          patch.point(...(axis === 0 ? patch.place(end, share) : patch.place(share, end))),
        ),
      );
      const collapsed = sides.map((side) => diagonal(boxOfPoints(side)) <= collapse * size);
      const inner = patch.point(...(axis === 0 ? patch.place(0.5, 0.43) : patch.place(0.43, 0.5)));
      const gap = closure * apart(inner, sides[0][2]);
      const range = rangeOf(breaks, !collapsed[0] && sides[0].every((point, i) => apart(point, sides[1][i]) <= gap));
      for (const [end, value] of [range.from, range.to].entries())
        if (collapsed[end]) this.poles.push({ axis, value, point: sides[end][0] });
      return range;
    });
    this.ranges = [u, v];
  }

  jet(u: number, v: number): Jet {
    return this.patch.jet(inRange(this.ranges[0], u), inRange(this.ranges[1], v));
  }

  protected startsFor(point: Point): Point2[] {
    const cells = (this.cells ??= this.cover());
    const reach = cells.least(...point, (cell) => apart(cell.point, point));
    const near = cells.search(boxAround(...point, reach)).map(({ uv, point: centre }) => {
      // A step along the tangent plane tells long, thin cells apart better than their centres do.
      const step = stepFor(this.jet(...uv), minus(point, centre));
      return { uv, miss: apart(this.jet(uv[0] + step[0], uv[1] + step[1]).point, point), away: apart(centre, point) };
    });
    const best = (key: 'miss' | 'away') => near.toSorted((a, b) => a[key] - b[key]).slice(0, starts / 2);
    return [...best('miss'), ...best('away')].map(({ uv }) => uv);
  }

  private cover() {
    const [low, high] = [this.patch.place(0, 0), this.patch.place(1, 1)];
    const [us, vs] = this.ranges.map((range, axis) => {
      const turning = stopsAcross(this, low, high, axis, { chord: this.size / 100, angle: 0.5 });
      return [...new Set([...thinned(samplesOf(range, 8)), ...turning])].sort((a, b) => a - b);
    });
    const grid = us.map((u) => vs.map((v) => this.patch.point(u, v)));
    const cell = (i: number, j: number) => {
      const uv: Point2 = [(us[i] + us[i + 1]) / 2, (vs[j] + vs[j + 1]) / 2];
      const point = this.patch.point(...uv);
      return { uv, point, box: boxOfPoints([point, grid[i][j], grid[i + 1][j], grid[i][j + 1], grid[i + 1][j + 1]]) };
    };
    return new BoxTree(us.slice(1).flatMap((_, i) => vs.slice(1).map((_, j) => cell(i, j))));
  }
}

function thinned(values: number[]): number[] {
  const stride = Math.ceil(values.length / 48);
  return values.filter((_, i) => i % stride === 0 || i === values.length - 1);
}

/** Where to start along a curve that has been moved or turned, so that its own `locate` does not serve. */
function nearestStops(curve: Curve, hint: Point, distanceOf: (point: Point) => number): number[] {
  const { from, to } = curve.range;
  const stops = Number.isFinite(to - from)
    ? samplesOf(curve.range, 32)
    : [-4, -2, -1, -0.5, 0, 0.5, 1, 2, 4].map((t) => t + curve.locate(hint));
  return stops
    .slice(1)
    .map((t, i) => (t + stops[i]) / 2)
    .map((t) => ({ t, distance: distanceOf(curve.jet(t)[0]) }))
    .sort((a, b) => a.distance - b.distance)
    .slice(0, starts)
    .map(({ t }) => t);
}

export class Extrusion extends FreeSurface {
  readonly ranges: readonly [Range, Range];
  readonly poles = [];
  override readonly ruled = true;

  /** `direction` is of unit length. */
  constructor(
    private readonly curve: Curve,
    private readonly direction: Point,
  ) {
    super();
    this.ranges = [curve.range, wholeLine];
  }

  jet(u: number, v: number): Jet {
    const [point, du] = this.curve.jet(u);
    return { point: along(point, this.direction, v), du, dv: this.direction };
  }

  protected startsFor(point: Point): Point2[] {
    const { curve, direction } = this;
    const stops = nearestStops(curve, point, (on) => norm(cross(minus(point, on), direction)));
    return stops.map((u) => [u, dot(minus(point, curve.jet(u)[0]), direction)]);
  }
}

export class Revolution extends FreeSurface {
  readonly ranges: readonly [Range, Range];
  readonly poles: Pole[];

  constructor(
    private readonly curve: Curve,
    private readonly frame: Frame,
  ) {
    super();
    const { range } = curve;
    this.ranges = [fullTurn, range];
    const bounded = !range.period && Number.isFinite(range.to - range.from);
    const radius = (v: number) => Math.hypot(...coordinatesIn(frame, curve.jet(v)[0]).slice(0, 2));
    const widest = bounded ? samplesOf(range, 8).reduce((most, v) => Math.max(most, radius(v)), 0) : 0;
    const ends = bounded ? [range.from, range.to].filter((v) => radius(v) <= closure * widest) : [];
    this.poles = ends.map((value) => ({ axis: 1, value, point: curve.jet(value)[0] }));
  }

  jet(u: number, v: number): Jet {
    const { frame } = this;
    const [point, slope] = this.curve.jet(v);
    const [x, y, z] = coordinatesIn(frame, point);
    const [dx, dy] = [dot(slope, frame.x), dot(slope, frame.y)];
    const [cos, sin] = [Math.cos(u), Math.sin(u)];
    return {
      point: pointIn(frame, x * cos - y * sin, x * sin + y * cos, z),
      du: vectorIn(frame, -x * sin - y * cos, x * cos - y * sin, 0),
      dv: vectorIn(frame, dx * cos - dy * sin, dx * sin + dy * cos, dot(slope, frame.z)),
    };
  }

  protected startsFor(point: Point): Point2[] {
    const polar = (of: Point) => {
      const [x, y, z] = coordinatesIn(this.frame, of);
      return { r: Math.hypot(x, y), angle: Math.atan2(y, x), z };
    };
    const { r, angle, z } = polar(point);
    const stops = nearestStops(this.curve, point, (on) => Math.hypot(polar(on).r - r, polar(on).z - z));
    return stops.map((v) => [angle - polar(this.curve.jet(v)[0]).angle, v]);
  }
}

/** A point and its foot on the basis share their parameters with its foot on the offset. */
export class OffsetSurface implements Surface {
  readonly ranges: readonly [Range, Range];
  readonly poles: Pole[];
  readonly ruled: boolean;
  readonly isSearched = true;

  constructor(
    private readonly basis: Surface,
    private readonly distance: number,
  ) {
    this.ranges = basis.ranges;
    this.ruled = basis.ruled;
    this.poles = basis.poles.map((pole) => {
      const { from, to } = this.ranges[1 - pole.axis];
      const uv: Point2 = pole.axis === 0 ? [pole.value, (from + to) / 2] : [(from + to) / 2, pole.value];
      return { ...pole, point: along(pole.point, basis.foot(pole.point, uv).normal, distance) };
    });
  }

  jet(u: number, v: number): Jet {
    const { basis, distance } = this;
    const jet = basis.jet(u, v);
    const turning = (axis: number, speed: number) => {
      const { from, to, period } = this.ranges[axis];
      // Central differences err by the square of this step, and by the rounding over it.
      const step = 1e-6 * (Number.isFinite(to - from) ? to - from : Math.abs(distance) / speed);
      const t = axis === 0 ? u : v;
      const [low, high] = period ? [t - step, t + step] : [Math.max(from, t - step), Math.min(to, t + step)];
      const normalAt = (at: number) => normalOf(axis === 0 ? basis.jet(at, v) : basis.jet(u, at));
      return times(minus(normalAt(high), normalAt(low)), 1 / (high - low) || 0);
    };
    const pole = this.poles.find(({ axis, value }) => (axis === 0 ? u : v) === value);
    if (pole) return { ...jet, point: pole.point };
    return {
      point: along(jet.point, normalOf(jet), distance),
      du: along(jet.du, turning(0, norm(jet.du)), distance),
      dv: along(jet.dv, turning(1, norm(jet.dv)), distance),
    };
  }

  foot(point: Point, near?: Point2): Foot {
    let foot = this.basis.foot(point, near);
    // The search on the basis is sharp only for a point near it, so the point is taken back along the normal.
    for (let round = 0; round < 20; round++) {
      const last = foot;
      foot = this.basis.foot(along(point, last.normal, -this.distance), last.uv);
      if (apart(foot.point, last.point) <= 1e-10 * Math.abs(this.distance)) break;
    }
    return { ...foot, point: along(foot.point, foot.normal, this.distance) };
  }
}
