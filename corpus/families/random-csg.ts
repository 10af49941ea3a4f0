import type { Operation, Shape, TransformStep } from '../format/index.js';
import type { Family } from './family.js';
import { latticeBox, latticeShape } from './lattice.js';
import { anyTurn, box, gapStress, moved, nudge, ring, shift, tetrahedron } from './parts.js';
import type { Random } from './random.js';

/** Intersections are rarer than the others, as a tree full of them is mostly empty. */
export function anyOperation(random: Random): Operation {
  return random.pick(['union', 'union', 'difference', 'difference', 'intersection']);
}

/** A tree with one branch of exactly `depth` Booleans, and shorter ones beside it. */
export function randomTree(random: Random, depth: number, leaf: () => Shape): Shape {
  if (depth <= 0) return leaf();
  const type = anyOperation(random);
  const of = [
    randomTree(random, depth - 1, leaf),
    randomTree(random, random.chance(0.25) ? Math.min(depth - 1, 2) : 0, leaf),
  ];
  if (random.chance(0.15)) of.push(leaf());
  return { type, of: random.chance(0.2) ? of.reverse() : of };
}

export function anyPrimitive(random: Random): Shape {
  const size = () => random.decimal(0.5, 1.2);
  const makers: (() => Shape)[] = [
    () => box([-size(), -size(), -size()], [size(), size(), size()]),
    () => box([0, 0, 0], [size(), size(), 2 * size()]),
    () =>
      tetrahedron([
        [-size(), -size(), -0.5],
        [2 * size(), 0, -0.5],
        [0, 2 * size(), -0.5],
        [0, 0, 2 * size()],
      ]),
    () => ({ type: 'cylinder', radius: size(), height: 2 * size(), segments: random.integer(3, 9) }),
    () => ({
      type: 'cone',
      radius1: size(),
      radius2: random.pick([0, size()]),
      height: 2 * size(),
      segments: random.integer(3, 7),
    }),
    () => ({ type: 'sphere', radius: size(), segments: random.integer(3, 7) }),
    () => ({ type: 'torus', major: size() + 0.2, minor: 0.4, segments: random.integer(3, 5) }),
    () => ({
      type: 'extrude',
      profile: [ring(-1, -1, 1, -1, 1, 1, 0, size() - 0.3, -1, 1), ring(-0.5, -0.6, 0.5, -0.6, 0, 0)],
      height: size(),
    }),
    () => {
      const profile = [ring(random.pick([0, 0.3]), 0, size() + 0.3, 0, 0.6, 0.4, 0.9, 1, 0, size() + 0.6)];
      return { type: 'revolve', profile, degrees: random.pick([360, 180, 90, 250]), segments: random.integer(3, 4) };
    },
  ];
  return random.pick(makers)();
}

/** Mostly rigid, but now and then mirrored, stretched or sheared. */
export function anyPlacement(random: Random): TransformStep[] {
  const factor = () => random.decimal(0.6, 1.5);
  const distortions: TransformStep[] = [
    { mirror: { normal: random.direction() } },
    { scale: [factor(), factor(), factor()] },
    { matrix: [1, random.decimal(0.1, 0.5), 0, 0, 0, 1, random.decimal(0.1, 0.5), 0, 0, 0, factor(), 0] },
  ];
  return [...(random.chance(0.2) ? [random.pick(distortions)] : []), anyTurn(random), shift(...random.point(0.6))];
}

const leaves: Record<string, (random: Random, gap: number) => Shape> = {
  'lattice-boxes': (random) => ({ type: 'box', ...latticeBox(random, 4) }),
  'decimal-boxes': (random) => {
    // Tenths are not exact in binary, so faces that were meant to meet miss each other by a rounding.
    const { min, max } = latticeBox(random, 4);
    return moved(
      box([0, 0, 0], [(max[0] - min[0]) / 10, (max[1] - min[1]) / 10, (max[2] - min[2]) / 10]),
      shift(min[0] / 10, min[1] / 10, min[2] / 10),
    );
  },
  'lattice-shapes': (random) => latticeShape(random, 1),
  'nudged-lattice': (random, gap) => moved(latticeShape(random, 1), ...nudge(random, gap)),
  general: (random) => moved(anyPrimitive(random), ...anyPlacement(random)),
};

export const randomCsg: Family = {
  name: 'random-csg',
  description: 'Random trees of every polyhedral shape and transform, on a lattice and off it',
  kind: 'solid',
  stresses: [{ name: 'depth', min: 1, max: 4, scale: 'integer', special: { value: 10, chance: 0.02 } }, gapStress],
  generate(random, { depth, gap }) {
    const contact = random.pick([...Object.keys(leaves), 'general', 'nudged-lattice']);
    return {
      case: { model: randomTree(random, depth, () => leaves[contact](random, gap)) },
      parameters: { contact, ...(contact !== 'nudged-lattice' && { gap: 0 }) },
    };
  },
};
