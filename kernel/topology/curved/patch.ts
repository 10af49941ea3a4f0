import { boundsOf, type Bounds } from '../../geometry/bounds.js';
import { clamp, type Range } from '../../geometry/curve.js';
import type { NurbsSurface } from '../../geometry/nurbs-surface.js';
import type { Transform } from '../../math/transform.js';
import { cross, distance, dot, norm, normalize, sub, type Vec2, type Vec3 } from '../../math/vec3.js';
import { boxAround, diagonalOf, inBox, magnitudeOf } from '../../geometry/boxes/box.js';
import { chartRates, type Axis, type Carrier, type Jet, type Pole } from './carrier.js';
import { pathAlong } from './interpolate.js';
import type { Path } from './paths.js';
import { steps } from './series.js';

/** The share of an end span by which a patch is carried on past its edge, so that curves can be followed across it. */
const OVERHANG = 0.1;

interface Foot {
  readonly target: Vec3;
  readonly uv: Vec2;
  readonly point: Vec3;
  readonly normal: Vec3;
}

/** Whether the side of a patch on which one parameter is least (0) or greatest (1) is a single point. */
export function isCollapsed(surface: NurbsSurface, direction: 'u' | 'v', end: 0 | 1): boolean {
  const side = boundsOf(surface.isoCurve(direction, surface.domain[direction][end]));
  return diagonalOf(side) <= 1e-12 * (diagonalOf(boundsOf(surface)) + magnitudeOf(side));
}

/** A NURBS surface with no crease, that does not close on itself. Only the side where v is least may be a single point. */
export class Patch implements Carrier {
  readonly kind = 'patch';
  readonly degree = Infinity;
  readonly periodic = [false, false] as const;
  readonly ranges: readonly [Range, Range];
  readonly poles: readonly Pole[];
  readonly domain: readonly [Range, Range];
  readonly box: Bounds;
  private readonly reach: readonly Range[];
  /** Parameters that cut the patch into cells which are nearly flat. */
  private readonly lines: number[][];
  private readonly samples: { uv: Vec2; point: Vec3 }[];
  /** No point of the patch is further than this from a sample. */
  private readonly spacing: number;
  private readonly radius: number;
  private last?: Foot;

  constructor(readonly surface: NurbsSurface) {
    const { u, v } = surface.domain;
    const knots = [surface.breaks('u'), surface.breaks('v')];
    this.domain = [u, v];
    this.box = boundsOf(surface);
    this.poles = isCollapsed(surface, 'v', 0) ? [{ point: surface.point(u[0], v[0]), v: v[0] }] : [];
    this.ranges = [
      [-Infinity, Infinity],
      [this.poles.length > 0 ? v[0] : -Infinity, Infinity],
    ];
    this.reach = knots.map((ends, axis) => {
      const [first, last] = [ends[0], ends[ends.length - 1]];
      const low = first - OVERHANG * (ends[1] - first);
      return [
        Math.max(low, this.ranges[axis][0] + 1e-13 * (last - first)),
        last + OVERHANG * (last - ends[ends.length - 2]),
      ];
    });
    this.lines = knots.map((ends, axis) =>
      subdivide(ends, Math.min(surface.degree[axis], Math.ceil(4 / (ends.length - 1)) + 1)),
    );
    const [us, vs] = this.lines.map((ends) => subdivide(ends, Math.max(2, Math.ceil(6 / ends.length))));
    const cells = us
      .slice(1)
      .flatMap((u1, i) => vs.slice(1).map((v1, j) => this.measureCell([us[i], u1], [vs[j], v1])));
    this.samples = cells;
    this.spacing = cells.reduce((most, cell) => Math.max(most, cell.reach), 0);
    this.radius = cells.reduce((least, cell) => Math.min(least, cell.radius), diagonalOf(this.box) / 2);
  }

  distance(target: Vec3): number {
    const { point, normal } = this.footOf(target);
    return dot(sub(target, point), normal);
  }

  clearance(target: Vec3): number {
    return Math.max(0, distance(this.nearestSample(target).point, target) - this.spacing);
  }

  implicit(target: Vec3): number {
    return this.distance(target);
  }

  normal(target: Vec3): Vec3 {
    return this.footOf(target).normal;
  }

  radiusAt(target: Vec3): number {
    return this.poles.length === 0 ? this.radius : Math.min(this.radius, distance(this.poles[0].point, target));
  }

  uv(target: Vec3): Vec2 {
    return this.footOf(target).uv;
  }

  /** Whether a point is over the patch or the nearer part of its overhang. */
  covers(target: Vec3): boolean {
    const uv = this.uv(target);
    return this.domain.every(([low, high], axis) => {
      const [before, after] = this.reach[axis];
      return uv[axis] >= Math.min(low, (3 * low + before) / 4) && uv[axis] <= (3 * high + after) / 4;
    });
  }

  jet(u: number, v: number): Jet {
    const table = this.surface.derivatives(u, v, 1);
    return { point: table[0][0], du: table[1][0], dv: table[0][1] };
  }

  breaks(axis: Axis, a: number, b: number): number[] {
    return [a, ...this.lines[axis].filter((line) => line > a && line < b), b];
  }

  isoPath(axis: Axis, value: number): Path {
    const curve = this.surface.isoCurve(axis === 0 ? 'u' : 'v', clamp(value, this.domain[axis]));
    return pathAlong((t) => curve.point(t), this.lines[1 - axis]);
  }

  window(box: Bounds): [Range, Range] {
    const inside = this.samples.filter(({ point }) => inBox(box, point, this.spacing));
    const { min, max } = boxAround(inside.map(({ uv }) => [...uv, 0]));
    const [u, v] = this.lines.map((ends, axis): Range => [
      ends.findLast((end) => end < min[axis]) ?? ends[0],
      ends.find((end) => end > max[axis]) ?? ends[ends.length - 1],
    ]);
    return [u, v];
  }

  extremes(): Vec3[] {
    return [];
  }

  charts(): Carrier[] {
    return [];
  }

  transform(map: Transform): Patch {
    const image = this.surface.transform(map);
    return new Patch(map.determinant < 0 ? image.reversed('u') : image);
  }

  private measureCell([u0, u1]: Range, [v0, v1]: Range): { uv: Vec2; point: Vec3; reach: number; radius: number } {
    const uv: Vec2 = [(u0 + u1) / 2, (v0 + v1) / 2];
    const { point, du, dv } = this.jet(...uv);
    const normal = normalize(cross(du, dv));
    let [reach, radius] = [0, Infinity];
    for (const corner of [u0, u1].flatMap((u) => [v0, v1].map((v) => this.surface.point(u, v)))) {
      const apart = distance(corner, point);
      reach = Math.max(reach, 1.2 * apart);
      radius = Math.min(radius, (apart * apart) / (3 * Math.abs(dot(sub(corner, point), normal))));
    }
    return { uv, point, reach, radius };
  }

  private nearestSample(target: Vec3): { uv: Vec2; point: Vec3 } {
    let [best, least] = [this.samples[0], Infinity];
    for (const sample of this.samples) {
      const { point } = sample;
      const square = (point[0] - target[0]) ** 2 + (point[1] - target[1]) ** 2 + (point[2] - target[2]) ** 2;
      if (square < least) [best, least] = [sample, square];
    }
    return best;
  }

  /** Queries come in runs close together, so the last answer is the best start for the next. */
  private footOf(target: Vec3): Foot {
    const { last, reach } = this;
    if (last?.target === target) return last;
    const isNear = last && distance(last.point, target) < 0.3 * Math.min(this.spacing, this.radiusAt(target));
    let { uv } = isNear ? last : this.nearestSample(target);
    let jet = this.jet(uv[0], uv[1]);
    for (let round = 0, previous = Infinity; round < 30; round++) {
      const [du, dv] = chartRates(jet, sub(target, jet.point));
      const damping = Math.min(1, this.spacing / (Math.abs(du) * norm(jet.du) + Math.abs(dv) * norm(jet.dv)));
      // A step must not land on a pole, where u means nothing.
      const v = Math.max(uv[1] + damping * dv, uv[1] + 0.9 * (this.ranges[1][0] - uv[1]));
      uv = [clamp(uv[0] + damping * du, reach[0]), clamp(v, reach[1])];
      const from = jet.point;
      jet = this.jet(uv[0], uv[1]);
      const moved = distance(from, jet.point);
      const height = distance(target, jet.point);
      if (moved <= 1e-9 * this.spacing && (moved * height <= 1e-16 * this.radius ** 2 || moved >= previous)) break;
      if (moved < 1e-4 * height && height > 0.05 * this.radius) break;
      previous = moved;
    }
    return (this.last = { target, uv, point: jet.point, normal: normalize(cross(jet.du, jet.dv)) });
  }
}

function subdivide(ends: readonly number[], parts: number): number[] {
  return [ends[0], ...ends.slice(1).flatMap((end, i) => steps(ends[i], end, (end - ends[i]) / parts).slice(1))];
}
