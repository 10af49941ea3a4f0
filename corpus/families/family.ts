import type { Case, KindName } from '../format/index.js';
import type { Random } from './random.js';

/**
 * What a case stresses, for analysis. Numbers go on a log axis, so they are never negative; words name a variant. The
 * usual names are `angle` (degrees), `gap` (relative to `size`), `size`, `distance` (from the origin) and `depth`.
 * Every family gives `contact`: one of a few words for how the operands meet, by which failures are grouped.
 */
export type Parameters = Record<string, number | string>;

type Unnamed<C> = C extends unknown ? Omit<C, 'name'> : never;

export interface Draft {
  case: Unnamed<Case>;
  parameters: Parameters;
}

/** A number that a family draws for each case, and that an investigation can vary while all else is held. */
export interface Stress {
  readonly name: string;
  readonly min: number;
  readonly max: number;
  readonly scale: 'log' | 'linear' | 'integer';
  /** A value that is drawn with a chance of its own, and may lie outside the range: a gap of exactly 0, say. */
  readonly special?: { value: number; chance: number };
}

export interface Family {
  readonly name: string;
  /** One line, for lists. */
  readonly description: string;
  readonly kind: KindName;
  /** True when its solids have curved faces, which mesh kernels do not support. */
  readonly curved?: boolean;
  readonly stresses: readonly Stress[];
  /**
   * Must depend on nothing but its arguments. `stress` has a value for each of `stresses`; these are recorded with the
   * draft's own parameters, and should not change what is drawn from `random`.
   */
  generate(random: Random, stress: Readonly<Record<string, number>>): Draft;
}

export interface GeneratedCase {
  case: Case;
  parameters: Parameters;
}
