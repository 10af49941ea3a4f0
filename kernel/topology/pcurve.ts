import { Ellipse } from '../geometry/conics.js';
import type { EdgeCurve } from '../geometry/edge-curve.js';
import { chartRates, cuspOf, unwrap, type Axis, type FaceSurface, type Pole } from '../geometry/face-surface.js';
import { rootBetween } from '../math/univariate.js';
import { addScaled, distance, norm, normalize, type Vec2, type Vec3 } from '../math/vec3.js';

/** A stretch of a pcurve along which u and v are both monotone, and which crosses no cut of a periodic parameter. */
export interface Span {
  readonly t0: number;
  readonly t1: number;
  readonly from: Vec2;
  readonly to: Vec2;
}

interface End {
  readonly point: Vec3;
  readonly tolerance: number;
}

/** What a pcurve is the image of. */
interface SpaceCurve {
  readonly curve: EdgeCurve;
  readonly t0: number;
  readonly t1: number;
  readonly start: End;
  readonly end: End;
}

/**
 * The image of an edge in the parameters of a surface: the feet of its points, so that the two can never disagree. Its ends
 * are the images of the vertices, bit for bit, so the pcurves of a loop close, and a parameter line crosses them an even
 * number of times.
 */
export class Pcurve {
  /** @internal */
  readonly spans: readonly Span[];
  private readonly isStraight: boolean;

  constructor(
    private readonly edge: SpaceCurve,
    readonly surface: FaceSurface,
  ) {
    const { curve, t0, t1, start, end } = edge;
    this.isStraight = surface.kind === 'plane' && curve.kind === 'line';
    this.spans = this.isStraight
      ? [{ t0, t1, from: surface.uv(start.point), to: surface.uv(end.point) }]
      : new SpanFinder(edge, surface, this).run();
  }

  /** u and v at a parameter of the edge's curve. They run on past the end of a period, and do not jump. */
  point(t: number): Vec2 {
    const { surface, spans } = this;
    const beside = ([u, v]: Vec2, near: Vec2): Vec2 => [unwrap(surface, 0, u, near[0]), unwrap(surface, 1, v, near[1])];
    let last = spans[0].from;
    for (const span of spans) {
      if (t <= span.t0) break;
      last = beside(t < span.t1 ? this.pointIn(span, t) : span.to, last);
    }
    return last;
  }

  /** @internal Within the span's own period. */
  pointIn({ from }: Span, t: number): Vec2 {
    const { surface } = this;
    const uv = surface.uv(this.edge.curve.point(t));
    return [unwrap(surface, 0, uv[0], from[0]), unwrap(surface, 1, uv[1], from[1])];
  }

  /** @internal The edge's parameter at which u or v takes a value between those at the ends of a span. */
  solve({ t0, t1, from, to }: Span, axis: Axis, value: number): number {
    if (this.isStraight) return t0 + ((t1 - t0) * (value - from[axis])) / (to[axis] - from[axis]);
    const { surface, edge } = this;
    const offset = (t: number): number => unwrap(surface, axis, surface.uv(edge.curve.point(t))[axis], value) - value;
    return rootBetween(offset, t0, t1, from[axis] - value, to[axis] - value);
  }
}

/** A vertex is at a pole if it is nearer to it than this share of its edge's reach, or than its tolerance. */
const AT_POLE = 1e-6;

/** The rounding of a computed place, or of a rate of change, as a share of its size. */
const ROUNDING = 1e-13;

export function polesAt({ poles }: FaceSurface, { point, tolerance }: End, reach: number): Pole[] {
  const near = AT_POLE * reach + ROUNDING * norm(point) + Math.min(tolerance, 0.1 * reach);
  return poles.filter((pole) => distance(pole.point, point) <= near);
}

/** The most, in radians, that a periodic parameter changes within a stretch that is searched for one turn. */
const MOST_SWING = 0.9;

/** Rates are taken this share of a stretch inside it, since a curve may have a corner at a break. */
const INSIDE = 1e-10;

/** And this share from a pole or a cusp, where rounding hides the longitude. */
const OFF_POLE = 1e-3;

interface Station {
  readonly t: number;
  readonly uv: Vec2;
  readonly atPole?: boolean;
}

const withCoordinate = (uv: Vec2, axis: Axis, value: number): Vec2 => (axis === 0 ? [value, uv[1]] : [uv[0], value]);

class SpanFinder {
  private readonly spans: Span[] = [];
  private readonly middle: number;

  constructor(
    private readonly edge: SpaceCurve,
    private readonly surface: FaceSurface,
    private readonly pcurve: Pcurve,
  ) {
    this.middle = (edge.t0 + edge.t1) / 2;
  }

  run(): Span[] {
    const { edge, surface } = this;
    const [start, end] = [this.endStation(true), this.endStation(false)];
    const [lead, trail] = [this.besideCusp(start), this.besideCusp(end)];
    const breaks = edge.curve.subdivision((lead ?? start).t, (trail ?? end).t);
    const simple =
      surface.kind !== 'nurbs' &&
      (edge.curve.kind === 'line' || (edge.curve instanceof Ellipse && surface.kind === 'plane'));
    if (lead) this.spans.push({ t0: start.t, t1: lead.t, from: this.poleBeside(lead), to: lead.uv });
    let last = lead ?? start;
    for (let i = 1; i < breaks.length; i++) {
      const next = i === breaks.length - 1 ? (trail ?? end) : this.stationAt(breaks[i]);
      this.refine(last, next, simple ? 1 : 0);
      last = next;
    }
    if (trail) this.spans.push({ t0: trail.t, t1: end.t, from: trail.uv, to: this.poleBeside(trail) });
    return this.spans;
  }

  /** Next to a cusp an edge is taken to keep the longitude that it has a little way off. */
  private besideCusp({ t, atPole }: Station): Station | undefined {
    const { surface, middle } = this;
    const { curve } = this.edge;
    const cusp = cuspOf(surface);
    if (!atPole || !cusp) return undefined;
    const reach = Math.min(OFF_POLE * norm(surface.jet(0, 0).dv), distance(cusp, curve.point(middle)) / 2);
    return this.stationAt(rootBetween((s) => distance(curve.point(s), cusp) - reach, t, middle));
  }

  private poleBeside({ uv: [u, v] }: Station): Vec2 {
    return [u, this.surface.ranges[1][v > 0 ? 1 : 0]];
  }

  private stationAt(t: number): Station {
    return { t, uv: this.surface.uv(this.edge.curve.point(t)) };
  }

  /** At a pole, u is the direction in which the edge leaves. */
  private endStation(first: boolean): Station {
    const { edge, surface, middle } = this;
    const { curve } = edge;
    const [t, vertex] = first ? [edge.t0, edge.start] : [edge.t1, edge.end];
    const reach = surface.poles.length > 0 ? distance(vertex.point, curve.point(middle)) : 0;
    const pole = polesAt(surface, vertex, reach).at(0);
    if (!pole) return { t, uv: surface.uv(vertex.point) };
    const inward = normalize(curve.velocity(t + INSIDE * (middle - t)));
    const beside =
      surface.kind === 'nurbs'
        ? curve.point(t + Math.min(0.5, AT_POLE + (10 * vertex.tolerance) / reach) * (middle - t))
        : addScaled(pole.point, inward, (first ? 0.01 : -0.01) * reach);
    return { t, uv: [surface.uv(beside)[0], pole.v], atPole: true };
  }

  private refine(a: Station, b: Station, depth: number): void {
    const { surface } = this;
    const swing = (axis: Axis): number =>
      surface.periodic[axis] ? Math.abs(unwrap(surface, axis, b.uv[axis], a.uv[axis]) - a.uv[axis]) : 0;
    if (depth === 0 || (depth < 50 && Math.max(swing(0), swing(1)) > MOST_SWING)) {
      const middle = this.stationAt((a.t + b.t) / 2);
      this.refine(a, middle, depth + 1);
      this.refine(middle, b, depth + 1);
      return;
    }
    const t0 = a.t + (b.t - a.t) * (a.atPole ? OFF_POLE : INSIDE);
    const t1 = b.t - (b.t - a.t) * (b.atPole ? OFF_POLE : INSIDE);
    const [before, after] = [this.rates(t0), this.rates(t1)];
    const turns: number[] = [];
    for (let axis = 0; axis < 2; axis++) {
      if (before[axis] * after[axis] >= 0) continue;
      turns.push(rootBetween((t) => this.rates(t)[axis], t0, t1, before[axis], after[axis]));
    }
    let last = a;
    for (const next of [...turns.sort((s, t) => s - t).map((t) => this.stationAt(t)), b]) {
      this.emit({ t0: last.t, t1: next.t, from: last.uv, to: next.uv });
      last = next;
    }
  }

  private rates(t: number): Vec2 {
    const { surface } = this;
    const { curve } = this.edge;
    const uv = surface.uv(curve.point(t));
    const [jet, velocity] = [surface.jet(uv[0], uv[1]), curve.velocity(t)];
    const rates = chartRates(jet, velocity);
    const least = ROUNDING * norm(velocity);
    return [
      Math.abs(rates[0]) * norm(jet.du) < least ? 0 : rates[0],
      Math.abs(rates[1]) * norm(jet.dv) < least ? 0 : rates[1],
    ];
  }

  /** Adds a span, in parts if it crosses a cut. */
  private emit(span: Span): void {
    const { surface } = this;
    const { t0, t1, from, to } = span;
    const axis = ([0, 1] as const).find((k) => surface.periodic[k] && Math.abs(to[k] - from[k]) > Math.PI);
    if (axis === undefined) {
      this.spans.push(span);
      return;
    }
    const [low, high] = surface.ranges[axis];
    const [leave, enter] = from[axis] > to[axis] ? [high, low] : [low, high];
    const beyond = withCoordinate(to, axis, unwrap(surface, axis, to[axis], from[axis]));
    const { t, uv } = this.stationAt(this.pcurve.solve({ ...span, to: beyond }, axis, leave));
    this.emit({ t0, t1: t, from, to: withCoordinate(uv, axis, leave) });
    this.emit({ t0: t, t1, from: withCoordinate(uv, axis, enter), to });
  }
}
