import { HalfSpace } from '../build/half-space.js';
import { InputError, requireFinite } from '../math/errors.js';
import { boundingBox, isEmpty } from '../query/extent.js';
import { Solid } from '../topology/solid.js';
import { curvedBoolean } from './curved/many.js';
import { historyOf } from './history.js';
import type { Operation } from '../polyhedra/boolean/location.js';
import { planarBoolean } from '../polyhedra/boolean/many.js';

export interface BooleanOptions {
  /**
   * The distance below which features count as one. 0 asks for exact arithmetic on the numbers given. By default it is
   * 1e-9 of the smallest primitive's size. Above 0, it is never below the rounding of the coordinates.
   * Curved solids have no exact arithmetic: their least tolerance is 1e-12 of the largest coordinate.
   */
  readonly tolerance?: number;
}

/** A half-space may stand wherever the result stays bounded: not in a union, and not first in a difference. */
export type Operand = Solid | HalfSpace;

/** Operands, or lists of them, and then the options if there are any. */
export type BooleanArguments = (Operand | readonly Operand[])[] | [...(Operand | readonly Operand[])[], BooleanOptions];

/** The points in any operand. */
export function union(...operands: BooleanArguments): Solid {
  return combine('union', operands);
}

/** The points in every operand. Faces, edges and points that are all they share are dropped. */
export function intersection(...operands: BooleanArguments): Solid {
  return combine('intersection', operands);
}

/** The points in the first operand and in none of the others. */
export function difference(...operands: BooleanArguments): Solid {
  return combine('difference', operands);
}

function combine(operation: Operation, args: BooleanArguments): Solid {
  const { operands, tolerance } = readArguments(args);
  const solids = boundHalfSpaces(operation, operands);
  const bodies = solids.flatMap(({ body }) => (body.kind === 'planar' ? [body] : []));
  const { body, making } =
    bodies.length < solids.length
      ? curvedBoolean(operation, solids, tolerance)
      : planarBoolean(operation, bodies, tolerance);
  const given = solids.map((solid) => solid.body);
  return new Solid(body, making, historyOf(body, making, given, operation === 'difference' ? 1 : Infinity));
}

/** Cuts each half-space down to a block round the first solid, which holds the result. */
function boundHalfSpaces(operation: Operation, operands: readonly Operand[]): Solid[] {
  const holder = operation === 'intersection' ? operands.find((operand) => operand instanceof Solid) : operands[0];
  return operands.map((operand, i) => {
    if (operand instanceof Solid) return operand;
    if (operation === 'union' || !(holder instanceof Solid)) {
      throw new InputError(`operands[${i}]`, `is a half-space, which would leave this ${operation} unbounded`);
    }
    return isEmpty(holder) ? holder : operand.within(boundingBox(holder));
  });
}

const isOperand = (value: unknown): value is Operand => value instanceof Solid || value instanceof HalfSpace;

function readArguments(args: readonly unknown[]): { operands: Operand[]; tolerance: number | undefined } {
  const last = args.at(-1);
  const hasOptions = typeof last === 'object' && last !== null && !isOperand(last) && !Array.isArray(last);
  const { tolerance }: BooleanOptions = hasOptions ? last : {};
  const operands = (hasOptions ? args.slice(0, -1) : args).flat().map((operand, i) => {
    if (isOperand(operand)) return operand;
    throw new InputError(`operands[${i}]`, 'is not a solid');
  });
  if (operands.length === 0) throw new InputError('operands', 'there must be at least one');
  if (tolerance !== undefined) {
    requireFinite('tolerance', tolerance);
    if (tolerance < 0) throw new InputError('tolerance', `must be at least 0, but is ${tolerance}`);
  }
  return { operands, tolerance };
}
