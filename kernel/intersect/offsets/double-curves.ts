/** The curves along which the offset of a surface crosses itself: seeded from a grid and from each fold, then traced. */
import { boxAround, overlaps } from '../../geometry/boxes/box.js';
import { addScaled, cross, distance, dot, norm, scale, sub, type Vec2, type Vec3 } from '../../math/vec3.js';
import type { ExactOffset } from './sheet.js';

/** Two places on the sheet, (a, b) and (c, d). */
type Pair = readonly number[];

const LONGEST_STEP = 1 / 24;
const MAX_STEPS = 2000;

const firstOf = (pair: Pair): Vec2 => [pair[0], pair[1]];
const secondOf = (pair: Pair): Vec2 => [pair[2], pair[3]];
const swapped = (pair: Pair): Pair => [pair[2], pair[3], pair[0], pair[1]];
const apart = (a: Pair, b: Pair): number => Math.hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2], a[3] - b[3]);
const spread = (pair: Pair): number => Math.hypot(pair[0] - pair[2], pair[1] - pair[3]);
const isInside = (pair: Pair): boolean => pair.every((share) => share >= 0 && share <= 1);
const moved = (pair: Pair, way: Pair, step: number): Pair => pair.map((share, k) => share + step * way[k]);

/** `accuracy` is how near the two points of a pair must come. */
export function doubleCurves(
  sheet: ExactOffset,
  lines: readonly number[][],
  folds: readonly Vec2[],
  accuracy: number,
): [Vec2, Vec2][][] {
  const curves: Pair[][] = [];
  const isKnown = (pair: Pair): boolean => {
    const [near, mirror] = [Math.min(LONGEST_STEP, spread(pair) / 2), swapped(pair)];
    return curves.some((curve) => curve.some((each) => Math.min(apart(each, pair), apart(each, mirror)) < near));
  };
  const points: Vec3[] = [];
  for (const seed of [...folds.flatMap((fold) => foldSeeds(sheet, fold)), ...gridSeeds(sheet, lines)]) {
    const start = isKnown(seed) ? undefined : corrected(sheet, seed, accuracy);
    if (!start || !isInside(start) || isKnown(start)) continue;
    // The two sides of a closed surface's seam are one place; and a whole ring can offset to one point.
    const feet = [firstOf(start), secondOf(start)].map((at) => sheet.surface.point(...sheet.parameters(at)));
    const point = sheet.point(firstOf(start));
    if (distance(feet[0], feet[1]) < 1e3 * accuracy || points.some((each) => distance(each, point) < 1e3 * accuracy))
      continue;
    points.push(point);
    const ahead = trace(sheet, start, 1, accuracy);
    const closed = ahead.at(-1) === start;
    curves.push([...(closed ? [] : trace(sheet, start, -1, accuracy).reverse()), start, ...ahead]);
  }
  return curves.map((curve) => curve.map((pair) => [firstOf(pair), secondOf(pair)]));
}

/** Near a fold the two places lie on either side of it, √3 times as far out as the ridge in the direction that folds. */
function foldSeeds(sheet: ExactOffset, [u, v]: Vec2): Pair[] {
  return Array.from({ length: 6 }, (_, k) => {
    const [x, y] = [Math.cos((k * Math.PI) / 6), Math.sin((k * Math.PI) / 6)];
    let reach = 1e-5;
    while (reach < 0.3 && sheet.stretches([u + reach * x, v + reach * y])[0] < 0) reach *= 1.5;
    return [u + 1.5 * reach * x, v + 1.5 * reach * y, u - 1.5 * reach * x, v - 1.5 * reach * y];
  });
}

/** Where a side of one cell of the grid pierces a cell that is not its neighbour. */
function gridSeeds(sheet: ExactOffset, [us, vs]: readonly number[][]): Pair[] {
  const points = us.map((u) => vs.map((v) => sheet.point([u, v])));
  const cells = us.slice(1).flatMap((_, i) => vs.slice(1).map((__, j) => ({ i, j })));
  const boxes = cells.map(({ i, j }) =>
    boxAround([points[i][j], points[i + 1][j], points[i][j + 1], points[i + 1][j + 1]]),
  );
  const seeds: Pair[] = [];
  const between = (line: readonly number[], i: number, step: number, share: number): number =>
    line[i] + share * (line[i + step] - line[i]);
  overlaps(boxes, boxes).forEach((others, index) => {
    const { i, j } = cells[index];
    for (const other of others) {
      const { i: k, j: l } = cells[other];
      if (Math.abs(i - k) <= 1 && Math.abs(j - l) <= 1) continue;
      for (let variant = 0; variant < 4; variant++) {
        const [across, far] = [variant & 1, variant >> 1];
        const [m, n, way] = [k + far, l + far, 1 - 2 * far];
        const hit = pierce(
          points[i][j],
          points[i + 1 - across][j + across],
          points[m][n],
          points[m + way][n],
          points[m][n + way],
        );
        if (!hit) continue;
        seeds.push([
          between(us, i, 1 - across, hit[0]),
          between(vs, j, across, hit[0]),
          between(us, m, way, hit[1]),
          between(vs, n, way, hit[2]),
        ]);
      }
    }
  });
  return seeds;
}

/** The shares along a segment, and along a triangle's two sides from `a`, at which they meet. */
function pierce(from: Vec3, to: Vec3, a: Vec3, b: Vec3, c: Vec3): Vec3 | undefined {
  const shares = solve([sub(from, to), sub(b, a), sub(c, a)], sub(from, a));
  return shares[0] >= 0 && shares[0] <= 1 && shares[1] >= 0 && shares[2] >= 0 && shares[1] + shares[2] <= 1
    ? shares
    : undefined;
}

/** The combination of three columns that gives `target`. */
function solve([a, b, c]: readonly Vec3[], target: Vec3): Vec3 {
  const across = cross(b, c);
  return scale([dot(target, across), dot(a, cross(target, c)), dot(a, cross(b, target))], 1 / dot(a, across));
}

function gapAndRates(sheet: ExactOffset, pair: Pair): { gap: Vec3; rates: Vec3[] } {
  const [p, q] = [sheet.jet(firstOf(pair)), sheet.jet(secondOf(pair))];
  return { gap: sub(p[0], q[0]), rates: [p[1], p[2], scale(q[1], -1), scale(q[2], -1)] };
}

/**
 * Newton's shortest steps on the gap divided by the spread, which keeps the two places from sliding together. The
 * coordinate `held`, if any, stays as it is.
 */
function corrected(sheet: ExactOffset, start: Pair, accuracy: number, held = -1): Pair | undefined {
  let pair = start;
  for (let round = 0; round < 20 && spread(pair) > spread(start) / 8; round++) {
    const { gap, rates } = gapAndRates(sheet, pair);
    if (norm(gap) <= accuracy * Math.min(1, spread(pair))) return pair;
    const [current, mirror] = [pair, swapped(pair)];
    const columns = rates.map((rate, k) =>
      scale(addScaled(rate, gap, (mirror[k] - current[k]) / spread(current) ** 2), k === held ? 0 : 1),
    );
    const damping = 1e-14 * columns.reduce((sum, column) => sum + dot(column, column), 0);
    const gram = [0, 1, 2].map((c) =>
      columns.reduce<Vec3>(
        (sum, column) => addScaled(sum, column, column[c]),
        [c === 0 ? damping : 0, c === 1 ? damping : 0, c === 2 ? damping : 0],
      ),
    );
    const pull = solve(gram, gap);
    const step = columns.map((column) => -dot(column, pull));
    pair = moved(pair, step, Math.min(1, Math.min(0.1, spread(pair) / 2) / Math.hypot(...step)));
  }
  return undefined;
}

/** The direction in which both places can move and still meet: the minors of the rates. */
function tangentOf(sheet: ExactOffset, pair: Pair): Pair {
  const { rates } = gapAndRates(sheet, pair);
  const minors = rates.map((_, k) => {
    const [a, b, c] = rates.toSpliced(k, 1);
    return (k % 2 ? -1 : 1) * dot(a, cross(b, c));
  });
  return minors.map((minor) => minor / Math.hypot(...minors));
}

/** Follows a curve to the border, round to its start, or to the tip of a fold where its two places become one. */
function trace(sheet: ExactOffset, start: Pair, sense: number, accuracy: number): Pair[] {
  const curve: Pair[] = [];
  let [pair, widest] = [start, spread(start)];
  let way = moved([0, 0, 0, 0], tangentOf(sheet, start), sense);
  for (let share = 1; share > 0.01 && curve.length < MAX_STEPS && spread(pair) > widest / 64;) {
    const step = share * Math.min(LONGEST_STEP, spread(pair) / 4);
    const guess = moved(pair, way, step);
    const next = corrected(sheet, guess, accuracy);
    if (!next || !(apart(next, guess) < step / 3)) {
      share /= 2;
      continue;
    }
    if (!isInside(next)) return [...curve, ...atBorder(sheet, pair, next, accuracy)];
    if (curve.length > 2 && apart(next, start) < 0.7 * step) return [...curve, start];
    const tangent = tangentOf(sheet, next);
    const last = way;
    way = moved([0, 0, 0, 0], tangent, Math.sign(tangent.reduce((sum, part, k) => sum + part * last[k], 0)));
    curve.push(next);
    [pair, widest, share] = [next, Math.max(widest, spread(next)), Math.min(1, 2 * share)];
  }
  return curve;
}

function atBorder(sheet: ExactOffset, inside: Pair, outside: Pair, accuracy: number): Pair[] {
  const way = moved(outside, inside, -1);
  const shares = outside.map((share, k) =>
    share > 1 ? (1 - inside[k]) / way[k] : share < 0 ? -inside[k] / way[k] : Infinity,
  );
  const held = shares.indexOf(Math.min(...shares));
  const end = corrected(sheet, moved(inside, way, shares[held]).with(held, outside[held] > 1 ? 1 : 0), accuracy, held);
  return end && isInside(end) ? [end] : [];
}
