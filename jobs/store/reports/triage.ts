import { z } from 'zod';
import type { Database } from '../database.js';
import { select, time, verdictField } from './rows.js';

export const acceptanceReport = z.object({
  kernel: z.string(),
  target: z.string().describe('A case’s id, or a group’s signature'),
  reason: z.string(),
  acceptedAt: time,
  caseName: z.string().nullable().describe('Null for a group'),
  runId: z.int().nullable().describe('The last run in which it did not pass'),
  runKernel: z.string().nullable().describe('The kernel’s name in that run'),
});
export type AcceptanceReport = z.infer<typeof acceptanceReport>;

/** The newest first. */
export const reportAcceptances = (database: Database): Promise<AcceptanceReport[]> =>
  select(
    database,
    acceptanceReport,
    `SELECT accepted.*, seen.* FROM accepted_failures AS accepted LEFT JOIN LATERAL (
       SELECT run_id, kernel AS run_kernel, NULL AS case_name FROM failure_counts
       WHERE signature = target AND accepted.kernel = ANY (names_of_kernel(kernel))
       UNION ALL
       SELECT run_id, kernel, name FROM results
       WHERE case_id = target COLLATE "C" AND verdict_rank(verdict) < 2 AND accepted.kernel = ANY (names_of_kernel(kernel))
       ORDER BY run_id DESC LIMIT 1
     ) AS seen ON true ORDER BY accepted_at DESC, kernel, target`,
  );

/** The ids of a kernel's open regressions in some of a run's groups. */
export async function regressionsInGroups(database: Database, run: number, kernel: string, signatures: string[]) {
  const rows = await database.query<{ id: string }>(
    `SELECT DISTINCT case_id AS id FROM triage
     WHERE run_id = $1 AND $2 = ANY (names_of_kernel(kernel)) AND signature = ANY ($3) AND is_news AND regressed_from IS NOT NULL`,
    [run, kernel, signatures],
  );
  return rows.map(({ id }) => id);
}

export const failingKernel = z.object({
  caseId: z.string(),
  kernel: z.string(),
  runId: z.int().nullable().describe('The last run in which the kernel answered the case'),
  verdict: verdictField.nullable().describe('In that run'),
});

/** The kernels that failed each case: in a run, as it was minimised, or as it was pinned. */
export const reportFailingKernels = (database: Database, caseIds: string[]) =>
  select(
    database,
    failingKernel,
    `SELECT failed.*, latest.* FROM (
       SELECT case_id, kernel FROM results WHERE case_id = ANY ($1) AND signature IS NOT NULL
       UNION SELECT smaller_id, kernel FROM minimizations WHERE smaller_id = ANY ($1)
       UNION SELECT case_id, kernel FROM pinned_cases WHERE case_id = ANY ($1) AND kernel IS NOT NULL
     ) AS failed LEFT JOIN LATERAL (
       SELECT run_id, verdict FROM results WHERE case_id = failed.case_id AND kernel = failed.kernel ORDER BY run_id DESC LIMIT 1
     ) AS latest ON true ORDER BY kernel`,
    [caseIds],
  );
