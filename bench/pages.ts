// npm run bench -- pages [--results N] [--home FOLDER] [CASE-FILE]
// Stores made-up results, starts `brepfarm serve` on them, and times each page's requests over HTTP. The case page is
// timed on a real sweep of turned cubes, or of the file. With --home the results are kept there for the next time.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { parseArgs } from 'node:util';
import { openFarm, type Farm } from '../jobs/farm.js';
import { readSources } from '../jobs/inputs/sources.js';
import { resolveKernels } from '../jobs/kernels/resolve.js';
import { builtPath } from '../jobs/paths.js';
import { sweep } from '../jobs/queue/sweep.js';
import { readSettings, settingsEnvironment } from '../jobs/settings.js';
import { selectValue } from '../jobs/store/reports/rows.js';
import { addMadeUpRun, KERNELS } from './pages/history.js';

const BUDGET_MS = 300;
const REPEATS = 5;
const NIGHTS = 30;

const { values, positionals } = parseArgs({
  options: { results: { type: 'string', default: '2000000' }, home: { type: 'string' } },
  allowPositionals: true,
});

/** Run 1 is the real sweep. A quarter of the results are in run 2, and the rest in a month of nights. */
async function fill(farm: Farm, results: number): Promise<void> {
  const { database } = farm;
  const sources = await readSources(positionals.length ? positionals : ['rotated-cubes'], { count: 60, seed: 1 });
  await sweep(farm, { sources, kernels: await resolveKernels(KERNELS, farm.settings.home) }, { workers: 1 });
  await database.query(`UPDATE runs SET created_at = now() - interval '1 year'`);
  const cases = results / KERNELS.length;
  await addMadeUpRun(database, cases / 4, 'large', NIGHTS + 1);
  for (let night = NIGHTS; night > 0; night--) {
    await addMadeUpRun(database, (cases * 3) / 4 / NIGHTS, 'nightly', night);
    process.stderr.write(night > 1 ? '.' : '\n');
  }
  // What autovacuum does in the course of a month.
  await database.query('VACUUM ANALYZE');
}

function runPages(name: string, run: number, against: string): Record<string, string[]> {
  const path = `/api/runs/${run}`;
  const slowest = `${path}/results?order=slowest&limit=6`;
  return {
    [`${name}: run`]: [path, slowest, `${path}/results?limit=20`],
    [`${name}: run, deep in a cell`]: [
      path,
      slowest,
      `${path}/results?family=contacts&kernel=native&offset=2000&limit=20`,
    ],
    [`${name}: run, one bin`]: [
      path,
      slowest,
      `${path}/results?family=rotated-cubes&kernel=jscad&parameter=angle&bin=1e-7&limit=20`,
    ],
    [`${name}: tolerance`]: ['/api/run-choices', `${path}/tolerance`],
    [`${name}: failures`]: ['/api/run-choices', `${path}/failures?limit=25`, `${path}/news`],
    [`${name}: compare kernels`]: [
      '/api/run-choices',
      `/api/comparison?base=${run}&baseKernel=manifold&head=${run}&headKernel=jscad&limit=20`,
    ],
    [`${name}: compare runs`]: [
      '/api/run-choices',
      `/api/comparison?${against}&baseKernel=jscad&head=${run}&headKernel=jscad&limit=20`,
    ],
  };
}

function allPages(caseId: string): Record<string, string[]> {
  const lastNight = NIGHTS + 2;
  const path = `/api/cases/${caseId}`;
  return {
    overview: ['/api/overview', '/api/farm'],
    runs: ['/api/runs?limit=25'],
    ...runPages('a night', lastNight, `base=${lastNight - 1}`),
    ...runPages('the large run', 2, `base=${lastNight}`),
    case: [`${path}?run=1`, `${path}/inputs`, ...KERNELS.map((kernel) => `${path}/answer?run=1&kernel=${kernel}`)],
    metrics: ['/metrics'],
  };
}

/** A page's requests go out together, as a browser sends them. */
async function timePage(url: string, paths: string[]): Promise<number> {
  const start = performance.now();
  await Promise.all(
    paths.map(async (path) => {
      const response = await fetch(url + path);
      const body = await response.text();
      if (!response.ok) throw new Error(`${path} answered ${response.status}: ${body}`);
    }),
  );
  return performance.now() - start;
}

async function measure({ database, settings }: Farm): Promise<void> {
  const server = spawn(
    process.execPath,
    [builtPath('apps/cli/main.js'), 'serve', '--port', '0', '--workers', '0', '--json'],
    {
      env: { ...process.env, ...settingsEnvironment(settings), BREPFARM_TOKEN: '' },
      stdio: ['ignore', 'pipe', 'inherit'],
    },
  );
  const ended = once(server, 'exit');
  try {
    const [line] = (await once(createInterface(server.stdout), 'line')) as [string];
    const { url } = JSON.parse(line) as { url: string };
    const caseId = await selectValue<string>(
      database,
      'SELECT case_id FROM results WHERE run_id = 1 ORDER BY signature, ordinal LIMIT 1',
    );
    const stored = await selectValue<number>(database, 'SELECT count(*) FROM results');
    console.log(`${stored} results stored. Milliseconds until all of a page's requests are answered:`);
    const row = (name: string, cells: (string | number)[]) =>
      console.log(name.padEnd(36) + cells.map((cell) => String(cell).padStart(8)).join(''));
    row('page', ['first', 'median', 'worst']);
    for (const [name, paths] of Object.entries(allPages(caseId))) {
      const times: number[] = [];
      for (let repeat = 0; repeat <= REPEATS; repeat++) times.push(Math.round(await timePage(url, paths)));
      const later = times.slice(1).sort((a, b) => a - b);
      const median = later[REPEATS >> 1];
      row(name, [times[0], median, later[REPEATS - 1], median > BUDGET_MS ? 'SLOW' : '']);
      if (median > BUDGET_MS) process.exitCode = 1;
    }
  } finally {
    server.kill('SIGINT');
    await ended;
  }
}

const home = values.home ? resolve(values.home) : mkdtempSync(join(tmpdir(), 'brepfarm-bench-'));
// Always the embedded database, so that made-up results never enter a real farm's server.
const farm = await openFarm({ ...readSettings({}), home });
try {
  if (!(await selectValue<boolean>(farm.database, 'EXISTS (SELECT FROM runs)')))
    await fill(farm, Number(values.results));
  await measure(farm);
} finally {
  await farm.close();
  if (!values.home) rmSync(home, { recursive: true, force: true, maxRetries: 20 });
}
