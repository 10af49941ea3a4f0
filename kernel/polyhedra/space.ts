import type { Vec3 } from '../math/vec3.js';
import { pointAt, type ExactGeometry, type Polyhedron } from './polyhedron.js';

/**
 * Decisions taken at a tolerance contradict one another, so the work must be done again at another. Not an `Error`:
 * it is routine, always caught, and a stack trace would cost more than the attempt.
 */
export class Contradiction {
  constructor(
    readonly reason: string,
    readonly at: Vec3,
  ) {}
}

/**
 * Every geometric decision about one complex of faces. The algorithms that cut, classify and assemble faces only ask
 * these questions, so they run unchanged at a tolerance or in exact arithmetic.
 *
 * Vertices and faces are numbered as in the complex. Points made by `addCrossing` are numbered after its vertices.
 */
export abstract class Space {
  positions: Float64Array;
  planes: Float64Array;
  pointCount: number;

  constructor(readonly complex: Polyhedron) {
    this.positions = complex.positions;
    this.planes = complex.planes;
    this.pointCount = complex.vertexCount;
  }

  /** Features whose boxes are further apart than this do not touch. */
  abstract readonly margin: number;

  /** 1 if a point is outside a face's plane, -1 if inside, 0 if on it. */
  abstract side(point: number, face: number): number;

  /** Writes the side of each of a run of the complex's corners, and returns which occur: 1 inside, 2 on, 4 outside. */
  abstract sides(start: number, end: number, face: number, signs: Int8Array): number;

  /** Makes the point where the edge from u to v, of face `owner`, passes through the plane of `face`. */
  abstract addCrossing(u: number, v: number, owner: number, face: number): number;

  /** Makes a point between two others. It serves as a sample, and never becomes a vertex. */
  abstract addMidpoint(u: number, v: number): number;

  /** Sets the direction for `along` to the first face's normal crossed with the second's. */
  abstract followPlanes(f: number, g: number): void;

  /** Sets the direction for `along` to that from u to v. */
  abstract followEdge(u: number, v: number): void;

  /** Negative if p comes before q on the line being followed, and 0 if they are level. */
  abstract along(p: number, q: number): number;

  /** Whether p is at q or, when u is not negative, on the edge from u to v that crosses the line being followed at q. */
  abstract meets(p: number, q: number, u: number, v: number): boolean;

  /** The sign of p's coordinate minus q's. */
  abstract compare(p: number, q: number, axis: number): number;

  /** 1 if three points run counter-clockwise in the plane of the axes u and v, -1 if clockwise, 0 if in line. */
  abstract orient(a: number, b: number, c: number, u: number, v: number): number;

  /** For two faces along the edge from u to v: the sign of the turn about it from the first normal to the second. */
  abstract turn(f: number, g: number, u: number, v: number): number;

  /** Whether two faces that share the edge from u to v lie in one plane. */
  abstract coplanar(f: number, g: number, u: number, v: number): boolean;

  /** Told of a face whose corners are all on another's plane, which is in order only if the two planes are one. */
  abstract requireCoplanar(face: number, other: number): void;

  /** Whether b, which lies in two planes that also hold a and c, is on the line between those. */
  abstract straight(a: number, b: number, c: number): boolean;

  /** One entry of a face's unit normal. */
  abstract normal(face: number, axis: number): number;

  /** The exact geometry of a result made of these points and faces, where ~f is face f turned over. */
  abstract exactGeometry(points: Int32Array, faces: Int32Array): ExactGeometry | undefined;

  /** Told each time that `absorbed` is found to be the same point as `kept`. */
  abstract merged(kept: number, absorbed: number): void;

  /** Told of each loop that is built anew, so that it can be checked against its face's plane. */
  abstract vet(loop: readonly number[], face: number): void;

  point(point: number): Vec3 {
    return pointAt(this.positions, point);
  }

  contradiction(reason: string, point: number): Contradiction {
    return new Contradiction(reason, this.point(point));
  }

  normalsAgree(f: number, g: number): boolean {
    let dot = 0;
    for (let axis = 0; axis < 3; axis++) dot += this.normal(f, axis) * this.normal(g, axis);
    return dot > 0;
  }

  protected addPoint(x: number, y: number, z: number): number {
    const at = 3 * this.pointCount;
    // The first point always grows the array, so the complex's own is never written.
    if (at === this.positions.length) {
      const added = this.pointCount - this.complex.vertexCount;
      const larger = new Float64Array(at + 3 * Math.max(128, this.pointCount >> 3, 2 * added));
      larger.set(this.positions);
      this.positions = larger;
    }
    this.positions[at] = x;
    this.positions[at + 1] = y;
    this.positions[at + 2] = z;
    return this.pointCount++;
  }
}
