import { cross, dot, sub, type Vec3 } from '../../math/vec3.js';
import type { Polyhedron } from '../polyhedron.js';
import { connectedFaces } from './measure.js';
import { faceIntegrals } from '../face-integrals.js';

const AXES = [0, 1, 2];

/** The integrals over the volume of the products of two coordinates, measured from a point: a symmetric matrix. */
export function secondMomentsOfPolyhedron(polyhedron: Polyhedron, about: Vec3): number[][] {
  const total = AXES.map(() => [0, 0, 0]);
  // Each part is summed about a point of its own and then moved, so that a distant one costs no digits.
  for (const faces of connectedFaces(polyhedron)) {
    const { origin, volume, moment } = faceIntegrals(polyhedron, faces);
    const own = secondMoments(polyhedron, faces, origin);
    const shift = sub(origin, about);
    for (const i of AXES) {
      for (const j of AXES)
        total[i][j] += own[i][j] + shift[i] * moment[j] + shift[j] * moment[i] + shift[i] * shift[j] * volume;
    }
  }
  return total;
}

/** A signed sum over tetrahedra from the origin to a fan of each loop. */
function secondMoments(polyhedron: Polyhedron, faces: readonly number[], origin: Vec3): number[][] {
  const sums = AXES.map(() => [0, 0, 0]);
  for (const loop of faces.flatMap((face) => polyhedron.loopsOf(face))) {
    const corners = loop.map((vertex) => sub(polyhedron.point(vertex), origin));
    for (let k = 2; k < corners.length; k++) {
      const [a, b, c] = [corners[0], corners[k - 1], corners[k]];
      const weight = dot(a, cross(b, c)) / 120;
      for (const i of AXES) {
        for (const j of AXES) {
          sums[i][j] +=
            weight * (a[i] * a[j] + b[i] * b[j] + c[i] * c[j] + (a[i] + b[i] + c[i]) * (a[j] + b[j] + c[j]));
        }
      }
    }
  }
  return sums;
}
