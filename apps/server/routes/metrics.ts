import { collectDefaultMetrics, Gauge, Histogram, Registry } from 'prom-client';
import type { Farm } from '../../../jobs/farm.js';
import { reportTrend, reportVerdicts } from '../../../jobs/store/reports/runs.js';
import type { Api } from '../context.js';
import { downloads } from '../schemas/fields.js';
import { readStatus } from './farm.js';

type Sample = [labels: Record<string, string>, value: number];

/** Made anew for each scrape, so that what has left the farm leaves the metrics. */
async function farmMetrics(farm: Farm): Promise<Registry> {
  const registry = new Registry();
  const gauge = (name: string, help: string, samples: Sample[]) => {
    const labelNames = Object.keys(samples.at(0)?.[0] ?? {});
    const metric = new Gauge({ name: `brepfarm_${name}`, help, labelNames, registers: [] });
    for (const sample of samples) metric.set(...sample);
    if (samples.length > 0) registry.registerMetric(metric);
  };
  const total = <Item>(items: readonly Item[], part: (item: Item) => number) =>
    items.reduce((sum, item) => sum + part(item), 0);
  const [{ runs, workers, queues }, verdicts, trend] = await Promise.all([
    readStatus(farm),
    reportVerdicts(farm.database),
    reportTrend(farm.database, 50),
  ]);
  const lastOfEachKernel = [...new Map(trend.map((point) => [point.kernel, point])).values()];

  gauge('workers', 'Live workers.', [[{}, workers.length]]);
  gauge('worker_slots', 'Slots of live workers.', [
    [{ state: 'busy' }, total(workers, ({ busy }) => busy)],
    [{ state: 'idle' }, total(workers, ({ slots, busy }) => slots - busy)],
  ]);
  gauge('queue_up', 'Whether the queue answers.', [[{}, Number(queues !== null)]]);
  gauge(
    'queue_batches',
    'Batches in the queues.',
    (['waiting', 'active'] as const).map((state) => [{ state }, total(queues ?? [], (queue) => queue[state])]),
  );
  gauge(
    'open_runs',
    'Runs that have not ended.',
    ['running', 'paused'].map((state) => [{ state }, total(runs, (run) => Number(run.state === state))]),
  );
  gauge('unserved_runs', 'Running runs that no worker takes.', [
    [{}, total(runs, ({ unserved }) => Number(unserved !== undefined))],
  ]);
  gauge('cases_left', 'Cases of open runs that are not done.', [[{}, total(runs, ({ cases, done }) => cases - done)]]);
  gauge(
    'results',
    'Results of all runs.',
    verdicts.map(({ results, ...labels }) => [labels, results]),
  );
  gauge(
    'failure_ratio',
    'The share that failed in each kernel’s last finished run.',
    lastOfEachKernel.map(({ kernel, failureRate }) => [{ kernel }, failureRate]),
  );
  gauge(
    'last_run_timestamp_seconds',
    'When each kernel’s last finished run began.',
    lastOfEachKernel.map(({ kernel, createdAt }) => [{ kernel }, Date.parse(createdAt) / 1000]),
  );
  return registry;
}

/** Times the routes that are added after it. */
export function metricsRoute(api: Api, farm: Farm): void {
  const own = new Registry();
  collectDefaultMetrics({ register: own });
  // Prometheus keeps the ending `_total` for counters, and these are gauges.
  for (const name of ['handles', 'requests', 'resources']) own.removeSingleMetric(`nodejs_active_${name}_total`);
  const requests = new Histogram({
    name: 'brepfarm_http_request_duration_seconds',
    help: 'The time that requests took.',
    labelNames: ['method', 'route', 'status'],
    buckets: [0.01, 0.03, 0.1, 0.3, 1, 3, 10],
    registers: [own],
  });
  api.addHook('onResponse', async ({ method, routeOptions }, { statusCode, elapsedTime }) => {
    requests.observe({ method, route: routeOptions.url ?? 'unknown', status: statusCode }, elapsedTime / 1000);
  });
  api.get(
    '/metrics',
    { schema: { summary: 'Metrics for Prometheus', response: downloads('text/plain') } },
    async (_, reply) =>
      reply.type(own.contentType).send(await Registry.merge([await farmMetrics(farm), own]).metrics()),
  );
}
