/** What a STEP file may hold. Each is checked before the work or the memory that it bounds is spent. */
export const LIMITS = {
  entities: 5_000_000,
  /** Of brackets within one entity. The schemas need four. */
  brackets: 32,
  /** Of assemblies within assemblies, and of curves, surfaces or units that are defined by others. */
  nesting: 64,
  /** Solids and subassemblies, counted once for each place in which they stand. */
  placements: 100_000,
  /** Of a curve that is made of others, whose size the file's own does not bound. */
  controlPoints: 100_000,
  /** In millimetres. Fourth powers of lengths must stay well within the range of doubles. */
  length: 1e12,
} as const;
