import type { Answer, SolidCase } from '../../../corpus/format/index.js';
import { UnusableKernelError } from '../../errors.js';

export const easiestCase: SolidCase = { name: 'a unit cube', model: { type: 'box', min: [0, 0, 0], max: [1, 1, 1] } };

/** A shell's statuses for a program that is not there, or cannot be executed or linked. */
const UNSTARTABLE = /^(exited with status 12[67]\b|could not be started)/;
/** A mute kernel is charged with its cases for so long. After that, more of them would only waste the time limit. */
const PATIENCE_MS = 30_000;

export const isAnswered = (status: string): boolean => status !== 'crash' && status !== 'timeout';

export const muteError = (kernel: string, reason?: string | null): UnusableKernelError =>
  new UnusableKernelError(`the kernel ${kernel} answers nothing, not even for ${easiestCase.name}: it ${reason}`);

/**
 * Tells an outside kernel that fails a case from one that does not work at all. If it fails before it has ever
 * answered, it is given the easiest case in a process of its own.
 */
export class RollCall {
  private heard = false;
  private trial?: Promise<Answer>;
  private muteSince?: number;

  constructor(
    private readonly kernel: string,
    private readonly tryEasiest: () => Promise<Answer>,
  ) {}

  /** Marks the answer of a mute kernel. Throws for one that cannot start, or has been mute for long. */
  async take(answer: Answer): Promise<Answer> {
    this.heard ||= isAnswered(answer.status);
    if (this.heard) return answer;
    const { status, reason = '' } = await (this.trial ??= this.tryEasiest()).catch((error: unknown) => {
      this.trial = undefined;
      throw error;
    });
    this.heard ||= isAnswered(status);
    if (this.heard) return answer;
    if (UNSTARTABLE.test(reason)) throw new UnusableKernelError(`the kernel ${this.kernel} cannot start: it ${reason}`);
    if (performance.now() - (this.muteSince ??= performance.now()) > PATIENCE_MS) throw muteError(this.kernel, reason);
    return { ...answer, mute: true };
  }
}
