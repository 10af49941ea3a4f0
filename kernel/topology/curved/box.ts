import type { Bounds } from '../../geometry/bounds.js';
import { distance, lerp, type Vec3 } from '../../math/vec3.js';

export const AXES: readonly Vec3[] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

export function boxAround(points: Iterable<Vec3>): Bounds {
  const min: [number, number, number] = [Infinity, Infinity, Infinity];
  const max: [number, number, number] = [-Infinity, -Infinity, -Infinity];
  for (const point of points) {
    for (let k = 0; k < 3; k++) {
      if (point[k] < min[k]) min[k] = point[k];
      if (point[k] > max[k]) max[k] = point[k];
    }
  }
  return { min, max };
}

export function joinBoxes(parts: Iterable<{ readonly box: Bounds }>): Bounds {
  const points: Vec3[] = [];
  for (const { box } of parts) points.push(box.min, box.max);
  return boxAround(points);
}

/** What two boxes share, grown by a margin. */
export function commonBox(a: Bounds, b: Bounds, margin: number): Bounds {
  const low = (k: number): number => Math.max(a.min[k], b.min[k]) - margin;
  const high = (k: number): number => Math.min(a.max[k], b.max[k]) + margin;
  return { min: [low(0), low(1), low(2)], max: [high(0), high(1), high(2)] };
}

export function inBox({ min, max }: Bounds, point: Vec3, margin = 0): boolean {
  for (let k = 0; k < 3; k++) if (point[k] < min[k] - margin || point[k] > max[k] + margin) return false;
  return true;
}

export const diagonalOf = (box: Bounds): number => distance(box.min, box.max);

export const centreOf = (box: Bounds): Vec3 => lerp(box.min, box.max, 0.5);

/** The largest coordinate, which sets the size of rounding errors. */
export const magnitudeOf = ({ min, max }: Bounds): number => Math.max(-min[0], -min[1], -min[2], ...max);

/** The least and greatest value of (point - origin) · direction in the box. */
export function extentAlong({ min, max }: Bounds, origin: Vec3, direction: Vec3): [number, number] {
  let [low, high] = [0, 0];
  for (let k = 0; k < 3; k++) {
    const [a, b] = [(min[k] - origin[k]) * direction[k], (max[k] - origin[k]) * direction[k]];
    low += Math.min(a, b);
    high += Math.max(a, b);
  }
  return [low, high];
}
