import type { Vec3 } from '../../math/vec3.js';
import type { Face, HalfEdge, Loop, Lump, Shell } from './elements.js';
import { refuse, type Store } from './store.js';

/* The Euler operators that make and kill shells, solids and through holes. `Brep` documents them. */

export function mvfs(store: Store, point: Vec3): HalfEdge {
  const vertex = store.makeVertex(point);
  return store.makeLoneLoop(store.makeFace(store.makeShell()), vertex);
}

export function kvfs(store: Store, h: HalfEdge): void {
  const { face, origin } = h;
  if (h.edge || face.loops.length > 1) refuse(face, 'is more than a lone vertex');
  if (face.shell.solid.shells.length > 1) refuse(face.shell.solid, 'has more than one shell');
  if (origin.outgoing.size > 1) refuse(origin, 'is non-manifold: separate it first');
  store.killVertex(origin);
  store.killFace(face);
  store.detachShell(face.shell);
}

export function kfmrh(store: Store, kept: Face, doomed: Face): Loop {
  if (kept === doomed) refuse(doomed, 'cannot become a ring of itself');
  if (doomed.loops.length > 1) refuse(doomed, 'has rings');
  const ring = doomed.outer;
  store.moveLoop(ring, kept);
  store.killFace(doomed);
  if (kept.shell === doomed.shell) store.journal.set(kept.shell, 'genus', kept.shell.genus + 1);
  else mergeShells(store, kept.shell, doomed.shell);
  return ring;
}

function mergeShells(store: Store, first: Shell, second: Shell): void {
  // An outer shell that opens into one of its own cavities stays the outer shell.
  const [kept, doomed] = first.solid.outer === second ? [second, first] : [first, second];
  if (!doomed.isCavity) for (const cavity of doomed.solid.cavities) store.moveShell(cavity, kept.solid);
  for (const face of [...doomed.members]) store.moveFace(face, kept);
  store.journal.set(kept, 'genus', kept.genus + doomed.genus);
  store.detachShell(doomed);
}

export function mfkrh(store: Store, ring: Loop): Face {
  if (ring.isOuter) refuse(ring, `is the outer loop of ${ring.face}`);
  const { face: old } = ring;
  const { shell } = old;
  const face = store.makeFace(shell, old.source);
  store.moveLoop(ring, face);
  const reached = connectedFaces(face, old);
  if (reached.has(old)) store.journal.set(shell, 'genus', shell.genus - 1);
  else {
    const parted = store.makeShell();
    for (const member of reached) store.moveFace(member, parted);
    store.journal.set(parted, 'genus', genusOf(reached));
    store.journal.set(shell, 'genus', shell.genus - parted.genus);
  }
  return face;
}

export function mcks(store: Store, solid: Lump, doomed: Lump): void {
  if (solid === doomed) refuse(doomed, 'cannot become a cavity of itself');
  if (doomed.shells.length > 1) refuse(doomed, 'has cavities of its own');
  store.moveShell(doomed.outer, solid);
}

export function kcms(store: Store, cavity: Shell): Lump {
  if (!cavity.isCavity) refuse(cavity, `is the outer shell of ${cavity.solid}`);
  store.moveShell(cavity, store.makeSolid());
  return cavity.solid;
}

/** The faces that can be reached from `start` across edges. The search ends early once it has met `goal`. */
export function connectedFaces(start: Face, goal?: Face): Set<Face> {
  const reached = new Set([start]);
  for (const face of reached) {
    if (face === goal) break;
    for (const h of face.halfEdges()) reached.add(h.twin.face);
  }
  return reached;
}

/** The counts of a closed surface. A vertex or an edge counts once for each sheet through it. */
export function eulerCounts(faces: Iterable<Face>): { vertices: number; edges: number; faces: number; rings: number } {
  const counts = { vertices: 0, edges: 0, faces: 0, rings: 0 };
  const seen = new Set<HalfEdge>();
  for (const face of faces) {
    counts.faces++;
    counts.rings += face.loops.length - 1;
    for (const start of face.halfEdges()) {
      if (start.edge) counts.edges += 0.5;
      if (!seen.has(start)) counts.vertices++;
      for (let h = start; !seen.has(h); h = h.twin.next) seen.add(h);
    }
  }
  return counts;
}

/** By the Euler–Poincaré formula, for one shell: V − E + F − R = 2 (1 − H). */
export function genusOf(shellFaces: Iterable<Face>): number {
  const { vertices, edges, faces, rings } = eulerCounts(shellFaces);
  return 1 - (vertices - edges + faces - rings) / 2;
}
