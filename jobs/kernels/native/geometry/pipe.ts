import type { PipeCase, PipePayload } from '../../../../corpus/format/geometry/pipe-case.js';
import type { Answer } from '../../../../corpus/format/index.js';
import {
  measure,
  NurbsCurve,
  pipe,
  PipeError,
  pipeLimit,
  triangulate,
  type PipeLimit,
} from '../../../../kernel/index.js';
import { answerOf, finiteOrNull } from './answer.js';

const payloadOf = ({ radius, kind, at }: PipeLimit, built: boolean): PipePayload => ({
  safeRadius: finiteOrNull(radius),
  kind,
  at,
  built,
});

export function evaluatePipe({ pipe: { spine, radius, profile = [], across, accuracy } }: PipeCase): Answer {
  return answerOf((stopwatch) => {
    const curve = NurbsCurve.of(spine);
    try {
      const solid = stopwatch.time(() => pipe(curve, radius ?? profile, { tolerance: accuracy, across }));
      const { volume, area } = measure(solid);
      return {
        payload: payloadOf(pipeLimit(curve), true),
        mesh: triangulate(solid),
        tolerance: accuracy,
        measures: { volume, area },
      };
    } catch (error) {
      if (error instanceof PipeError) return { payload: payloadOf(error.limit, false) };
      throw error;
    }
  });
}
