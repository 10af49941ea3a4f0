// Each change to a batch is one statement. So a node that dies or freezes holds no lock, and leaves nothing half done.
import type { Parameters } from '../../corpus/families/index.js';
import type { Database } from './database.js';

/** A batch with what its source says of its cases. Case `first` of the source is case `ordinal` of the run. */
export interface Batch {
  id: number;
  runId: number;
  first: number;
  count: number;
  ordinal: number;
  family: string;
  seed: string | null;
  tolerance: number | null;
}

export interface StoredInput {
  body: string;
  parameters: Parameters;
}

/** What came of the first `done` cases of a batch. The rows are JSON, made off the worker's own loop. */
export interface BatchOutcome {
  done: number;
  ms: number;
  results: string;
  /** The text of failing cases, and the answers to them. */
  cases: string;
  answers: string;
  faults: string;
}

const FIRST_SIZE = 8;
const LARGEST_SIZE = 2000;

/**
 * A run has two open batches for each slot that serves it, and two to spare, so nothing grows with its size. Seeds go
 * in their order, and the families of one seed advance together. A batch is sized by what its source has cost so far.
 */
const PLAN = `
  WITH demand AS (
    SELECT cases, (SELECT 2 + 2 * coalesce(sum(slots), 1) FROM workers WHERE $1 = ANY(runs) AND expires_at > now()) AS wanted,
      (SELECT count(*) FROM batches WHERE run_id = $1 AND finished_at IS NULL) AS open
    FROM runs WHERE id = $1 AND state = 'running' AND (deadline IS NULL OR deadline > now())
  ), next AS (
    SELECT position, planned, least(
      total - planned, ceil(cases::float8 / wanted), ${LARGEST_SIZE},
      CASE WHEN done = 0 THEN ${FIRST_SIZE} ELSE least(16.0 * done, ceil($2::float8 * done / greatest(work_ms, 1))) END
    )::int AS size
    FROM run_sources, demand WHERE run_id = $1 AND planned < total AND open < wanted
    ORDER BY (SELECT min(position) FROM run_sources s WHERE s.run_id = $1 AND s.seed IS NOT DISTINCT FROM run_sources.seed),
      planned::float8 / total, position
    LIMIT 1 FOR NO KEY UPDATE OF run_sources
  ), advanced AS (
    UPDATE run_sources SET planned = next.planned + size FROM next WHERE run_id = $1 AND run_sources.position = next.position
  )
  INSERT INTO batches (run_id, source, first, count, queued_at) SELECT $1, position, planned, size, now() FROM next
  RETURNING id, (SELECT open + 1 < wanted FROM demand) AS room`;

/** Records new batches until the run has enough, and returns their ids. */
export async function planBatches(database: Database, runId: number, batchMs: number): Promise<number[]> {
  const ids: number[] = [];
  for (;;) {
    const [planned] = await database.promptQuery<{ id: number; room: boolean }>(PLAN, [runId, batchMs]);
    if (planned) ids.push(planned.id);
    if (!planned?.room) return ids;
  }
}

export async function openBatches(database: Database, runId: number): Promise<number[]> {
  const sql = 'SELECT id FROM batches WHERE run_id = $1 AND finished_at IS NULL ORDER BY id LIMIT 1000';
  return (await database.promptQuery<{ id: number }>(sql, [runId])).map(({ id }) => id);
}

/** Notes that a worker has begun a batch. Gives nothing if the batch is done, or its run is not running. */
export async function startBatch(
  database: Database,
  id: number,
  runId: number,
  worker: string,
): Promise<Batch | undefined> {
  const [batch] = await database.promptQuery<Batch>(
    `UPDATE batches b SET worker = $3, started_at = now() FROM runs r, run_sources s
     WHERE b.id = $1 AND b.run_id = $2 AND b.finished_at IS NULL
       AND r.id = $2 AND r.state = 'running' AND (r.deadline IS NULL OR r.deadline > now())
       AND s.run_id = $2 AND s.position = b.source
     RETURNING b.id, b.run_id AS "runId", b.first, b.count, s.first_ordinal + b.first AS ordinal, s.family, s.seed, s.tolerance`,
    [id, runId, worker],
  );
  return batch;
}

export function loadInputs(database: Database, { runId, ordinal, count }: Batch): Promise<StoredInput[]> {
  return database.promptQuery<StoredInput>(
    `SELECT body, parameters FROM run_inputs LEFT JOIN cases ON id = case_id
     WHERE run_id = $1 AND ordinal >= $2 AND ordinal < $3 ORDER BY ordinal`,
    [runId, ordinal, ordinal + count],
  );
}

/** Counts one more death of the judge on a batch, and returns how many there have been. */
export async function countFailure(database: Database, id: number): Promise<number> {
  const sql = 'UPDATE batches SET failures = failures + 1 WHERE id = $1 RETURNING failures';
  return (await database.promptQuery<{ failures: number }>(sql, [id]))[0]?.failures ?? 0;
}

const RESULT_COLUMNS = {
  ordinal: 'int',
  kernel: 'text',
  kernel_version: 'text',
  case_id: 'text',
  name: 'text',
  family: 'text',
  seed: 'text',
  case_index: 'int',
  parameters: 'jsonb',
  case_tolerance: 'float8',
  case_bytes: 'int',
  status: 'text',
  verdict: 'text',
  check_name: 'text',
  reason: 'text',
  stage: 'text',
  signature: 'text',
  deviation: 'float8',
  tolerance: 'float8',
  size: 'float8',
  witness: 'float8[]',
  measures: 'jsonb',
  valid: 'boolean',
  ms: 'float8',
  log: 'text',
  signal: 'text',
};

export type ResultRow = Record<keyof typeof RESULT_COLUMNS, unknown>;

/** Everything hangs on `closed`, which has a row for only one of the workers that may have run the batch. */
const FINISH = `
  WITH closed AS (
    UPDATE batches SET finished_at = now(), count = $2::int
    WHERE id = $1 AND finished_at IS NULL AND (SELECT state FROM runs WHERE runs.id = run_id) IN ('running', 'paused')
    RETURNING run_id, source, first
  ), kept_cases AS (
    INSERT INTO cases (id, body) SELECT c.* FROM closed, json_to_recordset($6) AS c(id text, body text)
    ORDER BY id ON CONFLICT DO NOTHING
  ), kept_answers AS (
    INSERT INTO answers (run_id, ordinal, kernel, data) SELECT run_id, ordinal, kernel, decode(data, 'base64')
    FROM closed, json_to_recordset($7) AS a(ordinal int, kernel text, data text)
  ), kept_faults AS (
    INSERT INTO faults (run_id, ordinal, case_id, message) SELECT run_id, f.*
    FROM closed, json_to_recordset($8) AS f(ordinal int, case_id text, message text)
  ), kept_results AS (
    INSERT INTO results (run_id, ${Object.keys(RESULT_COLUMNS).join(', ')}) SELECT run_id, r.*
    FROM closed, json_to_recordset($5) AS r(${Object.entries(RESULT_COLUMNS)
      .map((column) => column.join(' '))
      .join(', ')})
    RETURNING 1
  ), counted AS (
    UPDATE run_sources s SET done = done + $2, work_ms = work_ms + $4 FROM closed
    -- Counting the results first puts their insertion before this row's lock, which other workers wait for.
    WHERE s.run_id = closed.run_id AND s.position = closed.source AND (SELECT count(*) FROM kept_results) >= 0
  )
  INSERT INTO batches (run_id, source, first, count, queued_at)
  SELECT run_id, source, first + start, least($9::int, $3::int - start), now()
  FROM closed, generate_series($2, $3 - 1, $9) AS start RETURNING id`;

const MOST_PIECES = 16;

/**
 * Stores an outcome, at most once however often the batch was run. The cases that it did not reach become new, smaller
 * batches, whose ids are returned.
 */
export async function finishBatch(database: Database, { id, count }: Batch, outcome: BatchOutcome): Promise<number[]> {
  const { done, ms, results, cases, answers, faults } = outcome;
  const piece = Math.max(1, Math.ceil(done / 4), Math.ceil((count - done) / MOST_PIECES));
  const values = [id, done, count, ms, results, cases, answers, faults, piece];
  return (await database.promptQuery<{ id: number }>(FINISH, values)).map((row) => row.id);
}
