// Postgres holds the schedules. BullMQ's job schedulers only tell the time, and are restored whenever they differ.
import { CronExpressionParser } from 'cron-parser';
import { findFamily } from '../../corpus/families/index.js';
import { quote, unknownName } from '../../corpus/format/index.js';
import { describeError, UsageError } from '../errors.js';
import type { Farm } from '../farm.js';
import { parseKernelSpec } from '../kernels/resolve.js';
import type { Database } from '../store/database.js';
import { deleteSchedule, loadSchedules, saveSchedule, type Schedule } from '../store/schedules.js';
import { askQueue } from './feed.js';
import { MOST_CASES } from './producer.js';
import { parseSchedulePlan } from './schedule-plan.js';

export const SCHEDULE_QUEUE = 'schedules';

export interface Firing {
  schedule: string;
}

/** A firing is retried for about a day, for as long as the database cannot record it. */
const FIRING_RETRIES = { attempts: 10_000, backoff: { type: 'fixed', delay: 10_000 } };

export function nextFiring({ cron, timeZone }: Pick<Schedule, 'cron' | 'timeZone'>): Date {
  return CronExpressionParser.parse(cron, { tz: timeZone }).next().toDate();
}

function checkTiming(schedule: Schedule): void {
  const { cron, timeZone } = schedule;
  try {
    new Intl.DateTimeFormat('en', { timeZone });
  } catch {
    throw new UsageError(unknownName('time zone', timeZone, ['UTC', ...Intl.supportedValuesOf('timeZone')]));
  }
  try {
    // The parser would fill in missing fields, and take a lone "2" for every minute of each Tuesday.
    if (!/^(@\w+|\S+( +\S+){4,5})$/.test(cron)) throw new Error('it needs five fields, or six with the seconds first');
    nextFiring(schedule);
  } catch (error) {
    throw new UsageError(`${quote(cron)} is not a cron pattern such as "0 2 * * *": ${describeError(error)}`);
  }
}

/** Throws for a schedule that could never run, and touches nothing. */
export function checkSchedule(schedule: Schedule): void {
  const { name, webhook } = schedule;
  if (!/^[A-Za-z][\w.-]{0,62}$/.test(name)) {
    throw new UsageError(
      `${quote(name)} cannot name a schedule: use up to 63 letters, digits, "-", "_" and ".", a letter first`,
    );
  }
  checkTiming(schedule);
  const { families, kernels, count, explore } = parseSchedulePlan(schedule.plan);
  families.forEach(findFamily);
  kernels.forEach(parseKernelSpec);
  if (count + explore > MOST_CASES) throw new UsageError(`a night may have up to ${MOST_CASES} cases`);
  if (webhook !== null && !(/^https?:\/\//i.test(webhook) && URL.canParse(webhook))) {
    throw new UsageError('the webhook must be an http:// or https:// address');
  }
}

/** Makes the queue's schedulers those of the database. Any node may do so at any time. */
export async function syncSchedulers(farm: Farm): Promise<void> {
  farm.queues.assertConnected();
  const queue = farm.queues.queue<Firing>(SCHEDULE_QUEUE);
  // Read first: a schedule is stored before its scheduler is made, so one that is being added is never taken for a stray.
  const schedulers = await askQueue(farm, queue.getJobSchedulers());
  const schedules = await loadSchedules(farm.database);
  for (const { name, cron, timeZone } of schedules) {
    if (schedulers.some(({ key, pattern, tz }) => key === name && pattern === cron && tz === timeZone)) continue;
    const job = { name: 'fire', data: { schedule: name }, opts: FIRING_RETRIES };
    await askQueue(farm, queue.upsertJobScheduler(name, { pattern: cron, tz: timeZone }, job));
  }
  for (const { key } of schedulers) {
    if (!schedules.some(({ name }) => name === key)) await askQueue(farm, queue.removeJobScheduler(key));
  }
}

export async function addSchedule(farm: Farm, schedule: Schedule, { replace = false } = {}): Promise<void> {
  checkSchedule(schedule);
  if (!(await saveSchedule(farm.database, schedule, replace))) {
    throw new UsageError(`there is a schedule ${schedule.name} already: add --replace to change it`);
  }
  await syncSchedulers(farm);
}

export async function findSchedule(database: Database, name: string): Promise<Schedule> {
  const schedules = await loadSchedules(database);
  const found = schedules.find((schedule) => schedule.name === name);
  if (found) return found;
  throw new UsageError(
    unknownName(
      'schedule',
      name,
      schedules.map((schedule) => schedule.name),
    ),
  );
}

export async function removeSchedule(farm: Farm, name: string): Promise<void> {
  await findSchedule(farm.database, name);
  await deleteSchedule(farm.database, name);
  await syncSchedulers(farm);
}
