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

/** The stored failures that a signature, or the start of a case's id, names: each target once for each kernel. */
export function failuresNamed(database: Database, text: string): Promise<{ kernel: string; target: string }[]> {
  return database.query(
    `SELECT kernel, signature AS target FROM failure_counts WHERE signature = $1
     UNION SELECT kernel, case_id COLLATE "default" FROM results
     WHERE length($1) >= 4 AND case_id >= lower($1) AND case_id < lower($1) || 'g' AND signature IS NOT NULL
     ORDER BY 1, 2 LIMIT 100`,
    [text],
  );
}

/** How many of a run's failures nobody has accepted. */
export async function countNews(database: Database, run: number): Promise<number> {
  const [{ news }] = await database.query<{ news: number }>(
    'SELECT count(*) AS news FROM failure_acceptance WHERE run_id = $1 AND case_reason IS NULL AND group_reason IS NULL',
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
  reasons: string[];
}

/** For each group of a run. The `flaky` failures, each a kernel and a case id, are no news. */
export function acceptanceOfGroups(
  database: Database,
  run: number,
  flaky: readonly { kernel: string; case: string }[] = [],
): Promise<GroupAcceptance[]> {
  return database.query(
    `SELECT kernel, signature, count(*) FILTER (WHERE is_news) AS news,
       (array_agg(case_id ORDER BY case_bytes, case_id) FILTER (WHERE is_news))[1] AS "smallestNews",
       coalesce(array_agg(DISTINCT reason) FILTER (WHERE reason IS NOT NULL), '{}') AS reasons
     FROM (
       SELECT kernel, results.signature, results.case_id, case_bytes, coalesce(case_reason, group_reason) AS reason,
         coalesce(case_reason, group_reason) IS NULL
           AND (kernel, results.case_id) NOT IN (SELECT * FROM unnest($2::text[], $3::text[])) AS is_news
       FROM failure_acceptance JOIN results USING (run_id, ordinal, kernel) WHERE run_id = $1
     ) AS failures GROUP BY kernel, signature`,
    [run, flaky.map(({ kernel }) => kernel), flaky.map((each) => each.case)],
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
    `SELECT kernel, results.case_id AS "case" FROM failure_acceptance JOIN results USING (run_id, ordinal, kernel)
     WHERE run_id = $1 AND verdict = 'timeout' AND case_reason IS NULL AND group_reason IS NULL ORDER BY ordinal`,
    [run],
  );
}
