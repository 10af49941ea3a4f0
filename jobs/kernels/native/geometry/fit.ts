import type { CurveFitPayload, FitCase, SurfaceFitPayload } from '../../../../corpus/format/geometry/fit-case.js';
import type { Answer } from '../../../../corpus/format/index.js';
import * as kernel from '../../../../kernel/index.js';
import { answerOf, curveData, patchData } from './answer.js';

type Job = FitCase['fit'];

export function evaluateFit({ fit: job }: FitCase): Answer {
  const { points = [], grid, fair } = job;
  return answerOf((stopwatch) => {
    if (grid) {
      const { surface, parameters, error } = stopwatch.time(() => surfaceFor(grid, job));
      const faired =
        fair === undefined ? undefined : patchData(stopwatch.time(() => kernel.fairSurface(surface, fair)).surface);
      const payload: SurfaceFitPayload = { surface: patchData(surface), parameters, faired };
      return { payload, tolerance: error, measures: { controlPoints: surface.counts[0] * surface.counts[1] } };
    }
    const { curve, parameters, error } = stopwatch.time(() => curveFor(points, job));
    const faired = fair === undefined ? undefined : stopwatch.time(() => kernel.fairCurve(curve, fair)).curve;
    const plot = stopwatch.time(() => plotOf(faired ?? curve));
    const payload: CurveFitPayload = { curve: curveData(curve), parameters, faired: faired && curveData(faired), plot };
    return { payload, tolerance: error, measures: { controlPoints: curve.count } };
  });
}

function curveFor(points: readonly kernel.Vec3[], { accuracy, controlPoints, spacing, closed }: Job): kernel.CurveFit {
  if (accuracy !== undefined) return kernel.fitCurve(points, { tolerance: accuracy, spacing });
  if (typeof controlPoints === 'number') return kernel.fitCurve(points, { controlPoints, spacing });
  return kernel.interpolateCurve(points, { spacing, closed });
}

function surfaceFor(grid: readonly kernel.Vec3[][], { accuracy, controlPoints, spacing }: Job): kernel.SurfaceFit {
  if (accuracy !== undefined) return kernel.fitSurface(grid, { tolerance: accuracy, spacing });
  if (Array.isArray(controlPoints)) return kernel.fitSurface(grid, { controlPoints, spacing });
  return kernel.interpolateSurface(grid, { spacing });
}

/** Points that double back along a line make a curve that stops, where it has no curvature. */
function plotOf(curve: kernel.NurbsCurve): kernel.CurvatureSample[] | undefined {
  try {
    return kernel.curvaturePlot(curve, Math.ceil(40 / curve.count));
  } catch (error) {
    if (error instanceof kernel.InputError) return undefined;
    throw error;
  }
}
