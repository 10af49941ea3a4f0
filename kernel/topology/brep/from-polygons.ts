import { InputError } from '../../math/errors.js';
import { add, cross, dot, normalize, perpendicular, sub, type Vec3 } from '../../math/vec3.js';
import type { LazyHistory } from '../history.js';
import type { FaceSource } from '../solid.js';
import type { BrepFace, BrepHalfEdge, BrepVertex } from './elements.js';
import { windsRound } from './geometry.js';
import { sortIntoShells } from './sorting.js';
import { FLAT, type Store } from './store.js';

export interface PolygonSet {
  readonly vertices: readonly Vec3[];
  readonly faces: readonly {
    readonly loops: readonly (readonly number[])[];
    readonly normal?: Vec3;
    readonly source?: FaceSource;
  }[];
}

export function buildFromPolygons(store: Store, polygons: PolygonSet, history: LazyHistory): void {
  if (polygons.faces.length === 0) return;
  const vertices = polygons.vertices.map((point) => store.makeVertex(point));
  const unsorted = store.makeShell();
  const faces = polygons.faces.map(({ loops, source }, index) => {
    const face = store.makeFace(unsorted, { ...FLAT, source, lineage: { history, index } });
    for (const [start, ...rest] of loops) {
      const first = store.makeLoneLoop(face, vertices[start]);
      for (const index of rest) store.insertBefore(first, vertices[index]);
    }
    return face;
  });
  for (const vertex of vertices) if (vertex.outgoing.size === 0) store.killVertex(vertex);
  const normalOf = (face: BrepFace): Vec3 => polygons.faces[face.id].normal ?? normalOfCorners(face.outer.points());
  for (const vertex of vertices) makeEdgesFrom(store, vertex, normalOf, history);
  sortIntoShells(store, faces, unsorted, windsRound);
}

/** For a face that has no edges yet. */
function normalOfCorners([apex, ...rest]: readonly Vec3[]): Vec3 {
  return rest.slice(1).reduce((sum, point, i) => add(sum, cross(sub(rest[i], apex), sub(point, apex))), [0, 0, 0]);
}

/** Makes the edges between a vertex and those of higher index. */
function makeEdgesFrom(
  store: Store,
  vertex: BrepVertex,
  normalOf: (face: BrepFace) => Vec3,
  history: LazyHistory,
): void {
  const bundles = new Map<BrepVertex, BrepHalfEdge[]>();
  const collect = (far: BrepVertex, h: BrepHalfEdge): void => {
    if (far.id > vertex.id) bundles.set(far, [...(bundles.get(far) ?? []), h]);
  };
  for (const h of vertex.outgoing) {
    collect(h.destination, h);
    collect(h.previous.origin, h.previous);
  }
  const ends = [...bundles.keys()].sort((a, b) => a.id - b.id);
  const places = new Map(ends.map((far, rank) => [far, store.edges.size + rank]));
  for (const [far, bundle] of bundles) {
    const leaving = bundle.filter((h) => h.origin === vertex);
    if (2 * leaving.length !== bundle.length) {
      throw new InputError('faces', `do not close up between ${vertex} and ${far}`);
    }
    const sides =
      bundle.length === 2
        ? [leaving[0], bundle[bundle[0] === leaving[0] ? 1 : 0]]
        : pairAcrossMaterial(bundle, vertex, far, normalOf);
    store.makeEdge(sides, undefined, { tolerance: 0, lineage: { history, index: places.get(far) ?? 0 } });
  }
}

/** Pairs the faces round a non-manifold edge so that each pair bounds one wedge of material. */
function pairAcrossMaterial(
  bundle: BrepHalfEdge[],
  start: BrepVertex,
  end: BrepVertex,
  normalOf: (face: BrepFace) => Vec3,
): BrepHalfEdge[] {
  const axis = normalize(sub(end.point, start.point));
  const u = perpendicular(axis);
  const v = cross(axis, u);
  const angleOf = (h: BrepHalfEdge): number => {
    const inward = h.origin === start ? cross(normalOf(h.face), axis) : cross(axis, normalOf(h.face));
    return Math.atan2(dot(inward, v), dot(inward, u));
  };
  // Turning about the axis, material begins at a face that runs against it, and ends at one that runs along it.
  const ring = bundle.toSorted((a, b) => angleOf(a) - angleOf(b));
  const pairs: BrepHalfEdge[] = [];
  while (ring.length > 0) {
    const opening = ring.findIndex((h, i) => h.origin !== start && ring[(i + 1) % ring.length].origin === start);
    const closing = (opening + 1) % ring.length;
    pairs.push(ring[closing], ring[opening]);
    ring.splice(Math.max(opening, closing), 1);
    ring.splice(Math.min(opening, closing), 1);
  }
  return pairs;
}
