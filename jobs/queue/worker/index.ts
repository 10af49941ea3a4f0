import { randomBytes } from 'node:crypto';
import { hostname } from 'node:os';
import { builtAt, farmCodeHash } from '../../code-hash.js';
import { describeError } from '../../errors.js';
import type { Farm } from '../../farm.js';
import { runningRuns, type Run } from '../../store/runs.js';
import { forgetWorker, recordHeartbeat, type Heartbeat } from '../../store/workers.js';
import { pause, within } from '../../time.js';
import { queueNameOf, tendRun } from '../feed.js';
import { Slots } from './slots.js';
import { Subscription, type WorkerContext } from './subscription.js';

export interface WorkerOptions {
  /** How many batches it works on at once. */
  slots: number;
  /** The kernels beyond the built-in ones that it may run: see `isAllowed`. */
  allow: readonly string[];
  /** Limits it to the queues of these runs. */
  runs?: readonly number[];
  log(message: string): void;
}

const FAREWELL_TIMEOUT_MS = 3000;

/** A worker node. At each heartbeat it joins the queues of the running runs that it can serve, and tends those runs. */
export class WorkerNode {
  readonly id = `${hostname()}-${process.pid}-${randomBytes(3).toString('hex')}`;
  private readonly slots: Slots;
  private readonly runs = new Map<number, Run>();
  private readonly subscriptions = new Map<string, Subscription>();
  private readonly closing = new Set<Promise<void>>();
  private readonly abandoning = new AbortController();
  private readonly context: WorkerContext;
  private readonly loop: Promise<void>;
  private wakeUp = new AbortController();
  private state: 'working' | 'leaving' | 'left' = 'working';
  private tending?: Promise<void>;
  private results = 0;
  private build = builtAt();

  constructor(
    private readonly farm: Farm,
    private readonly options: WorkerOptions,
  ) {
    this.slots = new Slots(options.slots);
    // A thread loads its code once: now, so that it is the code that this worker's hashes name.
    for (const slot of this.slots.all) slot.warm();
    this.context = {
      farm,
      workerId: this.id,
      slots: this.slots,
      runs: this.runs,
      abandoning: this.abandoning.signal,
      allow: options.allow,
      feeds: (run) => this.wants(run),
      stored: (results) => (this.results += results),
      changed: () => this.wakeUp.abort(),
      log: options.log,
    };
    this.loop = this.keepBeating();
  }

  /** Takes no more work, stores what it has done, hands the rest back, and leaves. */
  async drain(): Promise<void> {
    if (this.state === 'working') this.state = 'leaving';
    for (const subscription of this.subscriptions.values()) this.unsubscribe(subscription);
    for (const slot of this.slots.all) slot.hurry();
    await Promise.all(this.closing);
    await Promise.all(this.slots.all.map((slot) => slot.abandon()));
    this.state = 'left';
    this.wakeUp.abort();
    const farewell = this.loop.then(() => forgetWorker(this.farm.database, this.id));
    await within(FAREWELL_TIMEOUT_MS, farewell).catch(() => undefined);
  }

  /** Leaves at once. Its batches go to other workers. */
  stop(): Promise<void> {
    this.abandoning.abort();
    for (const slot of this.slots.all) void slot.abandon();
    return this.drain();
  }

  private wants(run: Run): boolean {
    return this.options.runs?.includes(run.id) ?? true;
  }

  private async keepBeating(): Promise<void> {
    const { database, settings } = this.farm;
    let failingSince: number | undefined;
    while (this.state !== 'left') {
      this.wakeUp = new AbortController();
      try {
        await this.beat();
        failingSince = undefined;
      } catch (error) {
        this.options.log(`cannot use ${database.description}: ${describeError(error)}`);
        // Cut off from the database, it could only waste the jobs that it took.
        if (Date.now() - (failingSince ??= Date.now()) > settings.stallMs) this.follow([]);
      }
      await pause(settings.heartbeatMs, this.wakeUp.signal);
    }
  }

  private async beat(): Promise<void> {
    const { database, settings } = this.farm;
    const busyWith = this.slots.all.map((slot) => slot.runId);
    const running = await runningRuns(database);
    this.runs.clear();
    for (const run of running) this.runs.set(run.id, run);
    // A slot that was busy before the list was read, with a run that is not on it, is working for nothing.
    this.slots.all.forEach((slot, index) => {
      if (slot.runId !== undefined && slot.runId === busyWith[index] && !this.runs.has(slot.runId)) void slot.abandon();
    });
    const wanted = this.state === 'working' ? running.filter((run) => this.wants(run)) : [];
    this.follow(wanted);
    await recordHeartbeat(database, this.heartbeat(wanted), Math.max(settings.stallMs, 3 * settings.heartbeatMs));
    // Not awaited, so that a lost queue does not stop the heartbeat.
    this.tending ??= this.tend(wanted).finally(() => (this.tending = undefined));
  }

  private async tend(runs: readonly Run[]): Promise<void> {
    for (const run of runs)
      await tendRun(this.farm, run).catch((error: unknown) => this.options.log(describeError(error)));
  }

  private follow(runs: readonly Run[]): void {
    const needed = new Map(runs.map((run) => [queueNameOf(run), run]));
    // After a build, kernels' processes would load other code than was admitted.
    const build = builtAt() ?? this.build;
    const rebuilt = build !== this.build;
    this.build = build;
    for (const subscription of this.subscriptions.values()) {
      const { queue, refusal, broken } = subscription;
      // A refusal may have had a passing cause, such as a registry that was down.
      const retry = refusal && Date.now() - refusal.at > 2 * this.farm.settings.stallMs;
      if (retry || rebuilt || broken || !needed.has(queue)) this.unsubscribe(subscription);
    }
    for (const [queue, run] of needed) {
      if (!this.subscriptions.has(queue)) this.subscriptions.set(queue, new Subscription(this.context, run));
    }
  }

  private unsubscribe(subscription: Subscription): void {
    this.subscriptions.delete(subscription.queue);
    const closed: Promise<void> = subscription.close().finally(() => this.closing.delete(closed));
    this.closing.add(closed);
  }

  private heartbeat(wanted: readonly Run[]): Heartbeat {
    const refusals: Record<number, string> = {};
    const served = wanted.filter((run) => {
      const refusal = this.subscriptions.get(queueNameOf(run))?.refusal;
      if (!refusal) return true;
      refusals[run.id] = refusal.reason;
      this.options.log(`not serving run ${run.id}: ${refusal.reason}`);
      return false;
    });
    return {
      id: this.id,
      host: hostname(),
      pid: process.pid,
      codeHash: farmCodeHash(),
      slots: this.slots.all.length,
      busy: this.slots.busy,
      runs: served.map((run) => run.id),
      kernels: [...new Set(served.flatMap((run) => run.kernels.map(({ name }) => name)))],
      refusals,
      results: this.results,
      rssMb: process.memoryUsage.rss() / 2 ** 20,
    };
  }
}
