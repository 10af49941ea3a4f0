import fc from 'fast-check';
import { expect } from 'vitest';
import {
  box,
  countElements,
  measure,
  polyhedron,
  toleranceOf,
  triangulate,
  validate,
  type Solid,
  type Vec3,
} from '../../../index.js';

export const cube = box([-0.5, -0.5, -0.5], [0.5, 0.5, 0.5]);

export const unitCubeAt = (x: number, y: number, z: number) => box([x, y, z], [x + 1, y + 1, z + 1]);

export const tetrahedron = (a: Vec3, b: Vec3, c: Vec3, d: Vec3) =>
  polyhedron(
    [a, b, c, d],
    [
      [0, 2, 1],
      [0, 1, 3],
      [1, 2, 3],
      [0, 3, 2],
    ],
  );

/** A placement in which no face is square to an axis, so that every contact holds only up to rounding. */
export const askew = (solid: Solid) => solid.rotate([0.3, -0.8, 0.52], 71.3).translate([1.7, -0.4, 2.9]);

export const summary = (solid: Solid) => {
  const { solids, faces, edges, vertices } = countElements(solid);
  return [solids, faces, edges, vertices];
};

/** Valid by the kernel's check, and with a mesh that is closed and encloses the same volume. */
export function expectSound(solid: Solid) {
  expect(validate(solid).problems).toEqual([]);
  const { positions: p, triangles } = triangulate(solid);
  const balance = new Map<string, number>();
  let volume = 0;
  for (let t = 0; t < triangles.length; t += 3) {
    for (let k = 0; k < 3; k++) {
      const [u, v, w] = [triangles[t + k], triangles[t + ((k + 1) % 3)], triangles[t + ((k + 2) % 3)]];
      const key = `${Math.min(u, v)} ${Math.max(u, v)}`;
      balance.set(key, (balance.get(key) ?? 0) + Math.sign(u - v));
      volume += (p[3 * u] * (p[3 * v + 1] * p[3 * w + 2] - p[3 * v + 2] * p[3 * w + 1])) / 6;
    }
  }
  expect([...balance].filter(([, sum]) => sum !== 0)).toEqual([]);
  const measures = measure(solid);
  expect(Math.abs(volume - measures.volume)).toBeLessThanOrEqual(measures.area * toleranceOf(solid) + 1e-12);
}

const coordinate = fc.integer({ min: 0, max: 3 });
const latticePoint = fc.tuple(coordinate, coordinate, coordinate);
const side = fc.integer({ min: 1, max: 3 });

export const latticeBounds = fc
  .tuple(latticePoint, side, side, side)
  .map(([min, x, y, z]): [Vec3, Vec3] => [min, [min[0] + x, min[1] + y, min[2] + z]]);

function sixTimesVolume([a, ...rest]: Vec3[]) {
  const [u, v, w] = rest.map((p) => p.map((x, i) => x - a[i]));
  return u[0] * (v[1] * w[2] - v[2] * w[1]) - u[1] * (v[0] * w[2] - v[2] * w[0]) + u[2] * (v[0] * w[1] - v[1] * w[0]);
}

/** Boxes and tetrahedra on a lattice so small that nearly every pair touches degenerately. */
export const latticeSolid = fc.oneof(
  latticeBounds.map(([min, max]) => box(min, max)),
  fc
    .tuple(latticePoint, latticePoint, latticePoint, latticePoint)
    .filter((points) => sixTimesVolume(points) !== 0)
    .map(([a, b, c, d]) => (sixTimesVolume([a, b, c, d]) > 0 ? tetrahedron(a, b, c, d) : tetrahedron(b, a, c, d))),
);
