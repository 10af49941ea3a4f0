import type {
  CurveOffsetPayload,
  OffsetCase,
  ProfileOffsetPayload,
  SurfaceOffsetPayload,
} from '../../../../corpus/format/geometry/offset-case.js';
import type { Answer } from '../../../../corpus/format/index.js';
import { NurbsCurve, NurbsSurface, offsetCurve, offsetProfile, offsetSurface } from '../../../../kernel/index.js';
import { answerOf, curveData, finiteOrNull, patchData } from './answer.js';

export function evaluateOffset({ offset: { curves, profile = [], surface, distance, accuracy } }: OffsetCase): Answer {
  const options = { tolerance: accuracy };
  return answerOf((stopwatch) => {
    if (surface) {
      const offset = stopwatch.time(() => offsetSurface(NurbsSurface.of(surface), distance, options));
      const payload: SurfaceOffsetPayload = {
        ...offset,
        surface: patchData(offset.surface),
        criticalDistance: finiteOrNull(offset.criticalDistance),
      };
      return {
        payload,
        tolerance: offset.errorBound,
        measures: { ridges: offset.ridges.length, crossings: offset.crossings.length },
      };
    }
    if (!curves) {
      const rings = profile.map((ring) => ring.map(NurbsCurve.of));
      const { loops, errorBound } = stopwatch.time(() => offsetProfile(rings, distance, options));
      const payload: ProfileOffsetPayload = { loops: loops.map((loop) => loop.map(curveData)), errorBound };
      return { payload, tolerance: errorBound, measures: { paths: loops.length } };
    }
    const offset = stopwatch.time(() => offsetCurve(curves.map(NurbsCurve.of), distance, options));
    const payload: CurveOffsetPayload = {
      ...offset,
      pieces: offset.pieces.map((piece) => ({ ...piece, curve: curveData(piece.curve) })),
      trimmed: offset.trimmed.map((path) => path.map(curveData)),
      criticalDistance: finiteOrNull(offset.criticalDistance),
    };
    const measures = { cusps: offset.cusps.length, crossings: offset.crossings.length, paths: offset.trimmed.length };
    return { payload, tolerance: offset.errorBound, measures };
  });
}
