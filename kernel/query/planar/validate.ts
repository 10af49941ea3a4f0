import { boxMagnitude } from '../../math/box-pairs.js';
import { spaceOf } from '../../topology/planar/exact-space.js';
import type { Polyhedron } from '../../topology/planar/polyhedron.js';
import { roundingAt } from '../../topology/planar/precision.js';
import { Shells } from '../../topology/planar/shells.js';
import { crossingDefects, selfContacts, shellDefects, type Defect } from '../../topology/planar/soundness.js';
import { Contradiction, type Space } from '../../topology/planar/space.js';
import { Triangulator } from '../../topology/planar/triangulator.js';

/** Checks a polyhedron from scratch: exactly if it has exact geometry, and otherwise to its own slack. */
export function polyhedronDefects(polyhedron: Polyhedron): Defect[] {
  const { slack, noise } = polyhedron.precision;
  const space = spaceOf(polyhedron, 2 * slack + noise + roundingAt(boxMagnitude(polyhedron.bounds)));
  const defects = faceDefects(space);
  if (defects.length > 0) return defects;
  try {
    return [...shellDefects(new Shells(space)), ...crossingDefects(selfContacts(space))];
  } catch (error) {
    if (!(error instanceof Contradiction)) throw error;
    return [{ element: 'the boundary', cause: `is tangled: ${error.reason}`, at: error.at }];
  }
}

function faceDefects(space: Space): Defect[] {
  const { complex } = space;
  const triangulator = new Triangulator(space);
  const defects: Defect[] = [];
  for (let face = 0; face < complex.faceCount; face++) {
    const element = `face ${face}`;
    for (let c = complex.firstCorner(face); c < complex.firstCorner(face + 1); c++) {
      const vertex = complex.corners[c];
      if (space.side(vertex, face) === 0) continue;
      defects.push({ element, cause: `has vertex ${vertex} off its plane`, at: space.point(vertex) });
    }
    try {
      triangulator.face(face, []);
    } catch (error) {
      if (!(error instanceof Contradiction)) throw error;
      defects.push({ element, cause: `is not a simple region: ${error.reason}`, at: error.at });
    }
  }
  return defects;
}
