import { boxesOverlap, boxMagnitude } from '../../math/box-pairs.js';
import { facePairsBetween } from '../face-pairs.js';
import { concatenate, type Polyhedron } from '../polyhedron.js';

/** Two operands side by side in one complex, and the faces of each that come near the other. */
export class Encounter {
  readonly complex: Polyhedron;
  readonly secondFace: number;
  readonly secondVertex: number;
  /** For each operand, its faces that reach the other's box. The rest are outside it, and are never looked at. */
  readonly near: readonly [Int32Array, Int32Array];
  /** A face of the first operand and one of the second, for each two that may meet. */
  readonly pairs: number[];

  constructor(a: Polyhedron, b: Polyhedron, margin: number) {
    this.complex = concatenate(a, b);
    this.secondFace = a.faceCount;
    this.secondVertex = a.vertexCount;
    const { boxes, faceCount } = this.complex;
    const ids = new Int32Array(faceCount);
    const middle = facesNear(boxes, 0, a.faceCount, b.bounds, margin, ids, 0);
    const end = facesNear(boxes, a.faceCount, faceCount, a.bounds, margin, ids, middle);
    this.near = [ids.subarray(0, middle), ids.subarray(middle, end)];
    this.pairs = facePairsBetween(this.complex, this.near[0], this.near[1], margin);
  }

  /** The largest coordinate of any face that takes part, which distant parts of the operands do not raise. */
  magnitude(): number {
    const { pairs } = this;
    const { boxes } = this.complex;
    let magnitude = 0;
    for (let i = 0; i < pairs.length; i++) magnitude = Math.max(magnitude, boxMagnitude(boxes, 6 * pairs[i]));
    return magnitude;
  }
}

function facesNear(
  boxes: Float64Array,
  start: number,
  end: number,
  bounds: readonly number[],
  margin: number,
  ids: Int32Array,
  count: number,
): number {
  let kept = count;
  for (let face = start; face < end; face++) if (boxesOverlap(boxes, 6 * face, bounds, 0, margin)) ids[kept++] = face;
  return kept;
}
