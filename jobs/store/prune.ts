import type { Database } from './database.js';

export interface Retention {
  /** Runs that ended at least this long ago are thinned out… */
  olderThanSeconds: number;
  /** …except for so many of the latest with each label, since a night is compared with the one before. */
  keepLast: number;
  /** Whether what the kernels returned for failures goes too, save for each group's example and pinned cases. */
  answers: boolean;
}

export interface Pruned {
  runs: number[];
  results: number;
  answers: number;
}

/** Short statements leave the tables free for a sweep that is under way. */
const ORDINALS_AT_A_TIME = 20_000;

const EXPIRED_RUNS = `
  SELECT id, cases FROM (
    SELECT *, row_number() OVER (PARTITION BY label ORDER BY created_at DESC, id DESC) AS age_rank
    FROM runs WHERE state IN ('finished', 'cancelled')
  ) AS ended
  WHERE age_rank > $2 AND coalesce(finished_at, created_at) <= now() - make_interval(secs => $1) ORDER BY id`;

/** The results that show a later one to be a regression. */
const EVIDENCE = `
  SELECT DISTINCT regressed_from AS run, case_id AS "case" FROM triage WHERE regressed_from IS NOT NULL AND run_id IN (
    SELECT DISTINCT ON (label, name) id FROM runs JOIN run_kernels ON run_id = id WHERE state = 'finished'
    ORDER BY label, name, created_at DESC, id DESC)`;

const SPARE_RESULTS = `
  FROM results WHERE run_id = $1 AND ordinal >= $2 AND ordinal < $3 AND signature IS NULL AND log IS NULL
    AND case_id <> ALL ($4)`;

const SPARE_ANSWERS = `
  FROM answers WHERE run_id = $1 AND ordinal >= $2 AND ordinal < $3 AND NOT EXISTS (
    SELECT FROM results WHERE (run_id, ordinal, kernel) = (answers.run_id, answers.ordinal, answers.kernel)
      AND (case_id = ANY ($4) OR case_id IN (SELECT example_case_id FROM failure_counts WHERE run_id = $1)))`;

/**
 * Deletes old runs' passing results, which are nearly all of a farm's rows. The totals behind every trend, the
 * failures, sanitizers' warnings, the results of the `pinned` cases, and the last pass of each open regression stay.
 */
export async function prune(database: Database, rule: Retention, pinned: string[], dryRun = false): Promise<Pruned> {
  const pruned: Pruned = { runs: [], results: 0, answers: 0 };
  const remove = async (rows: string, values: unknown[]): Promise<number> => {
    if (dryRun) return (await database.query<{ count: number }>(`SELECT count(*) ${rows}`, values))[0].count;
    return (await database.pool.query(`DELETE ${rows}`, values)).rowCount ?? 0;
  };
  const runs = await database.query<{ id: number; cases: number }>(EXPIRED_RUNS, [
    rule.olderThanSeconds,
    rule.keepLast,
  ]);
  const evidence = runs.length > 0 ? await database.query<{ run: number; case: string }>(EVIDENCE) : [];
  for (const { id, cases } of runs) {
    const kept = [...pinned, ...evidence.filter(({ run }) => run === id).map((each) => each.case)];
    const before = pruned.results + pruned.answers;
    for (let first = 0; first < cases; first += ORDINALS_AT_A_TIME) {
      const range = [id, first, first + ORDINALS_AT_A_TIME];
      pruned.results += await remove(SPARE_RESULTS, [...range, kept]);
      if (rule.answers) pruned.answers += await remove(SPARE_ANSWERS, [...range, pinned]);
    }
    await remove('FROM batches WHERE run_id = $1', [id]);
    if (pruned.results + pruned.answers > before) pruned.runs.push(id);
  }
  // Until a vacuum, the room of deleted rows cannot be used again.
  if (!dryRun && pruned.runs.length > 0) await database.query('VACUUM (ANALYZE) results, answers, batches');
  return pruned;
}
