import { indices, overlappingPairs, type BoxSet } from '../../math/box-pairs.js';
import { lerp, type Vec3 } from '../../math/vec3.js';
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

export function commonBox(a: Bounds, b: Bounds): Bounds {
  return {
    min: [Math.max(a.min[0], b.min[0]), Math.max(a.min[1], b.min[1]), Math.max(a.min[2], b.min[2])],
    max: [Math.min(a.max[0], b.max[0]), Math.min(a.max[1], b.max[1]), Math.min(a.max[2], b.max[2])],
  };
}

export function holdsPoint({ min, max }: Bounds, p: Vec3): boolean {
  return p[0] >= min[0] && p[0] <= max[0] && p[1] >= min[1] && p[1] <= max[1] && p[2] >= min[2] && p[2] <= max[2];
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
