import type { Point } from '../../format/index.js';
import { pointWithin, type Surface } from '../mesh/surface.js';
import { along, largestAxis } from '../space/vectors.js';
import { windingFault } from './form.js';
import { figure, place, type Fault, type Patch, type Truth } from './truth.js';

/** The distances that a mesh is held to. */
export interface Allowance {
  /** Anything smaller is the rounding of the case itself. */
  rounding: number;
  /** The answer's tolerance, plus `rounding`. */
  distance: number;
  /** How much further the triangles of a curved answer may stray between their vertices. */
  chord: number;
  curved: boolean;
}

/** Once this many points are out of tolerance, the worst of them is bad enough. */
const enoughFaults = 64;

/** Finds how far a mesh is from the true boundary, looking from each of the two towards the other. */
export class Placing {
  deviation = 0;
  witness: Point | undefined = undefined;
  fault: Fault | undefined = undefined;
  private faults = 0;

  constructor(
    private readonly surface: Surface,
    private readonly truth: Truth,
    private readonly allowance: Allowance,
  ) {
    for (const vertex of surface.vertices) if (vertex) this.checkOnBoundary(vertex, 0);
    for (const triangle of surface.triangles) this.checkOnBoundary(pointWithin(triangle), allowance.chord);
    this.faults = 0;
    for (const patch of truth.patches) {
      this.checkBeside(patch, 1);
      this.checkBeside(patch, -1);
    }
  }

  /** Deviations up to this tell nothing new. */
  private get known(): number {
    return Math.max(this.deviation, this.allowance.rounding);
  }

  private checkOnBoundary(point: Point, chord: number): void {
    const { truth } = this;
    if (truth.isNear && (this.faults >= enoughFaults || truth.isNear(point[0], point[1], point[2], this.known + chord)))
      return;
    const value = truth.field.at(point[0], point[1], point[2]);
    if (!this.note(Math.abs(value) - chord, point)) return;
    const where = `${figure(Math.abs(value))} ${value < 0 ? 'inside' : 'outside'} the true solid`;
    this.fail(`the answer's boundary at ${place(point)} is ${where}`, chord, point);
  }

  /**
   * Steps away from the true boundary for as long as the answer has the point on the wrong side. Where the first step
   * passes through something thinner than itself, one more is tried just beyond the tolerance.
   */
  private checkBeside(patch: Patch, side: number): void {
    if (this.faults >= enoughFaults) return;
    const { chord, distance } = this.allowance;
    const blur = this.truth.blur ?? 0;
    const step = 2 * (this.known + chord + blur);
    const point = along(patch.point, patch.normal, side * step);
    if (this.surface.likelyWinding(point, largestAxis(...patch.normal)) === (side > 0 ? 0 : 1)) return;
    if (this.climb(patch, side * step, chord)) return;
    const beyond = 1.5 * (distance + chord + blur);
    if (beyond > step) this.climb(patch, side * beyond, chord);
    // No chord explains a feature that is missing altogether, however thin it is.
    if (chord === 0 || this.surface.mayPassNear(patch.point, 2 * (chord + distance + blur))) return;
    for (let fine = chord / 2; fine > this.known + blur && !this.climb(patch, side * fine, 0);) fine /= 2;
  }

  /** True if it found a point on the wrong side. */
  private climb({ point: foot, normal }: Patch, firstStep: number, chord: number): boolean {
    // Ignoring the chords is only right while the point stays clear of the mesh.
    const furthest = chord < this.allowance.chord ? this.allowance.chord : Number.MAX_VALUE;
    for (let step = firstStep; ; step *= 2) {
      const point = along(foot, normal, step);
      const value = this.truth.field.at(point[0], point[1], point[2]);
      const depth = Math.abs(value) - chord;
      const rightWinding = value < 0 ? 1 : 0;
      const winding = depth > this.known && Math.abs(step) <= furthest ? this.surface.winding(point) : rightWinding;
      if (winding === rightWinding) return step !== firstStep;
      if (!this.note(depth, point)) continue;
      const where = `${figure(Math.abs(value))} ${value < 0 ? 'inside' : 'outside'} the true solid`;
      if (winding !== 0 && winding !== 1) this.fault = windingFault(winding, point);
      else this.fail(`${place(point)} is ${where}, but ${value < 0 ? 'outside' : 'inside'} the answer`, chord, point);
    }
  }

  /** True if this is the worst point so far, and out of tolerance. */
  private note(deviation: number, point: Point): boolean {
    const beyond = deviation > this.allowance.distance;
    if (beyond) this.faults++;
    if (deviation <= this.deviation) return false;
    this.deviation = deviation;
    this.witness = point;
    return beyond;
  }

  private fail(finding: string, chord: number, witness: Point): void {
    const reason = `${finding}; ${figure(this.allowance.distance + chord)} is allowed`;
    this.fault = { verdict: 'wrong', check: 'place', reason, witness };
  }
}
