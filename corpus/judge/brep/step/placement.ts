import type { Matrix, Point } from '../../../format/index.js';
import { norm, normalize, times } from '../../space/vectors.js';
import { frameAt, type Frame } from '../frame.js';
import type { Entity } from './part21.js';

/** What one of a representation's units is worth in millimetres, and in radians. */
export interface Units {
  length: number;
  angle: number;
}

const prefixes: Partial<Record<string, number>> = {
  KILO: 1e3,
  HECTO: 1e2,
  DECA: 10,
  DECI: 0.1,
  CENTI: 1e-2,
  MILLI: 1e-3,
  MICRO: 1e-6,
  NANO: 1e-9,
};
const longestConversion = 8;

export function unitsOf(representation: Entity): Units {
  const context = representation.fields('REPRESENTATION').entity(2);
  const assigned = 'GLOBAL_UNIT_ASSIGNED_CONTEXT';
  const units = context.is(assigned) ? context.fields(assigned).entities(-1) : [];
  const [length, angle] = ['LENGTH_UNIT', 'PLANE_ANGLE_UNIT'].map((kind) => units.find((unit) => unit.is(kind)));
  return { length: length ? 1000 * inSiUnits(length) : 1, angle: angle ? inSiUnits(angle) : 1 };
}

function inSiUnits(unit: Entity, depth = 0): number {
  if (unit.is('SI_UNIT')) return prefixes[String(unit.fields('SI_UNIT').values.at(-2))] ?? 1;
  if (depth > longestConversion) unit.fail('is defined by itself');
  const measure = unit.fields('CONVERSION_BASED_UNIT').entity(-1).fields('MEASURE_WITH_UNIT');
  return measure.number(0) * inSiUnits(measure.entity(1), depth + 1);
}

export function pointOf(entity: Entity): Point {
  const [x, y, z = 0] = entity.fields().numbers(1);
  return y === undefined ? entity.fail('has too few coordinates') : [x, y, z];
}

export function directionOf(entity: Entity): Point {
  const direction = pointOf(entity);
  return norm(direction) > 0 ? normalize(direction) : entity.fail('is a direction of no length');
}

/** Of an axis placement with one direction or two. */
export function frameOf(placement: Entity): Frame {
  const fields = placement.fields();
  const [z, x] = [2, 3].map((at) => fields.optional(at));
  return frameAt(pointOf(fields.entity(1)), z ? directionOf(z) : [0, 0, 1], x && directionOf(x));
}

/** From the coordinates of a placement or a transformation operator to those about it, both in millimetres. */
export function matrixOfPlacement(placement: Entity, { length }: Units): Matrix {
  const { origin, x, y, z } = placement.is('CARTESIAN_TRANSFORMATION_OPERATOR_3D')
    ? frameOfOperator(placement)
    : frameOf(placement);
  return [0, 1, 2].flatMap((k) => [x[k], y[k], z[k], origin[k] * length]);
}

function frameOfOperator(operator: Entity): Frame {
  const fields = operator.fields();
  const [first, second, third] = [-5, -4, -1].map((at) => fields.optional(at)).map((axis) => axis && directionOf(axis));
  const { origin, x, y, z } = frameAt(pointOf(fields.entity(-3)), third ?? [0, 0, 1], first);
  const scale = fields.values.at(-2) === undefined ? 1 : fields.number(-2);
  const mirrored = second !== undefined && second.reduce((sum, part, k) => sum + part * y[k], 0) < 0;
  return { origin, x: times(x, scale), y: times(y, mirrored ? -scale : scale), z: times(z, scale) };
}
