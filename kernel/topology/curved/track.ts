import { addScaled, distance, norm, normalize, type Vec2 } from '../../math/vec3.js';
import { chartRates, cuspOf, type Axis, type Carrier } from './carrier.js';
import type { Edge, Span } from './edge.js';
import { TURN } from './paths.js';
import { rootBetween } from './series.js';

interface Mark {
  readonly t: number;
  readonly uv: Vec2;
  readonly atPole?: boolean;
}

/**
 * The image of an edge in a chart. Its ends are the images of its vertices, bit for bit, so that the spans of a loop close
 * and a line of the chart crosses them an even number of times.
 */
export function trackOf(edge: Edge, chart: Carrier): readonly Span[] {
  if (chart.kind === 'plane' && edge.path.kind === 'line') {
    return [{ t0: edge.t0, t1: edge.t1, from: chart.uv(edge.start.point), to: chart.uv(edge.end.point) }];
  }
  let track = edge.tracks.find((each) => each.chart === chart);
  if (!track) edge.tracks.push((track = { chart, spans: new Tracker(edge, chart).run() }));
  return track.spans;
}

/** A coordinate, moved by whole turns to lie nearest to `near` if it is periodic. */
export function unwrap(chart: Carrier, axis: Axis, value: number, near: number): number {
  return chart.periodic[axis] ? value - TURN * Math.round((value - near) / TURN) : value;
}

/** The parameter at which a span's coordinate takes a value between those at its ends. */
export function solveSpan(edge: Edge, chart: Carrier, { t0, t1, from, to }: Span, axis: Axis, value: number): number {
  if (chart.kind === 'plane' && edge.path.kind === 'line') {
    return t0 + ((t1 - t0) * (value - from[axis])) / (to[axis] - from[axis]);
  }
  const offset = (t: number): number => unwrap(chart, axis, chart.uv(edge.path.point(t))[axis], value) - value;
  return rootBetween(offset, t0, t1, from[axis] - value, to[axis] - value);
}

const withCoordinate = (uv: Vec2, axis: Axis, value: number): Vec2 => (axis === 0 ? [value, uv[1]] : [uv[0], value]);

class Tracker {
  private readonly spans: Span[] = [];

  constructor(
    private readonly edge: Edge,
    private readonly chart: Carrier,
  ) {}

  run(): Span[] {
    const { edge, chart } = this;
    const [start, end] = [this.endMark(true), this.endMark(false)];
    const [lead, trail] = [this.besideCusp(start), this.besideCusp(end)];
    const breaks = edge.path.breaks((lead ?? start).t, (trail ?? end).t);
    const simple = edge.path.kind === 'line' || (edge.path.kind === 'conic' && chart.kind === 'plane');
    if (lead) this.spans.push({ t0: start.t, t1: lead.t, from: this.poleBeside(lead), to: lead.uv });
    let last = lead ?? start;
    for (let i = 1; i < breaks.length; i++) {
      const next = i === breaks.length - 1 ? (trail ?? end) : this.mark(breaks[i]);
      this.refine(last, next, simple ? 1 : 0);
      last = next;
    }
    if (trail) this.spans.push({ t0: trail.t, t1: end.t, from: trail.uv, to: this.poleBeside(trail) });
    return this.spans;
  }

  /** Next to a cusp, rounding hides the longitude. An edge is taken to keep that which it has a little way off. */
  private besideCusp({ t, atPole }: Mark): Mark | undefined {
    const { edge, chart } = this;
    const cusp = cuspOf(chart);
    if (!atPole || !cusp) return undefined;
    const middle = edge.parameterAt(0.5);
    const reach = Math.min(1e-3 * norm(chart.jet(0, 0).dv), distance(cusp, edge.at(0.5)) / 2);
    return this.mark(rootBetween((s) => distance(edge.path.point(s), cusp) - reach, t, middle));
  }

  private poleBeside({ uv: [u, v] }: Mark): Vec2 {
    return [u, this.chart.ranges[1][v > 0 ? 1 : 0]];
  }

  private mark(t: number): Mark {
    return { t, uv: this.chart.uv(this.edge.path.point(t)) };
  }

  /** At a pole, u is the direction in which the edge leaves. */
  private endMark(first: boolean): Mark {
    const { edge, chart } = this;
    const [t, { point }] = first ? [edge.t0, edge.start] : [edge.t1, edge.end];
    const reach = chart.poles.length > 0 ? distance(point, edge.at(0.5)) : 0;
    const pole = chart.poles.find((each) => distance(each.point, point) <= 1e-6 * reach + 1e-13 * norm(point));
    if (!pole) return { t, uv: chart.uv(point) };
    if (chart.kind === 'patch') return { t, uv: [chart.uv(edge.at(first ? 1e-6 : 1 - 1e-6))[0], pole.v], atPole: true };
    const inward = normalize(edge.path.velocity(t + (first ? 1e-12 : -1e-12)));
    const [u] = chart.uv(addScaled(pole.point, inward, (first ? 1e-2 : -1e-2) * reach));
    return { t, uv: [u, pole.v], atPole: true };
  }

  private refine(a: Mark, b: Mark, depth: number): void {
    const { chart } = this;
    const swing = (axis: Axis): number =>
      chart.periodic[axis] ? Math.abs(unwrap(chart, axis, b.uv[axis], a.uv[axis]) - a.uv[axis]) : 0;
    if (depth === 0 || (depth < 50 && Math.max(swing(0), swing(1)) > 0.9)) {
      const middle = this.mark((a.t + b.t) / 2);
      this.refine(a, middle, depth + 1);
      this.refine(middle, b, depth + 1);
      return;
    }
    // Rates are taken a little inside, since a series may have a corner at a break and a pole has no rate.
    const t0 = a.t + (b.t - a.t) * (a.atPole ? 1e-3 : 1e-10);
    const t1 = b.t - (b.t - a.t) * (b.atPole ? 1e-3 : 1e-10);
    const [before, after] = [this.rates(t0), this.rates(t1)];
    const turns: number[] = [];
    for (let axis = 0; axis < 2; axis++) {
      if (before[axis] * after[axis] >= 0) continue;
      turns.push(rootBetween((t) => this.rates(t)[axis], t0, t1, before[axis], after[axis]));
    }
    let last = a;
    for (const next of [...turns.sort((s, t) => s - t).map((t) => this.mark(t)), b]) {
      this.emit({ t0: last.t, t1: next.t, from: last.uv, to: next.uv });
      last = next;
    }
  }

  private rates(t: number): Vec2 {
    const { chart, edge } = this;
    const uv = chart.uv(edge.path.point(t));
    const [jet, velocity] = [chart.jet(uv[0], uv[1]), edge.path.velocity(t)];
    const rates = chartRates(jet, velocity);
    const least = 1e-13 * norm(velocity);
    return [
      Math.abs(rates[0]) * norm(jet.du) < least ? 0 : rates[0],
      Math.abs(rates[1]) * norm(jet.dv) < least ? 0 : rates[1],
    ];
  }

  /** Adds a span, in parts if it crosses a cut. */
  private emit(span: Span): void {
    const { chart, edge } = this;
    const { t0, t1, from, to } = span;
    const axis = ([0, 1] as const).find((k) => chart.periodic[k] && Math.abs(to[k] - from[k]) > Math.PI);
    if (axis === undefined) {
      this.spans.push(span);
      return;
    }
    const [low, high] = chart.ranges[axis];
    const [leave, enter] = from[axis] > to[axis] ? [high, low] : [low, high];
    const beyond = withCoordinate(to, axis, unwrap(chart, axis, to[axis], from[axis]));
    const { t, uv } = this.mark(solveSpan(edge, chart, { ...span, to: beyond }, axis, leave));
    this.emit({ t0, t1: t, from, to: withCoordinate(uv, axis, leave) });
    this.emit({ t0: t, t1, from: withCoordinate(uv, axis, enter), to });
  }
}
