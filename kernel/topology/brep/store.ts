import { InputError, requireFinite } from '../../math/errors.js';
import type { Vec3 } from '../../math/vec3.js';
import type { FaceSource } from '../solid.js';
import { Edge, Face, HalfEdge, Loop, Lump, Shell, Vertex, type Element } from './elements.js';
import { Journal } from './journal.js';

/** What one operator did. */
export interface Effects {
  readonly made: (Vertex | Edge | Face)[];
  readonly killed: (Vertex | Edge | Face)[];
  /** Edges that remain, but of which an end moved or became another vertex. */
  readonly reshaped: Edge[];
}

/** The elements of a B-rep, and the small recorded edits of which the operators are made. */
export class Store {
  readonly journal = new Journal();
  readonly vertices: ReadonlySet<Vertex> = new Set();
  readonly edges: ReadonlySet<Edge> = new Set();
  readonly faces: ReadonlySet<Face> = new Set();
  readonly solids: ReadonlySet<Lump> = new Set();
  /** Collects the effects of the operator under way. */
  effects: Effects | undefined;
  private readonly ids = { vertex: 0, edge: 0, halfEdge: 0, loop: 0, face: 0, shell: 0, solid: 0 };

  has(element: Element): boolean {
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

  makeVertex(point: Vec3): Vertex {
    return this.made(this.vertices, new Vertex(this.ids.vertex++, copyOf(point)));
  }

  killVertex(vertex: Vertex): void {
    this.killed(this.vertices, vertex);
  }

  movePoint(vertex: Vertex, point: Vec3): void {
    this.journal.set(vertex, 'point', copyOf(point));
    for (const edge of vertex.edges()) this.effects?.reshaped.push(edge);
  }

  /** @param halfEdges as `Edge.halfEdges` */
  makeEdge(...halfEdges: HalfEdge[]): Edge {
    const edge = this.made(this.edges, new Edge(this.ids.edge++, halfEdges));
    halfEdges.forEach((h, index) => {
      this.journal.set(h, 'edge', edge);
      this.journal.set(h, 'twin', halfEdges[index ^ 1]);
    });
    return edge;
  }

  killEdge(edge: Edge): void {
    this.killed(this.edges, edge);
  }

  makeFace(shell: Shell, source?: FaceSource): Face {
    const face = this.made(this.faces, new Face(this.ids.face++, shell, source));
    this.journal.toggle(shell.members, face);
    return face;
  }

  killFace(face: Face): void {
    this.journal.toggle(face.shell.members, face);
    this.killed(this.faces, face);
  }

  moveFace(face: Face, shell: Shell): void {
    this.journal.toggle(face.shell.members, face);
    this.journal.toggle(shell.members, face);
    this.journal.set(face, 'shell', shell);
  }

  makeSolid(): Lump {
    const solid = new Lump(this.ids.solid++);
    this.journal.toggle(this.solids, solid);
    return solid;
  }

  makeShell(solid = this.makeSolid()): Shell {
    const shell = new Shell(this.ids.shell++, solid);
    this.journal.set(solid, 'shells', [...solid.shells, shell]);
    return shell;
  }

  /** A solid dies with its last shell. */
  detachShell(shell: Shell): void {
    const rest = shell.solid.shells.filter((other) => other !== shell);
    this.journal.set(shell.solid, 'shells', rest);
    if (rest.length === 0) this.journal.toggle(this.solids, shell.solid);
  }

  moveShell(shell: Shell, solid: Lump): void {
    this.detachShell(shell);
    this.journal.set(solid, 'shells', [...solid.shells, shell]);
    this.journal.set(shell, 'solid', solid);
  }

  /** A new last loop of the face that holds only this vertex. */
  makeLoneLoop(face: Face, vertex: Vertex): HalfEdge {
    const h = new HalfEdge(this.ids.halfEdge++, vertex, (first) => this.appendLoop(face, first));
    this.journal.toggle(vertex.outgoing, h);
    return h;
  }

  /** A new last loop of the face, of the cycle through `first`. */
  makeLoop(face: Face, first: HalfEdge): Loop {
    const loop = this.appendLoop(face, first);
    this.claimCycle(loop);
    return loop;
  }

  /** Makes every half-edge of the cycle through `loop.first` know its loop. */
  claimCycle(loop: Loop): void {
    for (const h of loop.halfEdges()) if (h.loop !== loop) this.journal.set(h, 'loop', loop);
  }

  detachLoop(loop: Loop): void {
    const rest = loop.face.loops.filter((other) => other !== loop);
    this.journal.set(loop.face, 'loops', rest);
  }

  moveLoop(loop: Loop, face: Face): void {
    this.detachLoop(loop);
    this.journal.set(face, 'loops', [...face.loops, loop]);
    this.journal.set(loop, 'face', face);
  }

  /** A new half-edge, as yet without an edge, just before `successor`. */
  insertBefore(successor: HalfEdge, origin: Vertex): HalfEdge {
    const h = new HalfEdge(this.ids.halfEdge++, origin, successor.loop);
    this.journal.toggle(origin.outgoing, h);
    this.link(successor.previous, h);
    this.link(h, successor);
    return h;
  }

  /** A half-edge to carry a new edge out of the corner where `at` begins. A lone vertex has one to spare. */
  branchAt(at: HalfEdge): HalfEdge {
    return at.edge ? this.insertBefore(at, at.origin) : at;
  }

  /** Takes a half-edge out of its loop. The last one stays, to hold the lone vertex. */
  remove(h: HalfEdge): void {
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
  exchangeSuccessors(a: HalfEdge, b: HalfEdge): void {
    const [afterA, afterB] = [a.next, b.next];
    this.link(a, afterB);
    this.link(b, afterA);
  }

  moveOrigin(h: HalfEdge, vertex: Vertex): void {
    this.journal.toggle(h.origin.outgoing, h);
    this.journal.toggle(vertex.outgoing, h);
    this.journal.set(h, 'origin', vertex);
    if (h.edge) this.effects?.reshaped.push(h.edge);
  }

  private link(from: HalfEdge, to: HalfEdge): void {
    this.journal.set(from, 'next', to);
    this.journal.set(to, 'previous', from);
  }

  private appendLoop(face: Face, first: HalfEdge): Loop {
    const loop = new Loop(this.ids.loop++, face, first);
    this.journal.set(face, 'loops', [...face.loops, loop]);
    return loop;
  }

  private made<T extends Vertex | Edge | Face>(set: ReadonlySet<T>, element: T): T {
    this.journal.toggle(set, element);
    this.effects?.made.push(element);
    return element;
  }

  private killed<T extends Vertex | Edge | Face>(set: ReadonlySet<T>, element: T): void {
    this.journal.toggle(set, element);
    this.effects?.killed.push(element);
  }
}

function copyOf(point: Vec3): Vec3 {
  requireFinite('point', point[0], point[1], point[2]);
  return [point[0], point[1], point[2]];
}

/** Refuses an operator, naming the element that stands in its way. */
export function refuse(element: Element, problem: string): never {
  throw new InputError(String(element), problem);
}
