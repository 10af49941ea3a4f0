import { TURN } from '../../../geometry/arcs.js';
import { cuspOf, dropOnto, type FaceSurface } from '../../../geometry/face-surface.js';
import { NurbsFaceSurface } from '../../../geometry/nurbs-face-surface.js';
import { contactsAmong } from '../../../intersect/contacts.js';
import { steps } from '../../../math/sampling.js';
import { turningPoints } from '../../../math/series.js';
import { addScaled, cross, distance, norm, perpendicular, type Vec3 } from '../../../math/vec3.js';
import { March, type Mark, type Post, type Terminal } from './march.js';
import type { SurfacePair } from './pair.js';
import type { Survey } from './survey.js';

/** Where a ring begins: at an angle that no symmetry favours. */
const START = 0.3271;

/** A point known to lie on both surfaces, at which curves are to be cut. */
export interface Stop {
  readonly point: Vec3;
  readonly isNode: boolean;
}

/** A stretch of a branch from one stop to the next, or all of a closed branch that passes none. */
export interface Arc {
  readonly marks: readonly Mark[];
  /** Whether it is smooth where its ends meet. */
  readonly closed: boolean;
}

/** Every arc of the intersection that stays inside the pair's box. */
export function traceArcs(pair: SurfacePair, survey: Survey, stops: readonly Stop[]): Arc[] {
  const points = stops.map(({ point }) => poleAt(pair, point)?.point ?? dropOnto(pair.a, point));
  pair.pin(points);
  const posts: Post[] = [];
  const terminals: Terminal[] = [];
  points.forEach((point, stop) => {
    const foothold = pair.footholdAt(point);
    const singular =
      stops[stop].isNode || poleAt(pair, point) || pair.isFaint(foothold, 4) || survey.isOnTangent(point);
    if (singular) terminals.push({ point, stop });
    else posts.push({ ...foothold, stop, passed: false });
  });
  const faint: Vec3[] = [];
  const plant = (seed: Vec3): void => {
    const found = pair.settle(seed, pair.footholdAt(seed).tangent);
    const point = found?.point ?? seed;
    if (!pair.covers(point) || survey.isOnTangent(point)) return;
    if (!found || pair.isFaint(found, 4)) return void faint.push(point);
    const blur = 4 * pair.tolerance + 1e-7 * pair.size + (100 * pair.noise) / found.strength;
    if (points.every((stop) => distance(stop, point) > blur)) posts.push({ ...found, passed: false });
  };
  survey.seeds.forEach(plant);
  // A branch may have been met only where it cannot be followed, such as at the two tips of a narrow loop.
  const tips = faint.filter((tip) => terminals.every(({ point }) => !pair.together(point, tip)));
  for (const centre of [...terminals.map(({ point }) => point), ...tips])
    seedsAround(pair, centre, points).forEach(plant);
  return posts.flatMap((post) => (post.passed ? [] : arcsThrough(pair, posts, terminals, post)));
}

function poleAt(pair: SurfacePair, point: Vec3): { surface: FaceSurface; point: Vec3; v: number } | undefined {
  for (const surface of [pair.a, pair.b]) {
    const pole = surface.poles.find((each) => distance(each.point, point) <= 2 * pair.tolerance);
    if (pole) return { surface, ...pole };
  }
  return undefined;
}

function arcsThrough(pair: SurfacePair, posts: Post[], terminals: Terminal[], start: Post): Arc[] {
  start.passed = true;
  const ahead = new March(pair, posts, terminals, start, 1);
  if (ahead.closed && start.stop === undefined) return [{ marks: [start, ...ahead.marks], closed: true }];
  const behind = ahead.closed ? [] : new March(pair, posts, terminals, start, -1).marks;
  const back: Mark[] = [start, ...behind];
  // A leap belongs to the later of its two marks, which reversing changes.
  const marks = [...back.map((mark, i) => ({ ...mark, leap: back.at(i + 1)?.leap })).reverse(), ...ahead.marks];
  const cuts = [...marks.keys()].filter((i) => marks[i].stop !== undefined);
  return cuts
    .slice(1)
    .map((to, i) => ({ marks: marks.slice(cuts[i], to + 1), closed: ahead.closed && cuts.length === 2 }));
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
    const breaks = steps(START, START + TURN, TURN / 2);
    const turns = breaks
      .slice(1)
      .flatMap((to, i) => [
        ...turningPoints(height, breaks[i], to, (pair.accuracy / pair.resolution) * pair.noise + pair.bend / 1e3),
        to,
      ]);
    const stations = [breaks[0], ...turns].map((t) => ({ t, height: height(t), turns: true }));
    return contactsAmong(stations, height, pair.resolution).flatMap(({ t, kind }) =>
      kind === 'crossing' ? [ring(t)] : [],
    );
  });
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
