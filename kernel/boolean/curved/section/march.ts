import { RefusalError } from '../../../math/errors.js';
import { addScaled, cross, distance, dot, norm, normalize, scale, sub, type Vec3 } from '../../../math/vec3.js';
import type { SectionPoint, SurfacePair } from './pair.js';

/** A point that a branch may pass: a vertex (`stop` is its index), or else a seed. */
export interface Waypoint extends SectionPoint {
  readonly stop?: number;
  passed: boolean;
}

/** A vertex at which the direction of a branch is not defined. */
export interface Terminal {
  readonly point: Vec3;
  readonly stop: number;
  /** The vertex's own. A branch ends there once the surfaces keep this near each other for the rest of the way. */
  readonly tolerance: number;
}

/** Where a branch is worth following. */
export interface Interest {
  /** Whether a point is clearly off one of the faces. A branch enters and leaves them only at stops. */
  isOutside(point: Vec3): boolean;
  /** Whether an edge that is there already stands for the intersection at a point. */
  isKnown(point: Vec3): boolean;
}

/** A point of a traced branch. `leap` says that the way to it from the point before was too faint to trace. */
export interface TracedPoint extends SectionPoint {
  readonly stop?: number;
  readonly leap?: boolean;
}

const MAX_STEPS = 20000;

/** The most that one step may change the cross product of the normals, as a share of its length; and what it aims at. */
const [MOST_CHANGE, AIMED_CHANGE] = [0.35, 0.27];

/** How far from its guess a step may land, as a share of its length. */
const MOST_CORRECTION = 0.15;

/** Within this share of the size a branch has reached a terminal, however sharp the crossing. */
const ARRIVED = 1e-8;

/** A waypoint within this share of a step's length is on that step. */
const ON_STEP = 1e-4;

/** The cubic through two points, at a fraction of the way. */
export function between(p: SectionPoint, q: SectionPoint, s: number): Vec3 {
  const chord = sub(q.point, p.point);
  const length = norm(chord);
  const lead = addScaled(scale(chord, -1), p.tangent, length * Math.sign(dot(p.tangent, chord)));
  const trail = addScaled(chord, q.tangent, -length * Math.sign(dot(q.tangent, chord)));
  return addScaled(addScaled(addScaled(p.point, chord, s), lead, s * (1 - s) * (1 - s)), trail, s * s * (1 - s));
}

/**
 * Follows a branch one way from a waypoint. A step may change the cross product of the normals by only a third of its length,
 * so it cannot pass a place where that vanishes, and could land on a neighbouring branch only by reversing it.
 */
export class March {
  /** The points after the start. */
  readonly points: TracedPoint[] = [];
  closed = false;
  /** It has come to a vertex from which the branch is traced already. */
  private ended = false;
  private here: TracedPoint;
  private stride: number;
  private bending: Vec3 = [0, 0, 0];
  /** The distance in which the strength would vanish, at the rate of the last step. */
  private fading = Infinity;

  constructor(
    private readonly pair: SurfacePair,
    private readonly waypoints: readonly Waypoint[],
    private readonly terminals: readonly Terminal[],
    private readonly start: Waypoint,
    private readonly way: number,
    private readonly interest: Interest,
  ) {
    this.here = start;
    this.stride = this.firstStride(start);
    while (!this.ended && pair.covers(this.here.point) && !this.finish()) {
      if (this.points.length > MAX_STEPS) throw new RefusalError('an intersection curve does not end', this.here.point);
      const from = this.here;
      this.advance();
      // Only the step after a stop can tell anything new.
      this.ended ||= from.stop !== undefined && this.here.stop === undefined && interest.isOutside(this.here.point);
    }
  }

  private firstStride(from: SectionPoint): number {
    const { pair } = this;
    const reach = Math.min(pair.size, pair.radiusAt(from.point));
    return 0.2 * Math.min(reach, from.strength / pair.partingRate(from));
  }

  private isStalled(): boolean {
    return this.fading < Infinity && this.pair.isFaint(this.here, 1);
  }

  private nearestTerminal(): { terminal?: Terminal; gap: number } {
    let [terminal, gap] = [this.terminals.at(0), Infinity];
    for (const each of this.terminals) {
      const apart = distance(each.point, this.here.point);
      if (apart < gap) [terminal, gap] = [each, apart];
    }
    return { terminal, gap };
  }

  /** Ends the branch at a terminal, if one is just ahead. */
  private finish(): boolean {
    const { pair, here } = this;
    const { terminal, gap } = this.nearestTerminal();
    if (!terminal || this.way * dot(sub(terminal.point, here.point), here.tangent) < 0) return false;
    const blur = ARRIVED * pair.size + pair.scatterAt(here);
    const isThere =
      gap <= blur ||
      pair.isInCusp(here.point) ||
      (terminal.tolerance > 0 && pair.isInContact(here.point, terminal.point, terminal.tolerance));
    if (
      !isThere &&
      !(
        gap < 8 * this.fading &&
        this.isStalled() &&
        pair.isBridge(here.point, terminal.point, pair.tolerance / 4, true)
      )
    )
      return false;
    const tangent = gap > 0 ? normalize(sub(terminal.point, here.point)) : here.tangent;
    this.points.push({ point: terminal.point, tangent, strength: 0, stop: terminal.stop, leap: true });
    return true;
  }

  private advance(): void {
    if (this.isStalled() && this.turnBack()) return;
    const { pair, here } = this;
    let stride = Math.min(this.stride, 0.3 * this.fading, 0.6 * this.nearestTerminal().gap, pair.size / 4);
    for (; stride > pair.noise; stride /= 2) {
      const next = this.step(stride);
      if (!next) continue;
      const length = distance(here.point, next.point);
      const change = norm(addScaled(scale(next.tangent, next.strength / here.strength), here.tangent, -1));
      if (!(change < MOST_CHANGE)) continue;
      this.bending = scale(sub(next.tangent, here.tangent), this.way / length);
      this.fading =
        next.strength < here.strength ? (length * next.strength) / (here.strength - next.strength) : Infinity;
      this.stride = stride * Math.min(2, AIMED_CHANGE / change);
      this.points.push((this.here = this.firstWaypointBefore(next) ?? next));
      return;
    }
    this.ended = this.interest.isKnown(here.point) || this.interest.isOutside(here.point);
    if (!this.ended) throw new RefusalError('an intersection curve cannot be followed', here.point);
  }

  private step(stride: number): SectionPoint | undefined {
    const { pair, here } = this;
    const guess = addScaled(
      addScaled(here.point, here.tangent, this.way * stride),
      this.bending,
      (stride * stride) / 2,
    );
    const next = pair.settle(guess, here.tangent);
    const allowed = MOST_CORRECTION * Math.min(stride, pair.radiusAt(here.point)) + (4 * pair.noise) / here.strength;
    if (next && distance(next.point, guess) <= allowed) return next;
    return undefined;
  }

  /** Crosses the tip of a hairpin that is narrower than rounding, to the branch that leads back out. */
  private turnBack(): boolean {
    const { pair, here } = this;
    const across = cross(pair.a.normal(here.point), here.tangent);
    const width = (2 * here.strength) / dot(pair.parting(here.point, across), across);
    const other = pair.settle(addScaled(here.point, across, width), here.tangent);
    if (!other || dot(other.tangent, here.tangent) > -0.5 || distance(other.point, here.point) > 2 * Math.abs(width))
      return false;
    this.points.push((this.here = { ...other, leap: true }));
    this.bending = [0, 0, 0];
    this.fading = Infinity;
    return true;
  }

  /** Ticks off the seeds on a step, and cuts it short at the first vertex or at its own start. */
  private firstWaypointBefore(next: SectionPoint): Waypoint | undefined {
    const { pair, here, start } = this;
    const chord = sub(next.point, here.point);
    const length = norm(chord);
    const met: { waypoint: Waypoint; s: number }[] = [];
    for (const waypoint of this.waypoints) {
      if (waypoint === here || distance(waypoint.point, here.point) > 1.1 * length) continue;
      const s = dot(sub(waypoint.point, here.point), chord) / (length * length);
      const halts = waypoint.stop !== undefined || waypoint === start;
      if (s <= (halts ? 0 : -ON_STEP) || s > 1 + ON_STEP || dot(waypoint.tangent, here.tangent) < 0.5) continue;
      const guess = between(here, next, s);
      const found = pair.settle(
        addScaled(guess, chord, dot(sub(waypoint.point, guess), chord) / (length * length)),
        chord,
      );
      if (found && distance(found.point, waypoint.point) <= ON_STEP * length + pair.scatterAt(waypoint))
        met.push({ waypoint, s });
    }
    for (const { waypoint } of met.sort((p, q) => p.s - q.s)) {
      const halts = waypoint === start || waypoint.stop !== undefined;
      this.closed = waypoint === start;
      this.ended = halts && waypoint.passed;
      waypoint.passed = true;
      if (halts) return waypoint;
    }
    return undefined;
  }
}
