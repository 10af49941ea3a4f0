import { operations, type Operation, type Point, type Shape } from '../format/index.js';
import type { Family } from './family.js';
import { latticeShape } from './lattice.js';
import { boolean, box, moved, quarterTurn, ring, shift, tetrahedron } from './parts.js';
import type { Random } from './random.js';
import { contactName, cube, features, touching } from './touching.js';

type Arrangement = (random: Random, operation: Operation) => Shape;

const unitBox = (x: number, y: number, z: number) => box([x, y, z], [x + 1, y + 1, z + 1]);

const arrangements: Record<string, Arrangement> = {
  identical: (random, operation) => {
    const shape = latticeShape(random, 1);
    return random.chance(0.3) ? boolean(operation, shape, shape, shape) : boolean(operation, shape, shape);
  },
  'flush-hole': (random) => {
    const [low, high] = [random.pick([-1, -1, -0.5]), random.pick([1, 1, 0.5])];
    const r = random.pick([0.5, 1]);
    const outline = random.pick([
      ring(-r, -0.5, r, -0.5, r, 0.5, -r, 0.5),
      ring(-r, 0, 0, -r, r, 0, 0, r),
      ring(-1, -1, r, 0, 0, r),
    ]);
    const drill = moved({ type: 'extrude', profile: [outline], height: high - low }, shift(0, 0, low));
    const holed = boolean('difference', cube, drill);
    return random.chance(0.3) ? boolean(random.pick(['union', 'intersection']), holed, drill) : holed;
  },
  chequered: (random) => {
    const cells = Array.from({ length: random.integer(2, 5) }, () =>
      unitBox(random.integer(-1, 0), random.integer(-1, 0), random.integer(-1, 0)),
    );
    return random.chance(0.5)
      ? boolean('union', ...cells)
      : boolean('difference', moved(cube, { scale: random.pick([1, 2]) }), ...cells);
  },
  'slanted-face': (random, operation) => {
    // Decimals are not exact in binary, but both operands have the very same ones.
    const near = ([x, y, z]: Point): Point => [
      x + random.decimal(-0.2, 0.2),
      y + random.decimal(-0.2, 0.2),
      z + random.decimal(-0.2, 0.2),
    ];
    const [a, b, c] = [near([1, 0, 0]), near([0, 1, 0]), near([0, 0, 1])];
    const second = random.chance(0.7) ? [a, c, b, near([-0.5, -0.5, -0.5])] : [a, b, c, near([1.5, 1, 1])];
    return boolean(operation, tetrahedron([a, b, c, near([1, 1, 1])]), tetrahedron(second));
  },
  inscribed: (random, operation) => boolean(operation, cube, latticeShape(random, 0)),
  lattice: (random, operation) =>
    boolean(operation, latticeShape(random, 0), latticeShape(random, random.pick([1, 1, 2]))),
};

export const contacts: Family = {
  name: 'contacts',
  description: 'Exact touching of every kind, identical operands, flush holes and non-manifold results',
  kind: 'solid',
  stresses: [{ name: 'size', min: 1e-3, max: 1e3, scale: 'log', special: { value: 1, chance: 0.8 } }],
  generate(random, { size }) {
    const operation = random.pick(operations);
    const [own, other] = [random.pick(features), random.pick(features)];
    const named = random.chance(0.6) ? random.pick(Object.keys(arrangements)) : undefined;
    const model = named
      ? arrangements[named](random, operation)
      : boolean(operation, cube, touching(random, own, other, 0, random.chance(0.4)));
    // A power of two keeps every contact exact.
    const scale = 2 ** Math.round(Math.log2(size));
    return {
      case: { model: moved(model, quarterTurn(random), { scale }) },
      parameters: { contact: named ?? contactName(own, other), operation: model.type, size: scale },
    };
  },
};
