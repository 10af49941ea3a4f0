/** The part of a curve between two points that lie on it, or nearly. */
import { TURN } from './arcs.js';
import { boundsOf } from './bounds.js';
import { diagonalOf } from './boxes/box.js';
import { closestPointOnCurve, projectOnCurve } from './closest.js';
import { Ellipse, Hyperbola, Line, type Parabola } from './conics.js';
import { NurbsCurve } from './nurbs-curve.js';
import { cross, distance, dot, norm, sub, type Vec3 } from '../math/vec3.js';
import { chained } from './chain.js';

export type TrimmableCurve = Line | Ellipse | Parabola | Hyperbola | NurbsCurve;

export interface Trimmed {
  readonly curve: TrimmableCurve;
  /** It runs from the second point to the first, as an open curve must if it passes them in that order. */
  readonly isReversed: boolean;
}

/** Points that agree to this share of a curve's size are one, whatever their names. */
const SAME_PLACE = 1e-9;

/** A spline whose ends agree to this share of its size is closed. Exporters close theirs no better than they fit them. */
const CLOSING_GAP = 1e-4;

/** Where both points are one, the spline can only be meant to close, and a vertex may bridge this much. */
const WIDEST_CLOSING_GAP = 0.03;

/** Onwards from `from` to `to`: all of a closed curve if they are one point, and nothing of an open one. */
export function trimmedBetween(curve: TrimmableCurve, from: Vec3, to: Vec3): Trimmed | undefined {
  if (curve instanceof NurbsCurve) return trimmedSpline(curve, from, to);
  if (!(curve instanceof Ellipse)) return trimmedOpen(curve, locate(curve, from), locate(curve, to));
  const [t0, t1] = [curve.locate(from), curve.locate(to)];
  const ahead = t1 > t0 ? t1 - t0 : t1 - t0 + TURN;
  return { curve: curve.trimmed([t0, t0 + (ahead < SAME_PLACE ? TURN : ahead)]), isReversed: false };
}

function trimmedOpen(curve: TrimmableCurve, t0: number, t1: number): Trimmed | undefined {
  return t0 === t1 ? undefined : { curve: curve.trimmed(t0 < t1 ? [t0, t1] : [t1, t0]), isReversed: t1 < t0 };
}

function locate(curve: Line | Parabola | Hyperbola, target: Vec3): number {
  if (curve instanceof Line) return curve.locate(target);
  const { a, b } = curve;
  const normal = cross(a, b);
  const guess =
    curve instanceof Hyperbola
      ? Math.asinh(dot(cross(a, sub(target, curve.centre)), normal) / dot(normal, normal))
      : dot(cross(sub(target, curve.origin), b), normal) / dot(normal, normal);
  return projectOnCurve(curve, target, guess).t;
}

function trimmedSpline(curve: NurbsCurve, from: Vec3, to: Vec3): Trimmed | undefined {
  const [low, high] = curve.domain;
  const [first, last] = [curve.point(low), curve.point(high)];
  const size = diagonalOf(boundsOf(curve));
  const near = SAME_PLACE * (size + norm(first));
  if (size <= near) return undefined;
  const closingGap = distance(first, last);
  const isWhole = distance(from, to) <= near;
  const isClosed = closingGap <= (isWhole ? WIDEST_CLOSING_GAP : CLOSING_GAP) * size;
  // A point that an end serves about as well as any other is at that end, so that no sliver of a span is left over.
  const parameterOf = (target: Vec3, ends: readonly number[]): number => {
    if (distance(curve.point(ends[0]), target) <= near) return ends[0];
    const foot = closestPointOnCurve(curve, target);
    const slack = 2 * foot.distance + near + (isClosed ? closingGap : 0);
    return ends.find((end) => distance(curve.point(end), target) <= slack) ?? foot.t;
  };
  const [t0, t1] = [parameterOf(from, [low, high]), parameterOf(to, [high, low])];
  if (t0 === low && t1 === high) return { curve, isReversed: false };
  if (!isClosed || (t0 < t1 && !isWhole)) return trimmedOpen(curve, t0, t1);
  const parts = [[t0, high] as const, [low, t1] as const].filter(([a, b]) => a < b);
  return { curve: parts.length > 0 ? chained(parts.map((part) => curve.trimmed(part))) : curve, isReversed: false };
}
