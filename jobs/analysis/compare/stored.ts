import { isFailure, type Verdict } from '../../../corpus/format/index.js';
import { pairResults, type Change, type Column } from '../../store/comparisons.js';
import type { Database } from '../../store/database.js';
import { counted } from '../formats/words.js';
import { mergeComparisons, type ChangeKind, type Comparison, type Side } from './comparison.js';
import { shiftInTime } from './statistics.js';

/** A side, and where its results lie for the cases that its own run lacks. */
export interface StoredSide extends Side {
  supplement?: Column;
}

export const standingOf = (verdict: Verdict): 'right' | 'unsupported' | 'failing' =>
  isFailure(verdict) ? 'failing' : verdict === 'unsupported' ? 'unsupported' : 'right';

const KINDS: Record<Change, ChangeKind> = { regression: 'regressions', fix: 'fixes', 'still failing': 'stillFailing' };

export const columnsOf = (side: StoredSide): Column[] => (side.supplement ? [side, side.supplement] : [side]);
const plain = ({ run, kernel, version }: Side): Side => ({ run, kernel, version });

/**
 * Compares what is stored, and runs nothing. Differences that an earlier comparison found flaky stay so, unless they are
 * to be run `afresh`. `timedCases` gives, for each family, cases that are fit for timing.
 */
export async function compareStored(
  database: Database,
  base: StoredSide,
  head: StoredSide,
  { afresh = false } = {},
): Promise<{ comparison: Comparison; timedCases: Map<string, string[]> }> {
  const { cases, families, breakingPoints, unpaired } = await pairResults(database, columnsOf(base), columnsOf(head));
  const { kernel } = head;
  const comparison: Comparison = {
    ...mergeComparisons([]),
    pairs: [{ base: plain(base), head: plain(head) }],
    unchanged: families.reduce((sum, family) => sum + family.cases, 0),
    uncompared: unpaired,
    families: families.map(({ family, cases: count, failures, worstDeviation, times }) => ({
      family,
      kernel,
      cases: count,
      failures: { base: failures[0], head: failures[1] },
      worstDeviation: { base: worstDeviation[0], head: worstDeviation[1] },
      breakingPoints: breakingPoints
        .filter((point) => point.family === family)
        .map((point) => ({ parameter: point.parameter, base: point.base, head: point.head })),
      time: shiftInTime(times, false),
    })),
  };
  let unsupported = 0;
  for (const { change, flaky, accepted, ...paired } of cases) {
    if (change) {
      const kind = flaky && !afresh ? 'flaky' : KINDS[change];
      comparison[kind].push({ ...paired, kernel, reruns: 0, accepted: accepted ?? undefined });
      comparison.unchanged--;
    } else unsupported++;
  }
  if (unsupported > 0)
    comparison.notes.push(`${counted(unsupported, 'case')} that only one kernel supports count as unchanged.`);
  return { comparison, timedCases: new Map(families.map(({ family, timedCases }) => [family, timedCases])) };
}
