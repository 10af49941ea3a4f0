import { InputError } from '../../math/errors.js';
import { arcLength, curvatureAt } from '../curve.js';
import type { Curve } from '../nurbs-curve.js';
import { ascending, isLevel, signedCurvature, spansOf, stepsOver } from './spans.js';

export interface CurvatureSample {
  readonly t: number;
  /** Along the curve from its start. */
  readonly length: number;
  readonly curvature: number;
}

/**
 * Curvature against length, with every peak and inflection among the samples. Each knot is there twice, so a jump shows.
 * For a curve in a plane of constant z it is signed: positive where the curve turns left.
 */
export function curvaturePlot(curve: Curve, stepsPerSpan = 8): CurvatureSample[] {
  if (!Number.isInteger(stepsPerSpan) || stepsPerSpan < 1 || stepsPerSpan > 10_000) {
    throw new InputError('stepsPerSpan', `must be a whole number from 1 to 10000, but is ${stepsPerSpan}`);
  }
  const nurbs = curve.toNurbs();
  const curvature = isLevel(nurbs.points) ? signedCurvature : curvatureAt;
  let length = 0;
  return spansOf(nurbs, 'curve').flatMap((span) =>
    ascending([...stepsOver(span.from, span.to, stepsPerSpan), ...span.curvatureTurns()]).map((t, i, all) => {
      if (i > 0) length += arcLength(span.bezier, [all[i - 1], t]);
      return { t: curve.fromNurbsParameter(t), length, curvature: curvature(span.bezier, t) };
    }),
  );
}
