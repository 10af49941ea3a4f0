export type Operation = 'union' | 'intersection' | 'difference';

/** Where a piece of one operand's boundary lies with respect to the other operand. */
export const UNKNOWN = 0;
export const OUTSIDE = 1;
export const INSIDE = 2;
/** On the other's boundary, and facing the same way. */
export const ALONG = 3;
/** On the other's boundary, and facing it. */
export const AGAINST = 4;

/** For each operand, the locations that are kept, as bits. Where the boundaries coincide the first speaks for both. */
export const KEPT_LOCATIONS: Record<Operation, readonly [number, number]> = {
  union: [(1 << OUTSIDE) | (1 << ALONG), 1 << OUTSIDE],
  intersection: [(1 << INSIDE) | (1 << ALONG), 1 << INSIDE],
  difference: [(1 << OUTSIDE) | (1 << AGAINST), 1 << INSIDE],
};
