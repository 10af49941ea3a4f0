import type { Parameters } from '../../corpus/families/index.js';
import type { Measures, Point, Stage, Status, Verdict } from '../../corpus/format/index.js';
import type { Database } from './database.js';

export interface StoredResult {
  ordinal: number;
  kernel: string;
  kernelVersion: string;
  caseId: string;
  name: string;
  family: string;
  parameters: Parameters;
  caseTolerance: number | null;
  status: Status;
  verdict: Verdict;
  stage: Stage | null;
  check: string | null;
  reason: string | null;
  deviation: number | null;
  tolerance: number | null;
  witness: Point | null;
  measures: Measures;
  valid: boolean | null;
  ms: number | null;
  log: string | null;
  signal: string | null;
}

export interface ResultFilter {
  kernels?: readonly string[];
  families?: readonly string[];
  verdicts?: readonly Verdict[];
}

export interface Tally {
  family: string;
  kernel: string;
  verdict: Verdict;
  count: number;
}

export interface StoredFault {
  ordinal: number;
  caseId: string | null;
  message: string;
}

const COLUMNS = `ordinal, kernel, kernel_version AS "kernelVersion", case_id AS "caseId", name, family, parameters,
  case_tolerance AS "caseTolerance", status, verdict, stage, check_name AS check, reason, deviation, tolerance, witness,
  measures, valid, ms, log, signal`;

const CASES_PER_PAGE = 1000;

/** A run's results in the order of its cases and kernels, a page in memory at a time. */
export async function* readResults(
  database: Database,
  run: { id: number; cases: number },
  { kernels, families, verdicts }: ResultFilter = {},
): AsyncGenerator<StoredResult> {
  for (let first = 0; first < run.cases; first += CASES_PER_PAGE) {
    yield* await database.query<StoredResult>(
      `SELECT ${COLUMNS} FROM results
       WHERE run_id = $1 AND ordinal >= $2 AND ordinal < $2 + ${CASES_PER_PAGE} AND ($3::text[] IS NULL OR kernel = ANY($3))
         AND ($4::text[] IS NULL OR family = ANY($4)) AND ($5::text[] IS NULL OR verdict = ANY($5))
       ORDER BY ordinal, (SELECT position FROM run_kernels WHERE run_id = $1 AND run_kernels.name = kernel)`,
      [run.id, first, kernels, families, verdicts],
    );
  }
}

export function tallyResults(database: Database, runId: number): Promise<Tally[]> {
  return database.query<Tally>(
    'SELECT family, kernel, verdict, results AS count FROM verdict_counts WHERE run_id = $1',
    [runId],
  );
}

export interface StageTally {
  kernel: string;
  stage: Stage;
  verdict: Verdict;
  count: number;
}

export function tallyStages(database: Database, runId: number): Promise<StageTally[]> {
  const sql = 'SELECT kernel, stage, verdict, failures AS count FROM stage_summary WHERE run_id = $1';
  return database.query<StageTally>(sql, [runId]);
}

/** For each kernel, the worst example of each of its worst kinds of failure. A silent error ranks above a loud one. */
export function worstFailures(database: Database, runId: number, perKernel: number): Promise<StoredResult[]> {
  const badness = `array_position('{wrong,invalid,crash,timeout,refused}', verdict), deviation / nullif(size, 0) DESC NULLS LAST, ordinal`;
  return database.query<StoredResult>(
    `WITH examples AS (
       SELECT DISTINCT ON (kernel, signature) * FROM results WHERE run_id = $1 AND signature IS NOT NULL
       ORDER BY kernel, signature, ${badness}
     ), ranked AS (SELECT *, row_number() OVER (PARTITION BY kernel ORDER BY ${badness}) AS rank FROM examples)
     SELECT ${COLUMNS} FROM ranked WHERE rank <= $2
     ORDER BY (SELECT position FROM run_kernels WHERE run_id = $1 AND run_kernels.name = kernel), rank`,
    [runId, perKernel],
  );
}

export function loadFaults(database: Database, runId: number, limit: number): Promise<StoredFault[]> {
  const sql = 'SELECT ordinal, case_id AS "caseId", message FROM faults WHERE run_id = $1 ORDER BY ordinal LIMIT $2';
  return database.query<StoredFault>(sql, [runId, limit]);
}
