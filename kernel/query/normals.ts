import { memoised } from '../math/collections.js';
import { distance, lerp, type Vec3 } from '../math/vec3.js';
import { pointAt } from '../polyhedra/polyhedron.js';
import type { Face } from '../topology/face.js';
import type { Body } from '../topology/solid.js';

/** A corner this near a pole, as a share of its triangle, is at it. The normal is taken this far into the triangle. */
const BESIDE_POLE = 1e-6;

/** The outward normal of each triangle's own face at each of its corners: nine numbers for a triangle. */
export function normalsOf(
  body: Body,
  positions: Float64Array,
  triangles: Uint32Array,
  faces: Uint32Array,
): Float64Array {
  const normals = new Float64Array(3 * triangles.length);
  if (body.kind === 'planar') {
    faces.forEach((face, triangle) => {
      const normal = body.polyhedron.normal(face);
      for (let corner = 0; corner < 3; corner++) normals.set(normal, 9 * triangle + 3 * corner);
    });
    return normals;
  }
  const normalsOn = memoised((face: Face) =>
    memoised((vertex: number) => face.outwardNormal(pointAt(positions, vertex))),
  );
  faces.forEach((index, triangle) => {
    const face = body.faces[index];
    const vertices = Array.from(triangles.subarray(3 * triangle, 3 * triangle + 3));
    const corners = vertices.map((vertex) => pointAt(positions, vertex));
    vertices.forEach((vertex, k) => {
      const normal = besidePole(face, corners, k) ?? normalsOn(face)(vertex);
      normals.set(normal, 9 * triangle + 3 * k);
    });
  });
  return normals;
}

/** An apex has no one normal, so each triangle gets that of its own side of it. */
function besidePole(face: Face, corners: readonly Vec3[], k: number): Vec3 | undefined {
  if (face.surface.poles.length === 0) return undefined;
  const opposite = lerp(corners[(k + 1) % 3], corners[(k + 2) % 3], 0.5);
  const near = BESIDE_POLE * distance(corners[k], opposite) + face.looseness;
  const pole = face.surface.poles.find(({ point }) => distance(point, corners[k]) <= near);
  return pole && face.outwardNormal(lerp(pole.point, opposite, BESIDE_POLE));
}
