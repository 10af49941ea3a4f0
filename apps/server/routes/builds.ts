// What a kernel's own maintainers look for: how each commit did, and what it wrote as it failed.
import { z } from 'zod';
import { commitsReport, reportCommits } from '../../../jobs/store/reports/commits.js';
import { logReport, reportLogs } from '../../../jobs/store/reports/logs.js';
import { existingRun, type Api, type Context } from '../context.js';
import { answers, caseParams, runId, text } from '../schemas/fields.js';
import { findCase } from './cases.js';

export function buildRoutes(api: Api, context: Context): void {
  const { database } = context.farm;

  api.get(
    '/api/commits',
    {
      schema: {
        summary: 'A kernel’s failures and time, version by version',
        querystring: z.strictObject({ kernel: text().optional(), family: text().optional() }),
        response: answers(commitsReport),
      },
    },
    (request) => reportCommits(database, request.query),
  );

  api.get(
    '/api/cases/:id/logs',
    {
      schema: {
        summary: 'What the kernels of a run wrote to standard error on a case, with their stacks',
        params: caseParams,
        querystring: z.strictObject({ run: runId }),
        response: answers(z.array(logReport)),
      },
    },
    async ({ params, query }) => {
      const [{ id }, run] = [await findCase(context, params.id), await existingRun(context, query.run, 'run')];
      return reportLogs(database, id, run.id);
    },
  );
}
