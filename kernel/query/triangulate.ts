import type { Solid } from '../topology/solid.js';
import { triangulatePolyhedron } from './planar/triangulate.js';

/** A closed mesh. Sheets that touch share their vertices. */
export interface TriangleMesh {
  /** x, y, z for each vertex. */
  readonly positions: Float64Array;
  /** Three vertex indices for each triangle, counter-clockwise seen from outside. */
  readonly triangles: Uint32Array;
}

export function triangulate({ body }: Solid): TriangleMesh {
  return triangulatePolyhedron(body.polyhedron);
}
