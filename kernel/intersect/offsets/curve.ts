/** Offsets of plane curves and profiles (Patrikalakis 2003, lecture 13). */
import { signedCurvature } from '../../geometry/bending/spans.js';
import { boxAround, grown, overlaps } from '../../geometry/boxes/box.js';
import type { Curve, NurbsCurve } from '../../geometry/nurbs-curve.js';
import { RefusalError } from '../../math/errors.js';
import type { Vec3 } from '../../math/vec3.js';
import { offsetPoint } from './approximate.js';
import { arcsAround, cornerBetween, cuspsWithin, LEAST_STRETCH, speedRatio, type OffsetArc } from './arcs.js';
import { findCrossings, type ArcCrossing } from './crossings.js';
import {
  offsetAccuracyOf,
  Approximation,
  asNurbs,
  CompositeCurve,
  requireLevel,
  type OffsetOptions,
  type OffsetPiece,
} from './path.js';
import { orientedCurveRings } from './rings.js';
import { keptRuns, linkRuns } from './trim.js';

/** A place on the progenitor: which curve, and the parameter of its NURBS form. */
export interface OffsetFoot {
  readonly curve: number;
  readonly t: number;
}

export interface OffsetCusp extends OffsetFoot {
  readonly point: Vec3;
  /** At an ordinary cusp the offset turns back. At an extraordinary point it stops, and goes on the same way. */
  readonly kind: 'ordinary' | 'extraordinary';
}

export interface CurveOffset {
  /** The whole offset, loops and all, with circular arcs round corners. Lines and circles keep their form. */
  readonly pieces: OffsetPiece[];
  /** The parts that come no nearer to the progenitor than the distance: paths of curves that meet end to end. */
  readonly trimmed: NurbsCurve[][];
  readonly cusps: OffsetCusp[];
  readonly crossings: { readonly point: Vec3; readonly feet: readonly [OffsetFoot, OffsetFoot] }[];
  /** The least radius of curvature on the offset's side, at which cusps begin. Infinite if it never bends that way. */
  readonly criticalDistance: number;
  /** Where the curve bends most that way. */
  readonly criticalAt: OffsetFoot;
  /** No point of `pieces` or `trimmed` is farther than this from the true offset. At most the tolerance. */
  readonly errorBound: number;
}

/**
 * The offset of a curve, or of curves that follow one another, in a plane of constant z. A positive distance lies to
 * the right of the direction of travel, seen from +z: outside a counter-clockwise loop.
 */
export function offsetCurve(
  curve: Curve | readonly Curve[],
  distance: number,
  options: OffsetOptions = {},
): CurveOffset {
  const curves = asNurbs(curve);
  requireLevel('curve', curves);
  const accuracy = offsetAccuracyOf(
    curves.flatMap(({ points }) => points),
    distance,
    options,
    1e-6,
  );
  const path = new CompositeCurve(curves, 'curve', accuracy.noise);
  const back = path.reversed().steps;
  const loopsAt = (d: number): OffsetArc[][] =>
    path.closed
      ? [arcsAround(path.steps, d), arcsAround(back, d, 0)]
      : [arcsAround([...path.steps, ...back], d, 2 * path.steps.length - 1)];
  const { crossings, ...offset } = trimmedOffset([path], loopsAt, distance, accuracy, false);
  const own = crossings.filter(({ arcs }) => arcs.every((arc) => arc.track.own));
  const footOf = ({ arcs, at }: ArcCrossing, k: number): OffsetFoot => {
    const { step, corner } = arcs[k].track;
    return { curve: step.curve, t: corner === undefined ? at[k] : step.span.to };
  };
  const bends = path.steps.flatMap(({ span, curve: index }) =>
    span
      .curvatureTurns()
      .map((t) => ({ at: { curve: index, t }, size: -Math.sign(distance) * signedCurvature(span.bezier, t) })),
  );
  const sharpest = bends.reduce((a, b) => (b.size > a.size ? b : a));
  return {
    ...offset,
    cusps: cuspsOf(path, distance, accuracy.noise),
    crossings: distinct(own, 1e3 * accuracy.noise).map((each) => ({
      point: each.point,
      feet: [footOf(each, 0), footOf(each, 1)],
    })),
    criticalDistance: sharpest.size > 0 ? 1 / sharpest.size : Infinity,
    criticalAt: sharpest.at,
  };
}

/**
 * A region grown by a positive distance, with round corners, or shrunk by a negative one. Each ring is a closed curve,
 * or curves that close; the first is the outside and the rest are holes, in either winding. The result's loops run
 * counter-clockwise round the region and clockwise round its holes. There are none if the region vanishes.
 */
export function offsetProfile(
  profile: readonly (Curve | readonly Curve[])[],
  distance: number,
  options: OffsetOptions = {},
): { loops: NurbsCurve[][]; errorBound: number } {
  const rings = profile.map(asNurbs);
  requireLevel('profile', rings.flat());
  const accuracy = offsetAccuracyOf(
    rings.flat().flatMap(({ points }) => points),
    distance,
    options,
    1e-6,
  );
  const paths = orientedCurveRings(rings, accuracy.noise);
  const loopsAt = (d: number): OffsetArc[][] => paths.map(({ steps }) => arcsAround(steps, d));
  const { trimmed, errorBound } = trimmedOffset(paths, loopsAt, distance, accuracy, true);
  return { loops: trimmed, errorBound };
}

/** Shares of the tolerance. Where arcs touch, rounding would decide what is kept, so a slightly other distance does. */
const NUDGES = [0, 1 / 32, -1 / 32, 1 / 16, -1 / 16];
/** Likewise. Arcs that bend almost alike seem to touch long after they have crossed, until they are looked at more closely. */
const TOUCHES = [2 ** -8, 2 ** -16];

function trimmedOffset(
  paths: readonly CompositeCurve[],
  loopsAt: (distance: number) => OffsetArc[][],
  distance: number,
  { tolerance, noise }: { tolerance: number; noise: number },
  mustClose: boolean,
): Pick<CurveOffset, 'pieces' | 'trimmed' | 'errorBound'> & { crossings: ArcCrossing[] } {
  const steps = paths.flatMap((path) => path.steps);
  let trouble: Vec3 | undefined;
  for (const [touch, nudge] of TOUCHES.flatMap((touch) => NUDGES.map((nudge) => [touch, nudge]))) {
    const scales = { noise, touch: touch * tolerance };
    const nudged = distance + Math.sign(distance) * nudge * tolerance;
    const loops = loopsAt(nudged);
    const contacts = findCrossings(loops, scales);
    const { crossings } = contacts;
    trouble = contacts.touch;
    if (trouble) continue;
    const linked = linkRuns(keptRuns(loops, contacts, steps, nudged, scales), tolerance / 8);
    trouble = linked.find(({ closed }) => mustClose && !closed)?.arcs[0].start.point;
    if (trouble) continue;
    const approximation = new Approximation(paths, distance, tolerance / 4, noise);
    const results = linked.map(({ arcs, closed }) => approximation.along(arcs, closed));
    const leeway = 2 * Math.abs(nudge) * tolerance + (contacts.merges.length > 0 ? 16 * scales.touch : 0);
    const errorBound =
      approximation.errorBound + leeway + results.reduce((most, { moved }) => Math.max(most, moved), 0);
    return { pieces: approximation.pieces, trimmed: results.map(({ curves }) => curves), crossings, errorBound };
  }
  throw new RefusalError('the offset runs along itself, and cannot be trimmed', trouble);
}

/** Drops each item that is within `gap` of an earlier one. */
function distinct<T extends { point: Vec3 }>(items: readonly T[], gap: number): T[] {
  const boxes = items.map(({ point }) => grown(boxAround([point]), gap / 2));
  const near = overlaps(boxes, boxes);
  return items.filter((_, i) => near[i].every((j) => j >= i));
}

function cuspsOf({ steps, closed }: CompositeCurve, distance: number, noise: number): OffsetCusp[] {
  const ordinary: OffsetCusp[] = [];
  const stops: OffsetCusp[] = [];
  steps.forEach((step, i) => {
    const { span, curve } = step;
    const cusp = (t: number, kind: OffsetCusp['kind']): OffsetCusp => ({
      curve,
      t,
      point: offsetPoint(span.bezier, t, distance),
      kind,
    });
    ordinary.push(...cuspsWithin(span, distance).map((t) => cusp(t, 'ordinary')));
    const still = span.curvatureTurns().filter((t) => Math.abs(speedRatio(span, t, distance)) <= LEAST_STRETCH);
    stops.push(...still.map((t) => cusp(t, 'extraordinary')));
    const next = closed ? steps[(i + 1) % steps.length] : steps.at(i + 1);
    if (!next || cornerBetween(step, next, distance) !== 0) return;
    // At a knot the curvature may jump past the critical value, or pass it just there.
    const inset = ({ from, to }: typeof span): number => 1e-9 * (to - from);
    const sides = [
      speedRatio(span, span.to - inset(span), distance),
      speedRatio(next.span, next.span.from + inset(next.span), distance),
    ];
    const passes = sides[0] * sides[1] < 0 && sides.every((side) => Math.abs(side) > LEAST_STRETCH);
    if (passes) ordinary.push(cusp(span.to, 'ordinary'));
  });
  const isolated = distinct([...ordinary, ...stops], noise).filter(({ kind }) => kind === 'extraordinary');
  return [...ordinary, ...isolated].sort((a, b) => a.curve - b.curve || a.t - b.t);
}
