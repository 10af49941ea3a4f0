import { boxMagnitude } from '../math/box-pairs.js';
import type { Vec3 } from '../math/vec3.js';
import { roundingAt } from '../polyhedra/precision.js';
import type { Solid } from '../topology/solid.js';
import { countCurved, measureCurved } from './curved/measure.js';
import { accuracyOf } from './curved/validate.js';
import { countPolyhedron, measurePolyhedron } from '../polyhedra/query/measure.js';

export interface Measures {
  readonly volume: number;
  readonly area: number;
  /** The origin for the empty solid. */
  readonly centroid: Vec3;
}

export interface ElementCounts {
  /** Connected pieces of the interior: two cubes that share only an edge are 2, and a hollow cube is 1. */
  readonly solids: number;
  readonly faces: number;
  /** An edge or a vertex that several sheets share counts once. */
  readonly edges: number;
  readonly vertices: number;
}

export function measure({ body }: Solid): Measures {
  return body.kind === 'curved' ? measureCurved(body) : measurePolyhedron(body.polyhedron);
}

export function countElements({ body }: Solid): ElementCounts {
  return body.kind === 'curved' ? countCurved(body) : countPolyhedron(body.polyhedron);
}

/** How far a solid's boundary may be from the exact one: the tolerance of the Booleans behind it, and rounding. */
export function toleranceOf({ body }: Solid): number {
  if (body.kind === 'curved') return accuracyOf(body);
  const { precision, bounds, exact } = body.polyhedron;
  const rounding = roundingAt(boxMagnitude(bounds)) + Math.max(precision.noise, exact?.error ?? 0);
  return Math.max(body.tolerance, rounding) + precision.slack;
}
