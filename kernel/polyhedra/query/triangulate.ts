import { spaceOf } from '../exact-space.js';
import type { Polyhedron } from '../polyhedron.js';
import { Triangulator } from '../triangulator.js';

export function triangulatePolyhedron(polyhedron: Polyhedron): { positions: Float64Array; triangles: Uint32Array } {
  const triangulator = new Triangulator(spaceOf(polyhedron));
  const triangles: number[] = [];
  for (let face = 0; face < polyhedron.faceCount; face++) triangulator.face(face, triangles);
  return { positions: polyhedron.positions.slice(), triangles: new Uint32Array(triangles) };
}
