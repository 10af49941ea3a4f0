import { boxMagnitude, indices } from '../math/box-pairs.js';
import { lerp, type Vec3 } from '../math/vec3.js';
import { Contacts } from './contacts.js';
import type { Shells } from './shells.js';
import { spaceOf } from './exact-space.js';
import { facePairsWithin } from './face-pairs.js';
import type { Polyhedron } from './polyhedron.js';
import { roundingAt } from './precision.js';
import { Contradiction, type Space } from './space.js';
import { Triangulator } from './triangulator.js';
import { faceEncloses, windingNumbers } from './winding.js';

/** A reason why some faces do not bound a solid. */
export interface Defect {
  readonly cause: string;
  /** The element at fault, such as `face 3` or `edge 4-7`. */
  readonly element: string;
  readonly at: Vec3;
}

/** The space in which to check a polyhedron: exact if it has exact geometry, and otherwise to its own slack. */
export function checkingSpace(polyhedron: Polyhedron): Space {
  const { slack, noise } = polyhedron.precision;
  return spaceOf(polyhedron, 2 * slack + noise + roundingAt(boxMagnitude(polyhedron.bounds)));
}

/** The pairs among some faces that may meet. */
export function neighbouringPairs(space: Space, faces = indices(0, space.complex.faceCount)): number[] {
  return facePairsWithin(space.complex, faces, space.margin);
}

/** Faces that are not flat or not simple; failing those, faces that pass through one another. */
export function faceDefects(space: Space, faces = indices(0, space.complex.faceCount)): Defect[] {
  const triangulator = new Triangulator(space);
  const defects: Defect[] = [];
  for (const face of faces) addShapeDefects(triangulator, face, defects);
  if (defects.length > 0) return defects;
  const contacts = new Contacts(space, space.complex.vertexCount);
  const pairs = neighbouringPairs(space, faces);
  for (let i = 0; i < pairs.length; i += 2) {
    try {
      contacts.intersect(pairs[i], pairs[i + 1]);
    } catch (error) {
      // The two have features closer together than the slack, so neither can be said to cross the other there.
      if (!(error instanceof Contradiction)) throw error;
    }
  }
  return crossingDefects(contacts);
}

function addShapeDefects(triangulator: Triangulator, face: number, defects: Defect[]): void {
  const { space } = triangulator.view;
  const { complex } = space;
  for (let c = complex.firstCorner(face), end = complex.firstCorner(face + 1); c < end; c++) {
    const vertex = complex.corners[c];
    if (space.side(vertex, face) === 0) continue;
    defects.push({ element: `face ${face}`, cause: `has vertex ${vertex} off its plane`, at: space.point(vertex) });
  }
  try {
    triangulator.face(face, []);
  } catch (error) {
    if (!(error instanceof Contradiction)) throw error;
    defects.push({ element: `face ${face}`, cause: `is not a simple region: ${error.reason}`, at: error.at });
  }
}

/** Places where one face passes through the interior of another. */
export function crossingDefects({ space, segments }: Contacts): Defect[] {
  const defects: Defect[] = [];
  for (let i = 0; i < segments.length; i += 4) {
    const [p, q, f, g] = segments.slice(i, i + 4);
    if (f < 0 || g < 0) continue;
    const middle = space.addMidpoint(p, q);
    // Nearly coplanar faces can overlap along their common line and yet lie to either side of it.
    if (!faceEncloses(space, f, middle) || !faceEncloses(space, g, middle)) continue;
    const [first, second] = [f, g].map((face) => space.complex.sources[face]).sort((a, b) => a - b);
    defects.push({ cause: `crosses face ${second}`, element: `face ${first}`, at: space.point(middle) });
  }
  return defects;
}

/** Edges that are open or tangled; failing those, shells that are inside out for where they lie. */
export function shellDefects(shells: Shells): Defect[] {
  const { space, edges } = shells;
  const atEdge = (cause: string) => (edge: number) => {
    const [u, v] = [edges.first[edge], edges.second[edge]];
    return { cause, element: `edge ${u}-${v}`, at: lerp(space.point(u), space.point(v), 0.5) };
  };
  const defects = [
    ...shells.openEdges.map(atEdge('is open: the faces along it do not run both ways equally often')),
    ...shells.tangledEdges.map(atEdge('has faces that cross or overlap along it')),
  ];
  return defects.length > 0 ? defects : nestingDefects(shells);
}

function nestingDefects(shells: Shells): Defect[] {
  const { space, faces } = shells;
  const { complex } = space;
  const outer = shells.outer();
  const depths = faces.length > 1 ? depthsOf(shells) : faces.map(() => 0);
  return faces.flatMap(([face], shell) => {
    if (Number.isNaN(depths[shell]) || depths[shell] === (outer[shell] ? 0 : 1)) return [];
    const cause = outer[shell]
      ? 'is on a shell that lies inside other material'
      : 'is on a shell that is inside out: its faces run clockwise seen from outside';
    const at = space.point(complex.corners[complex.firstCorner(face)]);
    return [{ cause, element: `face ${complex.sources[face]}`, at }];
  });
}

/** How many times the other shells wind round each shell; NaN for one that touches them at every vertex. */
function depthsOf({ space, faces }: Shells): number[] {
  const { complex } = space;
  const shellOfFace = new Int32Array(complex.faceCount);
  const SHARED = -2;
  const shellOfVertex = new Int32Array(complex.vertexCount).fill(-1);
  faces.forEach((members, shell) => {
    for (const face of members) {
      shellOfFace[face] = shell;
      for (let c = complex.firstCorner(face); c < complex.firstCorner(face + 1); c++) {
        const known = shellOfVertex[complex.corners[c]];
        shellOfVertex[complex.corners[c]] = known === -1 || known === shell ? shell : SHARED;
      }
    }
  });
  const samples = faces.map(() => -1);
  shellOfVertex.forEach((shell, vertex) => {
    if (shell >= 0) samples[shell] = vertex;
  });
  const points = samples.map((vertex) => Math.max(vertex, 0));
  const depths = windingNumbers(
    space,
    points,
    indices(0, complex.faceCount),
    (face, shell) => shellOfFace[face] !== shell,
  );
  return depths.map((depth, shell) => (samples[shell] < 0 ? NaN : depth));
}
