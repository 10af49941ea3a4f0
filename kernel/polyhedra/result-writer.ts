import { Polyhedron, writeBox } from './polyhedron.js';
import type { Space } from './space.js';

/** A shorter run of faces is copied sooner one by one than through views of its arrays. */
const LEAST_BULK = 12;

/** Writes faces made of a space's points into a new polyhedron, which has only the vertices that they use. */
export class ResultWriter {
  /** The face of the complex behind each of the result's, or its complement if it is turned over. */
  private readonly faces: Int32Array;
  private readonly faceLoops: Int32Array;
  private readonly loopCorners: Int32Array;
  private readonly corners: Int32Array;
  private readonly sources: Int32Array;
  private readonly planes: Float64Array;
  private readonly boxes: Float64Array;
  private faceCount = 0;
  private loopCount = 0;
  private cornerCount = 0;

  constructor(
    private readonly space: Space,
    size: { faces: number; loops: number; corners: number },
  ) {
    this.faces = new Int32Array(size.faces);
    this.faceLoops = new Int32Array(size.faces + 1);
    this.loopCorners = new Int32Array(size.loops + 1);
    this.corners = new Int32Array(size.corners);
    this.sources = new Int32Array(size.faces);
    this.planes = new Float64Array(4 * size.faces);
    this.boxes = new Float64Array(6 * size.faces);
  }

  /** Copies the complex's faces from `first` up to `end` whole. Most of a large operand passes through here. */
  copyFaces(first: number, end: number, turnedOver: boolean): void {
    if (turnedOver || end - first < LEAST_BULK) {
      for (let face = first; face < end; face++) this.copyFace(face, turnedOver);
      return;
    }
    const { complex, planes } = this.space;
    const { faces, faceLoops, loopCorners, faceCount, loopCount, cornerCount } = this;
    const [firstLoop, endLoop] = [complex.faceLoops[first], complex.faceLoops[end]];
    const [firstCorner, endCorner] = [complex.loopCorners[firstLoop], complex.loopCorners[endLoop]];
    this.corners.set(complex.corners.subarray(firstCorner, endCorner), cornerCount);
    this.sources.set(complex.sources.subarray(first, end), faceCount);
    this.planes.set(planes.subarray(4 * first, 4 * end), 4 * faceCount);
    this.boxes.set(complex.boxes.subarray(6 * first, 6 * end), 6 * faceCount);
    for (let i = 0; i < end - first; i++) faces[faceCount + i] = first + i;
    copyShifted(complex.faceLoops, first, end, faceLoops, faceCount, loopCount - firstLoop);
    copyShifted(complex.loopCorners, firstLoop, endLoop, loopCorners, loopCount, cornerCount - firstCorner);
    this.faceCount += end - first;
    this.loopCount += endLoop - firstLoop;
    this.cornerCount += endCorner - firstCorner;
  }

  private copyFace(face: number, turnedOver: boolean): void {
    const { faceLoops, loopCorners, corners, boxes } = this.space.complex;
    for (let loop = faceLoops[face]; loop < faceLoops[face + 1]; loop++) {
      const start = loopCorners[loop];
      const end = loopCorners[loop + 1];
      if (turnedOver) for (let c = end - 1; c >= start; c--) this.corners[this.cornerCount++] = corners[c];
      else for (let c = start; c < end; c++) this.corners[this.cornerCount++] = corners[c];
      this.loopCorners[++this.loopCount] = this.cornerCount;
    }
    const at = 6 * this.faceCount;
    for (let i = 0; i < 6; i++) this.boxes[at + i] = boxes[6 * face + i];
    this.closeFace(face, turnedOver);
  }

  /** Adds a new face in the plane of one of the complex. */
  addFace(loops: readonly (readonly number[])[], face: number, turnedOver: boolean): void {
    const start = this.cornerCount;
    for (const loop of loops) this.addLoop(loop);
    writeBox(this.space.positions, this.corners, start, start + loops[0].length, this.boxes, 6 * this.faceCount);
    this.closeFace(face, turnedOver);
  }

  private addLoop(loop: readonly number[]): void {
    this.loopCorners[++this.loopCount] = this.cornerCount + loop.length;
    for (let i = 0; i < loop.length; i++) this.corners[this.cornerCount++] = loop[i];
  }

  private closeFace(face: number, turnedOver: boolean): void {
    const { space, faceCount } = this;
    const sign = turnedOver ? -1 : 1;
    for (let k = 0; k < 4; k++) this.planes[4 * faceCount + k] = sign * space.planes[4 * face + k];
    this.sources[faceCount] = space.complex.sources[face];
    this.faces[faceCount] = turnedOver ? ~face : face;
    this.faceLoops[++this.faceCount] = this.loopCount;
  }

  finish(): Polyhedron {
    const { space, planes, faceLoops, loopCorners, corners, sources } = this;
    const points = renumber(corners, space.pointCount);
    const positions = gathered(space.positions, points);
    const exact = space.exactGeometry(points, this.faces);
    const precision = space.complex.precision;
    return new Polyhedron(
      { positions, planes, faceLoops, loopCorners, corners, sources, precision, exact },
      this.boxes,
    );
  }
}

/** Copies the ends of the items from `first` up to `end`, which follow their starts by one place. */
function copyShifted(from: Int32Array, first: number, end: number, to: Int32Array, at: number, shift: number): void {
  for (let i = 1; i <= end - first; i++) to[at + i] = from[first + i] + shift;
}

/** Numbers the corners' points anew, in order of first use, and returns the old number of each. */
function renumber(corners: Int32Array, pointCount: number): Int32Array {
  const points = new Int32Array(Math.min(pointCount, corners.length));
  /** Each point's new number, plus one. */
  const renumbered = new Int32Array(pointCount);
  let count = 0;
  for (let c = 0; c < corners.length; c++) {
    const point = corners[c];
    if (renumbered[point] === 0) {
      points[count] = point;
      renumbered[point] = ++count;
    }
    corners[c] = renumbered[point] - 1;
  }
  return points.subarray(0, count);
}

function gathered(from: Float64Array, points: Int32Array): Float64Array {
  const positions = new Float64Array(3 * points.length);
  for (let i = 0; i < points.length; i++) {
    const at = 3 * points[i];
    positions[3 * i] = from[at];
    positions[3 * i + 1] = from[at + 1];
    positions[3 * i + 2] = from[at + 2];
  }
  return positions;
}
