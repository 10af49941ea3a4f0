import { boxesOverlap, boxMagnitude, indices } from '../../math/box-pairs.js';
import { PlanarBody } from '../body.js';
import { isDelicate, withMeasuredDetail } from '../detail.js';
import type { Polyhedron } from '../polyhedron.js';
import { combinedPrecision, finerTolerance, RELATIVE_TOLERANCE, roundingAt } from '../precision.js';
import { Recipe } from '../recipe.js';
import { checkingSpace, faceDefects } from '../soundness.js';
import { Contradiction } from '../space.js';
import { TolerantSpace, type MergedFeature } from '../tolerant-space.js';
import type { Ambiguity, BooleanReport } from './report.js';
import { Encounter } from './encounter.js';
import { areApart, evaluateApart, evaluateBoundary, evaluateExactly } from './evaluate.js';
import type { Operation } from './location.js';

/**
 * Combines polyhedral solids two at a time, and keeps the report for all of those steps.
 *
 * Each step is tried at the tolerance. If its decisions contradict one another it is tried at smaller ones, and at last
 * in exact arithmetic, which cannot fail. So it never refuses.
 */
export class Combiner {
  private readonly merged: MergedFeature[] = [];
  private readonly ambiguities: Ambiguity[] = [];
  private leastUsed = Infinity;

  /** @param tolerance absent for the default */
  constructor(private readonly tolerance: number | undefined) {}

  get report(): BooleanReport {
    const tolerance = Number.isFinite(this.leastUsed) ? this.leastUsed : (this.tolerance ?? 0);
    return { tolerance, merged: this.merged, ambiguities: this.ambiguities };
  }

  combine(operation: Operation, first: PlanarBody, second: PlanarBody): PlanarBody {
    const inherited = Math.max(first.tolerance, second.tolerance);
    const snapped = this.tolerance === 0 ? undefined : this.snapAndCut(operation, rounded(first), rounded(second));
    if (snapped) {
      const recipe = booleanRecipe(operation, first.recipe, second.recipe);
      // Each gap that is closed moves the boundary a little, and along a chain these add up (Segal 1990).
      return new PlanarBody(snapped.polyhedron, recipe, Math.max(inherited, snapped.tolerance) + snapped.moved);
    }
    this.leastUsed = 0;
    return PlanarBody.exactly(evaluateExactly(operation, first.exactForm, second.exactForm), inherited);
  }

  private snapAndCut(operation: Operation, a: Polyhedron, b: Polyhedron) {
    if (isDelicate(a) || isDelicate(b)) return undefined;
    const { size, slack, noise } = combinedPrecision(a.precision, b.precision);
    const wanted = this.tolerance ?? (Number.isFinite(size) ? RELATIVE_TOLERANCE * size : 0);
    const coarsest = roundingAt(Math.max(boxMagnitude(a.bounds), boxMagnitude(b.bounds))) + noise;
    const margin = 2 * Math.max(wanted, coarsest) + slack;
    if (areApart(a, b, margin)) return this.accept(evaluateApart(operation, a, b), wanted, wanted, 0);
    const encounter = new Encounter(a, b, margin);
    const magnitude = encounter.magnitude();
    const rounding = roundingAt(magnitude) + noise;
    const first = Math.max(wanted, rounding);
    for (let tolerance: number | undefined = first; tolerance !== undefined;) {
      const space = new TolerantSpace(encounter.complex, tolerance, rounding);
      try {
        space.snapPlanes(encounter.pairs);
        const result = withPrecisionFrom(space, magnitude, evaluateBoundary(operation, encounter, space));
        const harmless = Math.max(rounding, Math.min(result.precision.detail, tolerance) / 1000);
        if (Math.max(space.widestGapClosed, slack) > harmless) requireSound(result, a, b, margin);
        for (const merge of space.merges) this.merged.push(merge);
        return this.accept(result, tolerance, first, space.widestGapClosed);
      } catch (error) {
        if (!(error instanceof Contradiction)) throw error;
        this.ambiguities.push({ tolerance, reason: error.reason, at: error.at });
        tolerance = finerTolerance(space.widestGapClosed, rounding);
      }
    }
    return undefined;
  }

  private accept(polyhedron: Polyhedron, used: number, tolerance: number, moved: number) {
    this.leastUsed = Math.min(this.leastUsed, used);
    return { polyhedron, tolerance, moved };
  }
}

/** Exact results do not keep track of their detail, since most never meet a tolerance. */
const rounded = ({ polyhedron }: PlanarBody): Polyhedron =>
  polyhedron.exact ? withMeasuredDetail(polyhedron) : polyhedron;

/** Closing a gap that is not tiny beside the finest detail moves features, which can spoil faces where the operands meet. */
function requireSound(result: Polyhedron, a: Polyhedron, b: Polyhedron, margin: number): void {
  const faces = indices(0, result.faceCount).filter((face) =>
    [a, b].every(({ bounds }) => boxesOverlap(result.boxes, 6 * face, bounds, 0, margin)),
  );
  const [defect] = faceDefects(checkingSpace(result), faces);
  if (defect) throw new Contradiction('snapping would make faces cross', defect.at);
}

/** Kept apart so that the closure holds the operation alone, and not the operands. */
function booleanRecipe(operation: Operation, first: Recipe, second: Recipe): Recipe {
  return new Recipe([first, second], ([a, b]) => evaluateExactly(operation, a, b));
}

/** @param magnitude the largest coordinate that went into the result's new vertices */
function withPrecisionFrom(space: TolerantSpace, magnitude: number, result: Polyhedron): Polyhedron {
  const { size, detail, slack, noise } = result.precision;
  const shrunk = magnitude > 4 * boxMagnitude(result.bounds);
  return result.with({
    precision: {
      size,
      detail: Math.min(detail, Math.sqrt(space.shortestSquared)),
      slack: Math.max(slack, space.slack),
      noise: Math.max(noise, shrunk && result.faceCount > 0 ? roundingAt(magnitude) / 4 : 0),
    },
  });
}
