import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { openFarm, type Farm } from '../farm.js';
import { resolveKernels } from '../kernels/resolve.js';
import { submitRun } from '../queue/producer.js';
import type { Settings } from '../settings.js';
import { readResults } from '../store/results.js';
import { loadRun, type Run } from '../store/runs.js';
import { liveWorkers } from '../store/workers.js';
import { testSettings } from './farm.js';
import { puppetName } from './kernels.js';
import { Program } from './processes.js';
import { Link, TestServer } from './servers.js';
import { until } from './wait.js';

export type Backend = 'embedded' | 'servers';

export interface Servers {
  redis: TestServer;
  postgres: TestServer;
  redisLink: Link;
  postgresLink: Link;
}

export const urlsOf = (postgresPort: number, redisPort: number) => ({
  databaseUrl: `postgres://farm:hunter2@127.0.0.1:${postgresPort}/postgres`,
  redisUrl: `redis://127.0.0.1:${redisPort}`,
});

async function startServers(): Promise<Servers> {
  const [redis, postgres] = await Promise.all([TestServer.redis(), TestServer.postgres()]);
  return { redis, postgres, redisLink: await Link.to(redis.port), postgresLink: await Link.to(postgres.port) };
}

/**
 * A farm to do harm to: real `worker` processes, on the embedded database or on a Redis and a Postgres of their own.
 * Its runs are of Manifold and of an outside kernel, whose brake keeps a run going until the harm is done.
 */
export class Cluster {
  workers: Program[] = [];
  /** Every program that it has started. */
  readonly programs: Program[] = [];
  readonly kernels: string[];
  private readonly brake: string;

  private constructor(
    /** As its programs have them: their connections go through the links. */
    readonly settings: Settings,
    /** Its own view of the farm, which does not. */
    readonly farm: Farm,
    readonly servers?: Servers,
  ) {
    this.brake = join(settings.home, 'brake');
    this.kernels = ['manifold', puppetName(this.brake)];
  }

  static async start(backend: Backend, overrides: Partial<Settings> = {}): Promise<Cluster> {
    const settings = testSettings({ heartbeatMs: 250, stallMs: 2000, batchMs: 300, ...overrides });
    if (backend === 'embedded') return new Cluster(settings, await openFarm(settings));
    const servers = await startServers();
    const farm = await openFarm({ ...settings, ...urlsOf(servers.postgres.port, servers.redis.port) });
    return new Cluster({ ...settings, ...urlsOf(servers.postgresLink.port, servers.redisLink.port) }, farm, servers);
  }

  launch(...args: string[]): Program {
    const program = new Program(args, { settings: this.settings });
    this.programs.push(program);
    return program;
  }

  /** Starts or stops workers until there are so many. */
  async staff(count: number): Promise<void> {
    this.workers = this.workers.filter((worker) => worker.alive);
    await Promise.all(this.workers.splice(count).map((worker) => worker.end()));
    while (this.workers.length < count)
      this.workers.push(this.launch('worker', '--slots', '1', '--allow', this.kernels[1]));
    await until('the workers are ready', () => this.workers.every(({ stderr }) => stderr.includes('is ready')));
  }

  setBrake(on: boolean): void {
    if (on) writeFileSync(this.brake, '');
    else rmSync(this.brake, { force: true });
  }

  async submit(count: number, timeoutSeconds: number): Promise<number> {
    const sources = [{ family: 'rotated-cubes', seed: 1, count }];
    return submitRun(this.farm, { sources, kernels: await resolveKernels(this.kernels), limits: { timeoutSeconds } });
  }

  /** Starts the command for the run that `submit` makes. */
  sweep(count: number, ...options: string[]): Program {
    const kernels = this.kernels.flatMap((name) => ['--kernel', name]);
    return this.launch('sweep', 'rotated-cubes', '--count', String(count), ...kernels, '--json', ...options);
  }

  runOf(sweep: Program): Promise<number> {
    return until('the sweep has its run', () => Number(/^run (\d+):/m.exec(sweep.stderr)?.[1]));
  }

  run(id: number): Promise<Run> {
    return loadRun(this.farm.database, id);
  }

  /** Waits until a worker process is in the middle of one of the run's batches, and returns it with that batch. */
  async busyWorker(runId: number): Promise<{ worker: Program; batch: number }> {
    return until('a worker is busy', async () => {
      const sql =
        'SELECT id, worker FROM batches WHERE run_id = $1 AND finished_at IS NULL AND worker IS NOT NULL ORDER BY started_at DESC';
      const batches = await this.farm.database.query<{ id: number; worker: string }>(sql, [runId]);
      const live = await liveWorkers(this.farm.database);
      for (const batch of batches) {
        const pid = live.find(({ id }) => id === batch.worker)?.pid;
        const worker = this.workers.find(({ child, alive }) => alive && child.pid === pid);
        if (worker) return { worker, batch: batch.id };
      }
      return undefined;
    });
  }

  /** Releases the brake, waits for the run's end, and returns all that is stored of it and does not vary with timing. */
  async finish(id: number, patienceMs?: number): Promise<string[]> {
    this.setBrake(false);
    await until(`run ${id} is finished`, async () => (await this.run(id)).state === 'finished', patienceMs);
    const lines: string[] = [];
    for await (const result of readResults(this.farm.database, await this.run(id))) {
      const kernel = this.kernels.indexOf(result.kernel);
      lines.push(
        [result.ordinal, kernel, result.caseId, result.verdict, result.measures.volume, result.deviation].join(' '),
      );
    }
    return lines;
  }

  async close(): Promise<void> {
    await Promise.all(this.programs.map((program) => program.end()));
    await this.farm.close();
    this.servers?.redisLink.close();
    this.servers?.postgresLink.close();
    await Promise.all([this.servers?.redis.remove(), this.servers?.postgres.remove()]);
    rmSync(this.settings.home, { recursive: true, force: true });
  }
}
