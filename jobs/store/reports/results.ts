import { z } from 'zod';
import { isFailure, stages, type Verdict } from '../../../corpus/format/index.js';
import type { Database } from '../database.js';
import { figure, select, selectValue, verdictField, type Page, type Paging } from './rows.js';

export const resultReport = z
  .object({
    runId: z.int(),
    ordinal: z.int().describe('The case’s place in the run'),
    caseId: z.string(),
    name: z.string(),
    family: z.string(),
    seed: z.string().nullable(),
    caseTolerance: figure.describe('The tolerance that the case asked for; null for the kernel’s default'),
    parameters: z.record(z.string(), z.union([z.number(), z.string()])),
    kernel: z.string(),
    kernelVersion: z.string(),
    verdict: verdictField,
    stage: z.enum(stages).nullable().describe('The part of the kernel that a failure on a solid case is put down to'),
    checkName: z.string().nullable(),
    reason: z.string().nullable(),
    signature: z.string().nullable().describe('The failure’s group'),
    deviation: figure.describe('A distance, in the model’s units'),
    tolerance: figure.describe('The distance that the kernel declared'),
    size: figure,
    witness: z.array(z.number()).nullable().catch(null).describe('Where the fault can be seen; empty if nowhere'),
    measures: z.record(z.string(), figure),
    ms: figure,
    accepted: z.string().nullable().default(null).describe('The reason for which it is accepted'),
    regressedFrom: z
      .int()
      .nullable()
      .default(null)
      .describe('For an open regression, the last run in which it did better'),
    flaky: z.boolean().default(false).describe('It did not hold when it was run again'),
  })
  .meta({ id: 'Result' });
export type ResultReport = z.infer<typeof resultReport>;

const triageRow = resultReport.pick({
  runId: true,
  ordinal: true,
  kernel: true,
  accepted: true,
  regressedFrom: true,
  flaky: true,
});
const keyOf = ({ runId, ordinal, kernel }: z.infer<typeof triageRow>) => `${runId} ${ordinal} ${kernel}`;

/** Reads what is known of some runs' results, or of some cases in them, and gives a function that adds it to one. */
async function loadTriage(database: Database, runs: number[], caseIds?: string[]) {
  const rows = await select(
    database,
    triageRow,
    `SELECT run_id, ordinal, kernel, accepted, regressed_from, flaky FROM triage
     WHERE run_id = ANY ($1) AND ($2::text[] IS NULL OR case_id = ANY ($2))`,
    [runs, caseIds],
  );
  const known = new Map(rows.map((row) => [keyOf(row), row]));
  return (result: ResultReport): ResultReport => ({ ...result, ...known.get(keyOf(result)) });
}

async function withTriage(database: Database, results: ResultReport[]): Promise<ResultReport[]> {
  const open = results.filter(({ verdict }) => verdict !== 'pass' && verdict !== 'tolerated');
  if (open.length === 0) return results;
  const [runs, caseIds] = [open.map(({ runId }) => runId), open.map(({ caseId }) => caseId)];
  return results.map(await loadTriage(database, runs, caseIds));
}

export interface ResultFilter {
  run: number;
  family?: string;
  kernel?: string;
  verdict?: Verdict | 'failing';
  /** This and those after it select among failures only. */
  signature?: string;
  contact?: string;
  parameter?: string;
  bin?: number;
  /** The bin of the tolerance that the case asked for. */
  tolerance?: number | 'default';
}

const CELL = `run_id = $1 AND ($2::text IS NULL OR family = $2) AND ($3::text IS NULL OR kernel = $3)
  AND ($4::text IS NULL OR verdict = $4)`;

const FAILING = `signature IS NOT NULL AND ($5::text IS NULL OR signature = $5)
  AND ($6::text IS NULL OR parameters ->> 'contact' = $6)
  AND ($7::text IS NULL OR CASE WHEN jsonb_typeof(parameters -> $7) = 'number'
    THEN $8::float8 IS NULL OR stress_bin((parameters -> $7)::float8) = $8 END)
  AND ($10::float8 IS NULL OR coalesce(stress_bin(case_tolerance), -1) = $10)`;

/** The other results are too many to sort or count, so they are reached through their totals and an index by time. */
const OTHER_CELLS = `SELECT * FROM verdict_counts
  WHERE ${CELL} AND $9::boolean AND verdict IN ('pass', 'tolerated', 'unsupported')`;

const IN_CELL = `FROM results WHERE (run_id, family, kernel, verdict) = (cell.run_id, cell.family, cell.kernel, cell.verdict)`;

function valuesOf(filter: ResultFilter): unknown[] {
  const { run, family, kernel, verdict, signature, contact, parameter, bin, tolerance } = filter;
  const onlyFailures = [signature, contact, parameter, tolerance].some((value) => value !== undefined);
  const withOthers = !onlyFailures && verdict !== 'failing' && !(verdict && isFailure(verdict));
  const cell = [run, family, kernel, verdict === 'failing' ? null : verdict];
  return [...cell, signature, contact, parameter, bin, withOthers, tolerance === 'default' ? -1 : tolerance];
}

/** Each order is that of the index by time among results that are not failures. */
const ORDERS = {
  worst:
    'signature IS NULL, CASE WHEN signature IS NOT NULL THEN relative_deviation(deviation, size) END DESC NULLS LAST, ms DESC',
  slowest: 'ms DESC NULLS LAST',
};

export async function reportResults(
  database: Database,
  filter: ResultFilter & Paging & { order: keyof typeof ORDERS },
): Promise<Page<ResultReport>> {
  const { offset, limit } = filter;
  const order = `ORDER BY ${ORDERS[filter.order]}, ordinal, kernel`;
  const key = 'run_id, ordinal, kernel, signature, deviation, size, ms';
  const [items, total] = await Promise.all([
    select(
      database,
      resultReport,
      `SELECT * FROM results WHERE (run_id, ordinal, kernel) IN (
         SELECT run_id, ordinal, kernel FROM (
           SELECT ${key} FROM results WHERE ${CELL} AND ${FAILING}
           UNION ALL
           SELECT slow.* FROM (${OTHER_CELLS}) AS cell,
             LATERAL (SELECT ${key} ${IN_CELL} ORDER BY ms DESC, ordinal LIMIT $11::int + $12::int) AS slow
         ) AS candidates ${order} OFFSET $11 LIMIT $12
       ) ${order}`,
      [...valuesOf(filter), offset, limit],
    ),
    // A pruned run keeps its totals, so a cell counts only while it has results.
    selectValue<number>(
      database,
      `(SELECT count(*) FROM results WHERE ${CELL} AND ${FAILING})
       + (SELECT coalesce(sum(results), 0) FROM (${OTHER_CELLS}) AS cell, LATERAL (SELECT ${IN_CELL} ORDER BY ms DESC LIMIT 1) AS kept)`,
      valuesOf(filter),
    ),
  ]);
  return { items: await withTriage(database, items), total, offset, limit };
}

const STREAM_ROWS = 2000;

/** Every result that passes the filter, in the run's order, a few at a time. */
export async function* streamReportedResults(database: Database, filter: ResultFilter): AsyncGenerator<ResultReport[]> {
  const triaged = await loadTriage(database, [filter.run]);
  for (let after: [number, string] = [-1, '']; ;) {
    const rows = await select(
      database,
      resultReport,
      `SELECT * FROM results WHERE ${CELL} AND ($9::boolean OR ${FAILING}) AND (run_id, ordinal, kernel) > ($1, $11, $12)
       ORDER BY ordinal, kernel LIMIT ${STREAM_ROWS}`,
      [...valuesOf(filter), ...after],
    );
    yield rows.map(triaged);
    if (rows.length < STREAM_ROWS) return;
    after = [rows[STREAM_ROWS - 1].ordinal, rows[STREAM_ROWS - 1].kernel];
  }
}

/** Each kernel's result for a case, in the last runs that held it and in the run `also`. Newest first. */
export async function reportCaseResults(database: Database, caseId: string, also?: number): Promise<ResultReport[]> {
  const results = await select(
    database,
    resultReport,
    `SELECT DISTINCT ON (results.run_id, position) results.*
     FROM results JOIN run_kernels ON run_kernels.run_id = results.run_id AND run_kernels.name = kernel
     WHERE case_id = $1 AND results.run_id = ANY ($2::int || ARRAY(
       SELECT DISTINCT run_id FROM results WHERE case_id = $1 ORDER BY run_id DESC LIMIT 12
     )) ORDER BY results.run_id DESC, position, signature IS NULL, ordinal`,
    [caseId, also],
  );
  return withTriage(database, results);
}
