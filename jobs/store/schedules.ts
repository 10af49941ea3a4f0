import type { Database } from './database.js';

export interface Schedule {
  name: string;
  cron: string;
  timeZone: string;
  /** JSON, as `parseSchedulePlan` reads it. */
  plan: unknown;
  /** May hold a secret: never print it. */
  webhook: string | null;
}

export type NightOutcome = 'clean' | 'news' | 'error';

export interface Night {
  id: number;
  schedule: string;
  dueAt: Date;
  plan: unknown;
  runUid: string;
  run: number | null;
  attempts: number;
  startedAt: Date | null;
  finishedAt: Date | null;
  outcome: NightOutcome | null;
  webhookStatus: string | null;
}

const SELECT_SCHEDULES = 'SELECT name, cron, time_zone AS "timeZone", plan, webhook FROM schedules';

const SELECT_NIGHTS = `
  SELECT id, schedule, due_at AS "dueAt", plan, run_uid AS "runUid", (SELECT id FROM runs WHERE uid = run_uid) AS run,
    attempts, started_at AS "startedAt", finished_at AS "finishedAt", outcome, webhook_status AS "webhookStatus"
  FROM nights`;

/** Returns false, and changes nothing, when the name is taken and `replace` is not set. */
export async function saveSchedule(database: Database, schedule: Schedule, replace: boolean): Promise<boolean> {
  const { name, cron, timeZone, plan, webhook } = schedule;
  const saved = await database.query(
    `INSERT INTO schedules (name, cron, time_zone, plan, webhook) VALUES ($1, $2, $3, $4, $5)
     ON CONFLICT (name) DO UPDATE SET (cron, time_zone, plan, webhook) = ($2, $3, $4, $5) WHERE $6 RETURNING name`,
    [name, cron, timeZone, JSON.stringify(plan), webhook, replace],
  );
  return saved.length > 0;
}

export const loadSchedules = (database: Database): Promise<Schedule[]> =>
  database.promptQuery(`${SELECT_SCHEDULES} ORDER BY name`);

/** Its past nights stay, and so does one that has begun. */
export async function deleteSchedule(database: Database, name: string): Promise<void> {
  await database.query(
    `WITH waiting AS (DELETE FROM nights WHERE schedule = $1 AND started_at IS NULL) DELETE FROM schedules WHERE name = $1`,
    [name],
  );
}

/**
 * Records a firing, once however often it is told. Nights do not pile up: while one waits to begin, it stands for the
 * later ones too. Returns the night that stands for this firing, if the schedule still exists.
 */
export function recordFiring(database: Database, name: string, dueAt: Date): Promise<number | undefined> {
  return database.transaction(async (client) => {
    await client.query('SELECT FROM schedules WHERE name = $1 FOR UPDATE', [name]);
    const { rows } = await client.query<{ id: number }>(
      `WITH known AS (SELECT id FROM nights WHERE schedule = $1 AND (due_at = $2 OR started_at IS NULL)),
       added AS (
         INSERT INTO nights (schedule, due_at, plan)
         SELECT name, $2, plan FROM schedules WHERE name = $1 AND NOT EXISTS (SELECT FROM known) RETURNING id
       )
       SELECT id FROM known UNION ALL SELECT id FROM added`,
      [name, dueAt],
    );
    return rows[0]?.id;
  });
}

/** Each schedule's oldest unfinished night, unless a live node holds it. So a night always has the one before it. */
export const unheldNights = (database: Database): Promise<Night[]> =>
  database.promptQuery(
    `${SELECT_NIGHTS} WHERE id IN (SELECT min(id) FROM nights WHERE finished_at IS NULL GROUP BY schedule)
       AND coalesce(held_until < now(), true) ORDER BY id`,
  );

/** Takes a night for `ms`, or keeps it for so much longer. Returns whether `holder` has it. */
export async function holdNight(database: Database, id: number, holder: string, ms: number): Promise<boolean> {
  const held = await database.promptQuery(
    `UPDATE nights SET holder = $2, held_until = now() + $3 * interval '1 ms', started_at = coalesce(started_at, now()),
       attempts = attempts + (holder IS DISTINCT FROM $2)::int
     WHERE id = $1 AND (holder = $2 OR finished_at IS NULL AND coalesce(held_until < now(), true)) RETURNING id`,
    [id, holder, ms],
  );
  return held.length > 0;
}

/** Hands a night back at once, and does not count the attempt. */
export async function releaseNight(database: Database, id: number, holder: string): Promise<void> {
  await database.promptQuery(
    `UPDATE nights SET holder = NULL, held_until = NULL, attempts = attempts - 1
     WHERE id = $1 AND holder = $2 AND finished_at IS NULL`,
    [id, holder],
  );
}

/** Keeps the first report that is made of a night. */
export async function saveNightReport(database: Database, id: number, outcome: NightOutcome, report: string) {
  await database.query('UPDATE nights SET outcome = $2, report = $3 WHERE id = $1 AND report IS NULL', [
    id,
    outcome,
    report,
  ]);
}

export async function loadNightReport(database: Database, id: number): Promise<string | undefined> {
  const [night] = await database.query<{ report: string | null }>('SELECT report FROM nights WHERE id = $1', [id]);
  return night?.report ?? undefined;
}

export async function finishNight(database: Database, id: number, webhookStatus?: string): Promise<void> {
  await database.query('UPDATE nights SET finished_at = now(), webhook_status = $2 WHERE id = $1', [id, webhookStatus]);
}

export async function loadNight(database: Database, id: number): Promise<Night | undefined> {
  return (await database.promptQuery<Night>(`${SELECT_NIGHTS} WHERE id = $1`, [id]))[0];
}

/** The newest first. */
export const listNights = (database: Database, schedule: string, limit: number): Promise<Night[]> =>
  database.query(`${SELECT_NIGHTS} WHERE schedule = $1 ORDER BY id DESC LIMIT $2`, [schedule, limit]);
