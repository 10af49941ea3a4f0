import { InputError } from '../math/errors.js';
import { Brep } from '../topology/brep/brep.js';
import { problemWith, type BrepProblem } from '../topology/brep/check-topology.js';
import { polygonsOf } from '../topology/polygons.js';
import type { Solid } from '../topology/solid.js';
import { faultOfFaces } from './face-faults.js';
import { polyhedron } from './polyhedron.js';

/** An editable copy of a polyhedral solid. Its faces are maximal, and numbered as `source.face` counts them. */
export function brepOf(solid: Solid): Brep {
  return Brep.fromPolygons(polygonsOf(solid));
}

/**
 * The solid that a B-rep bounds now. Spare edges and vertices are dropped.
 * @throws InputError naming the first element that `validateBrep` would
 */
export function solidOf(brep: Brep): Solid {
  const result = convert(brep);
  if (!Array.isArray(result)) return result;
  throw new InputError('brep', result[0].message);
}

/** Checks the links, the Euler–Poincaré formula of each shell, and that faces are flat, face outwards and do not cross. */
export function validateBrep(brep: Brep): { valid: boolean; problems: readonly BrepProblem[] } {
  const result = convert(brep);
  return Array.isArray(result) ? { valid: false, problems: result } : { valid: true, problems: [] };
}

function convert(brep: Brep): Solid | BrepProblem[] {
  const problems = brep.localProblems();
  if (problems.length > 0) return problems;
  const { vertices, faces } = brep.toPolygons();
  try {
    return polyhedron(vertices, faces);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const elements = brep.faces();
    const { face, problem } = faultOfFaces(error, (index) => String(elements[index]));
    return [face === undefined ? problemWith(elements[0].shell, problem) : problemWith(elements[face], problem)];
  }
}
