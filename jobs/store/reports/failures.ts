import { z } from 'zod';
import { stages } from '../../../corpus/format/index.js';
import type { Database } from '../database.js';
import { select, selectValue, time, verdictField, type Page, type Paging } from './rows.js';
import { reportStandings, type KernelStanding } from './standings.js';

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

const groupReason = (of: string) =>
  `(SELECT min(reason) FROM accepted_failures WHERE kernel = ANY (names_of_kernel(${of}.kernel)) AND target = signature)`;

/** Largest first. With a `family`, every figure and example is of that family alone. */
export async function reportGroups(
  database: Database,
  { run, kernel, family, offset, limit }: Paging & { run: number; kernel?: string; family?: string },
): Promise<Page<GroupReport>> {
  const chosen = `FROM (
    SELECT kernel, signature, verdict, families, failures, example_case_id, example_reason, first_seen, last_seen
    FROM failure_groups WHERE run_id = $1 AND $3::text IS NULL
    UNION ALL
    SELECT kernel, signature, verdict, ARRAY[family], failures, example_case_id, example_reason, seen.*
    FROM failure_counts AS part, LATERAL (
      SELECT min(created_at), max(created_at) FROM failure_counts JOIN runs ON id = run_id
      WHERE (kernel, signature, family) = (part.kernel, part.signature, part.family)
    ) AS seen WHERE run_id = $1 AND family = $3
  ) AS groups WHERE $2::text IS NULL OR kernel = $2`;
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
           WHERE run_id = recent.id AND kernel = shown.kernel AND signature = shown.signature AND family = coalesce($3, family)
         )) ORDER BY created_at, id)
         FROM (
           SELECT id, created_at FROM runs
           WHERE created_at <= (SELECT created_at FROM runs WHERE id = $1) AND EXISTS (
             SELECT FROM verdict_counts
             WHERE run_id = runs.id AND kernel = shown.kernel AND family = ANY (families) AND verdict <> 'unsupported' OFFSET 0
           ) ORDER BY created_at DESC LIMIT ${HISTORY_RUNS}
         ) AS recent
       ) AS history, ${groupReason('shown')} AS accepted, (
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
  accepted: z.string().nullable().describe('The reason for which the group is accepted'),
});
export type GroupChange = z.infer<typeof groupChange>;

const kernelNews = z.object({
  kernel: z.string(),
  previousRunId: z.int(),
  judged: z.int(),
  failures: z.int(),
  judgedBefore: z.int(),
  failuresBefore: z.int(),
  outlook: z.enum(['worse', 'better', 'same']),
});
export type KernelNews = z.infer<typeof kernelNews>;

export const newsReport = z.object({
  kernels: z
    .array(kernelNews)
    .describe('Those with an earlier run. The counts are of the families that both runs hold'),
  changes: z.array(groupChange),
});
export type NewsReport = z.infer<typeof newsReport>;

const reportGroupChanges = (database: Database, run: number): Promise<GroupChange[]> =>
  select(
    database,
    groupChange,
    `SELECT *, ${groupReason('failure_changes')} AS accepted FROM failure_changes WHERE run_id = $1
     ORDER BY change DESC, failures DESC, kernel, signature`,
    [run],
  );

/** How each kernel of a run did beside its previous run. `known` spares the work, if its standings are at hand. */
export async function reportNews(database: Database, run: number, known?: KernelStanding[]): Promise<NewsReport> {
  const [standings, changes] = await Promise.all([
    known ?? reportStandings(database, run),
    reportGroupChanges(database, run),
  ]);
  const kernels = standings.flatMap(({ kernel, previousRunId, outlook, ...counts }) => {
    if (previousRunId === null || outlook === null) return [];
    const [judged, failures] = [counts.sharedJudged ?? 0, counts.sharedFailures ?? 0];
    const [judgedBefore, failuresBefore] = [counts.sharedJudgedBefore ?? 0, counts.sharedFailuresBefore ?? 0];
    return [{ kernel, previousRunId, judged, failures, judgedBefore, failuresBefore, outlook }];
  });
  return { kernels, changes };
}
