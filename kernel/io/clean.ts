import { orient2d } from 'robust-predicates';
import { weld } from '../build/weld.js';
import { append } from '../math/collections.js';
import type { Vec3 } from '../math/vec3.js';
import type { IndexedTriangles } from './mesh.js';

type Triangle = readonly number[];

/**
 * The same closed surface without coincident vertices and without triangles of no area, such as rounding leaves behind.
 * Each step keeps every edge used as often one way as the other.
 */
export function cleanMesh(positions: ArrayLike<number>, corners: ArrayLike<number>): IndexedTriangles {
  const triples = <T>(values: ArrayLike<T>): [T, T, T][] =>
    Array.from({ length: values.length / 3 }, (_, i) => [values[3 * i], values[3 * i + 1], values[3 * i + 2]]);
  const welded = weld(
    positions,
    triples(corners).map((triangle) => [triangle]),
  );
  const points = triples(welded.positions);
  const triangles = cancelOpposites(removeNeedles(points, cancelOpposites(triples(welded.corners))));
  const used = [...new Set(triangles.flat())];
  const numbers = new Int32Array(points.length);
  used.forEach((vertex, index) => (numbers[vertex] = index));
  return {
    vertices: used.map((vertex) => points[vertex]),
    triangles: triangles.map((triangle) => triangle.map((vertex) => numbers[vertex])),
  };
}

function forEachSide(
  triangles: readonly Triangle[],
  visit: (from: number, to: number, triangle: Triangle) => void,
): void {
  for (const triangle of triangles) for (let i = 0; i < 3; i++) visit(triangle[i], triangle[(i + 1) % 3], triangle);
}

/** A number for the edge between two vertices, whichever way it is walked. */
const edgeKey = (a: number, b: number): number => Math.min(a, b) * 2 ** 26 + Math.max(a, b);

/** Drops pairs of triangles that lie back to back. Together they enclose nothing. */
function cancelOpposites(triangles: readonly Triangle[]): Triangle[] {
  const keyOf = (triangle: Triangle): string => {
    const first = triangle.indexOf(Math.min(...triangle));
    return `${triangle[first]} ${triangle[(first + 1) % 3]} ${triangle[(first + 2) % 3]}`;
  };
  const waiting = new Map<string, Triangle[]>();
  const cancelled = new Set<Triangle>();
  for (const triangle of triangles) {
    const opposite = waiting.get(keyOf(triangle.toReversed()))?.pop();
    if (opposite) cancelled.add(triangle).add(opposite);
    else append(waiting, keyOf(triangle), triangle);
  }
  return triangles.filter((triangle) => !cancelled.has(triangle));
}

function areCollinear([a, b, c]: readonly Vec3[]): boolean {
  return [0, 1, 2].every((u) => {
    const v = (u + 1) % 3;
    return orient2d(a[u], a[v], b[u], b[v], c[u], c[v]) === 0;
  });
}

/** A needle seals the crack where a vertex lies in the middle of a neighbour's edge, so that edge gets the vertex instead. */
function removeNeedles(vertices: readonly Vec3[], triangles: readonly Triangle[]): readonly Triangle[] {
  const needles = new Set(triangles.filter((triangle) => areCollinear(triangle.map((corner) => vertices[corner]))));
  if (needles.size === 0) return triangles;
  const lines = linesOf(vertices, [...needles]);
  const sidesOf = (triangle: Triangle): number[][] =>
    triangle.map((from, i) => {
      const to = triangle[(i + 1) % 3];
      return [from, ...verticesBetween(lines.get(edgeKey(from, to)), from, to)];
    });
  return triangles.flatMap((triangle) => (needles.has(triangle) ? [] : splitTriangle(sidesOf(triangle))));
}

/** Vertices in their order along a line. */
interface Line {
  readonly order: readonly number[];
  readonly rank: ReadonlyMap<number, number>;
}

/** For each edge of a needle, the line of all needles that are joined to it by edges. */
function linesOf(vertices: readonly Vec3[], needles: readonly Triangle[]): Map<number, Line> {
  const atEdge = new Map<number, Triangle[]>();
  forEachSide(needles, (from, to, needle) => append(atEdge, edgeKey(from, to), needle));
  const lines = new Map<number, Line>();
  for (const first of needles) {
    if (lines.has(edgeKey(first[0], first[1]))) continue;
    const group = new Set([first]);
    for (const needle of group) {
      forEachSide([needle], (from, to) =>
        atEdge
          .get(edgeKey(from, to))
          ?.splice(0)
          .forEach((other) => group.add(other)),
      );
    }
    const line = lineThrough(vertices, [...new Set([...group].flat())]);
    forEachSide([...group], (from, to) => lines.set(edgeKey(from, to), line));
  }
  return lines;
}

function lineThrough(vertices: readonly Vec3[], members: number[]): Line {
  const spreads = [0, 1, 2].map((axis) =>
    members.reduce((most, member) => Math.max(most, Math.abs(vertices[member][axis] - vertices[members[0]][axis])), 0),
  );
  const axis = spreads.indexOf(Math.max(...spreads));
  const order = members.sort((a, b) => vertices[a][axis] - vertices[b][axis]);
  return { order, rank: new Map(order.map((member, index) => [member, index])) };
}

function verticesBetween(line: Line | undefined, from: number, to: number): number[] {
  if (!line) return [];
  const [start, end] = [line.rank.get(from) ?? 0, line.rank.get(to) ?? 0];
  return start < end ? line.order.slice(start + 1, end) : line.order.slice(end + 1, start).reverse();
}

/** @param sides each corner of a triangle, followed by the vertices that lie on the side after it */
function splitTriangle(sides: readonly number[][]): number[][] {
  const split = sides.findIndex((side) => side.length > 1);
  if (split < 0) return [sides.flat()];
  const [base, after, before] = [0, 1, 2].map((turn) => sides[(split + turn) % 3]);
  return base.flatMap((corner, i) =>
    splitTriangle([[corner], i + 1 < base.length ? [base[i + 1]] : after, i === 0 ? before : [before[0]]]),
  );
}
