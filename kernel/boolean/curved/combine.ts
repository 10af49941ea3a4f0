import { RefusalError } from '../../math/errors.js';
import { accuracyOf, checkEdge } from '../../query/curved/validate.js';
import type { CurvedBody } from '../../topology/curved/body.js';
import { diagonalOf, magnitudeOf } from '../../topology/curved/box.js';
import { wedgesAt } from '../../topology/curved/shells.js';
import { placePieces, type Place } from './classify.js';
import { shareCarriers } from './coincide.js';
import { Graph } from './graph.js';
import { cutRails, imprintRails } from './links.js';
import { splitFaces } from './pieces.js';
import { crossFaces } from './sections.js';
import { sew } from './sew.js';
import { crossEdges, placeVertices } from './sites.js';

export type Operation = 'union' | 'intersection' | 'difference';

/** The places from which each operand's pieces are kept. */
const KEPT: Record<Operation, readonly [Place[], Place[]]> = {
  union: [['outside', 'same'], ['outside']],
  intersection: [['inside', 'same'], ['inside']],
  difference: [['outside', 'opposite'], ['inside']],
};

/** The tolerances to try, as multiples of the one asked for: finer ones first, since they promise more. */
const RETRIES = [1, 1 / 30, 1 / 1000, 8, 60, 500, 4000];

/**
 * A regularized Boolean. A feature of about the size of the tolerance can be taken for nothing in one decision and for
 * something in the next. The pieces then fail to close up, and the operation runs again at another tolerance.
 */
export function combineCurved(operation: Operation, a: CurvedBody, b: CurvedBody, tolerance?: number): CurvedBody {
  if (a.faces.length === 0) return operation === 'union' ? b : a;
  if (b.faces.length === 0) return operation === 'intersection' ? b : a;
  const floor = 1e-12 * Math.max(magnitudeOf(a.box), magnitudeOf(b.box));
  const wanted = Math.max(floor, tolerance ?? 1e-9 * Math.min(diagonalOf(a.box), diagonalOf(b.box)));
  let refusal: unknown;
  for (const attempt of new Set(RETRIES.map((factor) => Math.max(floor, factor * wanted)))) {
    try {
      return resolve(operation, intersectionGraph(a, b, attempt));
    } catch (error) {
      if (!(error instanceof RefusalError)) throw error;
      refusal ??= error;
    }
  }
  throw refusal;
}

/** Goes up by dimension, each step using the points of the one before, so that no fact is computed twice. */
export function intersectionGraph(a: CurvedBody, b: CurvedBody, tolerance: number): Graph {
  const graph = new Graph([a, b], tolerance);
  shareCarriers(graph);
  placeVertices(graph);
  crossEdges(graph);
  cutRails(graph);
  imprintRails(graph);
  crossFaces(graph);
  return graph;
}

export function resolve(operation: Operation, graph: Graph): CurvedBody {
  const kept = ([0, 1] as const).flatMap((side) => {
    const split = splitFaces(graph, side);
    const places = placePieces(graph, split);
    return split.pieces.filter((piece) => KEPT[operation][side].some((place) => place === places.get(piece)));
  });
  const body = sew(graph, kept, operation === 'difference');
  const accuracy = accuracyOf(body);
  for (const [edge, uses] of body.uses) {
    wedgesAt(edge, uses);
    if (!graph.rails.some((rails) => rails.has(edge)))
      for (const { face } of uses) checkEdge(edge, face, accuracy, graph.size);
  }
  return body;
}
