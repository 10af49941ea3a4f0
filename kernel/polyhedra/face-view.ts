import { EPSILON } from './precision.js';
import type { Space } from './space.js';

/** One face seen from outside, along the axis nearest to its normal: plane geometry on the space's points. */
export class FaceView {
  u = 0;
  v = 1;

  constructor(readonly space: Space) {}

  /** The axis that is looked along. */
  get axis(): number {
    return 3 - this.u - this.v;
  }

  look(face: number, fromBehind = false): this {
    const x = this.space.normal(face, 0);
    const y = this.space.normal(face, 1);
    const z = this.space.normal(face, 2);
    const axis = Math.abs(x) >= Math.abs(y) && Math.abs(x) >= Math.abs(z) ? 0 : Math.abs(y) >= Math.abs(z) ? 1 : 2;
    return this.lookAlong(axis, (axis === 0 ? x : axis === 1 ? y : z) < 0 !== fromBehind);
  }

  lookAlong(axis: number, fromBehind = false): this {
    this.u = (axis + (fromBehind ? 2 : 1)) % 3;
    this.v = (axis + (fromBehind ? 1 : 2)) % 3;
    return this;
  }

  orient(a: number, b: number, c: number): number {
    return this.space.orient(a, b, c, this.u, this.v);
  }

  /** Left to right, and upwards among points that are level. */
  compare(a: number, b: number): number {
    return a === b ? 0 : this.space.compare(a, b, this.u) || this.space.compare(a, b, this.v);
  }

  /** Whether a loop with the face on its left is an outline, and not a hole. */
  isOutline(loop: readonly number[]): boolean {
    const { u, v } = this;
    const p = this.space.positions;
    const ou = p[3 * loop[0] + u];
    const ov = p[3 * loop[0] + v];
    let pu = 0;
    let pv = 0;
    let area = 0;
    let reach = 0;
    for (let i = 1; i < loop.length; i++) {
      const qu = p[3 * loop[i] + u] - ou;
      const qv = p[3 * loop[i] + v] - ov;
      area += pu * qv - pv * qu;
      reach += Math.abs(qu) + Math.abs(qv);
      pu = qu;
      pv = qv;
    }
    // Each coordinate may be off by the margin, and each product by a rounding.
    const error = 4 * reach * (this.space.margin + EPSILON * reach);
    return Math.abs(area) > error ? area > 0 : this.isConvexAtLeftmost(loop);
  }

  /** An outline turns left each time that it passes its leftmost vertex. A hole has a corner there that does not. */
  private isConvexAtLeftmost(loop: readonly number[]): boolean {
    const leftmost = loop.reduce((least, vertex) => (this.compare(vertex, least) < 0 ? vertex : least));
    const n = loop.length;
    return loop.every(
      (vertex, i) => vertex !== leftmost || this.orient(loop[(i + n - 1) % n], vertex, loop[(i + 1) % n]) > 0,
    );
  }

  /**
   * How many times a loop winds round a point. A point on the loop counts as moved a little right and far less up, in
   * the same way for every loop, so neighbouring faces never both claim it.
   */
  winding(vertices: ArrayLike<number>, start: number, end: number, point: number): number {
    const space = this.space;
    let winding = 0;
    let a = vertices[end - 1];
    let aAbove = space.compare(a, point, this.v) > 0;
    for (let i = start; i < end; i++) {
      const b = vertices[i];
      const bAbove = space.compare(b, point, this.v) > 0;
      if (aAbove !== bAbove) {
        const side = this.orient(a, b, point);
        if (bAbove && side > 0) winding++;
        else if (aAbove && side < 0) winding--;
      }
      a = b;
      aAbove = bAbove;
    }
    return winding;
  }

  encloses(loop: readonly number[], point: number): boolean {
    return this.winding(loop, 0, loop.length, point) !== 0;
  }
}
