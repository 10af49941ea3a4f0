// Green means that it ran and passed. A kernel that did no work has no failures either, so that is an error.
import { UsageError } from '../errors.js';
import { isAnswered, muteError } from '../kernels/sandbox/roll-call.js';
import type { Column } from '../store/comparisons.js';
import type { Database } from '../store/database.js';
import { workDone, type Work } from '../store/work.js';
import { counted } from './formats/words.js';

/** Throws unless the kernel took on some case. */
export function requireWork(kernel: string, { verdicts, muteReason }: Work): void {
  const given = Object.keys(verdicts);
  if (muteReason && !given.some(isAnswered)) throw muteError(kernel, muteReason);
  if (given.some((verdict) => verdict !== 'unsupported')) return;
  const { unsupported } = verdicts;
  if (!unsupported) throw new UsageError(`the kernel ${kernel} has no result for any case`);
  const which =
    unsupported === 1 ? 'does not support the case' : `supports none of the ${counted(unsupported, 'case')}`;
  throw new UsageError(`the kernel ${kernel} ${which}, so nothing was tested`);
}

export async function requireWorkIn(database: Database, columns: readonly Column[]): Promise<void> {
  for (const column of columns) requireWork(column.kernel, await workDone(database, column));
}

export const columnsOfRun = (run: number, kernels: readonly { name: string }[]): Column[] =>
  kernels.map(({ name }) => ({ run, kernel: name }));

/** Adds a result to a kernel's work, for commands that store none. */
export function countWork(work: Work, verdict: keyof Work['verdicts'], answer: { mute?: boolean; reason?: string }) {
  work.verdicts[verdict] = (work.verdicts[verdict] ?? 0) + 1;
  if (answer.mute) work.muteReason = answer.reason;
}
