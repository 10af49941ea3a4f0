import type { Farm } from '../../jobs/farm.js';
import { quietLog } from '../../jobs/log.js';
import type { SweepOptions } from '../../jobs/queue/sweep.js';
import type { Run } from '../../jobs/store/runs.js';
import { exitStatus, note } from './output.js';
import { Progress } from './progress.js';
import { reportRun } from './run-report.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
/** `npx` passes on the Ctrl-C that the terminal has sent already. */
const ECHO_MS = 1000;

/** Does work on a run with its progress shown. The first Ctrl-C aborts the work's signal, and a second exits. */
export async function withProgress<T>(work: (options: SweepOptions) => Promise<T>): Promise<T> {
  const interruption = new AbortController();
  let interruptedAt = Infinity;
  const interrupt = (): void => {
    if (Date.now() - interruptedAt > ECHO_MS) process.exit(exitStatus.interrupted);
    interruptedAt = Math.min(interruptedAt, Date.now());
    interruption.abort();
  };
  const progress = new Progress();
  for (const signal of SIGNALS) process.on(signal, interrupt);
  try {
    return await work({ signal: interruption.signal, onProgress: (run) => progress.update(run), log: quietLog(note) });
  } finally {
    progress.clear();
    for (const signal of SIGNALS) process.off(signal, interrupt);
  }
}

/** Shows a run's progress, then how it came out, and sets the exit status. */
export async function followRun(
  farm: Farm,
  json: boolean | undefined,
  work: (options: SweepOptions) => Promise<Run>,
): Promise<void> {
  const start = Date.now();
  const run = await withProgress(work);
  process.exitCode = await reportRun(farm.database, run, (Date.now() - start) / 1000, json);
}
