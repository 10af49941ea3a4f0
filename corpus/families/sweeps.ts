import { operations, type Point, type Point2, type Shape, type ShapeOfType } from '../format/index.js';
import type { Family } from './family.js';
import type { Random } from './random.js';
import { starRing } from './star.js';

/** With a hole, half the time. The outer ring's edges stay more than 0.4 from the centre. */
function profileAbout(random: Random, centre: Point2): Point2[][] {
  const outer = starRing(random, centre, 0.6, 1);
  const rings = random.chance(0.5) ? [outer, starRing(random, centre, 0.15, 0.3)] : [outer];
  return rings.map((ring) => (random.chance(0.5) ? ring : ring.toReversed()));
}

function straight(random: Random, changes: Partial<ShapeOfType<'sweep'>>): ShapeOfType<'sweep'> {
  const offset: Point = [random.decimal(-1, 1), random.decimal(-1, 1), random.decimal(0.5, 2)];
  return { type: 'sweep', profile: profileAbout(random, [0, 0]), offset, ...changes };
}

function turned(random: Random, changes: Partial<ShapeOfType<'revolve'>>): Shape {
  return { type: 'revolve', profile: profileAbout(random, [1.5, 0]), segments: random.integer(3, 12), ...changes };
}

/** Each kind of sweep, `gap` away from where it degenerates. */
const kinds: Record<string, (random: Random, gap: number) => Shape> = {
  oblique: (random, gap) => straight(random, { offset: [gap, 0, 1] }),
  tapered: (random, gap) => straight(random, { scale: 1 - gap }),
  pointed: (random, gap) => straight(random, { profile: [starRing(random, [0, 0], 0.6, 1)], scale: gap }),
  twisted: (random, gap) => {
    const steps = random.integer(1, 4);
    return straight(random, { twist: random.sign() * 10 * gap * steps, steps, scale: random.pick([1, 1, 0.75]) });
  },
  'nearly-closed': (random, gap) => turned(random, { degrees: 360 * (1 - gap / 2) }),
  'near-axis': (random, gap) => {
    const ring: Point2[] = [
      [gap, 0],
      [1, random.decimal(-0.5, 0.4)],
      [1.2, 1],
      [random.pick([gap, 0.5]), 0.8],
    ];
    return turned(random, { profile: [ring], degrees: random.pick([90, 180, 270, 360]) });
  },
};

/** A second operand that meets the sweep on a face, or nearly everywhere. */
function partnerOf(random: Random, shape: Shape): Shape {
  if (random.chance(0.4)) return { type: 'box', min: [0, 0, 0], max: [3, 3, 1] };
  if (shape.type === 'sweep') return { type: 'extrude', profile: shape.profile, height: shape.offset[2] };
  return { ...shape, transform: [{ mirror: { normal: [0, 1, 0] } }] };
}

export const sweeps: Family = {
  name: 'sweeps',
  description: 'Oblique, tapered, twisted and rotational sweeps close to degenerating, alone and as operands',
  kind: 'solid',
  stresses: [{ name: 'gap', min: 1e-15, max: 0.5, scale: 'log', special: { value: 0, chance: 0.1 } }],
  generate(random, { gap }) {
    const contact = random.pick(Object.keys(kinds));
    const shape = kinds[contact](random, gap);
    const operation = random.pick(['none', ...operations]);
    const model: Shape = operation === 'none' ? shape : { type: operation, of: [shape, partnerOf(random, shape)] };
    return { case: { model }, parameters: { contact, operation } };
  },
};
