import { cross, dot, norm, sub } from '../math/vec3.js';
import { NurbsCurve, type Curve } from './nurbs-curve.js';

/** Parameters of a bounded curve, its ends included, between which it turns by about `turn` radians at most. */
export function polylineOf(curve: Curve, turn = 0.1): number[] {
  const [from, to] = curve.domain;
  const cuts =
    curve instanceof NurbsCurve ? curve.breaks : [0, 0.3, 0.62].map((s) => from + s * (to - from)).concat(to);
  const parameters = [from];
  const walk = (low: number, high: number, depth: number): void => {
    const [first, last] = [curve.point(low), curve.point(high)];
    // Two inner points, since the middle of an S lies on its chord.
    const bent = [0.3, 0.7].some((share) => {
      const inner = curve.point(low + share * (high - low));
      const [a, b] = [sub(inner, first), sub(last, inner)];
      return (
        norm(cross(a, b)) > (turn / 2) * dot(a, b) && norm(cross(a, b)) > 1e-14 * norm(inner) * norm(sub(last, first))
      );
    });
    if (!bent || depth === 0) return void parameters.push(high);
    walk(low, (low + high) / 2, depth - 1);
    walk((low + high) / 2, high, depth - 1);
  };
  cuts.slice(1).forEach((high, i) => walk(cuts[i], high, 10));
  return parameters;
}
