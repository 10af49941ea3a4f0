import { InputError } from '../../math/errors.js';
import { cross, dot, normalize, perpendicular, sub, type Vec3 } from '../../math/vec3.js';
import type { FaceSource } from '../solid.js';
import type { Face, HalfEdge, Shell, Vertex } from './elements.js';
import { encloses, pointOn, signedVolume } from './geometry.js';
import { connectedFaces, genusOf } from './global-operators.js';
import type { Store } from './store.js';

export interface PolygonSet {
  readonly vertices: readonly Vec3[];
  readonly faces: readonly {
    readonly loops: readonly (readonly number[])[];
    readonly normal?: Vec3;
    readonly source?: FaceSource;
  }[];
}

export function buildFromPolygons(store: Store, polygons: PolygonSet): void {
  if (polygons.faces.length === 0) return;
  const vertices = polygons.vertices.map((point) => store.makeVertex(point));
  const unsorted = store.makeShell();
  const faces = polygons.faces.map(({ loops, source }) => {
    const face = store.makeFace(unsorted, source);
    for (const [start, ...rest] of loops) {
      const first = store.makeLoneLoop(face, vertices[start]);
      for (const index of rest) store.insertBefore(first, vertices[index]);
    }
    return face;
  });
  for (const vertex of vertices) if (vertex.outgoing.size === 0) store.killVertex(vertex);
  const normalOf = (face: Face): Vec3 => polygons.faces[face.id].normal ?? face.normal;
  for (const vertex of vertices) makeEdgesFrom(store, vertex, normalOf);
  sortIntoShells(store, faces, unsorted);
}

/** Makes the edges between a vertex and those of higher index. */
function makeEdgesFrom(store: Store, vertex: Vertex, normalOf: (face: Face) => Vec3): void {
  const bundles = new Map<Vertex, HalfEdge[]>();
  const collect = (far: Vertex, h: HalfEdge): void => {
    if (far.id > vertex.id) bundles.set(far, [...(bundles.get(far) ?? []), h]);
  };
  for (const h of vertex.outgoing) {
    collect(h.destination, h);
    collect(h.previous.origin, h.previous);
  }
  for (const [far, bundle] of bundles) {
    const leaving = bundle.filter((h) => h.origin === vertex);
    if (2 * leaving.length !== bundle.length) {
      throw new InputError('faces', `do not close up between ${vertex} and ${far}`);
    }
    if (bundle.length === 2) store.makeEdge(leaving[0], bundle[bundle[0] === leaving[0] ? 1 : 0]);
    else store.makeEdge(...pairAcrossMaterial(bundle, vertex, far, normalOf));
  }
}

/** Pairs the faces round a non-manifold edge so that each pair bounds one wedge of material. */
function pairAcrossMaterial(
  bundle: HalfEdge[],
  start: Vertex,
  end: Vertex,
  normalOf: (face: Face) => Vec3,
): HalfEdge[] {
  const axis = normalize(sub(end.point, start.point));
  const u = perpendicular(axis);
  const v = cross(axis, u);
  const angleOf = (h: HalfEdge): number => {
    const inward = h.origin === start ? cross(normalOf(h.face), axis) : cross(axis, normalOf(h.face));
    return Math.atan2(dot(inward, v), dot(inward, u));
  };
  // Turning about the axis, material begins at a face that runs against it, and ends at one that runs along it.
  const ring = bundle.toSorted((a, b) => angleOf(a) - angleOf(b));
  const pairs: HalfEdge[] = [];
  while (ring.length > 0) {
    const opening = ring.findIndex((h, i) => h.origin !== start && ring[(i + 1) % ring.length].origin === start);
    const closing = (opening + 1) % ring.length;
    pairs.push(ring[closing], ring[opening]);
    ring.splice(Math.max(opening, closing), 1);
    ring.splice(Math.min(opening, closing), 1);
  }
  return pairs;
}

function sortIntoShells(store: Store, faces: readonly Face[], unsorted: Shell): void {
  const shells: { shell: Shell; volume: number }[] = [];
  for (const face of faces) {
    if (face.shell !== unsorted) continue;
    const shell = store.makeShell();
    for (const member of connectedFaces(face)) store.moveFace(member, shell);
    store.journal.set(shell, 'genus', genusOf(shell.members));
    shells.push({ shell, volume: signedVolume(shell) });
  }
  store.detachShell(unsorted);
  const outers = shells.filter(({ volume }) => volume >= 0).sort((a, b) => a.volume - b.volume);
  for (const { shell, volume } of shells) {
    if (volume >= 0) continue;
    const point = pointOn(shell);
    const host = outers.length === 1 ? outers[0] : outers.find((outer) => encloses(outer.shell, point));
    if (host) store.moveShell(shell, host.shell.solid);
  }
}
