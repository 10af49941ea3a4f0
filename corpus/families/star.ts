import { cosSin, type Point2 } from '../format/index.js';
import type { Random } from './random.js';

/** A counter-clockwise ring whose corners lie between `near` and `far` from the centre, and can all see it. */
export function starRing(random: Random, [x, y]: Point2, near: number, far: number): Point2[] {
  const corners = random.integer(4, 8);
  const start = random.integer(0, 359);
  return Array.from({ length: corners }, (_, i) => {
    const [cos, sin] = cosSin(start + (360 * i) / corners);
    const radius = random.decimal(near, far);
    return [Math.round((x + radius * cos) * 1000) / 1000, Math.round((y + radius * sin) * 1000) / 1000];
  });
}
