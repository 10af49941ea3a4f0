import type { FitCase } from '../../format/geometry/fit-case.js';
import type { Point } from '../../format/index.js';
import { along, times } from '../../judge/space/vectors.js';
import type { Family } from '../family.js';
import type { Random } from '../random.js';
import { range, tidy } from './curves.js';

/** Places from 0 to 1 at which the points are taken. */
const samplings: Record<string, (random: Random, count: number, gap: number) => number[]> = {
  even: (_, count) => range(count).map((i) => i / (count - 1)),
  repeated: (random, count) => range(count).flatMap((i) => range(random.pick([1, 1, 2, 5])).map(() => i / (count - 1))),
  clustered: (random, count, gap) =>
    range(count).flatMap((i) => range(random.pick([1, 1, 3, 4])).map((k) => (i + k * gap) / (count - 1))),
  /** Dense at both ends, with nothing between. */
  gappy: (_, count) => range(count).map((i) => (i < count / 2 ? 0 : 0.7) + (0.3 * i) / (count - 1)),
};

function anyPath(random: Random, collinear: boolean): (t: number) => Point {
  const [a, b, lift] = [random.decimal(2, 7), random.decimal(0.1, 0.5), random.pick([0, 0.6])];
  const way = random.pick([[1, 0, 0], [1, 1, 0], random.direction()] as const);
  if (collinear) return (t) => times(way, t * t + t);
  return random.pick([
    (t: number): Point => [t, b * tidy(Math.sin(a * t)), lift * t * t],
    (t: number): Point => [tidy(Math.cos(0.8 * a * t)) / 2, tidy(Math.sin(0.8 * a * t)) / 2, lift * t],
    (t: number): Point => [t, Math.abs(t - b), 0],
  ]);
}

export const fitting: Family = {
  name: 'fitting',
  description: 'Interpolation, least squares and fairing of repeated, collinear, clustered and noisy points',
  kind: 'fit',
  stresses: [
    { name: 'gap', min: 1e-15, max: 0.1, scale: 'log' },
    { name: 'noise', min: 1e-9, max: 0.02, scale: 'log', special: { value: 0, chance: 0.4 } },
    { name: 'accuracy', min: 1e-7, max: 0.03, scale: 'log' },
  ],
  generate(random, { gap, noise, accuracy }) {
    const [sampling, collinear, isGrid] = [random.pick(Object.keys(samplings)), random.chance(0.2), random.chance(0.2)];
    const [size, distance] = [random.pick([1, 1, 0.001, 25.4]), random.pick([0, 0, 1000])];
    const counts = [random.integer(4, isGrid ? 8 : 40), random.integer(4, 6)];
    const [us, vs] = counts.map((count) => samplings[sampling](random, count, gap));
    const path = anyPath(random, collinear);
    // A repeated place keeps its noise, and so gives the very same point.
    const shakes = new Map<string, Point>();
    const pointAt = (u: number, v: number): Point => {
      const shake = shakes.get(`${u} ${v}`) ?? random.point(1);
      shakes.set(`${u} ${v}`, shake);
      const exact = along(path(u), [0.1 * v * u, 0.3 * v * v, v], 1);
      return times(along(along(exact, shake, noise), [1, 1, 1], distance), size);
    };
    const method = random.pick(['interpolate', 'tolerance', 'tolerance', 'count']);
    const [first, second] = counts.map((count) => random.integer(4, Math.min(count, 12)));
    const fit: FitCase['fit'] = isGrid
      ? { grid: us.map((u) => vs.map((v) => pointAt(u, v))) }
      : { points: us.map((u) => pointAt(u, 0)) };
    if (method === 'tolerance') fit.accuracy = size * accuracy;
    if (method === 'count') fit.controlPoints = isGrid ? [first, second] : first;
    if (method === 'interpolate' && !isGrid && !collinear && random.chance(0.3)) fit.closed = true;
    if (random.chance(0.25)) fit.spacing = 'centripetal';
    if (random.chance(0.4)) fit.fair = size * random.logScale(1e-5, 0.02);
    return {
      case: { fit },
      parameters: {
        contact: collinear ? 'collinear' : sampling,
        method,
        form: isGrid ? 'surface' : 'curve',
        size,
        distance,
      },
    };
  },
};
