import { caseId, isFailure, isKind, stringifyCase, type Case, type Ruling } from '../../corpus/format/index.js';
import { JudgeError } from '../../corpus/judge/reference.js';
import type { Kernel } from '../kernels/resolve.js';
import { counted } from './formats/words.js';
import { shrink } from './shrink/index.js';
import { without } from './shrink/pass.js';
import { stepsIn } from './shrink/transforms.js';
import { shapesOf } from './shrink/tree.js';
import { examineFully, NotFailingError, rule, withRunner, type TrialOptions } from './trial.js';

export interface MinimizeOptions extends TrialOptions {
  /** After this long, or when `signal` aborts, the smallest case so far is the result. */
  seconds?: number;
  signal?: AbortSignal;
}

export interface CaseSize {
  /** Primitives as written, for a solid case. */
  operands?: number;
  transforms: number;
  bytes: number;
}

export interface Minimized {
  case: Case;
  ruling: Ruling;
  before: CaseSize;
  after: CaseSize;
  attempts: number;
  /** Why the result may not be the smallest, or not to be relied on. */
  caveat?: string;
}

export const DEFAULT_MINIMIZE_SECONDS = 50;

/** Which of these a misplaced boundary trips first depends on the operands round it, so they count as one. */
const MISPLACEMENT = new Set(['volume', 'centroid', 'place']);

/** A failure this many tolerances deep is plain to see; a smaller case need not be any deeper. */
const PLAIN_EXCESS = 100;

const excess = ({ deviation, tolerance }: Ruling): number | undefined =>
  deviation && tolerance ? Math.min(deviation / tolerance, PLAIN_EXCESS) : undefined;

/** A message without the figures and lines that change from case to case. */
const gist = (reason = ''): string => reason.split('\n', 1)[0].replace(/-?\d[\d.]*(e[-+]?\d+)?/g, '#');

export function failsAlike(target: Ruling, other: Ruling): boolean {
  if (other.verdict !== target.verdict) return false;
  if (target.verdict === 'crash' || target.verdict === 'refused') return gist(target.reason) === gist(other.reason);
  const sameCheck = other.check === target.check || [target, other].every(({ check }) => MISPLACEMENT.has(check ?? ''));
  // Without this a gross fault would drift to one that is barely past the tolerance, and may be another altogether.
  return sameCheck && (excess(other) ?? Infinity) >= (excess(target) ?? 0) / 2;
}

export function sizeOf(subject: Case): CaseSize {
  const shapes = isKind(subject, 'solid') ? shapesOf(subject) : undefined;
  return {
    operands: shapes?.filter((shape) => !('of' in shape) && shape.type !== 'ref').length,
    transforms: stepsIn(subject).length,
    bytes: stringifyCase(subject).length,
  };
}

/** Shrinks a case for as long as the kernel fails it in the same way. Throws `NotFailingError` if it does not fail. */
export function minimizeCase(subject: Case, kernel: Kernel, options: MinimizeOptions = {}): Promise<Minimized> {
  const { seconds = DEFAULT_MINIMIZE_SECONDS, onStep } = options;
  const signal = AbortSignal.any([AbortSignal.timeout(Math.ceil(seconds * 1000)), options.signal ?? []].flat());
  const before = sizeOf(subject);
  return withRunner(options, async (runner) => {
    // Known answers and remarks are about this very geometry, and would be false of any other.
    const bare = without(subject, 'expect', 'note');
    const { ruling: target, judging } = await examineFully(runner, bare, kernel);
    if (!isFailure(target.verdict)) {
      const ruling = 'expect' in subject ? await rule(runner, subject, kernel) : target;
      if (!isFailure(ruling.verdict)) throw new NotFailingError(subject, kernel, ruling);
      const caveat = 'it fails only against its own "expect", which no smaller case would share';
      return { case: subject, ruling, before, after: before, attempts: 0, caveat };
    }

    let ruling = target;
    const stillFails = async (candidate: Case): Promise<boolean> => {
      const found = await rule(runner, candidate, kernel, judging).catch(unlessJudgeFailed);
      if (!found || !failsAlike(target, found)) return false;
      ruling = found;
      onStep?.(describeSize(sizeOf(candidate)));
      return true;
    };
    const shrunk = await shrink(bare, stillFails, signal);
    const smallest = caseId(shrunk.case) === caseId(bare) ? subject : shrunk.case;
    const result = { case: smallest, ruling, before, after: sizeOf(smallest), attempts: shrunk.attempts };

    // A new process shows whether the failure hung on chance, or on what the kernel had done before.
    const again = await withRunner(options, (fresh) => rule(fresh, shrunk.case, kernel, judging));
    if (!failsAlike(target, again)) return { ...result, caveat: 'it did not fail again when run alone: it is flaky' };
    return shrunk.exhausted ? result : { ...result, caveat: 'time ran out, so it may shrink further' };
  });
}

function unlessJudgeFailed(error: unknown): undefined {
  if (error instanceof JudgeError) return undefined;
  throw error;
}

export function describeSize({ operands, transforms, bytes }: CaseSize): string {
  const parts = [counted(transforms, 'transform'), counted(bytes, 'byte')];
  return (operands === undefined ? parts : [counted(operands, 'operand'), ...parts]).join(', ');
}
