import { boxAround, magnitudeOf } from '../../geometry/boxes/box.js';
import { NurbsCurve } from '../../geometry/nurbs-curve.js';
import { NurbsSurface } from '../../geometry/nurbs-surface.js';
import { InputError } from '../../math/errors.js';
import { add, distance, lerp, sub, type Vec3 } from '../../math/vec3.js';

/**
 * The bilinearly blended Coons patch within four polynomial splines that follow one another round it. The first is its
 * side v = 0. Opposite sides must have the same degree; their knots may differ.
 */
export function coonsPatch(sides: readonly NurbsCurve[]): NurbsSurface {
  if (sides.length !== 4) throw new InputError('sides', `needs 4 curves, but has ${sides.length}`);
  const curves = sides.map((side, i) => overUnitRange(side, `sides[${i}]`));
  const noise = 1e-12 * magnitudeOf(boxAround(curves.flatMap(({ points }) => points)));
  curves.forEach((curve, i) => {
    const gap = distance(curve.point(0), curves[(i + 3) % 4].point(1));
    if (gap > noise) throw new InputError(`sides[${i}]`, `starts ${gap} from the end of the side before it`);
    if (i > 1 && curve.degree !== curves[i - 2].degree) {
      throw new InputError(
        `sides[${i}]`,
        `has degree ${curve.degree}, but the opposite side has ${curves[i - 2].degree}`,
      );
    }
  });
  const [bottom, top] = withSameKnots(curves[0], curves[2].reversed());
  const [left, right] = withSameKnots(curves[3].reversed(), curves[1]);
  const [b, t, l, r] = [bottom, top, left, right].map(({ points }) => points);
  const across = grevilleOf(left);
  const points = grevilleOf(bottom).map((u, i) =>
    across.map((v, j): Vec3 => {
      const corners = lerp(lerp(b[0], t[0], v), lerp(b[b.length - 1], t[t.length - 1], v), u);
      return add(lerp(b[i], t[i], v), sub(lerp(l[j], r[j], u), corners));
    }),
  );
  return NurbsSurface.of({ points, degree: [bottom.degree, left.degree], knots: [bottom.knots, left.knots] });
}

function overUnitRange(curve: NurbsCurve, parameter: string): NurbsCurve {
  const { points, weights, degree, knots, domain } = curve.trimmed(curve.domain);
  if (weights.some((weight) => Math.abs(weight - weights[0]) > 1e-14 * weight)) {
    throw new InputError(parameter, 'must have equal weights');
  }
  return NurbsCurve.of({ points, degree, knots: knots.map((knot) => (knot - domain[0]) / (domain[1] - domain[0])) });
}

function withSameKnots(a: NurbsCurve, b: NurbsCurve): NurbsCurve[] {
  const count = ({ knots }: NurbsCurve, t: number): number => knots.filter((knot) => knot === t).length;
  const toward = (curve: NurbsCurve, other: NurbsCurve): NurbsCurve =>
    other.breaks.reduce((result, t) => result.insertKnot(t, count(other, t) - count(curve, t)), curve);
  return [toward(a, b), toward(b, a)];
}

/** The coefficients of the function t itself, by which the blend is exact. */
function grevilleOf({ degree, knots, count }: NurbsCurve): number[] {
  return Array.from({ length: count }, (_, i) => knots.slice(i + 1, i + 1 + degree).reduce((a, b) => a + b) / degree);
}
