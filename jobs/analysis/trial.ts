import { isFailure, type Case, type Ruling } from '../../corpus/format/index.js';
import type { JudgeOptions } from '../../corpus/judge/index.js';
import { UsageError } from '../errors.js';
import type { Kernel } from '../kernels/resolve.js';
import { CaseRunner, type Examination } from '../kernels/runner.js';
import type { Limits } from '../kernels/sandbox/limits.js';
import { muteError } from '../kernels/sandbox/roll-call.js';
import { oneLine } from './formats/escape.js';

/** Common to all investigations. They judge on the caller's thread, so a server or worker runs them elsewhere. */
export interface TrialOptions extends Partial<Limits> {
  /** Told of each step, in a sentence. */
  onStep?: (text: string) => void;
}

export async function withRunner<T>(limits: Partial<Limits>, work: (runner: CaseRunner) => Promise<T>): Promise<T> {
  const runner = new CaseRunner(limits);
  try {
    return await work(runner);
  } finally {
    runner.close();
  }
}

/** There is nothing to investigate in a kernel that answers nothing. */
async function examine(runner: CaseRunner, subject: Case, kernel: Kernel, options?: JudgeOptions) {
  const [examination] = await runner.examine(subject, [kernel], options);
  if (examination.answer.mute) throw muteError(kernel.name, examination.answer.reason);
  return examination;
}

export async function rule(runner: CaseRunner, subject: Case, kernel: Kernel, options?: JudgeOptions): Promise<Ruling> {
  return (await examine(runner, subject, kernel, options)).ruling;
}

/** Examines a case with every check. `judging` is the least that shows a failure again, as identities cost more. */
export async function examineFully(
  runner: CaseRunner,
  subject: Case,
  kernel: Kernel,
): Promise<Examination & { judging: JudgeOptions }> {
  const plain: JudgeOptions = { identities: 'never' };
  const first = await examine(runner, subject, kernel, plain);
  if (isFailure(first.ruling.verdict)) return { ...first, judging: plain };
  const judging: JudgeOptions = { identities: 'always' };
  const second = await examine(runner, subject, kernel, judging);
  return { ...second, judging };
}

/** Bad input to an investigation that starts from a failure. */
export class NotFailingError extends UsageError {
  constructor(subject: Case, kernel: Kernel, { verdict }: Ruling) {
    super(`${oneLine(kernel.name)} does not fail the case ${oneLine(subject.name)}: its verdict is ${verdict}`);
  }
}

export const isRight = ({ verdict }: Pick<Ruling, 'verdict'>): boolean => verdict === 'pass' || verdict === 'tolerated';

/** `wrong (volume)`, `invalid (closed) in meshing`, or just the verdict. */
export function nameVerdict({ verdict, check, stage }: Pick<Ruling, 'verdict' | 'check' | 'stage'>): string {
  const where = stage && stage !== 'boolean' ? ` in ${stage}` : '';
  return (check && isFailure(verdict) ? `${verdict} (${check})` : verdict) + where;
}
