/** Models as people draw them: on a coarse grid, so that faces are flush, coaxial or tangent far more often than not. */
import type { Point, Shape, TransformStep } from '../format/index.js';
import { range } from './geometry/curves.js';
import { boolean, box, moved, quarterTurn, shift, turn, xAxis, yAxis, zAxis } from './parts.js';
import { anyOperation } from './random-csg.js';
import type { Random } from './random.js';

const rod = (radius: number, from: number, to: number): Shape =>
  moved({ type: 'cylinder', radius, height: to - from }, shift(0, 0, from));
const taper = (radius1: number, radius2: number, from: number, to: number): Shape =>
  moved({ type: 'cone', radius1, radius2, height: to - from }, shift(0, 0, from));
const ball = (radius: number, z = 0): Shape => moved({ type: 'sphere', radius }, shift(0, 0, z));
const hoop = (major: number, minor: number, z = 0): Shape => moved({ type: 'torus', major, minor }, shift(0, 0, z));
const halves = (random: Random, low: number, high: number): number => random.integer(2 * low, 2 * high) / 2;

/** What fills the corner between a post of this radius and the floor at `z`. */
const fillet = (radius: number, r: number, z: number): Shape =>
  boolean('difference', rod(radius + r, z, z + r), hoop(radius + r, r, z + r));

/** All at once, or one after another. */
function joined(random: Random, operation: 'union' | 'difference', parts: Shape[]): Shape {
  if (random.chance(0.5)) return boolean(operation, ...parts);
  return parts.reduce((whole, part) => boolean(operation, whole, part));
}

/** Straight lengths and bends in turn, each carrying on from the last. */
function elbows(random: Random, bends: number): Shape {
  const radius = random.pick([0.5, 0.75, 1]);
  const plan = range(Math.ceil(bends / 2) + 1).map(() => ({
    length: halves(random, 0.5, 2),
    major: radius * random.pick([1.5, 2, 3]),
    degrees: random.pick([90, 90, 45, 180]),
    roll: random.pick([0, 90, 180, 270]),
    cut: random.chance(0.4),
  }));
  const run = (r: number): Shape[] => {
    let frame: TransformStep[] = [];
    return plan.flatMap(({ length, major, degrees, roll, cut }, i) => {
      const straight = moved(rod(r, 0, length), ...frame);
      if (i === plan.length - 1) return [straight];
      const section: [number, number, number][] = [
        [major - r, 0, 1],
        [major + r, 0, 1],
      ];
      const bend: Shape =
        cut && degrees === 90
          ? boolean('intersection', hoop(major, r), box([0, 0, -9], [9, 9, 9]))
          : { type: 'revolve', profile: [section], degrees };
      const start = [shift(-major, 0, 0), turn(xAxis, 90), turn(zAxis, roll), shift(0, 0, length), ...frame];
      frame = [turn(xAxis, -90), shift(major, 0, 0), turn(zAxis, degrees), ...start];
      return [straight, moved(bend, ...start)];
    });
  };
  const outside = joined(random, 'union', run(radius));
  return random.chance(0.5) ? outside : joined(random, 'difference', [outside, ...run(radius - 0.25)]);
}

function tees(random: Random, branches: number): Shape {
  const radius = random.pick([1, 1.5]);
  const arms = range(branches - 1).map(() => ({
    r: radius - random.pick([0, 0, 0.25, 0.5]),
    steps: [turn(yAxis, random.pick([90, 90, 60, 45])), turn(zAxis, random.pick([0, 0, 90, 180]))],
    z: random.pick([0, 0, -1, 1.5]),
  }));
  const pipes = (wall: number) => [
    rod(radius - wall, -4, 4),
    ...arms.map(({ r, steps, z }) => moved(rod(r - wall, 0, 4), ...steps, shift(0, 0, z))),
  ];
  const fitting = random.pick([ball(radius), ball(radius + 0.5), rod(radius + 0.5, 3.5, 4)]);
  return joined(random, 'difference', [joined(random, 'union', [...pipes(0), fitting]), ...pipes(0.25)]);
}

/** Three slabs, twelve rods and eight balls. */
function rounded(random: Random): Shape {
  const r = random.pick([0.25, 0.5, 1]);
  const [a, b, c] = range(3).map(() => halves(random, 1, 3));
  const ends = (length: number) => [0, length];
  const parts = [
    box([-r, 0, 0], [a + r, b, c]),
    box([0, -r, 0], [a, b + r, c]),
    box([0, 0, -r], [a, b, c + r]),
    ...ends(a).flatMap((x) => ends(b).map((y) => moved(rod(r, 0, c), shift(x, y, 0)))),
    ...ends(b).flatMap((y) => ends(c).map((z) => moved(rod(r, 0, a), turn(yAxis, 90), shift(0, y, z)))),
    ...ends(a).flatMap((x) => ends(c).map((z) => moved(rod(r, 0, b), turn(xAxis, -90), shift(x, 0, z)))),
    ...ends(a).flatMap((x) => ends(b).flatMap((y) => ends(c).map((z) => moved(ball(r), shift(x, y, z))))),
  ];
  const whole = joined(random, 'union', parts);
  const tool = random.pick([
    undefined,
    box([0, 0, 0], [a, b, c + r]),
    box([-2, -2, c], [5, 5, 5]),
    rod(r / 2, -r, c + r),
  ]);
  return tool ? boolean('difference', whole, tool) : whole;
}

/** Tubes between the nodes of a lattice, with a ball at each node. */
function frame(random: Random, members: number): Shape {
  const radius = random.pick([0.25, 0.5]);
  const joint = radius * random.pick([1, 1, 1.5]);
  const nodes: Point[] = [[0, 0, 0]];
  const parts = [ball(joint)];
  for (let i = 0; i <= members; i++) {
    const [from, ahead] = [random.pick(nodes), random.pick([0, 90, 180, 270])];
    const [degrees, out, up] = random.pick([
      [0, 0, 2],
      [90, 2, 0],
      [45, 2, 2],
      [135, 2, -2],
    ]);
    const [x, y] = [Number(ahead === 0) - Number(ahead === 180), Number(ahead === 90) - Number(ahead === 270)];
    const to: Point = [from[0] + out * x, from[1] + out * y, from[2] + up];
    const tube = rod(radius, 0, Math.sqrt(out * out + up * up));
    parts.push(moved(tube, turn(yAxis, degrees), turn(zAxis, ahead), shift(...from)), moved(ball(joint), shift(...to)));
    nodes.push(to);
  }
  return joined(random, 'union', parts);
}

/** The tools for a hole of radius r, down the z axis from `top` to `bottom`. */
function hole(random: Random, r: number, bottom: number, top: number): Shape[] {
  const middle = (bottom + top) / 2;
  return random.pick([
    [rod(r, bottom, top)],
    [rod(r, bottom - 1, top + 1)],
    [rod(r, bottom, top), rod(2 * r, top - 0.25, top)],
    [rod(r, bottom, top), taper(r, 2 * r, top - r, top)],
    [rod(r, middle, top), taper(0, r, middle - r, middle)],
    [rod(r, middle, top), ball(r, middle)],
  ]);
}

function flange(random: Random, bolts: number): Shape {
  const [hub, thickness, r] = [random.pick([1, 1.5]), halves(random, 1, 2), random.pick([0.25, 0.5])];
  const body = joined(random, 'union', [rod(4, 0, thickness), rod(hub, 0, 4), fillet(hub, r, thickness)]);
  const [tools, circle] = [hole(random, random.pick([0.25, 0.5]), 0, thickness), halves(random, 2, 3.5)];
  const holes = range(bolts).flatMap((i) =>
    tools.map((tool) => moved(tool, shift(circle, 0, 0), turn(zAxis, (360 * i) / bolts))),
  );
  const seal = random.chance(0.5) ? [hoop(hub + 0.5, 0.25)] : [];
  return joined(random, 'difference', [body, rod(hub - 0.5, 0, 4), ...seal, ...holes]);
}

/** A manifold: holes from all sides that run into one another. */
function block(random: Random, holes: number): Shape {
  const tools = range(holes + 1).flatMap(() => {
    const steps = [shift(halves(random, -1.5, 1.5), halves(random, -1, 1), 0), quarterTurn(random)];
    return hole(random, random.pick([0.25, 0.5]), -2, 2).map((tool) => moved(tool, ...steps));
  });
  return joined(random, 'difference', [box([-2, -2, -2], [2, 2, 2]), ...tools]);
}

/** Steps with fillets or tapers between them, and grooves, flats, keyways and cross holes. */
function shaft(random: Random, steps: number): Shape {
  const radii = range(steps).map((i) => 0.5 * (steps - i + 1));
  const lengths = radii.flatMap((r, i) => [
    rod(r, 2 * i, 2 * i + 2),
    ...(i === 0 ? [] : random.pick([[], [fillet(r, 0.25, 2 * i)], [taper(r + 0.5, r, 2 * i, 2 * i + 0.5)]])),
  ]);
  const cuts = radii.map((r, i) => {
    const key = moved(slot(0.5, 0.25, 1), turn(yAxis, 90), shift(r - 0.25, 0, 1.25));
    const cross = moved(rod(0.25, -r, r), turn(yAxis, 90), shift(0, 0, 1));
    const tool = random.pick([hoop(r, 0.25, 1), box([r - 0.25, -r, 1], [r, r, 2]), key, cross]);
    return moved(tool, turn(zAxis, random.pick([0, 90, 30])), shift(0, 0, 2 * i));
  });
  return joined(random, 'difference', [joined(random, 'union', lengths), ...cuts]);
}

function slot(length: number, r: number, height: number): Shape {
  const ring: ([number, number] | [number, number, number])[] = [
    [0, -r],
    [length, -r, 1],
    [length, r],
    [0, r, 1],
  ];
  return { type: 'extrude', profile: [ring], height };
}

/** A foot with round ends, an upright with a round top and a boss, a fillet between them, and slots. */
function bracket(random: Random, slots: number): Shape {
  const across = (shape: Shape, z: number) => moved(shape, turn(yAxis, 90), shift(0, 0, z));
  const [wall, r] = [halves(random, 0.5, 1), random.pick([0.5, 1])];
  const cove = moved(rod(r, -2, 2), turn(xAxis, 90), shift(wall + r, 0, 1 + r));
  const body = joined(random, 'union', [
    slot(4, 2, 1),
    box([0, -2, random.pick([0, 1])], [wall, 2, 4]),
    across(rod(2, 0, wall), 4),
    across(rod(random.pick([1.5, 2]), wall, wall + 0.5), 4),
    boolean('difference', box([wall, -2, 1], [wall + r, 2, 1 + r]), cove),
  ]);
  const cuts = range(slots - 1).map(() =>
    moved(slot(1, random.pick([0.25, 0.5]), 1), shift(halves(random, 2, 4), halves(random, -1.5, 1.5), 0)),
  );
  return joined(random, 'difference', [body, across(rod(1, 0, wall + 0.5), 4), ...cuts]);
}

/** No design at all: one primitive after another, added or taken away. */
function grid(random: Random, steps: number): Shape {
  const any = () => {
    const [a, b] = [halves(random, 0.5, 1.5), halves(random, 1, 3)];
    const shape = random.pick([
      rod(a, 0, b),
      ball(a),
      taper(a, 0, 0, b),
      hoop(a + 0.5, 0.5),
      box([-a, -a, 0], [a, a, b]),
    ]);
    const steps = [turn(xAxis, random.pick([0, 0, 45])), quarterTurn(random)];
    return moved(shape, ...steps, shift(halves(random, -1, 1), halves(random, -1, 1), halves(random, -1, 1)));
  };
  const operation = () => (random.chance(0.2) ? anyOperation(random) : random.pick(['union', 'difference']));
  return range(steps + 3).reduce<Shape>((whole) => boolean(operation(), whole, any()), rod(1.5, -2, 2));
}

/** Each takes how many features to give it. */
export const everydayModels: Record<string, (random: Random, features: number) => Shape> = {
  elbows,
  tees,
  rounded,
  frame,
  flange,
  block,
  shaft,
  bracket,
  grid,
};
