import { OFF_CENTRE } from '../../math/sampling.js';
import { dot } from '../../math/vec3.js';
import type { BrepEdge, BrepHalfEdge, BrepVertex } from './elements.js';
import { refuse, type Store } from './store.js';

/* Operators that let sheets share a vertex or an edge, or stop them. The sheets themselves do not change. */

export function joinVertices(store: Store, kept: BrepVertex, doomed: BrepVertex): void {
  if (kept === doomed) refuse(doomed, 'cannot be joined to itself');
  store.journal.set(kept, 'tolerance', Math.max(kept.tolerance, doomed.tolerance));
  for (const h of [...doomed.outgoing]) store.moveOrigin(h, kept);
  store.killVertex(doomed);
}

export function separateVertex(store: Store, h: BrepHalfEdge): BrepVertex {
  const fans = h.origin.fans();
  if (fans.length === 1) refuse(h.origin, 'has only one sheet');
  const fan = fans.filter((candidate) => candidate.includes(h)).flat();
  for (const { edge } of fan) if (edge && !edge.isManifold) refuse(edge, 'is non-manifold: separate it first');
  const vertex = store.makeVertex(h.origin.point, h.origin.tolerance);
  for (const member of fan) store.moveOrigin(member, vertex);
  return vertex;
}

export function shareEdge(store: Store, kept: BrepEdge, doomed: BrepEdge): void {
  if (kept === doomed) refuse(doomed, 'cannot be joined to itself');
  const along = doomed.start === kept.start && doomed.end === kept.end;
  const against = doomed.start === kept.end && doomed.end === kept.start;
  if (!along && !against) refuse(doomed, `does not have the vertices of ${kept}`);
  // Two closed edges have the same vertex either way round, so only their curves tell.
  const point = doomed.at(OFF_CENTRE);
  const agree = (): boolean =>
    dot(doomed.curve.velocity(doomed.parameterAt(OFF_CENTRE)), kept.curve.velocity(kept.locate(point))) >= 0;
  const added = along && (!against || agree()) ? doomed.halfEdges : doomed.halfEdges.toReversed();
  store.journal.set(kept, 'halfEdges', [...kept.halfEdges, ...added]);
  for (const h of added) store.journal.set(h, 'edge', kept);
  store.killEdge(doomed);
}

export function separateEdge(store: Store, h: BrepHalfEdge): BrepEdge {
  const { edge } = h;
  if (!edge || edge.isManifold) refuse(edge ?? h, 'has only one sheet');
  const leaves = (other: BrepHalfEdge): boolean => other === h || other === h.twin;
  const pair = edge.halfEdges.filter(leaves);
  const rest = edge.halfEdges.filter((other) => !leaves(other));
  store.journal.set(edge, 'halfEdges', rest);
  return store.makeEdge(pair, edge, edge);
}
