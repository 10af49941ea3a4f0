import { invertMatrix, type Matrix, type Point } from '../../format/index.js';

export const epsilon = Number.EPSILON;

export function minus(a: Point, b: Point): Point {
  return [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
}

/** The point `distance` times `direction` away from `from`. */
export function along(from: Point, direction: Point, distance: number): Point {
  return [from[0] + distance * direction[0], from[1] + distance * direction[1], from[2] + distance * direction[2]];
}

export function times(a: Point, factor: number): Point {
  return [a[0] * factor, a[1] * factor, a[2] * factor];
}

export function dot(a: Point, b: Point): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

export function cross(a: Point, b: Point): Point {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

export function norm(a: Point): number {
  return Math.sqrt(dot(a, a));
}

export function normalize(a: Point): Point {
  return times(a, 1 / (norm(a) || 1));
}

export function largestAxis(x: number, y: number, z: number): number {
  if (Math.abs(x) >= Math.abs(y) && Math.abs(x) >= Math.abs(z)) return 0;
  return Math.abs(y) >= Math.abs(z) ? 1 : 2;
}

/** The unit normal of a surface's image, given the inverse of the map. */
export function mapNormal(inverse: Matrix, [x, y, z]: Point): Point {
  const m = inverse;
  return normalize([m[0] * x + m[4] * y + m[8] * z, m[1] * x + m[5] * y + m[9] * z, m[2] * x + m[6] * y + m[10] * z]);
}

/** The most that a map stretches any length: its largest singular value, to about eight digits. */
export function greatestStretch(m: Matrix): number {
  const gram = (i: number, j: number) => m[i] * m[j] + m[4 + i] * m[4 + j] + m[8 + i] * m[8 + j];
  const mean = (gram(0, 0) + gram(1, 1) + gram(2, 2)) / 3;
  const a = gram(0, 0) / mean - 1;
  const b = gram(1, 1) / mean - 1;
  const c = gram(2, 2) / mean - 1;
  const d = gram(0, 1) / mean;
  const e = gram(1, 2) / mean;
  const f = gram(0, 2) / mean;
  const spread = Math.sqrt((a * a + b * b + c * c + 2 * (d * d + e * e + f * f)) / 6);
  if (spread < 1e-14) return Math.sqrt(mean);
  const cosine = (a * b * c + 2 * d * e * f - a * e * e - b * f * f - c * d * d) / (2 * spread ** 3);
  return Math.sqrt(mean * (1 + 2 * spread * Math.cos(Math.acos(Math.max(-1, Math.min(1, cosine))) / 3)));
}

export function leastStretch(m: Matrix): number {
  return 1 / greatestStretch(invertMatrix(m));
}
