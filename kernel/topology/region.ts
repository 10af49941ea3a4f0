import { clamp, type Range } from '../geometry/curve.js';
import { otherAxis, type Axis, type FaceSurface } from '../geometry/face-surface.js';
import { RefusalError } from '../math/errors.js';
import { TRIAL_FRACTIONS } from '../math/sampling.js';
import { distance, dot, norm, type Vec2, type Vec3 } from '../math/vec3.js';
import type { Edge, Loop } from './edge.js';
import { Pcurve, type Span } from './pcurve.js';

/** A span of a loop. `side` is 1 if the region is on its left in the chart as its parameter grows, and else -1. */
export interface Border extends Span {
  readonly edge: Edge;
  readonly pcurve: Pcurve;
  readonly loop: number;
  readonly side: number;
}

/** Where a line of the chart meets a border. `step` is 1 if the line, followed upwards, enters the region there. */
export interface Crossing {
  readonly border: Border;
  readonly t: number;
  readonly position: number;
  readonly step: number;
}

/** A value of u or v at which no symmetry of the input puts a vertex. */
const ASIDE = 0.1234;

const crosses = ({ from, to }: Span, axis: Axis, value: number): boolean => from[axis] < value !== to[axis] < value;

const stepOf = ({ from, to, side }: Border, axis: Axis): number =>
  (axis === 0 ? to[0] > from[0] : to[1] < from[1]) ? side : -side;

/** The part of a surface that lies to the left of some loops, as seen in a chart. With no loops, all of it. */
export class Region {
  readonly chart: FaceSurface;
  readonly borders: Border[] = [];
  /** The borders of each loop. */
  readonly rings: Border[][];
  private baseLevel?: number;

  constructor(surface: FaceSurface, sense: boolean, loops: readonly Loop[]) {
    const chart = (this.chart = chartAvoiding(surface, loops));
    this.rings = loops.map((coedges, loop) => {
      const ring: Border[] = [];
      for (const { edge, sense: forward } of coedges) {
        const [pcurve, side] = [edge.pcurveOn(chart), forward === sense ? 1 : -1];
        for (const { t0, t1, from, to } of pcurve.spans) ring.push({ t0, t1, from, to, edge, pcurve, loop, side });
      }
      for (const border of ring) this.borders.push(border);
      return ring;
    });
  }

  /** For a point on the surface. On the boundary, either answer may come. */
  contains(point: Vec3): boolean {
    return this.windingAt(this.chart.uv(point)) > 0;
  }

  /** 1 inside and 0 outside, if the loops bound a region at all. */
  windingAt(uv: Vec2): number {
    return this.base + this.level(uv);
  }

  /** The signed count of borders on the way from the chart's top left corner: along its top, then down. */
  level(uv: Vec2, perLoop?: Int32Array): number {
    const [u, v] = uv;
    const top = this.chart.ranges[1][1];
    let level = 0;
    for (const border of this.borders) {
      const { from, to } = border;
      let change = 0;
      if (crosses(border, 1, top) && (from[1] < top ? to[0] : from[0]) < u) change += stepOf(border, 1);
      if (crosses(border, 0, u) && (from[1] > v || to[1] > v)) {
        if ((from[1] > v && to[1] > v) || this.cross(border, 0, u).position > v) change -= stepOf(border, 0);
      }
      level += change;
      if (perLoop) perLoop[border.loop] += change;
    }
    return level;
  }

  /** The crossings of the line on which a coordinate has this value, in order. */
  crossings(axis: Axis, value: number): Crossing[] {
    const found: Crossing[] = [];
    for (const border of this.borders) if (crosses(border, axis, value)) found.push(this.cross(border, axis, value));
    return found.sort((a, b) => a.position - b.position || a.step - b.step);
  }

  /** The parts of such a line, along a periodic coordinate, that are inside. */
  insideAlong(axis: Axis, value: number): Range[] {
    const [low, high] = this.chart.ranges[otherAxis(axis)];
    const found = this.crossings(axis, value);
    let winding = this.windingAt(axis === 0 ? [value, high] : [high, value]);
    for (const { step } of found) winding -= step;
    const parts: Range[] = [];
    let from = low;
    for (const { position, step } of [...found, { position: high, step: 0 }]) {
      if (winding > 0) parts.push([from, position]);
      winding += step;
      from = position;
    }
    return parts;
  }

  /** A point of the chart well to the left of a loop, with no border between. Each attempt gives another. */
  sample(loop: number, attempt = 0): Vec2 {
    const { chart } = this;
    const fraction = TRIAL_FRACTIONS[attempt % TRIAL_FRACTIONS.length];
    if (this.rings.length === 0) return [fraction, fraction / 3];
    const border = this.longBorder(loop, attempt);
    const t = border.t0 + fraction * (border.t1 - border.t0);
    const [point, velocity] = [border.edge.curve.point(t), border.edge.curve.velocity(t)];
    const uv = chart.uv(point);
    const { du, dv } = chart.jet(uv[0], uv[1]);
    const axis = Math.abs(dot(velocity, du)) * norm(dv) > Math.abs(dot(velocity, dv)) * norm(du) ? 0 : 1;
    const [start, way] = [uv[otherAxis(axis)], stepOf(border, axis)];
    let room = (chart.ranges[otherAxis(axis)][way > 0 ? 1 : 0] - start) * way;
    for (const other of this.borders) {
      if (!crosses(other, axis, uv[axis]) || (other.edge === border.edge && other.t0 === border.t0)) continue;
      const near = (other.from[otherAxis(axis)] - start) * way;
      const far = (other.to[otherAxis(axis)] - start) * way;
      if (Math.max(near, far) <= 0 || Math.min(near, far) >= room) continue;
      const ahead = (this.cross(other, axis, uv[axis]).position - start) * way;
      if (ahead > 0 && ahead < room) room = ahead;
    }
    if (room === Infinity) throw new RefusalError('a face is open to one side', point);
    const position = start + way * room * TRIAL_FRACTIONS[(attempt + 4) % TRIAL_FRACTIONS.length];
    return axis === 0 ? [uv[0], position] : [position, uv[1]];
  }

  samplePoint(loop: number, attempt = 0): Vec3 {
    return this.chart.jet(...this.sample(loop, attempt)).point;
  }

  /** The ranges of u and v that the region covers. */
  window(): [Range, Range] {
    const { chart } = this;
    const covered = (axis: Axis): Range => {
      let [low, high] = [Infinity, -Infinity];
      for (const { from, to } of this.borders) {
        low = Math.min(low, from[axis], to[axis]);
        high = Math.max(high, from[axis], to[axis]);
      }
      if (!chart.periodic[0]) return [low, high];
      const [first, last] = chart.ranges[axis];
      if (low > high) return [first, last];
      const across = clamp(ASIDE, chart.ranges[otherAxis(axis)]);
      const reaches = (end: number): boolean =>
        Number.isFinite(end) && this.windingAt(axis === 0 ? [end, across] : [across, end]) > 0;
      return [reaches(axis === 0 ? last : first) ? first : low, reaches(last) ? last : high];
    };
    return [covered(0), covered(1)];
  }

  private get base(): number {
    if (this.chart.ranges[1][1] === Infinity) return 0;
    return (this.baseLevel ??= 1 - this.level(this.sample(0)));
  }

  private cross(border: Border, axis: Axis, value: number): Crossing {
    const along = otherAxis(axis);
    const [first, last] = [border.from[along], border.to[along]];
    const step = stepOf(border, axis);
    if (border.from[axis] === value) return { border, t: border.t0, position: first, step };
    if (border.to[axis] === value) return { border, t: border.t1, position: last, step };
    const t = border.pcurve.solve(border, axis, value);
    const position = border.pcurve.pointIn(border, t)[along];
    return { border, t, position: clamp(position, first < last ? [first, last] : [last, first]), step };
  }

  private longBorder(loop: number, attempt: number): Border {
    const ranked = this.rings[loop]
      .map((border) => ({
        border,
        length: distance(border.edge.curve.point(border.t0), border.edge.curve.point(border.t1)),
      }))
      .sort((a, b) => b.length - a.length);
    const long = ranked.filter(({ length }) => length >= 0.05 * ranked[0].length);
    return long[attempt % long.length].border;
  }
}

/** A sphere's poles belong to its chart alone, so they are put out of the edges' way. */
function chartAvoiding(surface: FaceSurface, loops: readonly Loop[]): FaceSurface {
  const charts = surface.charts();
  if (charts.length === 0) return surface;
  const points = loops.flat().flatMap(({ edge }) => TRIAL_FRACTIONS.concat(0, 0.08, 0.54, 0.88).map((f) => edge.at(f)));
  let [best, least] = [charts[0], Infinity];
  for (const chart of charts) {
    const latitude = points.reduce((most, point) => Math.max(most, Math.abs(chart.uv(point)[1])), 0);
    if (latitude < 1.15) return chart;
    if (latitude < least) [best, least] = [chart, latitude];
  }
  return best;
}
