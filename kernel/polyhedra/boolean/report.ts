import type { Vec3 } from '../../math/vec3.js';
import type { MergedFeature } from '../tolerant-space.js';

/** A decision that could not be squared with the others at some tolerance, so that the work was done again. */
export interface Ambiguity {
  readonly tolerance: number;
  readonly reason: string;
  readonly at: Vec3;
}

/** One kind of fault that reading a mesh put right. */
export interface Mend {
  readonly kind:
    'welded' | 'repeated' | 'turned' | 'cracks' | 'holes' | 'sheets' | 'inside-out' | 'buried' | 'inverted';
  /** Of vertices for `welded`, of cracks or holes, and otherwise of faces. */
  readonly count: number;
  /** One of the places. */
  readonly at: Vec3;
  /** What was done, in words. */
  readonly note: string;
}

/** What the Boolean that made a solid did with its tolerance, or what reading it had to mend. */
export interface BooleanReport {
  /** The tolerance that it worked at in the end: another than the one asked for after an ambiguity, and 0 for exact. */
  readonly tolerance: number;
  readonly merged: readonly MergedFeature[];
  readonly ambiguities: readonly Ambiguity[];
  /** Only on a solid that was read from a mesh. */
  readonly mended?: readonly Mend[];
}

/** Which operand of the last Boolean a face came from, and which face of that operand. */
export interface FaceSource {
  readonly operand: number;
  /** An index into `facesOf(operand)`. */
  readonly face: number;
}

/** What a solid remembers of the Boolean that made it. */
export interface Making {
  readonly report: BooleanReport;
  /** The operands' faces are numbered on from one to the next; this is the number of each one's first. */
  readonly firstFaces: readonly number[];
  /** Of a curved result: for each of its faces in order, all the operand faces that it came from. */
  readonly faceSources?: readonly (readonly FaceSource[])[];
}
