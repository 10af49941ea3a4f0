import { faultOfFaces } from '../build/face-faults.js';
import { polyhedron } from '../build/polyhedron.js';
import { diagonalOf } from '../geometry/boxes/box.js';
import { memoised } from '../math/collections.js';
import { InputError, RefusalError } from '../math/errors.js';
import { isOnFace } from '../query/curved/membership.js';
import { faultsOfCurved } from '../query/curved/validate.js';
import { CurvedBody } from '../topology/body.js';
import { problemWith, type BrepProblem } from '../topology/brep/check-topology.js';
import { FIT } from '../topology/brep/curves.js';
import type { Brep } from '../topology/brep/index.js';
import { Vertex, type Edge } from '../topology/edge.js';
import { Solid } from '../topology/solid.js';
import { DraftFace } from './draft.js';
import { maximal, withoutSeams } from './maximal.js';
import { fitted } from './sew.js';

/**
 * The solid that a B-rep bounds now. Spare edges and vertices are dropped.
 * @throws InputError naming the first element that `validateBrep` would
 */
export function solidOf(brep: Brep): Solid {
  const result = convert(brep);
  if (!Array.isArray(result)) return result;
  throw new InputError('brep', result[0].message);
}

/**
 * Checks the links, the Euler–Poincaré formula of each shell, that edges keep to their faces, and that faces face outwards
 * and do not cross.
 */
export function validateBrep(brep: Brep): { valid: boolean; problems: readonly BrepProblem[] } {
  const result = convert(brep);
  return Array.isArray(result) ? { valid: false, problems: result } : { valid: true, problems: [] };
}

function convert(brep: Brep): Solid | BrepProblem[] {
  const problems = brep.localProblems();
  if (problems.length > 0) return problems;
  return brep.isCurved ? convertCurved(brep) : convertPolyhedron(brep);
}

function convertPolyhedron(brep: Brep): Solid | BrepProblem[] {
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

function convertCurved(brep: Brep): Solid | BrepProblem[] {
  const elements = brep.faces();
  const { resolution = 0, contacts = [] } = brep.original ?? {};
  let drafts = draftsOf(brep);
  try {
    const size = drafts.length === 0 ? 0 : diagonalOf(new CurvedBody(drafts).box);
    const tolerance = Math.max(resolution, FIT * size);
    drafts = fitted(maximal(withoutSeams(fitted(drafts)), tolerance));
    const bare = new CurvedBody(drafts);
    const touching = contacts.filter(
      (point) => bare.facesNear(point, tolerance).filter((face) => isOnFace(face, point, tolerance)).length > 1,
    );
    const body = new CurvedBody(drafts, resolution, touching);
    const problems = faultsOfCurved(body).map(({ face, message }) =>
      problemWith(elements[drafts[body.faces.indexOf(face)].source], `is at fault: ${message}`),
    );
    return problems.length > 0 ? problems : new Solid(body);
  } catch (error) {
    if (!(error instanceof RefusalError)) throw error;
    return [problemWith(elements[0].shell, `is at fault: ${error.message}`)];
  }
}

/** Copies without the links, which no later edit can reach. */
function draftsOf(brep: Brep): DraftFace[] {
  const vertexOf = memoised(({ point, tolerance }: Vertex) => new Vertex(point, tolerance));
  const edgeOf = memoised((edge: Edge) => edge.part(vertexOf(edge.start), vertexOf(edge.end)));
  return brep.faces().map(({ surface, sense, boundary }, index) => {
    const loops = boundary.map((loop) => loop.map((coedge) => ({ edge: edgeOf(coedge.edge), sense: coedge.sense })));
    return new DraftFace(index, { surface, sense, loops });
  });
}
