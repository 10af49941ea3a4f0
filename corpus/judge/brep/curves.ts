import type { SplineCurve } from '../../format/geometry/splines.js';
import type { Point } from '../../format/index.js';
import { Curve as Spline } from '../geometry/splines.js';
import { boxOfPoints, diagonal } from '../space/box.js';
import { along, dot, minus, times } from '../space/vectors.js';
import { apart, coordinatesIn, distanceToSegment, pointIn, vectorIn, type Frame } from './frame.js';
import { leastBy } from './groups.js';

/** The values that a parameter takes. If it has a period, they repeat beyond `from` and `to`. */
export interface Range {
  from: number;
  to: number;
  /** 0 for none. */
  period: number;
  /** Where a spline's pieces meet. */
  breaks: readonly number[];
}

export const wholeLine: Range = { from: -Infinity, to: Infinity, period: 0, breaks: [] };
export const fullTurn: Range = { from: -Math.PI, to: Math.PI, period: 2 * Math.PI, breaks: [] };

/** Ends or sides that are nearer than this share of a spline's size are meant to meet. */
export const closure = 1e-4;

export function rangeOf(breaks: readonly number[], closed: boolean): Range {
  const [from, to] = [breaks[0], breaks[breaks.length - 1]];
  return { from, to, period: closed ? to - from : 0, breaks };
}

/** The value within the range that stands for `t`. */
export function inRange({ from, to, period }: Range, t: number): number {
  if (t >= from && t <= to) return t;
  return period ? t - period * Math.floor((t - from) / period) : t < from ? from : to;
}

/** Of the values that stand for `t`, the nearest to `near`. */
export function beside({ period }: Range, t: number, near: number): number {
  return period ? t + period * Math.round((near - t) / period) : t;
}

/** The breaks strictly between two values, in order from the first. */
export function breaksBetween({ from, period, breaks }: Range, a: number, b: number): number[] {
  const [low, high] = a < b ? [a, b] : [b, a];
  const found: number[] = [];
  const first = period ? period * Math.floor((low - from) / period) : 0;
  for (let shift = first; breaks.length > 0 && from + shift < high; shift += period || Infinity) {
    for (let i = period ? 1 : 0; i < breaks.length; i++)
      if (breaks[i] + shift > low && breaks[i] + shift < high) found.push(breaks[i] + shift);
  }
  return a < b ? found : found.reverse();
}

export interface Curve {
  readonly range: Range;
  /** The point, and its derivative. */
  jet(t: number): readonly Point[];
  /** The parameter of the nearest point, or of one that is nearly so. */
  locate(point: Point): number;
}

/** The parameter between `low` and `high` of the point nearest to `point`, sought from `t`. */
export function footOnCurve(curve: Curve, point: Point, t: number, low = -Infinity, high = Infinity): number {
  let [at, slope] = curve.jet(t);
  let distance = apart(at, point);
  for (let round = 0, damping = 1; round < 40; round++) {
    const speed = dot(slope, slope);
    const next = Math.max(low, Math.min(high, t + (damping * dot(minus(point, at), slope)) / speed));
    if (!(Math.abs(next - t) * Math.sqrt(speed) > 1e-7 * distance) || next === t) break;
    const jet = curve.jet(next);
    const reached = apart(jet[0], point);
    if (reached < distance) [t, at, slope, distance] = [next, jet[0], jet[1], reached];
    else if ((damping /= 4) < 1e-2) break;
  }
  return t;
}

export class Line implements Curve {
  readonly range = wholeLine;

  constructor(
    readonly origin: Point,
    readonly direction: Point,
  ) {}

  jet(t: number): Point[] {
    return [along(this.origin, this.direction, t), this.direction];
  }

  locate(point: Point): number {
    return dot(minus(point, this.origin), this.direction) / dot(this.direction, this.direction);
  }
}

export class Ellipse implements Curve {
  readonly range = fullTurn;

  constructor(
    readonly frame: Frame,
    readonly a: number,
    readonly b = a,
  ) {}

  jet(t: number): Point[] {
    const { frame, a, b } = this;
    const cos = Math.cos(t);
    const sin = Math.sin(t);
    return [pointIn(frame, a * cos, b * sin, 0), vectorIn(frame, -a * sin, b * cos, 0)];
  }

  locate(point: Point): number {
    const [x, y] = coordinatesIn(this.frame, point);
    return Math.atan2(y / this.b, x / this.a);
  }
}

export function hyperbola(frame: Frame, a: number, b: number): Curve {
  return {
    range: wholeLine,
    jet: (t) => [
      pointIn(frame, a * Math.cosh(t), b * Math.sinh(t), 0),
      vectorIn(frame, a * Math.sinh(t), b * Math.cosh(t), 0),
    ],
    locate: (point) => Math.asinh(coordinatesIn(frame, point)[1] / b),
  };
}

export function parabola(frame: Frame, focal: number): Curve {
  return {
    range: wholeLine,
    jet: (t) => [pointIn(frame, focal * t * t, 2 * focal * t, 0), vectorIn(frame, 2 * focal * t, 2 * focal, 0)],
    locate: (point) => coordinatesIn(frame, point)[1] / (2 * focal),
  };
}

/** A curve with ends, whose points are located from a polyline through it. */
abstract class BoundedCurve implements Curve {
  abstract readonly range: Range;
  private chords: { t: number; a: Point; b: Point }[] | undefined = undefined;

  abstract jet(t: number): readonly Point[];

  locate(point: Point): number {
    const { from, to, period } = this.range;
    this.chords ??= this.sample();
    const nearest = this.chords
      .map(({ t, a, b }) => ({ t, distance: distanceToSegment(a, b, point) }))
      .sort((a, b) => a.distance - b.distance)
      .slice(0, 3)
      .map(({ t }) => (period ? footOnCurve(this, point, t) : footOnCurve(this, point, t, from, to)));
    return leastBy(nearest, (t) => apart(this.jet(t)[0], point));
  }

  private sample() {
    const stops = samplesOf(this.range, 32);
    const points = stops.map((t) => this.jet(t)[0]);
    return stops.slice(1).map((t, i) => ({ t: (stops[i] + t) / 2, a: points[i], b: points[i + 1] }));
  }
}

/** At least `count` steps across a bounded range, and at least two across each of its spans. */
export function samplesOf({ from, to, breaks }: Range, count: number): number[] {
  const stops = breaks.length > 0 ? breaks : [from, to];
  const steps = Math.max(2, Math.ceil(count / (stops.length - 1)));
  const within = (a: number, b: number) => Array.from({ length: steps }, (_, k) => a + ((b - a) * k) / steps);
  return [...stops.slice(1).flatMap((stop, i) => within(stops[i], stop)), to];
}

export class BSplineCurve extends BoundedCurve {
  readonly range: Range;
  private readonly spline: Spline;

  constructor(spline: SplineCurve) {
    super();
    const curve = (this.spline = new Spline(spline));
    const gap = apart(curve.point(curve.from), curve.point(curve.to));
    this.range = rangeOf(curve.basis.breaks, gap <= closure * diagonal(boxOfPoints(spline.points)));
  }

  jet(t: number): Point[] {
    return this.spline.jet(inRange(this.range, t));
  }
}

/** A stretch of a curve. It runs backwards if `to` is the less. */
export interface Stretch {
  curve: Curve;
  from: number;
  to: number;
}

/** Stretches end to end, each taking one unit of the parameter. */
export class CompositeCurve extends BoundedCurve {
  readonly range: Range;

  constructor(private readonly stretches: readonly Stretch[]) {
    super();
    const breaks = stretches.flatMap(({ curve, from, to }, i) =>
      [from, ...breaksBetween(curve.range, from, to)].map((t) => i + ((t - from) / (to - from) || 0)),
    );
    this.range = rangeOf([...breaks, stretches.length], false);
    const points = samplesOf(this.range, 8).map((t) => this.jet(t)[0]);
    const closed = apart(points[0], points[points.length - 1]) <= closure * diagonal(boxOfPoints(points));
    this.range = rangeOf(this.range.breaks, closed);
  }

  jet(given: number): Point[] {
    const t = inRange(this.range, given);
    const index = Math.min(Math.floor(t), this.stretches.length - 1);
    const { curve, from, to } = this.stretches[index];
    const [point, slope] = curve.jet(from + (t - index) * (to - from));
    return [point, times(slope, to - from)];
  }
}

/** The stretch of a curve from one point to another, `forwards` or against the curve's own direction. */
export function stretchBetween(curve: Curve, start: Point, end: Point, forwards: boolean): Stretch {
  if (!forwards) {
    const { from, to } = stretchBetween(curve, end, start, true);
    return { curve, from: to, to: from };
  }
  const { range } = curve;
  const miss = (t: number, point: Point) => apart(curve.jet(t)[0], point);
  const size = range.breaks.length > 0 ? diagonal(boxOfPoints(fivePoints(curve))) : 0;
  // A spline may pass its own end on the way, so an end that serves is taken before any other point.
  const parameter = (point: Point, limit: number) => {
    if (size > 0 && miss(limit, point) <= 1e-9 * size) return limit;
    const t = inRange(range, footOnCurve(curve, point, curve.locate(point)));
    return size > 0 && miss(limit, point) <= 2 * miss(t, point) ? limit : t;
  };
  const [from, to] = [parameter(start, range.from), parameter(end, range.to)];
  const isLoop = apart(start, end) === 0;
  if (!range.period) return isLoop && size > 0 ? { curve, from: range.from, to: range.to } : { curve, from, to };
  const ahead = inRange({ ...range, from: 0, to: range.period }, to - from);
  return { curve, from, to: from + (isLoop || ahead < 1e-12 * range.period ? range.period : ahead) };
}

function fivePoints(curve: Curve): Point[] {
  const { from, to } = curve.range;
  return [0, 0.25, 0.5, 0.75, 1].map((share) => curve.jet(from + share * (to - from))[0]);
}

export function segmentBetween(start: Point, end: Point): Stretch {
  return { curve: new Line(start, minus(end, start)), from: 0, to: 1 };
}

/** The point so far along a stretch, from 0 to 1. */
export function pointAlong({ curve, from, to }: Stretch, share: number): Point {
  return curve.jet(from + share * (to - from))[0];
}
