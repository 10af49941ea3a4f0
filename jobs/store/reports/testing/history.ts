import { createHash } from 'node:crypto';
import { isFailure, type Verdict } from '../../../../corpus/format/index.js';
import type { Database } from '../../database.js';

export interface Row {
  kernel?: string;
  verdict?: Verdict;
  caseId?: string;
  name?: string;
  family?: string;
  parameters?: Record<string, number | string>;
  check?: string;
  reason?: string;
  deviation?: number;
  tolerance?: number;
  caseTolerance?: number;
  size?: number;
  bytes?: number;
  ms?: number;
}

let ordinal = 0;

/** Inserts results in one statement, as a worker does. */
export async function addResults(database: Database, run: number, rows: Row[]): Promise<void> {
  const records = rows.map(({ kernel = 'native', verdict = 'pass', family = 'cubes', ...row }) => ({
    run_id: run,
    ordinal: ++ordinal,
    kernel,
    kernel_version: '1',
    case_id: row.caseId ?? `case${ordinal}`,
    name: row.name ?? `case ${ordinal}`,
    family,
    parameters: row.parameters ?? {},
    case_tolerance: row.caseTolerance,
    case_bytes: row.bytes,
    status: 'ok',
    verdict,
    check_name: row.check,
    reason: row.reason,
    signature: isFailure(verdict) ? `${row.check ?? verdict}/${row.parameters?.contact ?? family}` : null,
    deviation: row.deviation?.toString(),
    tolerance: row.tolerance,
    size: row.size ?? 1,
    witness: [],
    measures: {},
    ms: row.ms ?? 1,
  }));
  await database.query('INSERT INTO results SELECT * FROM jsonb_populate_recordset(NULL::results, $1)', [
    JSON.stringify(records),
  ]);
}

export interface RunFacts {
  state?: string;
  /** Runs with one seed count as sharing their cases. By default each has its own. */
  seed?: string;
  /** More cases than it got results for. */
  planned?: number;
}

/** A run with these results, later than all before it. */
export async function addRun(database: Database, rows: Row[], label?: string, facts: RunFacts = {}): Promise<number> {
  const kernels = [...new Set(rows.length ? rows.map(({ kernel }) => kernel ?? 'native') : ['native'])];
  const families = rows.filter(({ kernel = 'native' }) => kernel === kernels[0]).map(({ family }) => family ?? 'cubes');
  const { state = 'finished', seed, planned = families.length } = facts;
  const [{ id }] = await database.query<{ id: number }>(
    `INSERT INTO runs (label, state, priority, code_hash, timeout_seconds, memory_mb, cases, created_at, finished_at)
     SELECT $1, $3, 1, '', 30, 1024, $2, at, CASE WHEN $3 IN ('finished', 'cancelled') THEN at END
     FROM (SELECT coalesce(max(created_at), now() - interval '1 day') + interval '1 second' AS at FROM runs) AS next RETURNING id`,
    [label, planned, state],
  );
  await database.query(
    `INSERT INTO run_kernels (run_id, position, name, spec, version)
     SELECT $1, position, name, name, '1' FROM unnest($2::text[]) WITH ORDINALITY AS listed (name, position)`,
    [id, kernels],
  );
  await database.query(
    `INSERT INTO run_sources (run_id, position, family, seed, first_ordinal, total, planned, done)
     SELECT $1, row_number() OVER (), family, $3, 0, count(*), count(*), count(*) FROM unnest($2::text[]) AS family GROUP BY family`,
    [id, families, seed ?? String(id)],
  );
  await addResults(database, id, rows);
  return id;
}

/** A run that is a night of a schedule. With `error`, the night ended in it. */
export async function addNight(
  database: Database,
  schedule: string,
  rows: Row[],
  facts: RunFacts & { error?: string } = {},
) {
  const id = await addRun(database, rows, schedule, { seed: '1', ...facts });
  await database.query(`INSERT INTO schedules VALUES ($1, '0 2 * * *', 'UTC', '{}') ON CONFLICT DO NOTHING`, [
    schedule,
  ]);
  await database.query(
    `INSERT INTO nights (schedule, due_at, plan, run_uid, started_at, finished_at, outcome, report)
     SELECT label, created_at, '{}', uid, created_at, created_at, $2, $3 FROM runs WHERE id = $1`,
    [id, facts.error ? 'error' : 'clean', JSON.stringify({ error: facts.error })],
  );
  return id;
}

export const forgetHistory = async (database: Database): Promise<void> =>
  void (await database.query(
    `DELETE FROM runs; DELETE FROM nights; DELETE FROM schedules; DELETE FROM accepted_failures; ALTER SEQUENCE runs_id_seq RESTART`,
  ));

/** The same cases of a family each time, of which the first few have the `flaw`. */
export const sameCases = (count: number, failing: number, row: Row = {}, flaw: Row = { verdict: 'wrong' }): Row[] =>
  Array.from({ length: count }, (_, index) => ({
    caseId: createHash('sha256').update(`${row.family} ${index}`).digest('hex').slice(0, 16),
    ...row,
    ...(index < failing && flaw),
  }));

export const times = (count: number, row: Row = {}): Row[] => Array.from({ length: count }, () => row);
