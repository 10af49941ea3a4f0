import type { Point } from '../../format/index.js';
import { along, cross, dot, norm, normalize } from '../space/vectors.js';

export interface Frame {
  origin: Point;
  x: Point;
  y: Point;
  z: Point;
}

/** Nearer than this to the axis, in radians, a direction cannot say which way x points. */
const parallel = 1e-9;

/** A right-handed frame about the unit vector `z`, whose x is as near to `towards` as it can be. */
export function frameAt(origin: Point, z: Point, towards: Point = [1, 0, 0]): Frame {
  const across = along(towards, z, -dot(towards, z));
  if (norm(across) <= parallel * norm(towards)) return frameAt(origin, z, Math.abs(z[0]) < 0.9 ? [1, 0, 0] : [0, 1, 0]);
  const y = normalize(cross(z, across));
  return { origin, x: cross(y, z), y, z };
}

export function vectorIn({ x, y, z }: Frame, a: number, b: number, c: number): Point {
  return [a * x[0] + b * y[0] + c * z[0], a * x[1] + b * y[1] + c * z[1], a * x[2] + b * y[2] + c * z[2]];
}

export function pointIn({ origin: o, x, y, z }: Frame, a: number, b: number, c: number): Point {
  return [
    o[0] + a * x[0] + b * y[0] + c * z[0],
    o[1] + a * x[1] + b * y[1] + c * z[1],
    o[2] + a * x[2] + b * y[2] + c * z[2],
  ];
}

export function coordinatesIn({ origin, x, y, z }: Frame, point: Point): Point {
  const a = point[0] - origin[0];
  const b = point[1] - origin[1];
  const c = point[2] - origin[2];
  return [a * x[0] + b * x[1] + c * x[2], a * y[0] + b * y[1] + c * y[2], a * z[0] + b * z[1] + c * z[2]];
}

export function apart(a: Point, b: Point): number {
  return Math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 + (a[2] - b[2]) ** 2);
}

export function between(a: Point, b: Point, share: number): Point {
  return [a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1]), a[2] + share * (b[2] - a[2])];
}

/** How far along a segment, from 0 to 1, its nearest point to `point` is. */
export function shareAlong(a: Point, b: Point, point: Point): number {
  const x = b[0] - a[0];
  const y = b[1] - a[1];
  const z = b[2] - a[2];
  const share = ((point[0] - a[0]) * x + (point[1] - a[1]) * y + (point[2] - a[2]) * z) / (x * x + y * y + z * z);
  return share > 0 ? Math.min(1, share) : 0;
}

export function distanceToSegment(a: Point, b: Point, point: Point): number {
  const share = shareAlong(a, b, point);
  const x = a[0] + share * (b[0] - a[0]) - point[0];
  const y = a[1] + share * (b[1] - a[1]) - point[1];
  const z = a[2] + share * (b[2] - a[2]) - point[2];
  return Math.sqrt(x * x + y * y + z * z);
}
