import { Box3, Vector3 } from 'three';
import { crossing } from './region.js';
import type { Layer, Mark, Mesh, Point, Segment } from './scene.js';

export const vectorOf = (point: Point): Vector3 => new Vector3(point[0], point[1], point[2] ?? 0);

export function pointsOf(layers: readonly Omit<Layer, 'colour'>[]): Point[] {
  return layers
    .flatMap(({ mesh, points = [], polylines = [], boxes = [] }): Point[] => [
      ...(mesh?.vertices ?? []),
      ...points,
      ...polylines.flat(),
      ...boxes.flatMap(({ min, max }) => [min, max]),
    ])
    .filter((point) => point.every(Number.isFinite));
}

const boxRound = (points: readonly Point[]): Box3 =>
  points.reduce((box, point) => box.expandByPoint(vectorOf(point)), new Box3());

export const boundsOf = (layers: readonly Layer[]): Box3 => boxRound(pointsOf(layers));

/** The closed curves of a result that would be lost in a view of all of `bounds`. */
export function smallLoops(layers: readonly Layer[], bounds: Box3): Mark[] {
  const sizeOf = (box: Box3) => box.getSize(new Vector3()).length();
  return layers
    .flatMap(({ role, polylines = [] }) => (role === 'result' ? polylines : []))
    .filter((line) => line.length > 2 && line[0].join() === line[line.length - 1].join())
    .map(boxRound)
    .filter((box) => sizeOf(box) < sizeOf(bounds) / 50)
    .map((box) => ({ kind: 'small loop', focus: box.getCenter(new Vector3()).toArray(), size: sizeOf(box) / 2 }));
}

/** The edges at which a mesh bends by at least `radians`, and those that do not have two triangles. */
export function creases({ vertices, triangles }: Mesh, radians: number): Segment[] {
  const firstAt = new Map<string, number>();
  const welded = vertices.map((vertex, index) => {
    const key = vertex.join();
    if (!firstAt.has(key)) firstAt.set(key, index);
    return firstAt.get(key) ?? index;
  });
  const edges = new Map<number, { ends: Segment; normals: Vector3[] }>();
  for (const triangle of triangles) {
    const [a, b, c] = triangle.map((index) => vectorOf(vertices[index]));
    const normal = b.sub(a).cross(c.sub(a)).normalize();
    triangle.forEach((index, corner) => {
      const [from, to] = [welded[index], welded[triangle[(corner + 1) % 3]]];
      const key = Math.min(from, to) * vertices.length + Math.max(from, to);
      const edge = edges.get(key);
      if (edge) edge.normals.push(normal);
      else edges.set(key, { ends: [vertices[from], vertices[to]], normals: [normal] });
    });
  }
  return [...edges.values()]
    .filter(({ normals }) => normals.length !== 2 || normals[0].distanceTo(normals[1]) >= radians)
    .map(({ ends }) => ends);
}

/** Where a mesh meets the plane on which coordinate `axis` is `at`. */
export function sectionOutline({ vertices, triangles }: Mesh, axis: number, at: number): Segment[] {
  const outline: Segment[] = [];
  for (const triangle of triangles) {
    const ends: Point[] = [];
    triangle.forEach((index, corner) => {
      const [a, b] = [vertices[index], vertices[triangle[(corner + 1) % 3]]];
      if (a[axis] > at !== b[axis] > at) ends.push(crossing(a, a[axis] - at, b, b[axis] - at));
    });
    if (ends.length === 2) outline.push([ends[0], ends[1]]);
  }
  return outline;
}

function boxEdges({ min, max }: { min: Point; max: Point }): Segment[] {
  const corner = (bits: number) => [0, 1, 2].map((axis) => (bits & (1 << axis) ? max : min)[axis] ?? 0);
  return [0, 1, 2, 3, 4, 5, 6, 7].flatMap((bits) =>
    [1, 2, 4].filter((bit) => !(bits & bit)).map((bit): Segment => [corner(bits), corner(bits | bit)]),
  );
}

export const curveSegments = ({ polylines = [] }: Layer): Segment[] =>
  polylines.flatMap((line) => line.slice(1).map((point, index): Segment => [line[index], point]));

export const boxSegments = ({ boxes = [] }: Layer): Segment[] => boxes.flatMap(boxEdges);
