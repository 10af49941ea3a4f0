import { InputError } from '../../math/errors.js';
import { norm } from '../../math/vec3.js';
import { boxAround, longestSide, magnitudeOf } from '../boxes/box.js';
import { curvatureAt } from '../curve.js';
import type { Curve } from '../nurbs-curve.js';
import { ascending, isLevel, signedCurvature, BezierSpan, stepsOver } from './spans.js';

export interface CurvatureSample {
  readonly t: number;
  /** Along the curve from its start. */
  readonly length: number;
  readonly curvature: number;
}

/**
 * Curvature against length, with every peak and inflection among the samples. Both sides of each knot are there, so jumps show.
 * For a curve in a plane of constant z it is signed: positive where the curve turns left.
 */
export function curvaturePlot(curve: Curve, stepsPerSpan = 8): CurvatureSample[] {
  if (!Number.isInteger(stepsPerSpan) || stepsPerSpan < 1 || stepsPerSpan > 10_000) {
    throw new InputError('stepsPerSpan', `must be a whole number from 1 to 10000, but is ${stepsPerSpan}`);
  }
  const nurbs = curve.toNurbs();
  const curvature = isLevel(nurbs.points) ? signedCurvature : curvatureAt;
  const speed = (t: number): number => norm(nurbs.derivatives(t, 1)[1]);
  let length = 0;
  return nurbs.beziers().flatMap((bezier) => {
    const [from, to] = bezier.domain;
    const box = boxAround(bezier.points);
    // The shape of a very short span is lost when it is cut from the curve.
    const turns = longestSide(box) > 1e-6 * magnitudeOf(box) ? new BezierSpan(bezier, 'curve').curvatureTurns() : [];
    const end = to < nurbs.domain[1] ? Math.max(from, to - Number.EPSILON * Math.abs(to || from)) : to;
    return ascending([...stepsOver(from, to, stepsPerSpan), ...turns].map((t) => Math.min(t, end))).map((t, i, all) => {
      if (i > 0) length += lengthBetween(speed, all[i - 1], t);
      const value = curvature(nurbs, t);
      if (!Number.isFinite(value)) throw new InputError('curve', `stands still at t = ${t}, so has no tangent there`);
      return { t: curve.fromNurbsParameter(t), length, curvature: value };
    });
  });
}

/** By Gauss's rule with three points, which is ample for a plot and takes no longer where the curve is noisy. */
function lengthBetween(speed: (t: number) => number, from: number, to: number): number {
  const [middle, reach] = [(from + to) / 2, (Math.sqrt(0.6) * (to - from)) / 2];
  return ((to - from) * (5 * speed(middle - reach) + 8 * speed(middle) + 5 * speed(middle + reach))) / 18;
}
