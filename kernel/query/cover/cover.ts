/** Interval solids (Sakkalis, Shen and Patrikalakis 2000). */
import { polyhedron } from '../../build/polyhedron.js';
import type { Bounds } from '../../geometry/bounds.js';
import { boxAround, grown, overlaps } from '../../geometry/boxes/box.js';
import { DisjointSets } from '../../math/disjoint-sets.js';
import { InputError, requireFinite, requirePositive } from '../../math/errors.js';
import { cross, distance, lerp, norm, sub, type Vec3 } from '../../math/vec3.js';
import type { Solid } from '../../topology/solid.js';
import { indexedMesh } from '../octree/mesh.js';
import { Boundary, type Triangle } from './boundary.js';
import { firstFailure, type CoverFailure } from './conditions.js';
import { MAX_BOXES, refineCover, WIDEST_MARGIN } from './refine.js';

export interface Cover {
  /** Their interiors cover the boundary, even when there is a `failure`. */
  readonly boxes: Bounds[];
  /** Absent when all three conditions hold. The solid with the boxes added, or taken away, is then homeomorphic to it. */
  readonly failure?: CoverFailure;
  /** The boundary's closed surfaces and their handles, which the interval solid is proven to share. Absent on failure. */
  readonly topology?: { readonly shells: number; readonly genus: number };
}

/**
 * Boxes no longer than `size` that cover a polyhedron's boundary and meet the conditions; smaller ones where they must
 * be. A condition fails where two sheets touch, or come within about 1e-8 of the solid's size.
 */
export function coverBoundary(solid: Solid, options: { size: number }): Cover {
  return coverOf(boundaryOf(solid), options.size, 0);
}

/** The first of the conditions that some boxes break on a polyhedron's boundary, if they break any. */
export function checkCover(solid: Solid, boxes: readonly Bounds[]): CoverFailure | undefined {
  boxes.forEach(({ min, max }, i) => {
    requireFinite(`boxes[${i}]`, ...min, ...max);
    if (min.some((low, k) => low >= max[k]))
      throw new InputError(`boxes[${i}]`, 'must have a positive width in each direction');
  });
  return firstFailure(boundaryOf(solid), boxes);
}

export interface Certificate extends Cover {
  /** The solid that the model stands for: vertices within the gap of each other are one, at their mean. */
  readonly solid?: Solid;
}

/**
 * Certifies a model whose triangles fail to meet by up to `gap`. If there is no failure, the boxes hold every triangle
 * of the model, close its gaps, and have the topology of the solid that it stands for.
 *
 * @throws InputError if the model closes, but is then inside out or crosses itself
 */
export function certifyModel(
  model: { readonly vertices: readonly Vec3[]; readonly triangles: readonly Triangle[] },
  { gap, size }: { gap: number; size: number },
): Certificate {
  requirePositive('gap', gap);
  model.vertices.forEach((vertex, i) => requireFinite(`vertices[${i}]`, ...vertex));
  const stray = model.triangles.findIndex(
    (triangle) => triangle.length !== 3 || !triangle.every((vertex) => model.vertices[vertex]),
  );
  if (stray >= 0)
    throw new InputError(`triangles[${stray}]`, `must be three of the vertices 0 to ${model.vertices.length - 1}`);
  const { vertices, rootOf } = welded(model.vertices, gap);
  const triangles = model.triangles
    .map(([a, b, c]): Triangle => [rootOf[a], rootOf[b], rootOf[c]])
    .filter((each) => new Set(each).size === 3);
  const rim = openEdge(triangles, vertices.length);
  if (rim) {
    const reason = `an edge has no partner within ${gap}`;
    return {
      boxes: [],
      failure: { condition: 'closed', boxes: [], near: lerp(vertices[rim[0]], vertices[rim[1]], 0.5), reason },
    };
  }
  const moved = model.vertices.reduce((most, vertex, i) => Math.max(most, distance(vertex, vertices[rootOf[i]])), 0);
  const solid = polyhedron(vertices, triangles);
  return { ...coverOf(new Boundary(vertices, triangles), size, moved), solid };
}

function boundaryOf(solid: Solid): Boundary {
  if (solid.body.kind === 'curved') throw new InputError('solid', 'must be a polyhedron, but is curved');
  const { vertices, triangles } = indexedMesh(solid);
  return new Boundary(vertices, triangles);
}

/** @param slack how far beyond the boundary the boxes must reach */
function coverOf(boundary: Boundary, size: number, slack: number): Cover {
  requirePositive('size', size);
  if (boundary.all.length === 0) return { boxes: [], topology: { shells: 0, genus: 0 } };
  const { min, max } = boundary.bounds;
  const margin = slack + 1e-9 * distance(min, max) + 64 * boundary.noise;
  if (size < 4 * WIDEST_MARGIN * margin)
    throw new InputError('size', `must be at least ${4 * WIDEST_MARGIN * margin}, to leave room for the gaps`);
  const area = boundary.all
    .map((t) => boundary.corners(t))
    .reduce((sum, [a, b, c]) => sum + norm(cross(sub(b, a), sub(c, a))) / 2, 0);
  if (area / (size * size) > MAX_BOXES) throw new InputError('size', `would need more than ${MAX_BOXES} boxes`);
  const cover = refineCover(boundary, size, margin);
  if (cover.failure) return cover;
  const { pieces, characteristic } = boundary.topology(grown(boundary.bounds, margin), boundary.all);
  return { ...cover, topology: { shells: pieces, genus: pieces - characteristic / 2 } };
}

function welded(points: readonly Vec3[], gap: number): { vertices: Vec3[]; rootOf: number[] } {
  const boxes = points.map((point) => grown(boxAround([point]), gap / 2));
  const sets = new DisjointSets(points.length);
  overlaps(boxes, boxes).forEach((near, i) =>
    near.forEach((j) => distance(points[i], points[j]) <= gap && sets.join(i, j)),
  );
  const rootOf = points.map((_, i) => sets.find(i));
  const [vertices, counts] = [[...points], points.map(() => 0)];
  rootOf.forEach(
    (root, i) =>
      (vertices[root] = ++counts[root] === 1 ? points[i] : lerp(vertices[root], points[i], 1 / counts[root])),
  );
  return { vertices, rootOf };
}

function openEdge(triangles: readonly Triangle[], vertexCount: number): [number, number] | undefined {
  const balances = new Map<number, number>();
  for (const triangle of triangles) {
    triangle.forEach((from, k) => {
      const to = triangle[(k + 1) % 3];
      const key = Math.min(from, to) * vertexCount + Math.max(from, to);
      balances.set(key, (balances.get(key) ?? 0) + Math.sign(to - from));
    });
  }
  const [key] = [...balances].find(([, balance]) => balance !== 0) ?? [];
  return key === undefined ? undefined : [Math.floor(key / vertexCount), key % vertexCount];
}
