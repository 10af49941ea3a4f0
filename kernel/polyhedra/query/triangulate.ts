import { spaceOf } from '../exact-space.js';
import type { Polyhedron } from '../polyhedron.js';
import { Triangulator } from '../triangulator.js';

/** Triangles that come face by face. */
export interface FacedTriangles {
  readonly positions: Float64Array;
  readonly triangles: Uint32Array;
  /** For each face, the number of triangles up to and with its own. */
  readonly faceEnds: ArrayLike<number>;
}

export function triangulatePolyhedron(polyhedron: Polyhedron): FacedTriangles {
  const triangulator = new Triangulator(spaceOf(polyhedron));
  const triangles: number[] = [];
  const faceEnds = new Uint32Array(polyhedron.faceCount);
  for (let face = 0; face < polyhedron.faceCount; face++) {
    triangulator.face(face, triangles);
    faceEnds[face] = triangles.length / 3;
  }
  return { positions: polyhedron.positions.slice(), triangles: new Uint32Array(triangles), faceEnds };
}
