import { operations } from '../format/index.js';
import type { Family } from './family.js';
import { commonPlacement, gapStress, placedPair } from './parts.js';
import { pointTangency, ringTangency, Rounds } from './tangency.js';

export const facetedTangents: Family = {
  name: 'faceted-tangents',
  description: 'Faceted cylinders, cones, spheres and tori that touch from inside and outside',
  kind: 'solid',
  stresses: [
    { ...gapStress, special: { value: 0, chance: 0.35 } },
    { name: 'segments', min: 3, max: 10, scale: 'integer', special: { value: 24, chance: 0.01 } },
  ],
  generate(random, { gap, segments }) {
    const sign = random.sign();
    const arrange = random.chance(0.3) ? ringTangency : pointTangency;
    const { pair, contact, side } = arrange(random, new Rounds(random, segments), sign * gap);
    const { steps, placement } = commonPlacement(random);
    const operation = random.pick(operations);
    return {
      case: { model: placedPair(random, operation, pair, steps) },
      parameters: { contact, side, operation, fit: sign > 0 ? 'gap' : 'overlap', placement },
    };
  },
};
