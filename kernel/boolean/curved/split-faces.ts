import type { Coedge, Edge, Loop } from '../../topology/edge.js';
import { traceLoops } from '../../topology/loops.js';
import { Region } from '../../topology/region.js';
import type { IntersectionGraph, Link, OperandFace, OperandIndex } from './graph.js';

/** What lies to the left of one loop of a face that was cut, or all of a face that was not. */
export interface Piece {
  readonly face: OperandFace;
  readonly coedges: readonly Coedge[];
  /** The region that the piece is part of, and the number of its loop there. */
  readonly region: () => Region;
  readonly loop: number;
}

export interface Pieces {
  readonly pieces: readonly Piece[];
  readonly linkOf: ReadonlyMap<Edge, Link>;
}

/** Splits the faces of one operand along their cuts. */
export function splitFaces(graph: IntersectionGraph, operand: OperandIndex): Pieces {
  const linkOf = new Map<Edge, Link>();
  const pieces = graph.faces[operand].flatMap((face): Piece[] => {
    const coedges: Coedge[] = [];
    const add = (link: Link, sense: boolean): void => {
      linkOf.set(link.edge, link);
      coedges.push({ edge: link.edge, sense });
    };
    for (const loop of face.source.loops) {
      for (const coedge of loop) {
        for (const { link, sense } of graph.edges[operand].get(coedge.edge)?.parts ?? [])
          add(link, sense === coedge.sense);
      }
    }
    if (face.cuts.length === 0) return [{ face, coedges, region: () => face.source.region, loop: 0 }];
    for (const link of face.cuts) for (const sense of [true, false]) add(link, sense);
    const loops: Loop[] = traceLoops(coedges, face.surface, face.sense);
    let known: Region | undefined;
    const region = (): Region => (known ??= new Region(face.surface, face.sense, loops));
    return loops.map((ring, loop) => ({ face, coedges: ring, region, loop }));
  });
  return { pieces, linkOf };
}
