import type { Edge, HalfEdge, Vertex } from './elements.js';
import { refuse, type Store } from './store.js';

/* Operators that let sheets share a vertex or an edge, or stop them. The sheets themselves do not change. */

export function joinVertices(store: Store, kept: Vertex, doomed: Vertex): void {
  if (kept === doomed) refuse(doomed, 'cannot be joined to itself');
  for (const h of [...doomed.outgoing]) store.moveOrigin(h, kept);
  store.killVertex(doomed);
}

export function separateVertex(store: Store, h: HalfEdge): Vertex {
  const fans = h.origin.fans();
  if (fans.length === 1) refuse(h.origin, 'has only one sheet');
  const fan = fans.filter((candidate) => candidate.includes(h)).flat();
  for (const { edge } of fan) if (edge && !edge.isManifold) refuse(edge, 'is non-manifold: separate it first');
  const vertex = store.makeVertex(h.origin.point);
  for (const member of fan) store.moveOrigin(member, vertex);
  return vertex;
}

export function joinEdges(store: Store, kept: Edge, doomed: Edge): void {
  if (kept === doomed) refuse(doomed, 'cannot be joined to itself');
  const along = doomed.start === kept.start && doomed.end === kept.end;
  const against = doomed.start === kept.end && doomed.end === kept.start;
  if (!along && !against) refuse(doomed, `does not have the vertices of ${kept}`);
  const added = along ? doomed.halfEdges : doomed.halfEdges.toReversed();
  store.journal.set(kept, 'halfEdges', [...kept.halfEdges, ...added]);
  for (const h of added) store.journal.set(h, 'edge', kept);
  store.killEdge(doomed);
}

export function separateEdge(store: Store, h: HalfEdge): Edge {
  const { edge } = h;
  if (!edge || edge.isManifold) refuse(edge ?? h, 'has only one sheet');
  const leaves = (other: HalfEdge): boolean => other === h || other === h.twin;
  const pair = edge.halfEdges.filter(leaves);
  const rest = edge.halfEdges.filter((other) => !leaves(other));
  store.journal.set(edge, 'halfEdges', rest);
  return store.makeEdge(...pair);
}
