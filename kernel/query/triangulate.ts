import { InputError, requirePositive } from '../math/errors.js';
import { diagonalOf } from '../geometry/boxes/box.js';
import type { Body, Solid } from '../topology/solid.js';
import { tessellate } from './curved/tessellate.js';
import { normalsOf } from './normals.js';
import { triangulatePolyhedron, type FacedTriangles } from '../polyhedra/query/triangulate.js';

/** A closed mesh. Sheets that touch share their vertices. */
export interface TriangleMesh {
  /** x, y, z for each vertex. */
  readonly positions: Float64Array;
  /** Three vertex indices for each triangle, counter-clockwise seen from outside. */
  readonly triangles: Uint32Array;
  /** For a curved solid: the furthest that a triangle strays from the boundary. The vertices lie on it. */
  readonly chord?: number;
}

/** A solid's mesh. `faces` and `normals` are worked out when first read, and are left out when the mesh is copied or sent. */
export interface SolidMesh extends TriangleMesh {
  /** For each triangle, the index of its face in `facesOf(solid)`. */
  readonly faces: Uint32Array;
  /** For each entry of `triangles`, x, y and z of the true outward normal of that triangle's face at that corner. */
  readonly normals: Float64Array;
}

/** As shares of the solid's diagonal. A finer mesh than the least would have millions of triangles on each curved face. */
const [DEFAULT_CHORD, LEAST_CHORD] = [2e-3, 1e-6];

export interface TriangulateOptions {
  /** How far a triangle may stray from a curved face. By default 2e-3 of the solid's diagonal; at least 1e-6 of it. */
  readonly chord?: number;
}

export function triangulate({ body }: Solid, options: TriangulateOptions = {}): SolidMesh {
  if (options.chord !== undefined) requirePositive('chord', options.chord);
  if (body.kind === 'planar') return new LazyMesh(body, triangulatePolyhedron(body.polyhedron));
  const size = body.faces.length === 0 ? 0 : diagonalOf(body.box);
  const { chord = DEFAULT_CHORD * size } = options;
  if (chord < LEAST_CHORD * size)
    throw new InputError('chord', `must be at least ${LEAST_CHORD * size} for this solid, but is ${chord}`);
  return Object.assign(new LazyMesh(body, tessellate(body, chord)), { chord });
}

class LazyMesh implements SolidMesh {
  readonly positions: Float64Array;
  readonly triangles: Uint32Array;
  readonly #body: Body;
  readonly #faceEnds: ArrayLike<number>;
  #faces?: Uint32Array;
  #normals?: Float64Array;

  constructor(body: Body, { positions, triangles, faceEnds }: FacedTriangles) {
    this.positions = positions;
    this.triangles = triangles;
    this.#body = body;
    this.#faceEnds = faceEnds;
  }

  get faces(): Uint32Array {
    if (this.#faces) return this.#faces;
    const [faces, ends] = [new Uint32Array(this.triangles.length / 3), this.#faceEnds];
    for (let face = 1; face < ends.length; face++) faces.fill(face, ends[face - 1], ends[face]);
    return (this.#faces = faces);
  }

  get normals(): Float64Array {
    return (this.#normals ??= normalsOf(this.#body, this.positions, this.triangles, this.faces));
  }
}
