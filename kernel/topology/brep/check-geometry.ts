import { distance, dot, norm, sub, type Vec2, type Vec3 } from '../../math/vec3.js';
import { polesAt } from '../pcurve.js';
import { checkCurvedFace, checkEnds } from './check-curved.js';
import { problemWith, type BrepProblem } from './check-topology.js';
import { FIT } from './curves.js';
import type { BrepEdge, BrepFace, BrepHalfEdge, BrepLoop, BrepShell } from './elements.js';
import { windsRound, pointOnShell, projectionAlong, signedVolume } from './geometry.js';
import { ROUNDING } from './planes.js';
import type { Store } from './store.js';

/** Checks each edge, face and shell by itself. Whether faces cross each other is left to the check of the solid. */
export function checkGeometry(store: Store): BrepProblem[] {
  const { isCurved, accuracy } = store;
  const checkEdge = (edge: BrepEdge): BrepProblem | undefined => {
    if (edge.curve.kind === 'line' && distance(edge.start.point, edge.end.point) === 0)
      return problemWith(edge, 'has no length');
    return isCurved ? checkEnds(edge, accuracy) : undefined;
  };
  const problems = [...store.edges].flatMap((edge) => checkEdge(edge) ?? []);
  // The checks of a curved face rest on sound edges.
  if (isCurved && problems.length > 0) return problems;
  for (const face of store.faces) {
    const problem = isCurved ? (checkSpurs(face) ?? checkCurvedFace(face, accuracy)) : checkPolygon(face);
    if (problem) problems.push(problem);
  }
  if (problems.length > 0) return problems;
  return [...store.solids].flatMap((solid) => solid.shells.flatMap((shell) => checkShell(shell, isCurved) ?? []));
}

/** An edge may end in a pole, which is a corner of its face though no other edge is there. */
function checkSpurs(face: BrepFace): BrepProblem | undefined {
  const spur = face.halfEdges().find((h) => h.next === h.twin && h.edge?.isManifold && !isAtPole(h, face));
  return spur && problemWith(spur.destination, `is the loose end of an edge in ${face}`);
}

const isAtPole = ({ origin, destination }: BrepHalfEdge, face: BrepFace): boolean =>
  polesAt(face.givenSurface, destination, distance(origin.point, destination.point)).length > 0;

function checkPolygon(face: BrepFace): BrepProblem | undefined {
  const short = face.loops.find((loop) => loop.halfEdges().length < 3 && !isContact(loop));
  if (short) return problemWith(short, `of ${face} has fewer than three edges`);
  const spur = checkSpurs(face);
  if (spur) return spur;
  if (norm(face.outer.areaVector()) === 0) return problemWith(face, 'has no area');
  const { normal } = face;
  return checkFlatness(face, normal) ?? face.rings.flatMap((ring) => checkRing(ring, normal) ?? [])[0];
}

/** Whether a loop only marks where another sheet touches the face, along edges or at a vertex. */
function isContact(loop: BrepLoop): boolean {
  const halfEdges = loop.halfEdges();
  if (!loop.first.edge) return !loop.isOuter && !loop.first.origin.isManifold;
  const edges = new Set(halfEdges.map((h) => h.edge));
  return !loop.isOuter && 2 * edges.size === halfEdges.length && [...edges].every((edge) => !edge?.isManifold);
}

function checkFlatness(face: BrepFace, normal: Vec3): BrepProblem | undefined {
  const corners = face.vertices();
  const anchor = corners[0].point;
  let [size, low, high] = [0, 0, 0];
  for (const { point } of corners) {
    const height = dot(sub(point, anchor), normal);
    [size, low, high] = [Math.max(size, distance(point, anchor)), Math.min(low, height), Math.max(high, height)];
  }
  // The normal of a narrow face is less certain, by the ratio of its length to its width.
  const slenderness = Math.max(1, (size * size) / norm(face.outer.areaVector()));
  const allowed = FIT * size + ROUNDING * (norm(anchor) + size) * slenderness;
  return high - low > allowed ? problemWith(face, `is not flat: it is ${high - low} thick`) : undefined;
}

function checkRing(ring: BrepLoop, normal: Vec3): BrepProblem | undefined {
  const { face } = ring;
  if (isContact(ring)) return undefined;
  if (dot(ring.areaVector(), normal) >= 0) return problemWith(ring, `of ${face} is a ring, but does not run clockwise`);
  const project = projectionAlong(normal);
  const [[x0, y0], [x1, y1]] = [project(ring.first.origin.point), project(ring.first.destination.point)];
  const inside = contains(face.outer.points().map(project), [(x0 + x1) / 2, (y0 + y1) / 2]);
  return inside ? undefined : problemWith(ring, `lies outside the outer loop of ${face}`);
}

function contains(polygon: readonly Vec2[], [x, y]: Vec2): boolean {
  let inside = false;
  polygon.forEach(([x0, y0], index) => {
    const [x1, y1] = polygon[(index + 1) % polygon.length];
    if (y0 > y !== y1 > y && x < x0 + ((y - y0) / (y1 - y0)) * (x1 - x0)) inside = !inside;
  });
  return inside;
}

function checkShell(shell: BrepShell, isCurved: boolean): BrepProblem | undefined {
  const volume = signedVolume(shell);
  if (volume === 0) return problemWith(shell, 'encloses no volume');
  if (!shell.isCavity) return volume < 0 ? problemWith(shell, 'is an outer shell, but faces inwards') : undefined;
  if (volume > 0) return problemWith(shell, 'is a cavity, but faces outwards');
  // A curved cavity that is out of place shows in the check of the solid, as faces with no material behind them.
  if (isCurved || windsRound(shell.solid.outer, pointOnShell(shell))) return undefined;
  return problemWith(shell, `is a cavity, but lies outside ${shell.solid}`);
}
