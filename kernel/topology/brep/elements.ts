import type { CurveSegment } from '../../geometry/edge-curve.js';
import type { FaceSurface } from '../../geometry/face-surface.js';
import { normalize, type Vec3 } from '../../math/vec3.js';
import type { FaceSource } from '../../polyhedra/boolean/report.js';
import { areaVectorOf } from '../area-vector.js';
import { Edge, Vertex, type Coedge } from '../edge.js';
import { Face, FaceCache } from '../face.js';
import type { EdgeHistory, EdgeSource, Lineage } from '../history.js';
import type { Pcurve } from '../pcurve.js';
import { planeOf } from './planes.js';

/*
 * A solid's vertices, edges and faces point downwards only, so that solids can share them. These are the same elements with
 * links upwards and sideways, and with an `id`, which is unique among those of one kind in one B-rep and never used again.
 *
 * The half-edges, through `twin` and `next`, always form closed orientable surfaces. A non-manifold edge or vertex is
 * one element that several sheets of those surfaces share. Fields are read-only because only the journal may write them.
 */

export type BrepElement = BrepVertex | BrepEdge | BrepHalfEdge | BrepLoop | BrepFace | BrepShell | BrepSolid;

abstract class Numbered {
  abstract readonly kind: string;

  constructor(readonly id: number) {}

  toString(): string {
    return nameOf(this);
  }
}

const nameOf = ({ kind, id }: Numbered): string => `${kind} ${id}`;

const distinct = <T>(items: readonly T[]): T[] => [...new Set(items)];

export const inOrderOfCreation = <T extends Numbered>(items: Iterable<T>): T[] =>
  [...items].sort((a, b) => a.id - b.id);

export class BrepVertex extends Vertex {
  readonly kind = 'vertex';
  /** The half-edges that leave this vertex, in no particular order. */
  readonly outgoing: ReadonlySet<BrepHalfEdge> = new Set();

  constructor(
    readonly id: number,
    point: Vec3,
    tolerance: number,
  ) {
    super(point, tolerance);
  }

  override toString(): string {
    return nameOf(this);
  }

  /** The outgoing half-edges of each sheet through this vertex, clockwise seen from outside. */
  fans(): BrepHalfEdge[][] {
    const seen = new Set<BrepHalfEdge>();
    const fans: BrepHalfEdge[][] = [];
    for (const start of inOrderOfCreation(this.outgoing)) {
      const fan: BrepHalfEdge[] = [];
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
  vertices(): BrepVertex[] {
    const halfEdges = this.fans().flat();
    return distinct(halfEdges.filter((h) => h.edge).map((h) => h.destination));
  }

  edges(): BrepEdge[] {
    return edgesUnder(this.fans().flat());
  }

  faces(): BrepFace[] {
    return facesAt(this.fans().flat());
  }
}

export class BrepEdge extends Edge {
  readonly kind = 'edge';
  declare readonly start: BrepVertex;
  declare readonly end: BrepVertex;

  /** @param halfEdges twins side by side, one pair for each sheet; the first of each pair runs from `start` to `end` */
  constructor(
    readonly id: number,
    readonly halfEdges: readonly BrepHalfEdge[],
    { curve, range }: CurveSegment,
    tolerance: number,
    /** @internal */
    readonly lineage: Lineage | undefined,
  ) {
    super(curve, range[0], range[1], halfEdges[0].origin, halfEdges[1].origin, tolerance);
  }

  override toString(): string {
    return nameOf(this);
  }

  /** After a Boolean, the operands' edges that this one runs along. Both parts of a split edge keep them. */
  get sources(): readonly EdgeSource[] {
    return this.history?.sources ?? [];
  }

  /** For an edge that a Boolean made, the operands' faces that meet in it. */
  get crossedFaces(): readonly FaceSource[] {
    return this.history?.crossedFaces ?? [];
  }

  private get history(): EdgeHistory | undefined {
    return this.lineage?.history()?.edges[this.lineage.index];
  }

  get isManifold(): boolean {
    return this.halfEdges.length === 2;
  }

  vertices(): BrepVertex[] {
    return distinct([this.start, this.end]);
  }

  /** The other edges that share a vertex with this one. */
  edges(): BrepEdge[] {
    return distinct([...this.start.edges(), ...this.end.edges()]).filter((edge) => edge !== this);
  }

  faces(): BrepFace[] {
    return facesAt(this.halfEdges);
  }
}

/** One side of an edge: a coedge, with its links. Its face lies on its left, seen from outside. */
export class BrepHalfEdge extends Numbered {
  readonly kind = 'half-edge';
  readonly next: BrepHalfEdge = this;
  readonly previous: BrepHalfEdge = this;
  /** The other side of the same wedge of material. */
  readonly twin: BrepHalfEdge = this;
  /** Absent in a loop that is a lone vertex, whose only half-edge is its own twin. */
  readonly edge: BrepEdge | undefined = undefined;
  readonly loop: BrepLoop;

  /** @param loop its loop, or a function that makes one of it */
  constructor(
    id: number,
    readonly origin: BrepVertex,
    loop: BrepLoop | ((first: BrepHalfEdge) => BrepLoop),
  ) {
    super(id);
    this.loop = typeof loop === 'function' ? loop(this) : loop;
  }

  get destination(): BrepVertex {
    return this.next.origin;
  }

  get face(): BrepFace {
    return this.loop.face;
  }

  /** Whether it runs from its edge's start to its end. */
  get sense(): boolean {
    return !this.edge || this.edge.halfEdges.indexOf(this) % 2 === 0;
  }

  /** Its edge in the parameters of its face's surface. */
  get pcurve(): Pcurve | undefined {
    return this.edge?.pcurveOn(this.face.surface);
  }
}

export class BrepLoop extends Numbered implements Iterable<Coedge> {
  readonly kind = 'loop';

  constructor(
    id: number,
    readonly face: BrepFace,
    readonly first: BrepHalfEdge,
  ) {
    super(id);
  }

  get isOuter(): boolean {
    return this.face.outer === this;
  }

  halfEdges(): BrepHalfEdge[] {
    const halfEdges = [this.first];
    for (let h = this.first.next; h !== this.first; h = h.next) halfEdges.push(h);
    return halfEdges;
  }

  /** Its half-edges as coedges: none for a lone vertex. */
  *[Symbol.iterator](): Iterator<BrepHalfEdge & Coedge> {
    yield* this.halfEdges().filter((h): h is BrepHalfEdge & Coedge => h.edge !== undefined);
  }

  points(): Vec3[] {
    return this.halfEdges().map((h) => h.origin.point);
  }

  /** Normal to the loop by the right-hand rule, and as long as the loop's area is large. */
  areaVector(): Vec3 {
    return areaVectorOf([...this]);
  }
}

/** What a new face takes over from another. */
export type FaceTraits = Pick<BrepFace, 'givenSurface' | 'sense' | 'source' | 'lineage'>;

/** What a face asks of its B-rep. */
interface Owner {
  readonly journal: { readonly revision: number };
  readonly accuracy: number;
}

export class BrepFace extends Face<BrepLoop> {
  readonly kind = 'face';
  /** The outer loop, counter-clockwise seen from outside, and then the rings. Where none is outermost, any comes first. */
  declare readonly loops: readonly BrepLoop[];
  /** The handles in the face itself: 1 for a torus with nothing but holes in it. */
  readonly genus: number = 0;
  /** The first of its `sources`. Both parts of a split face keep them. */
  readonly source: FaceSource | undefined;
  /** @internal */
  readonly lineage: Lineage | undefined;
  readonly #owner: Owner;
  #revision = -1;

  constructor(
    readonly id: number,
    readonly shell: BrepShell,
    { givenSurface, sense, source, lineage }: FaceTraits,
    owner: Owner,
  ) {
    super(givenSurface, sense, []);
    this.source = source;
    this.lineage = lineage;
    this.#owner = owner;
  }

  override toString(): string {
    return nameOf(this);
  }

  /** A flat face's plane follows its outer loop. */
  override get surface(): FaceSurface {
    const { givenSurface, sense, loops } = this;
    if (givenSurface.kind !== 'plane') return givenSurface;
    return (this.known.surface ??= planeOf([...(loops.at(0) ?? [])], givenSurface, sense, this.#owner.accuracy));
  }

  /** After a Boolean, all the operands' faces that this one came from. */
  get sources(): readonly FaceSource[] {
    return this.lineage?.history()?.faces[this.lineage.index] ?? (this.source ? [this.source] : []);
  }

  /** @internal Whether it is flat, with straight edges. */
  get isPolygon(): boolean {
    return this.givenSurface.kind === 'plane' && this.halfEdges().every((h) => !h.edge || h.edge.curve.kind === 'line');
  }

  /** @internal Whether its surface is closed, so that it needs no loop. */
  get canBeWhole(): boolean {
    return this.givenSurface.ranges.flat().every(Number.isFinite);
  }

  /** A whole sphere or torus has none. */
  get outer(): BrepLoop {
    return this.loops[0];
  }

  /** The inner loops. */
  get rings(): BrepLoop[] {
    return this.loops.slice(1);
  }

  /** Of unit length, pointing out of the solid. For a curved face it is that at some point within it. */
  get normal(): Vec3 {
    if (this.givenSurface.kind === 'plane') return normalize(this.outer.areaVector());
    return this.outwardNormal(this.region.samplePoint(0));
  }

  halfEdges(): BrepHalfEdge[] {
    return this.loops.flatMap((loop) => loop.halfEdges());
  }

  vertices(): BrepVertex[] {
    return distinct(this.halfEdges().map((h) => h.origin));
  }

  edges(): BrepEdge[] {
    return edgesUnder(this.halfEdges());
  }

  /** The other faces that share an edge with this one. */
  faces(): BrepFace[] {
    return distinct(this.edges().flatMap((edge) => edge.faces())).filter((face) => face !== this);
  }

  protected override get known(): FaceCache {
    const { revision } = this.#owner.journal;
    if (this.#revision !== revision) [this.cache, this.#revision] = [new FaceCache(), revision];
    return this.cache;
  }
}

/** A connected closed surface. */
export class BrepShell extends Numbered {
  readonly kind = 'shell';
  /** The number of holes through it. */
  readonly genus: number = 0;
  /** The faces, in no particular order. */
  readonly members: ReadonlySet<BrepFace> = new Set();

  constructor(
    id: number,
    readonly solid: BrepSolid,
  ) {
    super(id);
  }

  get isCavity(): boolean {
    return this.solid.outer !== this;
  }

  faces(): BrepFace[] {
    return inOrderOfCreation(this.members);
  }
}

/** A solid in one piece. */
export class BrepSolid extends Numbered {
  readonly kind = 'solid';
  /** The outer shell, and then the cavities. */
  readonly shells: readonly BrepShell[] = [];

  get outer(): BrepShell {
    return this.shells[0];
  }

  get cavities(): BrepShell[] {
    return this.shells.slice(1);
  }
}

function edgesUnder(halfEdges: readonly BrepHalfEdge[]): BrepEdge[] {
  return distinct(halfEdges.flatMap((h) => h.edge ?? []));
}

function facesAt(halfEdges: readonly BrepHalfEdge[]): BrepFace[] {
  return distinct(halfEdges.map((h) => h.face));
}
