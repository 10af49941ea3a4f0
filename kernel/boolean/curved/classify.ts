import { RefusalError } from '../../math/errors.js';
import { cross, dot, norm, type Vec3 } from '../../math/vec3.js';
import { isOnFace, windingNumber } from '../../query/curved/membership.js';
import { inBox } from '../../geometry/boxes/box.js';
import type { Edge, Use } from '../../topology/curved/edge.js';
import { Partition } from '../../topology/curved/partition.js';
import type { Graph, Link, Sheet } from './graph.js';
import type { Piece, Pieces } from './pieces.js';

/** Where a piece is, as to the other operand: `same` and `opposite` are on its boundary, facing with it or against it. */
export type Place = 'inside' | 'outside' | 'same' | 'opposite';

const SAMPLES = 6;

/** Pieces that meet away from the other operand share a place, so each such group is placed once. */
export function placePieces(graph: Graph, { pieces, linkOf }: Pieces): Map<Piece, Place> {
  const groups = new Partition<Piece>();
  const firstUser = new Map<Edge, Piece>();
  for (const piece of pieces) {
    for (const { edge } of piece.uses) {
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
function placeByCrossings(graph: Graph, group: readonly Piece[], linkOf: Pieces['linkOf']): Place | undefined {
  let agreed: Place | undefined;
  for (const { sheet, uses } of group) {
    for (const use of uses) {
      const link = linkOf.get(use.edge);
      const place = link && link.cuts.length > 0 ? placeBeside(graph, sheet, use, link) : undefined;
      if (place && agreed && place !== agreed)
        throw new RefusalError('a face is both inside and outside', use.edge.at(0.5));
      agreed ??= place;
    }
  }
  return agreed;
}

/** The place to the left of an edge that runs inside one face of the other operand, unless the two are nearly tangent. */
function placeBeside(graph: Graph, sheet: Sheet, { edge, forward }: Use, link: Link): Place | undefined {
  const others = link.cuts.filter(({ side }) => side !== sheet.side);
  if (others.length !== 1 || link.bounds.some(({ side }) => side !== sheet.side)) return undefined;
  const [other] = others;
  const t = edge.parameterAt(0.4637);
  const [point, velocity] = [edge.path.point(t), edge.path.velocity(t)];
  const left = cross(sheet.face.outwardNormal(point), velocity);
  const rise = (dot(left, other.face.outwardNormal(point)) / norm(velocity)) * (forward ? 1 : -1);
  const radius = Math.min(graph.size, sheet.carrier.radiusAt(point), other.carrier.radiusAt(point));
  if (rise * rise * radius < 32 * graph.tolerance) return undefined;
  return rise < 0 ? 'inside' : 'outside';
}

/** Prefers a point that is clear of the other boundary; failing that, the piece is a sliver and any point has to do. */
function placeBySamples(graph: Graph, group: readonly Piece[]): Place {
  const { tolerance } = graph;
  const other = graph.bodies[1 - group[0].sheet.side];
  const isFarOff = ({ edge }: Use): boolean => !inBox(other.box, edge.start.point, 4 * tolerance);
  if (group.some(({ uses }) => uses.some(isFarOff))) return 'outside';
  let point: Vec3 = [0, 0, 0];
  for (let attempt = 0; attempt < SAMPLES; attempt++) {
    for (const { sheet, region, loop } of group) {
      const sample = (point = region().samplePoint(loop, attempt));
      const twin = sheet.twins.find(
        ({ face }) => inBox(face.box, sample, 4 * tolerance) && face.region.contains(sample),
      );
      if (twin) return dot(twin.face.outwardNormal(sample), sheet.face.outwardNormal(sample)) > 0 ? 'same' : 'opposite';
      if (!sheet.partners.some(({ face }) => isOnFace(face, sample, tolerance)))
        return placeOfPoint(graph, sheet, point);
    }
  }
  return placeOfPoint(graph, group[0].sheet, point);
}

function placeOfPoint(graph: Graph, sheet: Sheet, point: Vec3): Place {
  const winding = windingNumber(graph.bodies[1 - sheet.side], point);
  if (winding !== 0 && winding !== 1) throw new RefusalError('an operand overlaps itself', point);
  return winding === 1 ? 'inside' : 'outside';
}
