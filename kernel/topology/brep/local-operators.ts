import type { Vec3 } from '../../math/vec3.js';
import type { Edge, Face, HalfEdge, Loop } from './elements.js';
import { refuse, type Store } from './store.js';

/* The Euler operators that leave shells and their genus as they are (Mäntylä and Sulonen 1982). `Brep` documents them. */

/** The edge of `h`, if one sheet alone has it. */
export function plainEdge(h: HalfEdge): Edge {
  if (!h.edge) refuse(h, 'holds a lone vertex, and has no edge');
  if (!h.edge.isManifold) refuse(h.edge, 'is non-manifold: separate it first');
  return h.edge;
}

export function mev(store: Store, at: HalfEdge, point: Vec3, until: HalfEdge): HalfEdge {
  const moving = fanBetween(at, until);
  const vertex = store.makeVertex(point);
  const out = store.branchAt(at);
  const back = store.insertBefore(until, vertex);
  for (const h of moving) store.moveOrigin(h, vertex);
  store.makeEdge(out, back);
  return back;
}

function fanBetween(first: HalfEdge, end: HalfEdge): HalfEdge[] {
  const fan: HalfEdge[] = [];
  for (let h = first; h !== end; h = h.twin.next) {
    if (fan.length > 0 && h === first) refuse(end, `is not in the fan of ${first} round ${first.origin}`);
    fan.push(h);
  }
  fan.forEach(plainEdge);
  return fan;
}

export function kev(store: Store, h: HalfEdge): void {
  const edge = plainEdge(h);
  const { origin: doomed, destination: kept, twin } = h;
  if (doomed === kept) refuse(edge, 'begins and ends at one vertex');
  if (!doomed.isManifold) refuse(doomed, 'is non-manifold: separate it first');
  store.remove(h);
  store.remove(twin);
  for (const other of [...doomed.outgoing]) store.moveOrigin(other, kept);
  store.killEdge(edge);
  store.killVertex(doomed);
}

export function semv(store: Store, edge: Edge, point: Vec3): HalfEdge {
  const [forward, backward] = plainEdge(edge.halfEdges[0]).halfEdges;
  const vertex = store.makeVertex(point);
  const fromEnd = store.insertBefore(backward, edge.end);
  const toEnd = store.insertBefore(forward.next, vertex);
  store.moveOrigin(backward, vertex);
  store.makeEdge(toEnd, fromEnd);
  return toEnd;
}

export function jekv(store: Store, h: HalfEdge): void {
  const count = h.origin.edges().length;
  if (count !== 2 || h.origin.outgoing.size !== 2) refuse(h.origin, 'does not lie between exactly two edges');
  kev(store, h);
}

export function mef(store: Store, from: HalfEdge, to: HalfEdge): HalfEdge {
  const { loop } = from;
  if (to.loop !== loop) refuse(to, `is not in the loop of ${from}`);
  const face = store.makeFace(loop.face.shell, loop.face.source);
  const kept = store.branchAt(from);
  const closing = from === to ? store.makeLoneLoop(face, to.origin) : store.insertBefore(to, to.origin);
  if (from !== to) {
    store.exchangeSuccessors(kept, closing);
    store.journal.set(loop, 'first', kept);
    store.makeLoop(face, closing);
  }
  store.makeEdge(kept, closing);
  return closing;
}

export function kef(store: Store, h: HalfEdge): void {
  const edge = plainEdge(h);
  const { twin, face: doomed } = h;
  if (doomed === twin.face) refuse(edge, `has ${doomed} on both sides`);
  if (!h.loop.isOuter) refuse(h, `is in a ring of ${doomed}, not in its outer loop`);
  for (const ring of doomed.rings) store.moveLoop(ring, twin.face);
  for (const other of h.loop.halfEdges()) store.journal.set(other, 'loop', twin.loop);
  store.exchangeSuccessors(h, twin);
  store.remove(h);
  store.remove(twin);
  store.killEdge(edge);
  store.killFace(doomed);
}

export function kemr(store: Store, h: HalfEdge): Loop {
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

export function mekr(store: Store, from: HalfEdge, to: HalfEdge): HalfEdge {
  if (from.face !== to.face) refuse(to, `is not in the face of ${from}`);
  if (from.loop === to.loop) refuse(to, `is already in the loop of ${from}`);
  const [kept, doomed] = to.loop.isOuter ? [to.loop, from.loop] : [from.loop, to.loop];
  const [out, back] = [store.branchAt(from), store.branchAt(to)];
  store.exchangeSuccessors(out, back);
  store.detachLoop(doomed);
  store.claimCycle(kept);
  store.makeEdge(out, back);
  return out;
}

export function moveRing(store: Store, ring: Loop, face: Face): void {
  if (ring.isOuter) refuse(ring, `is the outer loop of ${ring.face}`);
  // The two faces must stay joined by something else than the ring, or the move could cut the shell in two.
  const joined = face.halfEdges().some(({ twin }) => twin.face === ring.face && twin.loop !== ring);
  if (!joined) refuse(face, `does not border on ${ring.face}`);
  store.moveLoop(ring, face);
}

export function makeOuter(store: Store, loop: Loop): void {
  store.journal.set(loop.face, 'loops', [loop, ...loop.face.loops.filter((other) => other !== loop)]);
}
