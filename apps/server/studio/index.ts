import { Worker } from 'node:worker_threads';
import { UsageError } from '../../../jobs/errors.js';
import { builtPath } from '../../../jobs/paths.js';
import { within } from '../../../jobs/time.js';
import { ApiError } from '../errors.js';
import type { Tasks } from './tasks.js';

export interface Question {
  id: number;
  task: keyof Tasks;
  args: unknown[];
}

export interface Reply {
  id: number;
  value?: unknown;
  error?: { message: string; isBadInput: boolean };
}

const MOST_WAITING = 32;
const MEMORY_MB = 2048;
/** Past the longest that a task may be asked to take. */
const PATIENCE_MS = 180_000;

/** Runs kernels, the judge and drawings on a thread of its own, where a long or endless one cannot stall the server. */
export class Studio {
  private thread?: Worker;
  private readonly waiting = new Map<number, (reply: Reply) => void>();
  private asked = 0;

  get isBusy(): boolean {
    return this.waiting.size > 0;
  }

  async ask<Task extends keyof Tasks>(
    task: Task,
    ...args: Parameters<Tasks[Task]>
  ): Promise<Awaited<ReturnType<Tasks[Task]>>> {
    if (this.waiting.size >= MOST_WAITING)
      throw new ApiError('too_many_requests', `${MOST_WAITING} drawings are waiting already.`);
    const id = ++this.asked;
    const replied = new Promise<Reply>((resolve) => this.waiting.set(id, resolve));
    (this.thread ??= this.start()).postMessage({ id, task, args } satisfies Question);
    const { value, error } = await within(PATIENCE_MS, replied)
      .catch(() => this.close().then(() => replied))
      .finally(() => this.waiting.delete(id));
    if (error) throw error.isBadInput ? new UsageError(error.message) : new Error(error.message);
    return value as Awaited<ReturnType<Tasks[Task]>>;
  }

  /** Fails the tasks under way, and ends their kernels. The next task starts a new thread. */
  async close(reason = 'the work was stopped'): Promise<void> {
    const { thread } = this;
    this.thread = undefined;
    for (const [id, settle] of this.waiting) settle({ id, error: { message: reason, isBadInput: false } });
    await thread?.terminate();
  }

  private start(): Worker {
    const thread = new Worker(builtPath('apps/server/studio/thread.js'), {
      execArgv: [],
      resourceLimits: { maxOldGenerationSizeMb: MEMORY_MB },
    });
    return thread
      .on('message', (reply: Reply) => this.waiting.get(reply.id)?.(reply))
      .on('error', (error) => this.thread === thread && void this.close(error.message));
  }
}
