/** Nearest points. The global searches bound the squared distance by its Bernstein coefficients, so miss no valley. */
import { ROUNDOFF, type Bernstein } from '../math/bernstein.js';
import { requireFinite } from '../math/errors.js';
import { distance, dot, sub, type Vec2, type Vec3 } from '../math/vec3.js';
import { isAnalytic } from './analytic/index.js';
import { wrapAngle } from './arcs.js';
import { boundsOf, homogeneous, type Bounds } from './bounds.js';
import { Circle, Line } from './conics.js';
import { clamp, type Range } from './curve.js';
import type { Curve, NurbsCurve } from './nurbs-curve.js';
import type { NurbsSurface, Surface } from './nurbs-surface.js';

export interface CurvePoint {
  t: number;
  point: Vec3;
  distance: number;
}

export interface SurfacePoint {
  uv: Vec2;
  point: Vec3;
  distance: number;
}

export function closestPointOnCurve(curve: Curve, target: Vec3): CurvePoint {
  requireFinite('point', ...target);
  if (curve instanceof Line) return projectOnCurve(curve, target, clamp(0, curve.domain));
  if (curve instanceof Circle) {
    const [x, y] = curve.frame.local(target);
    return onCurve(curve, target, clamp(wrapAngle(Math.atan2(y, x), curve.domain), curve.domain));
  }
  const nurbs = curve.toNurbs();
  const best = search(nurbs, target, ([t]) => projectOnCurve(nurbs, target, t));
  return nurbs === curve ? best : onCurve(curve, target, curve.fromNurbsParameter(best.t));
}

export function closestPointOnSurface(surface: Surface, target: Vec3): SurfacePoint {
  requireFinite('point', ...target);
  if (isAnalytic(surface)) {
    const [u, v] = surface.parametersOf(target);
    return onSurface(surface, target, clamp(u, surface.domain.u), clamp(v, surface.domain.v));
  }
  const nurbs = surface.toNurbs();
  const best = search(nurbs, target, ([u, v]) => projectOnSurface(nurbs, target, [u, v]));
  return nurbs === surface ? best : onSurface(surface, target, ...surface.fromNurbsParameters(...best.uv));
}

function onCurve(curve: Curve, target: Vec3, t: number): CurvePoint {
  const point = curve.point(t);
  return { t, point, distance: distance(point, target) };
}

function onSurface(surface: Pick<Surface, 'point'>, target: Vec3, u: number, v: number): SurfacePoint {
  const point = surface.point(u, v);
  return { uv: [u, v], point, distance: distance(point, target) };
}

/** Near a minimum the distance is flat to rounding while Newton's steps still gain digits, so a tie is accepted. */
const noWorse = (next: number, last: number, [x, y, z]: Vec3): boolean =>
  next <= last + 4e-16 * (last + Math.abs(x) + Math.abs(y) + Math.abs(z));

/** The local minimum of distance downhill from `start`: fast, and right when the start is near. */
export function projectOnCurve(curve: Curve, target: Vec3, start: number): CurvePoint {
  let best = onCurve(curve, target, start);
  for (let round = 0; round < 40; round++) {
    const [point, first, second] = curve.derivatives(best.t, 2);
    const offset = sub(point, target);
    const bend = dot(first, first) + dot(offset, second);
    let step = -dot(offset, first) / (bend > 0 ? bend : dot(first, first));
    if (!Number.isFinite(step)) break;
    let next = onCurve(curve, target, clamp(best.t + step, curve.domain));
    for (let tries = 0; tries < 12 && !noWorse(next.distance, best.distance, target); tries++) {
      next = onCurve(curve, target, clamp(best.t + (step /= 4), curve.domain));
    }
    if (!noWorse(next.distance, best.distance, target)) break;
    const moved = distance(next.point, best.point);
    best = next;
    if (moved <= 1e-13 * (best.distance + Math.hypot(...target))) break;
  }
  return best;
}

/** The local minimum of distance downhill from `start`, within the domain: fast, and right when the start is near. */
export function projectOnSurface(
  surface: Pick<Surface, 'domain' | 'point' | 'derivatives'>,
  target: Vec3,
  start: Vec2,
): SurfacePoint {
  const { u: rangeU, v: rangeV } = surface.domain;
  let best = onSurface(surface, target, clamp(start[0], rangeU), clamp(start[1], rangeV));
  for (let round = 0; round < 40; round++) {
    const [u, v] = best.uv;
    const [du, dv] = descent(surface, target, u, v);
    const stepped = (share: number): SurfacePoint =>
      onSurface(surface, target, clamp(u + share * du, rangeU), clamp(v + share * dv, rangeV));
    let next = stepped(1);
    for (let share = 0.25; share > 1e-7 && !noWorse(next.distance, best.distance, target); share /= 4) {
      next = stepped(share);
    }
    if (!noWorse(next.distance, best.distance, target)) break;
    const moved = distance(next.point, best.point);
    best = next;
    if (moved <= 1e-13 * (best.distance + Math.hypot(...target))) break;
  }
  return best;
}

/** Newton's step, or Gauss and Newton's where that would climb; a parameter pressed against its bound stays. */
function descent(surface: Pick<Surface, 'domain' | 'derivatives'>, target: Vec3, u: number, v: number): Vec2 {
  const [[point, dv, dvv], [du, duv], [duu]] = surface.derivatives(u, v, 2);
  const offset = sub(point, target);
  const [gu, gv] = [dot(offset, du), dot(offset, dv)];
  const first = [dot(du, du), dot(du, dv), dot(dv, dv)];
  const full = [first[0] + dot(offset, duu), first[1] + dot(offset, duv), first[2] + dot(offset, dvv)];
  const alone = (g: number, k: number): number => (first[k] > 0 ? -g / (full[k] > 0 ? full[k] : first[k]) : 0);
  const held = (t: number, g: number, [min, max]: Range): boolean => (t === min && g > 0) || (t === max && g < 0);
  if (held(u, gu, surface.domain.u)) return [0, alone(gv, 2)];
  if (held(v, gv, surface.domain.v)) return [alone(gu, 0), 0];
  const [a, b, c] = full[0] > 0 && full[0] * full[2] > full[1] ** 2 ? full : first;
  const determinant = a * c - b * b;
  if (!(determinant > 1e-14 * a * c)) return a > c ? [alone(gu, 0), 0] : [0, alone(gv, 2)];
  return [(b * gv - c * gu) / determinant, (b * gu - a * gv) / determinant];
}

interface Piece {
  bezier: NurbsCurve | NurbsSurface;
  bounds: Bounds;
  box: Range[];
}

const knownPieces = new WeakMap<NurbsCurve | NurbsSurface, Piece[]>();

function piecesOf(nurbs: NurbsCurve | NurbsSurface): Piece[] {
  let pieces = knownPieces.get(nurbs);
  if (!pieces) {
    pieces = nurbs
      .beziers()
      .flat()
      .map((bezier) => {
        const { domain } = bezier;
        return { bezier, bounds: boundsOf(bezier), box: 'u' in domain ? [domain.u, domain.v] : [domain] };
      });
    knownPieces.set(nurbs, pieces);
  }
  return pieces;
}

/** Beyond this many cuts in one piece the distance is all but constant along a curve, and any point of it will do. */
const MAX_CUTS = 4000;

function search<T extends { distance: number }>(
  nurbs: NurbsCurve | NurbsSurface,
  target: Vec3,
  descend: (start: number[]) => T,
): T {
  const gapTo = ({ min, max }: Bounds): number =>
    Math.hypot(...target.map((x, c) => Math.max(min[c] - x, x - max[c], 0)));
  const pieces = piecesOf(nurbs)
    .map((piece) => ({ ...piece, gap: gapTo(piece.bounds) }))
    .sort((a, b) => a.gap - b.gap);
  const middleOf = (box: Range[]): number[] => box.map(([min, max]) => (min + max) / 2);
  let best = descend(middleOf(pieces[0].box));
  for (const { bezier, box, gap } of pieces) {
    if (gap >= best.distance) break;
    const [x, y, z, w] = homogeneous(bezier);
    const squares = [x, y, z].map((c, k) => c.minus(w.scaled(target[k]))).map((offset) => offset.times(offset));
    const open = [{ top: squares[0].plus(squares[1]).plus(squares[2]), bottom: w.times(w), box }];
    const noise = (8 * ROUNDOFF * open[0].top.magnitude) / open[0].bottom.range()[0];
    for (let cuts = 0, cell = open.pop(); cell && cuts < MAX_CUTS; cuts++, cell = open.pop()) {
      const { top, bottom } = cell;
      const ratios = top.coefficients.map((value, i) => value / bottom.coefficients[i]);
      const least = ratios.reduce((lowest, value, i) => (value < ratios[lowest] ? i : lowest), 0);
      if (ratios[least] >= best.distance ** 2 * (1 - 1e-10) - Math.abs(noise)) continue;
      const share = top.degrees.map((n, axis) => (Math.floor(least / top.stride(axis)) % (n + 1)) / n);
      if (top.value(share) / bottom.value(share) < best.distance ** 2) {
        const found = descend(cell.box.map(([min, max], axis) => min + share[axis] * (max - min)));
        if (found.distance < best.distance) best = found;
      }
      const axis = mostBent(top, ratios);
      const [[min, max], middle] = [cell.box[axis], middleOf(cell.box)[axis]];
      const [tops, bottoms] = [top.split(axis), bottom.split(axis)];
      const low = { top: tops[0], bottom: bottoms[0], box: cell.box.with(axis, [min, middle]) };
      const high = { top: tops[1], bottom: bottoms[1], box: cell.box.with(axis, [middle, max]) };
      open.push(...(share[axis] < 0.5 ? [high, low] : [low, high]));
    }
  }
  return best;
}

/** The axis with the largest second differences, which is where coefficients lie farthest from values. */
function mostBent(shape: Bernstein, values: Float64Array): number {
  const bends = shape.degrees.map((n, axis) => {
    const stride = shape.stride(axis);
    return values.reduce((most, value, i) => {
      const place = Math.floor(i / stride) % (n + 1);
      if (place === 0 || place === n) return most;
      return Math.max(most, n * Math.abs(values[i - stride] - 2 * value + values[i + stride]));
    }, 0);
  });
  return bends.indexOf(Math.max(...bends));
}
