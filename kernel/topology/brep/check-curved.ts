import { diagonalOf } from '../../geometry/boxes/box.js';
import { RefusalError } from '../../math/errors.js';
import { distance } from '../../math/vec3.js';
import { handlesOf } from '../chart-area.js';
import { gapOfEdge } from '../tolerances.js';
import { problemWith, type BrepProblem } from './check-topology.js';
import { allowanceAt } from './curves.js';
import type { BrepEdge, BrepFace } from './elements.js';

/* The checks of each edge and face of a B-rep that has curves, surfaces or tolerances. */

export function checkEnds(edge: BrepEdge, accuracy: number): BrepProblem | undefined {
  const size = diagonalOf(edge.box);
  const astray = [edge.start, edge.end].find(
    ({ point, tolerance }, share) =>
      !(distance(edge.at(share), point) <= tolerance + accuracy + allowanceAt(point, size)),
  );
  return astray && problemWith(astray, `is off the curve of ${edge}`);
}

export function checkCurvedFace(face: BrepFace, accuracy: number): BrepProblem | undefined {
  const { surface } = face;
  const edges = face.edges();
  if (edges.length === 0 && !face.canBeWhole) return problemWith(face, 'has no edges');
  const size = edges.reduce((sum, edge) => sum + diagonalOf(edge.box), 0);
  for (const edge of edges) {
    const gap = gapOfEdge(edge, [surface]);
    if (!(gap <= edge.tolerance + accuracy + allowanceAt(edge.start.point, size)))
      return problemWith(
        face,
        `${surface.kind === 'plane' ? 'is not flat' : 'is left by an edge'}: ${edge} is ${gap} off it`,
      );
  }
  try {
    const { region, boundary } = face;
    const bounds = boundary.every((_, loop) => region.windingAt(region.sample(loop)) === 1);
    if (bounds && handlesOf(face) === face.genus) return undefined;
  } catch (error) {
    if (!(error instanceof RefusalError)) throw error;
  }
  return problemWith(face, 'has loops that do not bound it: one runs the wrong way, or lies outside it');
}
