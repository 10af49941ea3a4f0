import { polyhedron } from '../build/polyhedron.js';
import { memoised } from '../math/collections.js';
import { InputError } from '../math/errors.js';
import { dot, norm, normalize, sub, type Vec3 } from '../math/vec3.js';
import { RELATIVE_TOLERANCE } from '../polyhedra/precision.js';
import { areaVectorOf } from '../topology/area-vector.js';
import { tailOf, type Vertex } from '../topology/edge.js';
import type { Solid } from '../topology/solid.js';
import type { DraftFace } from './draft.js';

/** Of the polyhedral engine's tolerance: it keeps a face whole that is flat to a half, and its own plane may differ. */
const FLAT = RELATIVE_TOLERANCE / 4;

/**
 * The faces as a polyhedron, whose Booleans never refuse; nothing if that would lose anything, or they are no solid as they
 * stand.
 */
export function polyhedronOf(faces: readonly DraftFace[], size: number): Solid | undefined {
  const points: Vec3[] = [];
  const indexOf = memoised(({ point }: Vertex) => points.push(point) - 1);
  const polygons: number[][][] = [];
  for (const { surface, loops } of faces) {
    if (surface.kind !== 'plane' || loops.flat().some(({ edge }) => edge.curve.kind !== 'line')) return undefined;
    const rings = loops.map((loop) => ({ corners: loop.map(tailOf), area: areaVectorOf(loop) }));
    const [outer] = rings.sort((a, b) => norm(b.area) - norm(a.area));
    const normal = normalize(outer.area);
    const isFlat = ({ point }: Vertex): boolean =>
      Math.abs(dot(sub(point, outer.corners[0].point), normal)) <= FLAT * size;
    if (!rings.every(({ corners }) => corners.every(isFlat))) return undefined;
    polygons.push(rings.map(({ corners }) => corners.map(indexOf)));
  }
  try {
    return polyhedron(points, polygons);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
