import { InputError, requireFinite } from '../math/errors.js';
import { PairTable } from '../math/pair-table.js';
import type { Vec3 } from '../math/vec3.js';
import { bodyFromPolygons, bodyWoundBy } from '../polyhedra/from-given.js';
import type { Polyhedron } from '../polyhedra/polyhedron.js';
import { Solid } from '../topology/solid.js';
import { emptySolid } from './primitives.js';
import { weld } from './weld.js';

/** A ring of vertex indices, counter-clockwise from outside; or a list of rings, the outer first and then the holes. */
export type FaceIndices = readonly number[] | readonly (readonly number[])[];

/**
 * The solid that some faces bound. Equal points are one vertex, coplanar neighbours merge, a face that is not flat is cut
 * into triangles, and faces with no area are dropped. Sheets may touch along an edge or at a point.
 *
 * @param options with `resolve`, the faces may cross, overlap and lie inside one another, and the solid is the points that
 * they wind round a positive number of times
 * @throws InputError if the faces are open, inconsistently turned, inside out or crossing
 */
export function polyhedron(
  vertices: readonly Vec3[],
  faces: readonly FaceIndices[],
  options: { resolve?: boolean } = {},
): Solid {
  const coordinates = new Float64Array(3 * vertices.length);
  vertices.forEach(([x, y, z], i) => {
    if (!Number.isFinite(x + y + z)) requireFinite(`vertices[${i}]`, x, y, z);
    coordinates.set([x, y, z], 3 * i);
  });
  const polygons = weld(
    coordinates,
    faces.map((face, i) => ringsOf(face, i, vertices.length)),
  );
  if (polygons.faceCount === 0) return emptySolid();
  requireClosed(polygons);
  return new Solid(options.resolve ? bodyWoundBy(polygons).body : bodyFromPolygons(polygons, 'faces'));
}

function ringsOf(face: FaceIndices, index: number, vertexCount: number): readonly (readonly number[])[] {
  const rings = (typeof face[0] === 'object' ? face : [face]) as readonly (readonly number[])[];
  if (rings[0].length < 3)
    throw new InputError(`faces[${index}]`, `needs at least 3 vertices, but has ${rings[0].length}`);
  for (const ring of rings) {
    for (const vertex of ring) {
      if (Number.isInteger(vertex) && vertex >= 0 && vertex < vertexCount) continue;
      throw new InputError(`faces[${index}]`, `names vertex ${vertex}, but the vertices are 0 to ${vertexCount - 1}`);
    }
  }
  return rings;
}

function requireClosed(polygons: Polyhedron): void {
  const edges = new PairTable(polygons.corners.length >> 1);
  const uses: { balance: number; count: number; face: number }[] = [];
  for (let face = 0; face < polygons.faceCount; face++) {
    for (const loop of polygons.loopsOf(face)) {
      loop.forEach((u, i) => {
        const v = loop[(i + 1) % loop.length];
        const use = (uses[edges.addUnordered(u, v)] ??= { balance: 0, count: 0, face });
        use.balance += u < v ? 1 : -1;
        use.count++;
        use.face = face;
      });
    }
  }
  const edge = uses.findIndex(({ balance }) => balance !== 0);
  if (edge < 0) return;
  const [from, to] = [edges.first[edge], edges.second[edge]].map((vertex) => `(${polygons.point(vertex).join(', ')})`);
  const cause =
    uses[edge].count % 2 === 1
      ? `the surface is open along the edge from ${from} to ${to}`
      : `the faces are inconsistently turned: two run the same way along the edge from ${from} to ${to}`;
  throw new InputError(`faces[${polygons.sources[uses[edge].face]}]`, cause);
}
