import type { BrepEdge, BrepElement, BrepFace, BrepHalfEdge, BrepLoop, BrepShell, BrepVertex } from './elements.js';
import { anyFace } from './geometry.js';
import { facesJoinedTo, eulerCounts } from './global-operators.js';
import type { Store } from './store.js';

export interface BrepProblem {
  readonly element: BrepElement;
  /** Begins with the element's name, such as "face 4". */
  readonly message: string;
}

export const problemWith = (element: BrepElement, fault: string): BrepProblem => ({
  element,
  message: `${element} ${fault}`,
});

export function checkTopology(store: Store): BrepProblem[] {
  const links = [
    ...[...store.faces].flatMap((face) => checkFace(store, face)),
    ...[...store.edges].flatMap((edge) => checkEdge(store, edge)),
    ...[...store.vertices].flatMap((vertex) => checkVertex(store, vertex)),
  ];
  // Shells are checked by walking them, which is safe only once the links hold.
  if (links.length > 0) return links;
  return [...store.solids].flatMap((solid) => [
    ...(solid.shells.length === 0 ? [problemWith(solid, 'has no shell')] : []),
    ...solid.shells.flatMap((shell) =>
      shell.solid === solid ? checkShell(store, shell) : problemWith(shell, `does not know that it is in ${solid}`),
    ),
  ]);
}

function checkFace(store: Store, face: BrepFace): BrepProblem[] {
  if (!store.has(face.shell) || !face.shell.members.has(face)) return [problemWith(face, 'is in no shell')];
  if (face.loops.length === 0 && !face.canBeWhole) return [problemWith(face, 'has no loop')];
  return face.loops.flatMap((loop) =>
    loop.face === face ? checkLoop(store, loop) : problemWith(loop, `does not know that it is in ${face}`),
  );
}

/** The walk ends: while each step can be taken back by `previous`, it can only return to its start. */
function checkLoop(store: Store, loop: BrepLoop): BrepProblem[] {
  let h = loop.first;
  do {
    const fault = faultOfHalfEdge(store, h, loop);
    if (fault) return [problemWith(h, fault)];
    h = h.next;
  } while (h !== loop.first);
  return [];
}

function faultOfHalfEdge(store: Store, h: BrepHalfEdge, loop: BrepLoop): string | undefined {
  if (h.next.previous !== h) return 'is not the previous of its next';
  if (h.loop !== loop) return `does not know that it is in ${loop}`;
  if (!store.has(h)) return `is unknown to its origin, ${h.origin}`;
  if (h.twin.twin !== h) return 'is not the twin of its twin';
  if (!h.edge) return h.next === h && h.twin === h ? undefined : 'has no edge';
  if (!store.has(h.edge) || !h.edge.halfEdges.includes(h)) return `is unknown to ${h.edge}`;
  if (h.twin.origin !== h.destination) return 'does not end where its twin begins';
  return undefined;
}

function checkEdge(store: Store, edge: BrepEdge): BrepProblem[] {
  const { halfEdges } = edge;
  if (halfEdges.length === 0 || halfEdges.length % 2 === 1) {
    return [problemWith(edge, `has ${halfEdges.length} half-edges`)];
  }
  const stray = halfEdges.find(
    (h, i) =>
      h.edge !== edge || !store.has(h) || h.twin !== halfEdges[i ^ 1] || h.origin !== (i % 2 ? edge.end : edge.start),
  );
  return stray ? [problemWith(edge, `lists ${stray}, which is not one of its sides`)] : [];
}

function checkVertex(store: Store, vertex: BrepVertex): BrepProblem[] {
  if (vertex.outgoing.size === 0) return [problemWith(vertex, 'is in no loop')];
  const stray = [...vertex.outgoing].find((h) => h.origin !== vertex || h.previous.next !== h || !store.has(h.face));
  return stray ? [problemWith(vertex, `lists ${stray}, which does not leave it`)] : [];
}

function checkShell(store: Store, shell: BrepShell): BrepProblem[] {
  if (shell.members.size === 0) return [problemWith(shell, 'has no face')];
  const stray = [...shell.members].find((face) => face.shell !== shell || !store.has(face));
  if (stray) return [problemWith(shell, `lists ${stray}, which is not one of its faces`)];
  const reached = facesJoinedTo(anyFace(shell));
  if (reached.size !== shell.members.size || [...reached].some((face) => face.shell !== shell)) {
    return [problemWith(shell, 'is not one connected surface')];
  }
  const { vertices, edges, faces, rings, handles } = eulerCounts(shell.members);
  if (vertices - edges + faces - rings === 2 * (1 - shell.genus + handles)) return [];
  const sum = `${vertices} vertices − ${edges} edges + ${faces} faces − ${rings} rings`;
  const holes = `${shell.genus} holes${handles > 0 ? ` + ${handles} handles in faces` : ''}`;
  return [problemWith(shell, `breaks the Euler–Poincaré formula: ${sum} is not 2 (1 − ${holes})`)];
}
