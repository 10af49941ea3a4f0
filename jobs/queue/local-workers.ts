import type { ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { builtPath } from '../paths.js';
import { settingsEnvironment, type Settings } from '../settings.js';
import { killGroup, spawnTethered } from '../tether.js';
import { pause, within } from '../time.js';
import type { WorkerOptions } from './worker/index.js';

export interface LocalWorkerOptions extends Partial<Omit<WorkerOptions, 'slots'>> {
  count: number;
}

const STOP_TIMEOUT_MS = 8000;
/** Workers that throw this often in a row, each soon after it began, will never work. */
const MOST_QUICK_CRASHES = 5;
const QUICK_MS = 10_000;

/** Worker processes on this machine, one slot each. They are started again when they die, and end with this process. */
export class LocalWorkers {
  /** Set when they cannot be kept going. */
  failure?: string;
  private readonly children = new Set<ChildProcess>();
  private readonly stopping = new AbortController();
  private readonly supervisors: Promise<void>[];

  constructor(
    private readonly settings: Settings,
    private readonly options: LocalWorkerOptions,
  ) {
    this.supervisors = Array.from({ length: options.count }, () => this.supervise());
  }

  get pids(): number[] {
    return [...this.children].flatMap(({ pid }) => pid ?? []);
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    for (const child of this.children) child.kill('SIGINT');
    const gone = Promise.all(this.supervisors);
    await within(STOP_TIMEOUT_MS, gone).catch(() => this.children.forEach(killGroup));
    await gone;
  }

  private async supervise(): Promise<void> {
    for (let crashes = 0; !this.stopping.signal.aborted; await pause(this.settings.heartbeatMs, this.stopping.signal)) {
      const startedAt = Date.now();
      const child = this.spawn();
      this.children.add(child);
      const [code] = await once(child, 'exit').catch(() => [1]);
      this.children.delete(child);
      crashes = code === 1 && Date.now() - startedAt < QUICK_MS ? crashes + 1 : 0;
      if (crashes >= MOST_QUICK_CRASHES) return void (this.failure = 'the local workers keep crashing');
    }
  }

  private spawn(): ChildProcess {
    const { allow = [], runs, log } = this.options;
    const child = spawnTethered(
      process.execPath,
      [builtPath('apps/worker/main.js'), JSON.stringify({ slots: 1, allow, runs })],
      {
        env: { ...process.env, ...settingsEnvironment(this.settings) },
        stdio: ['ignore', 'ignore', 'pipe', 'ignore'],
        signal: 'INT',
      },
    );
    if (child.stderr) createInterface(child.stderr).on('line', (line) => log?.(line));
    return child;
  }
}
