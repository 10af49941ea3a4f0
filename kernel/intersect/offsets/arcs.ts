/** The true offset of a plane path, cut into convex arcs without cusps. */
import { rootBetween } from '../../math/univariate.js';
import { ascending, signedCurvature, stepsOver, type BezierSpan } from '../../geometry/bending/spans.js';
import { addScaled, distance as distanceBetween, dot, type Vec3 } from '../../math/vec3.js';
import { offsetPoint } from './approximate.js';

/** A span of a path, and which of the caller's curves it is from. */
export interface Step {
  readonly span: BezierSpan;
  readonly curve: number;
}

/** A point of the offset, and the progenitor's unit tangent there. */
export interface OffsetPoint {
  readonly t: number;
  readonly point: Vec3;
  readonly tangent: Vec3;
}

/** The offset of one span, or the circular arc that carries the offset round the corner that follows a span. */
export interface Track {
  readonly step: Step;
  /** For a corner, the signed angle through which the path turns. Its parameter is the angle so far, unsigned. */
  readonly corner?: number;
  /** False for the far side and the end caps, which only serve to cut. */
  readonly own: boolean;
  at(t: number): OffsetPoint;
}

export interface OffsetArc {
  readonly track: Track;
  readonly start: OffsetPoint;
  readonly end: OffsetPoint;
  /** Whether the offset runs against its progenitor here, which it does between two cusps. */
  readonly backwards: boolean;
}

/** A corner sharper than this many radians gets an arc of its own. */
const LEAST_CORNER = 1e-11;
/** A `speedRatio` this near to 0 is 0. */
export const LEAST_STRETCH = 1e-12;

export const turnBetween = (a: Vec3, b: Vec3): number => Math.atan2(a[0] * b[1] - a[1] * b[0], dot(a, b));

export const chordLengthOf = ({ start, end }: Pick<OffsetArc, 'start' | 'end'>): number =>
  distanceBetween(start.point, end.point);

/** The offset's speed over the progenitor's, 1 + κd. */
export const speedRatio = (span: BezierSpan, t: number, distance: number): number =>
  1 + distance * signedCurvature(span.bezier, t);

/** The angle turned from one span to the next; 0 where the path is smooth. It turns right back on the offset's outside. */
export function cornerBetween({ span }: Step, next: Step, distance: number): number {
  const turn = turnBetween(span.tangent(span.to), next.span.tangent(next.span.from));
  if (Math.PI - Math.abs(turn) < LEAST_CORNER) return distance < 0 ? -Math.PI : Math.PI;
  return Math.abs(turn) < LEAST_CORNER ? 0 : turn;
}

/** The stretch is monotonic between turns of the curvature, so each change of sign there is exactly one cusp. */
export function cuspsWithin(span: BezierSpan, distance: number): number[] {
  const f = (t: number): number => speedRatio(span, t, distance);
  const signed = span.curvatureTurns().filter((t) => Math.abs(f(t)) > LEAST_STRETCH);
  return signed.slice(1).flatMap((t, i) => (f(t) * f(signed[i]) < 0 ? [rootBetween(f, signed[i], t)] : []));
}

/** The arcs of a closed path, in order. Those of its first `owned` tracks are `own`: a span and its corner count as two. */
export function arcsAround(steps: readonly Step[], distance: number, owned = Infinity): OffsetArc[] {
  return steps.flatMap((step, i) => [
    ...spanArcs(step, distance, 2 * i < owned),
    ...cornerArcs(step, cornerBetween(step, steps[(i + 1) % steps.length], distance), distance, 2 * i + 1 < owned),
  ]);
}

function spanArcs(step: Step, distance: number, own: boolean): OffsetArc[] {
  const { span } = step;
  const at = (t: number): OffsetPoint => ({
    t,
    point: offsetPoint(span.bezier, t, distance),
    tangent: span.tangent(t),
  });
  const cuts = ascending([
    span.from,
    span.to,
    ...span.inflections(),
    ...span.extremes(),
    ...cuspsWithin(span, distance),
  ]);
  // Thirds, as the stretch may touch 0 at the very middle of a symmetric arc.
  const isBackwards = (from: number, to: number): boolean =>
    speedRatio(span, (2 * from + to) / 3, distance) + speedRatio(span, (from + 2 * to) / 3, distance) < -LEAST_STRETCH;
  return arcsBetween({ step, own, at }, cuts, isBackwards);
}

function cornerArcs(step: Step, corner: number, distance: number, own: boolean): OffsetArc[] {
  if (corner === 0) return [];
  const centre = step.span.bezier.point(step.span.to);
  const [x, y] = step.span.tangent(step.span.to);
  const at = (t: number): OffsetPoint => {
    const [cos, sin] = [Math.cos(t), Math.sign(corner) * Math.sin(t)];
    const tangent: Vec3 = [x * cos - y * sin, x * sin + y * cos, 0];
    return { t, point: addScaled(centre, [tangent[1], -tangent[0], 0], distance), tangent };
  };
  const cuts = stepsOver(0, Math.abs(corner), Math.ceil(Math.abs(corner) / 1.5));
  return arcsBetween({ step, corner, own, at }, cuts, () => corner * distance < 0);
}

function arcsBetween(track: Track, cuts: number[], isBackwards: (from: number, to: number) => boolean): OffsetArc[] {
  const stations = cuts.map(track.at);
  return stations.slice(1).map((end, i) => ({
    track,
    start: stations[i],
    end,
    backwards: isBackwards(cuts[i], cuts[i + 1]),
  }));
}
