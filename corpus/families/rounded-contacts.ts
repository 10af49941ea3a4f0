import { operations, type Point, type Shape, type TransformStep } from '../format/index.js';
import type { Draft, Family } from './family.js';
import { Cells, latticeBox, latticeShape, type LatticeBox } from './lattice.js';
import { anyTurn, boolean, box, coordinateAxes, moved, shift, turn } from './parts.js';
import type { Random } from './random.js';
import { contactName, cube, features, touching } from './touching.js';

/** Steps that amount to nothing, but for their rounding. */
function detour(random: Random): TransformStep[] {
  const axis = random.pick([random.pick(coordinateAxes), random.direction()]);
  const degrees = random.decimal(1, 179);
  const about = random.point(1);
  const routes: TransformStep[][] = [
    [turn(axis, degrees), turn(axis, -degrees)],
    [turn(axis, degrees), turn(axis, 360 - degrees)],
    [turn(axis, 120), turn(axis, 120), turn(axis, 120)],
    [{ rotate: { axis, degrees, about } }, { rotate: { axis, degrees: -degrees, about } }],
  ];
  return random.pick(routes);
}

/** A box that is made about the origin, and reaches its place on the lattice by turns that are not exact. */
function routedBox(random: Random, { min, max }: LatticeBox): Shape {
  const half = [0, 1, 2].map((k) => (max[k] - min[k]) / 2);
  const axis = random.integer(0, 2);
  const degrees = random.decimal(1, 89);
  const routes: [steps: TransformStep[], order: number[]][] = [
    [detour(random), [0, 1, 2]],
    // A quarter turn in two parts swaps the two other sides, and a third of a turn about the diagonal cycles all three.
    [
      [turn(coordinateAxes[axis], degrees), turn(coordinateAxes[axis], 90 - degrees)],
      [0, 1, 2].map((k) => (k === axis ? k : 3 - axis - k)),
    ],
    [
      [turn([1, 1, 1], degrees), turn([1, 1, 1], 120 - degrees)],
      [1, 2, 0],
    ],
  ];
  const [steps, order] = random.pick(routes);
  const corner = (sign: number): Point => [sign * half[order[0]], sign * half[order[1]], sign * half[order[2]]];
  return moved(box(corner(-1), corner(1)), ...steps, shift(min[0] + half[0], min[1] + half[1], min[2] + half[2]));
}

const latticeWidth = 6;

function latticeChain(random: Random, depth: number): Draft {
  const first = latticeBox(random, latticeWidth);
  const cells = new Cells(latticeWidth).apply('union', first);
  let model = routedBox(random, first);
  for (let step = 0; step < depth; step++) {
    const operation = random.chance(0.06)
      ? 'intersection'
      : random.pick(['union', 'union', 'union', 'difference', 'difference']);
    const trimmed = () => random.integer(0, 1);
    const next: LatticeBox =
      operation === 'intersection'
        ? {
            min: [trimmed(), trimmed(), trimmed()],
            max: [latticeWidth - trimmed(), latticeWidth - trimmed(), latticeWidth - trimmed()],
          }
        : latticeBox(random, latticeWidth, 4);
    cells.apply(operation, next);
    model = boolean(operation, model, routedBox(random, next));
  }
  return { case: { model, expect: cells.expectation() }, parameters: { contact: 'lattice-chain' } };
}

function roundedPair(random: Random): Draft {
  const [own, other] = [random.pick(features), random.pick(features)];
  const shape = latticeShape(random, 0);
  const pairs: [string, Shape, Shape][] = [
    ['identical', shape, shape],
    ['lattice', shape, latticeShape(random, 1)],
    [contactName(own, other), cube, touching(random, own, other, 0, random.chance(0.4))],
  ];
  const [contact, ...pair] = random.pick(pairs);
  const common = random.chance(0.5) ? [anyTurn(random), shift(...random.point(3))] : [];
  const operation = random.pick(operations);
  const model = boolean(operation, ...pair.map((operand) => moved(operand, ...detour(random), ...common)));
  return { case: { model }, parameters: { contact, operation } };
}

export const roundedContacts: Family = {
  name: 'rounded-contacts',
  description: 'Operands that reach one placement by different transforms, in pairs and in chains of up to 30',
  kind: 'solid',
  stresses: [{ name: 'depth', min: 2, max: 30, scale: 'integer', special: { value: 1, chance: 0.8 } }],
  generate: (random, { depth }) => (depth > 1 ? latticeChain(random, depth) : roundedPair(random)),
};
