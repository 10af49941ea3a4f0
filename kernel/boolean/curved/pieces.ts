import type { Coedge, Edge, Loop } from '../../topology/edge.js';
import { traceLoops } from '../../topology/loops.js';
import { Region } from '../../topology/region.js';
import type { Graph, Link, Sheet, Side } from './graph.js';

/** What lies to the left of one loop of a face that was cut, or all of a face that was not. */
export interface Piece {
  readonly sheet: Sheet;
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
export function splitFaces(graph: Graph, side: Side): Pieces {
  const linkOf = new Map<Edge, Link>();
  const pieces = graph.sheets[side].flatMap((sheet): Piece[] => {
    const coedges: Coedge[] = [];
    const add = (link: Link, sense: boolean): void => {
      linkOf.set(link.edge, link);
      coedges.push({ edge: link.edge, sense });
    };
    for (const loop of sheet.face.loops) {
      for (const coedge of loop) {
        for (const { link, sense } of graph.rails[side].get(coedge.edge)?.parts ?? [])
          add(link, sense === coedge.sense);
      }
    }
    if (sheet.cuts.length === 0) return [{ sheet, coedges, region: () => sheet.face.region, loop: 0 }];
    for (const link of sheet.cuts) for (const sense of [true, false]) add(link, sense);
    const loops: Loop[] = traceLoops(coedges, sheet.surface, sheet.sense);
    let known: Region | undefined;
    const region = (): Region => (known ??= new Region(sheet.surface, sheet.sense, loops));
    return loops.map((ring, loop) => ({ sheet, coedges: ring, region, loop }));
  });
  return { pieces, linkOf };
}
