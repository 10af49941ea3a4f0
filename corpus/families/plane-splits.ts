import type { Point, Shape, TransformStep } from '../format/index.js';
import type { Family } from './family.js';
import type { Random } from './random.js';

const block = (min: Point, max: Point): Shape => ({ type: 'box', min, max });

/** Solids in the cube from 0 to 4, with corners on whole numbers, so that planes through lattice points graze them. */
const solids: Record<string, (random: Random) => Shape> = {
  // Splitting a notch at its foot leaves pieces that touch along an edge (Mäntylä 1986).
  notched: () => ({
    type: 'extrude',
    profile: [
      [
        [0, 0],
        [4, 0],
        [4, 4],
        [3, 4],
        [2, 2],
        [1, 4],
        [0, 4],
      ],
    ],
    height: 4,
  }),
  hollow: () => ({ type: 'difference', of: [block([0, 0, 0], [4, 4, 4]), block([1, 1, 1], [3, 3, 3])] }),
  tube: () => ({ type: 'difference', of: [block([0, 0, 0], [4, 4, 4]), block([1, 1, 0], [3, 3, 4])] }),
  blocks: (random) => ({
    type: 'union',
    of: Array.from({ length: random.integer(2, 6) }, () => {
      const [x, y, z] = [random.integer(0, 2), random.integer(0, 2), random.integer(0, 2)];
      return block([x, y, z], [x + random.integer(1, 2), y + random.integer(1, 2), z + random.integer(1, 2)]);
    }),
  }),
  ring: (random) => ({
    type: 'torus',
    major: 1.5,
    minor: 0.5,
    segments: random.pick([4, 8]),
    transform: [{ translate: [2, 2, 1.5] }],
  }),
};

/** How many coordinates of the normal are not zero decides what the plane can lie in. */
const contacts = { face: 1, edge: 2, vertex: 3 };

function grazingPlane(random: Random, contact: keyof typeof contacts, gap: number): Shape {
  const first = random.integer(0, 2);
  const entry = (axis: number): number => ((axis + first) % 3 < contacts[contact] ? random.pick([-2, -1, 1, 1]) : 0);
  const normal: Point = [entry(0), entry(1), entry(2)];
  const point: Point = [random.integer(1, 3), random.integer(1, 3), random.integer(0, 4)];
  const shift = 4 * gap * random.sign();
  const nudge = random.pick<TransformStep>([
    { translate: [shift * normal[0], shift * normal[1], shift * normal[2]] },
    { rotate: { axis: random.direction(), degrees: (gap * 180) / Math.PI, about: point } },
  ]);
  return { type: 'halfspace', point, normal, transform: [nudge] };
}

export const planeSplits: Family = {
  name: 'plane-splits',
  description: 'A solid cut by half-spaces whose planes lie in, or just off, its faces, edges and vertices',
  kind: 'solid',
  stresses: [{ name: 'gap', min: 1e-16, max: 0.1, scale: 'log', special: { value: 0, chance: 0.3 } }],
  generate(random, { gap }) {
    const solid = random.pick(Object.keys(solids));
    const contact = random.pick(['face', 'edge', 'vertex']);
    const operation = random.pick(['intersection', 'difference']);
    const subject = solids[solid](random);
    const planes = Array.from({ length: random.pick([1, 1, 2, 3]) }, () => grazingPlane(random, contact, gap));
    const turn = { rotate: { axis: random.direction(), degrees: random.pick([0, random.decimal(0, 360)]) } };
    return {
      case: { model: { type: operation, of: [subject, ...planes], transform: [turn] } },
      parameters: { contact, solid, operation },
    };
  },
};
