import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { hostname } from 'node:os';
import { createInterface } from 'node:readline';
import { describeError, FarmError } from '../errors.js';
import type { Farm } from '../farm.js';
import { isAllowed } from '../kernels/allow.js';
import { builtPath } from '../paths.js';
import { settingsEnvironment } from '../settings.js';
import { loadRun, type Run } from '../store/runs.js';
import { holdNight, loadNight, recordFiring, releaseNight, unheldNights, type Night } from '../store/schedules.js';
import { killGroup, spawnTethered } from '../tether.js';
import { pause, within } from '../time.js';
import { parseSchedulePlan } from './schedule-plan.js';
import { SCHEDULE_QUEUE, syncSchedulers, type Firing } from './schedules.js';

export interface SchedulerOptions {
  /** The kernels beyond the built-in ones that this node may run. It leaves a night with any other to other nodes. */
  allow: readonly string[];
  log(message: string): void;
}

const HEARTBEATS_PER_SYNC = 5;
const POLL_MS = 200;
const FAREWELL_TIMEOUT_MS = 3000;

/** Conducts a night in a process of its own, if this node can get hold of it, and for as long as it keeps hold. */
async function attendNight(
  farm: Farm,
  night: Night,
  options: SchedulerOptions & { workers?: number },
  stop: AbortSignal,
) {
  const { database, settings } = farm;
  const holder = `${hostname()}-${process.pid}-${randomUUID()}`;
  const hold = () => holdNight(database, night.id, holder, Math.max(settings.stallMs, 3 * settings.heartbeatMs));
  if (!(await hold())) return;
  const { allow, workers, log } = options;
  const args = [builtPath('jobs/analysis/night/main.js'), JSON.stringify({ night: night.id, allow, workers })];
  const child = spawnTethered(process.execPath, args, {
    env: { ...process.env, ...settingsEnvironment(settings) },
    stdio: ['ignore', 'ignore', 'pipe', 'ignore'],
    signal: 'KILL',
  });
  if (child.stderr) createInterface(child.stderr).on('line', (line) => log(`${night.schedule}: ${line}`));
  const ended = new AbortController();
  const exit = once(child, 'exit')
    .catch(() => undefined)
    .finally(() => ended.abort());
  const over = AbortSignal.any([stop, ended.signal]);
  // While the database is out of reach, no other node can take the night either.
  while (!over.aborted && (await hold().catch(() => true))) await pause(settings.heartbeatMs, over);
  if (ended.signal.aborted) return;
  killGroup(child);
  await exit;
  await within(FAREWELL_TIMEOUT_MS, releaseNight(database, night.id, holder));
}

/** A worker node's part in schedules: it records their firings, and conducts nights that no other node has taken. */
export class Scheduler {
  private readonly stopping = new AbortController();
  private readonly attending = new Map<number, Promise<void>>();
  private readonly firings;
  private readonly loop: Promise<void>;

  constructor(
    private readonly farm: Farm,
    private readonly options: SchedulerOptions,
  ) {
    this.firings = farm.queues.work<Firing>(SCHEDULE_QUEUE, async ({ id = '', data, timestamp }) => {
      // A scheduler's job is named for the moment at which it is due, which is the same if it is handed out twice.
      const dueAt = new Date(Number(id.split(':').at(-1)) || timestamp);
      await recordFiring(farm.database, data.schedule, dueAt);
      await this.takeNights();
    });
    this.firings.on('error', (error) => options.log(`cannot use ${farm.queues.description}: ${describeError(error)}`));
    this.loop = this.keepLooking();
  }

  /** Hands its nights back, for another node to go on with. */
  async close(): Promise<void> {
    this.stopping.abort();
    const ending = Promise.all([this.firings.close(true), this.loop.then(() => Promise.all(this.attending.values()))]);
    await within(2 * FAREWELL_TIMEOUT_MS, ending).catch(() => undefined);
  }

  private async keepLooking(): Promise<void> {
    const { signal } = this.stopping;
    const complain = (error: unknown) => signal.aborted || this.options.log(describeError(error));
    for (let beat = 0; !signal.aborted; beat++) {
      if (beat % HEARTBEATS_PER_SYNC === 0) await syncSchedulers(this.farm).catch(complain);
      await this.takeNights().catch(complain);
      await pause(this.farm.settings.heartbeatMs, signal);
    }
  }

  private async takeNights(): Promise<void> {
    const { allow, log } = this.options;
    for (const night of await unheldNights(this.farm.database)) {
      if (this.attending.has(night.id) || this.stopping.signal.aborted) continue;
      const refusal = refusalOf(night, allow);
      if (refusal) log(`not conducting ${night.schedule}: ${refusal}`);
      else {
        const attended = attendNight(this.farm, night, { allow, log, workers: 0 }, this.stopping.signal);
        const settled = attended.catch((error: unknown) => log(`${night.schedule}: ${describeError(error)}`));
        this.attending.set(
          night.id,
          settled.finally(() => this.attending.delete(night.id)),
        );
      }
    }
  }
}

/** Why a node with these rules may not conduct a night, if it may not. */
export function refusalOf({ plan }: Pick<Night, 'plan'>, allow: readonly string[]): string | undefined {
  try {
    const forbidden = parseSchedulePlan(plan).kernels.find((name) => !isAllowed(name, allow));
    return forbidden && `that needs --allow ${JSON.stringify(forbidden)}`;
  } catch (error) {
    return describeError(error);
  }
}

/** Waits until a night has ended. It conducts that night, and any before it, whenever no other node does. */
export async function seeNightThrough(
  farm: Farm,
  id: number,
  options: SchedulerOptions & { workers?: number; signal: AbortSignal; onProgress?(run: Run): void },
): Promise<Night> {
  let attending: Promise<unknown> | undefined;
  for (; ; await pause(POLL_MS)) {
    const night = await loadNight(farm.database, id);
    if (!night) throw new FarmError('the schedule was removed before its night began');
    if (night.finishedAt || options.signal.aborted) {
      await attending;
      return night;
    }
    const run = night.run === null ? undefined : await loadRun(farm.database, night.run);
    if (run?.state === 'running') options.onProgress?.(run);
    const next = (await unheldNights(farm.database)).find(({ schedule }) => schedule === night.schedule);
    if (!next || attending || refusalOf(next, options.allow)) continue;
    attending = attendNight(farm, next, options, options.signal)
      .catch((error: unknown) => options.log(describeError(error)))
      .finally(() => (attending = undefined));
  }
}
