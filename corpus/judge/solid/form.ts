import type { Answer, Mesh, Point } from '../../format/index.js';
import type { Shells } from '../mesh/shells.js';
import { pointWithin, type Surface, type Triangle } from '../mesh/surface.js';
import { boxOfPoints } from '../space/box.js';
import { along, cross, dot, minus, norm, normalize } from '../space/vectors.js';
import { figure, place, type Fault } from './truth.js';

export const invalid = (check: string, reason: string, witness?: Point): Fault => ({
  verdict: 'invalid',
  check,
  reason,
  witness,
});

export const missingMesh = invalid('mesh', 'the answer has no mesh');

export function checkNumbers(answer: Answer, { positions, triangles }: Mesh): Fault | undefined {
  if (positions.length % 3 !== 0 || triangles.length % 3 !== 0) {
    return invalid('mesh', 'the coordinates or the indices do not come in threes');
  }
  const stray = triangles.findIndex((vertex) => 3 * vertex >= positions.length);
  if (stray >= 0) {
    return invalid(
      'mesh',
      `triangle ${Math.floor(stray / 3)} uses vertex ${triangles[stray]}, but there are ${positions.length / 3}`,
    );
  }
  const wild = positions.findIndex((x) => !(Math.abs(x) < 1e150));
  if (wild >= 0) return invalid('finite', `vertex ${Math.floor(wild / 3)} has the coordinate ${positions[wild]}`);
  return checkFinite(answer, triangles.length === 0);
}

export function checkFinite({ measures = {}, centroid = [0, 0, 0] }: Answer, empty: boolean): Fault | undefined {
  for (const [name, value] of Object.entries(measures)) {
    if (value !== undefined && !Number.isFinite(value)) return invalid('finite', `the ${name} is ${value}`);
  }
  // An empty result has no centroid.
  const lost = !empty && measures.volume !== 0 && !centroid.every(Number.isFinite);
  return lost ? invalid('finite', `the centroid is (${centroid.join(', ')})`) : undefined;
}

export function checkClosed({ unmatched }: Shells): Fault | undefined {
  if (unmatched.length === 0) return undefined;
  const open = unmatched.filter(({ surplus }) => surplus % 2 === 1);
  const { from, to } = open[0] ?? unmatched[0];
  const witness = along(from, minus(to, from), 0.5);
  const edge = `from ${place(from)} to ${place(to)}`;
  if (open.length > 0)
    return invalid('closed', `${open.length} edges have no triangle on their other side, as the one ${edge}`, witness);
  return invalid(
    'orientation',
    `at ${unmatched.length} edges the triangles face opposite ways, as at the one ${edge}`,
    witness,
  );
}

export function windingFault(winding: number, witness: Point): Fault {
  if (winding < 0)
    return invalid('inside-out', `a shell is inside out: it wraps ${place(witness)} ${winding} times`, witness);
  return invalid('doubled', `shells overlap: they wrap ${place(witness)} ${winding} times`, witness);
}

/** The most triangles that are examined in search of a crossing. */
const mostExamined = 5000;

/**
 * Looks for a place where the mesh passes through itself by more than `allowed`. A mesh that does so must stray from
 * the true boundary, so this need only be asked of one that has failed another check: it tells `invalid` from `wrong`.
 */
export function findCrossing(surface: Surface, allowed: number): Fault | undefined {
  for (const { depth, point } of piercings(surface, allowed)) {
    return invalid('crossing', `the mesh passes through itself by ${figure(depth)} at ${place(point)}`, point);
  }
  for (const triangle of examined(surface)) {
    const fault = miswoundBeside(surface, triangle, allowed);
    if (fault) return fault;
  }
  return undefined;
}

function examined({ triangles }: Surface): Triangle[] {
  const stride = Math.ceil(triangles.length / mostExamined);
  return triangles.filter((_, index) => index % stride === 0);
}

/** The places where an edge of a closed mesh passes through one of its triangles by more than `allowed`. */
export function* piercings(surface: Surface, allowed: number): Iterable<{ point: Point; depth: number }> {
  for (const { a, b, c } of examined(surface)) {
    for (const [from, to] of [
      [a, b],
      [b, c],
      [c, a],
    ]) {
      // Each edge comes twice, once each way.
      if ((from[0] - to[0] || from[1] - to[1] || from[2] - to[2]) >= 0) continue;
      for (const triangle of surface.tree.search(boxOfPoints([from, to]))) {
        const crossing = piercing(from, to, triangle, allowed);
        if (crossing) yield crossing;
      }
    }
  }
}

/** Where an edge passes through a triangle, with both ends and all three of its sides more than `allowed` away. */
function piercing(from: Point, to: Point, { a, b, c, normal }: Triangle, allowed: number) {
  const unit = normalize(normal);
  const start = dot(unit, minus(from, a));
  const end = dot(unit, minus(to, a));
  const depth = Math.min(Math.abs(start), Math.abs(end));
  if (start * end >= 0 || depth <= 2 * allowed) return undefined;
  const point = along(from, minus(to, from), start / (start - end));
  const isWellWithin = (p: Point, q: Point) =>
    dot(unit, cross(minus(q, p), minus(point, p))) > 2 * allowed * norm(minus(q, p));
  return isWellWithin(a, b) && isWellWithin(b, c) && isWellWithin(c, a) ? { depth, point } : undefined;
}

function miswoundBeside(surface: Surface, triangle: Triangle, allowed: number): Fault | undefined {
  const [middle, unit] = [pointWithin(triangle), normalize(triangle.normal)];
  if (
    norm(triangle.normal) <=
    4 * allowed * (norm(minus(triangle.b, triangle.a)) + norm(minus(triangle.c, triangle.a)))
  )
    return undefined;
  for (const side of [1, -1]) {
    const [near, far] = [along(middle, unit, 2 * side * allowed), along(middle, unit, 4 * side * allowed)];
    const winding = surface.likelyWinding(near, 0);
    if (winding === 0 || winding === 1) continue;
    if (surface.winding(near) === winding && surface.winding(far) === winding) return windingFault(winding, near);
  }
  return undefined;
}
