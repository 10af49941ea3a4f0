import { z } from 'zod';
import type { Database } from '../database.js';
import { pageOf, select, selectValue, verdictField, type Paging } from './rows.js';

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

/** Two kernels, each in a run, case by case. With no `change`, it lists the first kind of change that there is. */
export async function reportChanges(
  database: Database,
  filter: Sides & Paging & { change?: Change; family?: string },
): Promise<ChangesReport> {
  const { baseRun, baseKernel, headRun, headKernel, family, offset, limit } = filter;
  const between =
    'FROM case_changes WHERE base_run_id = $1 AND base_kernel = $2 AND head_run_id = $3 AND head_kernel = $4';
  const sides = [baseRun, baseKernel, headRun, headKernel];
  const [counts, sharesSources] = await Promise.all([
    select(
      database,
      familyChanges,
      `SELECT family, change, count(DISTINCT case_id) AS cases ${between} GROUP BY 1, 2 ORDER BY 1, 2`,
      sides,
    ),
    selectValue<boolean>(database, SHARES_CASES, [baseRun, headRun]),
  ]);
  const totalOf = (kind: Change) =>
    counts.reduce(
      (sum, row) => sum + (row.change === kind && row.family === (family ?? row.family) ? row.cases : 0),
      0,
    );
  const change = filter.change ?? changeField.options.find((kind) => totalOf(kind) > 0) ?? 'regression';
  const items = await select(
    database,
    caseChange,
    `SELECT DISTINCT ON (family, case_id) * ${between} AND change = $5 AND ($6::text IS NULL OR family = $6)
     ORDER BY family, case_id OFFSET $7 LIMIT $8`,
    [...sides, change, family, offset, limit],
  );
  return {
    sharesCases: sharesSources || counts.length > 0,
    counts,
    change,
    cases: { items, total: totalOf(change), offset, limit },
  };
}
