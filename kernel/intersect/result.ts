import type { Curve } from '../geometry/nurbs-curve.js';
import { DisjointSets } from '../math/disjoint-sets.js';
import type { Vec2, Vec3 } from '../math/vec3.js';

export interface IntersectionVertex {
  point: Vec3;
  /** The parameters on the first and second surface; absent for an implicit surface. */
  uvA?: Vec2;
  uvB?: Vec2;
  /** By the number of branch ends that meet: none, one, two (a loop's own two, or a corner), or more. */
  kind: 'touch' | 'boundary' | 'joint' | 'node';
}

export interface IntersectionBranch {
  /** A line or conic where two analytic surfaces meet in one; otherwise a NURBS curve. */
  curve: Curve;
  /** Indices of the vertices at the two ends of the curve's domain. */
  start: number;
  end: number;
  contact: 'crossing' | 'tangent';
  length: number;
  /**
   * No point of the curve is farther than this from either surface. Outside the `unproved` balls it also bounds the
   * distance to the true intersection.
   */
  errorBound: number;
  /** The parameters on both surfaces of the curve's point at `t`. They jump at seams and poles. */
  preimage(t: number): [uvA: Vec2 | undefined, uvB: Vec2 | undefined];
}

/** A connected region that lies on both surfaces. */
export interface Overlap {
  /** A point inside it. */
  point: Vec3;
  /** The curves round it; none when it is a whole closed surface. */
  boundary: Curve[];
  /** The vertices at which branches run into it. */
  vertices: number[];
}

/** A ball in which neither the number of branches nor the way they connect is proved. */
export interface Unproved {
  point: Vec3;
  radius: number;
  reason: string;
}

export interface SurfaceIntersection {
  vertices: IntersectionVertex[];
  branches: IntersectionBranch[];
  overlaps: Overlap[];
  unproved: Unproved[];
  /** The gap that was taken as touching. */
  tolerance: number;
}

export interface IntersectionMeasures {
  /** Connected pieces: curves, isolated points and overlaps. */
  components: number;
  /** Components that are one simple closed curve. */
  loops: number;
  /** Components that are one point. */
  points: number;
  nodes: number;
  /** Of all branches together. */
  length: number;
}

export const kindOfVertex = (ends: number): IntersectionVertex['kind'] =>
  (['touch', 'boundary', 'joint'] as const)[ends] ?? 'node';

/** Groups the items 0 to count − 1 by the links between them. */
export function connectedGroups(count: number, links: Iterable<readonly [number, number]>): number[][] {
  const sets = new DisjointSets(count);
  for (const [a, b] of links) sets.join(b, a);
  const groups = Array.from({ length: count }, (): number[] => []);
  for (let item = 0; item < count; item++) groups[sets.find(item)].push(item);
  return groups.filter((group) => group.length > 0);
}

export function measureIntersection({ vertices, branches, overlaps }: SurfaceIntersection): IntersectionMeasures {
  const groups = connectedGroups(vertices.length + overlaps.length, [
    ...branches.map(({ start, end }) => [start, end] as const),
    ...overlaps.flatMap((overlap, i) => overlap.vertices.map((vertex) => [vertex, vertices.length + i] as const)),
  ]);
  const allOf = (kind: IntersectionVertex['kind']): number =>
    groups.filter((group) => group.every((item) => vertices[item]?.kind === kind)).length;
  return {
    components: groups.length,
    loops: allOf('joint'),
    points: allOf('touch'),
    nodes: vertices.filter(({ kind }) => kind === 'node').length,
    length: branches.reduce((sum, { length }) => sum + length, 0),
  };
}
