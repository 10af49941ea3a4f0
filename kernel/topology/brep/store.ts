import { PlaneSurface } from '../../geometry/analytic/index.js';
import type { CurveSegment } from '../../geometry/edge-curve.js';
import { Frame } from '../../geometry/frame.js';
import { InputError, requireFinite } from '../../math/errors.js';
import { distance, type Vec3 } from '../../math/vec3.js';
import type { CurvedBody } from '../body.js';
import { straightBetween, following } from './curves.js';
import {
  BrepEdge,
  BrepFace,
  BrepHalfEdge,
  BrepLoop,
  BrepSolid,
  BrepShell,
  BrepVertex,
  type BrepElement,
  type FaceTraits,
} from './elements.js';
import { Journal } from './journal.js';

/** What one operator did. */
export interface Effects {
  readonly made: (BrepVertex | BrepEdge | BrepFace)[];
  readonly killed: (BrepVertex | BrepEdge | BrepFace)[];
  /** Edges that remain, but of which an end moved or became another vertex. */
  readonly reshaped: BrepEdge[];
}

/** A flat face that came from nothing. Its plane follows its loop, so any will do to begin with. */
export const FLAT: FaceTraits = {
  givenSurface: new PlaneSurface(Frame.world),
  sense: true,
  source: undefined,
  lineage: undefined,
};

/** The elements of a B-rep, and the small recorded edits of which the operators are made. */
export class Store {
  readonly journal = new Journal();
  readonly vertices: ReadonlySet<BrepVertex> = new Set();
  readonly edges: ReadonlySet<BrepEdge> = new Set();
  readonly faces: ReadonlySet<BrepFace> = new Set();
  readonly solids: ReadonlySet<BrepSolid> = new Set();
  /** Collects the effects of the operator under way. */
  effects: Effects | undefined;
  /** The curved solid that it began as. */
  original: CurvedBody | undefined;
  /** How far any edge or vertex may be from where it is meant to be, without a tolerance that says so. */
  accuracy = 0;
  private readonly ids = { vertex: 0, edge: 0, halfEdge: 0, loop: 0, face: 0, shell: 0, solid: 0 };

  /** Whether it bounds a curved solid, and not a polyhedron. */
  get isCurved(): boolean {
    return this.original !== undefined || [...this.faces].some((face) => !face.isPolygon);
  }

  has(element: BrepElement): boolean {
    switch (element.kind) {
      case 'vertex':
        return this.vertices.has(element);
      case 'edge':
        return this.edges.has(element);
      case 'half-edge':
        return this.has(element.origin) && element.origin.outgoing.has(element);
      case 'loop':
        return this.has(element.face) && element.face.loops.includes(element);
      case 'face':
        return this.faces.has(element);
      case 'shell':
        return this.has(element.solid) && element.solid.shells.includes(element);
      case 'solid':
        return this.solids.has(element);
    }
  }

  makeVertex(point: Vec3, tolerance = 0): BrepVertex {
    return this.made(this.vertices, new BrepVertex(this.ids.vertex++, copyOf(point), tolerance));
  }

  killVertex(vertex: BrepVertex): void {
    this.killed(this.vertices, vertex);
  }

  movePoint(vertex: BrepVertex, point: Vec3): void {
    this.journal.set(vertex, 'point', copyOf(point));
    for (const edge of vertex.edges())
      this.reshape(edge, following(edge, [edge.start === vertex, edge.end === vertex]));
  }

  reshape(edge: BrepEdge, { curve, range }: CurveSegment): void {
    this.journal.set(edge, 'curve', curve);
    this.journal.set(edge, 't0', range[0]);
    this.journal.set(edge, 't1', range[1]);
    this.journal.apply(() => edge.forget());
    this.effects?.reshaped.push(edge);
  }

  /** @param halfEdges as `BrepEdge.halfEdges` */
  makeEdge(
    halfEdges: readonly BrepHalfEdge[],
    segment = straightBetween(halfEdges[0].origin.point, halfEdges[1].origin.point),
    like?: Pick<BrepEdge, 'tolerance' | 'lineage'>,
  ): BrepEdge {
    const edge = new BrepEdge(this.ids.edge++, halfEdges, segment, like?.tolerance ?? 0, like?.lineage);
    this.made(this.edges, edge);
    halfEdges.forEach((h, index) => {
      this.journal.set(h, 'edge', edge);
      this.journal.set(h, 'twin', halfEdges[index ^ 1]);
    });
    return edge;
  }

  killEdge(edge: BrepEdge): void {
    this.killed(this.edges, edge);
  }

  makeFace(shell: BrepShell, traits = FLAT): BrepFace {
    const face = this.made(this.faces, new BrepFace(this.ids.face++, shell, traits, this));
    this.journal.toggle(shell.members, face);
    return face;
  }

  killFace(face: BrepFace): void {
    this.journal.toggle(face.shell.members, face);
    this.killed(this.faces, face);
  }

  moveFace(face: BrepFace, shell: BrepShell): void {
    this.journal.toggle(face.shell.members, face);
    this.journal.toggle(shell.members, face);
    this.journal.set(face, 'shell', shell);
  }

  makeSolid(): BrepSolid {
    const solid = new BrepSolid(this.ids.solid++);
    this.journal.toggle(this.solids, solid);
    return solid;
  }

  makeShell(solid = this.makeSolid()): BrepShell {
    const shell = new BrepShell(this.ids.shell++, solid);
    this.journal.set(solid, 'shells', [...solid.shells, shell]);
    return shell;
  }

  /** A solid dies with its last shell. */
  detachShell(shell: BrepShell): void {
    const rest = shell.solid.shells.filter((other) => other !== shell);
    this.journal.set(shell.solid, 'shells', rest);
    if (rest.length === 0) this.journal.toggle(this.solids, shell.solid);
  }

  moveShell(shell: BrepShell, solid: BrepSolid): void {
    this.detachShell(shell);
    this.journal.set(solid, 'shells', [...solid.shells, shell]);
    this.journal.set(shell, 'solid', solid);
  }

  /** A new last loop of the face that holds only this vertex. */
  makeLoneLoop(face: BrepFace, vertex: BrepVertex): BrepHalfEdge {
    const h = new BrepHalfEdge(this.ids.halfEdge++, vertex, (first) => this.appendLoop(face, first));
    this.journal.toggle(vertex.outgoing, h);
    return h;
  }

  /** A new last loop of the face, of the cycle through `first`. */
  makeLoop(face: BrepFace, first: BrepHalfEdge): BrepLoop {
    const loop = this.appendLoop(face, first);
    this.claimCycle(loop);
    return loop;
  }

  /** Makes every half-edge of the cycle through `loop.first` know its loop. */
  claimCycle(loop: BrepLoop): void {
    for (const h of loop.halfEdges()) if (h.loop !== loop) this.journal.set(h, 'loop', loop);
  }

  detachLoop(loop: BrepLoop): void {
    const rest = loop.face.loops.filter((other) => other !== loop);
    this.journal.set(loop.face, 'loops', rest);
  }

  moveLoop(loop: BrepLoop, face: BrepFace): void {
    this.detachLoop(loop);
    this.journal.set(face, 'loops', [...face.loops, loop]);
    this.journal.set(loop, 'face', face);
  }

  makeOuter(loop: BrepLoop): void {
    this.journal.set(loop.face, 'loops', [loop, ...loop.face.loops.filter((other) => other !== loop)]);
  }

  /** A new half-edge, as yet without an edge, just before `successor`. */
  insertBefore(successor: BrepHalfEdge, origin: BrepVertex): BrepHalfEdge {
    const h = new BrepHalfEdge(this.ids.halfEdge++, origin, successor.loop);
    this.journal.toggle(origin.outgoing, h);
    this.link(successor.previous, h);
    this.link(h, successor);
    return h;
  }

  /** A half-edge to carry a new edge out of the corner where `at` begins. A lone vertex has one to spare. */
  branchAt(at: BrepHalfEdge): BrepHalfEdge {
    return at.edge ? this.insertBefore(at, at.origin) : at;
  }

  /** Takes a half-edge out of its loop. The last one stays, to hold the lone vertex. */
  remove(h: BrepHalfEdge): void {
    if (h.next === h) {
      this.journal.set(h, 'edge', undefined);
      this.journal.set(h, 'twin', h);
      return;
    }
    if (h.loop.first === h) this.journal.set(h.loop, 'first', h.next);
    this.link(h.previous, h.next);
    this.journal.toggle(h.origin.outgoing, h);
  }

  /** Splits one cycle in two, or joins two in one. */
  exchangeSuccessors(a: BrepHalfEdge, b: BrepHalfEdge): void {
    const [afterA, afterB] = [a.next, b.next];
    this.link(a, afterB);
    this.link(b, afterA);
  }

  moveOrigin(h: BrepHalfEdge, vertex: BrepVertex): void {
    const { origin, edge, sense } = h;
    this.journal.toggle(origin.outgoing, h);
    this.journal.toggle(vertex.outgoing, h);
    this.journal.set(h, 'origin', vertex);
    if (!edge) return;
    this.journal.set(edge, sense ? 'start' : 'end', vertex);
    const stays = distance(origin.point, vertex.point) === 0 && edge.start !== edge.end;
    this.reshape(edge, stays ? edge : following(edge, [sense, !sense]));
  }

  private link(from: BrepHalfEdge, to: BrepHalfEdge): void {
    this.journal.set(from, 'next', to);
    this.journal.set(to, 'previous', from);
  }

  private appendLoop(face: BrepFace, first: BrepHalfEdge): BrepLoop {
    const loop = new BrepLoop(this.ids.loop++, face, first);
    this.journal.set(face, 'loops', [...face.loops, loop]);
    return loop;
  }

  private made<T extends BrepVertex | BrepEdge | BrepFace>(set: ReadonlySet<T>, element: T): T {
    this.journal.toggle(set, element);
    this.effects?.made.push(element);
    return element;
  }

  private killed<T extends BrepVertex | BrepEdge | BrepFace>(set: ReadonlySet<T>, element: T): void {
    this.journal.toggle(set, element);
    this.effects?.killed.push(element);
  }
}

function copyOf(point: Vec3): Vec3 {
  requireFinite('point', point[0], point[1], point[2]);
  return [point[0], point[1], point[2]];
}

/** Refuses an operator, naming the element that stands in its way. */
export function refuse(element: BrepElement, problem: string): never {
  throw new InputError(String(element), problem);
}
