import { indices } from '../../math/box-pairs.js';
import type { Polyhedron } from '../polyhedron.js';
import { Shells } from '../shells.js';
import { checkingSpace, faceDefects, shellDefects, type Defect } from '../soundness.js';

/** Checks a polyhedron from scratch. */
export function polyhedronDefects(polyhedron: Polyhedron): Defect[] {
  const space = checkingSpace(polyhedron.with({ sources: indices(0, polyhedron.faceCount) }));
  const defects = faceDefects(space);
  return defects.length > 0 ? defects : shellDefects(new Shells(space));
}
