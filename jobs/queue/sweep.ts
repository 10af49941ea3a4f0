import { availableParallelism, hostname } from 'node:os';
import { describeError, FarmError, UnusableKernelError, UsageError } from '../errors.js';
import type { Farm } from '../farm.js';
import { loadRun, setRunState, type Run } from '../store/runs.js';
import { liveWorkers, whyUnserved } from '../store/workers.js';
import { pause, within } from '../time.js';
import { tendRun } from './feed.js';
import { LocalWorkers } from './local-workers.js';
import { submitRun, type RunPlan } from './producer.js';

export interface WaitOptions {
  /** Ends the wait, and leaves the run as it is. */
  signal?: AbortSignal;
  onProgress?(run: Run): void;
  /** Told of outages, and of a run that no worker serves. The same message may come many times. */
  log?(message: string): void;
}

export interface SweepOptions extends WaitOptions {
  /** Local worker processes: by default one for each core. */
  workers?: number;
  /** What they may run beyond the built-in kernels. `sweep` allows the kernels of its own plan. */
  allow?: readonly string[];
}

const POLL_MS = 100;

/** Looks after a run at each heartbeat, and aborts `failed` with the reason when waiting is of no more use. */
async function tendUntil(
  farm: Farm,
  run: Run,
  over: AbortSignal,
  failed: AbortController,
  log: WaitOptions['log'],
  local?: LocalWorkers,
) {
  const { heartbeatMs, outageMs } = farm.settings;
  const graceEnd = Date.now() + (local ? farm.settings.stallMs : 3 * heartbeatMs);
  for (let wellAt = Date.now(); !over.aborted; await pause(heartbeatMs, over)) {
    try {
      await tendRun(farm, run);
      farm.queues.assertConnected();
      const workers = await liveWorkers(farm.database);
      wellAt = Date.now();
      const unserved = whyUnserved(run.id, workers);
      if (!unserved) continue;
      const refusing = workers.some(
        ({ host, pid, refusals }) => host === hostname() && local?.pids.includes(pid) && refusals[run.id],
      );
      if (local?.failure) failed.abort(new FarmError(local.failure));
      else if (refusing) failed.abort(new UnusableKernelError(unserved));
      else if (Date.now() > graceEnd) log?.(unserved);
    } catch (error) {
      const message =
        error instanceof FarmError ? error.message : `cannot use ${farm.database.description}: ${describeError(error)}`;
      if (Date.now() - wellAt > outageMs) failed.abort(new FarmError(message));
      else log?.(`${message}; still trying`);
    }
  }
}

/** Waits until a run is no longer running, through outages, and helps to keep its queue fed. Returns it as last seen. */
export async function awaitRun(farm: Farm, id: number, options: WaitOptions = {}, local?: LocalWorkers): Promise<Run> {
  let run = await loadRun(farm.database, id);
  const [failed, done] = [new AbortController(), new AbortController()];
  const over = AbortSignal.any([failed.signal, done.signal, ...(options.signal ? [options.signal] : [])]);
  void tendUntil(farm, run, over, failed, options.log, local);
  try {
    while (run.state === 'running' && !over.aborted) {
      options.onProgress?.(run);
      await pause(POLL_MS, over);
      const last = run;
      run = await loadRun(farm.database, id).catch((error: unknown) => {
        // The run has been deleted. Any other error is an outage, which the tending reports.
        if (error instanceof UsageError) throw error;
        return last;
      });
    }
    failed.signal.throwIfAborted();
    return run;
  } finally {
    done.abort();
  }
}

/** Works on a run with local workers until it ends. If `signal` aborts first, the run is paused, to be resumed. */
export async function carryOutRun(farm: Farm, id: number, options: SweepOptions = {}): Promise<Run> {
  const { cases, done } = await loadRun(farm.database, id);
  const count = options.workers ?? Math.min(availableParallelism(), cases - done);
  const local =
    count > 0
      ? new LocalWorkers(farm.settings, { count, allow: options.allow, runs: [id], log: options.log })
      : undefined;
  try {
    const run = await awaitRun(farm, id, options, local);
    if (run.state !== 'running') return run;
    const paused = setRunState(farm.database, id, 'paused').then(() => loadRun(farm.database, id));
    return await within(5000, paused).catch(() => run);
  } catch (error) {
    // Left running, it would be offered for ever to workers that cannot serve it either.
    if (error instanceof UnusableKernelError) await setRunState(farm.database, id, 'paused');
    throw error;
  } finally {
    await local?.stop();
  }
}

/** Submits a run and carries it out. */
export async function sweep(farm: Farm, plan: RunPlan, options: SweepOptions = {}): Promise<Run> {
  const allow = options.allow ?? plan.kernels.map(({ spec }) => spec);
  return carryOutRun(farm, await submitRun(farm, plan), { ...options, allow });
}
