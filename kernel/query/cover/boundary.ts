import type { Bounds } from '../../geometry/bounds.js';
import { boxAround, grown, inBox, magnitudeOf } from '../../geometry/boxes/box.js';
import { meetsSegment, meetsTriangle } from '../../geometry/boxes/overlap.js';
import { DisjointSets } from '../../math/disjoint-sets.js';
import type { Vec3 } from '../../math/vec3.js';

export type Triangle = readonly [number, number, number];

/** Why a box does not cut a boundary in one disk. */
export type DiskFault = 'misses' | 'pieces' | 'holes' | 'grazes';

/** A closed triangle mesh that can tell the topology of its part within a box. */
export class Boundary {
  readonly bounds: Bounds;
  /** A distance well above the rounding of any test made here. */
  readonly noise: number;
  readonly all: readonly number[];
  /** For each side of each triangle, the number of its edge. */
  private readonly edgeOf: Int32Array;
  // Scratch space, valid where its stamp is the current one.
  private readonly edgeStamp: Int32Array;
  private readonly edgeOwner: Int32Array;
  private readonly vertexStamp: Int32Array;
  private readonly pieces: DisjointSets;
  private stamp = 0;

  constructor(
    readonly vertices: readonly Vec3[],
    readonly triangles: readonly Triangle[],
  ) {
    this.bounds = boxAround(vertices);
    this.noise = 256 * Number.EPSILON * magnitudeOf(this.bounds);
    this.all = triangles.map((_, t) => t);
    const edges = new Map<number, number>();
    this.edgeOf = Int32Array.from({ length: 3 * triangles.length }, (_, side) => {
      const triangle = triangles[Math.floor(side / 3)];
      const [a, b] = [triangle[side % 3], triangle[(side + 1) % 3]];
      const key = Math.min(a, b) * vertices.length + Math.max(a, b);
      const edge = edges.get(key) ?? edges.size;
      edges.set(key, edge);
      return edge;
    });
    this.edgeStamp = new Int32Array(edges.size);
    this.edgeOwner = new Int32Array(edges.size);
    this.vertexStamp = new Int32Array(vertices.length);
    this.pieces = new DisjointSets(triangles.length);
  }

  corners(triangle: number): Vec3[] {
    return this.triangles[triangle].map((vertex) => this.vertices[vertex]);
  }

  /** Those of the candidate triangles that meet the box. */
  meeting(box: Bounds, candidates: readonly number[]): number[] {
    const { vertices, triangles } = this;
    return candidates.filter((t) => {
      const triangle = triangles[t];
      return meetsTriangle(box, vertices[triangle[0]], vertices[triangle[1]], vertices[triangle[2]]);
    });
  }

  /**
   * Whether the box cuts the boundary in one disk, which then parts it into two balls. The box is tried a little larger
   * and a little smaller, so that a contact that rounding could decide is never taken for a crossing.
   */
  diskFault(box: Bounds, candidates: readonly number[]): DiskFault | undefined {
    // Unequal steps keep a diagonal of a flat face from running through the edges of both trial boxes.
    const [x, y, z] = [this.noise, 1.37 * this.noise, 1.83 * this.noise];
    const outer = grown(box, x, y, z);
    const near = this.meeting(outer, candidates);
    const fault = this.faultOf(outer, near);
    if (fault) return fault;
    const inner = grown(box, -x, -y, -z);
    const solid = inner.min.every((low, k) => low < inner.max[k]);
    return !solid || this.faultOf(inner, this.meeting(inner, near)) ? 'grazes' : undefined;
  }

  /** For each of the triangles, which all meet the box, a label that is the same within each connected piece. */
  labelPieces(box: Bounds, triangles: readonly number[]): number[] {
    this.topology(box, triangles);
    return triangles.map((t) => this.pieces.find(t));
  }

  /**
   * Each triangle, edge and vertex meets a box in a convex set, so counting those that meet it gives the Euler
   * characteristic of the part within. That part is a disk if it is connected and the characteristic is 1.
   */
  topology(box: Bounds, triangles: readonly number[]): { pieces: number; characteristic: number } {
    const stamp = ++this.stamp;
    let pieces = triangles.length;
    let characteristic = triangles.length;
    for (const t of triangles) {
      this.pieces.isolate(t);
      const triangle = this.triangles[t];
      for (let k = 0; k < 3; k++) {
        const from = this.vertices[triangle[k]];
        if (this.vertexStamp[triangle[k]] !== stamp && inBox(box, from)) characteristic++;
        this.vertexStamp[triangle[k]] = stamp;
        const edge = this.edgeOf[3 * t + k];
        if (this.edgeStamp[edge] !== stamp) {
          this.edgeStamp[edge] = stamp;
          const meets = meetsSegment(box, from, this.vertices[triangle[(k + 1) % 3]]);
          this.edgeOwner[edge] = meets ? t : -1;
          if (meets) characteristic--;
        } else if (this.edgeOwner[edge] >= 0) {
          const [a, b] = [this.pieces.find(t), this.pieces.find(this.edgeOwner[edge])];
          this.pieces.join(b, a);
          if (a !== b) pieces--;
          // A third triangle on this edge stays unjoined: where sheets meet there is no disk.
          this.edgeOwner[edge] = -1;
        }
      }
    }
    return { pieces, characteristic };
  }

  private faultOf(box: Bounds, triangles: readonly number[]): DiskFault | undefined {
    if (triangles.length === 0) return 'misses';
    if (triangles.length === 1) return undefined;
    const { pieces, characteristic } = this.topology(box, triangles);
    if (pieces > 1) return 'pieces';
    return characteristic === 1 ? undefined : 'holes';
  }
}
