import { describeError } from '../../errors.js';
import type { Run } from '../../store/runs.js';
import { pause, within } from '../../time.js';
import { queueNameOf } from '../feed.js';
import type { FarmWorker } from '../queues.js';
import { admit } from './admission.js';
import { processJob, type JobContext } from './process-job.js';

export type WorkerContext = Omit<JobContext, 'queue' | 'kernels' | 'leaving' | 'unable'> & {
  allow: readonly string[];
  /** Asks for a heartbeat now, since there is news. */
  changed(): void;
};

const CLOSE_TIMEOUT_MS = 3000;

/** A worker's part in one queue: it finds the kernels, which may mean installing them, and then takes jobs. */
export class Subscription {
  readonly queue: string;
  refusal?: { reason: string; at: number };
  /** Its consumer could not connect at first, and so never will. */
  broken = false;
  private consumer?: FarmWorker<unknown>;
  private readonly leaving = new AbortController();
  private readonly jobs = new Set<Promise<void>>();

  constructor(
    private readonly context: WorkerContext,
    run: Run,
  ) {
    this.queue = queueNameOf(run);
    this.open(run)
      .catch((error: unknown) => this.refuse(describeError(error)))
      .finally(context.changed);
  }

  /** Takes no more jobs, and returns when those that it has are over. */
  async close(): Promise<void> {
    this.leaving.abort();
    // BullMQ's own close waits without end for a queue that it cannot reach.
    const closed = this.consumer?.close().catch(() => undefined);
    await Promise.allSettled(this.jobs);
    if (closed) await within(CLOSE_TIMEOUT_MS, closed).catch(() => undefined);
  }

  private async open(run: Run): Promise<void> {
    const { farm, allow, slots, log } = this.context;
    const kernels = await admit(run, allow, farm.settings.home);
    if (this.leaving.signal.aborted) return;
    const unable = (reason: string) => this.refuse(reason);
    const context = { ...this.context, queue: this.queue, kernels, leaving: this.leaving.signal, unable };
    this.consumer = farm.queues.work(this.queue, (job) => this.track(context, job.data), {
      concurrency: slots.all.length,
    });
    this.consumer.on('error', (error) => log(`${farm.queues.description}: ${describeError(error)}`));
    this.consumer.waitUntilReady().catch(() => (this.broken = true));
  }

  private track(context: JobContext, data: unknown): Promise<void> {
    const job = processJob(context, data).catch(async (error: unknown) => {
      context.log(`a batch goes back to the queue: ${describeError(error)}`);
      // A worker in trouble must not run through the jobs that others could do.
      await pause(context.farm.settings.heartbeatMs, this.leaving.signal);
    });
    this.jobs.add(job);
    return job.finally(() => this.jobs.delete(job));
  }

  private refuse(reason: string): void {
    this.refusal = { reason, at: Date.now() };
    void this.close();
  }
}
