import { z } from 'zod';
import { stages } from '../../../corpus/format/index.js';
import type { Database } from '../database.js';
import { select, selectValue, time, verdictField, type Page, type Paging } from './rows.js';

const group = {
  kernel: z.string(),
  signature: z.string().describe('The stage unless it is the Boolean, the check that failed, and the kind of contact'),
  verdict: verdictField,
  failures: z.int(),
  exampleCaseId: z.string().describe('The shortest case of the group'),
  exampleReason: z.string().nullable(),
};

export const groupReport = z
  .object({
    ...group,
    stage: z.enum(stages).nullable(),
    families: z.array(z.string()),
    accepted: z.string().nullable().describe('The reason for which the group is accepted'),
    firstSeen: time,
    lastSeen: time,
    history: z
      .array(z.object({ runId: z.int(), failures: z.int(), judged: z.int() }))
      .describe('In the last runs of this kernel and these families, up to this one'),
  })
  .meta({ id: 'FailureGroup' });
export type GroupReport = z.infer<typeof groupReport>;

const HISTORY_RUNS = 20;

/** Largest first. */
export async function reportGroups(
  database: Database,
  { run, kernel, family, offset, limit }: Paging & { run: number; kernel?: string; family?: string },
): Promise<Page<GroupReport>> {
  const chosen = `FROM failure_groups
    WHERE run_id = $1 AND ($2::text IS NULL OR kernel = $2) AND ($3::text IS NULL OR $3 = ANY (families))`;
  const order = 'ORDER BY failures DESC, kernel, signature';
  const [items, total] = await Promise.all([
    select(
      database,
      groupReport,
      `SELECT *, (
         SELECT jsonb_agg(jsonb_build_object('runId', id, 'judged', (
           SELECT sum(results) FROM verdict_counts
           WHERE run_id = recent.id AND kernel = shown.kernel AND family = ANY (families) AND verdict <> 'unsupported'
         ), 'failures', (
           SELECT coalesce(sum(failures), 0) FROM failure_counts
           WHERE run_id = recent.id AND kernel = shown.kernel AND signature = shown.signature
         )) ORDER BY created_at, id)
         FROM (
           SELECT id, created_at FROM runs
           WHERE created_at <= (SELECT created_at FROM runs WHERE id = $1) AND EXISTS (
             SELECT FROM verdict_counts
             WHERE run_id = runs.id AND kernel = shown.kernel AND family = ANY (families) AND verdict <> 'unsupported' OFFSET 0
           ) ORDER BY created_at DESC LIMIT ${HISTORY_RUNS}
         ) AS recent
       ) AS history, (
         SELECT min(reason) FROM accepted_failures WHERE kernel = ANY (names_of_kernel(shown.kernel)) AND target = signature
       ) AS accepted, (
         SELECT stage FROM results WHERE run_id = $1 AND kernel = shown.kernel AND signature = shown.signature LIMIT 1
       ) AS stage
       FROM (SELECT * ${chosen} ${order} OFFSET $4 LIMIT $5) AS shown ${order}`,
      [run, kernel, family, offset, limit],
    ),
    selectValue<number>(database, `SELECT count(*) ${chosen}`, [run, kernel, family]),
  ]);
  return { items, total, offset, limit };
}

const groupChange = z.object({
  ...group,
  change: z
    .enum(['new', 'back', 'fixed'])
    .describe('A group that is back was seen before, but not in the previous run'),
  seenInRunId: z.int(),
});
export type GroupChange = z.infer<typeof groupChange>;

const sample = z.object({
  kernel: z.string(),
  previousRunId: z.int(),
  judged: z.int(),
  failures: z.int(),
  judgedBefore: z.int(),
  failuresBefore: z.int(),
});
type Sample = z.infer<typeof sample>;

const kernelNews = sample.extend({ outlook: z.enum(['worse', 'better', 'same']) });
export type KernelNews = z.infer<typeof kernelNews>;

export const newsReport = z.object({
  kernels: z
    .array(kernelNews)
    .describe('Those with an earlier run. The counts are of the families that both runs hold'),
  changes: z.array(groupChange),
});
export type NewsReport = z.infer<typeof newsReport>;

/** A new seed moves a failure rate by chance; a move of this many standard errors is taken as real. */
const BEYOND_NOISE = 3;

function outlookOf(
  { judged, failures, judgedBefore, failuresBefore }: Sample,
  changes: GroupChange[],
): KernelNews['outlook'] {
  const pooled = (failures + failuresBefore) / (judged + judgedBefore);
  const noise = BEYOND_NOISE * Math.sqrt(pooled * (1 - pooled) * (1 / judged + 1 / judgedBefore));
  const rise = failures / judged - failuresBefore / judgedBefore;
  if (rise > noise || (failures > 0 && failuresBefore === 0)) return 'worse';
  if (changes.some(({ change }) => change === 'new')) return 'worse';
  return rise < -noise || (failures === 0 && failuresBefore > 0) ? 'better' : 'same';
}

/** How each kernel of a run did beside its previous run. */
export async function reportNews(database: Database, run: number): Promise<NewsReport> {
  const [samples, changes] = await Promise.all([
    select(
      database,
      sample,
      `SELECT pair.kernel, previous_run_id, sum(after.judged)::bigint AS judged, sum(after.failures)::bigint AS failures,
         sum(before.judged)::bigint AS judged_before, sum(before.failures)::bigint AS failures_before
       FROM previous_runs AS pair JOIN family_summary AS after USING (run_id, kernel), LATERAL (
         SELECT * FROM family_summary WHERE run_id = previous_run_id AND kernel = pair.kernel AND family = after.family OFFSET 0
       ) AS before
       WHERE pair.run_id = $1 AND after.judged > 0 AND before.judged > 0 GROUP BY 1, 2`,
      [run],
    ),
    select(
      database,
      groupChange,
      `SELECT * FROM failure_changes WHERE run_id = $1 ORDER BY change DESC, failures DESC, kernel, signature`,
      [run],
    ),
  ]);
  const kernels = samples.map((counts) => ({
    ...counts,
    outlook: outlookOf(
      counts,
      changes.filter(({ kernel }) => kernel === counts.kernel),
    ),
  }));
  return { kernels, changes };
}
