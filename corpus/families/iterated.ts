import type { NamedShapes, Operation, Shape, TransformStep } from '../format/index.js';
import type { Draft, Family } from './family.js';
import { anyTurn, boolean, box, coordinateAxes, moved, shift, turn, zAxis } from './parts.js';
import type { Random } from './random.js';

const cube = box([-0.5, -0.5, -0.5], [0.5, 0.5, 0.5]);

/** Each step combines the last result with a turned copy of itself. */
export function selfChain(
  depth: number,
  step: (index: number) => [Operation, TransformStep],
): { model: Shape; shapes: NamedShapes } {
  const shapes: NamedShapes = { s0: cube };
  for (let index = 0; index < depth; index++) {
    const [operation, motion] = step(index);
    const last: Shape = { type: 'ref', name: `s${index}` };
    shapes[`s${index + 1}`] = boolean(operation, last, moved(last, motion));
  }
  return { model: { type: 'ref', name: `s${depth}` }, shapes };
}

type Chain = (random: Random, stress: { depth: number; cuts: number; angle: number }) => Draft['case'];

const chains: Record<string, Chain> = {
  // Hoffmann, Hopcroft and Karasick (1987) turn by 45° about x, y and z in turn.
  'self-intersection': (random, { depth, angle }) => {
    const degrees = random.pick([45, 30, random.decimal(1, 89), angle]);
    const first = random.integer(0, 2);
    return selfChain(depth, (index) => ['intersection', turn(coordinateAxes[(first + index) % 3], degrees)]);
  },
  // Segal (1990) takes intersections and unions in turn.
  alternating: (random, { depth }) =>
    selfChain(Math.min(depth, 4), (index) => [index % 2 === 0 ? 'intersection' : 'union', anyTurn(random)]),
  // A cutter that turns a little between cuts shaves off one thin wedge after another.
  shaving: (random, { cuts, angle }) => {
    const axis = random.pick([zAxis, random.direction()]);
    const cutter = box([random.pick([0.25, 0.5]), -1, -1], [2, 1, 1]);
    return { model: cutAgain(cuts, (index) => moved(cutter, turn(axis, angle * index))) };
  },
  milling: (random, { cuts }) => {
    const tool = random.pick<Shape>([
      { type: 'cylinder', radius: 0.2, height: 1, segments: random.pick([4, 6]) },
      box([-0.1, -0.1, 0], [0.1, 0.1, 1]),
      { type: 'cone', radius1: 0, radius2: 0.3, height: 0.5, segments: 4 },
    ]);
    const [feed, drift, sink] = [
      random.pick([0.1, 0.2, random.decimal(0.01, 0.2)]),
      random.pick([0, 0.05]),
      random.pick([0, 0, 0.01]),
    ];
    return {
      model: cutAgain(cuts, (index) => moved(tool, shift(-0.5 + feed * index, drift * index, 0.25 - sink * index))),
    };
  },
};

function cutAgain(cuts: number, cutter: (index: number) => Shape): Shape {
  let model = cube;
  for (let index = 0; index < cuts; index++) model = boolean('difference', model, cutter(index));
  return model;
}

export const iterated: Family = {
  name: 'iterated',
  description: 'Results as operands: a solid against its own turned copy, step after step, and repeated cuts',
  kind: 'solid',
  stresses: [
    { name: 'depth', min: 1, max: 3, scale: 'integer', special: { value: 6, chance: 0.03 } },
    { name: 'cuts', min: 2, max: 9, scale: 'integer', special: { value: 40, chance: 0.02 } },
    { name: 'angle', min: 1e-15, max: 10, scale: 'log', special: { value: 0, chance: 0.03 } },
  ],
  generate(random, { depth, cuts, angle }) {
    const contact = random.pick(Object.keys(chains));
    return { case: chains[contact](random, { depth, cuts, angle }), parameters: { contact } };
  },
};
