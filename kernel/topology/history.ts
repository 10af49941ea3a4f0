import type { FaceSource } from '../polyhedra/boolean/report.js';

/** Which operand of the last Boolean an edge came from, and which edge of that operand. */
export interface EdgeSource {
  readonly operand: number;
  /** An index into `edgesOf(operand)`. */
  readonly edge: number;
}

export interface EdgeHistory {
  /** The operands' edges that it runs along. */
  readonly sources: readonly EdgeSource[];
  /** If it runs along none, the operands' faces that meet in it. */
  readonly crossedFaces: readonly FaceSource[];
}

/** Where the faces and edges of a Boolean's result came from. No transform changes the order of either list. */
export interface History {
  readonly faces: readonly (readonly FaceSource[])[];
  /** In the order of `CurvedBody.edges`, or for a polyhedron in that of the numbers of their vertices. */
  readonly edges: readonly EdgeHistory[];
}

/** Few callers ask for a history, so it is worked out only then. */
export type LazyHistory = () => History | undefined;

/** An element's entry in a history. The parts of a split element share it. */
export interface Lineage {
  readonly history: LazyHistory;
  readonly index: number;
}
