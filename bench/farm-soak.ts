// Does random harm to runs on both back ends, and compares each run's results with an undisturbed one's.
// Then it kills a worker that has the default settings, and times how long its cases wait.
// Arguments: the number of faults (100), and a seed.
import { Random } from '../corpus/families/index.js';
import { readSettings } from '../jobs/settings.js';
import { Cluster, type Backend } from '../jobs/testing/cluster.js';
import { faultsOf } from '../jobs/testing/faults.js';
import { until } from '../jobs/testing/wait.js';
import { pause } from '../jobs/time.js';

const [count = '100', seed = '1'] = process.argv.slice(2);
const random = new Random(`soak/${seed}`);
const WORKERS = 3;
const FAULTS_PER_RUN = 10;
/** With the brake on, this many outlast the faults. */
const CASES = 2000;
const TIMEOUT_SECONDS = 3;

async function disturbedRun(cluster: Cluster, backend: Backend, faults: number): Promise<string[]> {
  cluster.setBrake(true);
  const id = await cluster.submit(CASES, TIMEOUT_SECONDS);
  const choices = faultsOf(backend);
  for (let done = 0; done < faults; done++) {
    await cluster.busyWorker(id);
    const fault = choices[random.integer(0, choices.length - 1)];
    console.log(`  ${fault.name}`);
    await fault.inflict(cluster, id, random.integer(200, 7000));
    await pause(random.integer(0, 1500));
  }
  return cluster.finish(id, 600_000);
}

async function soak(backend: Backend, faults: number): Promise<void> {
  const cluster = await Cluster.start(backend);
  try {
    await cluster.staff(WORKERS);
    const expected = await disturbedRun(cluster, backend, 0);
    for (let left = faults; left > 0; left -= FAULTS_PER_RUN) {
      const found = await disturbedRun(cluster, backend, Math.min(left, FAULTS_PER_RUN));
      const [wanted, got] = [new Set(expected), new Set(found)];
      const lost = expected.filter((line) => !got.has(line)).length;
      const extra = found.length - got.size + found.filter((line) => !wanted.has(line)).length;
      console.log(`${backend}: ${found.length} results, ${lost} lost, ${extra} doubled or changed`);
      if (lost + extra > 0) process.exitCode = 1;
    }
  } finally {
    await cluster.close();
  }
}

async function timeTakeover(backend: Backend): Promise<void> {
  const { heartbeatMs, stallMs, batchMs } = readSettings({});
  const cluster = await Cluster.start(backend, { heartbeatMs, stallMs, batchMs });
  try {
    await cluster.staff(2);
    cluster.setBrake(true);
    const { worker } = await cluster.busyWorker(await cluster.submit(CASES, TIMEOUT_SECONDS));
    await worker.end('SIGKILL');
    const start = performance.now();
    const sql = `SELECT FROM batches WHERE finished_at IS NULL AND worker LIKE '%-' || $1 || '-%'`;
    await until(
      'they are taken over',
      async () => (await cluster.farm.database.query(sql, [worker.child.pid])).length === 0,
    );
    console.log(
      `${backend}: a killed worker's cases are under way elsewhere after ${((performance.now() - start) / 1000).toFixed(0)} s`,
    );
  } finally {
    await cluster.close();
  }
}

const onEmbedded = Math.floor(0.4 * Number(count));
if (onEmbedded > 0) await soak('embedded', onEmbedded);
if (Number(count) > 0) await soak('servers', Number(count) - onEmbedded);
for (const backend of ['embedded', 'servers'] as const) await timeTakeover(backend);
console.log(process.exitCode ? 'Results were lost or doubled.' : `${count} faults: none lost, none doubled.`);
