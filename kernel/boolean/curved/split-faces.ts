import { tailOf, type Coedge, type Edge, type Loop } from '../../topology/edge.js';
import { groupLoops, traceLoops } from '../../topology/loops.js';
import { Region } from '../../topology/region.js';
import {
  OperandEdge,
  type EdgePart,
  type IntersectionGraph,
  type Link,
  type OperandFace,
  type OperandIndex,
} from './graph.js';

/** What lies to the left of one loop of a face that was cut, or all of a face that was not. */
export interface Piece {
  readonly face: OperandFace;
  readonly coedges: readonly Coedge[];
  /** The region that the piece is part of, and the number of its loop there. */
  readonly region: () => Region;
  readonly loop: number;
  /** The first loop of the same part of the face, where that is known. */
  readonly mate?: Piece;
}

export interface Pieces {
  readonly pieces: readonly Piece[];
  readonly linkOf: ReadonlyMap<Edge, Link>;
}

/** Splits the faces of one operand along their cuts, and where a node pinches them. */
export function splitFaces(graph: IntersectionGraph, operand: OperandIndex): Pieces {
  const linkOf = new Map<Edge, Link>();
  const coedgeOf = (link: Link, sense: boolean): Coedge => {
    linkOf.set(link.edge, link);
    return { edge: link.edge, sense };
  };
  const pieces = graph.faces[operand].flatMap((face): Piece[] => {
    const coedges = boundaryOf(face, graph.edges[operand]).map(({ link, sense }) => coedgeOf(link, sense));
    if (coedges.length === 0 && face.source.loops.length > 0) return [];
    if (face.cuts.length === 0 && !isPinched(face, coedges))
      return [{ face, coedges, region: () => face.source.region, loop: 0 }];
    for (const link of face.cuts) coedges.push(coedgeOf(link, true), coedgeOf(link, false));
    const loops: Loop[] = traceLoops(coedges, face.surface, face.sense);
    let known: Region | undefined;
    const region = (): Region => (known ??= new Region(face.surface, face.sense, loops));
    const pieceOf = (ring: Loop, loop: number): Piece => ({ face, coedges: ring, region, loop });
    // A loop kept without its mates leaves a plane's face open, which is seen; on a closed surface it bounds another face.
    if (face.surface.kind === 'plane' || loops.length < 3) return loops.map(pieceOf);
    return groupLoops(loops, face.surface, face.sense).flatMap((part) => {
      const [mate, ...rest] = part.loops.map((ring) => pieceOf(ring, loops.indexOf(ring)));
      return [mate, ...rest.map((piece) => ({ ...piece, mate }))];
    });
  });
  return { pieces, linkOf };
}

/** The links round a face. Where two of its edges have become one link, the sliver between them is gone, and so are they. */
function boundaryOf(face: OperandFace, edges: ReadonlyMap<Edge, OperandEdge>): Pick<EdgePart, 'link' | 'sense'>[] {
  const all: Pick<EdgePart, 'link' | 'sense'>[] = [];
  for (const loop of face.source.loops) {
    for (const coedge of loop)
      for (const { link, sense } of edges.get(coedge.edge)?.parts ?? [])
        all.push({ link, sense: sense === coedge.sense });
  }
  return all.filter(
    ({ link, sense }) =>
      link.sources.length < 2 ||
      link.sources.filter(({ faces }) => faces.includes(face)).length < 2 ||
      !all.some((other) => other.link === link && other.sense !== sense),
  );
}

/** Whether the boundary passes a vertex twice, or two of its edges have become one. */
function isPinched(face: OperandFace, coedges: readonly Coedge[]): boolean {
  if (face.edges.every((edge) => edge.isWhole)) return false;
  const isDoubled = ({ link: { bounds } }: EdgePart): boolean => bounds.indexOf(face) !== bounds.lastIndexOf(face);
  return new Set(coedges.map(tailOf)).size < coedges.length || face.edges.some(({ parts }) => parts.some(isDoubled));
}
