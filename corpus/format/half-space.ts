import { CaseError } from './errors.js';
import { direction, point } from './fields.js';
import { isRecord } from './validate.js';
import { defineVariant } from './variant.js';

/** All of space behind a plane. `normal` points out of it. */
export const halfSpace = defineVariant('halfspace', { point, normal: direction });

const isHalfSpace = (shape: unknown): boolean => isRecord(shape) && shape.type === 'halfspace';

/** A half-space may stand only where its Boolean's result is bounded. */
export function checkHalfSpacePlace(shape: unknown, parent: unknown): void {
  const { type, of } = isRecord(parent) ? parent : { type: undefined, of: undefined };
  const operands: unknown[] = Array.isArray(of) ? of : [];
  if (type === 'intersection' ? !operands.every(isHalfSpace) : type === 'difference' && operands[0] !== shape) return;
  throw new CaseError(
    'a halfspace is unbounded: it must be an operand of an intersection with a bounded shape, or a later one of a difference',
  );
}
