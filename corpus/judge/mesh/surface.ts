import type { Mesh, Point } from '../../format/index.js';
import { Plane, turnAbout, Vertex } from '../exact/elements.js';
import { isPierced } from '../exact/polygon.js';
import { BoxTree } from '../space/box-tree.js';
import { boxAround, boxOfAll, centreOf, type Box } from '../space/box.js';
import { longFaces } from '../space/slabs.js';
import { along, cross, dot, epsilon, minus, norm } from '../space/vectors.js';

export interface Triangle {
  a: Point;
  b: Point;
  c: Point;
  /** Along the outward normal, and twice as long as the area. */
  normal: Point;
  box: Box;
}

export interface MeshMeasures {
  volume: number;
  /** Bounds the rounding of `volume`. */
  volumeError: number;
  area: number;
  /** Half the sum of the triangles' perimeters. */
  perimeter: number;
  centroid: Point;
}

/** An answer's mesh, for measuring and probing. Its numbers must be finite and its indices in range. */
export class Surface {
  /** With holes for the vertices that no triangle uses. */
  readonly vertices: (Point | undefined)[];
  readonly triangles: Triangle[] = [];
  readonly box: Box;
  readonly tree: BoxTree<Triangle>;

  constructor({ positions, triangles }: Mesh) {
    this.vertices = new Array<Point | undefined>(positions.length / 3).fill(undefined);
    const vertex = (i: number): Point =>
      (this.vertices[i] ??= [positions[3 * i], positions[3 * i + 1], positions[3 * i + 2]]);
    for (let at = 0; at < triangles.length; at += 3) {
      const a = vertex(triangles[at]);
      const b = vertex(triangles[at + 1]);
      const c = vertex(triangles[at + 2]);
      const box = [
        Math.min(a[0], b[0], c[0]),
        Math.min(a[1], b[1], c[1]),
        Math.min(a[2], b[2], c[2]),
        Math.max(a[0], b[0], c[0]),
        Math.max(a[1], b[1], c[1]),
        Math.max(a[2], b[2], c[2]),
      ];
      this.triangles.push({ a, b, c, normal: cross(minus(b, a), minus(c, a)), box });
    }
    this.tree = new BoxTree(
      this.triangles,
      longFaces(this.triangles, ({ a, b, c, normal }) => ({ corners: [a, b, c], normal, error: 0 })),
    );
    this.box = this.tree.box;
  }

  /** How many times the mesh wraps a point: 1 inside a solid and 0 outside. Exact. */
  winding(point: Point): number {
    const start = Vertex.at(...point);
    let winding = 0;
    for (const { a, b, c } of this.inLine(point, 0)) {
      const corners = [Vertex.at(...a), Vertex.at(...b), Vertex.at(...c)] as const;
      if (!isPierced(corners, start, 0)) continue;
      const facing = turnAbout(0, ...corners);
      if (Plane.through(...corners).side(start) === -facing) winding += facing;
    }
    return winding;
  }

  /** Quicker, but slivers can mislead it: it may clear an answer of suspicion, but never convict one. */
  likelyWinding(point: Point, axis: number): number {
    let winding = 0;
    for (const triangle of this.inLine(point, axis)) winding += crossingAhead(triangle, point, axis);
    return winding;
  }

  /** False only if no triangle comes within `distance` of the point. */
  mayPassNear(point: Point, distance: number): boolean {
    const near = this.tree.search(boxAround(point[0], point[1], point[2], distance));
    return near.some(({ a, normal }) => Math.abs(dot(normal, minus(point, a))) <= distance * norm(normal));
  }

  /** The triangles that a ray along an axis may meet. */
  private inLine(point: Point, axis: number): Triangle[] {
    const ray = boxAround(point[0], point[1], point[2], 0);
    ray[axis + 3] = Infinity;
    return this.tree.search(ray);
  }
}

/** A point within a triangle, off its lines of symmetry. */
export function pointWithin({ a, b, c }: Triangle): Point {
  const mix = (k: number) => a[k] + 0.3571 * (b[k] - a[k]) + 0.3129 * (c[k] - a[k]);
  return [mix(0), mix(1), mix(2)];
}

export function measureTriangles(triangles: readonly Triangle[]): MeshMeasures {
  const origin = centreOf(boxOfAll(triangles));
  let [volume, terms, area, perimeter, mx, my, mz] = [0, 0, 0, 0, 0, 0, 0];
  for (const { a, b, c, normal } of triangles) {
    const arm = minus(a, origin);
    const cone = dot(arm, normal) / 6;
    const ab = norm(minus(b, a));
    const ac = norm(minus(c, a));
    volume += cone;
    terms += norm(arm) * ab * ac;
    area += norm(normal) / 2;
    perimeter += (ab + ac + norm(minus(c, b))) / 2;
    mx += cone * (arm[0] + (b[0] - origin[0]) + (c[0] - origin[0]));
    my += cone * (arm[1] + (b[1] - origin[1]) + (c[1] - origin[1]));
    mz += cone * (arm[2] + (b[2] - origin[2]) + (c[2] - origin[2]));
  }
  const centroid = along(origin, [mx, my, mz], volume === 0 ? 0 : 1 / (4 * volume));
  return { volume, volumeError: epsilon * terms * (2 + Math.sqrt(triangles.length)), area, perimeter, centroid };
}

/** 1 if the ray leaves the solid through this triangle, -1 if it enters, and 0 if it misses. */
export function crossingAhead({ a, b, c }: Triangle, point: Point, axis: number): number {
  const i = (axis + 1) % 3;
  const j = (axis + 2) % 3;
  const ai = a[i] - point[i];
  const aj = a[j] - point[j];
  const bi = b[i] - point[i];
  const bj = b[j] - point[j];
  const ci = c[i] - point[i];
  const cj = c[j] - point[j];
  const u = bi * cj - bj * ci;
  const v = ci * aj - cj * ai;
  const w = ai * bj - aj * bi;
  if (u > 0 !== v > 0 || v > 0 !== w > 0) return 0;
  const depth = u * (a[axis] - point[axis]) + v * (b[axis] - point[axis]) + w * (c[axis] - point[axis]);
  return u > 0 ? Number(depth > 0) : -Number(depth < 0);
}
