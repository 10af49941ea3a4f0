/**
 * Exporters write lines, circles and natural surfaces as splines or sweeps too. Booleans have closed forms for the simple
 * kinds, so each curve and surface is given the simplest form that holds it.
 */
import { PlaneSurface, roundSurface, ruledSurface } from './analytic/index.js';
import { TURN } from './arcs.js';
import { boundsOf } from './bounds.js';
import { diagonalOf, magnitudeOf } from './boxes/box.js';
import { ChebyshevCurve } from './chebyshev-curve.js';
import { Circle, Ellipse, Line } from './conics.js';
import type { EdgeCurve } from './edge-curve.js';
import type { FaceSurface } from './face-surface.js';
import { Frame } from './frame.js';
import type { Curve, NurbsCurve } from './nurbs-curve.js';
import { NurbsFaceSurface } from './nurbs-face-surface.js';
import type { NurbsSurface, Surface } from './nurbs-surface.js';
import { INNER_FRACTIONS, OFF_CENTRE, steps } from '../math/sampling.js';
import { add, cross, distance, dot, lerp, norm, scale, sub, type Vec3 } from '../math/vec3.js';

/** A simpler form may stray by this share of the size: files carry nine digits or more, and fits are far looser. */
const SAME_SHAPE = 1e-8;

/** And by this share of the coordinates, which is their rounding in a file. */
const SAME_PLACE = 1e-12;

/** A circle of more than this many times its chord is as good as straight, and its centre is ill defined. */
const MOST_RADIUS = 1e4;

function allowanceFor(nurbs: NurbsCurve | NurbsSurface): number {
  const box = boundsOf(nurbs);
  return SAME_SHAPE * diagonalOf(box) + SAME_PLACE * magnitudeOf(box);
}

/** Enough parameters in each span that a spline which agrees with a simple shape at them agrees between. */
const samplesOf = (breaks: readonly number[], degree: number): number[] =>
  breaks.slice(1).flatMap((end, i) => steps(breaks[i], end, (end - breaks[i]) / (2 * degree + 1)));

const innerPoints = (curve: NurbsCurve): Vec3[] =>
  INNER_FRACTIONS.map((share) => curve.point(curve.domain[0] + share * (curve.domain[1] - curve.domain[0])));

/** It passes them in order, counter-clockwise about its z axis. */
function circleThrough([a, b, c]: readonly Vec3[]): Circle | undefined {
  const [p, q] = [sub(a, c), sub(b, c)];
  const normal = cross(p, q);
  const offset = scale(cross(sub(scale(q, dot(p, p)), scale(p, dot(q, q))), normal), 0.5 / dot(normal, normal));
  if (!(norm(offset) < MOST_RADIUS * norm(p))) return undefined;
  return new Circle(Frame.about(add(c, offset), normal), norm(offset));
}

/** A bounded curve as edges take it, running the same way. The edge's range is its domain. */
export function edgeCurveOf(curve: Curve, allowance?: number): EdgeCurve {
  if (curve instanceof Line || curve instanceof Ellipse) return curve;
  const nurbs = curve.toNurbs();
  const allowed = allowance ?? allowanceFor(nurbs);
  const [first, last] = nurbs.domain.map((t) => nurbs.point(t));
  if (distance(first, last) > allowed) {
    const line = Line.between(first, last);
    if (nurbs.points.every((point) => distance(line.point(line.locate(point)), point) <= allowed)) return line;
  }
  const circle = nurbs.degree > 1 ? circleThrough(innerPoints(nurbs)) : undefined;
  const isOn = (round: Circle, point: Vec3): boolean => distance(round.point(round.locate(point)), point) <= allowed;
  if (circle && samplesOf(nurbs.breaks, nurbs.degree).every((t) => isOn(circle, nurbs.point(t)))) {
    const [t0, t1] = [circle.locate(first), circle.locate(last)];
    return circle.trimmed([t0, distance(first, last) <= allowed ? t0 + TURN : t1 > t0 ? t1 : t1 + TURN]);
  }
  return ChebyshevCurve.along((t) => nurbs.point(t), nurbs.breaks);
}

/** A surface with the side that faces out of the solid, if its normal does. */
export interface SidedSurface {
  readonly surface: FaceSurface;
  readonly sense: boolean;
}

/**
 * A bounded surface as faces take it. `sense` says whether it keeps its normal.
 * @param gap how far apart its opposite sides may be and still close it, and how long a side and still be a pole
 */
export function faceSurfaceOf(given: Surface, gap: number): SidedSurface {
  const nurbs = given.toNurbs();
  const [u, v] = [nurbs.domain.u, nurbs.domain.v].map(([low, high]) => low + OFF_CENTRE * (high - low));
  const { point, du, dv } = nurbs.jet(u, v);
  const normal = cross(du, dv);
  const [alongU, alongV] = [nurbs.isoCurve('v', v), nurbs.isoCurve('u', u)].map(innerPoints);
  const allowed = allowanceFor(nurbs);
  const [us, vs] = [samplesOf(nurbs.breaks('u'), nurbs.degree[0]), samplesOf(nurbs.breaks('v'), nurbs.degree[1])];
  const surface = [
    norm(normal) > 0 ? PlaneSurface.through(point, normal) : undefined,
    revolved(alongU, alongV, allowed),
    revolved(alongV, alongU, allowed),
  ].find((each) => each && us.every((s) => vs.every((t) => Math.abs(each.distance(nurbs.point(s, t))) <= allowed)));
  if (surface) return { surface, sense: dot(surface.normal(point), normal) > 0 };
  return { surface: NurbsFaceSurface.from(nurbs, gap), sense: true };
}

/** The natural surface that has three points of one parallel, and three of a line across it. */
function revolved(parallel: readonly Vec3[], across: readonly Vec3[], allowed: number): FaceSurface | undefined {
  const frame = circleThrough(parallel)?.frame;
  if (!frame) return undefined;
  const [a, b, c] = across.map((point): Vec3 => {
    const [x, y, z] = frame.local(point);
    return [Math.hypot(x, y), z, 0];
  });
  const [widening, rise] = sub(c, a);
  if (Math.abs(rise) > allowed && distance(b, lerp(a, c, (b[1] - a[1]) / rise)) <= allowed)
    return ruledSurface(frame.raised(a[1]), a[0], Math.abs(widening) <= allowed ? 0 : widening / rise);
  const tube = circleThrough([a, b, c]);
  if (!tube) return undefined;
  const [major, height] = tube.frame.origin;
  if (major + tube.radius <= allowed) return undefined;
  return roundSurface(frame.raised(height), Math.abs(major) <= allowed ? 0 : major, tube.radius);
}
