import { Ellipse } from '../geometry/conics.js';
import type { Range } from '../geometry/curve.js';
import { periodFrom, type EdgeCurve } from '../geometry/edge-curve.js';
import { unwrap, type FaceSurface } from '../geometry/face-surface.js';
import { NurbsFaceSurface } from '../geometry/nurbs-face-surface.js';
import { memoised } from '../math/collections.js';
import { OFF_CENTRE } from '../math/sampling.js';
import { levelPoints, NODES, seriesThrough, spreadOf, truncate } from '../math/series.js';
import { rootBetween } from '../math/univariate.js';
import { distance, dot, norm, type Vec3 } from '../math/vec3.js';

/**
 * One connected stretch of a curve that is within the tolerance of a surface. However long the stretch, and however often the
 * curve crosses within it, it is one event: this is what keeps a tangency from falling apart into two crossings or none.
 */
export interface Contact {
  /** Where the curve crosses, or comes nearest to being tangent. */
  readonly t: number;
  /** Between these parameters, all that is within the tolerance belongs to this contact. */
  readonly from: number;
  readonly to: number;
  /** `along`: all of the range lies on the surface. `end`: the stretch reaches one end of the range. */
  readonly kind: 'crossing' | 'touch' | 'end' | 'along';
}

/** Terms below this share of a series' values are the rounding of those values. */
const VALUE_ROUNDING = 2e-16;

/** Slopes whose product is smaller are both rounding, so a change in their sign marks no turn. */
const NO_SLOPES = 1e-24;

/** A place on a curve, with its signed distance. The distance is monotone from one station to the next. */
export interface Station {
  readonly t: number;
  readonly height: number;
  readonly turns: boolean;
}

export function contactsOf(curve: EdgeCurve, [t0, t1]: Range, surface: FaceSurface, tolerance: number): Contact[] {
  const height = (t: number): number => surface.distance(curve.point(t));
  if (surface instanceof NurbsFaceSurface) {
    // Away from a patch its distance is only a guess, and may jump across zero.
    const isReal = ({ t, kind }: Contact): boolean =>
      kind !== 'crossing' || surface.gapTo(curve.point(t)) <= 100 * tolerance;
    const runs = stationsNear(curve, curve.subdivision(t0, t1), surface, tolerance);
    return runs.flatMap((stations) => contactsAmong(stations, height, tolerance)).filter(isReal);
  }
  const stations: Station[] = [{ t: t0, height: height(t0), turns: false }];
  const breaks = surface.implicitDegree === 1 && curve instanceof Ellipse ? [t0, t1] : curve.subdivision(t0, t1);
  for (let i = 1; i < breaks.length; i++) {
    const turns = turnsBetween(curve, breaks[i - 1], breaks[i], surface, tolerance);
    for (const { point } of surface.poles) turns.push(...passage(curve, breaks[i - 1], breaks[i], point, tolerance));
    for (const t of turns.sort((a, b) => a - b)) stations.push({ t, height: height(t), turns: true });
    stations.push({ t: breaks[i], height: height(breaks[i]), turns: false });
  }
  return contactsAmong(stations, height, tolerance);
}

export function contactsAmong(
  stations: readonly Station[],
  height: (t: number) => number,
  tolerance: number,
): Contact[] {
  const contacts: Contact[] = [];
  let before: Station | undefined;
  let run: Station[] = [];
  for (const station of stations) {
    if (Math.abs(station.height) <= tolerance) {
      run.push(station);
      continue;
    }
    const [from, to] = [before?.t ?? -Infinity, station.t];
    if (before && before.height < 0 !== station.height < 0) {
      // A curve that levels off as it crosses is placed better by that than by its root.
      const level = run.filter(({ turns }) => turns);
      const isFlat = level.length === 1 && Math.abs(level[0].height) <= tolerance / 1000;
      contacts.push({
        t: isFlat ? level[0].t : rootBetween(height, from, to, before.height, station.height),
        from,
        to,
        kind: 'crossing',
      });
    } else if (run.length > 0) {
      contacts.push(before ? { t: middleTurn(run), from, to, kind: 'touch' } : { t: run[0].t, from, to, kind: 'end' });
    }
    before = station;
    run = [];
  }
  if (run.length === 0) return contacts;
  const { t } = run[run.length - 1];
  return [...contacts, { t, from: before?.t ?? -Infinity, to: Infinity, kind: before ? 'end' : 'along' }];
}

function middleTurn(run: readonly Station[]): number {
  const turns = run.filter((station) => station.turns);
  const choices = turns.length > 0 ? turns : run;
  return choices[choices.length >> 1].t;
}

/** The parameter at which the curve runs through a pole, where the distance has a kink that the implicit form hides. */
function passage(curve: EdgeCurve, a: number, b: number, pole: Vec3, tolerance: number): number[] {
  const t = periodFrom(curve, curve.locate(pole), a);
  return t > a && t < b && distance(curve.point(t), pole) <= 4 * tolerance ? [t] : [];
}

/** Where the implicit function turns, at least wherever the curve comes near the surface. */
function turnsBetween(
  curve: EdgeCurve,
  a: number,
  b: number,
  surface: FaceSurface,
  tolerance: number,
  depth = 0,
): number[] {
  const [middle, half] = [(a + b) / 2, (b - a) / 2];
  const value = (x: number): number => surface.implicit(curve.point(middle + half * x));
  if (surface.implicitDegree === 1) return curve.extremes(surface.normal(curve.point(a)), a, b);
  if (surface.implicitDegree === 2 && curve.kind === 'line') {
    const [left, right] = [value(-1), value(1)];
    const x = (left - right) / (2 * (left + right - 2 * value(0)));
    return Math.abs(x) < 1 ? [middle + half * x] : [];
  }
  const centre = curve.point(middle);
  const reach = 1.2 * Math.max(distance(centre, curve.point(a)), distance(centre, curve.point(b)));
  if (surface.clearance(centre) > reach + tolerance) return [];
  if (depth < 6 && reach > 8 * surface.radiusAt(centre) && surface.poles.length === 0) {
    const split = b - OFF_CENTRE * (b - a);
    return [
      ...turnsBetween(curve, a, split, surface, tolerance, depth + 1),
      ...turnsBetween(curve, split, b, surface, tolerance, depth + 1),
    ];
  }
  const series = seriesThrough(NODES.map(value));
  const noise = VALUE_ROUNDING * (Math.abs(series[0]) + spreadOf(series));
  return levelPoints(truncate(series, noise)).map((x) => middle + half * x);
}

/** Near a patch, a step reaches no further than this share of its radius of curvature. */
const NEAR_STEP = 0.15;

/** A stretch that has been halved this often lies at a pole, or on a leap of the foot. */
const MOST_HALVINGS = 14;

/**
 * A patch has no implicit form: near it, the curve is taken in steps too short for the distance to turn twice. There is a
 * list of stations for each stretch that comes near, and no root to look for between two.
 */
function stationsNear(
  curve: EdgeCurve,
  breaks: readonly number[],
  patch: NurbsFaceSurface,
  tolerance: number,
): Station[][] {
  const stationAt = (t: number, turns = false): Station => ({ t, height: patch.distance(curve.point(t)), turns });
  const slope = (t: number): number => steepness(curve, t, patch);
  const probeAt = memoised((t: number) => {
    const point = curve.point(t);
    const [uv, height, velocity] = [patch.uv(point), patch.distance(point), curve.velocity(t)];
    return { uv, height, slope: dot(velocity, patch.normal(point)) / norm(velocity) };
  });
  // Between two turns of a thread the foot leaps from one to the other, and the height changes sign with no crossing.
  const leaps = (a: number, b: number, reach: number): boolean => {
    const [from, to] = [probeAt(a).uv, probeAt(b).uv];
    const [u, v] = ([0, 1] as const).map((axis) => (from[axis] + unwrap(patch, axis, to[axis], from[axis])) / 2);
    return distance(patch.point(u, v), patch.point(...from)) > 2 * reach;
  };
  const runs: Station[][] = [];
  const visit = (a: number, b: number, depth: number): void => {
    const middle = a + OFF_CENTRE * (b - a);
    const centre = curve.point(middle);
    const reach = 1.2 * Math.max(distance(centre, curve.point(a)), distance(centre, curve.point(b)));
    if (patch.clearance(centre) > reach + tolerance) return;
    const isLong = (): boolean => reach > NEAR_STEP * patch.radiusAt(centre) || leaps(a, b, reach);
    if (depth < 1 || (depth < MOST_HALVINGS && isLong())) {
      visit(a, middle, depth + 1);
      visit(middle, b, depth + 1);
      return;
    }
    const [before, after] = [probeAt(a), probeAt(b)];
    if (runs.at(-1)?.at(-1)?.t !== a) runs.push([{ t: a, height: before.height, turns: false }]);
    const run = runs[runs.length - 1];
    const dip = 2 * reach * Math.max(Math.abs(before.slope), Math.abs(after.slope));
    const mayTouch = Math.min(Math.abs(before.height), Math.abs(after.height)) <= dip + tolerance;
    if (mayTouch && before.slope * after.slope < -NO_SLOPES)
      run.push(stationAt(rootBetween(slope, a, b, before.slope, after.slope), true));
    run.push({ t: b, height: after.height, turns: false });
  };
  for (let i = 1; i < breaks.length; i++) visit(breaks[i - 1], breaks[i], 0);
  // Where a stretch begins or ends within the curve it is clear of the patch, whatever its height above the tangent plane.
  const cleared = (station: Station): Station =>
    station.t === breaks[0] || station.t === breaks[breaks.length - 1] || Math.abs(station.height) > tolerance
      ? station
      : { ...station, height: station.height < 0 ? -2 * tolerance : 2 * tolerance };
  return runs.map((run) => run.map((station, i) => (i === 0 || i === run.length - 1 ? cleared(station) : station)));
}

/** The sine of the angle at which a curve meets a surface. */
export function steepness(curve: EdgeCurve, t: number, surface: FaceSurface): number {
  const velocity = curve.velocity(t);
  return dot(velocity, surface.normal(curve.point(t))) / norm(velocity);
}
