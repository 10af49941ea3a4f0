// Postgres is the truth, and the queue only hands out its open batches. Any node may do any of this at any time.
import { createHash } from 'node:crypto';
import { describeError, FarmError } from '../errors.js';
import type { Farm } from '../farm.js';
import { openBatches, planBatches } from '../store/batches.js';
import { claimAudit, finishRunIfDone, runningRuns, type Run } from '../store/runs.js';
import { within } from '../time.js';

/** All that a job holds. What to run, and with what, is never taken from the queue. */
export interface BatchJob {
  run: number;
  batch: number;
}

export interface QueueCount {
  queue: string;
  kernels: string[];
  runs: number[];
  waiting: number;
  active: number;
}

/** Runs share a queue when they need the same code and kernels, so a worker takes only what it can run. */
export function queueNameOf({ codeHash, kernels }: Pick<Run, 'codeHash' | 'kernels'>): string {
  const needs = [codeHash, ...kernels.map(({ spec, version }) => `${version} ${spec}`).sort()];
  return `cases-${createHash('sha256').update(JSON.stringify(needs)).digest('hex').slice(0, 16)}`;
}

export async function askQueue<T>({ queues, database }: Farm, request: Promise<T>): Promise<T> {
  try {
    // A client that has lost Redis waits for it without end.
    return await within(Math.min(database.patienceMs, 10_000), request);
  } catch (error) {
    throw new FarmError(`cannot use ${queues.description}: ${describeError(error)}`);
  }
}

/** A batch that the queue already holds is not added twice. */
export async function enqueue(farm: Farm, run: Run, batches: readonly number[]): Promise<void> {
  if (batches.length === 0) return;
  farm.queues.assertConnected();
  const jobs = batches.map((batch) => ({
    name: 'batch',
    data: { run: run.id, batch },
    opts: { jobId: `batch-${batch}`, priority: run.priority },
  }));
  const queue = farm.queues.queue<BatchJob>(queueNameOf(run));
  const [{ name, data, opts }] = jobs;
  // In Postgres, a bulk add makes two temporary tables, which is dear for the usual single batch.
  await askQueue<unknown>(farm, jobs.length === 1 ? queue.add(name, data, opts) : queue.addBulk(jobs));
}

/** Queues the run's next batches, or ends it if it is done. */
export async function feedRun(farm: Farm, run: Run): Promise<void> {
  const planned = await planBatches(farm.database, run.id, farm.settings.batchMs);
  if (planned.length > 0) await enqueue(farm, run, planned);
  else await finishRunIfDone(farm.database, run.id);
}

/** Feeds a run, and queues again whatever the queue has lost. One node does so in each heartbeat. */
export async function tendRun(farm: Farm, run: Run): Promise<void> {
  if (!(await claimAudit(farm.database, run.id, farm.settings.heartbeatMs))) return;
  await planBatches(farm.database, run.id, farm.settings.batchMs);
  await finishRunIfDone(farm.database, run.id);
  await enqueue(farm, run, await openBatches(farm.database, run.id));
}

/** The batches in the queue of each running run. */
export async function queueCounts(farm: Farm): Promise<QueueCount[]> {
  const counts = new Map<string, QueueCount>();
  for (const run of await runningRuns(farm.database)) {
    const queue = queueNameOf(run);
    let count = counts.get(queue);
    if (!count) {
      const jobs = await askQueue(farm, farm.queues.queue(queue).getJobCounts('waiting', 'prioritized', 'active'));
      const kernels = run.kernels.map(({ name }) => name);
      count = { queue, kernels, runs: [], waiting: jobs.waiting + jobs.prioritized, active: jobs.active };
      counts.set(queue, count);
    }
    count.runs.push(run.id);
  }
  return [...counts.values()];
}
