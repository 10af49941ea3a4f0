import type { ChebyshevCurve } from './chebyshev-curve.js';
import type { Ellipse, Line } from './conics.js';
import type { Range } from './curve.js';

/** The curves that edges run along. `ChebyshevCurve.along` gives any other curve such a form, true to rounding. */
export type EdgeCurve = Line | Ellipse | ChebyshevCurve;

/** The parameter equal to t, up to whole periods, that is not below `from`. */
export function periodFrom({ period }: EdgeCurve, t: number, from: number): number {
  return period === Infinity ? t : t - period * Math.floor((t - from) / period);
}

/** A part of a curve. The range of a closed curve may reach past its domain. */
export interface CurveSegment {
  readonly curve: EdgeCurve;
  readonly range: Range;
}

/** The range on the image of a curve that holds the images of its points: a skew shifts the parameter of an ellipse. */
export function rangeOnImage({ curve, range }: CurveSegment, image: EdgeCurve): Range {
  const shift = curve.period === Infinity ? 0 : image.domain[0] - curve.domain[0];
  return [range[0] + shift, range[1] + shift];
}
