import { afterAll, beforeAll, expect, test } from 'vitest';
import { resolveKernels } from '../kernels/resolve.js';
import { CaseRunner } from '../kernels/runner.js';
import { generateCase } from '../../corpus/families/index.js';
import { caseId } from '../../corpus/format/index.js';
import { liveWorkers } from '../store/workers.js';
import { pause } from '../time.js';
import { Cluster, type Backend } from './cluster.js';
import { faultsOf } from './faults.js';
import { until } from './wait.js';

const CASES = 160;
/** An outage outlasts both a worker's lock and a kernel's time limit. */
const TIMEOUT_SECONDS = 3;
const OUTAGE_MS = 3600;

/** The lines that `Cluster.finish` must give, worked out with no queue and no database: the same for every back end. */
async function undisturbedResults(names: string[]): Promise<string[]> {
  const [runner, kernels, lines] = [new CaseRunner(), await resolveKernels(names), [] as string[]];
  for (let index = 0; index < CASES; index++) {
    const subject = generateCase('rotated-cubes', 1, index).case;
    for (const [kernel, { ruling }] of (await runner.examine(subject, kernels)).entries()) {
      lines.push([index, kernel, caseId(subject), ruling.verdict, ruling.measures?.volume, ruling.deviation].join(' '));
    }
  }
  runner.close();
  return lines;
}

export function describeFaults(backend: Backend): void {
  let cluster: Cluster;
  let expected: string[];

  beforeAll(async () => {
    cluster = await Cluster.start(backend);
    expected = await undisturbedResults(cluster.kernels);
  });
  afterAll(() => cluster.close());

  const underWay = (id: number) => until('the run is under way', async () => (await cluster.run(id)).done > 0);

  async function brakedRun(): Promise<number> {
    await cluster.staff(2);
    cluster.setBrake(true);
    const id = await cluster.submit(CASES, TIMEOUT_SECONDS);
    await underWay(id);
    return id;
  }

  async function brakedSweep(workers: number, staff: number) {
    await cluster.staff(staff);
    cluster.setBrake(true);
    const sweep = cluster.sweep(CASES, '--workers', String(workers));
    const id = await cluster.runOf(sweep);
    await underWay(id);
    return { sweep, id };
  }

  test('two workers share an undisturbed run', async () => {
    const id = await brakedRun();
    const sql = 'SELECT DISTINCT worker FROM batches WHERE run_id = $1 AND finished_at IS NOT NULL';
    await until('both have done a batch', async () => (await cluster.farm.database.query(sql, [id])).length === 2);
    expect(await cluster.finish(id)).toEqual(expected);
    expect(expected).toHaveLength(2 * CASES);
  });

  test.each(faultsOf(backend))('nothing is lost, doubled or misjudged when $name', async (fault) => {
    const id = await brakedRun();
    await cluster.busyWorker(id);
    await fault.inflict(cluster, id, OUTAGE_MS);
    expect(await cluster.finish(id)).toEqual(expected);
    expect(cluster.workers.map((worker) => worker.alive)).toEqual([true, true]);
  });

  test('SIGTERM drains a worker: it stores what it has done, and leaves', async () => {
    const id = await brakedRun();
    const { worker } = await cluster.busyWorker(id);
    expect((await worker.end('SIGTERM')).status).toBe(0);
    const sql = `SELECT FROM batches WHERE run_id = $1 AND finished_at IS NULL AND worker LIKE '%-' || $2 || '-%'`;
    expect(await cluster.farm.database.query(sql, [id, worker.child.pid])).toEqual([]);
    expect((await liveWorkers(cluster.farm.database)).map(({ pid }) => pid)).not.toContain(worker.child.pid);
    expect(await cluster.finish(id)).toEqual(expected);
  });

  test('the workers finish a run whose producer is killed', async () => {
    const { sweep, id } = await brakedSweep(0, 1);
    await sweep.end('SIGKILL');
    expect(await cluster.finish(id)).toEqual(expected);
  });

  test('the workers finish a run whose producer is frozen, and it reports when woken', async () => {
    const { sweep, id } = await brakedSweep(0, 1);
    sweep.child.kill('SIGSTOP');
    expect(await cluster.finish(id)).toEqual(expected);
    sweep.child.kill('SIGCONT');
    expect(JSON.parse((await sweep.ended).stdout)).toMatchObject({ run: id, results: 2 * CASES });
  });

  test('a sweep outlasts a restart of its database and the death of its own worker', async () => {
    const { sweep, id } = await brakedSweep(1, 0);
    const restart = faultsOf(backend).find(({ name }) => /Postgres (restarts|is killed)/.test(name));
    await restart?.inflict(cluster, id, 1000);
    process.kill(sweep.family(/^\S*node \S*apps\/worker\/main/)[0], 'SIGKILL');
    expect(await cluster.finish(id)).toEqual(expected);
    expect(JSON.parse((await sweep.ended).stdout)).toMatchObject({ run: id, results: 2 * CASES, state: 'finished' });
  });

  test('Ctrl-C pauses a run, and so does no harm to it, nor does kill -9 of the command that resumes it', async () => {
    const { sweep, id } = await brakedSweep(1, 0);
    const { status, stderr } = await sweep.end('SIGINT');
    expect([status, (await cluster.run(id)).state]).toEqual([130, 'paused']);
    expect(stderr).toContain(`brepfarm resume ${id}`);

    const resume = () =>
      cluster.launch('resume', String(id), '--workers', '1', '--allow', cluster.kernels[1], '--json');
    const [{ done }, first] = [await cluster.run(id), resume()];
    await until('it goes on', async () => (await cluster.run(id)).done > done);
    await first.end('SIGKILL');
    const second = resume();
    expect(await cluster.finish(id)).toEqual(expected);
    expect(JSON.parse((await second.ended).stdout)).toMatchObject({ run: id, cases: CASES, results: 2 * CASES });
  });

  test('cancel ends a run for good, and keeps what it has', async () => {
    const { sweep, id } = await brakedSweep(1, 0);
    expect((await cluster.launch('cancel', String(id)).ended).status).toBe(0);
    const report = JSON.parse((await sweep.ended).stdout) as { state: string; results: number };
    await pause(cluster.settings.heartbeatMs);
    expect(report).toMatchObject({ state: 'cancelled', results: 2 * (await cluster.run(id)).done });
    expect(report.results).toBeLessThan(2 * CASES);
    expect(await cluster.launch('resume', String(id)).ended).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('cancelled'),
    });
  });

  test('no process is left behind, and no log holds a password', async () => {
    await cluster.staff(0);
    // The embedded server's keeper stays, since this test holds a lease.
    const left = () => cluster.programs.flatMap((program) => program.family(/^(?!.*keeper\.js)./));
    await until('all have gone', () => left().length === 0);
    expect(cluster.programs.filter(({ stdout, stderr }) => `${stdout}${stderr}`.includes('hunter2'))).toEqual([]);
  });
}
