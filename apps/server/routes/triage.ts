import { z } from 'zod';
import { acceptFailures, withdrawAcceptances } from '../../../jobs/analysis/failures.js';
import { listPins } from '../../../jobs/analysis/pins.js';
import { saveAcceptances } from '../../../jobs/store/accepted.js';
import {
  acceptanceReport,
  regressionsInGroups,
  reportAcceptances,
  reportFailingKernels,
} from '../../../jobs/store/reports/triage.js';
import { blaming, type Api, type Context } from '../context.js';
import { ACTION } from '../guards.js';
import { pinReport } from '../schemas/cases.js';
import { answers, noQuery, runId, text } from '../schemas/fields.js';

const failures = z.strictObject({
  kernel: text(),
  targets: z.array(text()).min(1).max(500).describe('Ids of cases, or signatures of groups'),
});

const acceptance = failures.extend({
  reason: text().refine((reason) => reason.trim() !== '', 'must say why'),
  regressionsOf: runId.optional().describe('Also accept, case by case, this run’s regressions in those groups'),
});

export function triageRoutes(api: Api, { farm: { database } }: Context): void {
  const response = answers(z.object({ targets: z.array(z.string()) }));

  api.get(
    '/api/accepted',
    {
      schema: { summary: 'The accepted failures', querystring: noQuery, response: answers(z.array(acceptanceReport)) },
    },
    () => reportAcceptances(database),
  );

  api.post(
    '/api/accepted',
    { config: ACTION, schema: { summary: 'Accept failures of a kernel, with a reason', body: acceptance, response } },
    async ({ body: { kernel, targets: texts, reason, regressionsOf } }) => {
      const targets = await blaming('targets', () => acceptFailures(database, kernel, texts, reason));
      const cases = regressionsOf ? await regressionsInGroups(database, regressionsOf, kernel, targets) : [];
      await saveAcceptances(database, kernel, cases, reason);
      return { targets: [...targets, ...cases] };
    },
  );

  api.post(
    '/api/accepted/withdraw',
    { config: ACTION, schema: { summary: 'Undo that', body: failures, response } },
    async ({ body: { kernel, targets } }) => ({
      targets: await blaming('targets', () => withdrawAcceptances(database, kernel, targets), 'not_found'),
    }),
  );

  api.get(
    '/api/pins',
    {
      schema: {
        summary: 'The cases that every night runs',
        querystring: noQuery,
        response: answers(z.array(pinReport)),
      },
    },
    async () => {
      const pins = await listPins(database);
      const failing = await reportFailingKernels(
        database,
        pins.map(({ id }) => id),
      );
      return pins.map(({ id, case: { name }, note, file }) => ({
        id,
        name,
        note,
        inCorpus: file !== undefined,
        failed: failing.filter(({ caseId }) => caseId === id),
      }));
    },
  );
}
