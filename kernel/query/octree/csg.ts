/** CSG trees that are never evaluated to a boundary. */
import type { OrientedPlane } from '../../build/half-space.js';
import { boxAround, grown, magnitudeOf } from '../../geometry/boxes/box.js';
import { meetsTriangle } from '../../geometry/boxes/overlap.js';
import { InputError, requireFinite } from '../../math/errors.js';
import { add, addScaled, cross, dot, norm, normalize, scale, sub, type Vec3 } from '../../math/vec3.js';
import { Solid } from '../../topology/solid.js';
import { classifyPoint } from '../membership.js';
import { Hull, sizeOf } from './mesh.js';

/** Regularized. A difference is the first less all the others. With no operands, an intersection is all of space. */
export interface CsgOperation {
  readonly operation: 'union' | 'intersection' | 'difference';
  readonly of: readonly Csg[];
}

/** A plane stands for the half-space behind it. */
export type Csg = Solid | OrientedPlane | CsgOperation;

/** In order, so that a union is the greatest of its operands and an intersection the least. */
export const EMPTY = 0;
export const PARTIAL = 1;
export const FULL = 2;

const hulls = new WeakMap<Solid, Hull>();

export function hullOf(solid: Solid): Hull {
  const hull = hulls.get(solid) ?? new Hull(solid);
  hulls.set(solid, hull);
  return hull;
}

export const isOperation = (tree: Csg): tree is CsgOperation => 'operation' in tree;

/** Checks a tree on the way. A subtree that is used twice is visited once. */
export function leavesOf(tree: Csg): (Solid | OrientedPlane)[] {
  const nodes = new Set([tree]);
  for (const node of nodes) {
    if (isOperation(node)) {
      if (!['union', 'intersection', 'difference'].includes(node.operation)) {
        throw new InputError(
          'operation',
          `must be "union", "intersection" or "difference", but is "${node.operation}"`,
        );
      }
      for (const operand of node.of) nodes.add(operand);
    } else if (!(node instanceof Solid)) {
      requireFinite('half-space', ...node.normal, ...node.point);
      if (norm(node.normal) === 0) throw new InputError('half-space', 'needs a normal that is not zero');
    }
  }
  return [...nodes].flatMap((node) => (isOperation(node) ? [] : [node]));
}

function evaluate(tree: Csg, leaf: (leaf: Solid | OrientedPlane) => number, known = new Map<Csg, number>()): number {
  if (!isOperation(tree)) return leaf(tree);
  const remembered = known.get(tree);
  if (remembered !== undefined) return remembered;
  const decisive = tree.operation === 'union' ? FULL : EMPTY;
  let state =
    tree.operation === 'intersection' || (tree.operation === 'difference' && tree.of.length > 0) ? FULL : EMPTY;
  for (let i = 0; i < tree.of.length && state !== decisive; i++) {
    const own = evaluate(tree.of[i], leaf, known);
    if (tree.operation === 'union') state = Math.max(state, own);
    else state = Math.min(state, tree.operation === 'difference' && i > 0 ? FULL - own : own);
  }
  known.set(tree, state);
  return state;
}

/**
 * Whether a point is in, on or out of a tree's solid (Requicha and Voelcker 1984). Where it is on several leaves, its
 * neighbourhood decides: on the face that two united boxes share, it is `in`.
 *
 * @param tolerance within this distance of a leaf's boundary is on it; by default 1e-9 of the leaves' size
 */
export function classifyCsg(tree: Csg, point: Vec3, options: { tolerance?: number } = {}): 'in' | 'on' | 'out' {
  requireFinite('point', ...point);
  const leaves = leavesOf(tree);
  const size =
    leaves.reduce((most, leaf) => Math.max(most, leaf instanceof Solid ? sizeOf(leaf) : 0), 0) || norm(point) || 1;
  const rounding = 64 * Number.EPSILON * (size + magnitudeOf(boxAround([point])));
  const { tolerance = 1e-9 * size } = options;
  if (!(tolerance >= 0 && tolerance < Infinity))
    throw new InputError('tolerance', `must be finite and not negative, but is ${tolerance}`);
  const reach = Math.max(tolerance, rounding);
  const touched: (Solid | OrientedPlane)[] = [];
  const state = evaluate(tree, (leaf) => {
    const own = stateIn(leaf, point, reach);
    if (own === PARTIAL) touched.push(leaf);
    return own;
  });
  if (state !== PARTIAL) return state === FULL ? 'in' : 'out';
  const normals = touched.flatMap((leaf) => normalsNear(leaf, point, reach));
  const found = new Set<number>();
  for (const step of stepsIntoEachCell(normals, 4 * reach)) {
    found.add(evaluate(tree, (leaf) => stateIn(leaf, add(point, step), reach / 4)));
    if (found.has(FULL) && found.has(EMPTY)) return 'on';
  }
  return found.has(FULL) ? 'in' : found.has(EMPTY) ? 'out' : 'on';
}

function stateIn(leaf: Solid | OrientedPlane, point: Vec3, tolerance: number): number {
  if (leaf instanceof Solid) return { out: EMPTY, on: PARTIAL, in: FULL }[classifyPoint(leaf, point, { tolerance })];
  const height = dot(leaf.normal, sub(point, leaf.point)) / norm(leaf.normal);
  return height > tolerance ? EMPTY : height < -tolerance ? FULL : PARTIAL;
}

/** For a curved face they are those of facets, which is near enough to step off it by. */
function normalsNear(leaf: Solid | OrientedPlane, point: Vec3, tolerance: number): Vec3[] {
  if (!(leaf instanceof Solid)) return [normalize(leaf.normal)];
  const { triangles, margin } = hullOf(leaf);
  const near = grown(boxAround([point]), tolerance + margin);
  const normals = triangles.flatMap(([a, b, c]) => (meetsTriangle(near, a, b, c) ? [cross(sub(b, a), sub(c, a))] : []));
  return normals.filter((normal) => norm(normal) > 0).map(normalize);
}

/** A step that goes this many times farther than the clearance to find a cell shows that the cell is a mere crack. */
const FARTHEST = 1e4;

/**
 * Steps from a point into each of the cells between planes through it, that end at least `clearance` from every plane.
 * Each cell has an edge where two planes meet, so the steps go along each such line and off it into each wedge.
 */
function* stepsIntoEachCell(normals: readonly Vec3[], clearance: number): Generator<Vec3> {
  const planes = normals.filter(
    (normal, i) => normals.findIndex((other) => norm(cross(normal, other)) < 1 / FARTHEST) === i,
  );
  const cleared = (way: Vec3): Vec3[] => {
    const least = Math.min(...planes.map((normal) => Math.abs(dot(normal, way))));
    return least * FARTHEST > 1 ? [scale(way, clearance / least)] : [];
  };
  if (planes.length === 1) yield* [planes[0], scale(planes[0], -1)].flatMap(cleared);
  for (const [i, a] of planes.entries()) {
    for (const b of planes.slice(i + 1)) {
      const line = normalize(cross(a, b));
      const room = Math.min(
        1,
        ...planes.map((normal) => Math.abs(dot(normal, line))).filter((lean) => lean * FARTHEST > 1),
      );
      const [p, q] = [cross(a, line), cross(b, line)];
      for (let signs = 0; signs < 8; signs++) {
        const aside = normalize(addScaled(scale(p, signs & 1 ? 1 : -1), q, signs & 2 ? 1 : -1));
        yield* cleared(normalize(addScaled(scale(line, signs & 4 ? 1 : -1), aside, room / 2)));
      }
    }
  }
}
