import type { CurveSegment } from '../../geometry/edge-curve.js';
import type { Curve } from '../../geometry/nurbs-curve.js';
import { distance, type Vec3 } from '../../math/vec3.js';
import { enclosedArea } from '../chart-area.js';
import type { Vertex } from '../edge.js';
import { allowanceAt, joinedAt, straightBetween, pathAcross, segmentOf } from './curves.js';
import type { BrepEdge, BrepFace, BrepHalfEdge, BrepLoop } from './elements.js';
import { refuse, type Store } from './store.js';

/* The Euler operators that leave shells and their genus as they are (Mäntylä and Sulonen 1982). `Brep` documents them. */

/** The edge of `h`, if one sheet alone has it. */
export function plainEdge(h: BrepHalfEdge): BrepEdge {
  if (!h.edge) refuse(h, 'holds a lone vertex, and has no edge');
  if (!h.edge.isManifold) refuse(h.edge, 'is non-manifold: separate it first');
  return h.edge;
}

/** The caller's curve between two vertices, or else the way across the face. */
function segmentFor(store: Store, face: BrepFace, from: Vertex, to: Vertex, curve: Curve | undefined): CurveSegment {
  return curve ? segmentOf(curve, from, to, store.accuracy) : pathAcross(face, from, to, store.accuracy);
}

export function mev(store: Store, at: BrepHalfEdge, point: Vec3, until: BrepHalfEdge, curve?: Curve): BrepHalfEdge {
  const moving = fanBetween(at, until);
  const vertex = store.makeVertex(point);
  const segment = segmentFor(store, at.face, at.origin, vertex, curve);
  const out = store.branchAt(at);
  const back = store.insertBefore(until, vertex);
  for (const h of moving) store.moveOrigin(h, vertex);
  store.makeEdge([out, back], segment);
  return back;
}

function fanBetween(first: BrepHalfEdge, end: BrepHalfEdge): BrepHalfEdge[] {
  const fan: BrepHalfEdge[] = [];
  for (let h = first; h !== end; h = h.twin.next) {
    if (fan.length > 0 && h === first) refuse(end, `is not in the fan of ${first} round ${first.origin}`);
    fan.push(h);
  }
  fan.forEach(plainEdge);
  return fan;
}

export function kev(store: Store, h: BrepHalfEdge): void {
  const edge = plainEdge(h);
  const { origin: doomed, destination: kept, twin } = h;
  if (doomed === kept) refuse(edge, 'begins and ends at one vertex');
  if (!doomed.isManifold) refuse(doomed, 'is non-manifold: separate it first');
  store.remove(h);
  store.remove(twin);
  for (const other of [...doomed.outgoing]) {
    const whole = other.edge && other.edge !== edge ? joinedAt(doomed, other.edge, edge) : undefined;
    store.moveOrigin(other, kept);
    if (other.edge && whole) store.reshape(other.edge, whole);
  }
  store.killEdge(edge);
  store.killVertex(doomed);
}

export function semv(store: Store, edge: BrepEdge, point: Vec3): BrepHalfEdge {
  const [forward, backward] = plainEdge(edge.halfEdges[0]).halfEdges;
  const vertex = store.makeVertex(point, edge.tolerance);
  const [first, second] = partsOf(edge, vertex, store.accuracy);
  const fromEnd = store.insertBefore(backward, edge.end);
  const toEnd = store.insertBefore(forward.next, vertex);
  store.moveOrigin(backward, vertex);
  store.reshape(edge, first);
  store.makeEdge([toEnd, fromEnd], second, edge);
  return toEnd;
}

/** The parts keep the edge's curve. Only a straight edge may be split at a point that is off it, and bends there. */
function partsOf(edge: BrepEdge, { point, tolerance }: Vertex, accuracy: number): [CurveSegment, CurveSegment] {
  const { curve, t0, t1, start, end } = edge;
  const t = edge.locate(point);
  const allowed = curve.kind === 'line' ? 0 : accuracy + allowanceAt(point, edge.length);
  if (t > t0 && t < t1 && distance(curve.point(t), point) <= tolerance + allowed) {
    return [
      { curve, range: [t0, t] },
      { curve, range: [t, t1] },
    ];
  }
  if (curve.kind !== 'line') refuse(edge, `does not pass through (${point.join(', ')}) between its ends`);
  return [straightBetween(start.point, point), straightBetween(point, end.point)];
}

export function jekv(store: Store, h: BrepHalfEdge): void {
  const count = h.origin.edges().length;
  if (count !== 2 || h.origin.outgoing.size !== 2) refuse(h.origin, 'does not lie between exactly two edges');
  kev(store, h);
}

export function mef(store: Store, from: BrepHalfEdge, to: BrepHalfEdge, curve?: Curve): BrepHalfEdge {
  const old = from.face;
  const closing = splitLoop(store, from, to, curve, () => store.makeFace(old.shell, old));
  if (old.genus === 0 || !old.surface.periodic[1]) return closing;
  // Of the two loops, the one that the face lies outside of has the handle on its side.
  const [made, kept] = [closing, closing.twin].map(({ loop }) => enclosedArea(loop, old.surface, old.sense));
  if (made === undefined || kept === undefined) refuse(old, 'is not divided by an edge that goes round it: use mekh');
  if (made < kept) {
    store.journal.set(closing.face, 'genus', old.genus);
    store.journal.set(old, 'genus', 0);
  }
  return closing;
}

export function mekh(store: Store, from: BrepHalfEdge, to: BrepHalfEdge, curve?: Curve): BrepHalfEdge {
  const { face } = from;
  if (face.genus === 0) refuse(face, 'has no handle');
  const closing = splitLoop(store, from, to, curve, () => face);
  store.journal.set(face, 'genus', face.genus - 1);
  return closing;
}

/** A new edge across a loop. The half-edges from `from` to just before `to` become a loop of the face that `host` gives. */
function splitLoop(
  store: Store,
  from: BrepHalfEdge,
  to: BrepHalfEdge,
  curve: Curve | undefined,
  host: () => BrepFace,
): BrepHalfEdge {
  const { loop } = from;
  if (to.loop !== loop) refuse(to, `is not in the loop of ${from}`);
  const segment = segmentFor(store, loop.face, from.origin, to.origin, curve);
  const face = host();
  const kept = store.branchAt(from);
  const closing = from === to ? store.makeLoneLoop(face, to.origin) : store.insertBefore(to, to.origin);
  if (from !== to) {
    store.exchangeSuccessors(kept, closing);
    store.journal.set(loop, 'first', kept);
    store.makeLoop(face, closing);
  }
  store.makeEdge([kept, closing], segment);
  return closing;
}

export function kef(store: Store, h: BrepHalfEdge): void {
  const edge = plainEdge(h);
  const { twin, face: doomed } = h;
  if (doomed === twin.face) refuse(edge, `has ${doomed} on both sides`);
  if (!h.loop.isOuter) refuse(h, `is in a ring of ${doomed}, not in its outer loop`);
  for (const ring of doomed.rings) store.moveLoop(ring, twin.face);
  joinLoops(store, h, edge);
  store.journal.set(twin.face, 'genus', twin.face.genus + doomed.genus);
  store.killFace(doomed);
}

export function kemh(store: Store, h: BrepHalfEdge): void {
  const edge = plainEdge(h);
  const { twin, face } = h;
  if (twin.face !== face || twin.loop === h.loop) refuse(edge, 'does not lie between two loops of one face');
  const doomed = h.loop.isOuter ? twin : h;
  store.detachLoop(doomed.loop);
  joinLoops(store, doomed, edge);
  store.journal.set(face, 'genus', face.genus + 1);
}

/** Kills an edge between two loops. That of `h` becomes part of the other. */
function joinLoops(store: Store, h: BrepHalfEdge, edge: BrepEdge): void {
  const { twin } = h;
  for (const other of h.loop.halfEdges()) store.journal.set(other, 'loop', twin.loop);
  store.exchangeSuccessors(h, twin);
  store.remove(h);
  store.remove(twin);
  store.killEdge(edge);
}

export function mvr(store: Store, face: BrepFace, point: Vec3): BrepHalfEdge {
  return store.makeLoneLoop(face, store.makeVertex(point));
}

export function kvr(store: Store, h: BrepHalfEdge): void {
  const { loop, face, origin } = h;
  if (h.edge) refuse(loop, 'is more than a lone vertex');
  if (loop.isOuter && !face.canBeWhole) refuse(loop, `is the outer loop of ${face}`);
  if (origin.outgoing.size > 1) refuse(origin, 'is non-manifold: separate it first');
  store.detachLoop(loop);
  store.journal.toggle(origin.outgoing, h);
  store.killVertex(origin);
}

export function kemr(store: Store, h: BrepHalfEdge): BrepLoop {
  const edge = plainEdge(h);
  const { twin, loop } = h;
  if (twin.loop !== loop) refuse(edge, 'does not have one loop on both sides');
  store.exchangeSuccessors(h, twin);
  store.journal.set(loop, 'first', h);
  const ring = store.makeLoop(loop.face, twin);
  store.remove(h);
  store.remove(twin);
  store.killEdge(edge);
  return ring;
}

export function mekr(store: Store, from: BrepHalfEdge, to: BrepHalfEdge, curve?: Curve): BrepHalfEdge {
  if (from.face !== to.face) refuse(to, `is not in the face of ${from}`);
  if (from.loop === to.loop) refuse(to, `is already in the loop of ${from}`);
  const [kept, doomed] = to.loop.isOuter ? [to.loop, from.loop] : [from.loop, to.loop];
  const segment = segmentFor(store, from.face, from.origin, to.origin, curve);
  const [out, back] = [store.branchAt(from), store.branchAt(to)];
  store.exchangeSuccessors(out, back);
  store.detachLoop(doomed);
  store.claimCycle(kept);
  store.makeEdge([out, back], segment);
  return out;
}

export function moveRing(store: Store, ring: BrepLoop, face: BrepFace): void {
  if (ring.isOuter) refuse(ring, `is the outer loop of ${ring.face}`);
  // The two faces must stay joined by something else than the ring, or the move could cut the shell in two.
  const joined = face.halfEdges().some(({ twin }) => twin.face === ring.face && twin.loop !== ring);
  if (!joined) refuse(face, `does not border on ${ring.face}`);
  store.moveLoop(ring, face);
}
