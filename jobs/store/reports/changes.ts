import { z } from 'zod';
import type { Database } from '../database.js';
import { pageOf, select, verdictField, type Paging } from './rows.js';

export const changeField = z.enum(['regression', 'fix', 'still failing', 'flaky']);
export type Change = z.infer<typeof changeField>;

const caseChange = z.object({
  caseId: z.string(),
  name: z.string(),
  family: z.string(),
  baseVerdict: verdictField,
  headVerdict: verdictField,
  reason: z.string().nullable(),
  accepted: z.string().nullable().describe('The reason for which the head’s result is accepted'),
});

const familyChanges = z.object({ family: z.string(), change: changeField, cases: z.int(), accepted: z.int() });

export const changesReport = z.object({
  sharesCases: z.boolean(),
  compared: z.int().describe('Cases for which both sides have a result'),
  pruned: z.boolean().describe('A side has lost passing results to `prune`, so differences may be missing'),
  counts: z.array(familyChanges),
  change: changeField,
  cases: pageOf(caseChange).describe('Those with the chosen change'),
});
export type ChangesReport = z.infer<typeof changesReport>;

export interface Sides {
  baseRun: number;
  baseKernel: string;
  headRun: number;
  headKernel: string;
}

const REACH = `
  WITH sides AS (
    SELECT case_id, count(*) FILTER (WHERE run_id = $1 AND kernel = $2) AS base, count(*) FILTER (WHERE run_id = $3 AND kernel = $4) AS head
    FROM results WHERE (run_id, kernel) IN (($1, $2), ($3, $4)) GROUP BY case_id
  )
  SELECT count(*) FILTER (WHERE base > 0 AND head > 0) AS compared,
    coalesce(sum(base), 0) < (SELECT results FROM run_summary WHERE run_id = $1 AND kernel = $2)
      OR coalesce(sum(head), 0) < (SELECT results FROM run_summary WHERE run_id = $3 AND kernel = $4) AS pruned
  FROM sides`;

/** One statement, since the join is the costly part. With no change given, it lists the first kind that there is. */
const CHANGES = `
  WITH changed AS (
    SELECT change, case_id, family, base_verdict, head_verdict, run_id, ordinal, kernel, accepted
    FROM case_changes WHERE base_run_id = $1 AND base_kernel = $2 AND head_run_id = $3 AND head_kernel = $4
  ), counts AS (
    SELECT family, change, count(*) AS cases, count(accepted) AS accepted FROM changed GROUP BY 1, 2
  ), chosen AS (
    SELECT coalesce($5::text, (
      SELECT change FROM counts WHERE family = coalesce($6::text, family) ORDER BY array_position($9::text[], change) LIMIT 1
    ), 'regression') AS change
  ), listed AS (
    SELECT * FROM changed WHERE change = (SELECT change FROM chosen) AND family = coalesce($6, family)
    ORDER BY accepted IS NOT NULL, ordinal OFFSET $7 LIMIT $8
  )
  SELECT change, (SELECT coalesce(jsonb_agg(counts ORDER BY family, change), '[]') FROM counts) AS counts, (
    SELECT coalesce(jsonb_agg(jsonb_build_object(
      'caseId', listed.case_id, 'name', name, 'family', listed.family,
      'baseVerdict', base_verdict, 'headVerdict', head_verdict, 'reason', reason, 'accepted', accepted
    ) ORDER BY accepted IS NOT NULL, ordinal), '[]') FROM listed JOIN results USING (run_id, ordinal, kernel)
  ) AS items FROM chosen`;

export const suggestedBase = z.object({ base: z.int(), baseKernel: z.string() });

/**
 * What a kernel of a run is best compared with. Cases in common come first; and with or without them its previous run,
 * then an earlier run of the same kernel, then another kernel of its own run, then any other. No unfinished run will do.
 */
export async function suggestBase(database: Database, run: number, kernel: string) {
  const [found] = await select(
    database,
    suggestedBase,
    `SELECT id AS base, name AS base_kernel FROM runs JOIN run_kernels ON run_id = id
     WHERE (id, name) <> ($1, $2) AND (id = $1 OR state = 'finished' AND (created_at, id) < (SELECT created_at, id FROM runs WHERE id = $1))
       AND EXISTS (SELECT FROM verdict_counts WHERE run_id = id AND kernel = name)
     ORDER BY id = $1 OR id IN (SELECT base_run_id FROM overlapping_runs WHERE head_run_id = $1) DESC,
       ((id, name) = (SELECT previous_run_id, previous_kernel FROM previous_runs WHERE run_id = $1 AND kernel = $2)) IS TRUE DESC,
       name = $2 DESC, product_of(name) = product_of($2) DESC, created_at DESC, id DESC, position LIMIT 1`,
    [run, kernel],
  );
  return found ?? null;
}

/** Two kernels, each in a run, case by case. */
export async function reportChanges(
  database: Database,
  filter: Sides & Paging & { change?: Change; family?: string },
): Promise<ChangesReport> {
  const { baseRun, baseKernel, headRun, headKernel, family, offset, limit } = filter;
  const shape = z.object({ change: changeField, counts: z.array(familyChanges), items: z.array(caseChange) });
  const values = [baseRun, baseKernel, headRun, headKernel, filter.change, family, offset, limit, changeField.options];
  const [[{ change, counts, items }], [reach]] = await Promise.all([
    select(database, shape, CHANGES, values),
    select(database, changesReport.pick({ compared: true, pruned: true }), REACH, values.slice(0, 4)),
  ]);
  const chosen = counts.filter((row) => row.change === change && row.family === (family ?? row.family));
  const total = chosen.reduce((sum, row) => sum + row.cases, 0);
  return { ...reach, sharesCases: reach.compared > 0, counts, change, cases: { items, total, offset, limit } };
}
