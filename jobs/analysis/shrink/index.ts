import { CaseError, caseId, isKind, parseCase, stringifyCase } from '../../../corpus/format/index.js';
import type { Case, CaseOfKind, KindName } from '../../../corpus/format/index.js';
import { dropItems, dropKeys, dropTolerance } from './generic.js';
import { absorbSteps, reduceSegments, replaceLeaves, simplifyProfiles } from './leaves.js';
import { roundAllNumbers, roundEachNumber, roundEqualNumbers } from './numbers.js';
import type { Candidate, Pass } from './pass.js';
import { simplifySurfaces } from './surfaces.js';
import { dropSteps, mergeSteps, simplifySteps } from './transforms.js';
import { dropOperands, flattenTrees, inlineRefs, promoteNamedShapes, promoteOperands } from './tree.js';

const only = <Name extends KindName>(kind: Name, ...passes: Pass<CaseOfKind<Name>>[]): Pass[] =>
  passes.map((pass) => (subject) => (isKind(subject, kind) ? pass(subject) : []));

/** A stage starts only when those before it can do no more, since rounding is wasted on operands that will go. */
function stagesFor(subject: Case): Pass[][] {
  const hasOwnPasses = isKind(subject, 'solid') || isKind(subject, 'surface');
  return [
    [
      ...only('solid', promoteNamedShapes, dropOperands, inlineRefs, promoteOperands, flattenTrees),
      ...(hasOwnPasses ? [] : [dropItems, dropKeys]),
      dropSteps,
    ],
    [
      ...only('solid', replaceLeaves, reduceSegments, simplifyProfiles, absorbSteps),
      ...only('surface', simplifySurfaces),
      mergeSteps,
      simplifySteps,
      dropTolerance,
    ],
    [roundAllNumbers, roundEqualNumbers, roundEachNumber],
  ];
}

export interface Shrunk {
  case: Case;
  /** How many candidates were put to the test. */
  attempts: number;
  /** False when it was stopped while there were candidates left. */
  exhausted: boolean;
}

/** Simplifies a case step by step for as long as `stillFails` holds, and until `signal` aborts. */
export async function shrink(
  original: Case,
  stillFails: (candidate: Case) => Promise<boolean>,
  signal?: AbortSignal,
): Promise<Shrunk> {
  // Passes tell shapes apart by identity, so no object may stand in two places.
  const unshared = (subject: Case): Case => JSON.parse(stringifyCase(subject));
  let best = unshared(original);
  let attempts = 0;
  const tried = new Set([caseId(original)]);

  async function accept(candidate: Candidate): Promise<boolean> {
    const simpler = wellFormed(candidate());
    if (!simpler || tried.has(caseId(simpler))) return false;
    tried.add(caseId(simpler));
    attempts++;
    if (!(await stillFails(simpler))) return false;
    best = unshared(simpler);
    return true;
  }

  /** After a success, goes on from the same position among the new case's candidates. */
  async function runPass(pass: Pass): Promise<void> {
    let candidates = [...pass(best)];
    for (let position = 0; position < candidates.length && !signal?.aborted;) {
      if (await accept(candidates[position])) candidates = [...pass(best)];
      else position++;
    }
  }

  const stages = stagesFor(original);
  for (let stage = 0; stage < stages.length && !signal?.aborted;) {
    const before = best;
    for (const pass of stages[stage]) await runPass(pass);
    stage = best === before ? stage + 1 : 0;
  }
  return { case: best, attempts, exhausted: !signal?.aborted };
}

function wellFormed(value: unknown): Case | undefined {
  try {
    return parseCase(value);
  } catch (error) {
    if (error instanceof CaseError) return undefined;
    throw error;
  }
}
