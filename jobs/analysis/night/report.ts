import type { Acceptance } from '../../store/accepted.js';
import type { NightOutcome } from '../../store/schedules.js';
import { newRegressions, type Comparison } from '../compare/comparison.js';
import type { FailureGroup } from '../failures.js';
import { tally } from '../formats/comparison-words.js';
import { counted } from '../formats/words.js';
import type { CaseSize } from '../minimize.js';

export interface MinimizedFailure {
  kernel: string;
  /** The ids of the case as it failed, and of the smaller one, which the farm keeps. */
  from: string;
  case: string;
  verdict: string;
  size: CaseSize;
}

/** What is stored of a night. */
export interface NightReport {
  version: 1;
  schedule: string;
  night: number;
  dueAt: string;
  outcome: NightOutcome;
  /** Why the night could not be carried out. It then has none of what follows. */
  error?: string;
  findings?: Findings;
}

export interface Findings {
  run: number;
  /** The cases planned, those done within the budget, and those on which the farm itself failed. */
  cases: number;
  done: number;
  faults: number;
  newSeed: string;
  /** With the night before, if there was one. */
  comparison?: Comparison;
  groups: FailureGroup[];
  minimized: MinimizedFailure[];
  unexpectedPasses: Acceptance[];
}

const newsIn = ({ groups }: Findings): number => groups.reduce((sum, { news }) => sum + news, 0);

/** News is a regression, or any failure that is neither accepted nor flaky. */
export function outcomeOf(findings: Findings): NightOutcome {
  const regressed = findings.comparison !== undefined && newRegressions(findings.comparison).length > 0;
  return regressed || newsIn(findings) > 0 ? 'news' : 'clean';
}

/** A night in a few sentences. They hold no text of a user's but the schedule's name, which is a plain word. */
export function headline({ schedule, outcome, findings }: NightReport): string[] {
  if (!findings) return [`${schedule}: the night could not be carried out.`];
  const { run, cases, done, faults, comparison, groups, unexpectedPasses } = findings;
  const failures = groups.reduce((sum, group) => sum + group.failures, 0);
  const reach =
    done < cases
      ? `${done.toLocaleString('en')} of ${counted(cases, 'case')} within the budget`
      : counted(cases, 'case');
  return [
    `${schedule}, run ${run}: ${outcome === 'clean' ? 'no news' : 'there is news'}.`,
    `${reach}; ${counted(failures, 'failure')}${failures > 0 ? `, ${newsIn(findings) > 0 ? newsIn(findings).toLocaleString('en') : 'none'} of them news` : ''}.`,
    comparison
      ? `Against run ${comparison.pairs[0].base.run}: ${tally(comparison)}.`
      : 'There is no night before to compare with.',
    ...(unexpectedPasses.length > 0
      ? [`${counted(unexpectedPasses.length, 'unexpected pass', 'unexpected passes')}.`]
      : []),
    ...(faults > 0 ? [`The farm itself failed on ${counted(faults, 'case')}.`] : []),
  ];
}
