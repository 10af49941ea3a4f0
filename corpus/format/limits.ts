/** The most that a case file may ask for. Anything larger is refused before any work is done on it. */
export const limits = {
  /** Bytes in one case file. */
  fileBytes: 64 * 2 ** 20,
  /** Bytes in one STEP file. */
  partBytes: 64 * 2 ** 20,
  /** Booleans written one inside another. A chain of `ref`s does not nest, and may be longer. */
  nesting: 2_000,
  /** Shapes written out in one case. */
  shapes: 200_000,
  /** Primitives that a case would hold if every differently placed `ref` were replaced by a copy. */
  expandedRefs: 1e10,
  segments: 100_000,
  /** Faces of one shape with `segments`. */
  facets: 5_000_000,
  /** NURBS patches in one shape. */
  patches: 2_000,
  eulerSteps: 2_000,
  /** Points in one profile. */
  profilePoints: 100_000,
} as const;
