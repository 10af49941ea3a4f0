import type { Vec3 } from '../math/vec3.js';
import { exactVolume, volumeError } from './exact-volume.js';
import type { Polyhedron } from './polyhedron.js';

export interface Integrals {
  /** Signed: negative for a cavity. */
  readonly volume: number;
  readonly area: number;
  /** The point that the moment is taken about. It is on the faces, so that little cancels far from the origin. */
  readonly origin: Vec3;
  readonly moment: Vec3;
}

/** The volume and first moment that a closed set of faces encloses, and its area. */
export function faceIntegrals(polyhedron: Polyhedron, faces: readonly number[]): Integrals {
  const integrals = roundedIntegrals(polyhedron, faces);
  const { exact } = polyhedron;
  if (!exact || Math.abs(integrals.volume) > volumeError(polyhedron, exact, faces)) return integrals;
  // A sheet or a needle as thin as the rounding of its coordinates: doubles give not even the sign.
  return { ...integrals, volume: exactVolume(polyhedron, exact, faces), moment: [0, 0, 0] };
}

function roundedIntegrals(polyhedron: Polyhedron, faces: readonly number[]): Integrals {
  const { positions: p, planes, faceLoops, loopCorners, corners } = polyhedron;
  const origin = polyhedron.point(corners[polyhedron.firstCorner(faces[0])]);
  const [ox, oy, oz] = origin;
  let [volume, area, mx, my, mz] = [0, 0, 0, 0, 0];
  for (const face of faces) {
    // A fan from one vertex of the face over all of its loops.
    const apex = 3 * corners[polyhedron.firstCorner(face)];
    const ax = p[apex] - ox;
    const ay = p[apex + 1] - oy;
    const az = p[apex + 2] - oz;
    for (let loop = faceLoops[face]; loop < faceLoops[face + 1]; loop++) {
      const end = loopCorners[loop + 1];
      for (let c = loopCorners[loop], u = 3 * corners[end - 1]; c < end; u = 3 * corners[c++]) {
        const v = 3 * corners[c];
        const bx = p[u] - p[apex];
        const by = p[u + 1] - p[apex + 1];
        const bz = p[u + 2] - p[apex + 2];
        const cx = p[v] - p[apex];
        const cy = p[v + 1] - p[apex + 1];
        const cz = p[v + 2] - p[apex + 2];
        const nx = by * cz - bz * cy;
        const ny = bz * cx - bx * cz;
        const nz = bx * cy - by * cx;
        const cone = ax * nx + ay * ny + az * nz;
        area += nx * planes[4 * face] + ny * planes[4 * face + 1] + nz * planes[4 * face + 2];
        volume += cone;
        mx += cone * (3 * ax + bx + cx);
        my += cone * (3 * ay + by + cy);
        mz += cone * (3 * az + bz + cz);
      }
    }
  }
  return { volume: volume / 6, area: area / 2, origin, moment: [mx / 24, my / 24, mz / 24] };
}
