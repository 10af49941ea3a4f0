import type { SplineCurve } from '../../../../corpus/format/geometry/splines.js';
import type { Answer, NurbsPatch } from '../../../../corpus/format/index.js';
import { KernelError, type NurbsCurve, type NurbsSurface } from '../../../../kernel/index.js';
import { Stopwatch } from '../../adapter.js';

/** Runs a job, which times its calls of the kernel. An error that the kernel throws on purpose is a refusal. */
export function answerOf(job: (stopwatch: Stopwatch) => Omit<Answer, 'status' | 'ms'>): Answer {
  const stopwatch = new Stopwatch();
  try {
    return { status: 'ok', ...job(stopwatch), ms: stopwatch.ms };
  } catch (error) {
    if (!(error instanceof KernelError)) throw error;
    return { status: 'refused', reason: error.message, ms: stopwatch.ms };
  }
}

const isOne = (weight: number): boolean => weight === 1;

export function curveData({ points, weights, degree, knots }: NurbsCurve): SplineCurve {
  return { points, weights: weights.every(isOne) ? undefined : weights, degree, knots: [...knots] };
}

export function patchData({ points, weights, degree: [p, q], knots: [u, v] }: NurbsSurface): NurbsPatch {
  return {
    points,
    weights: weights.flat().every(isOne) ? undefined : weights,
    degree: [p, q],
    knots: [[...u], [...v]],
  };
}

/** JSON has no infinity. */
export const finiteOrNull = (value: number): number | null => (value < Infinity ? value : null);
