import type { SplineCurve } from '../../format/geometry/splines.js';
import type { Point } from '../../format/index.js';

export const range = (count: number): number[] => Array.from({ length: count }, (_, i) => i);

export const evenKnots = (count: number, degree: number): number[] =>
  range(count + degree + 1).map((i) => Math.min(count - degree, Math.max(0, i - degree)));

export const openSpline = (points: Point[], degree = 3): SplineCurve => ({
  points,
  degree,
  knots: evenKnots(points.length, degree),
});

/** A periodic cubic, whose knots are not clamped. */
export const closedSpline = (points: Point[]): SplineCurve => ({
  points: [...points, ...points.slice(0, 3)],
  degree: 3,
  knots: range(points.length + 7),
});

export const polyline = (points: Point[]): SplineCurve => openSpline(points, 1);

/** y = x² over an interval. */
export function parabola(from: number, to: number): SplineCurve {
  return {
    points: [
      [from, from * from, 0],
      [(from + to) / 2, from * to, 0],
      [to, to * to, 0],
    ],
  };
}

/** Rational quadratic quarter turns, or straight pieces where `weights` says 1, through alternate points. */
export function arcSpline(points: Point[], weights: (piece: number) => number = () => Math.SQRT1_2): SplineCurve {
  const pieces = (points.length - 1) / 2;
  return {
    points,
    weights: points.map((_, i) => (i % 2 ? weights(i >> 1) : 1)),
    degree: 2,
    knots: [0, ...range(pieces + 1).flatMap((k) => [k, k]), pieces],
  };
}

/** The control points of the unit circle as four quarter turns, counter-clockwise from +x. */
export const circleNet = [
  [1, 0],
  [1, 1],
  [0, 1],
  [-1, 1],
  [-1, 0],
  [-1, -1],
  [0, -1],
  [1, -1],
  [1, 0],
];

/** Counter-clockwise from +x. */
export function ellipse(a: number, b: number, [x, y] = [0, 0]): SplineCurve {
  return arcSpline(circleNet.map(([p, q]) => [x + a * p, y + b * q, 0]));
}

export function mapCurve(curve: SplineCurve, map: (point: Point) => Point): SplineCurve {
  return { ...curve, points: curve.points.map(map) };
}

/** Rounded, so that a case does not depend on the last digit of a sine. */
export const tidy = (value: number): number => Number(value.toPrecision(12));

export const polar = (radius: number, angle: number, z = 0): Point => [
  tidy(radius * Math.cos(angle)),
  tidy(radius * Math.sin(angle)),
  z,
];
