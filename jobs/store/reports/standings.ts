import { z } from 'zod';
import type { Database } from '../database.js';
import { parseRows, select, time } from './rows.js';
import { reportRun, runReport } from './runs.js';

const tally = {
  judged: z.int(),
  failures: z.int(),
  regressions: z.int().describe('Beside the previous run, and neither accepted nor flaky'),
  fixes: z.int(),
  openRegressions: z.int().describe('Beside any earlier run of the same label'),
  news: z.int().describe('Failures and open regressions that are neither accepted nor flaky'),
  outlook: z.enum(['worse', 'better', 'same']).nullable().describe('Null with nothing to compare with'),
};

const familyStanding = z.object({
  family: z.string(),
  ...tally,
  judgedBefore: z.int().nullable(),
  failuresBefore: z.int().nullable(),
  regressedFrom: z.int().nullable().describe('The earliest run beside which one of them is a regression'),
  regressedFromKernel: z.string().nullable(),
});
export type FamilyStanding = z.infer<typeof familyStanding>;

const shared = z.int().nullable().describe('In the families that both runs judged');

export const kernelStanding = z
  .object({
    kernel: z.string(),
    previousRunId: z.int().nullable(),
    previousKernel: z.string().nullable(),
    ...tally,
    sharedJudged: shared,
    sharedFailures: shared,
    sharedJudgedBefore: shared,
    sharedFailuresBefore: shared,
    families: z.array(familyStanding),
  })
  .meta({ id: 'KernelStanding' });
export type KernelStanding = z.infer<typeof kernelStanding>;

/** Of each kernel that has results in a run, or of some of them. */
export async function reportStandings(database: Database, run: number, kernels?: string[]): Promise<KernelStanding[]> {
  const rows = await database.query<{ families: object[] }>(
    `SELECT * FROM kernel_standings WHERE run_id = $1 AND ($2::text[] IS NULL OR kernel = ANY ($2))
     ORDER BY (SELECT position FROM run_kernels WHERE run_id = $1 AND name = kernel)`,
    [run, kernels],
  );
  return parseRows(
    kernelStanding,
    rows.map((row) => ({ ...row, families: parseRows(familyStanding, row.families) })),
  );
}

const night = z.object({
  schedule: z.string(),
  dueAt: time,
  outcome: z.enum(['clean', 'news', 'error']),
  error: z.string().nullable(),
  runId: z.int().nullable(),
  cases: z.int().nullable().describe('Planned'),
  done: z.int().nullable(),
});

export const lineReport = z.object({
  schedule: z.string().nullable().describe('Null for runs that were started by hand'),
  night: night.nullable().describe('The schedule’s last that ended'),
  run: runReport.nullable().describe('The last that finished; of a schedule, the last with any result'),
  kernels: z.array(kernelStanding).describe('Those for which no later run of the line stands'),
});
export type LineReport = z.infer<typeof lineReport>;

/** `error` is the whole report here, since Postgres cannot parse every string that JSON may hold. */
const LAST_NIGHTS = `
  SELECT DISTINCT ON (schedule) schedule, due_at, outcome, run_id, progress.cases, done::int,
    CASE WHEN outcome = 'error' THEN report END AS error
  FROM nights JOIN schedules ON name = schedule
  LEFT JOIN runs ON uid = run_uid LEFT JOIN run_progress AS progress ON run_id = runs.id
  WHERE outcome IS NOT NULL ORDER BY schedule, nights.id DESC`;

/** Each schedule, and then the runs by hand, newest first. */
export async function reportLines(database: Database): Promise<LineReport[]> {
  const [heads, nights] = await Promise.all([
    database.query<{ schedule: string | null; run: number | null; kernels: string[] }>(
      `SELECT schedule, run_id AS run, array_agg(kernel) AS kernels FROM current_runs GROUP BY 1, 2
       ORDER BY schedule NULLS LAST, run_id DESC`,
    ),
    select(database, night, LAST_NIGHTS),
  ]);
  return Promise.all(
    heads.map(async ({ schedule, run, kernels }) => {
      const last = nights.find((each) => each.schedule === schedule);
      return {
        schedule,
        night: last ? { ...last, error: (JSON.parse(last.error ?? '{}') as { error?: string }).error ?? null } : null,
        run: run === null ? null : ((await reportRun(database, run)) ?? null),
        kernels: run === null ? [] : await reportStandings(database, run, kernels),
      };
    }),
  );
}
