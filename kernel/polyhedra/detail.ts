import { boxMagnitude } from '../math/box-pairs.js';
import { cross, distance, norm, sub } from '../math/vec3.js';
import type { Polyhedron } from './polyhedron.js';
import { roundingAt } from './precision.js';
import { Contradiction } from './space.js';
import { TolerantSpace } from './tolerant-space.js';
import { Triangulator } from './triangulator.js';

/** Whether some edge or sliver is so small that rounding may have collapsed it or turned it over. */
export function isDelicate({ precision, bounds }: Polyhedron): boolean {
  return precision.detail < roundingAt(boxMagnitude(bounds)) + precision.noise;
}

/** The same polyhedron, with its detail measured on its doubles: the least height of any triangle of any face. */
export function withMeasuredDetail(polyhedron: Polyhedron): Polyhedron {
  return polyhedron.with({ precision: { ...polyhedron.precision, detail: leastHeight(polyhedron) } });
}

function leastHeight(polyhedron: Polyhedron): number {
  const triangulator = new Triangulator(new TolerantSpace(polyhedron, 0));
  const triangles: number[] = [];
  try {
    for (let face = 0; face < polyhedron.faceCount; face++) triangulator.face(face, triangles);
  } catch (error) {
    if (!(error instanceof Contradiction)) throw error;
    return 0;
  }
  let least = Infinity;
  for (let t = 0; t < triangles.length; t += 3) {
    const a = polyhedron.point(triangles[t]);
    const b = polyhedron.point(triangles[t + 1]);
    const c = polyhedron.point(triangles[t + 2]);
    const base = Math.max(distance(a, b), distance(b, c), distance(c, a));
    least = Math.min(least, norm(cross(sub(b, a), sub(c, a))) / base || 0);
  }
  return least;
}
