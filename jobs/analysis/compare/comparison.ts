import type { Column, Outcome } from '../../store/comparisons.js';
import type { TimeShift } from './statistics.js';

export interface Side extends Column {
  version: string;
}

export const changeKinds = ['regressions', 'fixes', 'stillFailing', 'flaky'] as const;
export type ChangeKind = (typeof changeKinds)[number];

export interface CaseChange {
  case: string;
  name: string;
  family: string;
  /** The head's kernel. */
  kernel: string;
  base: Outcome;
  head: Outcome;
  /** How often the difference was run again. */
  reruns: number;
  /** For a flaky case: what a side said when run again, against what it had said. */
  contradiction?: Outcome & { side: 'base' | 'head' };
  /** The reason for which the head's failure is accepted. */
  accepted?: string;
}

export interface Shift<Value> {
  base: Value;
  head: Value;
}

/** How a family moved, over the cases that both sides answered. */
export interface FamilyShift {
  family: string;
  kernel: string;
  cases: number;
  failures: Shift<number>;
  /** Relative to the model's size. */
  worstDeviation: Shift<number | null>;
  /** The mildest value of each stress parameter at which a case failed; null where none did. */
  breakingPoints: (Shift<number | null> & { parameter: string })[];
  time?: TimeShift;
}

/** A case that failed the gate on time, with each side's best time in milliseconds. */
export type SlowCase = Pick<CaseChange, 'case' | 'name' | 'family' | 'kernel'> & Shift<number>;

export interface Comparison extends Record<ChangeKind, CaseChange[]> {
  /** One for each kernel compared. */
  pairs: Shift<Side>[];
  unchanged: number;
  /** Cases that only one side has a result for. */
  uncompared: number;
  families: FamilyShift[];
  /** Only with a gate on time. */
  slower?: SlowCase[];
  /** Cases that were not compared because the farm itself failed on them. */
  faults?: number;
  /** What a reader must know to trust it: that a side could not be run again, say. */
  notes: string[];
}

/** The regressions that nobody has accepted. They are what fails a comparison. */
export const newRegressions = ({ regressions }: Comparison): CaseChange[] =>
  regressions.filter(({ accepted }) => accepted === undefined);

export function mergeComparisons(parts: readonly Comparison[]): Comparison {
  return {
    pairs: parts.flatMap(({ pairs }) => pairs),
    regressions: parts.flatMap(({ regressions }) => regressions),
    fixes: parts.flatMap(({ fixes }) => fixes),
    stillFailing: parts.flatMap(({ stillFailing }) => stillFailing),
    flaky: parts.flatMap(({ flaky }) => flaky),
    unchanged: parts.reduce((sum, { unchanged }) => sum + unchanged, 0),
    uncompared: parts.reduce((sum, { uncompared }) => sum + uncompared, 0),
    families: parts.flatMap(({ families }) => families),
    notes: [...new Set(parts.flatMap(({ notes }) => notes))],
  };
}
