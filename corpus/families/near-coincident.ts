import { operations, type Shape, type TransformStep } from '../format/index.js';
import type { Family } from './family.js';
import { anyTurn, boolean, box, gapStress, moved, placedPair, quarterTurn, ring, shift, turn } from './parts.js';
import type { Random } from './random.js';
import { contactName, cube, features, touching } from './touching.js';

/** Each gives a partner for the cube. `gap` is negative for an overlap. */
const partners: Record<string, (random: Random, gap: number) => Shape> = {
  'almost-same': (random, gap) => {
    const nudge = () => random.pick([-1, 0, 1]) * gap;
    return box([-1 + nudge(), -1 + nudge(), -1 + nudge()], [1 + nudge(), 1 + nudge(), 1 + gap]);
  },
  'almost-parallel': (random, gap) => {
    const reach = random.pick([0.5, 1, 1.5]);
    const slab = random.chance(0.5)
      ? box([-reach, -reach, 0], [reach, reach, 1])
      : box([-reach, -reach, -1], [reach, reach, 0]);
    const tilt = turn([1, random.pick([0, 1, 0.37]), 0], (gap * 180) / Math.PI);
    return moved(slab, tilt, shift(random.pick([0, 0.5, 1]), 0, 1));
  },
  'thin-plate': (random, gap) => {
    const reach = random.pick([0.5, 1, 1.5]);
    const plate = box([-reach, -reach, 0], [reach, reach, Math.abs(gap) || Number.EPSILON]);
    return moved(plate, ...(random.chance(0.5) ? [shift(0, 0, random.pick([0, 1]))] : [anyTurn(random)]));
  },
  'thin-wedge': (random, gap) => {
    const reach = random.pick([0.5, 1, 1.5]);
    const profile = [ring(-reach, 0, reach, 0, reach, Math.abs(gap) || Number.EPSILON)];
    return moved(
      { type: 'extrude', profile, height: 3 },
      shift(0, random.pick([0, 0.5, 1]), random.pick([-1.5, -1, 0])),
    );
  },
};

export const nearCoincident: Family = {
  name: 'near-coincident',
  description: 'Faces, edges and vertices with a tiny gap or overlap, and slivers, at any size and distance',
  kind: 'solid',
  stresses: [
    gapStress,
    { name: 'size', min: 1e-6, max: 1e6, scale: 'log', special: { value: 1, chance: 0.5 } },
    { name: 'distance', min: 1, max: 1e8, scale: 'log', special: { value: 0, chance: 0.7 } },
  ],
  generate(random, { gap, size, distance }) {
    const sign = random.sign();
    const [own, other] = [random.pick(features), random.pick(features)];
    const special = random.chance(0.45) ? random.pick(Object.keys(partners)) : undefined;
    const partner = special
      ? partners[special](random, sign * gap)
      : touching(random, own, other, sign * gap, random.chance(0.35));
    const turned = random.chance(0.4);
    const [x, y, z] = random.direction().map((part) => part * distance * size);
    // The distance is either the pair's from the origin, or that of a third operand from the pair.
    const withDistant = random.chance(0.35) && distance > 0;
    const steps: TransformStep[] = [turned ? anyTurn(random) : quarterTurn(random), { scale: size }];
    if (!withDistant) steps.push(shift(x, y, z));
    const operation = random.pick(operations);
    const pair = placedPair(random, operation, [cube, partner], steps);
    const distant = moved(cube, { scale: size }, shift(x + Math.sign(x) * 8 * size, y, z));
    const last = random.pick(['union', 'difference']);
    return {
      case: { model: withDistant ? boolean(last, pair, distant) : pair },
      parameters: {
        contact: special ?? contactName(own, other),
        operation,
        fit: sign > 0 ? 'gap' : 'overlap',
        placement: withDistant ? 'distant-operand' : turned ? 'turned' : 'aligned',
      },
    };
  },
};
