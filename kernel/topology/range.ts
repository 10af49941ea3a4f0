import { InputError } from '../math/errors.js';

/** Beyond these lengths a volume leaves the range of doubles. */
const SIZES = [1e-100, 1e100];

/** And beyond these, the equation of a torus does. */
export const BOOLEAN_SIZES = [1e-70, 1e70];

/** @throws InputError unless a length of a curved solid is one that the kernel can compute with */
export function requireCurvedSize(parameter: string, length: number, [least, most] = SIZES): void {
  if (length >= least && length <= most) return;
  throw new InputError(
    parameter,
    `a curved solid's lengths must lie between ${least} and ${most}, but one is ${length}`,
  );
}
