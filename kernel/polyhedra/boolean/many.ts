import { PlanarBody } from '../body.js';
import type { Making } from './report.js';
import { Combiner } from './combine.js';
import type { Operation } from './location.js';

/** A Boolean on any number of polyhedral solids. A difference is the first less all the others. */
export function planarBoolean(
  operation: Operation,
  operands: readonly PlanarBody[],
  tolerance: number | undefined,
): { body: PlanarBody; making: Making } {
  const firstFaces: number[] = [];
  let faceCount = 0;
  const numbered = operands.map((operand) => {
    firstFaces.push(faceCount);
    const body = operand.numberedFrom(faceCount);
    faceCount += body.polyhedron.faceCount;
    return body;
  });
  const combiner = new Combiner(tolerance);
  // A lone operand has nothing to be cut by, but may still be wanted exactly as it was given.
  const loneAndExact = numbered.length === 1 && tolerance === 0;
  const body = loneAndExact
    ? PlanarBody.exactly(numbered[0].exactForm, numbered[0].tolerance)
    : combineAll(combiner, operation, numbered);
  return { body, making: { report: combiner.report, firstFaces } };
}

function combineAll(combiner: Combiner, operation: Operation, operands: PlanarBody[]): PlanarBody {
  if (operation === 'union') return uniteAll(combiner, operands);
  if (operation === 'intersection' || operands.length === 1) {
    return operands.reduce((common, next) => combiner.combine(operation, common, next));
  }
  return combiner.combine(operation, operands[0], uniteAll(combiner, operands.slice(1)));
}

/** Neighbours are united first, so each face is copied only log n times and groups that are apart cost nothing. */
function uniteAll(combiner: Combiner, operands: PlanarBody[]): PlanarBody {
  if (operands.length === 1) return operands[0];
  const ordered = operands.length > 2 ? sortedAlongWidestAxis(operands) : operands;
  const half = ordered.length >> 1;
  return combiner.combine('union', uniteAll(combiner, ordered.slice(0, half)), uniteAll(combiner, ordered.slice(half)));
}

function sortedAlongWidestAxis(operands: readonly PlanarBody[]): PlanarBody[] {
  // An empty operand has no middle; anywhere will do.
  const middle = ({ polyhedron: { bounds } }: PlanarBody, axis: number): number => bounds[axis] + bounds[axis + 3] || 0;
  const spreads = [0, 1, 2].map((axis) => {
    const middles = operands.map((operand) => middle(operand, axis));
    return middles.reduce((a, b) => Math.max(a, b)) - middles.reduce((a, b) => Math.min(a, b));
  });
  const axis = spreads.indexOf(Math.max(...spreads));
  return operands.toSorted((a, b) => middle(a, axis) - middle(b, axis));
}
