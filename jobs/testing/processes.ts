import { execFileSync, spawn, type ChildProcess } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { builtPath } from '../paths.js';
import { settingsEnvironment, type Settings } from '../settings.js';

export interface Outcome {
  status: number | null;
  stdout: string;
  stderr: string;
}

export interface ProgramOptions {
  settings?: Settings;
  env?: Record<string, string>;
  cwd?: string;
  input?: string | Uint8Array;
  /** The one core on which it and its descendants are to run. */
  core?: number;
}

/** The real `brepfarm`, in a process of its own. */
export class Program {
  readonly child: ChildProcess;
  readonly ended: Promise<Outcome>;
  stdout = '';
  stderr = '';
  /** In its environment and so in its descendants', which can be found by it even when they are orphans. */
  private readonly mark = randomUUID();

  constructor(args: readonly string[], { settings, env, cwd, input = '', core }: ProgramOptions = {}) {
    const farm = settings ? settingsEnvironment(settings) : { DATABASE_URL: '', REDIS_URL: '' };
    const pinning = core === undefined ? [] : ['taskset', '--cpu-list', String(core)];
    const [program, ...rest] = [...pinning, process.execPath, builtPath('apps/cli/main.js'), ...args];
    this.child = spawn(program, rest, {
      cwd,
      env: { ...process.env, npm_command: '', BREPFARM_ALLOW: '', ...farm, ...env, STARTED_BY_TEST: this.mark },
    });
    this.child.stdin?.on('error', () => undefined).end(input);
    this.child.stdout?.setEncoding('utf8').on('data', (text: string) => (this.stdout += text));
    this.child.stderr?.setEncoding('utf8').on('data', (text: string) => (this.stderr += text));
    this.ended = once(this.child, 'close').then(([status]) => ({ status, stdout: this.stdout, stderr: this.stderr }));
  }

  get alive(): boolean {
    return this.child.exitCode === null && this.child.signalCode === null;
  }

  /** It and all that it started, as far as they still live, whose command lines match. */
  family(command = /./): number[] {
    return liveProcesses(this.mark).flatMap(({ pid, line }) => (command.test(line) ? [pid] : []));
  }

  async end(signal: NodeJS.Signals = 'SIGINT'): Promise<Outcome> {
    this.child.kill('SIGCONT');
    this.child.kill(signal);
    return this.ended;
  }
}

export function brepfarm(args: readonly string[], options?: ProgramOptions): Promise<Outcome> {
  return new Program(args, options).ended;
}

function liveProcesses(mark: string): { pid: number; line: string }[] {
  if (process.platform !== 'linux') {
    const lines = execFileSync('ps', ['-AEww', '-o', 'pid=,command='], { encoding: 'utf8', maxBuffer: 1 << 28 }).split(
      '\n',
    );
    return lines
      .filter((line) => line.includes(mark))
      .map((line) => ({ pid: parseInt(line), line: line.replace(/^ *\d+ /, '') }));
  }
  return readdirSync('/proc').flatMap((pid) => {
    try {
      if (!readFileSync(`/proc/${pid}/environ`, 'latin1').includes(mark)) return [];
      return [{ pid: Number(pid), line: readFileSync(`/proc/${pid}/cmdline`, 'latin1').replaceAll('\0', ' ') }];
    } catch {
      return [];
    }
  });
}

/** A zombie counts as dead. */
export function isAlive(pid: number): boolean {
  try {
    return process.platform === 'linux'
      ? !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'latin1'))
      : process.kill(pid, 0);
  } catch {
    return false;
  }
}

/** Signals processes that may have ended meanwhile. */
export function signalAll(pids: readonly number[], signal: NodeJS.Signals): void {
  for (const pid of pids) {
    try {
      process.kill(pid, signal);
    } catch {
      // It has ended.
    }
  }
}
