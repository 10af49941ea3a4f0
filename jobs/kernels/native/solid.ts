import { leavesOf, type Answer, type SolidCase } from '../../../corpus/format/index.js';
import { countElements, KernelError, measure, toleranceOf, triangulate, validate } from '../../../kernel/index.js';
import { isEmpty, writeSolid, type Solid } from '../../../kernel/index.js';
import { Stopwatch, type EvaluateOptions } from '../adapter.js';
import { buildSolid } from './build-solid.js';
import { solidsOfPart } from './parts.js';

export function evaluateSolid(subject: SolidCase, options: EvaluateOptions): Answer {
  const stopwatch = new Stopwatch();
  try {
    // Asking for the tolerance applies any transform that is still pending: a part's own placing before the clock
    // starts, as it belongs to reading the file, and the model's inside the timed part.
    for (const leaf of leavesOf(subject))
      if (leaf.type === 'step') solidsOfPart(leaf).forEach((each) => toleranceOf(each));
    const [solid, tolerance] = stopwatch.time(() => {
      const result = buildSolid(subject);
      return [result, toleranceOf(result)] as const;
    });
    const { volume, area, centroid } = measure(solid);
    return {
      status: 'ok',
      tolerance,
      measures: { volume, area, ...countElements(solid) },
      centroid: volume > 0 ? [...centroid] : undefined,
      valid: validate(solid).valid,
      ms: stopwatch.ms,
      ...boundaryOf(solid, options),
    };
  } catch (error) {
    if (!(error instanceof KernelError)) throw error;
    return { status: 'refused', reason: error.message, ms: stopwatch.ms };
  }
}

/** A polyhedron's triangles are the solid itself. A fault of the mesher must not hide the figures of the Boolean. */
function boundaryOf(solid: Solid, { mesh, upTo }: EvaluateOptions): Partial<Answer> {
  try {
    if (upTo && solid.isCurved && !isEmpty(solid)) return { step: new TextDecoder().decode(writeSolid(solid, 'step')) };
    if (!mesh) return {};
    const { positions, triangles, chord } = triangulate(solid);
    return { chordTolerance: chord, mesh: { positions, triangles } };
  } catch (error) {
    return { meshError: error instanceof KernelError ? error.message : `threw ${String(error)}` };
  }
}
