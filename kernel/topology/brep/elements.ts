import { cross, normalize, sub, type Vec3 } from '../../math/vec3.js';
import type { FaceSource } from '../solid.js';

/*
 * The half-edges, through `twin` and `next`, always form closed orientable surfaces. A non-manifold edge or vertex is
 * one element that several sheets of those surfaces share. Fields are read-only because only the journal may write them.
 */

export type Element = Vertex | Edge | HalfEdge | Loop | Face | Shell | Lump;

abstract class Numbered {
  abstract readonly kind: string;

  /** @param id unique among the elements of one kind in one B-rep, and never used again */
  constructor(readonly id: number) {}

  toString(): string {
    return `${this.kind} ${this.id}`;
  }
}

const distinct = <T>(items: readonly T[]): T[] => [...new Set(items)];

export const inOrderOfCreation = <T extends Numbered>(items: Iterable<T>): T[] =>
  [...items].sort((a, b) => a.id - b.id);

export class Vertex extends Numbered {
  readonly kind = 'vertex';
  /** The half-edges that leave this vertex, in no particular order. */
  readonly outgoing: ReadonlySet<HalfEdge> = new Set();

  constructor(
    id: number,
    readonly point: Vec3,
  ) {
    super(id);
  }

  /** The outgoing half-edges of each sheet through this vertex, clockwise seen from outside. */
  fans(): HalfEdge[][] {
    const seen = new Set<HalfEdge>();
    const fans: HalfEdge[][] = [];
    for (const start of inOrderOfCreation(this.outgoing)) {
      const fan: HalfEdge[] = [];
      for (let h = start; !seen.has(h); h = h.twin.next) {
        seen.add(h);
        fan.push(h);
      }
      if (fan.length > 0) fans.push(fan);
    }
    return fans;
  }

  get isManifold(): boolean {
    return this.fans().length === 1 && this.edges().every((edge) => edge.isManifold);
  }

  /** The vertices one edge away. */
  vertices(): Vertex[] {
    const halfEdges = this.fans().flat();
    return distinct(halfEdges.filter((h) => h.edge).map((h) => h.destination));
  }

  edges(): Edge[] {
    return edgesOf(this.fans().flat());
  }

  faces(): Face[] {
    return facesOf(this.fans().flat());
  }
}

export class Edge extends Numbered {
  readonly kind = 'edge';

  /** @param halfEdges twins side by side, one pair for each sheet; the first of each pair runs from `start` to `end` */
  constructor(
    id: number,
    readonly halfEdges: readonly HalfEdge[],
  ) {
    super(id);
  }

  get start(): Vertex {
    return this.halfEdges[0].origin;
  }

  get end(): Vertex {
    return this.halfEdges[1].origin;
  }

  get isManifold(): boolean {
    return this.halfEdges.length === 2;
  }

  vertices(): Vertex[] {
    return distinct([this.start, this.end]);
  }

  /** The other edges that share a vertex with this one. */
  edges(): Edge[] {
    return distinct([...this.start.edges(), ...this.end.edges()]).filter((edge) => edge !== this);
  }

  faces(): Face[] {
    return facesOf(this.halfEdges);
  }
}

/** One side of an edge. Its face lies on its left, seen from outside. */
export class HalfEdge extends Numbered {
  readonly kind = 'half-edge';
  readonly next: HalfEdge = this;
  readonly previous: HalfEdge = this;
  /** The other side of the same wedge of material. */
  readonly twin: HalfEdge = this;
  /** Absent in a loop that is a lone vertex, whose only half-edge is its own twin. */
  readonly edge: Edge | undefined = undefined;
  readonly loop: Loop;

  /** @param loop its loop, or a function that makes one of it */
  constructor(
    id: number,
    readonly origin: Vertex,
    loop: Loop | ((first: HalfEdge) => Loop),
  ) {
    super(id);
    this.loop = typeof loop === 'function' ? loop(this) : loop;
  }

  get destination(): Vertex {
    return this.next.origin;
  }

  get face(): Face {
    return this.loop.face;
  }
}

export class Loop extends Numbered {
  readonly kind = 'loop';

  constructor(
    id: number,
    readonly face: Face,
    readonly first: HalfEdge,
  ) {
    super(id);
  }

  get isOuter(): boolean {
    return this.face.outer === this;
  }

  halfEdges(): HalfEdge[] {
    const halfEdges = [this.first];
    for (let h = this.first.next; h !== this.first; h = h.next) halfEdges.push(h);
    return halfEdges;
  }

  points(): Vec3[] {
    return this.halfEdges().map((h) => h.origin.point);
  }

  /** Normal to the loop by the right-hand rule, and as long as the loop's area is large. */
  areaVector(): Vec3 {
    const apex = this.first.origin.point;
    let [x, y, z] = [0, 0, 0];
    for (const h of this.halfEdges()) {
      const part = cross(sub(h.origin.point, apex), sub(h.destination.point, apex));
      x += part[0];
      y += part[1];
      z += part[2];
    }
    return [x / 2, y / 2, z / 2];
  }
}

export class Face extends Numbered {
  readonly kind = 'face';
  /** The outer loop, counter-clockwise seen from outside, and then the rings. */
  readonly loops: readonly Loop[] = [];

  /** @param source the operand face that this one came from; both parts of a split face keep it */
  constructor(
    id: number,
    readonly shell: Shell,
    readonly source: FaceSource | undefined,
  ) {
    super(id);
  }

  get outer(): Loop {
    return this.loops[0];
  }

  /** The inner loops. */
  get rings(): Loop[] {
    return this.loops.slice(1);
  }

  /** Of unit length, pointing out of the solid. */
  get normal(): Vec3 {
    return normalize(this.outer.areaVector());
  }

  halfEdges(): HalfEdge[] {
    return this.loops.flatMap((loop) => loop.halfEdges());
  }

  vertices(): Vertex[] {
    return distinct(this.halfEdges().map((h) => h.origin));
  }

  edges(): Edge[] {
    return edgesOf(this.halfEdges());
  }

  /** The other faces that share an edge with this one. */
  faces(): Face[] {
    return distinct(this.edges().flatMap((edge) => edge.faces())).filter((face) => face !== this);
  }
}

/** A connected closed surface. */
export class Shell extends Numbered {
  readonly kind = 'shell';
  /** The number of holes through it. */
  readonly genus: number = 0;
  /** The faces, in no particular order. */
  readonly members: ReadonlySet<Face> = new Set();

  constructor(
    id: number,
    readonly solid: Lump,
  ) {
    super(id);
  }

  get isCavity(): boolean {
    return this.solid.outer !== this;
  }

  faces(): Face[] {
    return inOrderOfCreation(this.members);
  }
}

/** A solid in one piece. */
export class Lump extends Numbered {
  readonly kind = 'solid';
  /** The outer shell, and then the cavities. */
  readonly shells: readonly Shell[] = [];

  get outer(): Shell {
    return this.shells[0];
  }

  get cavities(): Shell[] {
    return this.shells.slice(1);
  }
}

function edgesOf(halfEdges: readonly HalfEdge[]): Edge[] {
  return distinct(halfEdges.flatMap((h) => h.edge ?? []));
}

function facesOf(halfEdges: readonly HalfEdge[]): Face[] {
  return distinct(halfEdges.map((h) => h.face));
}
