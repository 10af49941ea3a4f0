import type { Point } from '../../format/index.js';
import { emptyBox, growBox, type Box } from '../space/box.js';
import { epsilon, largestAxis } from '../space/vectors.js';
import { compareAlong, Exact, meet, Plane, turnAbout, Vertex } from './elements.js';
import { join, type Quad } from './integers.js';

const axisDirections: Quad[] = [
  [1n, 0n, 0n, 0n],
  [0n, 1n, 0n, 0n],
  [0n, 0n, 1n, 0n],
];

/**
 * A strictly convex piece of a solid's boundary. Every new corner is the meeting of three planes that the operands
 * gave, so exact numbers do not grow from one cut to the next.
 */
export class Polygon {
  private bounds: Box | undefined = undefined;

  /**
   * @param outward 1 if the plane's normal points out of the solid, else -1.
   * @param corners in order round the polygon, either way.
   * @param edges for each corner, a plane that meets `plane` in the edge that starts there; made when first needed.
   */
  constructor(
    readonly plane: Plane,
    readonly outward: number,
    readonly corners: readonly Vertex[],
    readonly edges: (Exact | undefined)[] = corners.map(() => undefined),
  ) {}

  /** The corners must lie exactly in one plane, and run counter-clockwise seen from outside. */
  static of(corners: readonly Vertex[]): Polygon {
    return new Polygon(Plane.through(...spreadOut(corners)), 1, corners);
  }

  /** Holds the exact polygon. */
  get box(): Box {
    if (this.bounds) return this.bounds;
    const box = emptyBox();
    for (const corner of this.corners) growBox(box, corner.x, corner.y, corner.z, 2 * corner.error);
    return (this.bounds = box);
  }

  get normal(): Point {
    return [this.plane.nx * this.outward, this.plane.ny * this.outward, this.plane.nz * this.outward];
  }

  /** The coordinate axis nearest to the normal. */
  get axis(): number {
    return largestAxis(this.plane.nx, this.plane.ny, this.plane.nz);
  }

  flipped(): Polygon {
    return new Polygon(this.plane, -this.outward, this.corners, this.edges);
  }

  sides(plane: Plane): number[] {
    return this.corners.map((corner) => plane.side(corner));
  }

  liesIn(plane: Plane): boolean {
    return plane === this.plane || this.corners.every((corner) => plane.side(corner) === 0);
  }

  /** For two polygons in one plane: whether their solids lie on the same side of it. */
  facesLike(other: Polygon): boolean {
    const { axis } = this;
    return this.plane.facing(axis) * this.outward === other.plane.facing(axis) * other.outward;
  }

  /** The parts in front of and behind a plane. `sides` must have both a 1 and a -1. */
  split(cutter: Plane, sides: readonly number[]): [front: Polygon, back: Polygon] {
    const { corners } = this;
    const crossings = sides.map((side, i) =>
      side * sides[(i + 1) % sides.length] < 0 ? this.crossing(i, cutter) : undefined,
    );
    const part = (wanted: number): Polygon => {
      const kept: Vertex[] = [];
      const edges: (Exact | undefined)[] = [];
      for (let i = 0; i < corners.length; i++) {
        const crossing = crossings[i];
        if (sides[i] !== -wanted) {
          kept.push(corners[i]);
          edges.push(sides[i] === 0 && sides[(i + 1) % sides.length] === -wanted ? cutter : this.edges[i]);
        }
        if (crossing) {
          kept.push(crossing);
          edges.push(sides[i] === wanted ? cutter : this.edges[i]);
        }
      }
      return new Polygon(this.plane, this.outward, kept, edges);
    };
    return [part(1), part(-1)];
  }

  private crossing(index: number, cutter: Plane): Vertex {
    const { plane, axis } = this;
    const from = this.corners[index];
    const to = this.corners[(index + 1) % this.corners.length];
    const edge = (this.edges[index] ??= new Exact(() => join(from.exact, to.exact, axisDirections[axis])));
    const [dx, dy, dz] = [to.x - from.x, to.y - from.y, to.z - from.z];
    const length = Math.max(Math.abs(dx), Math.abs(dy), Math.abs(dz));
    const doubt = Math.max(cutter.doubt(from), cutter.doubt(to));
    if (doubt === 0 && Number(dx !== 0) + Number(dy !== 0) + Number(dz !== 0) === 1) {
      const { anchor } = cutter;
      return Vertex.at(dx === 0 ? from.x : anchor.x, dy === 0 ? from.y : anchor.y, dz === 0 ? from.z : anchor.z);
    }
    const start = cutter.offset(from.x, from.y, from.z);
    const drop = start - cutter.offset(to.x, to.y, to.z);
    const steep = Math.abs(drop) > 4 * doubt;
    const share = steep ? start / drop : 0;
    const shareError = steep ? doubt / Math.abs(drop) + 4 * epsilon : Infinity;
    const error = Math.max(from.error, to.error) * (1 + 2 * shareError) + length * shareError + epsilon * from.reach;
    const source = () => meet(plane, edge, cutter);
    const vertex = new Vertex(from.x + share * dx, from.y + share * dy, from.z + share * dz, error, source);
    return vertex.keepSharp(Math.min(plane.span, cutter.span));
  }

  /** A point strictly inside, and another for each `attempt`. The weights are odd ones, to stay off lines of symmetry. */
  interior(attempt: number): Vertex {
    const [a, b, c] = spreadOut(this.corners);
    const [p, q, r] = [97 + attempt, 113 + attempt * attempt, 79];
    const mix = (u: number, v: number, w: number) => u + (q * (v - u) + r * (w - u)) / (p + q + r);
    const error = Math.max(a.error, b.error, c.error) + 4 * epsilon * Math.max(a.reach, b.reach, c.reach);
    return new Vertex(mix(a.x, b.x, c.x), mix(a.y, b.y, c.y), mix(a.z, b.z, c.z), error, () => {
      const [u, v, w] = [a.exact, b.exact, c.exact];
      const [ku, kv, kw] = [BigInt(p) * v[3] * w[3], BigInt(q) * u[3] * w[3], BigInt(r) * u[3] * v[3]];
      const sum = (i: number) => ku * u[i] + kv * v[i] + kw * w[i];
      return [sum(0), sum(1), sum(2), sum(3)];
    });
  }

  /** In floating point. */
  distanceTo(x: number, y: number, z: number): number {
    const { plane, corners, axis } = this;
    const height = plane.offset(x, y, z);
    const foot = [x - height * plane.nx, y - height * plane.ny, z - height * plane.nz];
    const i = (axis + 1) % 3;
    const j = (axis + 2) % 3;
    let inside = false;
    let from = corners[corners.length - 1];
    for (const to of corners) {
      const fromJ = from.coordinate(j) - foot[j];
      const toJ = to.coordinate(j) - foot[j];
      if (fromJ > 0 !== toJ > 0) {
        const turn = (from.coordinate(i) - foot[i]) * toJ - (to.coordinate(i) - foot[i]) * fromJ;
        if (turn > 0 === toJ > 0) inside = !inside;
      }
      from = to;
    }
    if (inside) return Math.abs(height);
    let least = Infinity;
    for (const to of corners) {
      least = Math.min(least, squaredDistanceToEdge(x - from.x, y - from.y, z - from.z, from, to));
      from = to;
    }
    return Math.sqrt(least);
  }
}

/**
 * Whether the line through a point along an axis passes through a polygon. Ties are broken as if the line were
 * moved aside by less than anything, so of two polygons that share an edge it passes through just one.
 */
export function isPierced(corners: readonly Vertex[], point: Vertex, axis: number): boolean {
  const up = (axis + 2) % 3;
  let inside = false;
  let from = corners[corners.length - 1];
  let fromAbove = compareAlong(up, from, point) > 0;
  for (const to of corners) {
    const toAbove = compareAlong(up, to, point) > 0;
    if (fromAbove !== toAbove && turnAbout(axis, from, to, point) === (toAbove ? 1 : -1)) inside = !inside;
    from = to;
    fromAbove = toAbove;
  }
  return inside;
}

function spreadOut(corners: readonly Vertex[]): [Vertex, Vertex, Vertex] {
  return [corners[0], corners[Math.floor(corners.length / 3)], corners[Math.floor((2 * corners.length) / 3)]];
}

/** x, y and z are measured from `from`. */
function squaredDistanceToEdge(x: number, y: number, z: number, from: Vertex, to: Vertex): number {
  const dx = to.x - from.x;
  const dy = to.y - from.y;
  const dz = to.z - from.z;
  const share = Math.max(0, Math.min(1, (x * dx + y * dy + z * dz) / (dx * dx + dy * dy + dz * dz) || 0));
  return (x - share * dx) ** 2 + (y - share * dy) ** 2 + (z - share * dz) ** 2;
}
