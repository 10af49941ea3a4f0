import { requirePositive } from '../math/errors.js';
import { cross, distance, lerp, type Vec3 } from '../math/vec3.js';
import type { Edge } from '../topology/edge.js';
import { Face } from '../topology/face.js';
import { polygonsOf } from '../topology/polygons.js';
import type { Solid } from '../topology/solid.js';

/** A connected part of a plane: its outer ring, and then its holes, which run the other way. */
export type FlatRegion = Vec3[][];

/** The faces with which a solid stands on the plane z = 0, counter-clockwise seen from above. */
export function floorOf(solid: Solid, tolerance: number, chord: number): FlatRegion[] {
  const { body } = solid;
  const undersides =
    body.kind === 'planar' ? undersidesOfPolyhedron(solid) : body.faces.flatMap((face) => curvedUnderside(face, chord));
  return undersides
    .filter((rings) => rings.every((ring) => ring.every(([, , z]) => Math.abs(z) <= tolerance)))
    .map((rings) => rings.filter((ring) => ring.length > 2).map((ring) => ring.reverse()));
}

function undersidesOfPolyhedron(solid: Solid): FlatRegion[] {
  const { vertices, faces } = polygonsOf(solid);
  return faces
    .filter(({ normal }) => normal[2] < -0.5)
    .map(({ loops }) => loops.map((loop) => loop.map((index) => vertices[index])));
}

function curvedUnderside(face: Face, chord: number): FlatRegion[] {
  if (face.surface.kind !== 'plane' || face.outwardNormal([0, 0, 0])[2] > -0.5) return [];
  requirePositive('chord', chord);
  const rings = face.loops.map((loop) =>
    loop.flatMap(({ edge, sense }) =>
      (sense ? pointsAlong(edge, chord) : pointsAlong(edge, chord).reverse()).slice(0, -1),
    ),
  );
  const turning = (ring: Vec3[]): number =>
    ring.reduce((sum, point, i) => sum + cross(point, ring[(i + 1) % ring.length])[2], 0);
  return [rings.sort((a, b) => turning(a) - turning(b))];
}

/** From the edge's start to its end. */
function pointsAlong({ curve, t0, t1, start }: Edge, chord: number): Vec3[] {
  const upTo = (a: number, b: number, depth: number): Vec3[] => {
    const [from, to] = [curve.point(a), curve.point(b)];
    const isClose = (s: number): boolean => distance(curve.point(a + s * (b - a)), lerp(from, to, s)) <= chord;
    if (depth === 20 || [0.25, 0.5, 0.75].every(isClose)) return [to];
    return [...upTo(a, (a + b) / 2, depth + 1), ...upTo((a + b) / 2, b, depth + 1)];
  };
  const breaks = curve.subdivision(t0, t1);
  return [start.point, ...breaks.slice(1).flatMap((end, i) => upTo(breaks[i], end, 0))];
}
