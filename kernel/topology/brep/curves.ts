import { TURN } from '../../geometry/arcs.js';
import { SphereSurface } from '../../geometry/analytic/index.js';
import { edgeCurveOf } from '../../geometry/canonical.js';
import { ChebyshevCurve } from '../../geometry/chebyshev-curve.js';
import { Circle, Ellipse, Line } from '../../geometry/conics.js';
import type { Range } from '../../geometry/curve.js';
import { periodFrom, type CurveSegment } from '../../geometry/edge-curve.js';
import { otherAxis, unwrap, type FaceSurface } from '../../geometry/face-surface.js';
import { Frame } from '../../geometry/frame.js';
import type { Curve, NurbsCurve } from '../../geometry/nurbs-curve.js';
import { trimmedBetween } from '../../geometry/trim.js';
import { InputError, RefusalError } from '../../math/errors.js';
import { TRIAL_FRACTIONS } from '../../math/sampling.js';
import { cross, distance, dot, norm, perpendicular, scale, sub, type Vec2, type Vec3 } from '../../math/vec3.js';
import type { Coedge, Edge, Vertex } from '../edge.js';
import type { Face } from '../face.js';
import { ROUNDING } from './planes.js';

/* The curves of the edges that operators make or change. Each segment runs from the edge's start to its end. */

/** How far a given point may be from the curve or surface that it is meant to be on, as a share of that one's size. */
export const FIT = 1e-9;

/** The same as a distance. */
export const allowanceAt = (point: Vec3, size: number): number => FIT * size + ROUNDING * norm(point);

/** Between equal points the range is empty, and the line's direction means nothing. */
export function straightBetween(from: Vec3, to: Vec3): CurveSegment {
  const direction = sub(to, from);
  if (dot(direction, direction) > 0) return { curve: Line.between(from, to), range: [0, 1] };
  return { curve: new Line(from, [1, 0, 0]), range: [0, 0] };
}

/** An edge after one end or both have moved. A curved one keeps its curve, and a straight one follows its vertices. */
export function following(edge: Edge, moved: readonly [start: boolean, end: boolean]): CurveSegment {
  const { curve, start, end } = edge;
  const range = rangeAfter(edge, moved);
  if (curve.kind !== 'line') return { curve, range: range ?? edge.range };
  const isOn = ({ point, tolerance }: Vertex, k: number): boolean =>
    !!range && distance(curve.point(range[k]), point) <= tolerance;
  return range && [start, end].every(isOn) ? { curve, range } : straightBetween(start.point, end.point);
}

function rangeAfter({ curve, t0, t1, start, end }: Edge, moved: readonly boolean[]): Range | undefined {
  let [from, to] = [moved[0] ? curve.locate(start.point) : t0, moved[1] ? curve.locate(end.point) : t1];
  if (curve.period < Infinity) {
    const length = start === end ? curve.period : periodFrom(curve, to, from) - from;
    [from, to] = moved[1] ? [from, from + length] : [to - length, to];
  } else if (start === end && curve.kind !== 'line') [from, to] = curve.domain;
  return from < to ? [from, to] : undefined;
}

/**
 * Two parts of one curve that follow each other at a vertex, as one. Their ranges tell that where points cannot: a curve may
 * pass through a point twice.
 */
export function joinedAt(vertex: Vertex, edge: Edge, next: Edge): CurveSegment | undefined {
  const { curve, t0, t1 } = edge;
  if (curve !== next.curve || edge.start === edge.end) return undefined;
  const length = next.t1 - next.t0;
  const agree = (s: number, t: number): boolean => Math.abs(periodFrom(curve, s, t - FIT) - t) <= FIT;
  if (edge.end === vertex && next.start === vertex && agree(next.t0, t1)) return { curve, range: [t0, t1 + length] };
  if (edge.start === vertex && next.end === vertex && agree(next.t1, t0)) return { curve, range: [t0 - length, t1] };
  return undefined;
}

/**
 * The part of a caller's curve between two vertices: onwards along a closed curve, and either way along an open one.
 * @throws InputError if it misses either
 */
export function segmentOf(given: Curve, from: Vertex, to: Vertex, accuracy: number): CurveSegment {
  const source = given instanceof Line || given instanceof Ellipse ? given : given.toNurbs();
  const trimmed = trimmedBetween(source, from.point, to.point);
  if (!trimmed) throw new InputError('curve', 'has no length between the two vertices');
  const forward = trimmed.isReversed ? reversedCurve(trimmed.curve) : trimmed.curve;
  const { curve, range } = wholeOf(forward);
  const [t0, t1] = range;
  const size = distance(curve.point(t0), curve.point((t0 + t1) / 2));
  [from, to].forEach(({ point, tolerance }, k) => {
    const gap = distance(curve.point(range[k]), point);
    if (!(gap <= tolerance + accuracy + allowanceAt(point, size)))
      throw new InputError('curve', `misses (${point.join(', ')}) by ${gap}`);
  });
  return { curve, range };
}

function wholeOf(given: Curve): CurveSegment {
  const curve = edgeCurveOf(given);
  return { curve, range: curve.domain };
}

/**
 * The way from one vertex to another on a face: a great circle on a sphere, and elsewhere a straight line in the parameters,
 * which on a cylinder is a ruling, a parallel or a helix. Of several ways round it is the shortest that keeps to the face.
 * It is a chord if the face is flat, or either vertex is off its surface.
 */
export function pathAcross(face: Face<Iterable<Coedge>>, from: Vertex, to: Vertex, accuracy: number): CurveSegment {
  const surface = face.givenSurface;
  const chord = straightBetween(from.point, to.point);
  const isOff = ({ point, tolerance }: Vertex): boolean => {
    const size = Math.max(distance(from.point, to.point), surface.radiusAt(point));
    return Math.abs(surface.distance(point)) > tolerance + accuracy + allowanceAt(point, size);
  };
  if (surface.kind === 'plane' || isOff(from) || isOff(to)) return chord;
  const paths =
    surface instanceof SphereSurface ? greatArcs(surface, from.point, to.point) : chartLines(surface, from, to);
  return paths.find((path) => keepsTo(face, path)) ?? paths.at(0) ?? chord;
}

function keepsTo(face: Face<Iterable<Coedge>>, { curve, range: [t0, t1] }: CurveSegment): boolean {
  try {
    return TRIAL_FRACTIONS.every((share) => face.region.contains(curve.point(t0 + share * (t1 - t0))));
  } catch (error) {
    // Halfway through an edit, a face's loops may bound nothing.
    if (error instanceof RefusalError) return false;
    throw error;
  }
}

function greatArcs({ frame: { origin }, radius }: SphereSurface, from: Vec3, to: Vec3): CurveSegment[] {
  const [a, b] = [sub(from, origin), sub(to, origin)];
  const across = cross(a, b);
  const axis = norm(across) > FIT * radius * radius ? across : perpendicular(a);
  return [axis, scale(axis, -1)].map((normal) => {
    const curve = new Circle(Frame.about(origin, normal, a), radius);
    return { curve, range: [0, distance(from, to) <= FIT * radius ? TURN : periodFrom(curve, curve.locate(to), 0)] };
  });
}

/** The shortest first. */
function chartLines(surface: FaceSurface, from: Vertex, to: Vertex): CurveSegment[] {
  const size = distance(from.point, to.point);
  const poleAt = ({ point, tolerance }: Vertex) =>
    surface.poles.find((pole) => distance(pole.point, point) <= tolerance + allowanceAt(point, size));
  // At a pole u means nothing, so the other end's serves.
  const parametersOf = (vertex: Vertex, other: Vertex): Vec2 => {
    const pole = poleAt(vertex);
    return pole ? [surface.uv(other.point)[0], pole.v] : surface.uv(vertex.point);
  };
  const [a, b] = [parametersOf(from, to), parametersOf(to, from)];
  const { du, dv } = surface.jet(...(poleAt(from) ? b : a));
  const speeds = [norm(du), norm(dv)];
  const noise = from.tolerance + to.tolerance + ROUNDING * (norm(from.point) + size);
  const [us, vs] = ([0, 1] as const).map((axis) => {
    const step = unwrap(surface, axis, b[axis], a[axis]) - a[axis];
    const least = Math.abs(step) * speeds[axis] <= noise ? 0 : step;
    return surface.periodic[axis] && !poleAt(from) && !poleAt(to) ? [least, least + TURN, least - TURN] : [least];
  });
  const lengthOf = ([u, v]: Vec2): number => Math.hypot(u * speeds[0], v * speeds[1]);
  return us
    .flatMap((u) => vs.map((v): Vec2 => [u, v]))
    .filter(
      (step) => lengthOf(step) > 0 && step.every((each, axis) => !surface.periodic[axis] || Math.abs(each) <= TURN),
    )
    .sort((p, q) => lengthOf(p) - lengthOf(q))
    .map((step) => chartLine(surface, a, step, from === to));
}

function chartLine(surface: FaceSurface, start: Vec2, step: Vec2, closed: boolean): CurveSegment {
  const fixed = step[0] === 0 ? 0 : 1;
  if (step[fixed] === 0) {
    const [from, length] = [start[otherAxis(fixed)], step[otherAxis(fixed)]];
    const { curve, range } = surface.isoline(
      fixed,
      start[fixed],
      length > 0 ? [from, from + length] : [from + length, from],
    );
    if (length > 0) return { curve, range };
    if (!(curve instanceof ChebyshevCurve)) return wholeOf(reversedCurve(curve.trimmed(range)));
  }
  const breaks = ([0, 1] as const).flatMap((axis) =>
    surface
      .subdivision(axis, start[axis], start[axis] + step[axis])
      .slice(1, -1)
      .map((value) => (value - start[axis]) / step[axis]),
  );
  const apart = breaks.sort((s, t) => s - t).filter((t, i) => t - (i > 0 ? breaks[i - 1] : 0) > FIT && t < 1 - FIT);
  const pointAt = (t: number): Vec3 => surface.jet(start[0] + t * step[0], start[1] + t * step[1]).point;
  const curve = ChebyshevCurve.along(pointAt, [0, ...apart, 1], closed);
  return { curve, range: curve.domain };
}

/** The same points, from the end of a bounded curve's domain to its start. */
export function reversedCurve(curve: Curve): Line | Ellipse | NurbsCurve {
  const [t0, t1] = curve.domain;
  if (curve instanceof Line) return Line.between(curve.point(t1), curve.point(t0));
  if (!(curve instanceof Ellipse)) return curve.toNurbs().reversed();
  const { frame, radiusX, radiusY } = curve;
  const turned = new Frame(frame.origin, frame.x, scale(frame.y, -1), scale(frame.z, -1));
  return radiusX === radiusY
    ? new Circle(turned, radiusX, [-t1, -t0])
    : new Ellipse(turned, radiusX, radiusY, [-t1, -t0]);
}
