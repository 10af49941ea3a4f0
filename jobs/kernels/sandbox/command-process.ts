import type { ChildProcess } from 'node:child_process';
import { isKind, type Answer } from '../../../corpus/format/index.js';
import { describeError } from '../../errors.js';
import { spawnTethered } from '../../tether.js';
import { Declined } from '../adapter.js';
import { parseCommandLine } from './command-answer.js';
import type { Greeting } from './greeting.js';
import { afterPipes, kernelEnvironment, KernelProcess, type ProcessListener, type Request } from './process.js';

const LINE_LIMIT_BYTES = 256 << 20;

export interface CommandLaunch {
  command: string;
  /** By default, this process's own. */
  folder?: string;
}

export const spawnCommand = ({ command, folder }: CommandLaunch): ChildProcess =>
  spawnTethered('/bin/sh', ['-c', command], {
    cwd: folder,
    env: kernelEnvironment(),
    stdio: ['pipe', 'pipe', 'pipe', 'ignore'],
    signal: 'KILL',
    strays: true,
  });

/** The line for a kernel that asked for the plain form. Throws `Declined` if the kernel said that it lacks something. */
export async function plainLine({ subject, upTo }: Pick<Request, 'subject' | 'upTo'>, greeting: Greeting) {
  if (!isKind(subject, 'solid')) throw new Declined('unsupported', 'only solid cases');
  const { plainSteps } = await import('../plain-form.js');
  const { name, tolerance } = subject;
  return JSON.stringify({ name, tolerance, upTo, steps: plainSteps(subject, greeting) });
}

/** An outside program that reads a case a line and writes an answer a line. */
export class CommandProcess extends KernelProcess {
  /** With one case at a time, a stray line cannot be taken for a later case's answer. */
  readonly window = 1;
  ready = true;
  private greeting?: Greeting;
  private current?: Request & { sentAt: number };
  private line: Buffer[] = [];
  private lineBytes = 0;

  constructor(launch: CommandLaunch, listener: ProcessListener) {
    super(spawnCommand(launch), listener);
    this.child.stdout?.on('data', (piece: Buffer) => this.receive(piece));
  }

  send(request: Request): void {
    if (!this.greeting) return this.write(request, request.text);
    plainLine(request, this.greeting).then(
      (text) => this.write(request, text),
      (error: unknown) =>
        error instanceof Declined ? this.answer({ status: error.status, reason: error.message }) : this.fail(error),
    );
  }

  private write(request: Request, text: string): void {
    this.current = { ...request, sentAt: performance.now() };
    this.child.stdin?.write(`${text}\n`);
  }

  private receive(piece: Buffer): void {
    this.line.push(piece);
    this.lineBytes += piece.length;
    if (this.lineBytes > LINE_LIMIT_BYTES) return this.reject(`wrote a line of over ${LINE_LIMIT_BYTES >> 20} MiB`);
    if (!piece.includes('\n')) return;
    const arrivedAt = performance.now();
    const text = Buffer.concat(this.line).toString().trimStart();
    const lineEnd = text.indexOf('\n');
    // Only blank lines have ended so far.
    if (lineEnd < 0) return void (this.line = [Buffer.from(text)]);
    [this.line, this.lineBytes] = [[], 0];
    const request = this.current;
    if (!request) return this.reject('wrote a line when no case was waiting');
    this.current = undefined;
    try {
      const said = parseCommandLine(text.slice(0, lineEnd), isKind(request.subject, 'solid'));
      if (text.slice(lineEnd).trim() !== '') throw new Error('wrote more than one line for one case');
      if ('ask' in said) this.greet(said, request);
      else this.conclude({ ...said, ms: said.ms ?? arrivedAt - request.sentAt });
    } catch (error) {
      this.reject(describeError(error));
    }
  }

  private greet(greeting: Greeting, request: Request): void {
    if (this.greeting) throw new Error('asked again for the plain form: a case that has "steps" is in that form');
    this.listener.greeted((this.greeting = greeting));
    this.send(request);
  }

  private conclude(answer: Answer): void {
    afterPipes(() => this.answer({ ...answer, log: this.log.take() }));
  }

  private reject(reason: string): void {
    afterPipes(() => this.end({ cause: 'crash', reason }));
    this.child.stdout?.removeAllListeners('data');
  }
}
