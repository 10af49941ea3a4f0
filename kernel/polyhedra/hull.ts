import { PairTable } from '../math/pair-table.js';
import { cross, dot, norm, sub, type Vec3 } from '../math/vec3.js';
import { orientVertices } from './flatten.js';
import { pointAt } from './polyhedron.js';

interface Facet {
  readonly corners: readonly [number, number, number];
  /** The points beyond it that no other facet has taken. */
  readonly beyond: number[];
  isBuried: boolean;
}

/**
 * The triangles of the convex hull of some points, counter-clockwise from outside; none if the points lie in one plane.
 * It is Quickhull (Barber, Dobkin and Huhdanpaa 1996), with every side decided exactly.
 */
export function convexHull(positions: Float64Array): (readonly number[])[] {
  const points = [...Array(positions.length / 3).keys()];
  const start = firstTetrahedron(positions, points);
  if (!start) return [];
  const facets: Facet[] = [];
  const halfEdges = new PairTable();
  const owners: Facet[] = [];
  const isBeyond = ({ corners: [a, b, c] }: Facet, point: number): boolean =>
    orientVertices(positions, a, b, c, point) < 0;
  const addFacets = (triangles: readonly Facet['corners'][], loose: readonly number[]): void => {
    const added = triangles.map((corners): Facet => ({ corners, beyond: [], isBuried: false }));
    for (const facet of added) {
      facet.corners.forEach((from, i) => (owners[halfEdges.add(from, facet.corners[(i + 1) % 3])] = facet));
      facets.push(facet);
    }
    for (const point of loose) added.find((facet) => isBeyond(facet, point))?.beyond.push(point);
  };
  const [a, b, c, d] = start;
  addFacets(
    [
      [a, b, c],
      [b, a, d],
      [c, b, d],
      [a, c, d],
    ],
    points,
  );
  for (const facet of facets) {
    if (facet.isBuried || facet.beyond.length === 0) continue;
    const normal = normalOf(positions, facet.corners);
    const apex = furthest(facet.beyond, (point) => dot(normal, pointAt(positions, point)));
    const seen = [facet];
    const cone: Facet['corners'][] = [];
    facet.isBuried = true;
    for (const { corners } of seen) {
      corners.forEach((from, i) => {
        const to = corners[(i + 1) % 3];
        const neighbour = owners[halfEdges.find(to, from)];
        if (neighbour.isBuried) return;
        neighbour.isBuried = isBeyond(neighbour, apex);
        if (neighbour.isBuried) seen.push(neighbour);
        else cone.push([from, to, apex]);
      });
    }
    addFacets(
      cone,
      seen.flatMap(({ beyond }) => beyond.splice(0)),
    );
  }
  return facets.filter(({ isBuried }) => !isBuried).map(({ corners }) => corners);
}

function normalOf(positions: Float64Array, corners: readonly number[]): Vec3 {
  const [a, b, c] = corners.map((corner) => pointAt(positions, corner));
  return cross(sub(b, a), sub(c, a));
}

function furthest(points: readonly number[], measure: (point: number) => number): number {
  let [best, most] = [points[0], -Infinity];
  for (const point of points) {
    const value = measure(point);
    if (value > most) [best, most] = [point, value];
  }
  return best;
}

/** Four points far apart, of which the last is behind the triangle of the first three. */
function firstTetrahedron(positions: Float64Array, points: readonly number[]): number[] | undefined {
  if (points.length < 4) return undefined;
  const a = furthest(points, (point) => positions[3 * point]);
  const from = (point: number): Vec3 => sub(pointAt(positions, point), pointAt(positions, a));
  const b = furthest(points, (point) => norm(from(point)));
  const c = furthest(points, (point) => norm(normalOf(positions, [a, b, point])));
  const normal = normalOf(positions, [a, b, c]);
  const off = points.filter((point) => orientVertices(positions, a, b, c, point) !== 0);
  if (off.length === 0) return undefined;
  const d = furthest(off, (point) => Math.abs(dot(normal, from(point))));
  return orientVertices(positions, a, b, c, d) > 0 ? [a, b, c, d] : [b, a, c, d];
}
