import { z } from 'zod';
import type { Database } from '../database.js';
import { figure, select, selectValue, time } from './rows.js';

const commitPoint = z.object({
  version: z.string().describe('A commit, a release, a hash of code, or what an outside program called itself'),
  subject: z.string().nullable(),
  dated: time.describe('When it was committed, or else first run'),
  runId: z.int().describe('Its last run'),
  kernel: z.string().describe('Its name in that run'),
  judged: z.int(),
  failures: z.int(),
  failureRate: z.number(),
  meanMs: figure,
});
export type CommitPoint = z.infer<typeof commitPoint>;

export const commitsReport = z.object({
  kernels: z.array(z.string()).describe('Without their versions, the one that was run last first'),
  kernel: z.string().nullable(),
  families: z.array(z.string()),
  commits: z.array(commitPoint).describe('The oldest first. Each family counts as in the last run that has it'),
});
export type CommitsReport = z.infer<typeof commitsReport>;

const MOST_COMMITS = 100;

/** A kernel's failures and time in each of its latest versions. By default, the kernel that was run last. */
export async function reportCommits(
  database: Database,
  asked: { kernel?: string; family?: string },
): Promise<CommitsReport> {
  const kernels = await selectValue<string[]>(
    database,
    `ARRAY(SELECT product FROM commit_summary GROUP BY product ORDER BY max(run_id) DESC, product)`,
  );
  const kernel = asked.kernel ?? kernels.at(0) ?? null;
  const families = await selectValue<string[]>(
    database,
    'ARRAY(SELECT DISTINCT family FROM commit_summary WHERE product = $1 ORDER BY 1)',
    [kernel],
  );
  const commits = await select(
    database,
    commitPoint,
    `SELECT version, max(subject) AS subject, min(dated) AS dated, max(run_id) AS run_id,
       (array_agg(kernel ORDER BY run_id DESC))[1] AS kernel, sum(judged)::bigint AS judged, sum(failures)::bigint AS failures,
       sum(failures)::float8 / sum(judged) AS failure_rate, sum(total_ms) / nullif(sum(timed), 0) AS mean_ms
     FROM commit_summary WHERE product = $1 AND family = coalesce($2, family)
     GROUP BY version ORDER BY min(dated) DESC, min(first_run_id) DESC LIMIT ${MOST_COMMITS}`,
    [kernel, asked.family],
  );
  return { kernels, kernel, families, commits: commits.reverse() };
}
