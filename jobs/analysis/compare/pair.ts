import { isExternal } from '../../kernels/resolve.js';
import { loadCase } from '../../store/cases.js';
import { saveComparison } from '../../store/comparisons.js';
import type { Database } from '../../store/database.js';
import { nameSide } from '../formats/comparison-words.js';
import { withRunner, type TrialOptions } from '../trial.js';
import type { CaseChange, Comparison, Shift } from './comparison.js';
import { confirmDifferences, confirmTime, DEFAULT_RERUNS, type Replay } from './confirm.js';
import type { Contender } from './contenders.js';
import { compareStored } from './stored.js';

export interface ConfirmOptions extends TrialOptions {
  /** The least number of times that each difference is run again. With 0, nothing is run. */
  reruns?: number;
  /** Ends the reruns early. */
  signal?: AbortSignal;
}

/** An outside program may have changed between two runs, and the one that is here now is taken for the later. */
export function withoutStaleProgram({ base, head }: Shift<Contender>): Shift<Contender> {
  if (!isExternal(base.kernel) || base.live?.spec !== head.live?.spec) return { base, head };
  const stale = (side: Contender) => ({ ...side, live: undefined });
  return base.run <= head.run ? { base: stale(base), head } : { base, head: stale(head) };
}

/** Compares two sides' stored results, runs the differences again, and keeps the outcome. */
export async function comparePair(
  database: Database,
  sides: Shift<Contender>,
  options: ConfirmOptions,
): Promise<Comparison> {
  const { reruns = DEFAULT_RERUNS, signal, onStep } = options;
  const { base, head } = withoutStaleProgram(sides);
  const { comparison: stored, timedCases } = await compareStored(database, base, head, { afresh: reruns > 0 });
  if (reruns === 0) return stored;
  if (stored.regressions.length + stored.fixes.length > 0) {
    for (const side of [base, head])
      if (side.absence) stored.notes.push(`${nameSide(side)} was not run again: ${side.absence}.`);
  }
  const comparison = await withRunner(options, async (runner) => {
    const load = async (id: string) => (await loadCase(database, id)).case;
    const replay: Replay = { base: base.live, head: head.live, runner, loadCase: load, signal, onStep };
    const confirmed = base.live || head.live ? await confirmDifferences(stored, reruns, replay) : stored;
    const families = [];
    for (const family of stored.families)
      families.push(await confirmTime(family, timedCases.get(family.family) ?? [], replay));
    return { ...confirmed, families };
  });
  const ids = (changes: CaseChange[]) => changes.map((change) => change.case);
  const { regressions, fixes, flaky, stillFailing, unchanged } = comparison;
  const lists = { regressions: ids(regressions), fixes: ids(fixes), flaky: ids(flaky) };
  await saveComparison(database, { base, head, ...lists, stillFailing: stillFailing.length, unchanged });
  return comparison;
}
