import { pointOfRay, velocityOfRay, type Margin, type Ray } from '../curved/implicit.js';
import type { Basis } from '../geometry/splines.js';
import { dot, epsilon, norm } from '../space/vectors.js';
import type { Cell, Range } from './cells.js';
import { footOn, type Foot } from './foot.js';
import type { Stretch } from './stretches.js';

/** A point of a ray. Its `value` is its height over the patch. */
interface Station extends Margin {
  slope: number;
  /** Whether the ray is so steep there that it cannot meet a cell twice. */
  steep: boolean;
  foot: Foot;
}

export interface Crossing {
  t: number;
  rising: boolean;
  /** How far it is past the patch's border, as a share of a cell; not positive for a crossing of the patch itself. */
  beyond: number;
}

/** The height is taken over the patch's continuation too, so that it stays smooth at the border. */
const overrun = 0.3;
const steepSine = 0.8;

/**
 * Follows a ray's height over a patch. That is smooth however nearly the two coincide, where cutting both into boxes
 * would never end.
 */
export class Scan {
  /** Neighbouring cells may each find the same one. */
  readonly crossings: Crossing[] = [];
  /** Where the ray comes nearest to the patch and turns away again, and its ends if they are near. */
  readonly margins: Margin[] = [];

  constructor(
    private readonly ray: Ray,
    stretches: readonly Stretch[],
  ) {
    for (const { cell, from, to } of stretches) {
      const first = this.station(cell, from);
      const last = this.station(cell, to);
      if (from === -1) this.margins.push(first);
      if (to === 1) this.margins.push(last);
      if (first.steep && last.steep && first.slope * last.slope > 0) this.findCrossing(first, last);
      else this.halve(first, last, 0);
    }
  }

  private station(cell: Cell, t: number, start?: Foot): Station {
    const foot = footOn(cell, pointOfRay(this.ray, t), overrun, start);
    const velocity = velocityOfRay(this.ray, t);
    const slope = dot(foot.normal, velocity);
    return {
      t,
      value: dot(foot.normal, foot.offset),
      slope,
      steep: Math.abs(slope) > steepSine * norm(velocity),
      foot,
    };
  }

  private between(a: Station, b: Station, t: number): Station {
    return this.station(a.foot.cell, t, (t - a.t < b.t - t ? a : b).foot);
  }

  private halve(a: Station, b: Station, depth: number): void {
    const middle = this.between(a, b, (a.t + b.t) / 2);
    this.follow(a, middle, depth);
    this.follow(middle, b, depth);
  }

  private follow(a: Station, b: Station, depth: number): void {
    const span = b.t - a.t;
    if (a.slope * b.slope < 0) {
      const isDip = a.value < 0 === b.value < 0 && a.value * a.slope < 0;
      if (!isDip) return this.findCrossing(a, b);
      const lowest = this.findDip(a, b);
      this.margins.push(lowest);
      this.findCrossing(a, lowest);
      return this.findCrossing(lowest, b);
    }
    // By the test of Fritsch and Carlson (1980), the cubic through both stations may turn twice between them.
    const steepness = ((a.slope + b.slope) * span) / (b.value - a.value);
    const swing = (Math.abs(a.slope) + Math.abs(b.slope)) * span + Math.abs(b.value - a.value);
    const mayReach = swing > Math.min(Math.abs(a.value), Math.abs(b.value));
    if (mayReach && depth < 3 && !(steepness >= 0 && steepness <= 3)) this.halve(a, b, depth + 1);
    else this.findCrossing(a, b);
  }

  /** The lowest point of a dip, to a few digits; or any that is through the patch. */
  private findDip(a: Station, b: Station): Station {
    for (let step = 0; ; step++) {
      const share = Math.max(0.01, Math.min(0.99, a.slope / (a.slope - b.slope)));
      const next = this.between(a, b, a.t + share * (b.t - a.t));
      const isSettled = Math.abs(next.slope) * (b.t - a.t) < 0.05 * Math.abs(next.value);
      if (isSettled || next.value < 0 !== a.value < 0 || step === 20) return next;
      if (next.slope * a.slope > 0) a = next;
      else b = next;
    }
  }

  /** Newton's method, with bisection whenever a step leaves the bracket. */
  private findCrossing(a: Station, b: Station): void {
    if (a.value < 0 === b.value < 0) return;
    const rising = a.value < 0;
    const { cell } = a.foot;
    const rounding = 4 * epsilon * (norm(cell.middle.point) + cell.size);
    let at = Math.abs(a.value) < Math.abs(b.value) ? a : b;
    for (let step = 0; step < 50 && Math.abs(at.value) > rounding && b.t - a.t > 4 * epsilon; step++) {
      const guess = at.t - at.value / at.slope;
      if (Math.abs(guess - at.t) < 4 * epsilon) break;
      at = this.between(a, b, guess > a.t && guess < b.t ? guess : (a.t + b.t) / 2);
      if (at.value < 0 === rising) a = at;
      else b = at;
    }
    // A walk that came to a stop gives the height over a tangent plane, and crossing that is nothing.
    if (norm(at.foot.offset) < 1e-7 * cell.size)
      this.crossings.push({ t: at.t, rising, beyond: beyondBorder(at.foot) });
  }
}

function beyondBorder({ cell, u, v }: Foot): number {
  const beyond = ({ breaks }: Basis, at: number, [low, high]: Range) =>
    Math.max(breaks[0] - at, at - breaks[breaks.length - 1]) / (high - low);
  return Math.max(beyond(cell.patch.u, u, cell.u), beyond(cell.patch.v, v, cell.v));
}
