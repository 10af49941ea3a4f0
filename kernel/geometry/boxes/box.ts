import { indices, overlappingPairs, type BoxSet } from '../../math/box-pairs.js';
import { distance, lerp, type Vec3 } from '../../math/vec3.js';
import type { Bounds } from '../bounds.js';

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

export function grown({ min, max }: Bounds, x: number, y = x, z = x): Bounds {
  return { min: [min[0] - x, min[1] - y, min[2] - z], max: [max[0] + x, max[1] + y, max[2] + z] };
}

export const centreOf = (box: Bounds): Vec3 => lerp(box.min, box.max, 0.5);

export const longestSide = ({ min, max }: Bounds): number =>
  Math.max(max[0] - min[0], max[1] - min[1], max[2] - min[2]);

/** The largest magnitude of any coordinate in the box, which sets the scale of rounding there. */
export const magnitudeOf = ({ min, max }: Bounds): number =>
  Math.max(-min[0], -min[1], -min[2], max[0], max[1], max[2]);

/** What two boxes share, grown by a margin. */
export function commonBox(a: Bounds, b: Bounds, margin = 0): Bounds {
  const low = (k: number): number => Math.max(a.min[k], b.min[k]) - margin;
  const high = (k: number): number => Math.min(a.max[k], b.max[k]) + margin;
  return { min: [low(0), low(1), low(2)], max: [high(0), high(1), high(2)] };
}

export function inBox({ min, max }: Bounds, point: Vec3, margin = 0): boolean {
  for (let k = 0; k < 3; k++) if (point[k] < min[k] - margin || point[k] > max[k] + margin) return false;
  return true;
}

export const diagonalOf = (box: Bounds): number => distance(box.min, box.max);

export function joinBoxes(parts: Iterable<{ readonly box: Bounds }>): Bounds {
  const points: Vec3[] = [];
  for (const { box } of parts) points.push(box.min, box.max);
  return boxAround(points);
}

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

/** For each of `queries`, the indices of the `targets` that it meets, in order. */
export function overlaps(queries: readonly Bounds[], targets: readonly Bounds[]): number[][] {
  const setOf = (list: readonly Bounds[]): BoxSet => {
    const boxes = new Float64Array(6 * list.length);
    list.forEach(({ min, max }, i) => boxes.set([...min, ...max], 6 * i));
    return { boxes, ids: indices(0, list.length) };
  };
  const pairs = overlappingPairs(setOf(queries), setOf(targets), 0);
  const found = queries.map((): number[] => []);
  for (let k = 0; k < pairs.length; k += 2) found[pairs[k]].push(pairs[k + 1]);
  return found.map((list) => list.sort((a, b) => a - b));
}
