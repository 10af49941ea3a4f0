import { UsageError } from '../../errors.js';
import { loadCase } from '../../store/cases.js';
import type { Database } from '../../store/database.js';
import { slowCases, type TimedPair } from '../../store/slow-cases.js';
import { nameSide } from '../formats/comparison-words.js';
import { withRunner, type TrialOptions } from '../trial.js';
import type { Shift, SlowCase } from './comparison.js';
import type { Contender } from './contenders.js';
import { columnsOf } from './stored.js';

/** A case must also lose this much. Below it, a ratio is mostly the scheduler's doing. */
const LEAST_LOSS_MS = 1;
const ROUNDS = 5;

/**
 * The cases that the head takes over `factor` times as long for. Each suspect is timed again on both sides, turn about,
 * and counts only if the head's best time is still over the limit against the base's best.
 */
export async function confirmedSlowCases(
  database: Database,
  sides: Shift<Contender>,
  factor: number,
  options: TrialOptions,
): Promise<SlowCase[]> {
  const { base, head } = sides;
  const suspects = new Map<string, TimedPair>();
  for (const before of columnsOf(base)) {
    for (const after of columnsOf(head)) {
      // The base's stored time may be long by chance, so the net is cast wider than the limit.
      const found = await slowCases(database, before, after, Math.sqrt(factor), LEAST_LOSS_MS);
      for (const pair of found) suspects.set(pair.case, pair);
    }
  }
  if (suspects.size > 0 && !head.live) {
    throw new UsageError(
      `a gate on time must run ${nameSide(head)} again, but ${head.absence ?? 'it may have changed'}`,
    );
  }
  const isSlow = (ms: Shift<number>) => ms.head > Math.max(factor * ms.base, ms.base + LEAST_LOSS_MS);
  return withRunner(options, async (runner) => {
    const slow: SlowCase[] = [];
    for (const [index, suspect] of [...suspects.values()].entries()) {
      options.onStep?.(`timing slow cases again: ${index + 1} of ${suspects.size}`);
      const { case: subject } = await loadCase(database, suspect.case);
      const best = { base: suspect.base, head: suspect.head };
      // Two rounds always, since a process's first case carries its start-up.
      for (let round = 0; round < ROUNDS && (round < 2 || isSlow(best)); round++) {
        for (const side of ['base', 'head'] as const) {
          const { live } = sides[side];
          const answer = live && (await runner.evaluate(subject, live));
          if (answer?.status === 'ok') best[side] = Math.min(best[side], answer.ms ?? Infinity);
        }
      }
      if (isSlow(best)) slow.push({ ...suspect, ...best, kernel: head.kernel });
    }
    return slow;
  });
}
