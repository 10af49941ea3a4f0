import type { Shape } from '../format/index.js';
import type { Family } from './family.js';
import {
  anyTurn,
  boolean,
  box,
  commonPlacement,
  moved,
  quarterTurn,
  ring,
  shift,
  turn,
  yAxis,
  zAxis,
} from './parts.js';
import { anyPlacement, randomTree } from './random-csg.js';
import type { Random } from './random.js';
import { Rounds } from './tangency.js';

function anyRound(random: Random, size: () => number): Shape {
  const make = new Rounds(random);
  const [a, b, c] = [size(), size(), size()];
  const makers: (() => Shape)[] = [
    () => make.cylinder(a, 2 * b),
    () => make.cylinder(a / 2, 4 * b),
    () => make.sphere(a),
    () => make.cone(a, random.pick([0, c / 2]), 2 * b),
    () => make.torus(a + 0.25, b / 2),
    () => box([-a, -b, -c], [a, b, c]),
    () => ({
      type: 'revolve',
      profile: [ring(0, -b, a, -b, a / 2, 0, a / 2, c, 0, c)],
      degrees: random.pick([360, 360, 270, 180, 90]),
    }),
  ];
  return random.pick(makers)();
}

function tree(random: Random, depth: number, aligned: boolean): Shape {
  const step = () => random.integer(-1, 1) / 2;
  const leaf = (): Shape => {
    if (aligned)
      return moved(
        anyRound(random, () => random.pick([0.5, 1])),
        quarterTurn(random),
        shift(step(), step(), step()),
      );
    const steps = random.chance(0.25) ? anyPlacement(random) : [anyTurn(random), shift(...random.point(0.6))];
    return moved(
      anyRound(random, () => random.decimal(0.5, 1.2)),
      ...steps,
    );
  };
  const first = moved(new Rounds(random).sphere(1), shift(step(), 0, 0));
  const model = randomTree(random, depth, leaf);
  // A tree of boxes alone would not be curved.
  return /sphere|cylinder|cone|torus|revolve/.test(JSON.stringify(model)) ? model : boolean('difference', model, first);
}

/** The top of every blank is at z = 1, and its bottom at z = 0. */
const blanks: ((random: Random) => Shape)[] = [
  () => box([-2, -2, 0], [2, 2, 1]),
  () => ({ type: 'cylinder', radius: 2, height: 1 }),
  (random) => {
    const r = random.pick([0.25, 0.5, 0.3]);
    const rim = moved(new Rounds(random).torus(2 - r, r), shift(0, 0, 1 - r));
    return boolean(
      'union',
      { type: 'cylinder', radius: 2, height: 1 - r },
      { type: 'cylinder', radius: 2 - r, height: 1 },
      rim,
    );
  },
];

/** Tools about the z axis, for a hole of radius r. */
const holes: Record<string, (r: number, bore: Shape) => Shape[]> = {
  bore: (_, bore) => [bore],
  counterbore: (r, bore) => [bore, moved({ type: 'cylinder', radius: 2 * r, height: 0.3 }, shift(0, 0, 0.7))],
  countersink: (r, bore) => [bore, moved({ type: 'cone', radius1: r, radius2: 2 * r, height: r }, shift(0, 0, 1 - r))],
  'ball-end': (r) => [
    moved({ type: 'cylinder', radius: r, height: 0.5 }, shift(0, 0, 0.5)),
    moved({ type: 'sphere', radius: r }, shift(0, 0, 0.5)),
  ],
  'rounded-rim': (r, bore) => {
    const collar = moved({ type: 'cylinder', radius: 1.5 * r, height: r / 2 }, shift(0, 0, 1 - r / 2));
    return [
      bore,
      boolean('difference', collar, moved({ type: 'torus', major: 1.5 * r, minor: r / 2 }, shift(0, 0, 1 - r / 2))),
    ];
  },
  'cross-bore': (r, bore) => [
    bore,
    moved({ type: 'cylinder', radius: r, height: 8 }, shift(0, 0, -4), turn(yAxis, 90), shift(0, 0, 0.5)),
  ],
};

function part(random: Random, features: number, kind: string): Shape {
  let model = random.pick(blanks)(random);
  for (let index = 0; index < features; index++) {
    const r = random.pick([0.25, 0.2, random.decimal(0.1, 0.4)]);
    const overrun = random.pick([0, 0, 0.5]);
    const bore = moved({ type: 'cylinder', radius: r, height: 1 + 2 * overrun }, shift(0, 0, -overrun));
    const at = shift(random.pick([0, 1, 2 - r, 2 - 2 * r, random.decimal(0, 1.5)]), 0, 0);
    const [spin, around] = [
      turn(zAxis, random.pick([0, 90, 180, random.decimal(0, 360)])),
      turn(zAxis, random.pick([0, 60, 90, 180, 225])),
    ];
    const tools = holes[index === 0 ? kind : random.pick(Object.keys(holes))](r, bore);
    model = boolean('difference', model, ...tools.map((tool) => moved(tool, spin, at, around)));
  }
  return moved(model, ...commonPlacement(random).steps);
}

export const curvedCsg: Family = {
  name: 'curved-csg',
  description: 'Random trees of curved shapes, and parts with bores, counterbores, countersinks and rounded rims',
  kind: 'solid',
  curved: true,
  stresses: [{ name: 'depth', min: 1, max: 3, scale: 'integer', special: { value: 6, chance: 0.02 } }],
  generate(random, { depth }) {
    const contact = random.chance(0.55)
      ? random.pick(['general', 'general', 'lattice'])
      : random.pick(Object.keys(holes));
    const model = contact in holes ? part(random, depth, contact) : tree(random, depth, contact === 'lattice');
    return { case: { model }, parameters: { contact } };
  },
};
