import type { Operation, Shape } from '../format/index.js';
import type { Family } from './family.js';
import { range } from './geometry/curves.js';
import { anyTurn, boolean, box, commonPlacement, moved, nudge, shift, turn, xAxis, zAxis } from './parts.js';
import { anyOperation } from './random-csg.js';
import type { Random } from './random.js';
import { bentAway, blockUnder, heightAt, loft, pebble, reknotted, terrain, twins } from './spline-shapes.js';
import type { Terrain } from './spline-shapes.js';

type Maker = (random: Random, top: Terrain, gap: number) => [Operation, ...Shape[]];

const closed = (random: Random): Shape => random.pick([pebble, loft])(random);

/** The level that this share of a terrain lies below. */
function levelOf(top: Terrain, share: number): number {
  const heights = range(400).map((k) => heightAt(top, (k % 20) / 4.75, Math.floor(k / 20) / 4.75));
  return heights.sort((a, b) => a - b)[Math.floor(share * heights.length)];
}

const makers: Record<string, Maker> = {
  /** Islands, some far smaller than a span. */
  tips: (random, top) => [
    'intersection',
    blockUnder(top, 0),
    box([-1, -1, levelOf(top, random.between(0.7, 0.995))], [5, 5, 2]),
  ],
  /** The cutter's walls are flush with the block's. */
  hollows: (random, top) => [
    'difference',
    box([0, 0, 0.25], [4, 4, levelOf(top, random.between(0.005, 0.3))]),
    blockUnder(top, 0),
  ],
  /** Two blocks face to face, with voids and tunnels between them, or lenses in common. */
  'two-tops'(random, top) {
    const other = blockUnder(terrain(random, top.heights.length - 3), 0);
    const steps = [turn(xAxis, 180), shift(random.pick([0, 0.37]), 4, random.decimal(1.85, 2.1))];
    return [anyOperation(random), blockUnder(top, 0), moved(other, ...steps)];
  },
  drilled(random, top) {
    const tool = () => {
      const radius = random.logScale(0.02, 0.6);
      const shape = random.pick<Shape>([
        moved({ type: 'cylinder', radius, height: 2 }, shift(0, 0, -1)),
        { type: 'sphere', radius },
        { type: 'torus', major: 2 * radius, minor: radius / 2 },
        moved({ type: 'cone', radius1: 0, radius2: radius, height: 1 }, shift(0, 0, -0.5)),
      ]);
      return moved(shape, turn(xAxis, random.pick([0, 0, 20])), shift(random.decimal(0, 4), random.decimal(0, 4), 1));
    };
    return ['difference', blockUnder(top, 0), ...range(random.integer(1, 4)).map(tool)];
  },
  /** One surface under two sets of knots. */
  'same-top'(random, top, gap) {
    const part = reknotted(
      top,
      random.pick([0, random.decimal(0.2, 1.5)]),
      random.decimal(1.6, 2.4),
      random.decimal(2.5, 4),
    );
    const other = moved(blockUnder(part, random.pick([-1, 0, 2])), shift(0, 0, random.sign() * gap));
    return [anyOperation(random), blockUnder(top, 0), other];
  },
  /** Two faces tangent all along a free-form curve. */
  'tangent-tops'(random, top, gap) {
    const [a, b] = [random.decimal(0.3, 1), random.pick([0, random.decimal(-0.5, 0.5)])];
    const bent = bentAway(top, [a, b, 2 * (a + b)], random.sign() * random.decimal(0.01, 0.05));
    const other = moved(blockUnder(bent, random.pick([-1, 3])), shift(0, 0, random.sign() * gap));
    return [anyOperation(random), blockUnder(top, 0), other];
  },
  /** Rational patches against the very surface that they stand for. */
  twins(random, _, gap) {
    const [patched, plain] = twins(random);
    const spin = turn(zAxis, random.pick([0, 45, random.decimal(0, 360)]));
    const half = random.chance(0.6) ? boolean('intersection', plain, box([-2, -2, 0.25], [0.25, 2, 3])) : plain;
    return [anyOperation(random), patched, moved(half, spin, ...nudge(random, gap))];
  },
  /** Seams and poles, anywhere. */
  general(random) {
    const other = random.pick([closed(random), ...twins(random), box([-1, -0.5, -0.3], [1, 0.5, 0.3])]);
    return [anyOperation(random), closed(random), moved(other, anyTurn(random), shift(...random.point(0.8)))];
  },
  /** A cavity, which may break through the wall. */
  void(random) {
    const inner = moved(closed(random), { scale: random.logScale(0.005, 0.7) }, anyTurn(random));
    return ['difference', closed(random), moved(inner, shift(...random.point(0.4)))];
  },
  'nudged-copy'(random, top, gap) {
    const shape = random.pick([closed(random), blockUnder(top, 0)]);
    return [anyOperation(random), shape, moved(shape, ...nudge(random, gap))];
  },
};

const withGap = ['same-top', 'tangent-tops', 'twins', 'nudged-copy'];

export const freeForm: Family = {
  name: 'free-form',
  description: 'B-spline solids: islands, voids, crossing and tangent faces, and one surface written in two ways',
  kind: 'solid',
  curved: true,
  stresses: [
    { name: 'gap', min: 1e-12, max: 1e-2, scale: 'log', special: { value: 0, chance: 0.5 } },
    { name: 'spans', min: 1, max: 5, scale: 'integer', special: { value: 14, chance: 0.03 } },
  ],
  generate(random, { gap, spans }) {
    const contact = random.pick(Object.keys(makers));
    const { steps, placement } = commonPlacement(random);
    const [operation, ...operands] = makers[contact](random, terrain(random, spans), gap);
    const model = boolean(operation, ...operands.map((operand) => moved(operand, ...steps)));
    return {
      case: { model },
      parameters: { contact, operation, placement, ...(!withGap.includes(contact) && { gap: 0 }) },
    };
  },
};
