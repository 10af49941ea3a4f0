import { cosSin, type Operation, type Point2, type Shape, type TransformStep } from '../../../corpus/format/index.js';

/* The case format has no empty shape, so nothing stands for one here, and is worked out of the tree. */

export function combined(operation: Operation, operands: readonly (Shape | undefined)[]): Shape | undefined {
  const isEmpty =
    operation === 'intersection' ? operands.includes(undefined) : operation === 'difference' && !operands[0];
  if (isEmpty) return undefined;
  const of = operands.flatMap((operand, i) => {
    const spreads = operand?.type === 'union' && !operand.transform && operation !== 'intersection';
    return spreads && (operation === 'union' || i > 0) ? operand.of : (operand ?? []);
  });
  return of.length > 1 ? { type: operation, of } : of[0];
}

export function moved(shape: Shape | undefined, steps: readonly TransformStep[]): Shape | undefined {
  return shape && steps.length > 0 ? { ...shape, transform: [...(shape.transform ?? []), ...steps] } : shape;
}

/** A union need not be made to take its hull. */
export function hullOf(operands: readonly (Shape | undefined)[]): Shape | undefined {
  const membersOf = (shape: Shape | undefined): Shape[] =>
    shape?.type === 'union'
      ? shape.of.flatMap((member) => membersOf(moved(member, shape.transform ?? [])))
      : shape
        ? [shape]
        : [];
  const of = operands.flatMap(membersOf);
  return of.length > 0 ? { type: 'hull', of } : undefined;
}

/** OpenSCAD's sphere has no poles: its rings lie in the middles of equal bands of latitude. */
export function sphereProfile(radius: number, segments: number): Point2[] {
  const count = Math.ceil(segments / 2);
  const rings = Array.from({ length: count }, (_, i): Point2 => {
    const [cos, sin] = cosSin((90 * Math.abs(2 * i + 1 - count)) / count);
    return [radius * cos, Math.sign(2 * i + 1 - count) * radius * sin];
  });
  return [[0, rings[0][1]], ...rings, [0, rings[count - 1][1]]];
}
