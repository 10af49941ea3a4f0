import { tailOf, type Coedge, type Edge, type Loop } from '../../topology/edge.js';
import { groupLoops, traceLoops } from '../../topology/loops.js';
import { Region } from '../../topology/region.js';
import { OperandEdge, type IntersectionGraph, type Link, type OperandFace, type OperandIndex } from './graph.js';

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
    // On a plane, a loop that is kept without its mates leaves a face open, which is seen. There may be thousands.
    const parts =
      face.surface.kind === 'plane'
        ? loops.map((ring) => [ring])
        : groupLoops(loops, face.surface, face.sense).map((part) => part.loops);
    const numbers = new Map(loops.map((ring, loop) => [ring, loop]));
    return parts.flatMap((rings) => {
      const [mate, ...rest] = rings.map((ring) => ({ face, coedges: ring, region, loop: numbers.get(ring) ?? 0 }));
      return [mate, ...rest.map((piece) => ({ ...piece, mate }))];
    });
  });
  return { pieces, linkOf };
}

/** The links round a face. Where two of its edges have become one link, the sliver between them is gone, and so are they. */
function boundaryOf(face: OperandFace, edges: ReadonlyMap<Edge, OperandEdge>): { link: Link; sense: boolean }[] {
  const all = face.source.loops
    .flat()
    .flatMap((coedge) =>
      (edges.get(coedge.edge)?.parts ?? []).map(({ link, sense }) => ({ link, sense: sense === coedge.sense })),
    );
  const isClosedUp = ({ link, sense }: (typeof all)[number]): boolean =>
    link.sources.length > 1 &&
    link.sources.filter(({ faces }) => faces.includes(face)).length > 1 &&
    all.some((other) => other.link === link && other.sense !== sense);
  return all.filter((part) => !isClosedUp(part));
}

/** Whether the boundary passes a vertex twice, or has lost a part. */
function isPinched(face: OperandFace, coedges: readonly Coedge[]): boolean {
  if (
    face.edges.every(
      ({ source, parts }) => parts.length === 1 && parts[0].link.edge === source && parts[0].link.sources.length === 1,
    )
  )
    return false;
  return (
    new Set(coedges.map(tailOf)).size < coedges.length ||
    face.edges.some(({ parts }) =>
      parts.some(({ link }) => link.bounds.indexOf(face) !== link.bounds.lastIndexOf(face)),
    )
  );
}
