import type { OpenCascadeInstance, TopoDS_Shape } from 'replicad-opencascadejs';
import {
  foldModel,
  isCurvedLeaf,
  isKind,
  matrixOf,
  type Answer,
  type SolidCase,
} from '../../../corpus/format/index.js';
import { boundHalfSpaces } from '../../../corpus/judge/solid/plain.js';
import { Declined, Stopwatch, type AdapterContext, type Evaluate, type EvaluateOptions } from '../adapter.js';
import { describeShape } from './measure.js';
import { meshOf } from './mesh.js';
import { combine, keepsShapes, transform } from './operations.js';
import { loadOpenCascade, Scope } from './scope.js';
import { leafShape, placedPolyhedron } from './shapes.js';
import { partReader, writeStep, type PartReader } from './step.js';

interface Settings extends EvaluateOptions {
  merge: boolean;
  readPart: PartReader;
}

/** Open CASCADE. `occt` merges faces on one surface after each Boolean, and `occt-unmerged` does not. */
export async function load({ name, packageFolder }: AdapterContext): Promise<Evaluate> {
  const oc = await loadOpenCascade(packageFolder);
  const readPart = partReader(oc);
  return (subject, options) => {
    if (!isKind(subject, 'solid')) return { status: 'unsupported', reason: 'only solid cases' };
    const scope = new Scope(oc);
    try {
      const answer = evaluate(scope, subject, {
        ...options,
        merge: name === 'occt' && options.upTo !== 'boolean',
        readPart,
      });
      scope.close();
      return answer;
    } catch (error) {
      // After a trap the module's memory cannot be trusted, even to free objects: the sandbox starts a new child.
      if (error instanceof WebAssembly.RuntimeError) throw error;
      scope.close();
      throw asRefusal(oc, error);
    }
  };
}

function evaluate(scope: Scope, subject: SolidCase, { merge, mesh, upTo, readPart }: Settings): Answer {
  const clock = new Stopwatch();
  const fuzziness = subject.tolerance ?? 0;
  const placed = new Set<TopoDS_Shape>();
  const shape = foldModel<TopoDS_Shape>(boundHalfSpaces(subject), {
    leaf(leaf) {
      if (leaf.type === 'step') {
        const bodies = readPart(scope, leaf);
        return clock.time(() => combine(scope, 'union', bodies, { merge, fuzziness }));
      }
      // Open CASCADE could not stretch this polyhedron, so it is given the stretched one, as its users would do.
      if (!leaf.transform || isCurvedLeaf(leaf) || keepsShapes(matrixOf(leaf.transform)))
        return clock.time(() => leafShape(scope, leaf));
      const value = clock.time(() => placedPolyhedron(scope, leaf));
      placed.add(value);
      return value;
    },
    combine: (operation, operands) => clock.time(() => combine(scope, operation, operands, { merge, fuzziness })),
    hull() {
      throw new Declined('unsupported', 'no hulls');
    },
    transform: (value, steps) =>
      placed.delete(value) ? value : clock.time(() => transform(scope, value, matrixOf(steps))),
  });
  const description = describeShape(scope, shape);
  const tolerance = description.tolerance + fuzziness;
  const answer: Answer = { status: 'ok', ...description, tolerance, ms: clock.ms };
  if (!upTo || scope.isEmpty(shape)) return mesh ? { ...answer, ...meshOf(scope, shape) } : answer;
  const { step, rounding } = writeStep(scope, shape);
  // Its integration can go wrong on a right solid, so the judge is left to measure the faces.
  return { ...answer, measures: undefined, step, tolerance: tolerance + rounding };
}

/** A C++ exception is Open CASCADE's way of saying that it cannot. */
function asRefusal(oc: OpenCascadeInstance, error: unknown): unknown {
  if (error instanceof Error) return error;
  const [type, message] = oc.getExceptionMessage(error as Parameters<typeof oc.getExceptionMessage>[0]);
  return new Declined('refused', message ? `${type}: ${message}` : type);
}
