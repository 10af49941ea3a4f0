import type { Range } from '../../geometry/curve.js';
import { distance, dot, norm, type Vec3 } from '../../math/vec3.js';
import type { Carrier } from './carrier.js';
import { Patch } from './patch.js';
import { periodFrom, type Path } from './paths.js';
import { interpolate, levelPoints, NODES, rootBetween, spread, truncate } from './series.js';

/**
 * One connected stretch of a path that is within the tolerance of a surface. However long the stretch, and however often the
 * path crosses within it, it is one event: this is what keeps a tangency from falling apart into two crossings or none.
 */
export interface Contact {
  /** Where the path crosses, or comes nearest to being tangent. */
  readonly t: number;
  /** Between these parameters, all that is within the tolerance belongs to this contact. */
  readonly from: number;
  readonly to: number;
  /** `along`: all of the range lies on the surface. `end`: the stretch reaches one end of the range. */
  readonly kind: 'crossing' | 'touch' | 'end' | 'along';
}

/** A place on a path, with its signed distance. The distance is monotone from one station to the next. */
export interface Station {
  readonly t: number;
  readonly height: number;
  readonly turns: boolean;
}

export function contactsOf(path: Path, [t0, t1]: Range, carrier: Carrier, tolerance: number): Contact[] {
  const height = (t: number): number => carrier.distance(path.point(t));
  if (carrier instanceof Patch) {
    // Away from a patch its distance is only a guess, and may jump across zero.
    const isReal = ({ t, kind }: Contact): boolean =>
      kind !== 'crossing' ||
      distance(carrier.jet(...carrier.uv(path.point(t))).point, path.point(t)) <= 100 * tolerance;
    return contactsAmong(stationsNear(path, path.breaks(t0, t1), carrier, tolerance), height, tolerance).filter(isReal);
  }
  const stations: Station[] = [{ t: t0, height: height(t0), turns: false }];
  const breaks = carrier.degree === 1 && path.kind === 'conic' ? [t0, t1] : path.breaks(t0, t1);
  for (let i = 1; i < breaks.length; i++) {
    const turns = turnsBetween(path, breaks[i - 1], breaks[i], carrier, tolerance);
    for (const { point } of carrier.poles) turns.push(...passage(path, breaks[i - 1], breaks[i], point, tolerance));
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
      // A path that levels off as it crosses is placed better by that than by its root.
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

/** The parameter at which the path runs through a pole, where the distance has a kink that the implicit form hides. */
function passage(path: Path, a: number, b: number, pole: Vec3, tolerance: number): number[] {
  const t = periodFrom(path, path.locate(pole), a);
  return t > a && t < b && distance(path.point(t), pole) <= 4 * tolerance ? [t] : [];
}

/** Where the implicit function turns, at least wherever the path comes near the surface. */
function turnsBetween(path: Path, a: number, b: number, carrier: Carrier, tolerance: number, depth = 0): number[] {
  const [middle, half] = [(a + b) / 2, (b - a) / 2];
  const value = (x: number): number => carrier.implicit(path.point(middle + half * x));
  if (carrier.degree === 1) return path.extremes(carrier.normal(path.point(a)), a, b);
  if (carrier.degree === 2 && path.kind === 'line') {
    const [left, right] = [value(-1), value(1)];
    const x = (left - right) / (2 * (left + right - 2 * value(0)));
    return Math.abs(x) < 1 ? [middle + half * x] : [];
  }
  const centre = path.point(middle);
  const reach = 1.2 * Math.max(distance(centre, path.point(a)), distance(centre, path.point(b)));
  if (carrier.clearance(centre) > reach + tolerance) return [];
  if (depth < 6 && reach > 8 * carrier.radiusAt(centre) && carrier.poles.length === 0) {
    const split = middle + 0.0731 * half;
    return [
      ...turnsBetween(path, a, split, carrier, tolerance, depth + 1),
      ...turnsBetween(path, split, b, carrier, tolerance, depth + 1),
    ];
  }
  const series = interpolate(NODES.map(value));
  const noise = 2e-16 * (Math.abs(series[0]) + spread(series));
  return levelPoints(truncate(series, noise)).map((x) => middle + half * x);
}

/** A patch has no implicit form: near it, the path is taken in steps too short for the distance to turn twice. */
function stationsNear(path: Path, breaks: readonly number[], patch: Patch, tolerance: number): Station[] {
  const stationAt = (t: number, turns = false): Station => ({ t, height: patch.distance(path.point(t)), turns });
  const slope = (t: number): number => steepness(path, t, patch);
  const stations = [stationAt(breaks[0])];
  const visit = (a: number, b: number, depth: number): void => {
    const middle = a + 0.4637 * (b - a);
    const centre = path.point(middle);
    const reach = 1.2 * Math.max(distance(centre, path.point(a)), distance(centre, path.point(b)));
    const isNear = patch.clearance(centre) <= reach + tolerance;
    if (isNear && (depth < 1 || (depth < 14 && reach > 0.15 * patch.radiusAt(centre)))) {
      visit(a, middle, depth + 1);
      visit(middle, b, depth + 1);
      return;
    }
    const [before, after] = isNear ? [slope(a), slope(b)] : [0, 0];
    if (before * after < -1e-24) stations.push(stationAt(rootBetween(slope, a, b, before, after), true));
    stations.push(
      isNear
        ? stationAt(b)
        : { t: b, height: Math.sign(stationAt(b).height || 1) * (reach + 2 * tolerance), turns: false },
    );
  };
  for (let i = 1; i < breaks.length; i++) visit(breaks[i - 1], breaks[i], 0);
  return stations;
}

/** The sine of the angle at which a path meets a surface. */
export function steepness(path: Path, t: number, carrier: Carrier): number {
  const velocity = path.velocity(t);
  return dot(velocity, carrier.normal(path.point(t))) / norm(velocity);
}
