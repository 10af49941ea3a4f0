import type { Point } from '../../format/index.js';
import type { Box } from '../space/box.js';
import { mix } from './search.js';

/** The part of a convex polygon or a segment on the inner side of a box's wall, or on the outer. Walls count as in a `Box`. */
export function clipByWall(polygon: readonly Point[], box: Box, wall: number, inner = true): readonly Point[] {
  const depth = (point: Point) => (wall < 3 === inner ? 1 : -1) * (point[wall % 3] - box[wall]);
  if (polygon.every((point) => depth(point) > 0)) return polygon;
  const kept: Point[] = [];
  polygon.forEach((point, i) => {
    const next = polygon[(i + 1) % polygon.length];
    if (depth(point) > 0) kept.push(point);
    if (depth(point) > 0 !== depth(next) > 0) kept.push(mix(point, next, depth(point) / (depth(point) - depth(next))));
  });
  return kept;
}

/** The part strictly inside a box; empty if there is none. */
export function clipToBox(polygon: readonly Point[], box: Box): readonly Point[] {
  let part = polygon;
  for (let wall = 0; wall < 6 && part.length > 0; wall++) part = clipByWall(part, box, wall);
  return part;
}

export function meanOf(points: readonly Point[]): Point {
  return points.reduce((mean, point, i) => mix(mean, point, 1 / (i + 1)));
}

/** A label for each of `count` items, the same for those that the links join. */
export function labelGroups(count: number, links: Iterable<readonly number[]>): number[] {
  const others = Array.from({ length: count }, (): number[] => []);
  for (const [a, b] of links) {
    others[a].push(b);
    others[b].push(a);
  }
  const labels = new Array<number>(count).fill(-1);
  for (let seed = 0; seed < count; seed++) {
    const pending = [seed];
    for (let item = pending.pop(); item !== undefined; item = pending.pop()) {
      if (labels[item] >= 0) continue;
      labels[item] = seed;
      pending.push(...others[item]);
    }
  }
  return labels;
}
