import { Readable } from 'node:stream';
import { z } from 'zod';
import { parseCase, verdicts } from '../../../corpus/format/index.js';
import { failureGroups } from '../../../jobs/analysis/failures.js';
import { csvLine } from '../../../jobs/analysis/formats/escape.js';
import { namesFile } from '../../../jobs/inputs/file-shapes.js';
import { generatedSources } from '../../../jobs/inputs/sources.js';
import { cancelRun, resumeRun, submitRun, type ListedCase, type RunPlan } from '../../../jobs/queue/producer.js';
import { withTolerance } from '../../../corpus/families/index.js';
import { newsReport, reportNews } from '../../../jobs/store/reports/failures.js';
import {
  reportResults,
  resultReport,
  streamReportedResults,
  type ResultReport,
} from '../../../jobs/store/reports/results.js';
import { pageOf } from '../../../jobs/store/reports/rows.js';
import {
  reportFamilies,
  reportRunChoices,
  reportRuns,
  reportTimes,
  runChoice,
  runReport,
} from '../../../jobs/store/reports/runs.js';
import { reportTolerance, toleranceReport } from '../../../jobs/store/reports/tolerance.js';
import { liveWorkers, whyUnserved } from '../../../jobs/store/workers.js';
import { allowedKernels, blaming, existingRun, sendFile, type Api, type Context } from '../context.js';
import { ApiError, errorBody } from '../errors.js';
import { ACTION } from '../guards.js';
import { runDetail, sweepRequest, triagedGroup, type SweepRequest } from '../schemas/farm.js';
import { answers, downloads, noQuery, paging, runParams as params, text } from '../schemas/fields.js';

async function listedCases({ cases = [], tolerances = [] }: SweepRequest): Promise<ListedCase[]> {
  const listed: ListedCase[] = [];
  for (const [index, value] of cases.entries()) {
    const field = `cases.${index}`;
    const subject = await blaming(field, () => parseCase(value));
    if (namesFile(subject))
      throw new ApiError('forbidden', 'the server reads no files for clients; send the mesh as a polyhedron', field);
    const variants = tolerances.length ? tolerances.map((tolerance) => withTolerance(subject, tolerance)) : [subject];
    listed.push(...variants.map((variant) => ({ case: variant })));
  }
  return listed;
}

async function planOf(context: Context, request: SweepRequest): Promise<RunPlan> {
  const { families, cases, label, timeout } = request;
  const generated =
    families || !cases ? await blaming('families', () => generatedSources(families ?? [], request)) : [];
  const sources = [{ family: 'posted', cases: await listedCases(request) }, ...generated];
  const kernels = await allowedKernels(context, request.kernels, 'kernels');
  return { sources, kernels, label, limits: { timeoutSeconds: timeout } };
}

export function runRoutes(api: Api, context: Context): void {
  const { farm } = context;
  const { database } = farm;
  const state = z.enum(['running', 'paused', 'cancelled', 'finished']).optional();

  api.get(
    '/api/runs',
    {
      schema: {
        summary: 'Runs, newest first',
        querystring: z.strictObject({ state, ...paging }),
        response: answers(pageOf(runReport)),
      },
    },
    ({ query }) => reportRuns(database, query),
  );

  api.get(
    '/api/run-choices',
    { schema: { summary: 'The last 200 runs, in brief', querystring: noQuery, response: answers(z.array(runChoice)) } },
    () => reportRunChoices(database, 200),
  );

  api.post(
    '/api/runs',
    {
      config: ACTION,
      schema: { summary: 'Start a sweep', body: sweepRequest, response: { 201: runReport, default: errorBody } },
    },
    async ({ body }, reply) => {
      const plan = await planOf(context, body);
      const id = await blaming('count', () => submitRun(farm, plan));
      return reply
        .code(201)
        .header('location', `/api/runs/${id}`)
        .send(await existingRun(context, id));
    },
  );

  api.get(
    '/api/runs/:id',
    { schema: { summary: 'A run, by family and kernel', params, querystring: noQuery, response: answers(runDetail) } },
    async ({ params: { id } }) => {
      // The run is read first, so that one which says it has finished comes with all its totals.
      const run = await existingRun(context, id);
      const [families, times] = await Promise.all([reportFamilies(database, id), reportTimes(database, id)]);
      return {
        ...run,
        families,
        times,
        unserved: run.state === 'running' ? whyUnserved(id, await liveWorkers(database)) : undefined,
      };
    },
  );

  for (const [verb, summary, move] of [
    ['cancel', 'End a run, and keep its results', cancelRun],
    ['resume', 'Carry on with a paused run', resumeRun],
  ] as const) {
    api.post(
      `/api/runs/:id/${verb}`,
      { config: ACTION, schema: { summary, params, response: answers(runReport) } },
      async ({ params: { id } }) => {
        await existingRun(context, id);
        await blaming('id', () => move(farm, id), 'conflict');
        return existingRun(context, id);
      },
    );
  }
}

const resultFilter = {
  family: text().optional(),
  kernel: text().optional(),
  verdict: z.enum([...verdicts, 'failing']).optional(),
  signature: text().optional().describe('Only the failures of this group'),
  contact: text().optional().describe('Only the failures with this kind of contact'),
  parameter: text().optional().describe('Only the failures whose parameter of this name lies in `bin`'),
  bin: z.coerce.number().min(0).optional(),
  tolerance: z
    .union([z.literal('default'), z.coerce.number().min(0)], { error: 'must be a number or “default”' })
    .optional()
    .describe('Only the failures whose case asked for a tolerance in this bin'),
};

const CSV_COLUMNS = [
  'caseId',
  'name',
  'family',
  'kernel',
  'kernelVersion',
  'verdict',
  'checkName',
  'reason',
  'deviation',
  'tolerance',
  'size',
  'ms',
] as const;

const LATER_COLUMNS = ['caseTolerance', 'seed', 'stage', 'accepted'] as const;

async function* asCsv(results: AsyncIterable<ResultReport[]>): AsyncGenerator<string> {
  const lineOf = (result: ResultReport) =>
    csvLine([
      ...CSV_COLUMNS.map((column) => result[column]),
      JSON.stringify(result.parameters),
      JSON.stringify(result.measures),
      ...LATER_COLUMNS.map((column) => result[column]),
    ]);
  yield csvLine([...CSV_COLUMNS, 'parameters', 'measures', ...LATER_COLUMNS]);
  for await (const some of results) yield some.map(lineOf).join('');
}

export function analysisRoutes(api: Api, context: Context): void {
  const { database } = context.farm;
  const runOf = async ({ id }: { id: number }) => (await existingRun(context, id)).id;

  const order = z
    .enum(['worst', 'slowest'])
    .default('worst')
    .describe('`worst` lists failures first, by relative deviation');
  api.get(
    '/api/runs/:id/results',
    {
      schema: {
        summary: 'A run’s results',
        params,
        querystring: z.strictObject({ ...resultFilter, order, ...paging }),
        response: answers(pageOf(resultReport)),
      },
    },
    async (request) => reportResults(database, { ...request.query, run: await runOf(request.params) }),
  );

  api.get(
    '/api/runs/:id/results.csv',
    {
      config: ACTION,
      schema: {
        summary: 'All of them, as CSV',
        params,
        querystring: z.strictObject(resultFilter),
        response: downloads('text/csv'),
      },
    },
    async (request, reply) => {
      const run = await runOf(request.params);
      return sendFile(
        reply,
        `run-${run}.csv`,
        'text/csv',
        Readable.from(asCsv(streamReportedResults(database, { ...request.query, run }))),
      );
    },
  );

  const scale = z
    .enum(['relative', 'absolute'])
    .default('relative')
    .describe('Whether deviations and tolerances are divided by the model’s size');
  api.get(
    '/api/runs/:id/tolerance',
    {
      schema: {
        summary: 'Failure rates by stress parameter, breaking points and deviations',
        params,
        querystring: z.strictObject({ family: text().optional(), contact: text().optional(), scale }),
        response: answers(toleranceReport),
      },
    },
    async (request) => reportTolerance(database, { ...request.query, run: await runOf(request.params) }),
  );

  api.get(
    '/api/runs/:id/failures',
    {
      schema: {
        summary: 'Groups of failures: those with news first, and then the largest',
        params,
        querystring: z.strictObject({ kernel: text().optional(), family: text().optional(), ...paging }),
        response: answers(pageOf(triagedGroup)),
      },
    },
    async ({ params, query: { offset, limit, ...filter } }) => {
      const groups = await failureGroups(database, { ...filter, run: await runOf(params) });
      return { items: groups.slice(offset, offset + limit), total: groups.length, offset, limit };
    },
  );

  api.get(
    '/api/runs/:id/news',
    {
      schema: {
        summary: 'What is new and what was fixed',
        params,
        querystring: noQuery,
        response: answers(newsReport),
      },
    },
    async (request) => reportNews(database, await runOf(request.params)),
  );
}
