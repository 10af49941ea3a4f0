import { PlaneSurface } from '../../geometry/analytic/index.js';
import type { FaceSurface } from '../../geometry/face-surface.js';
import { INNER_FRACTIONS } from '../../math/sampling.js';
import { dot, norm, scale, type Vec3 } from '../../math/vec3.js';
import { areaVectorOf } from '../area-vector.js';
import { tailOf, type Loop } from '../edge.js';

/* A flat face that is being edited follows its edges. */

/** The rounding of a point that has been through a few operations, as a share of its distance from the origin. */
export const ROUNDING = 64 * Number.EPSILON;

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
