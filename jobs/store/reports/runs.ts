import { z } from 'zod';
import type { Database } from '../database.js';
import { figure, select, selectValue, time, verdictCounts, verdictField, type Page, type Paging } from './rows.js';

const totals = {
  results: z.int(),
  judged: z.int().describe('Results other than unsupported'),
  failures: z.int(),
  failureRate: figure,
  meanMs: figure,
  maxMs: figure,
  worstDeviation: figure.describe('Relative to the model’s size'),
  widestTolerance: figure.describe('The widest that the kernel declared, relative to the model’s size'),
  verdicts: verdictCounts,
};

const kernelTotals = z.object({ kernel: z.string(), version: z.string(), ...totals });
export type KernelTotals = z.infer<typeof kernelTotals>;

const progress = z.object({
  id: z.int(),
  label: z.string().nullable(),
  state: z.string().describe('running, paused, cancelled or finished'),
  createdAt: time,
  finishedAt: time.nullable(),
  cases: z.int().describe('Planned'),
  done: z.int().describe('Run so far'),
  seeds: z.array(z.string()),
  tolerances: z.array(z.number()).describe('Those that replace each case’s own'),
  batchesWaiting: z.int(),
  batchesActive: z.int(),
  workers: z.int().describe('Live workers that serve it'),
  faults: z.int().describe('Cases on which the farm itself failed'),
});

export const runReport = progress.extend({ kernels: z.array(kernelTotals) }).meta({ id: 'Run' });
export type RunReport = z.infer<typeof runReport>;

async function selectRuns(database: Database, choice: string, values: unknown[]): Promise<RunReport[]> {
  const runs = await select(
    database,
    progress,
    `SELECT run_id AS id, *,
       ARRAY(SELECT seed FROM run_sources WHERE run_id = run_progress.run_id AND seed IS NOT NULL GROUP BY 1 ORDER BY min(position)) AS seeds,
       ARRAY(SELECT DISTINCT tolerance FROM run_sources WHERE run_id = run_progress.run_id AND tolerance IS NOT NULL ORDER BY 1) AS tolerances
     FROM run_progress WHERE run_id IN (SELECT id FROM runs ${choice})
     ORDER BY created_at DESC, run_id DESC`,
    values,
  );
  const kernels = await select(
    database,
    kernelTotals.extend({ runId: z.int() }),
    `SELECT *, (SELECT coalesce(jsonb_object_agg(verdict, results), '{}') FROM verdict_summary
                WHERE run_id = totals.run_id AND kernel = totals.kernel) AS verdicts
     FROM run_summary AS totals WHERE run_id = ANY ($1) ORDER BY position`,
    [runs.map(({ id }) => id)],
  );
  return runs.map((run) => ({ ...run, kernels: kernels.filter(({ runId }) => runId === run.id) }));
}

export async function reportRun(database: Database, id: number): Promise<RunReport | undefined> {
  return (await selectRuns(database, 'WHERE id = $1', [id]))[0];
}

/** Newest first. */
export async function reportRuns(
  database: Database,
  { state, offset, limit }: Paging & { state?: string },
): Promise<Page<RunReport>> {
  const where = 'WHERE $1::text IS NULL OR state = $1';
  const [items, total] = await Promise.all([
    selectRuns(database, `${where} ORDER BY created_at DESC, id DESC OFFSET $2 LIMIT $3`, [state, offset, limit]),
    selectValue<number>(database, `SELECT count(*) FROM runs ${where}`, [state]),
  ]);
  return { items, total, offset, limit };
}

export const runChoice = progress
  .pick({ id: true, label: true, state: true, createdAt: true })
  .extend({ kernels: z.array(z.string()), families: z.array(z.string()) });
export type RunChoice = z.infer<typeof runChoice>;

export const reportRunChoices = (database: Database, limit: number): Promise<RunChoice[]> =>
  select(
    database,
    runChoice,
    `SELECT *, ARRAY(SELECT name FROM run_kernels WHERE run_id = id ORDER BY position) AS kernels,
       ARRAY(SELECT DISTINCT family FROM run_sources WHERE run_id = id ORDER BY 1) AS families
     FROM (SELECT * FROM runs ORDER BY created_at DESC, id DESC LIMIT $1) AS runs ORDER BY created_at DESC, id DESC`,
    [limit],
  );

/** Over all runs. */
export const reportVerdicts = (database: Database) =>
  select(
    database,
    z.object({ kernel: z.string(), verdict: verdictField, results: z.int() }),
    'SELECT kernel, verdict, sum(results)::bigint AS results FROM verdict_summary GROUP BY 1, 2',
  );

export const familyTotals = z
  .object({ family: z.string(), kernel: z.string(), ...totals })
  .meta({ id: 'FamilyTotals' });
export type FamilyTotals = z.infer<typeof familyTotals>;

export const reportFamilies = (database: Database, run: number): Promise<FamilyTotals[]> =>
  select(database, familyTotals, 'SELECT * FROM family_summary WHERE run_id = $1 ORDER BY family, kernel', [run]);

export const histogramBin = z
  .object({ kernel: z.string(), upTo: z.number(), results: z.int() })
  .meta({ id: 'HistogramBin' });
export type HistogramBin = z.infer<typeof histogramBin>;

export const reportTimes = (database: Database, run: number): Promise<HistogramBin[]> =>
  select(
    database,
    histogramBin,
    'SELECT kernel, up_to, sum(results) AS results FROM time_summary WHERE run_id = $1 GROUP BY 1, 2 ORDER BY 1, 2',
    [run],
  );

export const trendPoint = z.object({
  runId: z.int(),
  label: z.string().nullable(),
  createdAt: time,
  kernel: z.string(),
  version: z.string(),
  judged: z.int(),
  failures: z.int(),
  failureRate: z.number(),
});
export type TrendPoint = z.infer<typeof trendPoint>;

/** Each kernel's failure rate in the last finished runs, oldest first. */
export const reportTrend = (database: Database, runs: number): Promise<TrendPoint[]> =>
  select(
    database,
    trendPoint,
    `SELECT * FROM run_summary WHERE judged > 0 AND run_id = ANY (ARRAY(
       SELECT id FROM runs WHERE state = 'finished' ORDER BY created_at DESC LIMIT $1
     )) ORDER BY created_at, run_id, position`,
    [runs],
  );

export const workerReport = z.object({
  id: z.string(),
  host: z.string(),
  pid: z.int(),
  slots: z.int(),
  busy: z.int(),
  results: z.int(),
  rssMb: z.number(),
  seenAt: time,
});

export const reportWorkers = (database: Database) =>
  select(database, workerReport, 'SELECT * FROM worker_status WHERE alive ORDER BY host, pid');
