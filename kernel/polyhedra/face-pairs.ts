import { boxMagnitude, fewOverlappingPairs, indices, selfOverlappingPairs } from '../math/box-pairs.js';
import { distance, dot, lerp, norm, scale, sub } from '../math/vec3.js';
import { nodesMeet, OrientedTree, type OrientedNode } from './oriented-tree.js';
import type { Polyhedron } from './polyhedron.js';
import { roundingAt } from './precision.js';

/**
 * A face of an ordinary mesh has about ten others in its box. Many more mean long faces that lie askew, whose upright
 * boxes are mostly empty, or a fan; then boxes along the faces are worth their price.
 */
const MOST_PAIRS_A_FACE = 48;

/** A vertex with more triangles than this is the hub of a fan. */
const MOST_SPOKES = 32;

/** A face of each list, for every two that may come within the margin of each other. It reorders the lists. */
export function facePairsBetween(complex: Polyhedron, first: Int32Array, second: Int32Array, margin: number): number[] {
  const { boxes } = complex;
  const most = MOST_PAIRS_A_FACE * (first.length + second.length);
  const pairs = fewOverlappingPairs({ boxes, ids: first }, { boxes, ids: second }, margin, most);
  if (pairs) return pairs;
  const search = new OrientedSearch(complex, margin, new Int32Array(complex.faceCount).fill(-1));
  search.between(search.tree.nodeOf(first), search.tree.nodeOf(second));
  return search.pairs;
}

/** The same within one list. Two triangles that have only a vertex in common may be left out. */
export function facePairsWithin(complex: Polyhedron, faces: Int32Array, margin: number): number[] {
  const set = { boxes: complex.boxes, ids: faces };
  const pairs = fewOverlappingPairs(set, set, margin, MOST_PAIRS_A_FACE * faces.length);
  if (pairs) return pairs;
  const hubs = hubsOf(complex, faces);
  const search = new OrientedSearch(complex, margin, hubs);
  search.within(search.tree.nodeOf(faces));
  const fans = new Map<number, number[]>();
  for (const face of faces) if (hubs[face] >= 0 && !fans.get(hubs[face])?.push(face)) fans.set(hubs[face], [face]);
  for (const [hub, fan] of fans) for (const face of pairsInFan(complex, hub, fan, margin)) search.pairs.push(face);
  return search.pairs;
}

/** Lists the pairs that are not in one fan. */
class OrientedSearch {
  readonly pairs: number[] = [];
  readonly tree: OrientedTree;

  constructor(complex: Polyhedron, margin: number, hubs: Int32Array) {
    this.tree = new OrientedTree(complex, 2 * margin + 4 * roundingAt(boxMagnitude(complex.bounds)), hubs);
  }

  within(node: OrientedNode): void {
    if (node.faces.length === 1 || node.group >= 0) return;
    const [low, high] = this.tree.halvesOf(node);
    this.within(low);
    this.within(high);
    this.between(low, high);
  }

  between(a: OrientedNode, b: OrientedNode): void {
    if ((a.group >= 0 && a.group === b.group) || !nodesMeet(a, b)) return;
    if (a.faces.length === 1 && b.faces.length === 1) this.pairs.push(a.faces[0], b.faces[0]);
    else if (a.faces.length >= b.faces.length) for (const half of this.tree.halvesOf(a)) this.between(half, b);
    else for (const half of this.tree.halvesOf(b)) this.between(a, half);
  }
}

/** For each triangle in a fan, the busiest of its vertices; -1 for every other face. */
function hubsOf(complex: Polyhedron, faces: Int32Array): Int32Array {
  const triangles = faces.filter((face) => complex.firstCorner(face + 1) - complex.firstCorner(face) === 3);
  const spokes = new Int32Array(complex.vertexCount);
  for (const face of triangles) for (const vertex of complex.loopsOf(face)[0]) spokes[vertex]++;
  const hubs = new Int32Array(complex.faceCount).fill(-1);
  for (const face of triangles) {
    const busiest = complex.loopsOf(face)[0].reduce((a, b) => ((spokes[b] - spokes[a] || b - a) > 0 ? b : a));
    if (spokes[busiest] > MOST_SPOKES) hubs[face] = busiest;
  }
  return hubs;
}

/** Seen from the hub each triangle is an arc of directions, and two meet elsewhere only if their arcs do. */
function pairsInFan(complex: Polyhedron, hub: number, fan: readonly number[], margin: number): number[] {
  const centre = complex.point(hub);
  const blur = margin + roundingAt(boxMagnitude(complex.bounds));
  const boxes = new Float64Array(6 * fan.length);
  fan.forEach((face, i) => {
    const [p, q] = complex
      .loopsOf(face)[0]
      .flatMap((vertex) => (vertex === hub ? [] : [sub(complex.point(vertex), centre)]));
    const [u, v] = [scale(p, 1 / norm(p)), scale(q, 1 / norm(q))];
    const side = sub(q, p);
    const nearest = norm(lerp(p, q, Math.min(1, Math.max(0, -dot(p, side) / dot(side, side)))));
    // The arc bulges from its chord, and the margin subtends an angle at the triangle's far side.
    const pad = Math.min(2, distance(u, v) ** 2 / 4 + (4 * blur) / nearest);
    for (let k = 0; k < 3; k++) {
      boxes[6 * i + k] = Math.min(u[k], v[k]) - pad;
      boxes[6 * i + k + 3] = Math.max(u[k], v[k]) + pad;
    }
  });
  return selfOverlappingPairs({ boxes, ids: indices(0, fan.length) }, 0).map((i) => fan[i]);
}
