import { boxAround } from '../../geometry/boxes/box.js';
import type { Bounds } from '../../geometry/bounds.js';
import { addScaled, cross, distance, dot, sub, type Vec3 } from '../../math/vec3.js';
import type { Solid } from '../../topology/solid.js';
import { boundingBox } from '../extent.js';
import { triangulate } from '../triangulate.js';

export type Corners = readonly [Vec3, Vec3, Vec3];

/** A solid's triangles, with points and indices as tuples. */
export function indexedMesh(solid: Solid, chord?: number): { vertices: Vec3[]; triangles: [number, number, number][] } {
  const { positions, triangles } = triangulate(solid, { chord });
  const threes = (flat: ArrayLike<number>): [number, number, number][] =>
    Array.from({ length: flat.length / 3 }, (_, i) => [flat[3 * i], flat[3 * i + 1], flat[3 * i + 2]]);
  return { vertices: threes(positions), triangles: threes(triangles) };
}

export function sizeOf(solid: Solid): number {
  const { min, max } = boundingBox(solid);
  return distance(min, max);
}

/** A closed mesh that tells inside from outside by the parity of crossings. */
export class Hull {
  readonly triangles: Corners[];
  readonly bounds: Bounds;

  /** How far the triangles may be from the solid's boundary. */
  readonly margin: number;

  /** @param fineness for a curved solid, the margin to aim at */
  constructor(solid: Solid, fineness = Infinity) {
    const size = sizeOf(solid);
    this.margin = solid.body.kind === 'curved' ? Math.max(1e-5 * size, Math.min(fineness, 2e-3 * size)) : 0;
    const { vertices, triangles } = indexedMesh(solid, this.margin || undefined);
    this.triangles = triangles.map(([a, b, c]) => [vertices[a], vertices[b], vertices[c]]);
    this.bounds = boxAround(vertices);
  }

  holds(point: Vec3): boolean {
    if (this.triangles.length === 0) return false;
    const { min, max } = this.bounds;
    return crossesOddly(this.triangles, point, addScaled(max, [0.7133, 0.4591, 0.2717], distance(min, max)));
  }
}

const precedes = (a: Vec3, b: Vec3): boolean => (a[0] - b[0] || a[1] - b[1] || a[2] - b[2]) < 0;

/** Two triangles get opposite signs for the edge that they share, to the last bit, so no segment slips between them. */
export function crossesOddly(triangles: readonly Corners[], from: Vec3, to: Vec3): boolean {
  const way = sub(to, from);
  const passesLeft = (a: Vec3, b: Vec3): boolean => {
    const side = dot(cross(sub(a, from), sub(b, from)), way);
    return side === 0 ? precedes(a, b) : side > 0;
  };
  let odd = false;
  for (const [a, b, c] of triangles) {
    const normal = cross(sub(b, a), sub(c, a));
    if (dot(normal, sub(from, a)) > 0 === dot(normal, sub(to, a)) > 0) continue;
    const left = passesLeft(a, b);
    if (passesLeft(b, c) === left && passesLeft(c, a) === left) odd = !odd;
  }
  return odd;
}
