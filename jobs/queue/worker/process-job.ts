import { describeError, errorCode } from '../../errors.js';
import type { Farm } from '../../farm.js';
import type { Kernel } from '../../kernels/resolve.js';
import {
  countFailure,
  finishBatch,
  loadInputs,
  startBatch,
  type Batch,
  type BatchOutcome,
} from '../../store/batches.js';
import { storableJson } from '../../store/json.js';
import { loadParts } from '../../store/parts.js';
import { loadRun, type Run } from '../../store/runs.js';
import { pause } from '../../time.js';
import { enqueue, feedRun, queueNameOf, type BatchJob } from '../feed.js';
import type { SlotReply, Slots } from './slots.js';

/** What a job needs of the worker that took it. */
export interface JobContext {
  farm: Farm;
  workerId: string;
  slots: Slots;
  queue: string;
  /** The queue's kernels, as this node admitted them. */
  kernels: readonly Kernel[];
  /** The running runs, as of the last heartbeat. */
  runs: ReadonlyMap<number, Run>;
  /** Aborts when no more batches are to be begun. */
  leaving: AbortSignal;
  /** Aborts when not even finished work is worth waiting for. */
  abandoning: AbortSignal;
  feeds(run: Run): boolean;
  stored(results: number): void;
  unable(reason: string): void;
  log(message: string): void;
}

/** A batch may overrun its target time by this factor before the rest of it is handed back. */
const BUDGET_FACTOR = 3;
const FAILURES_BEFORE_FAULT = 3;
const NOTHING: BatchOutcome = { done: 0, ms: 0, results: '[]', cases: '[]', answers: '[]', faults: '[]' };

function isBatchJob(data: unknown): data is BatchJob {
  const { run, batch } = (data ?? {}) as Partial<BatchJob>;
  return Number.isSafeInteger(run) && Number.isSafeInteger(batch);
}

function examine(context: JobContext, run: Run, id: number): Promise<[Batch, SlotReply] | undefined> {
  const { database, settings } = context.farm;
  return context.slots.use(async (slot) => {
    const batch = context.leaving.aborted ? undefined : await startBatch(database, id, run.id, context.workerId);
    if (!batch) return undefined;
    const inputs = batch.seed === null ? await loadInputs(database, batch) : [];
    const parts = await loadParts(
      database,
      inputs.map(({ body }) => body),
    );
    if (context.abandoning.aborted) return undefined;
    const own = (spec: string) => context.kernels.filter((kernel) => kernel.spec === spec).slice(0, 1);
    const kernels = run.kernels.flatMap(({ name, spec }) => own(spec).map((kernel) => ({ ...kernel, name })));
    const limits = { timeoutSeconds: run.timeoutSeconds, memoryMb: run.memoryMb };
    const budgetMs = BUDGET_FACTOR * settings.batchMs;
    return [batch, await slot.examine({ batch, inputs, parts, kernels, limits, budgetMs })];
  });
}

/** Splits a batch on which the farm failed until one case is left, which is then recorded as a fault. */
async function outcomeOfFailure(context: JobContext, batch: Batch, message: string): Promise<BatchOutcome> {
  context.log(`run ${batch.runId}, ${batch.family} from case ${batch.first}: ${message}`);
  if (batch.count > 1) return NOTHING;
  if ((await countFailure(context.farm.database, batch.id)) < FAILURES_BEFORE_FAULT) throw new Error(message);
  return { ...NOTHING, done: 1, faults: storableJson([{ ordinal: batch.ordinal, message }]) };
}

/** Bears with a short outage or a full disk. After a long one the batch is left to a worker that is better off. */
async function store(context: JobContext, batch: Batch, outcome: BatchOutcome): Promise<number[]> {
  const { database, settings } = context.farm;
  for (const deadline = Date.now() + 2 * settings.stallMs; ; await pause(settings.heartbeatMs, context.abandoning)) {
    try {
      return await finishBatch(database, batch, outcome);
    } catch (error) {
      const message = `cannot store results in ${database.description}: ${describeError(error)}`;
      // These classes of error are about the data itself, which would fail again.
      if (/^(22|54)/.test(errorCode(error) ?? '')) {
        return finishBatch(database, batch, await outcomeOfFailure(context, batch, message));
      }
      if (Date.now() > deadline || context.abandoning.aborted) throw error;
      context.log(message);
    }
  }
}

/** A job that throws is dropped from the queue. Its batch is still open, so it is queued again. */
export async function processJob(context: JobContext, data: unknown): Promise<void> {
  if (!isBatchJob(data)) return;
  const { farm } = context;
  const run = context.runs.get(data.run) ?? (await loadRun(farm.database, data.run));
  if (queueNameOf(run) !== context.queue) return;
  const examined = await examine(context, run, data.batch);
  if (!examined) return;
  const [batch, reply] = examined;
  if (reply.type === 'abandoned') return;
  if (reply.type === 'unable') return context.unable(reply.reason);
  const outcome = reply.type === 'done' ? reply.outcome : await outcomeOfFailure(context, batch, reply.reason);
  const pieces = await store(context, batch, outcome);
  context.stored(outcome.done * run.kernels.length);
  await enqueue(farm, run, pieces);
  if (context.feeds(run)) await feedRun(farm, run);
}
