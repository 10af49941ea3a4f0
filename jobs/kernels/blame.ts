import { isFailure, type Ruling, type Stage } from '../../corpus/format/index.js';
import { kernelEntries } from './list.js';
import type { Kernel } from './resolve.js';

/** The ruling on a kernel's result as it was after a stage, or nothing if the judge cannot read that. */
export type RuleUpTo = (stage: Stage) => Promise<Ruling | undefined>;

export function laterStagesOf({ launch }: Kernel): readonly Stage[] {
  const entry = 'context' in launch ? kernelEntries.find(({ name }) => name === launch.context.name) : undefined;
  return entry?.laterStages ?? [];
}

/**
 * Names the stage at which a failure arose. The kernel's stages are taken off from the last, until its result is right:
 * the one taken off last is to blame, and the ruling is the one on what that stage gave.
 */
export async function blame(laterStages: readonly Stage[], failure: Ruling, ruleUpTo: RuleUpTo): Promise<Ruling> {
  const stages: Stage[] = ['boolean', ...laterStages];
  let ruling = failure;
  for (let last = stages.length - 1; last > 0; last--) {
    const earlier = await ruleUpTo(stages[last - 1]);
    // A STEP text that cannot be read is its writer's fault, and says nothing of the stage.
    if (!earlier || earlier.check === 'step') continue;
    if (!isFailure(earlier.verdict) || earlier.stage === 'meshing') return { ...ruling, stage: stages[last] };
    // What the B-rep shows says more than its mesh does. A clean-up, though, is part of the result that was asked for.
    if (stages[last] === 'meshing') ruling = earlier;
  }
  return { ...ruling, stage: ruling.stage ?? 'boolean' };
}
