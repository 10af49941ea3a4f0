import { operations, type Shape } from '../format/index.js';
import type { Family } from './family.js';
import { anyTurn, commonPlacement, moved, placedPair, shift, turn, xAxis } from './parts.js';
import { nudgeStress } from './tangent-intersections.js';
import { Rounds } from './tangency.js';

/** Each makes a shape whose radius is larger by `growth`, and whose length is `length` times its usual one. */
const makers: Record<string, (make: Rounds, r: number, growth: number, length: number) => Shape> = {
  cylinder: (make, r, growth, length) => make.cylinder(r + growth, 2 * length),
  cone: (make, r, growth, length) =>
    make.cone(r * (1 + length / 2) + growth, r * (1 - length / 2) + growth, 2 * length),
  sphere: (make, r, growth) => make.sphere(r + growth),
  torus: (make, r, growth) => make.torus(1.5, r / 2 + growth),
};

export const nearCoincidentCurved: Family = {
  name: 'near-coincident-curved',
  description: 'Cylinders, cones, spheres and tori whose radii, axes or centres almost agree',
  kind: 'solid',
  curved: true,
  stresses: [{ ...nudgeStress, special: { value: 0, chance: 0.1 } }],
  generate(random, { gap }) {
    const surface = random.pick(Object.keys(makers));
    const differs = random.pick(surface === 'sphere' ? ['radius', 'centre'] : ['radius', 'centre', 'axis']);
    const [rounds, radius] = [new Rounds(random), random.pick([1, 0.5, random.decimal(0.3, 1.2)])];
    const nudge = random.sign() * gap;
    const first = makers[surface](rounds, radius, 0, 1);
    let second = makers[surface](rounds, radius, differs === 'radius' ? nudge : 0, random.pick([1, 1, 0.5, 1.5]));
    const [x, y, z] = random.pick([xAxis, [0, 0, 1], random.direction()]).map((share) => share * nudge);
    if (surface === 'sphere') second = moved(second, random.pick([turn(xAxis, 0), turn(xAxis, 90), anyTurn(random)]));
    if (differs === 'centre') second = moved(second, shift(x, y, z));
    if (differs === 'axis') second = moved(second, turn([1, random.pick([0, 1]), 0], (nudge * 180) / Math.PI));
    const { steps, placement } = commonPlacement(random);
    const operation = random.pick(operations);
    return {
      case: { model: placedPair(random, operation, [first, second], steps) },
      parameters: { contact: `${surface}-${differs}`, operation, placement },
    };
  },
};
