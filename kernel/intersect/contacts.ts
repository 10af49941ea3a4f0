import { Ellipse } from '../geometry/conics.js';
import type { Range } from '../geometry/curve.js';
import { periodFrom, type EdgeCurve } from '../geometry/edge-curve.js';
import { unwrap, type FaceSurface } from '../geometry/face-surface.js';
import { NurbsFaceSurface } from '../geometry/nurbs-face-surface.js';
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
    return contactsAmong(stationsNear(curve, curve.subdivision(t0, t1), surface, tolerance), height, tolerance).filter(
      isReal,
    );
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

/** A patch has no implicit form: near it, the curve is taken in steps too short for the distance to turn twice. */
function stationsNear(
  curve: EdgeCurve,
  breaks: readonly number[],
  patch: NurbsFaceSurface,
  tolerance: number,
): Station[] {
  const stationAt = (t: number, turns = false): Station => ({ t, height: patch.distance(curve.point(t)), turns });
  const slope = (t: number): number => steepness(curve, t, patch);
  // Between two turns of a thread the foot leaps from one to the other, and the height changes sign with no crossing.
  const leaps = (a: number, b: number, reach: number): boolean => {
    const [from, to] = [patch.uv(curve.point(a)), patch.uv(curve.point(b))];
    const [u, v] = ([0, 1] as const).map((axis) => (from[axis] + unwrap(patch, axis, to[axis], from[axis])) / 2);
    return distance(patch.point(u, v), patch.point(...from)) > 2 * reach;
  };
  const stations = [stationAt(breaks[0])];
  const visit = (a: number, b: number, depth: number): void => {
    const middle = a + OFF_CENTRE * (b - a);
    const centre = curve.point(middle);
    const reach = 1.2 * Math.max(distance(centre, curve.point(a)), distance(centre, curve.point(b)));
    const isNear = patch.clearance(centre) <= reach + tolerance;
    if (isNear && (depth < 1 || (depth < 14 && (reach > 0.15 * patch.radiusAt(centre) || leaps(a, b, reach))))) {
      visit(a, middle, depth + 1);
      visit(middle, b, depth + 1);
      return;
    }
    const [before, after] = isNear ? [slope(a), slope(b)] : [0, 0];
    if (before * after < -NO_SLOPES) stations.push(stationAt(rootBetween(slope, a, b, before, after), true));
    stations.push(
      isNear
        ? stationAt(b)
        : { t: b, height: Math.sign(stationAt(b).height || 1) * (reach + 2 * tolerance), turns: false },
    );
  };
  for (let i = 1; i < breaks.length; i++) visit(breaks[i - 1], breaks[i], 0);
  return stations;
}

/** The sine of the angle at which a curve meets a surface. */
export function steepness(curve: EdgeCurve, t: number, surface: FaceSurface): number {
  const velocity = curve.velocity(t);
  return dot(velocity, surface.normal(curve.point(t))) / norm(velocity);
}
