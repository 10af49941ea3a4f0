import { requireFinite } from '../math/errors.js';
import type { Vec3 } from '../math/vec3.js';
import type { Solid } from '../topology/solid.js';
import { secondMomentsCurved } from './curved/measure.js';
import { measure } from './measure.js';
import { secondMomentsOfPolyhedron } from '../polyhedra/query/inertia.js';

/** The rows of the inertia tensor at unit density, about the centroid unless another point is given. */
export function inertia(solid: Solid, about: Vec3 = measure(solid).centroid): [Vec3, Vec3, Vec3] {
  requireFinite('about', about[0], about[1], about[2]);
  const { body } = solid;
  const [[xx, xy, xz], [, yy, yz], [, , zz]] =
    body.kind === 'planar' ? secondMomentsOfPolyhedron(body.polyhedron, about) : secondMomentsCurved(body, about);
  return [
    [yy + zz, 0 - xy, 0 - xz],
    [0 - xy, xx + zz, 0 - yz],
    [0 - xz, 0 - yz, xx + yy],
  ];
}
