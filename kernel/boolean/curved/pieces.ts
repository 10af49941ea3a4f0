import type { Edge, Loop, Use } from '../../topology/curved/edge.js';
import { traceLoops } from '../../topology/curved/loops.js';
import { Region } from '../../topology/curved/region.js';
import type { Graph, Link, Sheet, Side } from './graph.js';

/** What lies to the left of one loop of a face that was cut, or all of a face that was not. */
export interface Piece {
  readonly sheet: Sheet;
  readonly uses: readonly Use[];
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
    const uses: Use[] = [];
    const add = (link: Link, forward: boolean): void => {
      linkOf.set(link.edge, link);
      uses.push({ edge: link.edge, forward });
    };
    for (const loop of sheet.face.loops) {
      for (const use of loop) {
        for (const { link, forward } of graph.rails[side].get(use.edge)?.parts ?? [])
          add(link, forward === use.forward);
      }
    }
    if (sheet.cuts.length === 0) return [{ sheet, uses, region: () => sheet.face.region, loop: 0 }];
    for (const link of sheet.cuts) for (const forward of [true, false]) add(link, forward);
    const loops: Loop[] = traceLoops(uses, sheet.carrier, sheet.flipped);
    let known: Region | undefined;
    const region = (): Region => (known ??= new Region(sheet.carrier, sheet.flipped, loops));
    return loops.map((ring, loop) => ({ sheet, uses: ring, region, loop }));
  });
  return { pieces, linkOf };
}
