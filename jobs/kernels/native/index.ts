import { kindOf, type Answer, type CaseOfKind, type KindName } from '../../../corpus/format/index.js';
import type { Evaluate, EvaluateOptions } from '../adapter.js';

type Evaluator<Kind extends KindName> = (subject: CaseOfKind<Kind>, options: EvaluateOptions) => Answer;

/** Each is loaded when its first case comes, so that no case waits for code that it does not use. */
const evaluators: { [Kind in KindName]?: () => Promise<Evaluator<Kind>> } = {
  // A new kind of case adds one line here.
  solid: async () => (await import('./solid.js')).evaluateSolid,
  surface: async () => (await import('./surface.js')).evaluateSurface,
  offset: async () => (await import('./geometry/offset.js')).evaluateOffset,
  pipe: async () => (await import('./geometry/pipe.js')).evaluatePipe,
  fit: async () => (await import('./geometry/fit.js')).evaluateFit,
  patches: async () => (await import('./geometry/patches.js')).evaluatePatches,
  cover: async () => (await import('./geometry/cover.js')).evaluateCover,
  octree: async () => (await import('./geometry/octree.js')).evaluateOctree,
};

export function load(): Evaluate {
  const loaded = new Map<KindName, Evaluate>();
  return async (subject, options) => {
    const kind = kindOf(subject);
    // The table's type pairs each kind with an evaluator of its own cases.
    const evaluate = loaded.get(kind) ?? ((await evaluators[kind]?.()) as Evaluate | undefined);
    if (!evaluate) return { status: 'unsupported', reason: `no ${kind} cases` };
    loaded.set(kind, evaluate);
    return evaluate(subject, options);
  };
}
