import { operations, type Shape, type TransformStep } from '../format/index.js';
import type { Family } from './family.js';
import { coordinateAxes } from './parts.js';

export const rotatedCubes: Family = {
  name: 'rotated-cubes',
  description: 'A cube against a copy turned by 45° down to 1e-15°',
  kind: 'solid',
  stresses: [{ name: 'angle', min: 1e-15, max: 45, scale: 'log', special: { value: 0, chance: 0.01 } }],
  generate(random, { angle }) {
    const axis = random.pick(['one', 'three', 'diagonal', 'any']);
    const axes = {
      one: [random.pick(coordinateAxes)],
      three: coordinateAxes,
      diagonal: [[1, random.sign(), random.pick([0, 1, 1])] as const],
      any: [random.direction()],
    }[axis];
    const turns = axes.map((about): TransformStep => ({ rotate: { axis: about, degrees: angle } }));
    const cube: Shape = { type: 'box', min: [-0.5, -0.5, -0.5], max: [0.5, 0.5, 0.5] };
    const operation = random.pick(operations);
    return {
      case: { model: { type: operation, of: [cube, { ...cube, transform: turns }] } },
      parameters: { contact: `about-${axis}`, operation },
    };
  },
};
