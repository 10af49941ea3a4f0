import { Polyhedron, writeBox } from './polyhedron.js';
import type { Space } from './space.js';

/** Writes faces made of a space's points into a new polyhedron, which has only the vertices that they use. */
export class ResultWriter {
  private readonly points: number[] = [];
  /** Each point's number in the result, plus one. */
  private readonly renumbered: Int32Array;
  /** The face of the complex behind each of the result's, or its complement if it is turned over. */
  private readonly faces: number[] = [];
  private readonly faceLoops: Int32Array;
  private readonly loopCorners: Int32Array;
  private readonly corners: Int32Array;
  private readonly boxes: Float64Array;
  private loopCount = 0;
  private cornerCount = 0;

  constructor(
    private readonly space: Space,
    size: { faces: number; loops: number; corners: number },
  ) {
    this.renumbered = new Int32Array(space.pointCount);
    this.faceLoops = new Int32Array(size.faces + 1);
    this.loopCorners = new Int32Array(size.loops + 1);
    this.corners = new Int32Array(size.corners);
    this.boxes = new Float64Array(6 * size.faces);
  }

  /** Copies a face of the complex whole. */
  copyFace(face: number, turnedOver: boolean): void {
    const { faceLoops, loopCorners, corners, boxes } = this.space.complex;
    for (let loop = faceLoops[face]; loop < faceLoops[face + 1]; loop++) {
      const start = loopCorners[loop];
      const end = loopCorners[loop + 1];
      if (turnedOver) for (let c = end - 1; c >= start; c--) this.corners[this.cornerCount++] = corners[c];
      else for (let c = start; c < end; c++) this.corners[this.cornerCount++] = corners[c];
      this.loopCorners[++this.loopCount] = this.cornerCount;
    }
    const at = 6 * this.faces.length;
    for (let i = 0; i < 6; i++) this.boxes[at + i] = boxes[6 * face + i];
    this.faceLoops[this.faces.push(turnedOver ? ~face : face)] = this.loopCount;
  }

  /** Adds a new face in the plane of one of the complex. */
  addFace(loops: readonly (readonly number[])[], face: number, turnedOver: boolean): void {
    const start = this.cornerCount;
    for (const loop of loops) this.addLoop(loop);
    writeBox(this.space.positions, this.corners, start, start + loops[0].length, this.boxes, 6 * this.faces.length);
    this.faceLoops[this.faces.push(turnedOver ? ~face : face)] = this.loopCount;
  }

  private addLoop(loop: readonly number[]): void {
    this.loopCorners[++this.loopCount] = this.cornerCount + loop.length;
    for (let i = 0; i < loop.length; i++) this.corners[this.cornerCount++] = loop[i];
  }

  finish(): Polyhedron {
    const { space, faces, points, faceLoops, loopCorners, corners } = this;
    const positions = this.renumberPoints();
    const planes = new Float64Array(4 * faces.length);
    const sources = new Int32Array(faces.length);
    for (let i = 0; i < faces.length; i++) {
      const face = faces[i] < 0 ? ~faces[i] : faces[i];
      const sign = faces[i] < 0 ? -1 : 1;
      for (let k = 0; k < 4; k++) planes[4 * i + k] = sign * space.planes[4 * face + k];
      sources[i] = space.complex.sources[face];
    }
    const exact = space.exactGeometry(points, faces);
    const precision = space.complex.precision;
    return new Polyhedron(
      { positions, planes, faceLoops, loopCorners, corners, sources, precision, exact },
      this.boxes,
    );
  }

  private renumberPoints(): Float64Array {
    const { corners, renumbered, points } = this;
    for (let c = 0; c < corners.length; c++) {
      const point = corners[c];
      if (renumbered[point] === 0) renumbered[point] = points.push(point);
      corners[c] = renumbered[point] - 1;
    }
    const from = this.space.positions;
    const positions = new Float64Array(3 * points.length);
    for (let i = 0; i < points.length; i++) {
      positions[3 * i] = from[3 * points[i]];
      positions[3 * i + 1] = from[3 * points[i] + 1];
      positions[3 * i + 2] = from[3 * points[i] + 2];
    }
    return positions;
  }
}
