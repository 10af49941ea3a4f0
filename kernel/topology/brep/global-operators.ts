import type { Vec3 } from '../../math/vec3.js';
import type { BrepFace, BrepHalfEdge, BrepLoop, BrepSolid, BrepShell } from './elements.js';
import { refuse, type Store } from './store.js';

/* The Euler operators that make and kill shells, solids and through holes. `Brep` documents them. */

export function mvfs(store: Store, point: Vec3): BrepHalfEdge {
  const vertex = store.makeVertex(point);
  return store.makeLoneLoop(store.makeFace(store.makeShell()), vertex);
}

export function kvfs(store: Store, h: BrepHalfEdge): void {
  const { face, origin } = h;
  if (h.edge || face.loops.length > 1) refuse(face, 'is more than a lone vertex');
  if (face.shell.solid.shells.length > 1) refuse(face.shell.solid, 'has more than one shell');
  if (origin.outgoing.size > 1) refuse(origin, 'is non-manifold: separate it first');
  store.killVertex(origin);
  store.killFace(face);
  store.detachShell(face.shell);
}

export function kfmrh(store: Store, kept: BrepFace, doomed: BrepFace): BrepLoop {
  if (kept === doomed) refuse(doomed, 'cannot become a ring of itself');
  if (doomed.loops.length > 1) refuse(doomed, 'has rings');
  if (doomed.loops.length === 0) refuse(doomed, 'has no loop');
  const ring = doomed.outer;
  store.moveLoop(ring, kept);
  store.journal.set(kept, 'genus', kept.genus + doomed.genus);
  store.killFace(doomed);
  if (kept.shell === doomed.shell) store.journal.set(kept.shell, 'genus', kept.shell.genus + 1);
  else mergeShells(store, kept.shell, doomed.shell);
  return ring;
}

function mergeShells(store: Store, first: BrepShell, second: BrepShell): void {
  // An outer shell that opens into one of its own cavities stays the outer shell.
  const [kept, doomed] = first.solid.outer === second ? [second, first] : [first, second];
  if (!doomed.isCavity) for (const cavity of doomed.solid.cavities) store.moveShell(cavity, kept.solid);
  for (const face of [...doomed.members]) store.moveFace(face, kept);
  store.journal.set(kept, 'genus', kept.genus + doomed.genus);
  store.detachShell(doomed);
}

export function mfkrh(store: Store, ring: BrepLoop): BrepFace {
  if (ring.isOuter) refuse(ring, `is the outer loop of ${ring.face}`);
  const { face: old } = ring;
  const { shell } = old;
  // The new face closes the hole, as seen from its far side.
  const sense = old.givenSurface.kind === 'plane' ? old.sense : !old.sense;
  const face = store.makeFace(shell, { ...old, sense });
  store.moveLoop(ring, face);
  const reached = facesJoinedTo(face, old);
  if (reached.has(old)) store.journal.set(shell, 'genus', shell.genus - 1);
  else {
    const parted = store.makeShell();
    for (const member of reached) store.moveFace(member, parted);
    store.journal.set(parted, 'genus', genusOf(reached));
    store.journal.set(shell, 'genus', shell.genus - parted.genus);
  }
  return face;
}

export function mcks(store: Store, solid: BrepSolid, doomed: BrepSolid): void {
  if (solid === doomed) refuse(doomed, 'cannot become a cavity of itself');
  if (doomed.shells.length > 1) refuse(doomed, 'has cavities of its own');
  store.moveShell(doomed.outer, solid);
}

export function kcms(store: Store, cavity: BrepShell): BrepSolid {
  if (!cavity.isCavity) refuse(cavity, `is the outer shell of ${cavity.solid}`);
  store.moveShell(cavity, store.makeSolid());
  return cavity.solid;
}

/** The faces that can be reached from `start` across edges. The search ends early once it has met `goal`. */
export function facesJoinedTo(start: BrepFace, goal?: BrepFace): Set<BrepFace> {
  const reached = new Set([start]);
  for (const face of reached) {
    if (face === goal) break;
    for (const h of face.halfEdges()) reached.add(h.twin.face);
  }
  return reached;
}

interface EulerCounts {
  vertices: number;
  edges: number;
  faces: number;
  /** The loops, less one for each face: so a face with no loop has −1. */
  rings: number;
  /** Those within faces. */
  handles: number;
}

/** The counts of a closed surface. A vertex or an edge counts once for each sheet through it. */
export function eulerCounts(faces: Iterable<BrepFace>): EulerCounts {
  const counts = { vertices: 0, edges: 0, faces: 0, rings: 0, handles: 0 };
  const seen = new Set<BrepHalfEdge>();
  for (const face of faces) {
    counts.faces++;
    counts.rings += face.loops.length - 1;
    counts.handles += face.genus;
    for (const start of face.halfEdges()) {
      if (start.edge) counts.edges += 0.5;
      if (!seen.has(start)) counts.vertices++;
      for (let h = start; !seen.has(h); h = h.twin.next) seen.add(h);
    }
  }
  return counts;
}

/** By the Euler–Poincaré formula, for one shell: V − E + F − R = 2 (1 − H + G), with G handles within faces. */
export function genusOf(shellFaces: Iterable<BrepFace>): number {
  const { vertices, edges, faces, rings, handles } = eulerCounts(shellFaces);
  return 1 + handles - (vertices - edges + faces - rings) / 2;
}
