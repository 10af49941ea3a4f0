import { z } from 'zod';
import { families } from '../../../corpus/families/index.js';
import type { Farm } from '../../../jobs/farm.js';
import { kernelEntries } from '../../../jobs/kernels/list.js';
import { queueCounts } from '../../../jobs/queue/feed.js';
import { reportNews } from '../../../jobs/store/reports/failures.js';
import { reportRuns, reportTrend, reportWorkers } from '../../../jobs/store/reports/runs.js';
import { reportLines } from '../../../jobs/store/reports/standings.js';
import { liveWorkers, whyUnserved } from '../../../jobs/store/workers.js';
import { within } from '../../../jobs/time.js';
import type { Api, Context } from '../context.js';
import { ApiError } from '../errors.js';
import { catalogue, farmStatus, overview, type Catalogue, type FarmStatus, type Overview } from '../schemas/farm.js';
import { answers, noQuery } from '../schemas/fields.js';

const PATIENCE_MS = 2000;
const LATEST_RUNS = 6;
const TREND_RUNS = 45;
const SUGGESTED_KERNELS = ['native', 'manifold', 'jscad'];

export async function readStatus(farm: Farm): Promise<FarmStatus> {
  const { database } = farm;
  const open = (state: string) => reportRuns(database, { state, offset: 0, limit: 50 });
  const [running, paused, workers, live, queues] = await Promise.all([
    open('running'),
    open('paused'),
    reportWorkers(database),
    liveWorkers(database),
    within(PATIENCE_MS, queueCounts(farm)).catch(() => null),
  ]);
  const runs = [...running.items.map((run) => ({ ...run, unserved: whyUnserved(run.id, live) })), ...paused.items];
  return { backEnd: farm.queues.redis ? 'Redis' : 'Postgres', runs, queues, workers };
}

async function readOverview({ database }: Farm): Promise<Overview> {
  const [runs, finished, trend, lines] = await Promise.all([
    reportRuns(database, { offset: 0, limit: LATEST_RUNS }),
    reportRuns(database, { state: 'finished', offset: 0, limit: 1 }),
    reportTrend(database, TREND_RUNS),
    reportLines(database),
  ]);
  const latest = finished.items.at(0) ?? null;
  const known = lines.find(({ run }) => run?.id === latest?.id)?.kernels;
  return {
    runs: runs.items,
    latest,
    lines,
    trend,
    news: latest ? await reportNews(database, latest.id, known) : { kernels: [], changes: [] },
  };
}

function catalogueFor(allow: readonly string[]): Catalogue {
  const named = allow.filter((rule) => !/[@:]\*$/.test(rule) && !kernelEntries.some(({ name }) => name === rule));
  return {
    families: families.map(({ name, description, kind, curved }) => ({
      name,
      description,
      suggested: kind === 'solid' && !curved,
    })),
    kernels: [
      ...kernelEntries.map(({ name, description }) => ({
        name,
        description,
        suggested: SUGGESTED_KERNELS.includes(name),
      })),
      ...named.map((name) => ({ name, description: 'allowed by this server’s operator', suggested: false })),
    ],
  };
}

async function checkHealth({ database, queues }: Farm): Promise<{ status: 'ok' }> {
  const probe = (name: string, answer: Promise<unknown>) =>
    within(PATIENCE_MS, answer).catch(() =>
      Promise.reject(new ApiError('unavailable', `The ${name} does not answer.`)),
    );
  await Promise.all([
    probe('database', database.promptQuery('SELECT 1')),
    queues.redis && probe('queue', queues.redis.ping()),
  ]);
  return { status: 'ok' };
}

export function farmRoutes(api: Api, { farm, allow }: Context): void {
  const schema = <Body extends z.ZodType>(summary: string, body: Body) => ({
    summary,
    querystring: noQuery,
    response: answers(body),
  });
  api.get(
    '/api/overview',
    { schema: schema('How each schedule and kernel stands, the latest runs and the trend', overview) },
    () => readOverview(farm),
  );
  api.get('/api/farm', { schema: schema('Runs under way, queues and workers', farmStatus) }, () => readStatus(farm));
  api.get('/api/catalogue', { schema: schema('The families and kernels that a sweep may name', catalogue) }, () =>
    catalogueFor(allow),
  );
  api.get(
    '/healthz',
    {
      config: { public: true },
      schema: schema('Whether the database and the queue answer', z.object({ status: z.literal('ok') })),
    },
    () => checkHealth(farm),
  );
}
