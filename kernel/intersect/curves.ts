/** Points and curves against curves and surfaces. */
import { isAnalytic, PlaneSurface } from '../geometry/analytic/index.js';
import { boundsOf, homogeneous, type HomogeneousPiece } from '../geometry/bounds.js';
import { closestPointOnCurve, closestPointOnSurface, projectOnCurve, projectOnSurface } from '../geometry/closest.js';
import { Line } from '../geometry/conics.js';
import { clamp, tangentAt, type Range } from '../geometry/curve.js';
import type { Curve, NurbsCurve } from '../geometry/nurbs-curve.js';
import type { NurbsSurface, Surface } from '../geometry/nurbs-surface.js';
import { normalAt } from '../geometry/surface.js';
import { Bernstein } from '../math/bernstein.js';
import { Transform } from '../math/transform.js';
import { signChanges } from '../math/univariate.js';
import { cross, distance, dot, norm, normalize, scale, sub, type Vec2, type Vec3 } from '../math/vec3.js';
import { equationOf, ImplicitSurface, substitute, type Equation } from './implicit.js';
import { meetObstacles, withSlack, type Meeting, type Obstacle } from './meet.js';
import { diagonal, isBounded, scalesOf, type IntersectOptions, type Scales } from './scales.js';
import { rimOf } from './trace/sheet.js';

export interface CurveIntersection {
  /** `s` is the parameter on the first curve and `t` on the second. */
  points: { s: number; t: number; point: Vec3; tangent: boolean }[];
  /** Ranges of the first curve that lie on the second. */
  overlaps: Range[];
}

export interface CurveSurfaceIntersection {
  /** `uv` is absent for an implicit surface. */
  points: { t: number; uv?: Vec2; point: Vec3; tangent: boolean }[];
  /** Ranges of the curve that lie on the surface. */
  overlaps: Range[];
}

/** The parameter at which a curve passes through a point, or undefined if it misses by more than the tolerance. */
export function locateOnCurve(curve: Curve, point: Vec3, options: IntersectOptions = {}): number | undefined {
  const nearest = closestPointOnCurve(curve, point);
  return nearest.distance <= toleranceAt(curve, point, options) ? nearest.t : undefined;
}

/** The parameters at which a surface passes through a point, or undefined if it misses by more than the tolerance. */
export function locateOnSurface(surface: Surface, point: Vec3, options: IntersectOptions = {}): Vec2 | undefined {
  const nearest = closestPointOnSurface(surface, point);
  return nearest.distance <= toleranceAt(surface, point, options) ? nearest.uv : undefined;
}

/** What is unbounded has no size, so the point's distance from the origin stands in, or 1 if that is less. */
export function toleranceAt(geometry: Curve | Surface, point: Vec3, options: IntersectOptions): number {
  const standIn = Line.between([0, 0, 0], [Math.max(1, norm(point)), 0, 0]);
  return scalesOf([isBounded(geometry) ? geometry : standIn], options).tolerance;
}

export function intersectCurves(a: Curve, b: Curve, options: IntersectOptions = {}): CurveIntersection {
  if (a instanceof Line && b instanceof Line && !isBounded(a) && !isBounded(b)) return intersectLines(a, b, options);
  const scales = scalesOf([a, b], options);
  const [first, second] = [trimmedTo(a, b), trimmedTo(b, a)];
  if (!first || !second) return { points: [], overlaps: [] };
  const obstacles = centred(second.toNurbs(), scales)
    .beziers()
    .map((piece) => curveObstacle(piece, scales));
  const { parameters, overlaps } = along(first, obstacles, scales);
  const points = parameters.map((s) => {
    const point = a.point(s);
    const { t } = closestPointOnCurve(b, point);
    return { s, t, point, tangent: norm(cross(tangentAt(a, s), tangentAt(b, t))) <= tangentAngle(scales) };
  });
  return { points, overlaps };
}

export function intersectCurveSurface(
  curve: Curve,
  surface: Surface | ImplicitSurface,
  options: IntersectOptions = {},
): CurveSurfaceIntersection {
  const implicit = surface instanceof ImplicitSurface;
  if (curve instanceof Line && surface instanceof PlaneSurface && !isBounded(curve) && !isBounded(surface)) {
    return intersectLinePlane(curve, surface, options);
  }
  const scales = scalesOf(implicit ? [curve] : [curve, surface], options);
  const part = implicit ? curve : trimmedTo(curve, surface);
  if (!part) return { points: [], overlaps: [] };
  const obstacles =
    implicit || isAnalytic(surface)
      ? [equationObstacle(equationOf(surface, scales.origin), scales)]
      : centred(surface.toNurbs(), scales)
          .beziers()
          .flat()
          .map((piece) => patchObstacle(piece, scales));
  const { parameters, overlaps } = along(part, obstacles, scales);
  const points = parameters.map((t) => {
    const point = curve.point(t);
    const uv = implicit ? undefined : closestPointOnSurface(surface, point).uv;
    const normal = implicit ? surface.gradient(point) : normalAt(surface, ...(uv ?? [0, 0]));
    return { t, uv, point, tangent: Math.abs(dot(normal, tangentAt(curve, t))) <= tangentAngle(scales) * norm(normal) };
  });
  return { points, overlaps };
}

/** Below this angle, two crossings of a curve of the operands' size would be within the tolerance of touching. */
const tangentAngle = ({ tolerance, size }: Scales): number => Math.sqrt(tolerance / size);

const centred = <T extends { transform(map: Transform): T }>(nurbs: T, { origin }: Scales): T =>
  nurbs.transform(Transform.translation(scale(origin, -1)));

function along(curve: Curve, obstacles: Obstacle[], scales: Scales): Meeting {
  const { parameters, overlaps } = meetObstacles(centred(curve.toNurbs(), scales), obstacles, scales);
  const own = (t: number): number => curve.fromNurbsParameter(t);
  return { parameters: parameters.map(own), overlaps: overlaps.map(([from, to]) => [own(from), own(to)]) };
}

/** An unbounded line, cut down to where it can meet something bounded. */
function trimmedTo(curve: Curve, other: Curve | Surface): Curve | undefined {
  if (isBounded(curve) || !(curve instanceof Line)) return curve;
  const bounds = boundsOf(other);
  const { t } = closestPointOnCurve(curve, bounds.min);
  const reach = (1.1 * diagonal(bounds)) / norm(curve.direction);
  const [from, to] = [clamp(t - reach, curve.domain), clamp(t + reach, curve.domain)];
  return from < to ? curve.trimmed([from, to]) : undefined;
}

/** piece(t) = other(…), with the weights multiplied out and the tolerance as the error of the coefficients. */
function equalPoints(piece: NurbsCurve, other: HomogeneousPiece, tolerance: number): Bernstein[] {
  const variables = 1 + other[0].degrees.length;
  const mine = homogeneous(piece).map((f) => f.embedded(variables, 0));
  const theirs = other.map((f) => f.embedded(variables, 1));
  const slack = tolerance * mine[3].magnitude * theirs[3].magnitude;
  return [0, 1, 2].map((c) => withSlack(mine[c].times(theirs[3]).minus(theirs[c].times(mine[3])), slack));
}

const lerpIn = ([min, max]: Range, share: number): number => min + share * (max - min);

function curveObstacle(bezier: NurbsCurve, { tolerance }: Scales): Obstacle {
  return {
    bounds: boundsOf(bezier),
    system: (piece) => equalPoints(piece, homogeneous(bezier), tolerance),
    gap: (point, near) =>
      (near ? projectOnCurve(bezier, point, lerpIn(bezier.domain, near[0])) : closestPointOnCurve(bezier, point))
        .distance,
    exits: (piece) => bezier.domain.map((t) => closestPointOnCurve(piece, bezier.point(t)).t),
  };
}

function patchObstacle(bezier: NurbsSurface, scales: Scales): Obstacle {
  const { u, v } = bezier.domain;
  return {
    bounds: boundsOf(bezier),
    system: (piece) => equalPoints(piece, homogeneous(bezier), scales.tolerance),
    gap: (point, near) =>
      (near
        ? projectOnSurface(bezier, point, [lerpIn(u, near[0]), lerpIn(v, near[1])])
        : closestPointOnSurface(bezier, point)
      ).distance,
    exits(piece) {
      const edges = rimOf(bezier, scales.tolerance).map((edge) => curveObstacle(edge, scales));
      const { parameters, overlaps } = meetObstacles(piece, edges, scales);
      return [...parameters, ...overlaps.flat()];
    },
  };
}

function equationObstacle({ surface, fences, gap }: Equation, { tolerance }: Scales): Obstacle {
  return {
    bounds: { min: [-Infinity, -Infinity, -Infinity], max: [Infinity, Infinity, Infinity] },
    system(piece) {
      const form = homogeneous(piece);
      const rate = Math.max(...piece.points.map((point) => norm(surface.gradient(point))));
      return [withSlack(substitute(surface, form), tolerance * rate * form[3].magnitude ** surface.degree)];
    },
    gap: (point) => Math.max(Math.abs(gap(point)), ...fences.map(({ normal, offset }) => dot(normal, point) - offset)),
    exits: (piece) =>
      fences.flatMap(({ normal, offset }) => {
        const heights = Float64Array.from(
          piece.points,
          (point, i) => (dot(normal, point) - offset) * piece.net[4 * i + 3],
        );
        return signChanges(heights).map((share) => lerpIn(piece.domain, share));
      }),
  };
}

function intersectLines(a: Line, b: Line, options: IntersectOptions): CurveIntersection {
  const normal = cross(a.direction, b.direction);
  const offset = sub(b.origin, a.origin);
  const tolerance = toleranceAt(a, offset, options);
  if (norm(normal) <= 1e-15 * norm(a.direction) * norm(b.direction)) {
    if (norm(cross(offset, normalize(a.direction))) > tolerance) return { points: [], overlaps: [] };
    const ends = b.domain.map(
      (t) => (dot(offset, a.direction) + t * dot(b.direction, a.direction)) / norm(a.direction) ** 2,
    );
    const [from, to] = [Math.max(Math.min(...ends), a.domain[0]), Math.min(Math.max(...ends), a.domain[1])];
    const touch =
      from === to ? [{ s: from, t: closestPointOnCurve(b, a.point(from)).t, point: a.point(from), tangent: true }] : [];
    return { points: touch, overlaps: from < to ? [[from, to]] : [] };
  }
  const s = clamp(dot(cross(offset, b.direction), normal) / dot(normal, normal), a.domain);
  const { t, point } = closestPointOnCurve(b, a.point(s));
  return { points: distance(point, a.point(s)) <= tolerance ? [{ s, t, point, tangent: false }] : [], overlaps: [] };
}

function intersectLinePlane(line: Line, plane: PlaneSurface, options: IntersectOptions): CurveSurfaceIntersection {
  const [height, climb] = [plane.frame.local(line.origin)[2], dot(plane.frame.z, line.direction)];
  if (Math.abs(climb) <= 1e-15 * norm(line.direction)) {
    return { points: [], overlaps: Math.abs(height) <= toleranceAt(line, line.origin, options) ? [line.domain] : [] };
  }
  const t = clamp(-height / climb, line.domain);
  const uv = locateOnSurface(plane, line.point(t), options);
  return { points: uv ? [{ t, uv, point: line.point(t), tangent: false }] : [], overlaps: [] };
}
