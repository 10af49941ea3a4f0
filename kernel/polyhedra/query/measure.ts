import { DisjointSets } from '../../math/disjoint-sets.js';
import { add, addScaled, scale, sub, type Vec3 } from '../../math/vec3.js';
import { spaceOf } from '../exact-space.js';
import { faceIntegrals } from '../face-integrals.js';
import type { Polyhedron } from '../polyhedron.js';
import { Shells } from '../shells.js';

export function measurePolyhedron(polyhedron: Polyhedron): { volume: number; area: number; centroid: Vec3 } {
  const parts = connectedFaces(polyhedron).map((faces) => faceIntegrals(polyhedron, faces));
  const origin: Vec3 = parts[0]?.origin ?? [0, 0, 0];
  let [volume, area] = [0, 0];
  let moment: Vec3 = [0, 0, 0];
  for (const part of parts) {
    volume += part.volume;
    area += part.area;
    moment = addScaled(add(moment, part.moment), sub(part.origin, origin), part.volume);
  }
  // A sheet thinner than the rounding of its coordinates can come out a little below zero.
  if (!(volume > 0)) return { volume: 0, area: Math.max(area, 0), centroid: origin };
  return { volume, area, centroid: add(origin, scale(moment, 1 / volume)) };
}

/** Each part is measured about a point of its own, so that a distant one costs the others no digits. */
export function connectedFaces(polyhedron: Polyhedron): number[][] {
  const { corners, faceCount, vertexCount } = polyhedron;
  const sets = new DisjointSets(vertexCount);
  for (let face = 0; face < faceCount; face++) {
    const [start, end] = [polyhedron.firstCorner(face), polyhedron.firstCorner(face + 1)];
    for (let c = start + 1; c < end; c++) sets.join(corners[start], corners[c]);
  }
  const parts: number[][] = [];
  const partOfRoot = new Int32Array(vertexCount);
  for (let face = 0; face < faceCount; face++) {
    const root = sets.find(corners[polyhedron.firstCorner(face)]);
    partOfRoot[root] ||= parts.push([]);
    parts[partOfRoot[root] - 1].push(face);
  }
  return parts;
}

export function countPolyhedron(polyhedron: Polyhedron): {
  solids: number;
  faces: number;
  edges: number;
  vertices: number;
} {
  const shells = new Shells(spaceOf(polyhedron));
  const solids = shells.outer().filter(Boolean).length;
  return { solids, faces: polyhedron.faceCount, edges: shells.edges.size, vertices: polyhedron.vertexCount };
}
