import type { Verdict } from '../../corpus/format/index.js';
import type { Database } from './database.js';

/** The results of one kernel in one run. */
export interface Column {
  run: number;
  kernel: string;
}

export interface Outcome {
  verdict: Verdict;
  check?: string;
  reason?: string;
}

/** As the SQL function `change_of` rules. */
export type Change = 'regression' | 'fix' | 'still failing';

/** A case that both sides answered, and that one or both did not pass. */
export interface PairedCase {
  case: string;
  name: string;
  family: string;
  base: Outcome;
  head: Outcome;
  /** Null where only one of two different kernels supports the case. */
  change: Change | null;
  accepted: string | null;
  /** Whether the difference did not hold when it was last run again. */
  flaky: boolean;
}

export interface PairedFamily {
  family: string;
  cases: number;
  /** Each of these holds the base's figure, then the head's. Deviations are relative to the model's size. */
  failures: [number, number];
  worstDeviation: [number | null, number | null];
  /** A sample of the cases to which both sides gave a timed answer, with their times. */
  timedCases: string[];
  times: [number, number][];
}

export interface PairedBreakingPoint {
  family: string;
  parameter: string;
  base: number | null;
  head: number | null;
}

export interface PairedResults {
  cases: PairedCase[];
  families: PairedFamily[];
  breakingPoints: PairedBreakingPoint[];
  /** Cases that only one side has a result for. */
  unpaired: number;
}

const TIMES_SAMPLED = 2000;

/** One result for each case: from the first of the columns that has it. */
const side = (runs: string, kernels: string) => `
  SELECT DISTINCT ON (case_id) results.* FROM results
  JOIN unnest(${runs}::int[], ${kernels}::text[]) WITH ORDINALITY AS columns (run_id, kernel, rank) USING (run_id, kernel)
  ORDER BY case_id, rank, ordinal`;

/** SQL for the `Outcome` of a row of `results`. */
export const outcomeOf = (of: string) => `
  json_strip_nulls(json_build_object('verdict', ${of}.verdict, 'check', ${of}.check_name, 'reason', ${of}.reason))`;

const PAIR = `
  WITH base AS (${side('$1', '$2')}), head AS (${side('$3', '$4')}),
  joined AS MATERIALIZED (
    SELECT case_id, head.run_id, head.ordinal, head.kernel, head.name, head.family, head.parameters,
      base.verdict IS NOT NULL AND head.verdict IS NOT NULL AS paired,
      change_of(base.kernel, base.verdict, head.kernel, head.verdict) AS change,
      base.signature IS NOT NULL AS base_fails, head.signature IS NOT NULL AS head_fails,
      CASE WHEN coalesce(base.signature, head.signature) IS NOT NULL
        OR (base.verdict = 'unsupported') <> (head.verdict = 'unsupported')
        THEN ARRAY[${outcomeOf('base')}, ${outcomeOf('head')}] END AS outcomes,
      relative_deviation(base.deviation, base.size) AS base_deviation,
      relative_deviation(head.deviation, head.size) AS head_deviation,
      CASE WHEN base.status = 'ok' AND head.status = 'ok' AND base.ms + head.ms >= 0 THEN ARRAY[base.ms, head.ms] END AS times
    FROM base FULL JOIN head USING (case_id)
  ),
  pairs AS NOT MATERIALIZED (SELECT * FROM joined WHERE paired),
  known AS MATERIALIZED (
    SELECT run_id, ordinal, kernel, case_reason, group_reason, accepted FROM triage
    WHERE run_id = ANY ($3) AND kernel = ANY ($4) AND coalesce(case_reason, group_reason) IS NOT NULL
  ),
  listed AS (
    SELECT pairs.case_id AS "case", name, family, outcomes[1] AS base, outcomes[2] AS head, change,
      CASE WHEN change = 'regression' THEN accepted_reason(case_reason, group_reason, true)
        WHEN change = 'still failing' THEN accepted END AS accepted,
      change <> 'still failing' AND pairs.case_id IN (
        SELECT case_id COLLATE "C" FROM flaky_differences
        WHERE (base_run_id, base_kernel, head_run_id, head_kernel) = (($1::int[])[1], ($2::text[])[1], ($3::int[])[1], ($4::text[])[1])
      ) AS flaky
    FROM pairs LEFT JOIN known USING (run_id, ordinal, kernel) WHERE outcomes IS NOT NULL
    ORDER BY family, pairs.run_id, pairs.ordinal
  ),
  families AS (
    SELECT family, count(*) AS cases,
      ARRAY[count(*) FILTER (WHERE base_fails), count(*) FILTER (WHERE head_fails)] AS failures,
      ARRAY[max(base_deviation), max(head_deviation)] AS "worstDeviation",
      coalesce((array_agg(case_id ORDER BY case_id) FILTER (WHERE times IS NOT NULL))[:${TIMES_SAMPLED}], '{}') AS "timedCases",
      coalesce((array_agg(times ORDER BY case_id) FILTER (WHERE times IS NOT NULL))[:${TIMES_SAMPLED}], '{}') AS times
    FROM pairs GROUP BY family ORDER BY family
  ),
  breaking AS (
    SELECT family, parameter,
      breaking_point(parameter, min(nullif(stress_bin(size), 0)), max(nullif(stress_bin(size), 0)),
        array_agg(size) FILTER (WHERE base_fails)) AS base,
      breaking_point(parameter, min(nullif(stress_bin(size), 0)), max(nullif(stress_bin(size), 0)),
        array_agg(size) FILTER (WHERE head_fails)) AS head
    FROM pairs, LATERAL (
      SELECT key AS parameter, abs(value::float8) AS size FROM jsonb_each(pairs.parameters)
      WHERE jsonb_typeof(value) = 'number' OFFSET 0
    ) AS stresses
    GROUP BY family, parameter HAVING bool_or(base_fails OR head_fails) ORDER BY family, parameter
  )
  SELECT (SELECT coalesce(json_agg(listed), '[]') FROM listed) AS cases,
    (SELECT coalesce(json_agg(families), '[]') FROM families) AS families,
    (SELECT coalesce(json_agg(breaking), '[]') FROM breaking) AS "breakingPoints",
    (SELECT count(*) FROM joined WHERE NOT paired) AS unpaired`;

const asArrays = (columns: readonly Column[]) => [columns.map(({ run }) => run), columns.map(({ kernel }) => kernel)];

/** Joins two sides' results by case id. Every figure is over the cases that both have. */
export async function pairResults(
  database: Database,
  base: readonly Column[],
  head: readonly Column[],
): Promise<PairedResults> {
  const [paired] = await database.query<PairedResults>(PAIR, [...asArrays(base), ...asArrays(head)]);
  return paired;
}

/** The positions of those sources of `from`'s run that hold a case for which `other` has no result. */
export async function sourcesMissingFrom(database: Database, from: Column, other: Column): Promise<number[]> {
  const rows = await database.query<{ position: number }>(
    `SELECT position FROM run_sources WHERE run_id = $1 AND EXISTS (
       SELECT FROM results AS had
       WHERE had.run_id = $1 AND had.kernel = $2 AND had.ordinal >= first_ordinal AND had.ordinal < first_ordinal + total
         AND NOT EXISTS (SELECT FROM results WHERE run_id = $3 AND kernel = $4 AND case_id = had.case_id))`,
    [from.run, from.kernel, other.run, other.kernel],
  );
  return rows.map(({ position }) => position);
}

export interface ComparisonRecord {
  base: Column;
  head: Column;
  regressions: string[];
  fixes: string[];
  flaky: string[];
  stillFailing: number;
  unchanged: number;
}

/** Keeps the latest comparison of two columns, for the dashboards. */
export async function saveComparison(database: Database, record: ComparisonRecord): Promise<void> {
  const { base, head, regressions, fixes, flaky, stillFailing, unchanged } = record;
  await database.query(
    `INSERT INTO comparisons VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9)
     ON CONFLICT (head_run_id, head_kernel, base_run_id, base_kernel) DO UPDATE
     SET (regressions, fixes, flaky, still_failing, unchanged, compared_at) = ($5, $6, $7, $8, $9, now())`,
    [base.run, base.kernel, head.run, head.kernel, regressions, fixes, flaky, stillFailing, unchanged],
  );
}
