/** The curves of a B-rep as its faces see them, and where they meet smoothly. */
import { add, cross, dot, lerp, norm, normalize, sub, type Vec3 } from '../../math/vec3.js';
import type { BrepEdge, BrepHalfEdge, BrepVertex } from '../../topology/brep/index.js';
import { anchored, handleAt, partOfCubic, straight, type Cubic } from './cubic.js';

/** An edge's share of a curve, from the edge's start to its end. Edges made by splitting one share its `whole`. */
export interface Share {
  readonly whole: Cubic;
  readonly from: number;
  readonly to: number;
}

/** Half-edges that follow one another along one curve, and the parameter of `curve` at each vertex on the way. */
export interface Run {
  readonly halfEdges: readonly BrepHalfEdge[];
  readonly vertices: readonly BrepVertex[];
  readonly parameters: readonly number[];
  readonly curve: Cubic;
}

/** Curves that leave a vertex within this many radians of one plane meet smoothly. */
const FLAT = 1e-9;

const runsWith = (h: BrepHalfEdge): boolean => h.edge?.halfEdges.indexOf(h) !== 1;

/** A view of the curves at one moment: it remembers what it works out. */
export class Runs {
  private readonly normals = new Map<BrepVertex, Vec3 | undefined>();

  /** @param ignored an edge that has no curve yet, and takes no part */
  constructor(
    private readonly shares: { get(edge: BrepEdge): Share | undefined },
    private readonly ignored?: BrepEdge,
  ) {}

  shareOf(h: BrepHalfEdge): Share {
    const share = h.edge && this.shares.get(h.edge);
    if (!share) return { whole: straight(h.origin.point, h.destination.point), from: 0, to: 1 };
    return runsWith(h) ? share : { whole: share.whole, from: share.to, to: share.from };
  }

  curveOf(h: BrepHalfEdge): Cubic {
    const { whole, from, to } = this.shareOf(h);
    return anchored(partOfCubic(whole, from, to), h.origin.point, h.destination.point);
  }

  /** The half-edge that carries on along the same curve, if any. */
  after(h: BrepHalfEdge): BrepHalfEdge | undefined {
    const { whole, to } = this.shareOf(h);
    if (to === 0 || to === 1) return undefined;
    return [...h.destination.outgoing].find((next) => {
      const share = this.shareOf(next);
      return next !== h.twin && share.whole === whole && share.from === to;
    });
  }

  /** The whole run that `h` is a part of, in its direction. */
  runOf(h: BrepHalfEdge): Run {
    let first = h;
    for (let back = this.after(h.twin); back; back = this.after(back)) first = back.twin;
    const halfEdges = [first];
    for (let next = this.after(first); next; next = this.after(next)) halfEdges.push(next);
    const stops = [this.shareOf(first).from, ...halfEdges.map((each) => this.shareOf(each).to)];
    const [from, to] = [stops[0], stops[stops.length - 1]];
    return {
      halfEdges,
      vertices: [first.origin, ...halfEdges.map((each) => each.destination)],
      parameters: stops.map((t) => (t - from) / (to - from)),
      curve: partOfCubic(this.shareOf(first).whole, from, to),
    };
  }

  /** The run that passes through a vertex without ending there, if any. */
  runThrough(vertex: BrepVertex): Run | undefined {
    const h = this.leaving(vertex).find((each) => this.after(each.twin));
    return h && this.runOf(h);
  }

  /** The outward normal at a vertex, if all its curves leave in one plane. */
  normalAt(vertex: BrepVertex): Vec3 | undefined {
    if (this.normals.has(vertex)) return this.normals.get(vertex);
    // Runs that end on one another in a ring give each other no plane.
    this.normals.set(vertex, undefined);
    const tangents = this.leaving(vertex).map((h) => normalize(sub(this.curveOf(h)[1], vertex.point)));
    const run = this.runThrough(vertex);
    const left = run && this.left(run);
    const normal = run ? left && normalAlong(run, left, vertex) : fanNormal(tangents);
    const smooth = normal && tangents.every((tangent) => Math.abs(dot(tangent, normal)) <= FLAT);
    this.normals.set(vertex, smooth ? normal : undefined);
    return this.normals.get(vertex);
  }

  /** The run's `leftOf`, if both its ends are smooth. */
  left(run: Run): Left | undefined {
    const [start, end] = [this.normalAt(run.vertices[0]), this.normalAt(run.vertices[run.vertices.length - 1])];
    return start && end && leftOf(run, start, end);
  }

  isSmooth(run: Run): boolean {
    return run.vertices.every((vertex) => this.normalAt(vertex));
  }

  /** Clockwise, seen from outside. */
  private leaving(vertex: BrepVertex): BrepHalfEdge[] {
    return vertex
      .fans()
      .flat()
      .filter((h) => h.edge && h.edge !== this.ignored);
  }
}

function fanNormal(tangents: readonly Vec3[]): Vec3 | undefined {
  const sum = tangents.map((tangent, i) => cross(tangents[(i + 1) % tangents.length], tangent)).reduce(add, [0, 0, 0]);
  return norm(sum) > 1e-6 ? normalize(sum) : undefined;
}

/**
 * A vector to the left of a curve at each of its ends. Blended linearly, it and the curve's tangent span the plane that
 * the patches on both sides share (Chiyokura and Kimura, in Wang 2004).
 */
export type Left = readonly [start: Vec3, end: Vec3];

export function leftOf({ curve }: { curve: Cubic }, startNormal: Vec3, endNormal: Vec3): Left {
  return [normalize(cross(startNormal, handleAt(curve, 0))), normalize(cross(endNormal, handleAt(curve, 1)))];
}

export function normalAlong(run: Run, left: Left, vertex: BrepVertex): Vec3 {
  const t = run.parameters[run.vertices.indexOf(vertex)];
  return normalize(cross(handleAt(run.curve, t), lerp(left[0], left[1], t)));
}
