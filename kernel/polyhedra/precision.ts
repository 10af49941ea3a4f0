/** Half the spacing of doubles, relative to their size. */
export const EPSILON = 2 ** -53;

/** The default tolerance, relative to the smallest primitive that went into the operands. */
export const RELATIVE_TOLERANCE = 1e-9;

/** How far rounding alone can part two points or planes that should coincide, at coordinates of this size. */
export const roundingAt = (magnitude: number): number => 32 * EPSILON * magnitude;

/** What is known about how fine and how accurate a polyhedron is. Each figure is a length. */
export interface Precision {
  /** The extent of the smallest primitive that went into it. A distant operand does not change this. */
  readonly size: number;
  /** A lower estimate of its shortest edge or thinnest part. */
  readonly detail: number;
  /** The furthest that snapping has left a vertex from the plane of one of its faces. */
  readonly slack: number;
  /** Rounding that its present coordinates do not show, because it was built or moved further from the origin. */
  readonly noise: number;
}

export const NO_PRECISION_LIMITS: Precision = { size: Infinity, detail: Infinity, slack: 0, noise: 0 };

export function combinedPrecision(a: Precision, b: Precision): Precision {
  return {
    size: Math.min(a.size, b.size),
    detail: Math.min(a.detail, b.detail),
    slack: Math.max(a.slack, b.slack),
    noise: Math.max(a.noise, b.noise),
  };
}

/**
 * The tolerance to try after decisions have contradicted one another (after Bruderlin 1990): well below the widest gap
 * that was closed, so that something is decided differently. It only shrinks, so an answer is never looser than the one
 * asked for. Undefined when it would pass below the rounding, and only exact arithmetic is left.
 */
export function finerTolerance(widestGapClosed: number, rounding: number): number | undefined {
  return widestGapClosed > rounding ? Math.max(widestGapClosed / 16, rounding) : undefined;
}
