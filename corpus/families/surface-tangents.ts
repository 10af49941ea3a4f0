import type { Surface, TransformStep } from '../format/index.js';
import type { Family } from './family.js';
import { anyTurn, shift, turn, xAxis, yAxis, zAxis } from './parts.js';
import type { Random } from './random.js';
import { constant, power, product, sum, type Polynomial } from './surfaces/polynomial.js';
import {
  draftOf,
  dressed,
  loops,
  NOTHING,
  ONE_NODE,
  ONE_POINT,
  openCurves,
  type Counts,
  type Scene,
} from './surfaces/scene.js';

/** `nudge` moves the surfaces apart when positive. The counts are for a negative nudge, for none, and for a positive one. */
interface Contact {
  order: 'point' | 'node' | 'curve' | 'higher-order';
  counts: readonly [Counts, Counts, Counts];
  build(random: Random, nudge: number): Omit<Scene, 'counts'>;
}

const AT_A_POINT = [loops(1), ONE_POINT, NOTHING] as const;
const ALONG_A_LINE = [openCurves(2), openCurves(1), NOTHING] as const;
const ALONG_A_CIRCLE = [loops(2), loops(1), NOTHING] as const;

/** Half the time a seam or a pole falls on the contact. */
const spin = (random: Random): TransformStep =>
  turn(zAxis, random.chance(0.5) ? random.pick([0, 90, 180, 270]) : random.decimal(0, 360));

function sphere(random: Random, radius: number, ...steps: TransformStep[]): Surface {
  const tumble = random.pick([spin(random), turn(random.pick([xAxis, yAxis]), 90), anyTurn(random)]);
  return { type: 'sphere', radius, transform: [tumble, ...steps] };
}

const cylinder = (random: Random, radius: number, ...steps: TransformStep[]): Surface => ({
  type: 'cylinder',
  radius,
  height: 7,
  transform: [spin(random), shift(0, 0, -3.5), ...steps],
});

const cone = (random: Random, radius: number): Surface => ({
  type: 'cone',
  radius1: 3 * radius,
  radius2: 0,
  height: 4 * radius,
  transform: [spin(random)],
});

const torus = (random: Random, major: number, minor: number): Surface => ({
  type: 'torus',
  major,
  minor,
  transform: [spin(random)],
});

const wall = (x: number): Surface => ({ type: 'plane', point: [x, 0, 0], normal: xAxis });

/** Builds two analytic surfaces from a small radius r and a large one R. */
function analytic(
  order: Contact['order'],
  counts: Contact['counts'],
  pair: (random: Random, r: number, R: number, nudge: number) => [Surface, Surface],
): Contact {
  return {
    order,
    counts,
    build: (random, nudge) => ({
      surfaces: pair(random, random.decimal(0.6, 1.2), random.decimal(2.5, 3), nudge),
      parameters: { form: 'analytic' },
    }),
  };
}

/** Builds two patches whose gap is `shape`, about some point and along some axes, plus the nudge. */
function polynomial(
  order: Contact['order'],
  counts: Contact['counts'],
  shape: (x: Polynomial, y: Polynomial) => Polynomial,
): Contact {
  return {
    order,
    counts,
    build(random, nudge) {
      const [x0, y0, slope] = random.chance(0.25)
        ? [0, 0, 0]
        : [random.decimal(-0.15, 0.15), random.decimal(-0.15, 0.15), random.decimal(-0.3, 0.3)];
      const scene = dressed(random, (u, v) => {
        const [x, y] = [sum(u, constant(-x0)), sum(v, constant(-y0))];
        const gap = slope === 0 ? shape(x, y) : shape(sum(x, product(slope, y)), sum(y, product(-slope, x)));
        return product(0.15, sum(gap, constant(nudge)));
      });
      return { ...scene, clearance: 0.15 * Math.abs(nudge) };
    },
  };
}

const minus = (a: Polynomial, b: Polynomial): Polynomial => sum(a, product(-1, b));

const contacts: Record<string, Contact> = {
  'sphere-plane': analytic('point', AT_A_POINT, (random, _, R, e) => [sphere(random, R), wall(R + e)]),
  'sphere-sphere': analytic('point', AT_A_POINT, (random, r, R, e) => [
    sphere(random, R),
    sphere(random, r, shift(R + r + e, 0, 0)),
  ]),
  'sphere-inside-sphere': analytic('point', AT_A_POINT, (random, r, R, e) => [
    sphere(random, R),
    sphere(random, r, shift(R - r - e, 0, 0)),
  ]),
  'sphere-cylinder': analytic('point', AT_A_POINT, (random, r, R, e) => [
    cylinder(random, r),
    sphere(random, R, shift(R + r + e, 0, 0)),
  ]),
  'crossed-cylinders': analytic('point', AT_A_POINT, (random, r, R, e) => [
    cylinder(random, R),
    cylinder(random, r, turn(xAxis, random.decimal(20, 90)), shift(R + r + e, 0, 0)),
  ]),
  'torus-wall': analytic('point', AT_A_POINT, (random, r, R, e) => [torus(random, R, r), wall(R + r + e)]),
  bowl: polynomial('point', AT_A_POINT, (x, y) => sum(power(x, 2), product(2, y, y))),

  viviani: analytic('node', [loops(1), ONE_NODE, loops(2)], (random, r, R, e) => [
    sphere(random, R),
    cylinder(random, r, shift(R - r - e, 0, 0)),
  ]),
  'equal-cylinders': analytic('node', [loops(2), [1, 0, 0, 2], loops(2)], (random, r, _, e) => [
    cylinder(random, r),
    cylinder(random, r + e, turn(xAxis, random.decimal(50, 90))),
  ]),
  'torus-waist': analytic('node', [loops(2), ONE_NODE, loops(1)], (random, r, R, e) => [
    torus(random, R, r),
    wall(R - r + e),
  ]),
  saddle: polynomial('node', [openCurves(2), ONE_NODE, openCurves(2)], (x, y) => product(x, y)),

  'cylinder-plane': analytic('curve', ALONG_A_LINE, (random, r, _, e) => [cylinder(random, r), wall(r + e)]),
  'parallel-cylinders': analytic('curve', ALONG_A_LINE, (random, r, R, e) => [
    cylinder(random, R),
    cylinder(random, r, shift(random.pick([R + r + e, R - r - e]), 0, random.pick([0, 1.5]))),
  ]),
  'sphere-in-cylinder': analytic('curve', ALONG_A_CIRCLE, (random, _, R, e) => [
    cylinder(random, R),
    sphere(random, R - e),
  ]),
  'sphere-in-cone': analytic('curve', ALONG_A_CIRCLE, (random, r, _, e) => [
    cone(random, r),
    sphere(random, 1.5 * r - e, shift(0, 0, 1.5 * r)),
  ]),
  'torus-floor': analytic('curve', ALONG_A_CIRCLE, (random, r, R, e) => [
    torus(random, R, r),
    { type: 'plane', point: [0, 0, r + e], normal: zAxis },
  ]),
  'torus-cylinder': analytic('curve', ALONG_A_CIRCLE, (random, r, R, e) => [
    torus(random, R, r),
    cylinder(random, random.pick([R + r + e, R - r - e])),
  ]),
  trough: polynomial('curve', ALONG_A_LINE, (x, y) => power(minus(y, product(0.3, x, x)), 2)),
  moat: polynomial('curve', ALONG_A_CIRCLE, (x, y) => power(sum(power(x, 2), power(y, 2), constant(-0.36)), 2)),

  'flat-point': polynomial('higher-order', AT_A_POINT, (x, y) => sum(power(x, 4), power(y, 4))),
  'half-flat-point': polynomial('higher-order', AT_A_POINT, (x, y) => sum(power(x, 2), power(y, 4))),
  cusp: polynomial('higher-order', [openCurves(1), openCurves(1), openCurves(1)], (x, y) =>
    minus(product(4, x, x), power(y, 3)),
  ),
  tacnode: polynomial('higher-order', [openCurves(2), ONE_NODE, openCurves(2)], (x, y) =>
    minus(product(4, x, x), power(y, 4)),
  ),
  'monkey-saddle': polynomial('higher-order', [openCurves(3), ONE_NODE, openCurves(3)], (x, y) =>
    minus(power(x, 3), product(3, x, y, y)),
  ),
  inflection: polynomial('higher-order', [openCurves(1), openCurves(1), openCurves(1)], (x) => power(x, 3)),
  'flat-trough': polynomial('higher-order', ALONG_A_LINE, (x) => power(x, 4)),
};

export const surfaceTangents: Family = {
  name: 'surface-tangents',
  description: 'Surfaces that touch at a point, at a node, along a curve or to a higher order, nudged both ways',
  kind: 'surface',
  stresses: [{ name: 'gap', min: 1e-15, max: 1e-2, scale: 'log', special: { value: 0, chance: 0.25 } }],
  generate(random, { gap }) {
    const shape = random.pick(Object.keys(contacts));
    const { order, counts, build } = contacts[shape];
    const nudge = random.sign() * gap + 0;
    const { parameters, ...scene } = build(random, nudge);
    const side = ['in', 'exact', 'out'][Math.sign(nudge) + 1];
    const known = gap <= 1e-2 ? counts[Math.sign(nudge) + 1] : undefined;
    return draftOf(
      random,
      { clearance: gap, ...scene, counts: known, parameters: { ...parameters, shape, side } },
      order,
    );
  },
};
