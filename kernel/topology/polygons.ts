import { InputError } from '../math/errors.js';
import type { Vec3 } from '../math/vec3.js';
import { sourceNumbered } from '../polyhedra/boolean/sources.js';
import type { FaceSource, Solid } from './solid.js';

export interface Polygon {
  /** The outline, counter-clockwise from outside, and then the holes. A loop may run out and back along a slit. */
  readonly loops: number[][];
  readonly normal: Vec3;
  /** Present on the result of a Boolean. */
  readonly source: FaceSource | undefined;
}

/** A polyhedral solid's maximal faces. Sheets that touch along an edge share its vertices. */
export interface Polygons {
  readonly vertices: Vec3[];
  readonly faces: Polygon[];
}

export function polygonsOf({ body, making }: Solid): Polygons {
  if (body.kind === 'curved') throw new InputError('solid', 'must be a polyhedron, but is curved');
  const { polyhedron } = body;
  return {
    vertices: Array.from({ length: polyhedron.vertexCount }, (_, vertex) => polyhedron.point(vertex)),
    faces: Array.from({ length: polyhedron.faceCount }, (_, face) => ({
      loops: polyhedron.loopsOf(face).filter((loop) => loop.length > 1),
      normal: polyhedron.normal(face),
      source: making && sourceNumbered(polyhedron.sources[face], making.firstFaces),
    })),
  };
}
