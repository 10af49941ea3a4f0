import { kindOf, type Case } from '../format/index.js';
import { judges } from './judges.js';
import { JudgeError, type Judge, type JudgeOptions, type Reference } from './reference.js';

export type { Ruling } from '../format/index.js';
export { measuresOf, trueMeasures, trueSide } from './solid/judge.js';
export { JudgeError, type Judge, type JudgeOptions, type Reference };

/** Cheap: the work is done by the first ruling that needs it. `file` shapes must have been turned into polyhedra. */
export function prepareReference(subject: Case, options: JudgeOptions = {}): Reference {
  const kind = kindOf(subject);
  let prepared: Reference | undefined;
  const reference = () => {
    // The table's type pairs each kind with a judge of its own cases.
    const judge = judges[kind] as Judge<Case> | undefined;
    if (!judge) throw new JudgeError(`there is no judge for ${kind} cases`);
    return (prepared ??= judge(subject, options));
  };
  return {
    get companions() {
      return reference().companions;
    },
    rule: (answer, companionAnswers) =>
      answer.status === 'ok'
        ? reference().rule(answer, companionAnswers)
        : { verdict: answer.status, reason: answer.reason },
  };
}
