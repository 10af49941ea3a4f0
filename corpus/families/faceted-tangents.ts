import { operations } from '../format/index.js';
import type { Family } from './family.js';
import { commonPlacement, gapStress, moved, nudge, placedPair } from './parts.js';
import type { Random } from './random.js';
import { pointTangency, ringTangency, Rounds, type Tangency } from './tangency.js';

/** A shape against a nudged copy: every facet all but touches its twin. */
function almostSame(random: Random, rounds: Rounds, gap: number): Tangency {
  const shape = random.pick([
    rounds.cylinder(1, 2),
    rounds.cone(1, random.pick([0, 0.5]), 2),
    rounds.sphere(1),
    rounds.torus(1, 0.5),
  ]);
  return { pair: [shape, moved(shape, ...nudge(random, gap))], contact: 'almost-same', side: 'inside' };
}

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
    const arrange = random.pick([almostSame, ringTangency, ringTangency, pointTangency, pointTangency, pointTangency]);
    const { pair, contact, side } = arrange(random, new Rounds(random, segments), sign * gap);
    const { steps, placement } = commonPlacement(random);
    const operation = random.pick(operations);
    return {
      case: { model: placedPair(random, operation, pair, steps) },
      parameters: { contact, side, operation, fit: sign > 0 ? 'gap' : 'overlap', placement },
    };
  },
};
