import type { Answer, Case, Ruling } from '../format/index.js';

export interface JudgeOptions {
  /** Whether to ask for companion cases: for one case in 32, chosen by its name (the default), always or never. */
  identities?: 'sample' | 'always' | 'never';
}

/** All that the judge knows of one case. It is worked out once, when first needed, and serves every kernel's answer. */
export interface Reference {
  /** Further cases for the same kernel, whose answers must agree with its answer to this one. Often there are none. */
  readonly companions: readonly Case[];
  /** `companionAnswers` are in the order of `companions`. Without them, identities are not checked. */
  rule(answer: Answer, companionAnswers?: readonly Answer[]): Ruling;
}

/** The judge of one kind of case. It is only asked to rule on answers whose status is `ok`. */
export type Judge<C extends Case> = (subject: C, options: JudgeOptions) => Reference;

/** The judge cannot rule. This is a failure of the farm, and never a verdict on a kernel. */
export class JudgeError extends Error {
  override name = 'JudgeError';
}
