import { Worker as Thread } from 'node:worker_threads';
import { describeError } from '../../errors.js';
import { builtPath } from '../../paths.js';
import type { BatchOutcome } from '../../store/batches.js';
import type { Assignment } from './examine-batch.js';
import type { FromThread, ToThread } from './thread.js';

export type SlotReply =
  | { type: 'done'; outcome: BatchOutcome }
  /** This node cannot start one of the kernels. */
  | { type: 'unable'; reason: string }
  /** The judge or a family took the thread down, or hung it. */
  | { type: 'died'; reason: string }
  | { type: 'abandoned' };

/** How long the judge may hold its thread without a break. */
const SILENCE_LIMIT_SECONDS = 600;
const THREAD_LIMITS = { maxOldGenerationSizeMb: 4096, maxYoungGenerationSizeMb: 48, stackSizeMb: 8 };

/** Examines one batch at a time on a thread of its own. The kernels' processes end with the thread. */
export class Slot {
  private thread?: Thread;
  private current?: { runId: number; settle(reply: SlotReply): void };
  private silentSeconds = 0;

  /** The run that it is working for. */
  get runId(): number | undefined {
    return this.current?.runId;
  }

  async examine(assignment: Assignment): Promise<SlotReply> {
    this.silentSeconds = 0;
    // Counting ticks, and not reading the clock, leaves out any time for which the whole worker was frozen.
    const watchdog = setInterval(() => {
      if (++this.silentSeconds <= SILENCE_LIMIT_SECONDS) return;
      void this.end({ type: 'died', reason: `the judge took over ${SILENCE_LIMIT_SECONDS} s` });
    }, 1000);
    try {
      return await new Promise<SlotReply>((settle) => {
        this.current = { runId: assignment.batch.runId, settle };
        this.warm().postMessage({ type: 'examine', assignment } satisfies ToThread);
      });
    } finally {
      clearInterval(watchdog);
      this.current = undefined;
    }
  }

  /** Asks for the batch to end with the case that it is on. */
  hurry(): void {
    this.thread?.postMessage({ type: 'hurry' } satisfies ToThread);
  }

  abandon(): Promise<void> {
    return this.end({ type: 'abandoned' });
  }

  warm(): Thread {
    if (this.thread) return this.thread;
    const thread = new Thread(builtPath('jobs/queue/worker/thread.js'), {
      resourceLimits: THREAD_LIMITS,
      execArgv: [],
    });
    thread.on('message', (message: FromThread) => {
      if (thread !== this.thread) return;
      this.silentSeconds = 0;
      if (message.type !== 'alive') this.current?.settle(message);
    });
    thread.on('error', (error) => {
      if (thread === this.thread) void this.end({ type: 'died', reason: `the judge died: ${describeError(error)}` });
    });
    return (this.thread = thread);
  }

  private async end(reply: SlotReply): Promise<void> {
    const { thread } = this;
    this.thread = undefined;
    this.current?.settle(reply);
    await thread?.terminate();
  }
}

/** A worker's slots. Jobs from different queues take them in turn, so that no run shuts another out. */
export class Slots {
  readonly all: readonly Slot[];
  private readonly free: Slot[];
  private readonly waiting: ((slot: Slot) => void)[] = [];

  constructor(count: number) {
    this.all = Array.from({ length: count }, () => new Slot());
    this.free = [...this.all].reverse();
  }

  get busy(): number {
    return this.all.length - this.free.length;
  }

  async use<T>(work: (slot: Slot) => Promise<T>): Promise<T> {
    const slot = this.free.pop() ?? (await new Promise<Slot>((resolve) => this.waiting.push(resolve)));
    try {
      return await work(slot);
    } finally {
      const next = this.waiting.shift();
      if (next) next(slot);
      else this.free.push(slot);
    }
  }
}
