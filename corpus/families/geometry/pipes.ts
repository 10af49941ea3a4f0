import type { SplineCurve } from '../../format/geometry/splines.js';
import { applyMatrix, matrixOf, type Point, type Point2 } from '../../format/index.js';
import { TrueSpine } from '../../judge/geometry/true-pipe.js';
import type { Family } from '../family.js';
import { anyTurn, ring } from '../parts.js';
import type { Random } from '../random.js';
import { arcSpline, closedSpline, ellipse, mapCurve, openSpline, parabola, polar, range, tidy } from './curves.js';

/** A spine, with its safe radius where that is known in closed form. */
const spines: Record<string, (random: Random) => { spine: SplineCurve; safe?: number }> = {
  parabola: (random) => ({ spine: parabola(-random.decimal(0.3, 1.2), random.decimal(0.3, 1.2)), safe: 0.5 }),
  ellipse(random) {
    const minor = random.pick([1, random.decimal(0.5, 0.9)]);
    return { spine: ellipse(1, minor), safe: minor * minor };
  },
  inflection: (random) => ({
    spine: {
      points: [
        [0, 0, 0],
        [1, random.decimal(0.5, 1.5), 0],
        [1, -1, random.pick([0, 1e-9, 0.3])],
        [2, 0, 0],
      ],
    },
  }),
  /** Straight runs, and bends in two planes: curvature jumps, and there is no Frenet frame along the runs. */
  elbows(random) {
    const r = random.decimal(0.2, 0.5);
    const points: Point[] = [
      [-1, 0, 0],
      [-0.5, 0, 0],
      [0, 0, 0],
      [r, 0, 0],
      [r, r, 0],
      [r, 0.8, 0],
      [r, 1, 0],
      [r, 1 + r, 0],
      [r, 1 + r, r],
    ];
    return { spine: arcSpline(points, (piece) => (piece % 2 ? Math.SQRT1_2 : 1)), safe: r };
  },
  helix(random) {
    const pitch = random.decimal(0.05, 0.2);
    return { spine: openSpline(range(random.integer(7, 10)).map((i) => polar(1, 1.2 * i, tidy(pitch * i)))) };
  },
  /** A loop whose two strands pass over one another. */
  overpass(random) {
    const lift = random.decimal(0.15, 0.5);
    return {
      spine: openSpline([
        [-1.5, -1, -lift],
        [0, 0, -lift],
        [1.2, 1.2, 0],
        [0, 2.4, 0],
        [-1.2, 1.2, 0],
        [0, 0, lift],
        [1.5, -1, lift],
      ]),
    };
  },
  /** An end that curls back towards the body. */
  hook(random) {
    const tip: Point = [random.decimal(-0.4, 0.6), random.decimal(0.15, 0.5), random.pick([0, 0.1])];
    return { spine: openSpline([[-1.2, 0, 0], [0.5, 0, 0], [2, 0, 0], [2, 2, 0], [0, 2, 0], [-0.2, 1, 0], tip]) };
  },
  /** Two ends that face one another. */
  horseshoe(random) {
    const [x, y] = [random.decimal(0.05, 0.3), random.decimal(-0.2, 0.3)];
    return {
      spine: openSpline([
        [x, y, 0],
        [1, -0.3, 0],
        [1.4, 1.5, 0],
        [-1.4, 1.5, 0],
        [-1, -0.3, 0],
        [-x, y, random.pick([0, 0.1])],
      ]),
    };
  },
  'closed-twisted': (random) => ({
    spine: closedSpline(
      range(6).map((i) => polar(random.decimal(0.9, 1.3), (i * Math.PI) / 3, random.decimal(-0.5, 0.5))),
    ),
  }),
  scribble: (random) => ({
    spine: openSpline(
      range(random.integer(4, 6)).map((i) => [
        tidy(0.4 * i) + random.decimal(-0.3, 0.3),
        random.decimal(-1, 1),
        random.decimal(-1, 1),
      ]),
    ),
  }),
  straight: (random) => ({
    spine: openSpline(
      [0, random.decimal(0.1, 0.9), 1.2, 2].map((x) => [x, 0, 0]),
      random.integer(1, 3),
    ),
    safe: Infinity,
  }),
};

/** Each reaches exactly 1 from the spine. */
const profiles: Record<string, Point2[][]> = {
  bar: [ring(0.8, 0.6, -0.8, 0.6, -0.8, -0.6, 0.8, -0.6)],
  angle: [ring(-0.6, -0.8, 0.6, -0.8, 0.6, -0.2, 0, -0.2, 0, 0.8, -0.6, 0.8)],
  hollow: [ring(1, 0, 0, 1, -1, 0, 0, -1), ring(0.4, 0, 0, 0.4, -0.4, 0, 0, -0.4)],
};

export const pipes: Family = {
  name: 'pipes',
  description: 'Circles and profiles swept along spines, with the radius swept through the largest safe one',
  kind: 'pipe',
  stresses: [{ name: 'gap', min: 1e-7, max: 0.9, scale: 'log' }],
  generate(random, { gap }) {
    const contact = random.pick(Object.keys(spines));
    const { spine, safe } = spines[contact](random);
    const critical = safe === Infinity ? 0.5 : (safe ?? tidy(new TrueSpine(spine, 1e-12).safeRadius()));
    const [size, beyond] = [random.pick([1, 1, 0.001, 25.4]), random.chance(0.45)];
    const reach = size * critical * (1 + (beyond ? gap : -gap));
    const matrix = matrixOf([...(random.chance(0.5) ? [anyTurn(random)] : []), { scale: size }]);
    const place = (point: Point) => applyMatrix(matrix, point);
    const section = random.pick(['circle', 'circle', 'circle', ...Object.keys(profiles)]);
    const across = place([0.1, 0.2, 1]);
    const swept =
      section === 'circle'
        ? { radius: reach }
        : {
            profile: profiles[section].map((points) => points.map(([x, y]) => [reach * x, reach * y] as const)),
            across,
          };
    const accuracy = tidy(reach * random.decimal(0.04, 0.1));
    return {
      case: {
        pipe: { spine: mapCurve(spine, place), ...swept, accuracy },
        ...(safe !== undefined && safe < Infinity && { expect: { safeRadius: size * safe } }),
      },
      parameters: { contact, section, size, side: beyond ? 'beyond' : 'short' },
    };
  },
};
