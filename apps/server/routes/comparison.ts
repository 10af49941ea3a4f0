import { z } from 'zod';
import { compareStored } from '../../../jobs/analysis/compare/stored.js';
import { formatComparison } from '../../../jobs/analysis/formats/comparison.js';
import { changeField, reportChanges, suggestBase, suggestedBase } from '../../../jobs/store/reports/changes.js';
import { reportFamilies } from '../../../jobs/store/reports/runs.js';
import { existingRun, sendFile, type Api, type Context } from '../context.js';
import { ApiError } from '../errors.js';
import { ACTION } from '../guards.js';
import { comparison } from '../schemas/farm.js';
import { answers, downloads, paging, runId, text } from '../schemas/fields.js';

const sides = z.strictObject({ base: runId, baseKernel: text(), head: runId, headKernel: text() });

const FORMATS = {
  markdown: { ending: 'md', type: 'text/markdown' },
  junit: { ending: 'xml', type: 'application/xml' },
  csv: { ending: 'csv', type: 'text/csv' },
};

export function comparisonRoutes(api: Api, context: Context): void {
  const { database } = context.farm;

  async function sideOf(query: z.infer<typeof sides>, name: 'base' | 'head') {
    const [run, kernel] = [query[name], query[`${name}Kernel`]];
    const found = (await existingRun(context, run, name)).kernels.find((totals) => totals.kernel === kernel);
    if (!found) throw new ApiError('not_found', `run ${run} has no kernel ${kernel}`, `${name}Kernel`);
    return { run, kernel, version: found.version };
  }

  const familiesOf = async ({ run, kernel }: { run: number; kernel: string }) =>
    (await reportFamilies(database, run)).filter((totals) => totals.kernel === kernel);

  api.get(
    '/api/comparison',
    {
      schema: {
        summary: 'Two kernels, each in a run, case by case',
        querystring: sides.extend({ change: changeField.optional(), family: text().optional(), ...paging }),
        response: answers(comparison),
      },
    },
    async ({ query }) => {
      const chosen = [await sideOf(query, 'base'), await sideOf(query, 'head')];
      const [changes, base, head] = await Promise.all([
        reportChanges(database, { ...query, baseRun: query.base, headRun: query.head }),
        familiesOf(chosen[0]),
        familiesOf(chosen[1]),
      ]);
      return { ...changes, base, head };
    },
  );

  api.get(
    '/api/comparison/base',
    {
      schema: {
        summary: 'What a kernel of a run is best compared with',
        querystring: sides.pick({ head: true, headKernel: true }),
        response: answers(suggestedBase.nullable()),
      },
    },
    async ({ query: { head, headKernel } }) =>
      suggestBase(database, (await existingRun(context, head, 'head')).id, headKernel),
  );

  api.get(
    '/api/comparison/report',
    {
      config: ACTION,
      schema: {
        summary: 'The same, as a file',
        querystring: sides.extend({ format: z.enum(['markdown', 'junit', 'csv']) }),
        response: downloads(...Object.values(FORMATS).map(({ type }) => type)),
      },
    },
    async ({ query }, reply) => {
      const stored = await compareStored(database, await sideOf(query, 'base'), await sideOf(query, 'head'));
      const { ending, type } = FORMATS[query.format];
      return sendFile(
        reply,
        `compare-${query.base}-${query.head}.${ending}`,
        type,
        formatComparison(stored.comparison, query.format),
      );
    },
  );
}
