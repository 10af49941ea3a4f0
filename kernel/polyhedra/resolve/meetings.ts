import { orientVertices } from '../flatten.js';
import { FaceView } from '../face-view.js';
import type { Polyhedron } from '../polyhedron.js';
import { TolerantSpace } from '../tolerant-space.js';

/** Where an edge meets the plane of `face`: `outer` is outside it and `inner` inside. Both are one vertex that is on it. */
export interface Piercing {
  readonly outer: number;
  readonly inner: number;
  readonly face: number;
}

/** The segment that two triangles in different planes have in common. */
export interface TriangleCrossing {
  readonly faces: readonly [number, number];
  readonly ends: readonly [Piercing, Piercing];
}

/**
 * What triangles have in common beyond the vertices and edges that they share. Their corners are doubles, so all of it
 * is decided exactly without making a point (after Guigue and Devillers 2003).
 */
export class Meetings {
  readonly crossings: TriangleCrossing[] = [];
  /** Two numbers each: triangles that overlap in one plane. */
  readonly overlaps: number[] = [];
  /** Non-zero for each triangle that meets another, if only at a point. */
  readonly touched: Uint8Array;
  private readonly view: FaceView;
  /** For each corner of the two triangles in hand, its side of the other's plane. */
  private readonly signs: Int8Array;

  constructor(private readonly triangles: Polyhedron) {
    this.touched = new Uint8Array(triangles.faceCount);
    this.view = new FaceView(new TolerantSpace(triangles, 0));
    this.signs = new Int8Array(triangles.corners.length);
  }

  examine(f: number, g: number): void {
    const sides = this.takeSides(f, g);
    if (sides === 'apart' || (sides === 'across' && this.takeSides(g, f) === 'apart')) return;
    if (sides === 'across') return this.cross(f, g);
    if (this.hasPartingEdge(f, g) || this.hasPartingEdge(g, f)) return;
    this.overlaps.push(f, g);
    this.touched[f] = this.touched[g] = 1;
  }

  /** `apart` if the corners that `face` does not share with `other` are all to one side of it. */
  private takeSides(face: number, other: number): 'apart' | 'across' | 'coplanar' {
    const { corners, positions } = this.triangles;
    const a = corners[3 * other];
    const b = corners[3 * other + 1];
    const c = corners[3 * other + 2];
    let own = 0;
    let sum = 0;
    let off = 0;
    for (let corner = 3 * face; corner < 3 * face + 3; corner++) {
      const vertex = corners[corner];
      const shared = vertex === a || vertex === b || vertex === c;
      const sign = shared ? 0 : -orientVertices(positions, a, b, c, vertex);
      this.signs[corner] = sign;
      own += Number(!shared);
      sum += sign;
      off |= sign;
    }
    return off === 0 ? 'coplanar' : Math.abs(sum) === own ? 'apart' : 'across';
  }

  private hasPartingEdge(face: number, other: number): boolean {
    const { corners } = this.triangles;
    const view = this.view.look(face);
    for (let i = 0; i < 3; i++) {
      const [u, v] = [corners[3 * face + i], corners[3 * face + ((i + 1) % 3)]];
      let parts = true;
      for (let c = 3 * other; parts && c < 3 * other + 3; c++)
        parts = corners[c] === u || corners[c] === v || view.orient(u, v, corners[c]) <= 0;
      if (parts) return true;
    }
    return false;
  }

  /** Each triangle covers an interval of the common line, which runs along f's normal crossed with g's. */
  private cross(f: number, g: number): void {
    const [startF, endF] = [this.edgeThrough(f, 1), this.edgeThrough(f, -1)];
    const [startG, endG] = [this.edgeThrough(g, -1), this.edgeThrough(g, 1)];
    const { corners, positions } = this.triangles;
    const order = (p: readonly number[], q: readonly number[]): number =>
      orientVertices(positions, corners[p[0]], corners[p[1]], corners[q[0]], corners[q[1]]);
    const [lead, lag] = [order(endF, startG), -order(startF, endG)];
    if (lead < 0 || lag < 0) return;
    const spansF = [this.piercing(startF, g), this.piercing(endF, g)];
    const spansG = [this.piercing(startG, f), this.piercing(endG, f)];
    if (lead === 0 || lag === 0 || isOneVertex(spansF) || isOneVertex(spansG)) {
      const own = corners.subarray(3 * f, 3 * f + 3);
      if (corners.subarray(3 * g, 3 * g + 3).some((vertex) => own.includes(vertex))) return;
    } else {
      const start = order(startF, startG) >= 0 ? spansF[0] : spansG[0];
      this.crossings.push({ faces: [f, g], ends: [start, order(endF, endG) <= 0 ? spansF[1] : spansG[1]] });
    }
    this.touched[f] = this.touched[g] = 1;
  }

  /** The outer and the inner corner of the edge along which a triangle passes outwards (1) or inwards (-1). */
  private edgeThrough(face: number, way: number): [number, number] {
    const { signs } = this;
    let [from, to] = [3 * face + 2, 3 * face];
    while (way * signs[from] > 0 || way * signs[to] < 0 || signs[from] === signs[to]) from = to++;
    return way > 0 ? [to, from] : [from, to];
  }

  private piercing([outer, inner]: readonly number[], face: number): Piercing {
    const { corners } = this.triangles;
    return {
      outer: corners[this.signs[inner] === 0 ? inner : outer],
      inner: corners[this.signs[outer] === 0 ? outer : inner],
      face,
    };
  }
}

const isOneVertex = ([p, q]: readonly Piercing[]): boolean =>
  p.outer === p.inner && q.outer === q.inner && p.outer === q.outer;
