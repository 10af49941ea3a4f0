import type { Point } from '../../format/index.js';
import { along, cross, minus, normalize } from '../space/vectors.js';
import { mix } from './search.js';
import { cubicAt } from './strands.js';

/** The control points of one side's curve. The sides run counter-clockwise from v = 0. */
export const borderOf = (points: readonly Point[], side: number): Point[] => [
  ...points.slice(5 * side, 5 * side + 3),
  points[(5 * side + 5) % 20],
];

export function gregoryAt(points: readonly Point[], u: number, v: number): Point {
  const p = points;
  const blend = (a: Point, near: number, b: Point, far: number) => mix(a, b, far / (near + far) || 0);
  const rows = [
    [p[0], p[1], p[2], p[5]],
    [p[17], blend(p[3], u, p[19], v), blend(p[4], 1 - u, p[8], v), p[6]],
    [p[16], blend(p[14], u, p[18], 1 - v), blend(p[13], 1 - u, p[9], 1 - v), p[7]],
    [p[15], p[12], p[11], p[10]],
  ];
  return cubicAt(
    rows.map((row) => cubicAt(row, u)),
    v,
  );
}

export function cubicSlope([a, b, c, d]: readonly Point[], t: number): Point {
  return mix(mix(minus(b, a), minus(c, b), t), mix(minus(c, b), minus(d, c), t), t);
}

/** The unit normal on a side, where the patch is the Bézier patch that has that side's own inner points. */
export function borderNormal(points: readonly Point[], side: number, t: number): Point {
  const border = borderOf(points, side);
  const inner = [points[(5 * side + 17) % 20], points[5 * side + 3], points[5 * side + 4], points[(5 * side + 6) % 20]];
  return normalize(cross(cubicSlope(border, t), along(cubicAt(inner, t), cubicAt(border, t), -1)));
}
