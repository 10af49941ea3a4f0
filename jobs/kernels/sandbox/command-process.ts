import { describeError } from '../../errors.js';
import { spawnTethered } from '../../tether.js';
import { parseCommandAnswer } from './command-answer.js';
import { kernelEnvironment, KernelProcess, type ProcessListener, type Request } from './process.js';

const LINE_LIMIT_BYTES = 256 << 20;

/** An outside program that reads a case a line and writes an answer a line. */
export class CommandProcess extends KernelProcess {
  /** With one case at a time, a stray line cannot be taken for a later case's answer. */
  readonly window = 1;
  ready = true;
  private current?: Request & { sentAt: number };
  private line: Buffer[] = [];
  private lineBytes = 0;

  constructor(command: string, listener: ProcessListener) {
    const child = spawnTethered('/bin/sh', ['-c', command], {
      env: kernelEnvironment(),
      stdio: ['pipe', 'pipe', 'pipe', 'ignore'],
      signal: 'KILL',
    });
    super(child, listener);
    child.stdout?.on('data', (piece: Buffer) => this.receive(piece));
  }

  send(request: Request): void {
    this.current = { ...request, sentAt: performance.now() };
    this.child.stdin?.write(`${request.text}\n`);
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
    if (!this.current) return this.reject('wrote a line when no case was waiting');
    const { solid, sentAt } = this.current;
    this.current = undefined;
    try {
      const answer = parseCommandAnswer(text.slice(0, lineEnd), solid);
      if (text.slice(lineEnd).trim() !== '') throw new Error('wrote more than one line for one case');
      this.answer({ ...answer, ms: answer.ms ?? arrivedAt - sentAt });
    } catch (error) {
      this.reject(describeError(error));
    }
  }

  private reject(reason: string): void {
    this.end({ cause: 'crash', reason });
  }
}
