import type { Answer, SolidCase } from '../../../corpus/format/index.js';
import { countElements, KernelError, measure, toleranceOf, triangulate, validate } from '../../../kernel/index.js';
import { Stopwatch, type EvaluateOptions } from '../adapter.js';
import { buildSolid } from './build-solid.js';

export function evaluateSolid(subject: SolidCase, options: EvaluateOptions): Answer {
  const stopwatch = new Stopwatch();
  try {
    // Asking for the tolerance applies any transform that is still pending, inside the timed part.
    const [solid, tolerance] = stopwatch.time(() => {
      const result = buildSolid(subject);
      return [result, toleranceOf(result)] as const;
    });
    const { volume, area, centroid } = measure(solid);
    const mesh = options.mesh ? triangulate(solid) : undefined;
    return {
      status: 'ok',
      tolerance,
      chordTolerance: mesh?.chord,
      measures: { volume, area, ...countElements(solid) },
      centroid: volume > 0 ? [...centroid] : undefined,
      valid: validate(solid).valid,
      ms: stopwatch.ms,
      mesh: mesh && { positions: mesh.positions, triangles: mesh.triangles },
    };
  } catch (error) {
    if (!(error instanceof KernelError)) throw error;
    return { status: 'refused', reason: error.message, ms: stopwatch.ms };
  }
}
