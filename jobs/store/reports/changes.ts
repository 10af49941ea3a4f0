import { z } from 'zod';
import type { Database } from '../database.js';
import { pageOf, parseRows, selectValue, verdictField, type Paging } from './rows.js';

export const changeField = z.enum(['regression', 'fix', 'still failing']);
export type Change = z.infer<typeof changeField>;

const caseChange = z.object({
  caseId: z.string(),
  name: z.string(),
  family: z.string(),
  baseVerdict: verdictField,
  headVerdict: verdictField,
  reason: z.string().nullable(),
});

const familyChanges = z.object({ family: z.string(), change: changeField, cases: z.int() });

export const changesReport = z.object({
  sharesCases: z.boolean().describe('False when the runs have no seed or listed case in common'),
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

const SHARES_CASES = `
  EXISTS (
    SELECT FROM run_sources AS base JOIN run_sources AS head USING (family, seed)
    WHERE base.run_id = $1 AND head.run_id = $2 AND base.tolerance IS NOT DISTINCT FROM head.tolerance
  ) OR EXISTS (SELECT FROM run_inputs AS base JOIN run_inputs AS head USING (case_id) WHERE base.run_id = $1 AND head.run_id = $2)`;

/** One statement, since the join is the costly part. With no change given, it lists the first kind that there is. */
const CHANGES = `
  WITH changed AS (
    SELECT DISTINCT ON (case_id) change, case_id, family, base_verdict, head_verdict, run_id, ordinal, kernel
    FROM case_changes WHERE base_run_id = $1 AND base_kernel = $2 AND head_run_id = $3 AND head_kernel = $4
  ), counts AS (
    SELECT family, change, count(*) AS cases FROM changed GROUP BY 1, 2
  ), chosen AS (
    SELECT coalesce($5::text, (
      SELECT change FROM counts WHERE family = coalesce($6::text, family) ORDER BY array_position($9::text[], change) LIMIT 1
    ), 'regression') AS change
  ), listed AS (
    SELECT * FROM changed WHERE change = (SELECT change FROM chosen) AND family = coalesce($6, family)
    ORDER BY ordinal OFFSET $7 LIMIT $8
  )
  SELECT change, (SELECT coalesce(jsonb_agg(counts ORDER BY family, change), '[]') FROM counts) AS counts, (
    SELECT coalesce(jsonb_agg(jsonb_build_object(
      'caseId', listed.case_id, 'name', name, 'family', listed.family,
      'baseVerdict', base_verdict, 'headVerdict', head_verdict, 'reason', reason
    ) ORDER BY ordinal), '[]') FROM listed JOIN results USING (run_id, ordinal, kernel)
  ) AS items FROM chosen`;

/** Two kernels, each in a run, case by case. */
export async function reportChanges(
  database: Database,
  filter: Sides & Paging & { change?: Change; family?: string },
): Promise<ChangesReport> {
  const { baseRun, baseKernel, headRun, headKernel, family, offset, limit } = filter;
  const shape = z.object({ change: changeField, counts: z.array(familyChanges), items: z.array(caseChange) });
  const values = [baseRun, baseKernel, headRun, headKernel, filter.change, family, offset, limit, changeField.options];
  const [[{ change, counts, items }], sharesSources] = await Promise.all([
    database.transaction(async (client) => {
      // A parallel plan hashes every result of a run, where a serial one hashes only the failures and takes half the time.
      await client.query('SET LOCAL max_parallel_workers_per_gather = 0');
      return parseRows(shape, (await client.query(CHANGES, values)).rows);
    }),
    selectValue<boolean>(database, SHARES_CASES, [baseRun, headRun]),
  ]);
  const chosen = counts.filter((row) => row.change === change && row.family === (family ?? row.family));
  const total = chosen.reduce((sum, row) => sum + row.cases, 0);
  return { sharesCases: sharesSources || counts.length > 0, counts, change, cases: { items, total, offset, limit } };
}
