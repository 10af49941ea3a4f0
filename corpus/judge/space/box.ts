import type { Matrix, Point } from '../../format/index.js';

/** The three least coordinates, then the three greatest. */
export type Box = number[];

export function emptyBox(): Box {
  return [Infinity, Infinity, Infinity, -Infinity, -Infinity, -Infinity];
}

export function growBox(box: Box, x: number, y: number, z: number, margin = 0): void {
  if (x - margin < box[0]) box[0] = x - margin;
  if (y - margin < box[1]) box[1] = y - margin;
  if (z - margin < box[2]) box[2] = z - margin;
  if (x + margin > box[3]) box[3] = x + margin;
  if (y + margin > box[4]) box[4] = y + margin;
  if (z + margin > box[5]) box[5] = z + margin;
}

export function boxAround(x: number, y: number, z: number, margin: number): Box {
  return [x - margin, y - margin, z - margin, x + margin, y + margin, z + margin];
}

export function boxOfPoints(points: Iterable<Point>): Box {
  const box = emptyBox();
  for (const [x, y, z] of points) growBox(box, x, y, z);
  return box;
}

export function boxOfAll(parts: readonly { box: Box }[]): Box {
  const all = emptyBox();
  for (const { box } of parts) {
    for (let k = 0; k < 3; k++) {
      if (box[k] < all[k]) all[k] = box[k];
      if (box[k + 3] > all[k + 3]) all[k + 3] = box[k + 3];
    }
  }
  return all;
}

export function boxesMeet(a: Box, b: Box): boolean {
  return a[0] <= b[3] && b[0] <= a[3] && a[1] <= b[4] && b[1] <= a[4] && a[2] <= b[5] && b[2] <= a[5];
}

export function lineMeetsBox(from: Point, direction: Point, box: Box): boolean {
  let enter = -Infinity;
  let leave = Infinity;
  for (let k = 0; k < 3; k++) {
    const a = (box[k] - from[k]) / direction[k];
    const b = (box[k + 3] - from[k]) / direction[k];
    enter = Math.max(enter, Math.min(a, b));
    leave = Math.min(leave, Math.max(a, b));
  }
  return !(enter > leave);
}

export function widen(box: Box, margin: number): Box {
  return box.map((bound, k) => (k < 3 ? bound - margin : bound + margin));
}

/** The largest of the distances along the axes: negative inside, and never more than the true distance outside. */
export function distanceToBox(box: Box, x: number, y: number, z: number): number {
  return Math.max(box[0] - x, x - box[3], box[1] - y, y - box[4], box[2] - z, z - box[5]);
}

export function diagonal(box: Box): number {
  return box[0] > box[3] ? 0 : Math.hypot(box[3] - box[0], box[4] - box[1], box[5] - box[2]);
}

export function centreOf(box: Box): Point {
  return box[0] > box[3] ? [0, 0, 0] : [(box[0] + box[3]) / 2, (box[1] + box[4]) / 2, (box[2] + box[5]) / 2];
}

export function transformBox(box: Box, m: Matrix): Box {
  if (box[0] > box[3]) return box;
  const image = [m[3], m[7], m[11], m[3], m[7], m[11]];
  for (let row = 0; row < 3; row++) {
    for (let k = 0; k < 3; k++) {
      const a = m[4 * row + k] * box[k];
      const b = m[4 * row + k] * box[k + 3];
      image[row] += Math.min(a, b);
      image[row + 3] += Math.max(a, b);
    }
  }
  return image;
}
