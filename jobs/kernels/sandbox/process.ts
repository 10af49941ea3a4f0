import type { ChildProcess } from 'node:child_process';
import { constants } from 'node:os';
import type { Answer, Case } from '../../../corpus/format/index.js';
import { killGroup } from '../../tether.js';
import type { EvaluateOptions } from '../adapter.js';
import type { Greeting } from './greeting.js';
import { Log } from './log.js';
import { crashReport } from './stack.js';

export interface Request extends EvaluateOptions {
  /** The case as JSON, on one line. */
  text: string;
  subject: Case;
}

/** Why a kernel's process is of no more use. */
export interface Ending extends Pick<Answer, 'log' | 'signal'> {
  /** `outside` is what someone did to the process, and so not the case's doing. */
  cause: 'crash' | 'memory' | 'timeout' | 'outside';
  reason: string;
}

export interface ProcessListener {
  greeted(greeting: Greeting): void;
  answered(answer: Answer): void;
  /** The farm could not put the case to it. */
  failed(error: unknown): void;
  ended(ending: Ending): void;
}

const SECRETS = /^(DATABASE_URL|REDIS_URL|PGPASSWORD|BREPFARM_.*(TOKEN|PASSWORD))$/;
const OUTSIDE_SIGNALS = ['SIGKILL', 'SIGTERM', 'SIGINT', 'SIGHUP'];
const DRAIN_MS = 1000;

/** Each has a runtime print the stack that it would keep to itself. The user's own settings win. */
const STACKS = {
  ASAN_OPTIONS: 'handle_abort=1',
  UBSAN_OPTIONS: 'print_stacktrace=1',
  RUST_BACKTRACE: '1',
  PYTHONFAULTHANDLER: '1',
};

/** This process's environment, less the keys to the farm. */
export function kernelEnvironment(): NodeJS.ProcessEnv {
  return { ...STACKS, ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !SECRETS.test(name))) };
}

/** Waits for the loop to poll once more, so that what a child wrote earlier to its other pipes has been read. */
export const afterPipes = (then: () => void): void => void setImmediate(() => setImmediate(then));

/** One life of a kernel's process. It answers in order, and says nothing after it has ended. */
export abstract class KernelProcess {
  /** How many cases it may be sent ahead of its answers. */
  abstract readonly window: number;
  /** False while it loads, which no case is charged for. */
  abstract ready: boolean;
  served = 0;
  private over = false;
  protected readonly log = new Log();

  constructor(
    readonly child: ChildProcess,
    protected readonly listener: ProcessListener,
  ) {
    child.stderr?.setEncoding('utf8').on('data', (piece: string) => this.log.add(piece));
    for (const stream of child.stdio ?? []) stream?.on('error', () => undefined);
    child.on('error', (error) => this.end({ cause: 'outside', reason: `could not be started: ${error.message}` }));
    child.once('exit', (code, signal) => {
      killGroup(child);
      // Answers may still be in the pipe. The timer is for a pipe that an escaped descendant holds open.
      const report = (): void => afterPipes(() => this.over || this.end(endingOf(code, signal, this.log.take())));
      child.once('close', report);
      setTimeout(report, DRAIN_MS).unref();
    });
  }

  abstract send(request: Request): void;

  end(ending: Ending): void {
    if (this.over) return;
    this.kill();
    this.listener.ended({ ...ending, log: ending.log ?? this.log.take() });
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

  protected fail(error: unknown): void {
    if (!this.over) this.listener.failed(error);
  }
}

function endingOf(code: number | null, killedBy: string | null, log?: string): Ending {
  if (log?.includes('heap out of memory')) return { cause: 'memory', reason: 'ran out of memory', log };
  // A shell reports its command's signal as 128 plus the number.
  const signal = killedBy ?? Object.entries(constants.signals).find(([, number]) => code === 128 + number)?.[0];
  const lines = log?.trim().split('\n') ?? [''];
  const telling = crashReport(log ?? '')?.headline ?? lines.findLast((line) => /error/i.test(line));
  const lastWords = (telling ?? lines[lines.length - 1]).trim().slice(0, 300);
  const how = signal ? `was killed by ${signal}` : `exited with status ${code}`;
  const cause = signal && OUTSIDE_SIGNALS.includes(signal) ? 'outside' : 'crash';
  return { cause, reason: lastWords ? `${how}: ${lastWords}` : how, log, signal };
}
