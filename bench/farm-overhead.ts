// What the queue and the database cost on top of `check`, and what a second worker gives.
// A worker keeps up to two cores busy, one judging and one in the kernel, so each is held to one core here.
// Arguments: a family or a case file (rotated-cubes), and a count (40000).
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Settings } from '../jobs/settings.js';
import { brepfarm, Program } from '../jobs/testing/processes.js';
import { until } from '../jobs/testing/wait.js';
import { measureSweep, onNewFarm } from './farm/sweeps.js';

const [source = 'rotated-cubes', count = '40000'] = process.argv.slice(2);
const args = [source, '--count', count];

async function secondsOf(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}

/** Both commands from start to exit, with all that they start on one core: for the sweep, that includes Postgres. */
async function compareWithCheck(settings: Settings): Promise<void> {
  const file = existsSync(source) ? source : join(settings.home, 'cases.jsonl');
  if (file !== source) writeFileSync(file, (await brepfarm(['cases', ...args])).stdout);
  await brepfarm(['runs'], { settings });
  const check = await secondsOf(async () => {
    const { status, stderr } = await brepfarm(['check', file, '--failures'], { core: 0 });
    if (status !== 0 && status !== 1) throw new Error(`check failed:\n${stderr}`);
  });
  const sweep = await secondsOf(() => measureSweep([...args, '--workers', '1'], { settings, core: 0 }));
  console.log(`On one core: check ${check.toFixed(1)} s, sweep ${sweep.toFixed(1)} s`);
  console.log(`  the queue and the database add ${(100 * (sweep / check - 1)).toFixed(1)}%`);
}

/**
 * The database and the producer are free to use any core. The run is longer than the one above, because each worker
 * spends some seconds warming up, however small its share.
 */
async function rateWithWorkers(settings: Settings, workers: number): Promise<number> {
  const sweep = measureSweep([source, '--count', String(4 * Number(count)), '--workers', '0'], { settings });
  await until('the database is up', () => existsSync(join(settings.home, 'postgres/data/postmaster.pid')));
  const nodes = Array.from(
    { length: workers },
    (_, core) => new Program(['worker', '--slots', '1'], { settings, core }),
  );
  try {
    return (await sweep).rate;
  } finally {
    await Promise.all(nodes.map((node) => node.end()));
  }
}

await onNewFarm(compareWithCheck);
const one = await onNewFarm((settings) => rateWithWorkers(settings, 1));
const two = await onNewFarm((settings) => rateWithWorkers(settings, 2));
console.log(`With a core each: one worker ${one.toFixed(0)} results a second, two ${two.toFixed(0)}`);
console.log(`  two give ${(two / one).toFixed(2)} times one`);
