import type { Point, Surface } from '../format/index.js';
import type { Family } from './family.js';
import { circleNet } from './geometry/curves.js';
import { anyTurn, shift } from './parts.js';
import type { Random } from './random.js';
import { constant, power, product, sum, type Polynomial } from './surfaces/polynomial.js';
import { draftOf, dressed, loops, NOTHING, type Counts, type Scene } from './surfaces/scene.js';

const less = (variable: Polynomial, value: number): Polynomial => sum(variable, constant(-value));

/** Up to three places in [−0.8, 0.8], at least 0.4 apart. */
const spaced = (random: Random, count: number): number[] =>
  Array.from({ length: count }, (_, i) =>
    Number((0.65 * (i - (count - 1) / 2) + random.decimal(-0.12, 0.12)).toFixed(3)),
  );

const withRoots = (variable: Polynomial, roots: number[]): Polynomial =>
  product(...roots.map((root) => less(variable, root)));

/** The perimeter of an ellipse, by the trapezoidal rule, which is exact to rounding for a smooth periodic function. */
function perimeter(a: number, b: number): number {
  const speeds = Array.from({ length: 400 }, (_, i) =>
    Math.hypot(a * Math.sin((i * Math.PI) / 400), b * Math.cos((i * Math.PI) / 400)),
  );
  return Number(((speeds.reduce((total, speed) => total + speed) * Math.PI) / 200).toPrecision(12));
}

/** A bowl, up to eight times as long as it is wide, that dips `depth` below the other surface. */
function bowl(random: Random, depth: number): Scene {
  const [x0, y0] = random.chance(0.2) ? [0, 0] : [random.decimal(-0.3, 0.3), random.decimal(-0.3, 0.3)];
  const [weak, slope] = [random.logScale(1 / 64, 1), random.decimal(-1, 1)];
  const { flat, ...scene } = dressed(random, (x, y) => {
    const [across, along] = [
      sum(less(x, x0), product(slope, less(y, y0))),
      sum(less(y, y0), product(-slope, less(x, x0))),
    ];
    return sum(product(0.2, across, across), product(0.2 * weak, along, along), constant(-depth * weak));
  });
  const radius = Math.sqrt(depth / (0.2 * (1 + slope * slope)));
  const length = depth < 0 ? 0 : flat ? perimeter(radius, radius * Math.sqrt(weak)) : undefined;
  return { ...scene, counts: depth > 0 ? loops(1) : NOTHING, length, clearance: Math.abs(depth) * weak };
}

/** Up to six pits in a grid, each just deep enough for a loop. */
function pits(random: Random, gap: number): Scene {
  const [xs, ys] = [spaced(random, random.integer(1, 2)), spaced(random, random.integer(2, 3))];
  const depth = gap / 100;
  const scene = dressed(random, (x, y) =>
    sum(product(0.2, power(withRoots(x, xs), 2)), product(0.4, power(withRoots(y, ys), 2)), constant(-depth)),
  );
  return { ...scene, counts: loops(xs.length * ys.length), clearance: depth };
}

/** A grid of lines, lifted so that every node opens: each cell of one sign keeps one curve, a loop if it is an inner cell. */
function lattice(random: Random, gap: number): Scene {
  const [xs, ys] = [spaced(random, random.integer(1, 3)), spaced(random, random.integer(1, 3))];
  const [sign, lift] = [random.sign(), gap / 100];
  const scene = dressed(random, (x, y) =>
    sum(product(0.5, withRoots(x, xs), withRoots(y, ys)), constant(-sign * lift)),
  );
  const cells = [0, ...xs]
    .flatMap((_, i) => [0, ...ys].map((_, j) => [i, j]))
    .filter(([i, j]) => (-1) ** (xs.length - i + ys.length - j) === sign);
  const inner = cells.filter(([i, j]) => i > 0 && i < xs.length && j > 0 && j < ys.length);
  return { ...scene, counts: [cells.length, inner.length, 0, 0] satisfies Counts, clearance: lift };
}

/** Two loops that nearly meet, or one with a narrow waist. */
function waist(random: Random, gap: number): Scene {
  const [x0, y0, sign] = [random.decimal(-0.2, 0.2), random.decimal(-0.2, 0.2), random.sign()];
  const lift = gap / 5;
  const scene = dressed(random, (x, y) => {
    const square = power(less(x, x0), 2);
    return sum(product(0.4, square, less(square, 0.36)), product(0.3, power(less(y, y0), 2)), constant(sign * lift));
  });
  return { ...scene, counts: loops(sign > 0 ? 2 : 1), clearance: lift };
}

function knotsFor(random: Random, degree: number, count: number): number[] {
  const spans = count - degree;
  const inner = Array.from({ length: spans - 1 }, (_, i) =>
    Number(((i + 1 + random.decimal(-0.35, 0.35)) / spans).toFixed(4)),
  );
  return [...new Array<number>(degree + 1).fill(0), ...inner, ...new Array<number>(degree + 1).fill(1)];
}

function terrain(random: Random): Surface {
  const [p, q] = [random.integer(2, 4), random.integer(2, 4)];
  const [rows, columns] = [p + random.integer(1, 4), q + random.integer(1, 4)];
  const grid = <T>(entry: (x: number, y: number) => T): T[][] =>
    Array.from({ length: rows }, (_, i) =>
      Array.from({ length: columns }, (_, j) => entry(i / (rows - 1), j / (columns - 1))),
    );
  const points = grid((x, y): Point => [4 * x - 2, 4 * y - 2, random.decimal(-0.7, 0.7) + 0]);
  const weights = random.chance(0.5) && { weights: grid(() => random.decimal(0.6, 1.6)) };
  return {
    type: 'nurbs',
    points,
    ...weights,
    degree: [p, q],
    knots: [knotsFor(random, p, rows), knotsFor(random, q, columns)],
  };
}

/** A vase of random profile, with a seam, and perhaps with poles. */
function vase(random: Random): Surface {
  const [count, capped] = [random.integer(5, 7), random.chance(0.5)];
  const profile = Array.from({ length: count }, (_, j) => {
    const radius = capped && (j === 0 || j === count - 1) ? 0 : random.decimal(0.5, 1.6);
    return [radius, (3 * (capped ? Math.min(count - 2, Math.max(1, j)) : j)) / (count - 1) - 1.5];
  });
  return {
    type: 'nurbs',
    points: circleNet.map(([x, y]) => profile.map(([radius, z]): Point => [radius * x + 0, radius * y + 0, z])),
    weights: circleNet.map((_, i) => profile.map(() => (i % 2 ? Math.SQRT1_2 : 1))),
    degree: [2, 3],
    knots: [[0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4], knotsFor(random, 3, count)],
    transform: [anyTurn(random), shift(...random.point(0.6))],
  };
}

function solidOfRevolution(random: Random): Surface {
  const [radius, height] = [random.decimal(0.4, 1.3), random.decimal(2, 4)];
  const surface = random.pick<Surface>([
    { type: 'sphere', radius: radius + 0.3 },
    { type: 'torus', major: 1.5, minor: radius / 2 },
    { type: 'cylinder', radius, height },
    { type: 'cone', radius1: radius + 0.5, radius2: 0, height },
  ]);
  const centred = 'height' in surface ? [shift(0, 0, -height / 2)] : [];
  return { ...surface, transform: [...centred, anyTurn(random), shift(...random.point(0.6))] };
}

const scenes: Record<string, (random: Random, gap: number) => Scene> = {
  'small-loop': (random, gap) => bowl(random, gap),
  'near-miss': (random, gap) => bowl(random, -gap),
  'many-loops': pits,
  'near-nodes': lattice,
  waist,
  terrains: (random) => ({ surfaces: [terrain(random), terrain(random)] }),
  closed: (random) => ({
    surfaces: [random.pick([vase, solidOfRevolution])(random), random.pick([vase, solidOfRevolution, terrain])(random)],
  }),
};

export const surfaceLoops: Family = {
  name: 'surface-loops',
  description: 'Surfaces that meet in shrinking loops, near misses, many branches, and branches that nearly meet',
  kind: 'surface',
  stresses: [{ name: 'gap', min: 1e-10, max: 1e-2, scale: 'log' }],
  generate(random, { gap }) {
    const contact = random.pick(Object.keys(scenes));
    const scene = scenes[contact](random, gap);
    // Beyond its range the gap makes loops run into each other and over the edges.
    return draftOf(random, gap > 0 && gap <= 1e-2 ? scene : { ...scene, counts: undefined }, contact);
  },
};
