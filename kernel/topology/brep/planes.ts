import { PlaneSurface } from '../../geometry/analytic/index.js';
import type { FaceSurface } from '../../geometry/face-surface.js';
import { gaussIntegral } from '../../math/gauss.js';
import { INNER_FRACTIONS } from '../../math/sampling.js';
import { addScaled, AXES, cross, dot, norm, scale, sub, type Vec3 } from '../../math/vec3.js';
import { headOf, tailOf, type Edge, type Loop } from '../edge.js';

/* A flat face that is being edited follows its edges. */

/** The rounding of a point that has been through a few operations, as a share of its distance from the origin. */
export const ROUNDING = 64 * Number.EPSILON;

/** Normal to a loop by the right-hand rule, and as long as the area of its shadow is large. */
export function areaVectorOf(loop: Loop): Vec3 {
  let twice: Vec3 = [0, 0, 0];
  for (const coedge of loop) {
    const apex = tailOf(loop[0]).point;
    twice =
      coedge.edge.curve.kind === 'line'
        ? addScaled(twice, cross(sub(tailOf(coedge).point, apex), sub(headOf(coedge).point, apex)), 1)
        : addScaled(twice, twiceSwept(coedge.edge, apex), coedge.sense ? 1 : -1);
  }
  return scale(twice, 0.5);
}

function twiceSwept({ curve, t0, t1 }: Edge, apex: Vec3): Vec3 {
  const breaks = curve.subdivision(t0, t1);
  const [x, y, z] = AXES.map((axis) => {
    const rate = (t: number): number => dot(axis, cross(sub(curve.point(t), apex), curve.velocity(t)));
    return breaks.slice(1).reduce((sum, end, i) => sum + gaussIntegral(rate, breaks[i], end), 0);
  });
  return [x, y, z];
}

/** The plane of a face's outer loop: the one given, while that holds the loop and faces its way, or if there is no other. */
export function planeOf(outer: Loop, given: FaceSurface, sense: boolean, accuracy: number): FaceSurface {
  const normal = scale(areaVectorOf(outer), sense ? 1 : -1);
  if (!(norm(normal) > 0)) return given;
  const holds = (point: Vec3, tolerance: number): boolean =>
    Math.abs(given.distance(point)) <= tolerance + accuracy + ROUNDING * norm(point);
  const fits = outer.every(
    ({ edge }) =>
      [edge.start, edge.end].every(({ point, tolerance }) => holds(point, tolerance)) &&
      INNER_FRACTIONS.every((share) => holds(edge.at(share), edge.tolerance)),
  );
  const { point } = tailOf(outer[0]);
  return fits && dot(normal, given.normal(point)) > 0 ? given : PlaneSurface.through(point, normal);
}
