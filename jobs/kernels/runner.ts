import { isFailure, isKind, MUTE, stringifyCase } from '../../corpus/format/index.js';
import type { Answer, Case, Ruling, Stage } from '../../corpus/format/index.js';
import type { JudgeOptions } from '../../corpus/judge/index.js';
import type { EvaluateOptions } from './adapter.js';
import { blame, laterStagesOf } from './blame.js';
import type { Kernel } from './resolve.js';
import type { Greeting } from './sandbox/greeting.js';
import { Sandbox } from './sandbox/index.js';
import { defaultLimits, type Limits } from './sandbox/limits.js';
import type { Request } from './sandbox/process.js';
import { crashReport } from './sandbox/stack.js';

export interface Examination {
  kernel: Kernel;
  answer: Answer;
  ruling: Ruling;
}

/** A kernel never sees the known answers. */
export const questionOf = (subject: Case): string =>
  stringifyCase('expect' in subject ? { ...subject, expect: undefined } : subject);

const requestFor = (subject: Case, options: EvaluateOptions): Request => ({
  text: questionOf(subject),
  ...options,
  subject,
});

/** What is known of a case that got no answer, beyond its verdict. */
function causeOf({ status, mute, log = '', reason = '' }: Answer): Pick<Ruling, 'check' | 'stack'> {
  if (mute) return { check: MUTE };
  // A program that catches its own exceptions may give their stack as the reason.
  const report = status === 'crash' ? (crashReport(log) ?? crashReport(reason)) : undefined;
  return report ? { check: report.kind, stack: report.frames } : {};
}

/**
 * Runs cases on kernels with no queue and no database. Each kernel's sandbox stays warm until `close`. Calls may overlap,
 * and should where speed matters: the kernels then work while the judge does. The judge runs on the caller's thread.
 */
export class CaseRunner {
  private readonly sandboxes = new Map<string, Sandbox>();
  private readonly limits: Limits;
  private judge?: Promise<typeof import('../../corpus/judge/index.js')>;

  constructor({
    timeoutSeconds = defaultLimits.timeoutSeconds,
    memoryMb = defaultLimits.memoryMb,
  }: Partial<Limits> = {}) {
    this.limits = { timeoutSeconds, memoryMb };
  }

  /** The kernel's answer, unjudged. `file` shapes must have been turned into polyhedra. */
  evaluate(subject: Case, kernel: Kernel, options: EvaluateOptions = { mesh: true }): Promise<Answer> {
    return this.sandboxOf(kernel).evaluate(requestFor(subject, options));
  }

  /** Each kernel's answer and the ruling on it, in the order of `kernels`, against one reference. */
  async examine(subject: Case, kernels: readonly Kernel[], options?: JudgeOptions): Promise<Examination[]> {
    const request = requestFor(subject, { mesh: true });
    const [{ prepareReference, JudgeError }, ...answers] = await Promise.all([
      (this.judge ??= import('../../corpus/judge/index.js')),
      ...kernels.map((kernel) => this.sandboxOf(kernel).evaluate(request)),
    ]);
    const reference = prepareReference(subject, options);
    const rule = async (kernel: Kernel, answer: Answer, upTo?: Stage): Promise<Ruling> => {
      const companions = answer.status === 'ok' ? reference.companions : [];
      const further = await Promise.all(companions.map((each) => this.evaluate(each, kernel, { mesh: true, upTo })));
      return { ...reference.rule(answer, further), ...causeOf(answer) };
    };
    const ruleUpTo = async (kernel: Kernel, upTo: Stage): Promise<Ruling | undefined> => {
      try {
        return await rule(kernel, await this.evaluate(subject, kernel, { mesh: true, upTo }), upTo);
      } catch (error) {
        if (error instanceof JudgeError) return undefined;
        throw error;
      }
    };
    const examineOne = async (kernel: Kernel, answer: Answer): Promise<Examination> => {
      const ruling = await rule(kernel, answer);
      if (answer.unreadable) return { kernel, answer, ruling: { ...ruling, check: 'read' } };
      if (!isKind(subject, 'solid') || answer.mute || !isFailure(ruling.verdict)) return { kernel, answer, ruling };
      const laterStages = this.greetingOf(kernel)?.stages ?? laterStagesOf(kernel);
      return { kernel, answer, ruling: await blame(laterStages, ruling, (stage) => ruleUpTo(kernel, stage)) };
    };
    return Promise.all(kernels.map((kernel, index) => examineOne(kernel, answers[index])));
  }

  /** What an outside kernel has said of itself so far. */
  greetingOf(kernel: Kernel): Greeting | undefined {
    return this.sandboxOf(kernel).greeting;
  }

  /** Kills the kernels' processes, and rejects calls that are under way. */
  close(): void {
    for (const sandbox of this.sandboxes.values()) sandbox.close();
  }

  private sandboxOf(kernel: Kernel): Sandbox {
    let sandbox = this.sandboxes.get(kernel.spec);
    if (!sandbox) this.sandboxes.set(kernel.spec, (sandbox = new Sandbox(kernel, this.limits)));
    return sandbox;
  }
}

/** Maps items with up to `window` under way at once, and yields the results in order. */
export async function* pipelined<Item, Result>(
  items: Iterable<Item>,
  work: (item: Item) => Promise<Result>,
  window = 32,
): AsyncGenerator<Result> {
  const underWay: Promise<Result>[] = [];
  for (const item of items) {
    const result = work(item);
    // A failure is thrown in its turn, or not at all if the caller has stopped.
    result.catch(() => undefined);
    // Refilling by halves lets the cases go out in groups.
    if (underWay.push(result) >= window) for (const next of underWay.splice(0, Math.ceil(window / 2))) yield await next;
  }
  for (const next of underWay) yield await next;
}
