// The rate at which Postgres or Redis saturates. Many workers run a kernel that only waits, for less and less time.
// On one machine the workers compete with the servers, so each server's own limit is worked out from its CPU time.
// Arguments: workers (32), seconds for each step (15), and the waits in milliseconds (100,30,10,3,0).
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { resolveKernels } from '../jobs/kernels/resolve.js';
import { builtPath } from '../jobs/paths.js';
import { cancelRun, submitRun } from '../jobs/queue/producer.js';
import { readSettings } from '../jobs/settings.js';
import { Cluster } from '../jobs/testing/cluster.js';
import { Program } from '../jobs/testing/processes.js';
import { until } from '../jobs/testing/wait.js';
import { pause } from '../jobs/time.js';
import { Census } from './farm/census.js';

const [workers = '32', seconds = '15', waits = '100,30,10,3,0'] = process.argv.slice(2);
const { heartbeatMs, stallMs, batchMs } = readSettings({});
const cluster = await Cluster.start('servers', { heartbeatMs, stallMs, batchMs });
const { database, settings } = cluster.farm;
const waitFile = join(settings.home, 'wait');
const kernel = `exec:'${process.execPath}' '${builtPath('bench/farm/waiting-kernel.js')}' '${waitFile}'`;

async function step(waitMs: number): Promise<void> {
  writeFileSync(waitFile, String(waitMs));
  const sources = [{ family: 'rotated-cubes', seed: waitMs, count: 100_000_000 }];
  const id = await submitRun(cluster.farm, { sources, kernels: await resolveKernels([kernel]) });
  const sql =
    'SELECT worker FROM batches WHERE run_id = $1 AND finished_at IS NOT NULL GROUP BY worker HAVING count(*) >= 3';
  await until('every worker is warm', async () => (await database.query(sql, [id])).length >= Number(workers), 600_000);

  const [census, before, start] = [new Census(), await cluster.run(id), performance.now()];
  await pause(1000 * Number(seconds));
  const results = (await cluster.run(id)).done - before.done;
  const elapsed = (performance.now() - start) / 1000;
  const usage = census.stop();
  await cancelRun(cluster.farm, id);

  const servers = usage.filter(({ role }) => role === 'Postgres' || role === 'Redis');
  const limits = servers.map(({ role, cpuSeconds }) => {
    return `${role} ${((100 * cpuSeconds) / elapsed).toFixed(0)}% of a core, full at ${(results / cpuSeconds).toFixed(0)} a second`;
  });
  const asked = waitMs > 0 ? `of at most ${((1000 * Number(workers)) / waitMs).toFixed(0)}` : 'with no wait';
  console.log(
    `${String(waitMs).padStart(4)} ms: ${(results / elapsed).toFixed(0)} results a second ${asked}; ${limits.join('; ')}`,
  );
}

try {
  const start = () => new Program(['worker', '--slots', '1', '--allow', kernel], { settings });
  cluster.programs.push(...Array.from({ length: Number(workers) }, start));
  for (const waitMs of waits.split(',')) await step(Number(waitMs));
} finally {
  await cluster.close();
}
