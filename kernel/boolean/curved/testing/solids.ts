import { expect } from 'vitest';
import {
  countElements,
  cylinder,
  measure,
  NurbsSurface,
  triangulate,
  validate,
  type Solid,
  type Vec3,
} from '../../../index.js';

export const X: Vec3 = [1, 0, 0];
export const Y: Vec3 = [0, 1, 0];
export const Z: Vec3 = [0, 0, 1];

/** A cylinder centred on the origin. */
export const rod = (radius: number, height: number) => cylinder({ radius, height }).translate([0, 0, -height / 2]);

/** A rigid motion that leaves nothing aligned. */
export const anywhere = (solid: Solid) => solid.rotate([0.3, -0.7, 0.5], 73).translate([3.1, -4.7, 0.9]);

export function expectClose(actual: number, expected: number, relative = 1e-10) {
  expect(Math.abs(actual - expected), `${actual} for ${expected}`).toBeLessThanOrEqual(relative * Math.abs(expected));
}

/** Whether every edge of a mesh is walked as often one way as the other. */
export function isWatertight(triangles: Uint32Array): boolean {
  const balance = new Map<string, number>();
  triangles.forEach((from, i) => {
    const to = triangles[i % 3 === 2 ? i - 2 : i + 1];
    const key = from < to ? `${from} ${to}` : `${to} ${from}`;
    balance.set(key, (balance.get(key) ?? 0) + (from < to ? 1 : -1));
  });
  return [...balance.values()].every((count) => count === 0);
}

type Expected = Partial<Record<'volume' | 'area' | 'solids' | 'faces' | 'edges' | 'vertices' | 'within', number>>;

/** Checks what is given, and that the solid is valid and its mesh closed. */
export function expectSolid(solid: Solid, { volume, area, within, ...counts }: Expected) {
  expect(validate(solid).problems).toEqual([]);
  if (volume !== undefined) expectClose(measure(solid).volume, volume, within);
  if (area !== undefined) expectClose(measure(solid).area, area, within);
  expect(countElements(solid)).toMatchObject(counts);
  expect(isWatertight(triangulate(solid).triangles)).toBe(true);
}

const CIRCLE = [
  [1, 0],
  [1, 1],
  [0, 1],
  [-1, 1],
  [-1, 0],
  [-1, -1],
  [0, -1],
  [1, -1],
  [1, 0],
];

/** A curve in (radius, height), turned about z as one closed patch. */
export function turned(
  points: number[][],
  weights = points.map(() => 1),
  knots = [...points.map(() => 0), ...points.map(() => 1)],
) {
  return NurbsSurface.of({
    points: CIRCLE.map(([c, s]) => points.map(([r, z]): Vec3 => [r * c, r * s, z])),
    weights: CIRCLE.map((_, i) => weights.map((weight) => weight * (i % 2 ? Math.SQRT1_2 : 1))),
    degree: [2, knots.length - points.length - 1],
    knots: [[0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4], knots],
  });
}
