/** Gives faces that only lie side by side the same vertices and edges. What they already share is left alone. */
import { boxAround, diagonalOf, grown, overlaps } from '../geometry/boxes/box.js';
import { append, memoised } from '../math/collections.js';
import { Partition } from '../math/partition.js';
import { INNER_FRACTIONS, OFF_CENTRE } from '../math/sampling.js';
import { distance, dot } from '../math/vec3.js';
import { along, headOf, reversedLoop, tailOf } from '../topology/edge.js';
import type { Coedge, Edge, Loop, Vertex } from '../topology/edge.js';
import { coedgesOf, placeOf, SewingError, type DraftFace, type NoteRepair } from './draft.js';

/**
 * @param gap how far apart two vertices, or two edges, may be and still be made one
 * @throws SewingError unless the faces then close up
 */
export function stitched(drafts: readonly DraftFace[], gap: number, mend: NoteRepair): readonly DraftFace[] {
  const faces = withSharedEdges(withSharedVertices(drafts, gap, mend), gap, mend);
  for (const face of faces) {
    const [end] = openEndsOf(face);
    if (end) throw new SewingError(face.source, `has a loop that is open at ${placeOf(end.point)}`);
  }
  for (const [edge, coedges] of coedgesOf(faces)) {
    if (coedges.length % 2 === 0) continue;
    const problem = coedges.length === 1 ? 'meets no other face' : `is shared by ${coedges.length} faces`;
    throw new SewingError(coedges[0].face.source, `has an edge through ${placeOf(edge.at(0.5))} that ${problem}`);
  }
  return faces;
}

const freeEdgesOf = (faces: readonly DraftFace[]): Map<Edge, DraftFace> =>
  new Map([...coedgesOf(faces)].flatMap(([edge, [{ face }, other]]) => (other ? [] : [[edge, face]])));

/** The vertices at which a face's boundary does not leave as often as it arrives. */
function openEndsOf({ loops }: DraftFace): Vertex[] {
  const balance = new Map<Vertex, number>();
  for (const coedge of loops.flat()) {
    balance.set(tailOf(coedge), (balance.get(tailOf(coedge)) ?? 0) - 1);
    balance.set(headOf(coedge), (balance.get(headOf(coedge)) ?? 0) + 1);
  }
  return [...balance].flatMap(([vertex, count]) => (count === 0 ? [] : vertex));
}

/** A face whose edges all vanish was a sliver, and vanishes with them. */
function withEdgesReplaced(faces: readonly DraftFace[], replacement: (edge: Edge) => Loop): DraftFace[] {
  const pathOf = memoised(replacement);
  return faces.flatMap((face) => {
    const loops = face.loops
      .map((loop) => loop.flatMap(({ edge, sense }) => (sense ? pathOf(edge) : reversedLoop(pathOf(edge)))))
      .filter((loop) => loop.length > 0);
    const isBounded = loops.length > 0 || face.loops.length === 0 || face.surface.poles.length === 2;
    return isBounded ? face.with({ loops }) : [];
  });
}

const pointBoxes = (vertices: readonly Vertex[]) => vertices.map(({ point }) => boxAround([point]));

function withSharedVertices(faces: readonly DraftFace[], gap: number, mend: NoteRepair): readonly DraftFace[] {
  const owners = new Map<Vertex, DraftFace>();
  for (const [{ start, end }, face] of freeEdgesOf(faces)) owners.set(start, face).set(end, face);
  for (const face of faces) for (const vertex of openEndsOf(face)) owners.set(vertex, face);
  if (owners.size === 0) return faces;
  const loose = [...owners.keys()];
  const boxes = pointBoxes(loose);
  const clusters = new Partition<Vertex>();
  overlaps(
    boxes.map((box) => grown(box, gap)),
    boxes,
  ).forEach((near, i) => {
    for (const j of near) if (distance(loose[i].point, loose[j].point) <= gap) clusters.join(loose[i], loose[j]);
  });
  const merged = [...owners].filter(([vertex]) => clusters.find(vertex) !== vertex);
  if (merged.length > 0) mend(merged[0][1].source, `merged vertices that lay together: ${merged.length}, from here on`);
  return withEdgesReplaced(faces, (edge) => {
    const [start, end] = [clusters.find(edge.start), clusters.find(edge.end)];
    if (start === end && owners.has(start) && diagonalOf(edge.box) <= 2 * gap) return [];
    return [along(start === edge.start && end === edge.end ? edge : edge.part(start, end))];
  });
}

/** Cuts each free edge at the vertices of the others that lie on it, and pairs the parts. */
function withSharedEdges(faces: readonly DraftFace[], gap: number, mend: NoteRepair): readonly DraftFace[] {
  const owners = freeEdgesOf(faces);
  if (owners.size === 0) return faces;
  const free = [...owners.keys()];
  const corners = [...new Set(free.flatMap(({ start, end }) => [start, end]))];
  const near = overlaps(
    free.map(({ box }) => grown(box, gap)),
    pointBoxes(corners),
  );
  const edgesAt = new Map<Vertex, Edge[]>();
  const sewn: number[] = [];
  const shared = (part: Edge, source: number): Coedge => {
    const twin = edgesAt.get(part.start)?.find((other) => areTwins(part, other, gap));
    if (!twin) {
      for (const vertex of [part.start, part.end]) append(edgesAt, vertex, part);
      return along(part);
    }
    sewn.push(source);
    const t = part.parameterAt(OFF_CENTRE);
    return {
      edge: twin,
      sense: dot(part.curve.velocity(t), twin.curve.velocity(twin.locate(part.curve.point(t)))) > 0,
    };
  };
  const paths = new Map<Edge, Loop>();
  [...owners].forEach(([edge, { source }], i) => {
    const inner = near[i].map((j) => corners[j]);
    paths.set(
      edge,
      partsOf(edge, inner, gap).map((part) => shared(part, source)),
    );
  });
  if (sewn.length > 0) mend(sewn[0], `sewed edges that lay together: ${sewn.length}, from here on`);
  return withEdgesReplaced(faces, (edge) => paths.get(edge) ?? [along(edge)]);
}

function partsOf(edge: Edge, vertices: readonly Vertex[], gap: number): Edge[] {
  const inner = vertices
    .filter((vertex) => vertex !== edge.start && vertex !== edge.end && edge.distanceTo(vertex.point) <= gap)
    .map((vertex) => ({ vertex, t: edge.locate(vertex.point) }))
    .filter(({ t }) => t > edge.t0 && t < edge.t1)
    .sort((a, b) => a.t - b.t);
  if (inner.length === 0) return [edge];
  const stops = [{ vertex: edge.start, t: edge.t0 }, ...inner, { vertex: edge.end, t: edge.t1 }];
  return stops.slice(1).map(({ vertex, t }, i) => edge.part(stops[i].vertex, vertex, stops[i].t, t));
}

const areTwins = (a: Edge, b: Edge, gap: number): boolean =>
  (a.start === b.start ? a.end === b.end : a.end === b.start) &&
  INNER_FRACTIONS.every((share) => b.distanceTo(a.at(share)) <= gap);
