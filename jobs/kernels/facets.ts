import { facetShape, orientProfile } from '../../corpus/format/facets.js';
import type { LeafShape, Point, Profile } from '../../corpus/format/index.js';
import { facetSweep } from '../../corpus/format/sweep.js';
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
      return prism(shape.profile, 0, shape.height);
    case 'sweep':
      return facetSweep(shape);
    case 'polyhedron':
      return { vertices: shape.vertices, faces: shape.faces.map((face) => [face]) };
    case 'cylinder':
    case 'cone':
    case 'sphere':
    case 'torus':
    case 'revolve':
      if (shape.segments) return facetShape(shape, shape.segments);
      throw new Declined('unsupported', `no curved surfaces: the ${shape.type} has no segments`);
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
