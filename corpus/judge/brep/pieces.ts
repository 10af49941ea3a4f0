/** Cuts a triangle into convex pieces. A point of it is given by how far it is along its two sides from the first corner. */
import type { Point2 } from '../../format/index.js';
import { mix } from './region.js';

export type Cut = readonly [from: Point2, to: Point2];

export const wholeTriangle: readonly Point2[] = [
  [0, 0],
  [1, 0],
  [0, 1],
];

/** Nearer than this to a cut's line is on it. The nudges are far larger, and rounding is smaller. */
const onLine = 1e-13;

/** The part of a cut on which a linear function, whose values at its ends are given, is not negative. */
function clip(cut: Cut, atStart: number, atEnd: number): Cut | undefined {
  if (atStart <= 0 && atEnd <= 0) return undefined;
  if (atStart >= 0 && atEnd >= 0) return cut;
  const crossing = mix(cut[0], cut[1], atStart / (atStart - atEnd));
  return atStart > 0 ? [cut[0], crossing] : [crossing, cut[1]];
}

export function withinTriangle(given: Cut): Cut | undefined {
  let cut = clip(given, given[0][0], given[1][0]);
  cut &&= clip(cut, cut[0][1], cut[1][1]);
  return cut && clip(cut, 1 - cut[0][0] - cut[0][1], 1 - cut[1][0] - cut[1][1]);
}

/** Convex polygons that tile `polygon`, and that no cut crosses. */
export function piecesOf(cuts: readonly Cut[], polygon = wholeTriangle): (readonly Point2[])[] {
  const pieces: (readonly Point2[])[] = [];
  const pending = [{ cuts, polygon }];
  for (let job = pending.pop(); job; job = pending.pop()) {
    if (job.polygon.length < 3) continue;
    if (job.cuts.length === 0) {
      pieces.push(job.polygon);
      continue;
    }
    const knife = job.cuts[job.cuts.length >> 1];
    const [[x, y], [toX, toY]] = knife;
    const length = Math.hypot(toX - x, toY - y);
    const rest = job.cuts.filter((cut) => cut !== knife);
    if (length <= onLine) {
      pending.push({ cuts: rest, polygon: job.polygon });
      continue;
    }
    for (const side of [1 / length, -1 / length]) {
      const height = (point: Point2) => {
        const value = side * ((toX - x) * (point[1] - y) - (toY - y) * (point[0] - x));
        return Math.abs(value) <= onLine ? 0 : value;
      };
      const kept: Cut[] = [];
      for (const cut of rest) {
        const part = clip(cut, height(cut[0]), height(cut[1]));
        if (part) kept.push(part);
      }
      pending.push({ cuts: kept, polygon: above(job.polygon, job.polygon.map(height)) });
    }
  }
  return pieces;
}

function above(polygon: readonly Point2[], heights: readonly number[]): Point2[] {
  const kept: Point2[] = [];
  if (!heights.some((height) => height > 0)) return kept;
  polygon.forEach((corner, i) => {
    const k = (i + 1) % polygon.length;
    if (heights[i] >= 0) kept.push(corner);
    if (heights[i] * heights[k] < 0) kept.push(mix(corner, polygon[k], heights[i] / (heights[i] - heights[k])));
  });
  return kept;
}

/** A polygon's share of the triangle's area, its centroid, and a point within it that is off its lines of symmetry. */
export function measurePiece(polygon: readonly Point2[]): { share: number; centre: Point2; probe: Point2 } {
  const [[x, y]] = polygon;
  let [share, s, t] = [0, 0, 0];
  for (let i = 2; i < polygon.length; i++) {
    const [a, b] = [polygon[i - 1], polygon[i]];
    const part = Math.abs((a[0] - x) * (b[1] - y) - (a[1] - y) * (b[0] - x));
    share += part;
    s += part * (a[0] + b[0] - 2 * x);
    t += part * (a[1] + b[1] - 2 * y);
  }
  const centre: Point2 = share > 0 ? [x + s / (3 * share), y + t / (3 * share)] : [x, y];
  return { share, centre, probe: mix(mix(centre, polygon[0], 0.0713), polygon[1], 0.0319) };
}
