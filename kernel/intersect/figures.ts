import type { Vec2 } from '../math/vec3.js';

/** A line (with a unit normal) or a circle in a plane: the cross-section of a surface. */
export type Figure =
  { readonly through: Vec2; readonly normal: Vec2 } | { readonly centre: Vec2; readonly radius: number };

/** Where two figures meet. Those that come within the tolerance of being tangent meet once. */
export function meet(a: Figure, b: Figure, tolerance: number): Vec2[] {
  if ('centre' in a) return 'centre' in b ? meetCircles(a, b, tolerance) : meet(b, a, tolerance);
  const [nx, ny] = a.normal;
  const heightOf = ([x, y]: Vec2): number => (x - a.through[0]) * nx + (y - a.through[1]) * ny;
  if ('centre' in b) {
    const height = heightOf(b.centre);
    const foot: Vec2 = [b.centre[0] - height * nx, b.centre[1] - height * ny];
    const depth = b.radius - Math.abs(height);
    return chord(foot, a.normal, depth, depth * (b.radius + Math.abs(height)), tolerance);
  }
  const slope = b.normal[0] * ny - b.normal[1] * nx;
  const t = -heightOf(b.through) / slope;
  return slope === 0 ? [] : [[b.through[0] - t * b.normal[1], b.through[1] + t * b.normal[0]]];
}

type Circle = Extract<Figure, { radius: number }>;

function meetCircles(a: Circle, b: Circle, tolerance: number): Vec2[] {
  if (a.radius > b.radius) return meetCircles(b, a, tolerance);
  const [dx, dy] = [b.centre[0] - a.centre[0], b.centre[1] - a.centre[1]];
  const apart = Math.hypot(dx, dy);
  if (apart === 0) return [];
  const [outer, inner] = [a.radius + b.radius - apart, apart - (b.radius - a.radius)];
  const depth = Math.min(outer, inner);
  const crossing = (apart + ((a.radius - b.radius) * (a.radius + b.radius)) / apart) / 2;
  const along = depth > tolerance ? crossing : outer < inner ? a.radius : -a.radius;
  const foot: Vec2 = [a.centre[0] + (along * dx) / apart, a.centre[1] + (along * dy) / apart];
  return chord(foot, [dx / apart, dy / apart], depth, (a.radius - along) * (a.radius + along), tolerance);
}

function chord([x, y]: Vec2, [nx, ny]: Vec2, depth: number, halfSquared: number, tolerance: number): Vec2[] {
  if (depth < -tolerance) return [];
  if (depth <= tolerance) return [[x, y]];
  const half = Math.sqrt(Math.max(0, halfSquared));
  return [
    [x - half * ny, y + half * nx],
    [x + half * ny, y - half * nx],
  ];
}
