import { inBox } from '../../geometry/boxes/box.js';
import { RefusalError } from '../../math/errors.js';
import { Partition } from '../../math/partition.js';
import { OFF_CENTRE } from '../../math/sampling.js';
import { cross, dot, norm, type Vec3 } from '../../math/vec3.js';
import { windingNumber } from '../../query/curved/membership.js';
import type { Coedge, Edge } from '../../topology/edge.js';
import type { IntersectionGraph, Link, OperandFace } from './graph.js';
import type { Piece, Pieces } from './split-faces.js';

/** Where a piece is, as to the other operand: `same` and `opposite` are on its boundary, facing with it or against it. */
export type Place = 'inside' | 'outside' | 'same' | 'opposite';

const SAMPLES = 6;

/** Pieces that meet away from the other operand share a place, so each such group is placed once. */
export function placePieces(graph: IntersectionGraph, { pieces, linkOf }: Pieces): Map<Piece, Place> {
  const groups = new Partition<Piece>();
  const firstUser = new Map<Edge, Piece>();
  for (const piece of pieces) {
    for (const { edge } of piece.coedges) {
      if (linkOf.get(edge)?.isShared) continue;
      const other = firstUser.get(edge);
      if (other) groups.join(other, piece);
      else firstUser.set(edge, piece);
    }
  }
  const places = new Map<Piece, Place>();
  for (const group of groups.classes(pieces)) {
    const place = placeByCrossings(graph, group, linkOf) ?? placeBySamples(graph, group);
    for (const piece of group) places.set(piece, place);
  }
  return places;
}

/** Every clear crossing on the group's border is asked, since a disagreement shows that a cut is missing. */
function placeByCrossings(
  graph: IntersectionGraph,
  group: readonly Piece[],
  linkOf: Pieces['linkOf'],
): Place | undefined {
  let agreed: Place | undefined;
  for (const { face, coedges } of group) {
    for (const coedge of coedges) {
      const link = linkOf.get(coedge.edge);
      const place = link && link.cuts.length > 0 ? placeBeside(graph, face, coedge, link) : undefined;
      if (place && agreed && place !== agreed)
        throw new RefusalError('a face is both inside and outside', coedge.edge.at(0.5));
      agreed ??= place;
    }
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
  if (rise * rise * radius < 32 * (graph.tolerance + link.tolerance)) return undefined;
  return rise < 0 ? 'inside' : 'outside';
}

/** Prefers a point that is clear of the other boundary; failing that, the piece is a sliver and any point has to do. */
function placeBySamples(graph: IntersectionGraph, group: readonly Piece[]): Place {
  const { tolerance } = graph;
  const other = graph.bodies[1 - group[0].face.operand];
  const isFarOff = ({ edge }: Coedge): boolean =>
    !inBox(other.box, edge.start.point, 4 * tolerance + other.looseness + edge.start.tolerance);
  if (group.some(({ coedges }) => coedges.some(isFarOff))) return 'outside';
  let point: Vec3 = [0, 0, 0];
  for (let attempt = 0; attempt < SAMPLES; attempt++) {
    for (const { face, region, loop } of group) {
      const sample = (point = region().samplePoint(loop, attempt));
      const twin = face.twins.find(
        (each) => each.holds(sample, 4 * tolerance + each.looseness) && each.contains(sample),
      );
      if (twin)
        return dot(twin.source.outwardNormal(sample), face.source.outwardNormal(sample)) > 0 ? 'same' : 'opposite';
      if (!face.partners.some((each) => each.holds(sample, tolerance + face.looseness)))
        return placeOfPoint(graph, face, point);
    }
  }
  return placeOfPoint(graph, group[0].face, point);
}

function placeOfPoint(graph: IntersectionGraph, face: OperandFace, point: Vec3): Place {
  const winding = windingNumber(graph.bodies[1 - face.operand], point);
  if (winding !== 0 && winding !== 1) throw new RefusalError('an operand overlaps itself', point);
  return winding === 1 ? 'inside' : 'outside';
}
