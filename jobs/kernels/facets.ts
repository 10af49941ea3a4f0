import earcut from 'earcut';
import { facetShape, orientProfile } from '../../corpus/format/facets.js';
import { hasArcs, type LeafShape, type Point, type Profile } from '../../corpus/format/index.js';
import { facetSweep } from '../../corpus/format/sweep.js';
import { faceNormal } from '../../corpus/judge/exact/leaves.js';
import { Declined } from './adapter.js';

/** A face's rings of vertex indices: the outer one, counter-clockwise from outside, and then its holes. */
export type Rings = readonly (readonly number[])[];

export interface Facets {
  vertices: readonly Point[];
  faces: readonly Rings[];
}

/** Gives triangles as indices into the rings' points, taken in order. The outer ring is counter-clockwise. */
export type Triangulate = (rings: [number, number][][]) => number[][];

function prism(profile: Profile, bottom: number, top: number): Facets {
  const rings = orientProfile(profile);
  const points = rings.flat();
  let next = 0;
  const lower = rings.map((ring) => ring.map(() => next++));
  const above = (index: number) => index + points.length;
  const wall = (from: number, to: number) => [[from, to, above(to), above(from)]];
  return {
    vertices: [bottom, top].flatMap((z) => points.map(([x, y]): Point => [x, y, z])),
    faces: [
      lower.map((ring) => ring.toReversed()),
      lower.map((ring) => ring.map(above)),
      ...lower.flatMap((ring) => ring.map((from, i) => wall(from, ring[(i + 1) % ring.length]))),
    ],
  };
}

/** How far off its face's plane rounding may put a corner, as a part of the largest coordinate. */
const FLAT_BY_ROUNDING = 1e-13;

/** A face as it is, or as triangles if it is warped: a kernel that takes it for flat would move its corners. */
function flatFaces(vertices: readonly Point[], face: readonly number[]): Rings[] {
  if (face.length === 3) return [[face]];
  const corners = face.map((index) => vertices[index]);
  const normal = faceNormal(corners);
  const reach = corners.reduce((most, corner) => Math.max(most, ...corner.map(Math.abs)), 0);
  const heightOf = (corner: Point) => normal.reduce((sum, x, axis) => sum + x * (corner[axis] - corners[0][axis]), 0);
  const allowed = FLAT_BY_ROUNDING * reach * Math.hypot(...normal);
  if (corners.every((corner) => Math.abs(heightOf(corner)) <= allowed)) return [[face]];
  const triangles = earcut(project(vertices, [face]).flat(2)).map((corner) => face[corner]);
  // Earcut leaves out a corner that lies on a straight side as seen from above, and the next face would still have it.
  if (triangles.length < 3 * (face.length - 2)) throw new Declined('unsupported', 'no warped faces');
  return Array.from({ length: triangles.length / 3 }, (_, index) => [triangles.slice(3 * index, 3 * index + 3)]);
}

/** A primitive as polygons, for a kernel that knows nothing else. */
export function facetsOf(shape: LeafShape): Facets {
  switch (shape.type) {
    case 'box': {
      const [[x0, y0, z0], [x1, y1, z1]] = [shape.min, shape.max];
      return prism(
        [
          [
            [x0, y0],
            [x1, y0],
            [x1, y1],
            [x0, y1],
          ],
        ],
        z0,
        z1,
      );
    }
    case 'extrude':
      if (hasArcs(shape.profile)) throw new Declined('unsupported', 'no curved surfaces: the profile has arcs');
      return prism(shape.profile, 0, shape.height);
    case 'sweep':
      return facetSweep(shape);
    case 'polyhedron':
      return { vertices: shape.vertices, faces: shape.faces.flatMap((face) => flatFaces(shape.vertices, face)) };
    case 'cylinder':
    case 'cone':
    case 'sphere':
    case 'torus':
    case 'revolve':
      if (shape.segments) return facetShape(shape, shape.segments);
      throw new Declined('unsupported', `no curved surfaces: the ${shape.type} has no segments`);
    case 'step':
      throw new Declined('unsupported', 'no STEP parts');
    default:
      throw new Declined('unsupported', `no ${shape.type} shapes`);
  }
}

/** The face as seen from outside, along the axis nearest to its normal. */
function project(vertices: readonly Point[], rings: Rings): [number, number][][] {
  const [outer] = rings;
  const origin = vertices[outer[0]];
  const flatten = (index: number, u: number, v: number): [number, number] => [
    vertices[index][u] - origin[u],
    vertices[index][v] - origin[v],
  ];
  const areas = [0, 1, 2].map((axis) => {
    const ring = outer.map((index) => flatten(index, (axis + 1) % 3, (axis + 2) % 3));
    return ring.reduce((sum, [x, y], i) => sum + (i > 0 ? ring[i - 1][0] * y - ring[i - 1][1] * x : 0), 0);
  });
  const axis = areas.reduce((best, area, i) => (Math.abs(area) > Math.abs(areas[best]) ? i : best), 0);
  const [u, v] = areas[axis] >= 0 ? [(axis + 1) % 3, (axis + 2) % 3] : [(axis + 2) % 3, (axis + 1) % 3];
  return rings.map((ring) => ring.map((index) => flatten(index, u, v)));
}

function isStrictlyConvex(ring: readonly [number, number][]): boolean {
  return ring.every(([x, y], i) => {
    const [next, after] = [ring[(i + 1) % ring.length], ring[(i + 2) % ring.length]];
    return (next[0] - x) * (after[1] - y) > (next[1] - y) * (after[0] - x);
  });
}

/** Convex polygons that cover the faces. A convex face of up to `mostCorners` is left whole. */
export function convexPolygons({ vertices, faces }: Facets, triangulate: Triangulate, mostCorners = Infinity): Rings {
  return faces.flatMap((rings) => {
    if (rings.length === 1 && rings[0].length === 3) return rings;
    const flat = project(vertices, rings);
    if (rings.length === 1 && rings[0].length <= mostCorners && isStrictlyConvex(flat[0])) return rings;
    const corners = rings.flat();
    return triangulate(flat).map((triangle) => triangle.map((corner) => corners[corner]));
  });
}

/** Numbers points, giving equal ones the same number. */
export class Welder {
  readonly coordinates: number[] = [];
  private readonly indices = new Map<string, number>();

  indexOf([x, y, z]: readonly number[]): number {
    const key = `${x},${y},${z}`;
    let index = this.indices.get(key);
    if (index === undefined) {
      this.indices.set(key, (index = this.indices.size));
      this.coordinates.push(x, y, z);
    }
    return index;
  }
}
