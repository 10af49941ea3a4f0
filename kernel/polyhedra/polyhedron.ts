import { emptyBox, indices, type BoxSet } from '../math/box-pairs.js';
import type { LazyExact } from '../math/exact.js';
import type { Vec3 } from '../math/vec3.js';
import { combinedPrecision, NO_PRECISION_LIMITS, type Precision } from './precision.js';

/** The exact points and planes that a polyhedron's doubles stand for. */
export interface ExactGeometry {
  readonly points: readonly LazyExact[];
  readonly planes: readonly LazyExact[];
  /** No coordinate in `positions` is further than this from the exact one. */
  readonly error: number;
}

export interface PolyhedronData {
  /** x, y, z for each vertex. */
  readonly positions: Float64Array;
  /** For each face, the outward unit normal n and then d, where n·p = d on the face. */
  readonly planes: Float64Array;
  /** Face f has the loops from `faceLoops[f]` up to `faceLoops[f + 1]`, the outer one first. */
  readonly faceLoops: Int32Array;
  /** Loop l has the corners from `loopCorners[l]` up to `loopCorners[l + 1]`, with the face on their left. */
  readonly loopCorners: Int32Array;
  /** The vertex at each corner. */
  readonly corners: Int32Array;
  /** For each face, the number of the operand face that it came from. */
  readonly sources: Int32Array;
  readonly precision: Precision;
  readonly exact?: ExactGeometry;
}

/**
 * A polyhedral boundary in flat arrays that are never changed.
 *
 * It is a cell complex: where two faces touch, both list the common vertices and edges. So a loop may run out and back
 * along an edge that another sheet has in the face (a slit), and a loop of one corner is a vertex that another sheet
 * has in it (a pin). Faces are maximal, and no vertex merely splits a straight edge.
 */
export class Polyhedron implements PolyhedronData {
  readonly positions: Float64Array;
  readonly planes: Float64Array;
  readonly faceLoops: Int32Array;
  readonly loopCorners: Int32Array;
  readonly corners: Int32Array;
  readonly sources: Int32Array;
  readonly precision: Precision;
  readonly exact: ExactGeometry | undefined;
  readonly vertexCount: number;
  readonly faceCount: number;
  private knownBounds: number[] | undefined;

  constructor(
    data: PolyhedronData,
    private knownBoxes?: Float64Array,
  ) {
    this.positions = data.positions;
    this.planes = data.planes;
    this.faceLoops = data.faceLoops;
    this.loopCorners = data.loopCorners;
    this.corners = data.corners;
    this.sources = data.sources;
    this.precision = data.precision;
    this.exact = data.exact;
    this.vertexCount = data.positions.length / 3;
    this.faceCount = data.sources.length;
  }

  /** The same geometry with other bookkeeping. */
  with(changes: Partial<Pick<PolyhedronData, 'sources' | 'precision' | 'exact'>>): Polyhedron {
    return new Polyhedron({ ...this, ...changes }, this.knownBoxes);
  }

  point(vertex: number): Vec3 {
    return pointAt(this.positions, vertex);
  }

  normal(face: number): Vec3 {
    return [this.planes[4 * face], this.planes[4 * face + 1], this.planes[4 * face + 2]];
  }

  /** Where a face's corners start; those of all its loops follow one another up to the next face's start. */
  firstCorner(face: number): number {
    return this.loopCorners[this.faceLoops[face]];
  }

  loopsOf(face: number): number[][] {
    const loops: number[][] = [];
    for (let loop = this.faceLoops[face]; loop < this.faceLoops[face + 1]; loop++) {
      const vertices: number[] = [];
      for (let c = this.loopCorners[loop]; c < this.loopCorners[loop + 1]; c++) vertices.push(this.corners[c]);
      loops.push(vertices);
    }
    return loops;
  }

  get bounds(): number[] {
    return (this.knownBounds ??= boxOfPositions(this.positions));
  }

  /** The box round each face. */
  get boxes(): Float64Array {
    if (!this.knownBoxes) {
      const boxes = new Float64Array(6 * this.faceCount);
      for (let face = 0; face < this.faceCount; face++) {
        const loop = this.faceLoops[face];
        writeBox(this.positions, this.corners, this.loopCorners[loop], this.loopCorners[loop + 1], boxes, 6 * face);
      }
      this.knownBoxes = boxes;
    }
    return this.knownBoxes;
  }
}

export const EMPTY_POLYHEDRON = new Polyhedron({
  positions: new Float64Array(0),
  planes: new Float64Array(0),
  faceLoops: new Int32Array(1),
  loopCorners: new Int32Array(1),
  corners: new Int32Array(0),
  sources: new Int32Array(0),
  precision: NO_PRECISION_LIMITS,
  exact: { points: [], planes: [], error: 0 },
});

export function pointAt(positions: Float64Array, vertex: number): Vec3 {
  return [positions[3 * vertex], positions[3 * vertex + 1], positions[3 * vertex + 2]];
}

export function boxOfPositions(positions: Float64Array): number[] {
  const bounds = emptyBox();
  for (let axis = 0; axis < 3; axis++) {
    let least = Infinity;
    let greatest = -Infinity;
    for (let i = axis; i < positions.length; i += 3) {
      if (positions[i] < least) least = positions[i];
      if (positions[i] > greatest) greatest = positions[i];
    }
    bounds[axis] = least;
    bounds[axis + 3] = greatest;
  }
  return bounds;
}

export function boxesOfLoops(positions: Float64Array, loops: readonly (readonly number[])[]): BoxSet {
  const boxes = new Float64Array(6 * loops.length);
  loops.forEach((loop, i) => writeBox(positions, loop, 0, loop.length, boxes, 6 * i));
  return { boxes, ids: indices(0, loops.length) };
}

/** Writes the box round a run of vertices. */
export function writeBox(
  positions: Float64Array,
  vertices: ArrayLike<number>,
  start: number,
  end: number,
  boxes: Float64Array,
  offset: number,
): void {
  let x0 = Infinity;
  let y0 = Infinity;
  let z0 = Infinity;
  let x1 = -Infinity;
  let y1 = -Infinity;
  let z1 = -Infinity;
  for (let i = start; i < end; i++) {
    const at = 3 * vertices[i];
    const x = positions[at];
    const y = positions[at + 1];
    const z = positions[at + 2];
    if (x < x0) x0 = x;
    if (x > x1) x1 = x;
    if (y < y0) y0 = y;
    if (y > y1) y1 = y;
    if (z < z0) z0 = z;
    if (z > z1) z1 = z;
  }
  boxes[offset] = x0;
  boxes[offset + 1] = y0;
  boxes[offset + 2] = z0;
  boxes[offset + 3] = x1;
  boxes[offset + 4] = y1;
  boxes[offset + 5] = z1;
}

/** The faces and vertices of `a`, then those of `b`, side by side in one set of arrays. */
export function concatenate(a: Polyhedron, b: Polyhedron): Polyhedron {
  const exact = a.exact &&
    b.exact && {
      points: a.exact.points.concat(b.exact.points),
      planes: a.exact.planes.concat(b.exact.planes),
      error: Math.max(a.exact.error, b.exact.error),
    };
  const loopCount = a.loopCorners.length - 1;
  const data = {
    positions: joinedDoubles(a.positions, b.positions),
    planes: joinedDoubles(a.planes, b.planes),
    faceLoops: joinedIndices(a.faceLoops, a.faceCount, b.faceLoops, loopCount),
    loopCorners: joinedIndices(a.loopCorners, loopCount, b.loopCorners, a.corners.length),
    corners: joinedIndices(a.corners, a.corners.length, b.corners, a.vertexCount),
    sources: joinedIndices(a.sources, a.faceCount, b.sources, 0),
    precision: combinedPrecision(a.precision, b.precision),
    exact,
  };
  return new Polyhedron(data, joinedDoubles(a.boxes, b.boxes));
}

function joinedDoubles(a: Float64Array, b: Float64Array): Float64Array {
  const joined = new Float64Array(a.length + b.length);
  joined.set(a);
  joined.set(b, a.length);
  return joined;
}

function joinedIndices(a: Int32Array, kept: number, b: Int32Array, shift: number): Int32Array {
  const joined = new Int32Array(kept + b.length);
  joined.set(a);
  for (let i = 0; i < b.length; i++) joined[kept + i] = b[i] + shift;
  return joined;
}
