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

/** A finished run with these results, later than all before it. */
export async function addRun(database: Database, rows: Row[], label?: string): Promise<number> {
  const [{ id }] = await database.query<{ id: number }>(
    `INSERT INTO runs (label, state, priority, code_hash, timeout_seconds, memory_mb, cases, created_at, finished_at)
     SELECT $1, 'finished', 1, '', 30, 1024, $2, at, at
     FROM (SELECT coalesce(max(created_at), now() - interval '1 day') + interval '1 second' AS at FROM runs) AS next RETURNING id`,
    [label, rows.length],
  );
  await database.query(
    `INSERT INTO run_kernels (run_id, position, name, spec, version)
     SELECT $1, position, name, name, '1' FROM unnest($2::text[]) WITH ORDINALITY AS listed (name, position)`,
    [id, [...new Set(rows.map(({ kernel }) => kernel ?? 'native'))]],
  );
  await addResults(database, id, rows);
  return id;
}

export const times = (count: number, row: Row = {}): Row[] => Array.from({ length: count }, () => row);
