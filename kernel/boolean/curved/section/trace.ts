import { TURN } from '../../../geometry/arcs.js';
import { cuspOf, dropOnto, type FaceSurface } from '../../../geometry/face-surface.js';
import { NurbsFaceSurface } from '../../../geometry/nurbs-face-surface.js';
import { contactsAmong } from '../../../intersect/contacts.js';
import { steps } from '../../../math/sampling.js';
import { turningPoints } from '../../../math/series.js';
import { addScaled, cross, distance, norm, perpendicular, type Vec3 } from '../../../math/vec3.js';
import { March, type Interest, type Terminal, type TracedPoint, type Waypoint } from './march.js';
import type { SurfacePair } from './pair.js';
import type { Survey } from './survey.js';

/** Where a ring begins: at an angle that no symmetry favours. */
const START = 0.3271;

/** A point known to lie on both surfaces, at which curves are to be cut. */
export interface Stop {
  readonly point: Vec3;
  /** How far it may be from them, beyond the pair's tolerance. */
  readonly tolerance: number;
  readonly isSingular: boolean;
}

/** A stretch of a branch from one stop to the next, or all of a closed branch that passes none. */
export interface Branch {
  readonly points: readonly TracedPoint[];
  /** Whether it is smooth where its ends meet. */
  readonly closed: boolean;
}

/** Every branch of the intersection that may lie in both faces. */
export function traceBranches(pair: SurfacePair, survey: Survey, stops: readonly Stop[], interest: Interest): Branch[] {
  const places = stops.map((stop) => placeOf(pair, stop));
  pair.pin(places.filter(({ isPinned }) => isPinned).map(({ point }) => point));
  const points = places.map(({ point }) => point);
  const waypoints: Waypoint[] = [];
  const terminals: Terminal[] = [];
  places.forEach(({ point, isVague }, stop) => {
    const found = pair.sectionPointAt(point);
    const { isSingular, tolerance } = stops[stop];
    if (isSingular || isVague || poleAt(pair, point) || pair.isFaint(found, 4) || survey.isOnTangent(point))
      terminals.push({ point, stop, tolerance: tolerance > 0 ? tolerance + pair.tolerance : 0 });
    else waypoints.push({ ...found, stop, passed: false });
  });
  const faint: Vec3[] = [];
  const plant = (seed: Vec3): void => {
    const found = pair.settle(seed, pair.sectionPointAt(seed).tangent);
    const point = found?.point ?? seed;
    if (!pair.covers(point) || survey.isOnTangent(point)) return;
    if (!found || pair.isFaint(found, 4)) return void faint.push(point);
    const blur = 4 * pair.tolerance + SAME_SEED * pair.size + 2 * pair.scatterAt(found);
    const isAtEnd = ({ point: end, tolerance }: Terminal): boolean =>
      tolerance > 0 && pair.isInContact(point, end, tolerance);
    if (points.every((stop) => distance(stop, point) > blur) && !terminals.some(isAtEnd))
      waypoints.push({ ...found, passed: false });
  };
  survey.seeds.forEach(plant);
  // A branch may have been met only where it cannot be followed, such as at the two tips of a narrow loop.
  const tips = faint.filter(
    (tip) => terminals.every(({ point }) => !pair.together(point, tip)) && !interest.isKnown(tip),
  );
  for (const centre of [...terminals.map(({ point }) => point), ...tips])
    seedsAround(pair, centre, points).forEach(plant);
  const isWanted = ({ stop, point }: Waypoint): boolean =>
    stop !== undefined || !(interest.isOutside(point) || interest.isKnown(point));
  return waypoints.flatMap((start) =>
    start.passed || !isWanted(start) ? [] : branchesThrough(pair, waypoints, terminals, start, interest),
  );
}

/** A seed this near a stop, as a share of the size, is that stop. */
const SAME_SEED = 1e-7;

/**
 * Where the branches through a stop are to pass. The surfaces are bent to meet at a tight one. A loose one is a ball, which
 * holds a point of the true intersection, unless the surfaces are so nearly tangent that its place on them is vague.
 */
function placeOf(pair: SurfacePair, { point, tolerance }: Stop): { point: Vec3; isPinned: boolean; isVague: boolean } {
  const pole = poleAt(pair, point, tolerance);
  const foot = pole?.point ?? dropOnto(pair.a, point);
  if (tolerance === 0 || pole) return { point: foot, isPinned: tolerance === 0, isVague: false };
  const near = pair.sectionPointAt(foot);
  const settled = pair.isWithin(near, tolerance + pair.tolerance) ? undefined : pair.settle(foot, near.tangent);
  return { point: settled?.point ?? foot, isPinned: settled !== undefined, isVague: !settled };
}

function poleAt(
  pair: SurfacePair,
  point: Vec3,
  looseness = 0,
): { surface: FaceSurface; point: Vec3; v: number } | undefined {
  for (const surface of [pair.a, pair.b]) {
    const pole = surface.poles.find((each) => distance(each.point, point) <= 2 * (pair.tolerance + looseness));
    if (pole) return { surface, ...pole };
  }
  return undefined;
}

function branchesThrough(
  pair: SurfacePair,
  waypoints: Waypoint[],
  terminals: Terminal[],
  start: Waypoint,
  interest: Interest,
): Branch[] {
  start.passed = true;
  const ahead = new March(pair, waypoints, terminals, start, 1, interest);
  if (ahead.closed && start.stop === undefined) return [{ points: [start, ...ahead.points], closed: true }];
  const behind = ahead.closed ? [] : new March(pair, waypoints, terminals, start, -1, interest).points;
  const back: TracedPoint[] = [start, ...behind];
  // A leap belongs to the later of its two points, which reversing changes.
  const points = [...back.map((traced, i) => ({ ...traced, leap: back.at(i + 1)?.leap })).reverse(), ...ahead.points];
  const cuts = [...points.keys()].filter((i) => points[i].stop !== undefined);
  return cuts
    .slice(1)
    .map((to, i) => ({ points: points.slice(cuts[i], to + 1), closed: ahead.closed && cuts.length === 2 }));
}

/** The branches that end at a singular point, of whatever order, cross a small ring about it. */
function seedsAround(pair: SurfacePair, centre: Vec3, stops: readonly Vec3[]): Vec3[] {
  const pole = poleAt(pair, centre);
  const own = pole
    ? Math.min(...[pair.a, pair.b].map((each) => (each.poles.length > 0 ? Infinity : each.radiusAt(centre))))
    : pair.radiusAt(centre);
  const wide = 0.3 * Math.min(own, pair.size / 2);
  const nearest = Math.min(...stops.map((point) => distance(point, centre) || Infinity));
  const ringsOf = (radius: number): ((angle: number) => Vec3)[] => {
    if (!pole) return [ringAbout(pair.a, centre, radius)];
    const ends = cuspOf(pole.surface) ? pole.surface.ranges[1] : [pole.v];
    return ends.map((v) => ringAboutPole(pole.surface, v, radius));
  };
  return [wide, Math.min(wide / 16, 0.4 * nearest)].flatMap(ringsOf).flatMap((ring) => {
    const height = (angle: number): number => {
      const point = ring(angle);
      return pair.gap(point) - (pole?.surface === pair.b ? pair.a.distance(point) : 0);
    };
    const stations = stationsOn(pair, height).map((t) => ({ t, height: height(t), turns: true }));
    return contactsAmong(stations, height, pair.resolution).flatMap(({ t, kind }) =>
      kind === 'crossing' ? [ring(t)] : [],
    );
  });
}

/** The samples round a ring on a NURBS surface, whose knots no series would fit. The subdivision has found the rest. */
const RING_SAMPLES = 48;

/** The angles round a ring between which a height is monotone. */
function stationsOn(pair: SurfacePair, height: (angle: number) => number): number[] {
  if (pair.b.kind === 'nurbs') return steps(START, START + TURN, TURN / RING_SAMPLES);
  const breaks = steps(START, START + TURN, TURN / 2);
  // The pins' weights are smooth, but not to the last digit of the bend.
  const noise = pair.noise + pair.bend / 1000;
  return [START, ...breaks.slice(1).flatMap((to, i) => [...turningPoints(height, breaks[i], to, noise), to])];
}

function ringAbout(surface: FaceSurface, centre: Vec3, radius: number): (angle: number) => Vec3 {
  const normal = surface.normal(centre);
  const x = perpendicular(normal);
  const y = cross(normal, x);
  return (angle) =>
    dropOnto(surface, addScaled(addScaled(centre, x, radius * Math.cos(angle)), y, radius * Math.sin(angle)));
}

function ringAboutPole(surface: FaceSurface, v: number, radius: number): (angle: number) => Vec3 {
  const [low, high] = surface instanceof NurbsFaceSurface ? surface.domain.u : [0, TURN];
  const away = (v === surface.ranges[1][0] ? radius : -radius) / norm(surface.jet(low, v).dv);
  return (angle) =>
    surface.jet(low + ((high - low) * (angle - START)) / TURN + (surface.periodic[0] ? START : 0), v + away).point;
}
