import { operations } from '../format/index.js';
import type { Family, Stress } from './family.js';
import { commonPlacement, placedPair } from './parts.js';
import { pointTangency, ringTangency, Rounds } from './tangency.js';

export const nudgeStress: Stress = {
  name: 'gap',
  min: 1e-15,
  max: 1e-2,
  scale: 'log',
  special: { value: 0, chance: 0.3 },
};

export const tangentIntersections: Family = {
  name: 'tangent-intersections',
  description: 'Every pair of curved surfaces, tangent inside and outside, exactly and nudged by 1e-2 to 1e-15',
  kind: 'solid',
  curved: true,
  stresses: [nudgeStress],
  generate(random, { gap }) {
    const sign = random.sign();
    const arrange = random.chance(0.3) ? ringTangency : pointTangency;
    const { pair, contact, side } = arrange(random, new Rounds(random), sign * gap);
    const { steps, placement } = commonPlacement(random);
    const operation = random.pick(operations);
    return {
      case: { model: placedPair(random, operation, pair, steps) },
      parameters: { contact, side, operation, fit: sign > 0 ? 'gap' : 'overlap', placement },
    };
  },
};
