import type { Point, Shape } from '../../format/index.js';
import { along } from '../../judge/space/vectors.js';
import type { Family } from '../family.js';
import { boolean, box, moved, quarterTurn, shift, turn } from '../parts.js';
import { anyOperation, anyPlacement, anyPrimitive, randomTree } from '../random-csg.js';
import type { Random } from '../random.js';
import { range } from './curves.js';

/** Its faces lie in the walls of cells. */
function gridBox(random: Random): Shape {
  const [x, y, z] = range(3).map(() => {
    const low = random.integer(-2, 1);
    return [low, random.integer(low + 1, 2)];
  });
  return box([x[0], y[0], z[0]], [x[1], y[1], z[1]]);
}

const leaves: Record<string, (random: Random, gap: number) => Shape> = {
  'on-walls': gridBox,
  'beside-walls': (random, gap) => moved(gridBox(random), shift(random.sign() * gap, 0, random.pick([0, gap]))),
  'across-walls': (random, gap) => moved(gridBox(random), turn(random.direction(), 45 * gap)),
  /** Tangent to walls, or all but. */
  curved(random, gap) {
    const radius = 1 + random.pick([0, gap, -gap]);
    return random.pick<Shape>([
      { type: 'sphere', radius },
      moved({ type: 'cylinder', radius, height: 1 }, shift(0.5, 0, -0.5)),
    ]);
  },
  general: (random) => moved(anyPrimitive(random), ...anyPlacement(random)),
};

export const octrees: Family = {
  name: 'octrees',
  description:
    'Octrees, voxels, membership and half-space trees of solids whose faces lie on, beside and across the cells’ walls',
  kind: 'octree',
  stresses: [
    { name: 'gap', min: 1e-15, max: 0.1, scale: 'log' },
    { name: 'depth', min: 2, max: 4, scale: 'integer', special: { value: 5, chance: 0.1 } },
  ],
  generate(random, { gap, depth }) {
    const contact = random.chance(0.08)
      ? 'curved'
      : random.pick(Object.keys(leaves).filter((name) => name !== 'curved'));
    const leaf = () => leaves[contact](random, gap);
    const whole =
      contact === 'curved'
        ? random.pick([leaf(), boolean(anyOperation(random), leaf(), box([0, -0.5, -2], [2, 0.5, 2]))])
        : randomTree(random, random.integer(contact === 'general' ? 0 : 1, 2), leaf);
    const knife: Shape = { type: 'halfspace', point: [0, 0, 1], normal: [random.pick([0, gap, 1]), 0, 1] };
    const solid =
      contact !== 'curved' && random.chance(0.15)
        ? boolean('intersection', whole, moved(knife, quarterTurn(random)))
        : whole;
    // Halves of the grid fall on faces, edges and corners that the operands share.
    const half = () => random.integer(-4, 4) / 2;
    const points = range(16).map((i): Point => along([half(), half(), half()], random.direction(), i < 12 ? 0 : gap));
    const side = random.pick([8, 8, 4]);
    return {
      case: { octree: { solid, min: [-side / 2, -side / 2, -side / 2], side, depth, points } },
      parameters: { contact },
    };
  },
};
