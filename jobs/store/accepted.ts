import { outcomeOf, type Column, type Outcome } from './comparisons.js';
import type { Database } from './database.js';

/** A known failure of a kernel. `target` is a case's id, or the signature of a whole group. */
export interface Acceptance {
  kernel: string;
  target: string;
  reason: string;
}

export async function saveAcceptances(database: Database, kernel: string, targets: string[], reason: string) {
  await database.query(
    `INSERT INTO accepted_failures (kernel, target, reason) SELECT DISTINCT $1::text, unnest($2::text[]), $3::text
     ON CONFLICT (kernel, target) DO UPDATE SET reason = excluded.reason, accepted_at = now()`,
    [kernel, targets, reason],
  );
}

export function listAcceptances(database: Database): Promise<(Acceptance & { acceptedAt: Date })[]> {
  return database.query(
    'SELECT kernel, target, reason, accepted_at AS "acceptedAt" FROM accepted_failures ORDER BY kernel, target',
  );
}

export async function deleteAcceptances(database: Database, kernel: string, targets: string[]): Promise<void> {
  await database.query('DELETE FROM accepted_failures WHERE kernel = $1 AND target = ANY ($2)', [kernel, targets]);
}

/**
 * The stored failures that a signature, or the start of a case's id, names: each target once for each kernel. An
 * unsupported case is among them, since it may be a regression.
 */
export function failuresNamed(database: Database, text: string): Promise<{ kernel: string; target: string }[]> {
  return database.query(
    `SELECT kernel, signature AS target FROM failure_counts WHERE signature = $1
     UNION SELECT kernel, case_id COLLATE "default" FROM results
     WHERE length($1) >= 4 AND case_id >= lower($1) AND case_id < lower($1) || 'g' AND verdict_rank(verdict) < 2
     ORDER BY 1, 2 LIMIT 100`,
    [text],
  );
}

/** How many of a run's failures and open regressions are neither accepted nor flaky. */
export async function countNews(database: Database, run: number): Promise<number> {
  const [{ news }] = await database.query<{ news: number }>(
    'SELECT count(*) AS news FROM triage WHERE run_id = $1 AND is_news',
    [run],
  );
  return news;
}

export interface GroupAcceptance {
  kernel: string;
  signature: string;
  /** The failures that nobody has accepted, and the smallest of them. */
  news: number;
  smallestNews: string | null;
  /** Those of the news that are open regressions. To accept the group does not excuse them. */
  regressions: number;
  reasons: string[];
}

/** For each group of a run, or its part in one family. */
export function acceptanceOfGroups(database: Database, run: number, family?: string): Promise<GroupAcceptance[]> {
  return database.query(
    `SELECT kernel, signature, count(*) FILTER (WHERE is_news) AS news,
       count(*) FILTER (WHERE is_news AND regressed_from IS NOT NULL) AS regressions,
       (array_agg(case_id ORDER BY case_bytes, case_id) FILTER (WHERE is_news))[1] AS "smallestNews",
       coalesce(array_agg(DISTINCT accepted) FILTER (WHERE accepted IS NOT NULL), '{}') AS reasons
     FROM (
       SELECT kernel, signature, case_id, accepted, regressed_from,
         (SELECT case_bytes FROM results WHERE (run_id, ordinal, kernel) = (triage.run_id, triage.ordinal, triage.kernel)),
         is_news
       FROM triage WHERE run_id = $1 AND signature IS NOT NULL AND family = coalesce($2, family)
     ) AS failures GROUP BY kernel, signature`,
    [run, family],
  );
}

/** Records failures that did not hold when they were run again. They are no news, and no regressions. */
export async function saveFlaky(database: Database, run: number, flaky: readonly { kernel: string; case: string }[]) {
  await database.query(
    'INSERT INTO flaky_failures SELECT $1, * FROM unnest($2::text[], $3::text[]) ON CONFLICT DO NOTHING',
    [run, flaky.map(({ kernel }) => kernel), flaky.map((each) => each.case)],
  );
}

export interface OpenRegression {
  kernel: string;
  case: string;
  name: string;
  family: string;
  /** The last run in which the case did better. */
  baseRun: number;
  baseKernel: string;
  base: Outcome;
  head: Outcome;
  accepted?: string;
}

/** A run's regressions, however long ago they began. */
export async function openRegressions(database: Database, run: number): Promise<OpenRegression[]> {
  const rows = await database.query<Omit<OpenRegression, 'accepted'> & { accepted: string | null }>(
    `SELECT kernel, case_id AS "case", head.name, open.family, regressed_from AS "baseRun",
       regressed_from_kernel AS "baseKernel", ${outcomeOf('base')} AS base, ${outcomeOf('head')} AS head, accepted
     FROM (
       SELECT DISTINCT ON (kernel, case_id) * FROM triage WHERE run_id = $1 AND regressed_from IS NOT NULL
       ORDER BY kernel, case_id, ordinal
     ) AS open JOIN results AS head USING (run_id, ordinal, kernel, case_id), LATERAL (
       SELECT verdict, check_name, reason FROM results
       WHERE (case_id, run_id, kernel) = (open.case_id, regressed_from, regressed_from_kernel) ORDER BY ordinal LIMIT 1
     ) AS base ORDER BY kernel, open.family, ordinal`,
    [run],
  );
  return rows.map(({ accepted, ...row }) => ({ ...row, accepted: accepted ?? undefined }));
}

/** Each kernel of a run that has a previous run, and the results there that it is set against. */
export function previousColumns(database: Database, run: number): Promise<{ base: Column; head: Column }[]> {
  return database.query(
    `SELECT json_build_object('run', previous_run_id, 'kernel', previous_kernel) AS base,
       json_build_object('run', previous_runs.run_id, 'kernel', kernel) AS head
     FROM previous_runs JOIN run_kernels ON (run_kernels.run_id, name) = (previous_runs.run_id, kernel)
     WHERE previous_runs.run_id = $1 AND previous_run_id IS NOT NULL ORDER BY position`,
    [run],
  );
}

/**
 * Acceptances that a run shows to be out of date: the case passes, or a case that used to be in the group passes and
 * none is left in it.
 */
export function unexpectedPasses(database: Database, run: number): Promise<Acceptance[]> {
  return database.query(
    `SELECT DISTINCT accepted.kernel, target, accepted.reason
     FROM run_kernels JOIN accepted_failures AS accepted ON accepted.kernel = ANY (names_of_kernel(run_kernels.name))
     WHERE run_id = $1 AND (
       EXISTS (
         SELECT FROM results WHERE case_id = target COLLATE "C" AND run_id = $1 AND kernel = run_kernels.name
           AND verdict IN ('pass', 'tolerated')
       ) OR NOT EXISTS (
         SELECT FROM failure_counts WHERE run_id = $1 AND kernel = run_kernels.name AND signature = target
       ) AND EXISTS (
         SELECT FROM failure_counts AS earlier
         JOIN results AS failed USING (run_id, kernel, signature)
         JOIN results AS passed ON passed.case_id = failed.case_id AND passed.run_id = $1
         WHERE earlier.signature = target AND accepted.kernel = ANY (names_of_kernel(earlier.kernel))
           AND passed.kernel = run_kernels.name AND passed.verdict IN ('pass', 'tolerated')
       )
     ) ORDER BY 1, 2`,
    [run],
  );
}

export function unacceptedTimeouts(database: Database, run: number): Promise<{ kernel: string; case: string }[]> {
  return database.query(
    `SELECT kernel, case_id AS "case" FROM triage WHERE run_id = $1 AND verdict = 'timeout' AND is_news ORDER BY ordinal`,
    [run],
  );
}
