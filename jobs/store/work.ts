import { MUTE, type Status, type Verdict } from '../../corpus/format/index.js';
import type { Column } from './comparisons.js';
import type { Database } from './database.js';

/** What a kernel made of some cases. */
export interface Work {
  verdicts: Partial<Record<Verdict | Status, number>>;
  /** How it failed while it had answered nothing at all, if it did. */
  muteReason?: string | null;
}

export async function workDone(database: Database, { run, kernel }: Column): Promise<Work> {
  const [work] = await database.query<Work>(
    `SELECT (SELECT coalesce(json_object_agg(verdict, results), '{}') FROM verdict_summary WHERE (run_id, kernel) = ($1, $2)) AS verdicts,
       (SELECT min(example_reason) FROM failure_counts WHERE (run_id, kernel, check_name) = ($1, $2, $3)) AS "muteReason"`,
    [run, kernel, MUTE],
  );
  return work;
}

/** How many of a run's cases were not reached, leaving out those of one seed. */
export async function casesLeftUndone(database: Database, run: number, butSeed: string): Promise<number> {
  const sql =
    'SELECT coalesce(sum(total - done), 0) AS left FROM run_sources WHERE run_id = $1 AND seed IS DISTINCT FROM $2';
  return (await database.query<{ left: number }>(sql, [run, butSeed]))[0].left;
}

/** Whether there is a case that both sides support. */
export async function shareWork(
  database: Database,
  base: readonly Column[],
  head: readonly Column[],
): Promise<boolean> {
  const pairs = base.flatMap((before) => head.map((after) => [before.run, before.kernel, after.run, after.kernel]));
  for (const pair of pairs) {
    const found = await database.query(
      `SELECT FROM results AS base JOIN results AS head USING (case_id)
       WHERE (base.run_id, base.kernel, head.run_id, head.kernel) = ($1, $2, $3, $4)
         AND base.verdict <> 'unsupported' AND head.verdict <> 'unsupported' LIMIT 1`,
      pair,
    );
    if (found.length > 0) return true;
  }
  return false;
}

/** For each kernel, the results that are no failures although a sanitizer spoke, and the first of them. */
export function survivedWarnings(database: Database, run: number) {
  return database.query<{ kernel: string; count: number; case: string; log: string }>(
    `SELECT DISTINCT ON (kernel) kernel, count(*) OVER (PARTITION BY kernel) AS count, case_id AS "case", log
     FROM results WHERE run_id = $1 AND log IS NOT NULL AND signature IS NULL ORDER BY kernel, ordinal`,
    [run],
  );
}
