import { kindOf, type Answer, type Case, type KindName, type Ruling } from '../format/index.js';
import { judges } from './judges.js';
import { JudgeError, type Judge, type JudgeOptions, type Reference } from './reference.js';

export type { Ruling } from '../format/index.js';
export { meshOfAnswer } from './brep/answer.js';
export { featuresOfPart, type Feature, type Features } from './brep/features.js';
export { measuresOf, trueMeasures, trueSide } from './solid/judge.js';
export { JudgeError, type Judge, type JudgeOptions, type Reference };

/** A class, because V8 allocates an object literal's getter in old space, whence it keeps each reference alive. */
class LazyReference implements Reference {
  private readonly kind: KindName;
  private prepared: Reference | undefined = undefined;

  constructor(
    private readonly subject: Case,
    private readonly options: JudgeOptions,
  ) {
    this.kind = kindOf(subject);
  }

  private get reference(): Reference {
    // The table's type pairs each kind with a judge of its own cases.
    const judge = judges[this.kind] as Judge<Case> | undefined;
    if (!judge) throw new JudgeError(`there is no judge for ${this.kind} cases`);
    return (this.prepared ??= judge(this.subject, this.options));
  }

  get companions(): Reference['companions'] {
    return this.reference.companions;
  }

  rule(answer: Answer, companionAnswers?: readonly Answer[]): Ruling {
    if (answer.status !== 'ok') return { verdict: answer.status, reason: answer.reason };
    return this.reference.rule(answer, companionAnswers);
  }
}

/** Cheap: the work is done by the first ruling that needs it. `file` shapes must have been turned into polyhedra. */
export function prepareReference(subject: Case, options: JudgeOptions = {}): Reference {
  return new LazyReference(subject, options);
}
