import { isFailure, isKind, parseCase, stringifyCase, type Case, type Ruling } from '../../corpus/format/index.js';
import { JudgeError } from '../../corpus/judge/reference.js';
import { resolveKernel, type Kernel } from '../kernels/resolve.js';
import type { CaseRunner } from '../kernels/runner.js';
import { counted } from './formats/words.js';
import { shrink } from './shrink/index.js';
import { without } from './shrink/pass.js';
import { stepsIn } from './shrink/transforms.js';
import { shapesOf } from './shrink/tree.js';
import { examineFully, isRight, NotFailingError, rule, withRunner, type TrialOptions } from './trial.js';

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
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** Two deviations are of the same order if neither is more than so many times the other. */
const SAME_ORDER = 10;

/** A failure this many tolerances deep is plain to see; a smaller case need not be any deeper. */
const PLAIN_EXCESS = 100;

const excess = ({ deviation, tolerance }: Ruling): number | undefined =>
  deviation && tolerance ? Math.min(deviation / tolerance, PLAIN_EXCESS) : undefined;

/** The start of a message, without the figures that change from case to case. */
const gist = (reason = ''): string =>
  reason
    .split('\n', 1)[0]
    .replace(/-?\d[\d.]*(e[-+]?\d+)?/g, '#')
    .slice(0, 80);

const isEmpty = ({ measures }: Ruling): boolean => measures?.volume === 0 || measures?.solids === 0;

/** Whether a smaller case shows the same symptom. Another symptom may be another fault altogether. */
export function failsAlike(target: Ruling, other: Ruling): boolean {
  if (other.verdict !== target.verdict || other.check !== target.check || other.stage !== target.stage) return false;
  if (target.stack) return String(target.stack) === String(other.stack);
  if (target.verdict === 'crash' || target.verdict === 'refused') return gist(target.reason) === gist(other.reason);
  const [was, is] = [target.deviation ?? 0, other.deviation ?? 0];
  // A deviation within the tolerance is not what failed, but only rounding.
  const counts = was > (target.tolerance ?? 0);
  const sameOrder = !counts || (is <= SAME_ORDER * was && was <= SAME_ORDER * is);
  const asDeep = (excess(other) ?? Infinity) >= (excess(target) ?? 0) / 2;
  return sameOrder && asDeep && isEmpty(other) === isEmpty(target);
}

export function sizeOf(subject: Case): CaseSize {
  const shapes = isKind(subject, 'solid') ? shapesOf(subject) : undefined;
  return {
    operands: shapes?.filter((shape) => !('of' in shape) && shape.type !== 'ref').length,
    transforms: stepsIn(subject).length,
    bytes: stringifyCase(subject).length,
  };
}

/** Gives a candidate the known answers that it is to be judged against, or nothing if it can have none. */
type Expecting = (candidate: Case) => Promise<Case | undefined>;

/**
 * For a case that fails only against its own `expect`, which would be false of any other geometry. If the native kernel
 * meets that, its measure stands in for each candidate, as long as the judge accepts the answer that it comes from.
 */
async function expectingAsNative(runner: CaseRunner, subject: Case, check = ''): Promise<Expecting | undefined> {
  const native = await resolveKernel('native');
  const original = await rule(runner, subject, native);
  const measure = check.replace(/^expect-/, '');
  if (!('expect' in subject) || !isRight(original) || original.measures?.[measure] === undefined) return undefined;
  const within = subject.expect && 'within' in subject.expect ? subject.expect.within : undefined;
  return async (candidate) => {
    const ruling = await rule(runner, candidate, native, { identities: 'never' });
    const expect = {
      [measure]: Number((ruling.measures?.[measure] ?? 0).toPrecision(14)),
      ...(within !== undefined && { within }),
    };
    return isRight(ruling) ? parseCase({ ...candidate, expect }) : undefined;
  };
}

/** Shrinks a case for as long as the kernel fails it in the same way. Throws `NotFailingError` if it does not fail. */
export function minimizeCase(subject: Case, kernel: Kernel, options: MinimizeOptions = {}): Promise<Minimized> {
  const { seconds = DEFAULT_MINIMIZE_SECONDS, onStep } = options;
  const [before, endsAt] = [sizeOf(subject), Date.now() + seconds * 1000];
  return withRunner(options, async (runner) => {
    const bare = without(subject, 'expect', 'note');
    const { ruling: unaided, judging } = await examineFully(runner, bare, kernel);
    const needsExpect = !isFailure(unaided.verdict) && 'expect' in subject;
    const target = needsExpect ? await rule(runner, subject, kernel) : unaided;
    if (!isFailure(target.verdict)) throw new NotFailingError(subject, kernel, target);
    let smallest = { case: subject, ruling: target, before, after: before };

    const expecting = needsExpect ? await expectingAsNative(runner, subject, target.check) : async (same: Case) => same;
    if (!expecting) {
      return { ...smallest, attempts: 0, caveat: 'it fails only against its own "expect", which no other case shares' };
    }
    const stillFails = async (candidate: Case): Promise<boolean> => {
      const posed = await expecting(candidate);
      const ruling = posed && (await rule(runner, posed, kernel, needsExpect ? { identities: 'never' } : judging));
      if (!ruling || !failsAlike(target, ruling)) return false;
      smallest = { case: posed, ruling, before, after: sizeOf(posed) };
      onStep?.(describeSize(smallest.after));
      return true;
    };
    // Not `AbortSignal.timeout`: Node may collect one that only a combined signal refers to, and it then never fires.
    const budget = new AbortController();
    const timer = setTimeout(() => budget.abort(), Math.min(endsAt - Date.now(), LONGEST_TIMER_MS));
    const signal = AbortSignal.any([budget.signal, options.signal ?? []].flat());
    signal.addEventListener('abort', () => runner.close());
    const attempt = (candidate: Case) =>
      stillFails(candidate).catch((error: unknown) => {
        if (signal.aborted || error instanceof JudgeError) return false;
        throw error;
      });
    const { attempts, exhausted } = await shrink(bare, attempt, signal).finally(() => clearTimeout(timer));

    // A new process shows whether the failure hung on chance, or on what the kernel had done before.
    const again = await withRunner(options, (fresh) => rule(fresh, smallest.case, kernel, judging));
    const caveats = [
      ...(failsAlike(target, again) ? [] : ['it did not fail again when run alone, so it is flaky']),
      ...(exhausted ? [] : ['time ran out, so it may shrink further']),
      ...(needsExpect && smallest.case !== subject
        ? ['its "expect" is from native, which meets the original one']
        : []),
    ];
    return { ...smallest, attempts, caveat: caveats.join('; ') || undefined };
  });
}

export function describeSize({ operands, transforms, bytes }: CaseSize): string {
  const parts = [counted(transforms, 'transform'), counted(bytes, 'byte')];
  return (operands === undefined ? parts : [counted(operands, 'operand'), ...parts]).join(', ');
}
