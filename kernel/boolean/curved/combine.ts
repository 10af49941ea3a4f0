import { centreOf, magnitudeOf } from '../../geometry/boxes/box.js';
import { RefusalError } from '../../math/errors.js';
import type { Operation } from '../../polyhedra/boolean/location.js';
import type { Ambiguity } from '../../polyhedra/boolean/report.js';
import type { MergedFeature } from '../../polyhedra/tolerant-space.js';
import type { CurvedBody } from '../../topology/body.js';
import { BOOLEAN_SIZES, requireCurvedSize } from '../../topology/range.js';
import { bridgeContacts } from './bridges.js';
import { checkChanges } from './check.js';
import { coincidentPieces, placePieces, type Place } from './classify.js';
import { shareSurfaces } from './coincide.js';
import { IntersectionGraph } from './graph.js';
import { crossEdges, placeVertices } from './interfere.js';
import { repairGraph } from './repair.js';
import { findSingularities } from './sections.js';
import { asOperand, sew, type Sewn } from './sew.js';
import { imprintEdges, splitEdges } from './split-edges.js';
import { splitFaces } from './split-faces.js';
import { mergeVertices } from './vertices.js';

/** As a share of the largest coordinate: below it, rounding would decide. */
const LEAST_TOLERANCE = 1e-12;

/** The places from which each operand's pieces are kept. */
const KEPT: Record<Operation, readonly [Place[], Place[]]> = {
  union: [['outside', 'same'], ['outside']],
  intersection: [['inside', 'same'], ['inside']],
  difference: [['outside', 'opposite'], ['inside']],
};

/** The tolerances to try, as multiples of the one asked for: finer ones first, since they promise more. */
const RETRIES = [1, 1 / 30, 1 / 1000, 8, 60, 500, 4000];

/** What the steps of one operation add to its report. */
export interface RunningReport {
  readonly ambiguities: Ambiguity[];
  readonly merged: MergedFeature[];
}

/**
 * A regularized Boolean. A feature of about the size of the tolerance can be taken for nothing in one decision and for
 * something in the next. The pieces then fail to close up, and the operation runs again at another tolerance.
 */
export function combineCurved(
  operation: Operation,
  a: CurvedBody,
  b: CurvedBody,
  tolerance: number,
  { ambiguities, merged }: RunningReport,
): Sewn {
  if (a.faces.length === 0) return operation === 'union' ? asOperand(b, 1) : asOperand(a, 0);
  if (b.faces.length === 0) return operation === 'intersection' ? asOperand(b, 1) : asOperand(a, 0);
  for (const { box } of [a, b]) requireCurvedSize('operands', magnitudeOf(box), BOOLEAN_SIZES);
  const floor = LEAST_TOLERANCE * Math.max(a.magnitude, b.magnitude);
  const wanted = Math.max(floor, tolerance);
  let refusal: unknown;
  for (const attempt of new Set(RETRIES.map((factor) => Math.max(floor, factor * wanted)))) {
    try {
      const graph = intersectionGraph(a, b, attempt);
      repairGraph(graph);
      const result = resolve(operation, graph);
      for (const feature of graph.merged) merged.push(feature);
      return result;
    } catch (error) {
      if (!(error instanceof RefusalError)) throw error;
      ambiguities.push({ tolerance: attempt, reason: error.message, at: error.near ?? centreOf(a.box) });
      refusal ??= error;
    }
  }
  throw refusal;
}

/** Goes up by dimension, each step using the points of the one before, so that no fact is computed twice. */
export function intersectionGraph(a: CurvedBody, b: CurvedBody, tolerance: number): IntersectionGraph {
  const graph = new IntersectionGraph([a, b], tolerance);
  shareSurfaces(graph);
  mergeVertices(graph);
  placeVertices(graph);
  crossEdges(graph);
  splitEdges(graph);
  imprintEdges(graph);
  const sections = findSingularities(graph);
  for (const section of sections) section.addCurves();
  for (const section of sections) bridgeContacts(section.faces);
  for (const section of sections) section.checkCurves();
  return graph;
}

export function resolve(operation: Operation, graph: IntersectionGraph): Sewn {
  const split = ([0, 1] as const).map((operand) => splitFaces(graph, operand));
  const coincident = coincidentPieces(graph, split);
  const kept = split.flatMap((own, operand) => {
    const places = placePieces(graph, own, coincident);
    return own.pieces.filter((piece) => KEPT[operation][operand].some((place) => place === places.get(piece)));
  });
  const sewn = sew(graph, kept, operation === 'difference');
  checkChanges(graph, sewn.body);
  return sewn;
}
