import { boundsOverlap, type Bounds } from '../../geometry/bounds.js';
import { diagonalOf, grown, inBox, overlaps } from '../../geometry/boxes/box.js';
import type { Range } from '../../geometry/curve.js';
import type { FaceSurface } from '../../geometry/face-surface.js';
import { contactsOf, type Contact } from '../../intersect/contacts.js';
import type { Vec3 } from '../../math/vec3.js';
import { roundingAt } from '../../polyhedra/precision.js';
import type { MergedFeature } from '../../polyhedra/tolerant-space.js';
import { CurvedBody } from '../../topology/body.js';
import { Edge, Vertex } from '../../topology/edge.js';
import { Face } from '../../topology/face.js';

/** Which operand. */
export type OperandIndex = 0 | 1;

/** A vertex of either operand, or one found where they meet. */
export class GraphNode {
  /** The faces that it lies on, of both operands. */
  readonly faces = new Set<OperandFace>();
  readonly links: Link[] = [];

  /** @param tolerance how far it may be from the surfaces that meet there. It grows when something is merged into it */
  constructor(
    readonly vertex: Vertex,
    public tolerance = 0,
  ) {}

  get point(): Vec3 {
    return this.vertex.point;
  }

  enter(face: OperandFace): void {
    this.faces.add(face);
    face.nodes.add(this);
  }

  widen(tolerance: number): void {
    this.tolerance = Math.max(this.tolerance, tolerance);
  }
}

/** A node on an edge, with its parameter there. */
export interface Pave {
  readonly t: number;
  readonly node: GraphNode;
}

/** The stretch of an operand's edge between two paves. `sense` is false where the other operand's stands in, and runs back. */
export interface EdgePart {
  readonly link: Link;
  readonly sense: boolean;
  /** The parameters of those paves. */
  readonly range: Range;
}

/** An edge of an operand, with the nodes that cut it. */
export class OperandEdge {
  readonly faces: OperandFace[] = [];
  readonly paves: Pave[] = [];
  /** In order, once it has been split. */
  parts: EdgePart[] = [];
  /** It grows when one of its faces is given a coincident surface. */
  tolerance: number;
  private readonly known = new Map<FaceSurface, Contact[]>();

  constructor(readonly source: Edge) {
    this.tolerance = source.tolerance;
  }

  /** Whether splitting has left it as it was, and on its own operand alone. */
  get isWhole(): boolean {
    const link = this.parts.length === 1 ? this.parts[0].link : undefined;
    return link?.edge === this.source && link.sources.length === 1 && !link.isShared;
  }

  addPave(t: number, node: GraphNode): void {
    this.paves.push({ t, node });
    node.widen(this.tolerance);
    for (const face of this.faces) node.enter(face);
  }

  passes(node: GraphNode): boolean {
    return this.paves.some((pave) => pave.node === node);
  }

  /** @param tolerance that of the operation, to which its own is added */
  contactsWith(surface: FaceSurface, tolerance: number): Contact[] {
    let contacts = this.known.get(surface);
    if (contacts) return contacts;
    const { curve, range } = this.source;
    contacts = this.faces.some((face) => face.surface === surface)
      ? [{ t: range[0], from: -Infinity, to: Infinity, kind: 'along' }]
      : contactsOf(curve, range, surface, tolerance + this.tolerance);
    this.known.set(surface, contacts);
    return contacts;
  }
}

/** An edge of the graph: a part of an operand's edge, or a section curve. No node lies inside it. */
export class Link {
  /** The operands' edges that it is a part of. */
  readonly sources: OperandEdge[] = [];
  /** The faces that it bounds, and those that it cuts. */
  readonly bounds: OperandFace[] = [];
  readonly cuts: OperandFace[] = [];

  /** @param tolerance how far it may be from the surfaces of those faces */
  constructor(
    public edge: Edge,
    public start: GraphNode,
    public end: GraphNode,
    public tolerance = 0,
  ) {
    start.links.push(this);
    if (end !== start) end.links.push(this);
  }

  get faces(): OperandFace[] {
    return [...this.bounds, ...this.cuts];
  }

  /** Whether it lies on the boundaries of both operands. */
  get isShared(): boolean {
    const { operand } = this.bounds[0] ?? this.cuts[0];
    return this.bounds.some((face) => face.operand !== operand) || this.cuts.some((face) => face.operand !== operand);
  }

  /** The largest of its own tolerance and those of its ends. */
  get looseness(): number {
    return Math.max(this.tolerance, this.start.tolerance, this.end.tolerance);
  }

  joins(a: GraphNode, b: GraphNode): boolean {
    return (this.start === a && this.end === b) || (this.start === b && this.end === a);
  }

  isOn(face: OperandFace): boolean {
    return this.bounds.includes(face) || this.cuts.includes(face);
  }

  cut(face: OperandFace): void {
    if (this.isOn(face)) return;
    this.cuts.push(face);
    face.cuts.push(this);
  }

  /** It keeps the part before the node, and a new link on the same faces takes the rest. */
  splitAt(t: number, node: GraphNode): void {
    const { edge, start, end } = this;
    if (end !== start) end.links.splice(end.links.indexOf(this), 1);
    const rest = new Link(edge.part(node.vertex, end.vertex, t, edge.t1), node, end, this.tolerance);
    [this.edge, this.end] = [edge.part(start.vertex, node.vertex, edge.t0, t), node];
    node.links.push(this);
    node.widen(this.tolerance);
    rest.sources.push(...this.sources);
    rest.bounds.push(...this.bounds);
    for (const face of this.cuts) rest.cut(face);
    for (const face of this.faces) node.enter(face);
    for (const source of this.sources) {
      source.parts = source.parts.flatMap((part) => {
        if (part.link !== this) return part;
        return part.sense ? [part, { ...part, link: rest }] : [{ ...part, link: rest }, part];
      });
    }
  }
}

/** A face of an operand. Faces on coincident surfaces are given one surface. */
export class OperandFace {
  surface: FaceSurface;
  sense: boolean;
  /** The largest tolerance of its edges and vertices. */
  looseness: number;
  /** It holds their tolerances too. */
  box: Bounds;
  readonly edges: OperandEdge[] = [];
  readonly nodes = new Set<GraphNode>();
  /** The faces of the other operand whose boxes meet its own. */
  readonly partners: OperandFace[] = [];
  /** Those partners that lie on the same surface, in whole or in part. */
  readonly twins: OperandFace[] = [];
  cuts: Link[] = [];

  constructor(
    readonly source: Face,
    readonly operand: OperandIndex,
    /** Its place among the operand's faces. */
    readonly index: number,
  ) {
    this.surface = source.surface;
    this.sense = source.sense;
    this.looseness = source.looseness;
    this.box = this.looseness > 0 ? grown(source.box, this.looseness) : source.box;
  }

  /** For a point on its surface. On the boundary, either answer may come. */
  contains(point: Vec3): boolean {
    return this.source.region.contains(point);
  }

  /** Whether a point is in it or in the tube of one of its edges, to a tolerance. */
  holds(point: Vec3, tolerance: number): boolean {
    if (!inBox(this.box, point, tolerance)) return false;
    const height = Math.abs(this.surface.distance(point));
    if (height > tolerance + this.looseness) return false;
    return (height <= tolerance && this.contains(point)) || this.hasEdgeNear(point, tolerance);
  }

  hasEdgeNear(point: Vec3, reach: number): boolean {
    return this.edges.some(
      ({ source, tolerance }) =>
        inBox(source.box, point, reach + tolerance) && source.distanceTo(point) <= reach + tolerance,
    );
  }

  /** Takes it to lie up to `gap` from where it did, and so its edges too. */
  widen(gap: number): void {
    for (const edge of this.edges) {
      edge.tolerance = Math.max(edge.tolerance, edge.source.tolerance + gap);
      for (const face of edge.faces) {
        if (edge.tolerance <= face.looseness) continue;
        face.looseness = edge.tolerance;
        face.box = grown(face.source.box, edge.tolerance);
      }
    }
  }
}

/** In tolerances: how far apart two ways of finding one crossing can put it, unless its angle is very small. */
const BLUR = 30;

/** As a share of the size: how well rounding lets a contact of higher order be placed. */
const FLAT_BLUR = 1e-7;

/** Two operands, and all that is known so far of where they meet. */
export class IntersectionGraph {
  readonly faces: readonly [OperandFace[], OperandFace[]] = [[], []];
  readonly edges: readonly [Map<Edge, OperandEdge>, Map<Edge, OperandEdge>] = [new Map(), new Map()];
  /** A face of each operand, whose boxes meet. */
  readonly pairs: [OperandFace, OperandFace][] = [];
  readonly nodes: GraphNode[] = [];
  readonly merged: MergedFeature[] = [];
  /** The diagonal of the smaller operand, and the largest coordinate of either. */
  readonly size: number;
  readonly magnitude: number;

  /** @param tolerance features of the two that are nearer than this, beyond their own tolerances, are one */
  constructor(
    readonly bodies: readonly [CurvedBody, CurvedBody],
    readonly tolerance: number,
  ) {
    this.size = Math.min(...bodies.map(({ box }) => diagonalOf(box)));
    this.magnitude = Math.max(...bodies.map((body) => body.magnitude));
    this.enlist(0);
    this.enlist(1);
    const [first, second] = [0, 1].map((operand) => {
      const other = bodies[1 - operand];
      return this.faces[operand].filter(({ box }) => boundsOverlap(box, other.box, tolerance + other.looseness));
    });
    const met = overlaps(
      first.map(({ box }) => grown(box, tolerance)),
      second.map(({ box }) => box),
    );
    first.forEach((a, i) => {
      for (const b of met[i].map((k) => second[k])) {
        this.pairs.push([a, b]);
        a.partners.push(b);
        b.partners.push(a);
      }
    });
  }

  addNode(vertex: Vertex, tolerance = 0): GraphNode {
    const node = new GraphNode(vertex, tolerance);
    this.nodes.push(node);
    return node;
  }

  /** Notes that two features were taken as one, unless only rounding had them apart. */
  noteMerged(kind: MergedFeature['kind'], at: Vec3, distance: number): void {
    if (distance > roundingAt(this.magnitude)) this.merged.push({ kind, at, distance });
  }

  /** How far along tangent surfaces a point can move, and stay within the tolerance and some looseness of both. */
  slackAt(looseness = 0): number {
    return 4 * Math.sqrt((this.tolerance + looseness) * this.size);
  }

  /** How far a curve may pass from a node on both its surfaces, and still be taken to run through it. */
  blurAt(looseness = 0): number {
    return Math.max(BLUR * (this.tolerance + looseness), FLAT_BLUR * this.size);
  }

  private enlist(operand: OperandIndex): void {
    const edges = this.edges[operand];
    this.bodies[operand].faces.forEach((source, index) => {
      const face = new OperandFace(source, operand, index);
      this.faces[operand].push(face);
      for (const loop of source.loops) {
        for (const coedge of loop) {
          let edge = edges.get(coedge.edge);
          if (!edge) edges.set(coedge.edge, (edge = new OperandEdge(coedge.edge)));
          if (edge.faces.includes(face)) continue;
          edge.faces.push(face);
          face.edges.push(edge);
        }
      }
    });
  }
}
