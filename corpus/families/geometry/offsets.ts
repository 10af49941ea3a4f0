import type { OffsetCase } from '../../format/geometry/offset-case.js';
import type { SplineCurve } from '../../format/geometry/splines.js';
import type { NurbsPatch, Point } from '../../format/index.js';
import { TrueSheet } from '../../judge/geometry/offset-surface.js';
import { TrueOffset } from '../../judge/geometry/true-offset.js';
import type { Family } from '../family.js';
import type { Random } from '../random.js';
import {
  arcSpline,
  closedSpline,
  ellipse,
  evenKnots,
  mapCurve,
  openSpline,
  parabola,
  polar,
  polyline,
  range,
  tidy,
} from './curves.js';

/** A progenitor, and the signed distance at which its offset changes form. */
interface Setting {
  job: Pick<OffsetCase['offset'], 'curves' | 'profile' | 'surface'>;
  critical: number;
  /** What is known in closed form, short of that distance and beyond it. */
  expect?: (beyond: boolean, distance: number) => OffsetCase['expect'];
}

/** The least radius of curvature on one side, or a third if that is less sharp. */
function leastRadius(curve: SplineCurve, side: number): number {
  return side * tidy(1 / Math.max(3, new TrueOffset([curve], side, 1, 1e-12).sharpest()));
}

const blob = (random: Random, count: number): SplineCurve =>
  closedSpline(range(count).map((i) => polar(random.decimal(0.45, 1.3), (2 * Math.PI * i) / count)));

const planar: Record<string, (random: Random) => Setting> = {
  parabola: (random) => ({
    job: { curves: [parabola(-random.decimal(1, 1.5), random.decimal(1, 1.5))] },
    critical: -0.5,
    expect: (beyond) => ({ cusps: beyond ? 2 : 0, crossings: beyond ? 1 : 0, paths: 1 }),
  }),
  ellipse(random) {
    const minor = random.decimal(0.2, 0.65);
    const expect = (beyond: boolean) => ({ cusps: beyond ? 4 : 0 });
    return {
      job: { curves: [ellipse(1, minor)] },
      critical: -minor * minor,
      expect: (beyond, distance) => (-distance * minor < 0.9 ? expect(beyond) : undefined),
    };
  },
  wave(random) {
    const count = random.integer(5, 9);
    const curve = openSpline(
      range(count).map((i) => [tidy((3 * i) / count), random.decimal(-0.6, 0.6), 0]),
      random.integer(2, 4),
    );
    return { job: { curves: [curve] }, critical: leastRadius(curve, random.sign()) };
  },
  spiral(random) {
    const pitch = random.decimal(0.03, 0.08);
    const curve = openSpline(range(random.integer(8, 12)).map((i) => polar(0.3 + pitch * i, i)));
    return { job: { curves: [curve] }, critical: leastRadius(curve, -1) * random.pick([1, 1, -1]) };
  },
  scribble(random) {
    const curve = openSpline(
      range(random.integer(4, 7)).map(() => [random.decimal(-1, 1), random.decimal(-1, 1), 0]),
      random.pick([1, 3]),
    );
    return { job: { curves: [curve] }, critical: random.sign() * random.decimal(0.05, 0.3) };
  },
  blob(random) {
    const curve = blob(random, random.integer(5, 8));
    return { job: { profile: [[curve]] }, critical: leastRadius(curve, random.sign()) };
  },
  star(random) {
    const count = random.integer(4, 9);
    const corners = range(count).map((i) => polar(random.decimal(0.4, 1.2), (2 * Math.PI * i) / count));
    const ring = random.chance(0.5) ? corners : corners.reverse();
    return {
      job: { profile: [[polyline([...ring, ring[0]])], [ellipse(0.15, 0.1)]] },
      critical: random.pick([-0.1, 0.1 ** 2 / 0.15, 0.1, 0.4]),
    };
  },
  'rounded-corners'(random) {
    const [r, w, h] = [random.decimal(0.05, 0.3), 1, random.decimal(0.4, 1)];
    const half = [
      [w, 0],
      [w, h - r],
      [w, h],
      [w - r, h],
      [0, h],
      [r - w, h],
      [-w, h],
      [-w, h - r],
    ];
    const points = [...half, ...half.map(([x, y]) => [-x, -y])].map(([x, y]): Point => [x, y, 0]);
    const ring = arcSpline([...points.slice(1), ...points.slice(0, 2)], (piece) => (piece % 2 ? 1 : Math.SQRT1_2));
    return {
      job: { profile: [[ring]] },
      critical: -r,
      expect: (_, distance) => (-distance < 0.99 * h ? { paths: 1 } : undefined),
    };
  },
  neck(random) {
    const w = random.decimal(0.05, 0.2);
    const half = [
      [0.3, -w],
      [0.3, -0.6],
      [1.3, -0.6],
      [1.3, 0.6],
      [0.3, 0.6],
      [0.3, w],
    ];
    const points = [...half, ...half.map(([x, y]) => [-x, -y]), half[0]].map(([x, y]): Point => [x, y, 0]);
    return { job: { profile: [[polyline(points)]] }, critical: -w, expect: (beyond) => ({ paths: beyond ? 2 : 1 }) };
  },
  washer(random) {
    const [inner, shift] = [random.decimal(0.2, 0.6), random.pick([0, 0.1])];
    const job = { profile: [[ellipse(1, 1)], [ellipse(inner, inner, [shift, 0])]] };
    return { job, critical: random.pick([inner, -(1 - inner - shift) / 2]) };
  },
};

const spatial: Record<string, (random: Random) => Setting> = {
  /** z = (αx² + βy²) / 2, whose offset first folds at 1 / β. */
  quadric(random) {
    const beta = 2;
    const alpha = beta * random.pick([-1, 0, 1, random.decimal(-0.9, 0.9)]);
    const [xs, ys] = [0, 1].map(() => parabola(-random.decimal(0.7, 0.9), random.decimal(0.7, 0.9)).points);
    const points = xs.map(([x, xx]) => ys.map(([y, yy]): Point => [x, y, (alpha * xx + beta * yy) / 2]));
    const once = alpha <= 0 && -alpha < beta;
    return {
      job: { surface: { points } },
      critical: 1 / beta,
      expect: (beyond, distance) =>
        !beyond ? { ridges: 0, crossings: 0 } : once && distance < 0.7 ? { crossings: 1 } : undefined,
    };
  },
  bumps(random) {
    const count = random.integer(4, 5);
    const knots = evenKnots(count, 3);
    const points = range(count).map((i) =>
      range(count).map((j): Point => [tidy((2 * i) / count), tidy((2 * j) / count), random.decimal(-0.25, 0.25)]),
    );
    const surface: NurbsPatch = { points, degree: [3, 3], knots: [knots, knots] };
    if (random.chance(0.25)) surface.weights = points.map((row) => row.map(() => random.decimal(0.8, 1.2)));
    const side = random.sign();
    return {
      job: { surface },
      critical: side * tidy(1 / Math.max(1.5, 1 - new TrueSheet(surface, side).tightest().stretches[0])),
    };
  },
};

export const offsets: Family = {
  name: 'offsets',
  description: 'Offsets of curves, profiles and surfaces, swept through the least radius of curvature',
  kind: 'offset',
  stresses: [
    { name: 'gap', min: 1e-12, max: 0.9, scale: 'log', special: { value: 0, chance: 0.06 } },
    { name: 'accuracy', min: 1e-7, max: 1e-3, scale: 'log' },
  ],
  generate(random, stress) {
    const settings = random.chance(0.12) ? spatial : planar;
    const contact = random.pick(Object.keys(settings));
    const { job, critical, expect } = settings[contact](random);
    // A third of the cases lie well to one side, where loops are large.
    const [far, wide, beyond] = [random.chance(0.33), random.decimal(0.05, 0.9), random.chance(0.65)];
    const gap = far ? wide : stress.gap;
    const distance = critical * (1 + (beyond ? gap : -gap));
    const accuracy = job.surface ? tidy(Math.sqrt(stress.accuracy) / 3) : stress.accuracy;
    const [size, angle] = [random.pick([1, 1, 0.001, 25.4, 1000]), random.pick([0, random.decimal(0, 6.283)])];
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    const place = ([x, y, z]: Point): Point => [size * (cos * x - sin * y), size * (sin * x + cos * y), size * z];
    const path = (curves: SplineCurve[]) => curves.map((curve) => mapCurve(curve, place));
    const placed = job.surface
      ? { surface: { ...job.surface, points: job.surface.points.map((row) => row.map(place)) } }
      : job.curves
        ? { curves: path(job.curves) }
        : { profile: job.profile?.map(path) };
    // Within the accuracy of the critical distance, either form is right.
    const known = gap * Math.abs(critical) > 4 * accuracy ? expect?.(beyond, distance) : undefined;
    return {
      case: {
        offset: { ...placed, distance: size * distance, accuracy: size * accuracy },
        ...(known && { expect: known }),
      },
      parameters: { contact, gap, accuracy, size, side: beyond ? 'beyond' : 'short' },
    };
  },
};
