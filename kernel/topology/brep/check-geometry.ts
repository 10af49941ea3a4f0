import { distance, dot, norm, sub, type Vec2, type Vec3 } from '../../math/vec3.js';
import { problemWith, type BrepProblem } from './check-topology.js';
import type { Face, Loop, Shell } from './elements.js';
import { encloses, pointOn, projectionAlong, signedVolume } from './geometry.js';
import type { Store } from './store.js';

/** How far a corner may lie from its face's plane, as a part of the face's size. */
const FLATNESS = 1e-9;
/** And as a part of its coordinates, which are rounded. */
const ROUNDING = 64 * Number.EPSILON;

/** Checks each edge, face and shell by itself. Whether faces cross each other is left to the exact kernel. */
export function checkGeometry(store: Store): BrepProblem[] {
  const problems = [
    ...[...store.edges]
      .filter((edge) => distance(edge.start.point, edge.end.point) === 0)
      .map((edge) => problemWith(edge, 'has no length')),
    ...[...store.faces].flatMap((face) => checkFace(face) ?? []),
  ];
  if (problems.length > 0) return problems;
  return [...store.solids].flatMap((solid) => solid.shells.flatMap((shell) => checkShell(shell) ?? []));
}

function checkFace(face: Face): BrepProblem | undefined {
  const short = face.loops.find((loop) => loop.halfEdges().length < 3 && !isContact(loop));
  if (short) return problemWith(short, `of ${face} has fewer than three edges`);
  const spur = face.halfEdges().find((h) => h.next === h.twin && h.edge?.isManifold);
  if (spur) return problemWith(spur.destination, `is the loose end of an edge in ${face}`);
  if (norm(face.outer.areaVector()) === 0) return problemWith(face, 'has no area');
  const { normal } = face;
  return checkFlatness(face, normal) ?? face.rings.flatMap((ring) => checkRing(ring, normal) ?? [])[0];
}

/** Whether a loop only marks where another sheet touches the face, along edges or at a vertex. */
function isContact(loop: Loop): boolean {
  const halfEdges = loop.halfEdges();
  if (!loop.first.edge) return !loop.isOuter && !loop.first.origin.isManifold;
  const edges = new Set(halfEdges.map((h) => h.edge));
  return !loop.isOuter && 2 * edges.size === halfEdges.length && [...edges].every((edge) => !edge?.isManifold);
}

function checkFlatness(face: Face, normal: Vec3): BrepProblem | undefined {
  const corners = face.vertices();
  const anchor = corners[0].point;
  let [size, low, high] = [0, 0, 0];
  for (const { point } of corners) {
    const height = dot(sub(point, anchor), normal);
    [size, low, high] = [Math.max(size, distance(point, anchor)), Math.min(low, height), Math.max(high, height)];
  }
  // The normal of a narrow face is less certain, by the ratio of its length to its width.
  const slenderness = Math.max(1, (size * size) / norm(face.outer.areaVector()));
  const allowed = FLATNESS * size + ROUNDING * (norm(anchor) + size) * slenderness;
  return high - low > allowed ? problemWith(face, `is not flat: it is ${high - low} thick`) : undefined;
}

function checkRing(ring: Loop, normal: Vec3): BrepProblem | undefined {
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

function checkShell(shell: Shell): BrepProblem | undefined {
  const volume = signedVolume(shell);
  if (volume === 0) return problemWith(shell, 'encloses no volume');
  if (!shell.isCavity) return volume < 0 ? problemWith(shell, 'is an outer shell, but faces inwards') : undefined;
  if (volume > 0) return problemWith(shell, 'is a cavity, but faces outwards');
  if (encloses(shell.solid.outer, pointOn(shell))) return undefined;
  return problemWith(shell, `is a cavity, but lies outside ${shell.solid}`);
}
