import { rootBetween } from '../../math/univariate.js';
import type { Vec2 } from '../../math/vec3.js';

/** The curves on which `f` is 0, by marching squares. Each point is on its curve; a closed one repeats its first. */
export function contours(
  f: (at: Vec2) => number,
  [us, vs]: readonly number[][],
  values: readonly number[][],
): Vec2[][] {
  const points = new Map<string, Vec2>();
  const next = new Map<Vec2, Vec2>();
  const crossing = ([i, j]: Vec2, [k, l]: Vec2): Vec2 => {
    const key = `${i + k},${j + l}`;
    const at = (t: number): Vec2 => [us[i] + t * (us[k] - us[i]), vs[j] + t * (vs[l] - vs[j])];
    const point = points.get(key) ?? at(rootBetween((t) => f(at(t)), 0, 1));
    points.set(key, point);
    return point;
  };
  const isBelow = ([i, j]: Vec2): boolean => values[i][j] < 0;
  for (let i = 1; i < us.length; i++) {
    for (let j = 1; j < vs.length; j++) {
      const corners: Vec2[] = [
        [i - 1, j - 1],
        [i, j - 1],
        [i, j],
        [i - 1, j],
      ];
      const sides = corners
        .map((corner, k) => [corner, corners[(k + 1) % 4]])
        .filter(([a, b]) => isBelow(a) !== isBelow(b));
      // Going round the cell, each side that leaves the negative part leads to the next, which enters it.
      sides.forEach(([a, b], k) => {
        const [c, d] = sides[(k + 1) % sides.length];
        if (isBelow(a)) next.set(crossing(a, b), crossing(c, d));
      });
    }
  }
  const entered = new Set(next.values());
  const starts = [...next.keys()].sort((a, b) => Number(entered.has(a)) - Number(entered.has(b)));
  return starts.flatMap((start) => {
    const line = [start];
    for (let point = next.get(start); point; point = next.get(point)) {
      next.delete(line[line.length - 1]);
      line.push(point);
    }
    return line.length > 1 ? [line] : [];
  });
}
