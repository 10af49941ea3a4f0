import type { Operation, Point, Shape, TransformStep } from '../format/index.js';
import type { Stress } from './family.js';
import type { Random } from './random.js';

export const xAxis: Point = [1, 0, 0];
export const yAxis: Point = [0, 1, 0];
export const zAxis: Point = [0, 0, 1];
export const coordinateAxes = [xAxis, yAxis, zAxis];

/** Down to one unit in the last place of a coordinate near 1, and exactly 0. */
export const gapStress: Stress = {
  name: 'gap',
  min: 1.1e-16,
  max: 1e-2,
  scale: 'log',
  special: { value: 0, chance: 0.1 },
};

export function box(min: Point, max: Point): Shape {
  return { type: 'box', min, max };
}

export function boolean(type: Operation, ...of: Shape[]): Shape {
  return { type, of };
}

export function turn(axis: Point, degrees: number): TransformStep {
  return { rotate: { axis, degrees } };
}

export function shift(x: number, y: number, z: number): TransformStep {
  // Adding 0 turns -0, which JSON cannot hold, into 0.
  return { translate: [x + 0, y + 0, z + 0] };
}

/** The shape with further steps after its own. Steps that do nothing are left out. */
export function moved(shape: Shape, ...steps: TransformStep[]): Shape {
  const transform = [...(shape.transform ?? []), ...steps.filter((step) => !doesNothing(step))];
  return transform.length === 0 ? shape : { ...shape, transform };
}

function doesNothing(step: TransformStep): boolean {
  if ('translate' in step) return step.translate.every((x) => x === 0);
  return 'rotate' in step ? step.rotate.degrees === 0 : 'scale' in step && step.scale === 1;
}

export function anyTurn(random: Random): TransformStep {
  return turn(random.direction(), random.decimal(1, 179));
}

export function quarterTurn(random: Random): TransformStep {
  return turn(random.pick(coordinateAxes), random.pick([0, 90, 180, 270]));
}

/** A turn, a shift or both, which move a shape of size 1 by about `gap`. */
export function nudge(random: Random, gap: number): TransformStep[] {
  const anyAxis = () => random.pick([random.pick(coordinateAxes), random.direction()]);
  const [x, y, z] = anyAxis().map((share) => share * gap * random.between(-2, 2));
  const steps = [turn(anyAxis(), (gap * random.between(-2, 2) * 180) / Math.PI), shift(x, y, z)];
  return random.pick([steps, steps.slice(0, 1), steps.slice(1)]);
}

/** Steps for all operands alike: half the time they stay on the axes, and otherwise are turned and moved anywhere. */
export function commonPlacement(random: Random): { steps: TransformStep[]; placement: 'aligned' | 'turned' } {
  if (random.chance(0.5)) return { steps: [quarterTurn(random)], placement: 'aligned' };
  return { steps: [anyTurn(random), shift(...random.point(2))], placement: 'turned' };
}

/** Two operands in a random order, under one placement. */
export function placedPair(
  random: Random,
  operation: Operation,
  pair: readonly Shape[],
  steps: TransformStep[],
): Shape {
  const of = pair.map((shape) => moved(shape, ...steps));
  return { type: operation, of: random.chance(0.25) ? of.reverse() : of };
}

/** The first three corners run counter-clockwise seen from the fourth. */
export function tetrahedron(vertices: Point[]): Shape {
  const faces = [
    [0, 2, 1],
    [0, 1, 3],
    [1, 2, 3],
    [0, 3, 2],
  ];
  return { type: 'polyhedron', vertices, faces };
}

/** A ring from its coordinates in a row: x, y, x, y… */
export function ring(...coordinates: number[]): [number, number][] {
  return coordinates.flatMap((x, i): [number, number][] => (i % 2 === 0 ? [[x + 0, coordinates[i + 1] + 0]] : []));
}
