import type { ChildProcess } from 'node:child_process';
import { constants } from 'node:os';
import type { Answer } from '../../../corpus/format/index.js';
import { killGroup } from '../../tether.js';
import type { EvaluateOptions } from '../adapter.js';

export interface Request extends EvaluateOptions {
  /** The case as JSON, on one line. */
  text: string;
  /** Whether the answer is a solid. */
  solid: boolean;
}

/** Why a kernel's process is of no more use. */
export interface Ending {
  /** `outside` is what someone did to the process, and so not the case's doing. */
  cause: 'crash' | 'memory' | 'timeout' | 'outside';
  reason: string;
}

export interface ProcessListener {
  answered(answer: Answer): void;
  ended(ending: Ending): void;
}

const SECRETS = /^(DATABASE_URL|REDIS_URL|PGPASSWORD|BREPFARM_.*(TOKEN|PASSWORD))$/;
const OUTSIDE_SIGNALS = ['SIGKILL', 'SIGTERM', 'SIGINT', 'SIGHUP'] as const;
const STDERR_KEPT = 4000;
const DRAIN_MS = 1000;

/** This process's environment, less the keys to the farm. */
export function kernelEnvironment(): NodeJS.ProcessEnv {
  return Object.fromEntries(Object.entries(process.env).filter(([name]) => !SECRETS.test(name)));
}

/** One life of a kernel's process. It answers in order, and says nothing after it has ended. */
export abstract class KernelProcess {
  /** How many cases it may be sent ahead of its answers. */
  abstract readonly window: number;
  /** False while it loads, which no case is charged for. */
  abstract ready: boolean;
  served = 0;
  private over = false;
  private stderr = '';

  constructor(
    readonly child: ChildProcess,
    private readonly listener: ProcessListener,
  ) {
    child.stderr?.on('data', (piece: Buffer) => (this.stderr = (this.stderr + piece.toString()).slice(-STDERR_KEPT)));
    for (const stream of child.stdio ?? []) stream?.on('error', () => undefined);
    child.on('error', (error) => this.end({ cause: 'outside', reason: `could not be started: ${error.message}` }));
    child.once('exit', (code, signal) => {
      killGroup(child);
      // Answers may still be in the pipe. The timer is for a pipe that an escaped descendant holds open.
      const report = (): void => this.end(this.endingOf(code, signal));
      child.once('close', report);
      setTimeout(() => setImmediate(report), DRAIN_MS).unref();
    });
  }

  abstract send(request: Request): void;

  end(ending: Ending): void {
    if (this.over) return;
    this.kill();
    this.listener.ended(ending);
  }

  kill(): void {
    if (this.over) return;
    this.over = true;
    if (this.child.exitCode === null && this.child.signalCode === null) killGroup(this.child);
    for (const stream of this.child.stdio ?? []) stream?.destroy();
  }

  protected answer(answer: Answer): void {
    if (this.over) return;
    this.served++;
    this.listener.answered(answer);
  }

  private endingOf(code: number | null, signal: NodeJS.Signals | null): Ending {
    if (/heap out of memory/.test(this.stderr)) return { cause: 'memory', reason: 'ran out of memory' };
    // A shell reports its command's signal as 128 plus the number.
    const outside = OUTSIDE_SIGNALS.some((name) => signal === name || code === 128 + constants.signals[name]);
    const lines = this.stderr.trim().split('\n');
    const lastWords = (lines.findLast((line) => /error/i.test(line)) ?? lines[lines.length - 1]).trim().slice(0, 300);
    const how = signal ? `was killed by ${signal}` : `exited with status ${code}`;
    return { cause: outside ? 'outside' : 'crash', reason: lastWords ? `${how}: ${lastWords}` : how };
  }
}
