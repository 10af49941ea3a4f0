import { verdicts, type Verdict } from '../../corpus/format/answer.js';
import type { Tally } from '../../jobs/store/results.js';
import { whole } from './output.js';

export type VerdictCounts = Partial<Record<Verdict, number>>;

export function countVerdicts(tallies: readonly Tally[]): VerdictCounts {
  const counts: VerdictCounts = {};
  for (const verdict of verdicts) {
    for (const tally of tallies) if (tally.verdict === verdict) counts[verdict] = (counts[verdict] ?? 0) + tally.count;
  }
  return counts;
}

export function describeVerdicts(counts: VerdictCounts): string {
  return (
    verdicts.flatMap((verdict) => (counts[verdict] ? [`${whole(counts[verdict])} ${verdict}`] : [])).join(', ') ||
    'none'
  );
}
