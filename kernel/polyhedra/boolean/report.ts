import type { Vec3 } from '../../math/vec3.js';
import type { MergedFeature } from '../tolerant-space.js';

/** A decision that could not be squared with the others at some tolerance, so that the work was done again. */
export interface Ambiguity {
  readonly tolerance: number;
  readonly reason: string;
  readonly at: Vec3;
}

/** What the Boolean that made a solid did with its tolerance. */
export interface BooleanReport {
  /** The tolerance that it worked at in the end: another than the one asked for after an ambiguity, and 0 for exact. */
  readonly tolerance: number;
  readonly merged: readonly MergedFeature[];
  readonly ambiguities: readonly Ambiguity[];
}

/** What a solid remembers of the Boolean that made it. */
export interface Making {
  readonly report: BooleanReport;
  /** The operands' faces are numbered on from one to the next; this is the number of each one's first. */
  readonly firstFaces: readonly number[];
}
