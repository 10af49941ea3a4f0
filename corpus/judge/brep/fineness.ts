import type { Point, Point2 } from '../../format/index.js';
import { dot, minus, normalize } from '../space/vectors.js';
import { breaksBetween, Line, type Stretch } from './curves.js';
import { apart, distanceToSegment } from './frame.js';
import type { Surface } from './surfaces.js';

/** How closely chords must follow what they stand for. */
export interface Fineness {
  /** The furthest that a chord may stray. */
  chord: number;
  /** The most, in radians, that a curve or a normal may turn along one. */
  angle: number;
}

/** A kink would be halved for ever. */
const deepestHalving = 12;
/** A chord that strays by less than this share of what it may is fine, however it turns. */
export const negligible = 1e-3;

/** Values from `from` to `to`, both included, between which a path's chords are fine enough. */
export function stopsAlong(
  jet: (t: number) => readonly Point[],
  from: number,
  to: number,
  breaks: readonly number[],
  { chord, angle }: Fineness,
): number[] {
  const stops = [from];
  // Evenly spread points are enough on a conic. On a spline each span is looked at too.
  const stray = (a: number, b: number, [start]: readonly Point[], [end]: readonly Point[], middle: Point) => {
    const within = breaks.filter((t) => (t - a) * (t - b) < 0);
    const probes = breaks.length > 0 ? [a + 0.23 * (b - a), a + 0.79 * (b - a), ...within] : [];
    let most = distanceToSegment(start, end, middle);
    for (const t of probes) if (most <= chord) most = Math.max(most, distanceToSegment(start, end, jet(t)[0]));
    return most;
  };
  const visit = (a: number, b: number, atA: readonly Point[], atB: readonly Point[], depth: number): void => {
    const t = (a + b) / 2;
    const middle = jet(t);
    const away = stray(a, b, atA, atB, middle[0]);
    const length = apart(atA[0], atB[0]);
    const direction = normalize(minus(atB[0], atA[0]));
    const leans = ([, slope]: readonly Point[]) => Math.abs(dot(normalize(slope), direction)) < Math.cos(angle);
    const turns = 8 * away > angle * length || leans(atA) || leans(atB);
    // A closed curve has to enclose something, however small it is.
    const coarse = away > chord || (turns && away > negligible * chord) || (depth < 2 && 4 * away > length);
    if (!coarse || depth === deepestHalving) return void stops.push(b);
    visit(a, t, atA, middle, depth + 1);
    visit(t, b, middle, atB, depth + 1);
  };
  visit(from, to, jet(from), jet(to), 0);
  return stops;
}

export function stopsOfStretch({ curve, from, to }: Stretch, fineness: Fineness): number[] {
  if (curve instanceof Line) return [from, to];
  const { breaks } = curve.range;
  const marks = breaks.length > 0 ? [from, ...breaksBetween(curve.range, from, to)] : [];
  return stopsAlong((t) => curve.jet(t), from, to, marks, fineness);
}

/** The stops across a rectangle of a surface's parameters along one axis, on the most curved of three lines. */
export function stopsAcross(surface: Surface, low: Point2, high: Point2, axis: number, fineness: Fineness): number[] {
  const range = surface.ranges[axis];
  if (axis === 1 && surface.ruled) return [low[1], high[1]];
  const marks = range.breaks.length > 0 ? [low[axis], ...breaksBetween(range, low[axis], high[axis])] : [];
  const lines = [0.03, 0.5, 0.97].map((share) => {
    const level = low[1 - axis] + share * (high[1 - axis] - low[1 - axis]);
    const jet = (t: number) => {
      const { point, du, dv } = axis === 0 ? surface.jet(t, level) : surface.jet(level, t);
      return [point, axis === 0 ? du : dv];
    };
    return stopsAlong(jet, low[axis], high[axis], marks, fineness);
  });
  return lines.reduce((best, line) => (line.length > best.length ? line : best));
}
