import { inBox } from '../../geometry/boxes/box.js';
import type { FaceSurface } from '../../geometry/face-surface.js';
import { append } from '../../math/collections.js';
import { RefusalError } from '../../math/errors.js';
import { Partition } from '../../math/partition.js';
import { OFF_CENTRE, TRIAL_FRACTIONS } from '../../math/sampling.js';
import { cross, dot, norm, type Vec3 } from '../../math/vec3.js';
import { windingNumber } from '../../query/curved/membership.js';
import type { Coedge, Edge } from '../../topology/edge.js';
import type { IntersectionGraph, Link, OperandFace } from './graph.js';
import type { Piece, Pieces } from './split-faces.js';

/** Where a piece is, as to the other operand: `same` and `opposite` are on its boundary, facing with it or against it. */
export type Place = 'inside' | 'outside' | 'same' | 'opposite';

/** A crossing tells inside from outside only where the faces part by this many tolerances before they could turn back. */
const CLEAR_CROSSING = 32;

const SAMPLES = TRIAL_FRACTIONS.length;

/**
 * Faces on different surfaces can still keep within the tolerance of each other over a strip, as beside a tangency. Both
 * then have a piece there with the same links round it, and the two are placed together, as coincident.
 */
export function coincidentPieces({ tolerance }: IntersectionGraph, split: readonly Pieces[]): Map<Piece, Place> {
  const [first, second] = split.map(({ pieces, linkOf }) =>
    pieces.filter(({ coedges }) => coedges.length > 0 && coedges.every(({ edge }) => linkOf.get(edge)?.isShared)),
  );
  const users = new Map<Edge, Piece[]>();
  for (const piece of second) for (const { edge } of piece.coedges) append(users, edge, piece);
  const places = new Map<Piece, Place>();
  for (const a of first) {
    const senses = new Map(a.coedges.map(({ edge, sense }) => [edge, sense]));
    for (const b of users.get(a.coedges[0].edge) ?? []) {
      if (a.face.twins.includes(b.face) || b.coedges.length !== a.coedges.length) continue;
      const runs = (way: boolean): boolean =>
        b.coedges.every(({ edge, sense }) => senses.get(edge) === (sense === way));
      const point = a.coedges[0].edge.at(OFF_CENTRE);
      const facing = dot(a.face.source.outwardNormal(point), b.face.source.outwardNormal(point));
      if (Math.abs(facing) < 0.5 || !runs(facing > 0)) continue;
      const reach = tolerance + Math.max(...a.coedges.map(({ edge }) => split[0].linkOf.get(edge)?.looseness ?? 0));
      if (!isThin(a, b.face.surface, reach)) continue;
      for (const piece of [a, b]) places.set(piece, facing > 0 ? 'same' : 'opposite');
    }
  }
  return places;
}

function isThin({ region, loop }: Piece, surface: FaceSurface, reach: number): boolean {
  for (let attempt = 0; attempt < SAMPLES; attempt++)
    if (Math.abs(surface.distance(region().samplePoint(loop, attempt))) > reach) return false;
  return true;
}

/** Pieces that meet away from the other operand share a place, so each such group is placed once. */
export function placePieces(
  graph: IntersectionGraph,
  { pieces, linkOf }: Pieces,
  coincident: ReadonlyMap<Piece, Place>,
): Map<Piece, Place> {
  const groups = new Partition<Piece>();
  const firstUser = new Map<Edge, Piece>();
  for (const piece of pieces) {
    if (piece.mate) groups.join(piece.mate, piece);
    for (const { edge } of piece.coedges) {
      if (linkOf.get(edge)?.isShared) continue;
      const other = firstUser.get(edge);
      if (other) groups.join(other, piece);
      else firstUser.set(edge, piece);
    }
  }
  const places = new Map<Piece, Place>();
  for (const group of groups.classes(pieces)) {
    const isCoincident = group.every((piece) => coincident.has(piece));
    const place =
      (isCoincident ? coincident.get(group[0]) : undefined) ??
      agreedPlace(graph, group, linkOf) ??
      placeBySamples(graph, group);
    for (const piece of group) places.set(piece, place);
  }
  return places;
}

/**
 * Every piece that the other operand touches is asked: by each clear crossing on its border, or else by a point of its own.
 * A disagreement shows that a cut is missing.
 */
function agreedPlace(graph: IntersectionGraph, group: readonly Piece[], linkOf: Pieces['linkOf']): Place | undefined {
  const other = graph.bodies[1 - group[0].face.operand];
  const isFarOff = ({ edge: { start } }: Coedge): boolean =>
    !inBox(other.box, start.point, 4 * graph.tolerance + other.looseness + start.tolerance);
  let agreed: Place | undefined = group.some(({ coedges }) => coedges.some(isFarOff)) ? 'outside' : undefined;
  const agree = (place: Place | undefined, { edge }: Coedge): boolean => {
    if (place && agreed && place !== agreed) throw new RefusalError('a face is both inside and outside', edge.at(0.5));
    agreed ??= place;
    return place !== undefined;
  };
  for (const piece of group) {
    let [touched, told]: [Coedge | undefined, boolean] = [undefined, false];
    for (const coedge of piece.coedges) {
      const link = linkOf.get(coedge.edge);
      if (!link?.isShared) continue;
      touched = coedge;
      told = agree(placeBeside(graph, piece.face, coedge, link), coedge) || told;
    }
    if (!touched || told) continue;
    const point = piece.region().samplePoint(piece.loop);
    if (!piece.face.twins.some((twin) => twin.hasEdgeNear(point, graph.blurAt(piece.face.looseness))))
      agree(placeOfSample(graph, piece, point), touched);
  }
  return agreed;
}

/** The place to the left of an edge that runs inside one face of the other operand, unless the two are nearly tangent. */
function placeBeside(
  graph: IntersectionGraph,
  face: OperandFace,
  { edge, sense }: Coedge,
  link: Link,
): Place | undefined {
  const others = link.cuts.filter(({ operand }) => operand !== face.operand);
  if (others.length !== 1 || link.bounds.some(({ operand }) => operand !== face.operand)) return undefined;
  const [other] = others;
  const t = edge.parameterAt(OFF_CENTRE);
  const [point, velocity] = [edge.curve.point(t), edge.curve.velocity(t)];
  const left = cross(face.source.outwardNormal(point), velocity);
  const rise = (dot(left, other.source.outwardNormal(point)) / norm(velocity)) * (sense ? 1 : -1);
  const radius = Math.min(graph.size, face.surface.radiusAt(point), other.surface.radiusAt(point));
  if (rise * rise * radius < CLEAR_CROSSING * (graph.tolerance + link.tolerance)) return undefined;
  return rise < 0 ? 'inside' : 'outside';
}

/** Prefers a point that is clear of the other boundary; failing that, the piece is a sliver and any point has to do. */
function placeBySamples(graph: IntersectionGraph, group: readonly Piece[]): Place {
  let point: Vec3 = [0, 0, 0];
  for (let attempt = 0; attempt < SAMPLES; attempt++) {
    for (const piece of group) {
      point = piece.region().samplePoint(piece.loop, attempt);
      const place = placeOfSample(graph, piece, point);
      if (place) return place;
    }
  }
  return placeOfPoint(graph, group[0].face, point);
}

/** Undefined for a point on the other boundary, unless it is in a face on the same surface. */
function placeOfSample(graph: IntersectionGraph, { face }: Piece, point: Vec3): Place | undefined {
  const reach = graph.tolerance + face.looseness;
  const twin = face.twins.find((each) => each.holds(point, 4 * reach + each.looseness) && each.contains(point));
  if (twin) return dot(twin.source.outwardNormal(point), face.source.outwardNormal(point)) > 0 ? 'same' : 'opposite';
  return face.partners.some((each) => each.holds(point, 2 * reach)) ? undefined : placeOfPoint(graph, face, point);
}

function placeOfPoint(graph: IntersectionGraph, face: OperandFace, point: Vec3): Place {
  const winding = windingNumber(graph.bodies[1 - face.operand], point);
  if (winding !== 0 && winding !== 1) throw new RefusalError('an operand overlaps itself', point);
  return winding === 1 ? 'inside' : 'outside';
}
