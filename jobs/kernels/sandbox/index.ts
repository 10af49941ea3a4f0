import { stringifyCase, type Answer } from '../../../corpus/format/index.js';
import { FarmError } from '../../errors.js';
import { processesOf } from '../../tether.js';
import type { Kernel } from '../resolve.js';
import { AdapterProcess } from './adapter-process.js';
import { CommandProcess } from './command-process.js';
import type { Greeting } from './greeting.js';
import type { Limits } from './limits.js';
import { probe } from './probe.js';
import type { Ending, KernelProcess, ProcessListener, Request } from './process.js';
import { easiestCase, RollCall } from './roll-call.js';

const TICK_MS = 100;
const TICKS_PER_CENSUS = 10;
const LOAD_LIMIT_MS = 120_000;
/** A case whose process is killed or frozen this often in a row brings it on itself. */
const OUTSIDE_ATTEMPTS = 3;

interface Waiting {
  request: Request;
  disturbances: number;
  resolve(answer: Answer): void;
  reject(error: unknown): void;
}

/**
 * Runs one kernel in a child process that lives from case to case. A crash, a hang or an excess of memory is charged to
 * the one case that caused it; the others that were on their way go to a new child.
 */
export class Sandbox {
  /** What an outside kernel last said of itself. */
  greeting?: Greeting;
  private version?: string;
  private readonly rollCall: RollCall;
  private understudy?: Sandbox;
  private readonly waiting: Waiting[] = [];
  /** How many of `waiting`, from its front, the child has been sent. */
  private sent = 0;
  private child?: KernelProcess;
  private watchdog?: NodeJS.Timeout;
  private members: number[] = [];
  private ticks = 0;
  private lastTick = 0;
  private wasReady = false;
  /** The time charged to the case in front, and the time for which its child has been frozen. */
  private spentMs = 0;
  private frozenMs = 0;

  constructor(
    private readonly kernel: Kernel,
    private readonly limits: Limits,
  ) {
    this.rollCall = new RollCall(kernel.name, () => this.tryEasiest());
  }

  /** May be called again before the answer comes. Rejects only with a `FarmError`, when the kernel cannot be run. */
  async evaluate(request: Request): Promise<Answer> {
    const answer = await this.enqueue(request);
    if (!('command' in this.kernel.launch)) return answer;
    const taken = await this.rollCall.take(answer);
    // A crash carries no version, and is still that version's.
    return { ...taken, version: (this.version = answer.version ?? this.version) };
  }

  /** Kills the child and rejects what is waiting. A later case starts a new child. */
  close(error = new FarmError(`the kernel ${this.kernel.name} was stopped`)): void {
    this.dropChild();
    this.understudy?.close(error);
    for (const waiting of this.waiting.splice(0)) waiting.reject(error);
  }

  private enqueue(request: Request): Promise<Answer> {
    return new Promise((resolve, reject) => {
      this.waiting.push({ request, disturbances: 0, resolve, reject });
      this.feed();
    });
  }

  private async tryEasiest(): Promise<Answer> {
    const understudy = (this.understudy = new Sandbox(this.kernel, this.limits));
    const request = { subject: easiestCase, text: stringifyCase(easiestCase), mesh: true };
    const answer = await understudy.enqueue(request).finally(() => understudy.close());
    this.version ??= answer.version;
    return answer;
  }

  private feed(): void {
    if (this.waiting.length === 0) return;
    const child = (this.child ??= this.start());
    while (this.sent < Math.min(child.window, this.waiting.length)) child.send(this.waiting[this.sent++].request);
  }

  private start(): KernelProcess {
    const { launch } = this.kernel;
    const listener: ProcessListener = {
      greeted: (greeting) => {
        this.greeting = greeting;
        this.version = greeting.version ?? this.version;
      },
      answered: (answer) => this.advance((front) => front.resolve(answer)),
      failed: (error) => this.advance((front) => front.reject(error)),
      ended: (ending) => this.ended(ending),
    };
    this.lastTick = performance.now();
    this.wasReady = false;
    this.watchdog = setInterval(() => this.tick(), TICK_MS).unref();
    return 'command' in launch
      ? new CommandProcess(launch, listener)
      : new AdapterProcess(launch.adapter, launch.context, this.limits.memoryMb, listener);
  }

  private dropChild(): void {
    this.child?.kill();
    this.child = undefined;
    clearInterval(this.watchdog);
    this.sent = this.ticks = this.spentMs = this.frozenMs = 0;
  }

  private advance(settle: (front: Waiting) => void): void {
    this.waiting.splice(0, 1).forEach(settle);
    this.sent = Math.max(0, this.sent - 1);
    this.spentMs = this.frozenMs = 0;
    this.feed();
  }

  private ended({ cause, reason, log, signal }: Ending): void {
    const { ready = false, served = 0, child } = this.child ?? {};
    this.dropChild();
    const [front] = this.waiting;
    if (!front) return;
    if (cause === 'outside' && ++front.disturbances < OUTSIDE_ATTEMPTS) return this.feed();
    if (!ready || child?.pid === undefined) {
      return this.close(new FarmError(`the kernel ${this.kernel.name} would not load: ${reason}`));
    }
    // What earlier cases left in the child may be to blame, so the case gets a new one to itself. An outside program
    // that exits is taken at its word.
    const inherited = cause === 'memory' || (cause === 'crash' && 'adapter' in this.kernel.launch);
    if (inherited && served > 0) return this.feed();
    this.advance(({ resolve }) => resolve({ status: cause === 'timeout' ? 'timeout' : 'crash', reason, log, signal }));
  }

  private tick(): void {
    const now = performance.now();
    // Time in which this process was blocked or frozen is not the kernel's: its answer may have been waiting.
    const elapsed = Math.min(now - this.lastTick, 2 * TICK_MS);
    this.lastTick = now;
    const { child } = this;
    if (child?.child.pid === undefined || this.waiting.length === 0) return;
    if (this.ticks++ % TICKS_PER_CENSUS === 0) this.members = processesOf(child.child);
    const { rssMb, frozen } = probe(this.members);
    const { timeoutSeconds, memoryMb } = this.limits;
    if (child.ready && !this.wasReady) this.spentMs = 0;
    this.wasReady = child.ready;
    const limitMs = child.ready ? timeoutSeconds * 1000 : LOAD_LIMIT_MS;
    if (rssMb > memoryMb) return child.end({ cause: 'memory', reason: `used more than ${memoryMb} MB of memory` });
    if (this.frozenMs > limitMs) return child.end({ cause: 'outside', reason: 'was stopped by a signal' });
    // The test comes before the sum: a case's first tick may come just after it began.
    if (this.spentMs > limitMs) return child.end({ cause: 'timeout', reason: `gave no answer in ${limitMs / 1000} s` });
    if (frozen) this.frozenMs += elapsed;
    else this.spentMs += elapsed;
  }
}
