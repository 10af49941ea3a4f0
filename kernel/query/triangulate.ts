import { InputError, requirePositive } from '../math/errors.js';
import { diagonalOf } from '../geometry/boxes/box.js';
import type { Solid } from '../topology/solid.js';
import { tessellate } from './curved/tessellate.js';
import { triangulatePolyhedron } from '../polyhedra/query/triangulate.js';

/** A closed mesh. Sheets that touch share their vertices. */
export interface TriangleMesh {
  /** x, y, z for each vertex. */
  readonly positions: Float64Array;
  /** Three vertex indices for each triangle, counter-clockwise seen from outside. */
  readonly triangles: Uint32Array;
  /** For a curved solid: the furthest that a triangle strays from the boundary. The vertices lie on it. */
  readonly chord?: number;
}

export interface TriangulateOptions {
  /** How far a triangle may stray from a curved face. By default 2e-3 of the solid's diagonal; at least 1e-6 of it. */
  readonly chord?: number;
}

export function triangulate({ body }: Solid, options: TriangulateOptions = {}): TriangleMesh {
  if (options.chord !== undefined) requirePositive('chord', options.chord);
  if (body.kind === 'planar') return triangulatePolyhedron(body.polyhedron);
  const size = body.faces.length === 0 ? 0 : diagonalOf(body.box);
  const { chord = 2e-3 * size } = options;
  if (chord < 1e-6 * size)
    throw new InputError('chord', `must be at least ${1e-6 * size} for this solid, but is ${chord}`);
  return { ...tessellate(body, chord), chord };
}
