import type { FaceSurface } from '../../geometry/face-surface.js';
import { append } from '../../math/collections.js';
import { RefusalError } from '../../math/errors.js';
import { Partition } from '../../math/partition.js';
import type { Vec3 } from '../../math/vec3.js';
import type { FaceSource } from '../../polyhedra/boolean/report.js';
import { isOnFace } from '../../query/curved/membership.js';
import { CurvedBody } from '../../topology/body.js';
import { Edge, opposite, type Coedge } from '../../topology/edge.js';
import { Face } from '../../topology/face.js';
import { groupLoops, traceLoops } from '../../topology/loops.js';
import { withFittedTolerances } from '../../topology/tolerances.js';
import { IntersectionGraph, OperandFace } from './graph.js';
import { joinEdges } from './join.js';
import type { Piece } from './split-faces.js';

/** The kept pieces that lie on one surface and face one way. */
export interface FaceGroup {
  readonly surface: FaceSurface;
  readonly sense: boolean;
  coedges: Coedge[];
}

/** A result, and for each of its faces those of the operands that it came from. */
export interface Sewn {
  readonly body: CurvedBody;
  readonly sources: readonly (readonly FaceSource[])[];
}

/** A body whose faces came from itself. */
export const asOperand = (body: CurvedBody, operand: number): Sewn => ({
  body,
  sources: body.faces.map((_, face) => [{ operand, face }]),
});

/** Joins the kept pieces into maximal faces and edges. `inverts` says that the second operand's are turned over. */
export function sew(graph: IntersectionGraph, kept: readonly Piece[], inverts: boolean): Sewn {
  const untouched: Face[] = [];
  const sources: OperandFace[][] = [];
  const bySurface = new Map<FaceSurface, FaceGroup[]>();
  const counts = new Map<Edge, number>();
  const pieceOf = new Map<Coedge, Piece | undefined>();
  for (const piece of kept) {
    const { face, coedges } = piece;
    const turned = inverts && face.operand === 1;
    for (const { edge } of coedges) counts.set(edge, (counts.get(edge) ?? 0) + 1);
    if (isUntouched(face)) {
      untouched.push(turned ? face.source.reversed() : face.source);
      sources.push([face]);
      continue;
    }
    const [surface, sense] = [face.surface, face.sense !== turned];
    let group = bySurface.get(surface)?.find((each) => each.sense === sense);
    if (!group) append(bySurface, surface, (group = { surface, sense, coedges: [] }));
    for (const coedge of turned ? coedges.map(opposite) : coedges) {
      group.coedges.push(coedge);
      pieceOf.set(coedge, piece);
    }
  }
  const groups = [...bySurface.values()].flat();
  const merged = new Partition<Piece | undefined>();
  for (const group of groups)
    for (const [a, b] of dropInnerEdges(group, counts)) merged.join(pieceOf.get(a), pieceOf.get(b));
  for (const [old, whole] of joinEdges(groups, untouched, graph.tolerance)) {
    if (pieceOf.has(whole)) merged.join(pieceOf.get(whole), pieceOf.get(old));
    pieceOf.set(whole, pieceOf.get(old));
  }
  const piecesOn = new Map<FaceSurface, Piece[]>();
  for (const piece of kept) if (!isUntouched(piece.face)) append(piecesOn, piece.face.surface, piece);
  const rebuilt = groups.flatMap(facesOf);
  for (const { surface, loops } of rebuilt) {
    const own = new Set(loops.flat().map((coedge) => merged.find(pieceOf.get(coedge))));
    const pieces = (piecesOn.get(surface) ?? []).filter((piece) => own.size === 0 || own.has(merged.find(piece)));
    sources.push([...new Set(pieces.map(({ face }) => face))]);
  }
  const faces = withFittedTolerances([...untouched, ...rebuilt], (edge) => !isAsItWas(graph, edge));
  const resolution = Math.max(graph.tolerance, ...graph.bodies.map((body) => body.resolution));
  return {
    body: new CurvedBody(faces, resolution, contactsIn(graph, new CurvedBody(faces))),
    sources: sources.map((list) => list.map(({ operand, index }) => ({ operand, face: index }))),
  };
}

function facesOf({ surface, sense, coedges }: FaceGroup): Face[] {
  if (coedges.length === 0 && surface.ranges[1][1] === Infinity) throw new RefusalError('a face has lost its edges');
  return groupLoops(traceLoops(coedges, surface, sense), surface, sense);
}

const isUntouched = (face: OperandFace): boolean =>
  face.cuts.length === 0 && face.twins.length === 0 && face.edges.every((edge) => edge.isWhole);

/** Whether it is an operand's edge, between the same surfaces. */
function isAsItWas({ edges }: IntersectionGraph, edge: Edge): boolean {
  const old = edges[0].get(edge) ?? edges[1].get(edge);
  return old !== undefined && old.isWhole && old.faces.every(({ surface, source }) => surface === source.surface);
}

/** An edge with one surface on both sides, and nothing else at it, is no edge. Returns the two coedges of each. */
function dropInnerEdges(group: FaceGroup, counts: ReadonlyMap<Edge, number>): [Coedge, Coedge][] {
  const forward = new Map(group.coedges.filter(({ sense }) => sense).map((coedge) => [coedge.edge, coedge]));
  const dropped = group.coedges.flatMap((coedge): [Coedge, Coedge][] => {
    const twin = !coedge.sense && counts.get(coedge.edge) === 2 && forward.get(coedge.edge);
    return twin ? [[twin, coedge]] : [];
  });
  const inner = new Set(dropped.flat());
  if (inner.size > 0) group.coedges = group.coedges.filter((coedge) => !inner.has(coedge));
  return dropped;
}

/** The points, old and new, at which faces touch without an edge there that joins them all. */
function contactsIn(graph: IntersectionGraph, result: CurvedBody): Vec3[] {
  const { tolerance } = graph;
  const shared = graph.nodes.filter(({ faces, links }) => {
    if (new Set([...faces].map(({ operand }) => operand)).size < 2) return false;
    return [...faces].some((face) => !links.some((link) => link.isOn(face)));
  });
  return [...graph.bodies.flatMap((body) => body.contacts), ...shared.map((node) => node.point)].filter(
    (point) => result.facesNear(point, tolerance).filter((face) => isOnFace(face, point, tolerance)).length > 1,
  );
}
