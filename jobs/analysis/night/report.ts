import type { Farm } from '../../farm.js';
import type { Acceptance, OpenRegression } from '../../store/accepted.js';
import type { Run } from '../../store/runs.js';
import type { NightOutcome } from '../../store/schedules.js';
import type { Bisection } from '../bisect.js';
import { newRegressions, type Comparison } from '../compare/comparison.js';
import type { FailureGroup } from '../failures.js';
import { tally } from '../formats/comparison-words.js';
import { counted } from '../formats/words.js';
import type { CaseSize } from '../minimize.js';

/** A night whose sweep has ended. */
export interface Swept {
  farm: Farm;
  run: Run;
  allow: readonly string[];
  /** Aborts when the night's budget is spent. */
  signal: AbortSignal;
}

export interface MinimizedFailure {
  kernel: string;
  /** The ids of the case as it failed, and of the smaller one, which the farm keeps. */
  from: string;
  case: string;
  verdict: string;
  size: CaseSize;
  /** For a kernel whose version has changed: where the failure came in, or why that is not known. */
  culprit?: Pick<Bisection, 'firstBad' | 'lastGood' | 'untested'>;
  unbisected?: string;
}

/** What is stored of a night. */
export interface NightReport {
  version: 1;
  schedule: string;
  night: number;
  dueAt: string;
  outcome: NightOutcome;
  /** Why the night could not be carried out, or not in full. */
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
  /** Regressions of earlier nights that are neither fixed nor accepted. */
  stillOpen?: OpenRegression[];
  groups: FailureGroup[];
  minimized: MinimizedFailure[];
  unexpectedPasses: Acceptance[];
}

const newsIn = ({ groups }: Findings): number => groups.reduce((sum, { news }) => sum + news, 0);

/** News is a regression, or any failure that is neither accepted nor flaky. */
export function outcomeOf(findings: Findings): NightOutcome {
  const regressed = findings.comparison !== undefined && newRegressions(findings.comparison).length > 0;
  return regressed || findings.stillOpen?.length || newsIn(findings) > 0 ? 'news' : 'clean';
}

/** A night in a few sentences. They hold no text of a user's but the schedule's name, which is a plain word. */
export function headline({ schedule, outcome, findings }: NightReport): string[] {
  if (!findings) return [`${schedule}: the night could not be carried out.`];
  const { run, cases, done, faults, comparison, stillOpen = [], groups, minimized, unexpectedPasses } = findings;
  const culprits = new Set(minimized.flatMap(({ culprit }) => culprit?.firstBad.version.slice(0, 12) ?? []));
  const failures = groups.reduce((sum, group) => sum + group.failures, 0);
  const reach =
    done < cases
      ? `${done.toLocaleString('en')} of ${counted(cases, 'case')} within the budget`
      : counted(cases, 'case');
  return [
    `${schedule}, run ${run}: ${{ clean: 'no news', news: 'there is news', error: 'not every case ran' }[outcome]}.`,
    `${reach}; ${counted(failures, 'failure')}${failures > 0 ? `, ${newsIn(findings) > 0 ? newsIn(findings).toLocaleString('en') : 'none'} of them news` : ''}.`,
    comparison
      ? `Against run ${comparison.pairs[0].base.run}: ${tally(comparison)}.`
      : 'There is no night before to compare with.',
    ...(stillOpen.length > 0 ? [`${counted(stillOpen.length, 'earlier regression')} still open.`] : []),
    ...(culprits.size > 0 ? [`First bad: ${[...culprits].join(', ')}.`] : []),
    ...(unexpectedPasses.length > 0
      ? [`${counted(unexpectedPasses.length, 'unexpected pass', 'unexpected passes')}.`]
      : []),
    ...(faults > 0 ? [`The farm itself failed on ${counted(faults, 'case')}.`] : []),
  ];
}
