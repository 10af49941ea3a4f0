import type { Curve } from '../../geometry/nurbs-curve.js';
import type { Surface } from '../../geometry/nurbs-surface.js';
import type { Vec3 } from '../../math/vec3.js';
import type {
  BrepEdge,
  BrepElement,
  BrepFace,
  BrepHalfEdge,
  BrepLoop,
  BrepSolid,
  BrepShell,
  BrepVertex,
} from './elements.js';
import * as global from './global-operators.js';
import { BrepAttribute } from './journal.js';
import * as local from './local-operators.js';
import * as shape from './shape-operators.js';
import * as sharing from './sharing-operators.js';
import { refuse, Store, type Effects } from './store.js';

/** What one operator did, as told to listeners. */
export interface BrepChange extends Effects {
  readonly operator: Operator;
}

// prettier-ignore
type Operator =
  | 'mvfs' | 'kvfs' | 'mev' | 'kev' | 'semv' | 'jekv' | 'mef' | 'kef' | 'kemr' | 'mekr' | 'kfmrh' | 'mfkrh' | 'mcks' | 'kcms'
  | 'joinVertices' | 'separateVertex' | 'joinEdges' | 'separateEdge' | 'moveVertex' | 'moveRing' | 'makeOuter'
  | 'mvr' | 'kvr' | 'mekh' | 'kemh' | 'setCurve' | 'setSurface';

/**
 * The editing half of a B-rep. Every operator keeps the topology valid, or throws an `InputError` that names the element
 * in its way and changes nothing. Geometry is the caller's to keep right.
 *
 * A new edge runs along the `curve` given, which must pass through both of its vertices. Without one it is straight, or
 * on a curved face keeps to the surface.
 */
export class EulerOperators {
  protected readonly store = new Store();
  private readonly listeners = new Set<(change: BrepChange) => void>();

  /** Make vertex, face and solid: a new shell that is one lone vertex. Returns that vertex's half-edge. */
  mvfs(point: Vec3): BrepHalfEdge {
    return this.run('mvfs', [], () => global.mvfs(this.store, point));
  }

  /** Kill vertex, face and solid: the inverse of `mvfs`. */
  kvfs(h: BrepHalfEdge): void {
    this.run('kvfs', [h], () => global.kvfs(this.store, h));
  }

  /**
   * Make edge and vertex: a spur from the corner where `at` begins. With `until`, which leaves the same vertex, the
   * vertex is split, and the half-edges of its fan from `at` to just before `until` go to the new one. Returns the
   * half-edge from the new vertex to the old.
   */
  mev(at: BrepHalfEdge, point: Vec3, until: BrepHalfEdge = at, curve?: Curve): BrepHalfEdge {
    return this.run('mev', [at, until], () => local.mev(this.store, at, point, until, curve));
  }

  /** Kill edge and vertex: the origin of `h` collapses into its destination. The inverse of `mev`. */
  kev(h: BrepHalfEdge): void {
    this.run('kev', [h], () => local.kev(this.store, h));
  }

  /** Split edge, make vertex. The edge keeps its start, and both parts its curve. Returns the new half-edge from the new vertex to the old end. */
  semv(edge: BrepEdge, point: Vec3): BrepHalfEdge {
    return this.run('semv', [edge], () => local.semv(this.store, edge, point));
  }

  /** Join edges, kill vertex: the other edge at the origin of `h` takes over the edge of `h`. The inverse of `semv`. */
  jekv(h: BrepHalfEdge): void {
    this.run('jekv', [h], () => local.jekv(this.store, h));
  }

  /**
   * Make edge and face: joins the origins of two half-edges of one loop. The new face gets the half-edges from `from` to
   * just before `to`, and no rings. Returns the new half-edge in the new face.
   */
  mef(from: BrepHalfEdge, to: BrepHalfEdge, curve?: Curve): BrepHalfEdge {
    return this.run('mef', [from, to], () => local.mef(this.store, from, to, curve));
  }

  /** Kill edge and face: the face of `h` becomes part of its twin's. The inverse of `mef`. */
  kef(h: BrepHalfEdge): void {
    this.run('kef', [h], () => local.kef(this.store, h));
  }

  /** Kill edge, make ring, where one loop runs along both sides of the edge. The ring is the part that `h` leads to. */
  kemr(h: BrepHalfEdge): BrepLoop {
    return this.run('kemr', [h], () => local.kemr(this.store, h));
  }

  /** Make edge, kill ring: joins two loops of one face. Returns the half-edge from `from`'s origin to `to`'s. */
  mekr(from: BrepHalfEdge, to: BrepHalfEdge, curve?: Curve): BrepHalfEdge {
    return this.run('mekr', [from, to], () => local.mekr(this.store, from, to, curve));
  }

  /** Make vertex and ring: a lone vertex in a face, which is the way into one that has no loop. Returns its half-edge. */
  mvr(face: BrepFace, point: Vec3): BrepHalfEdge {
    return this.run('mvr', [face], () => local.mvr(this.store, face, point));
  }

  /** Kill vertex and ring: the inverse of `mvr`. */
  kvr(h: BrepHalfEdge): void {
    this.run('kvr', [h], () => local.kvr(this.store, h));
  }

  /** Make edge, kill handle: as `mef`, for an edge that goes round a torus and so leaves its face whole, with one more ring. */
  mekh(from: BrepHalfEdge, to: BrepHalfEdge, curve?: Curve): BrepHalfEdge {
    return this.run('mekh', [from, to], () => local.mekh(this.store, from, to, curve));
  }

  /** Kill edge, make handle, where two loops of one face run along the edge. The inverse of `mekh`. */
  kemh(h: BrepHalfEdge): void {
    this.run('kemh', [h], () => local.kemh(this.store, h));
  }

  /** Kill face, make ring and hole: `doomed` becomes a ring of `kept`. Faces of two shells join the shells instead. */
  kfmrh(kept: BrepFace, doomed: BrepFace): BrepLoop {
    return this.run('kfmrh', [kept, doomed], () => global.kfmrh(this.store, kept, doomed));
  }

  /** Make face, kill ring and hole: the inverse of `kfmrh`. If the shell falls apart, the new face's part is a new solid. */
  mfkrh(ring: BrepLoop): BrepFace {
    return this.run('mfkrh', [ring], () => global.mfkrh(this.store, ring));
  }

  /** Make cavity, kill solid: the shell of `doomed`, which should face inwards, becomes a cavity of `solid`. */
  mcks(solid: BrepSolid, doomed: BrepSolid): void {
    this.run('mcks', [solid, doomed], () => global.mcks(this.store, solid, doomed));
  }

  /** Kill cavity, make solid: the inverse of `mcks`. */
  kcms(cavity: BrepShell): BrepSolid {
    return this.run('kcms', [cavity], () => global.kcms(this.store, cavity));
  }

  /** Makes a non-manifold vertex: the sheets through `doomed` pass through `kept`. */
  joinVertices(kept: BrepVertex, doomed: BrepVertex): void {
    this.run('joinVertices', [kept, doomed], () => sharing.joinVertices(this.store, kept, doomed));
  }

  /** Gives the sheet of `h` a vertex of its own in place of its origin. The inverse of `joinVertices`. */
  separateVertex(h: BrepHalfEdge): BrepVertex {
    return this.run('separateVertex', [h], () => sharing.separateVertex(this.store, h));
  }

  /** Makes a non-manifold edge of two that have the same vertices. */
  joinEdges(kept: BrepEdge, doomed: BrepEdge): void {
    this.run('joinEdges', [kept, doomed], () => sharing.shareEdge(this.store, kept, doomed));
  }

  /** Gives `h` and its twin an edge of their own. The inverse of `joinEdges`. */
  separateEdge(h: BrepHalfEdge): BrepEdge {
    return this.run('separateEdge', [h], () => sharing.separateEdge(this.store, h));
  }

  /** Puts an edge on a curve through its vertices, or without one makes it straight. */
  setCurve(edge: BrepEdge, curve: Curve | undefined): void {
    this.run('setCurve', [edge], () => shape.setCurve(this.store, edge, curve));
  }

  /**
   * Puts a face on a surface, or without one makes it flat.
   * @param sense whether the surface's normal points out of the solid
   */
  setSurface(face: BrepFace, surface: Surface | undefined, sense = true): void {
    this.run('setSurface', [face], () => shape.setSurface(this.store, face, surface, sense));
  }

  /** Straight edges and flat faces follow the vertex. A curved edge keeps its curve, and ends where that is nearest. */
  moveVertex(vertex: BrepVertex, point: Vec3): void {
    this.run('moveVertex', [vertex], () => this.store.movePoint(vertex, point));
  }

  /** Hands a ring to a neighbouring face, as is needed when `mef` has left it in the wrong part. */
  moveRing(ring: BrepLoop, face: BrepFace): void {
    this.run('moveRing', [ring, face], () => local.moveRing(this.store, ring, face));
  }

  /** Makes a loop the outer one of its face. */
  makeOuter(loop: BrepLoop): void {
    this.run('makeOuter', [loop], () => this.store.makeOuter(loop));
  }

  /** Runs `work` as one step for `undo`. If it throws, the B-rep is as it was before. Transactions nest. */
  transaction<T>(work: () => T): T {
    return this.store.journal.transaction(work);
  }

  /** Takes back the last operator or transaction, reviving the same element objects. False if there is none. */
  undo(): boolean {
    return this.store.journal.undo();
  }

  /** False if nothing was undone since the last edit. */
  redo(): boolean {
    return this.store.journal.redo();
  }

  get canUndo(): boolean {
    return this.store.journal.canUndo;
  }

  get canRedo(): boolean {
    return this.store.journal.canRedo;
  }

  /** Whether the element is now a part of this B-rep. */
  has(element: BrepElement): boolean {
    return this.store.has(element);
  }

  /** A new table of values attached to elements, which follows undo and redo. */
  attribute<Key extends BrepElement, Value>(): BrepAttribute<Key, Value> {
    return new BrepAttribute(this.store.journal);
  }

  /**
   * Calls `listener` after each operator and within its transaction, so that it can update attributes, or veto by
   * throwing. Undo and redo restore attributes themselves, and call no listener. Returns a function that unsubscribes.
   */
  onChange(listener: (change: BrepChange) => void): () => void {
    this.listeners.add(listener);
    return () => void this.listeners.delete(listener);
  }

  protected requireMembers(elements: readonly BrepElement[]): void {
    for (const element of elements) if (!this.has(element)) refuse(element, 'is not a part of this B-rep');
  }

  private run<T>(operator: Operator, operands: readonly BrepElement[], edit: () => T): T {
    this.requireMembers(operands);
    return this.transaction(() => {
      const effects: Effects = { made: [], killed: [], reshaped: [] };
      this.store.effects = effects;
      const result = edit();
      const reshaped = [...new Set(effects.reshaped)].filter((edge) => this.has(edge));
      for (const listener of this.listeners) listener({ ...effects, reshaped, operator });
      return result;
    });
  }
}
