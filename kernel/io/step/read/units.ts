import type { Entity } from './entity.js';
import { LIMITS } from './limits.js';

/** What a representation's numbers mean. */
export interface Units {
  /** In millimetres. */
  readonly length: number;
  /** In radians. */
  readonly angle: number;
  /** The distance, in millimetres, below which the exporter holds points to be one; 0 if it does not say. */
  readonly uncertainty: number;
  /** The file names no unit of length, and millimetres are taken. */
  readonly isAssumed?: boolean;
}

/** Powers of ten. */
const PREFIXES = new Map(
  Object.entries({
    ...{ EXA: 18, PETA: 15, TERA: 12, GIGA: 9, MEGA: 6, KILO: 3, HECTO: 2, DECA: 1 },
    ...{ DECI: -1, CENTI: -2, MILLI: -3, MICRO: -6, NANO: -9, PICO: -12, FEMTO: -15, ATTO: -18 },
  }),
);

const DEGREE = Math.PI / 180;

/** Exporters write the degree to as few as six digits, but mean it exactly. */
const DEGREE_ROUNDING = 1e-5;

export function unitsOf(representation: Entity): Units {
  const context = representation.attributes('REPRESENTATION', 0)[2].entity();
  const listed = (type: string): Entity[] => (context.is(type) ? context.attributes(type, 2)[0].entities() : []);
  const units = listed('GLOBAL_UNIT_ASSIGNED_CONTEXT');
  const [length, angle] = (['length', 'angle'] as const).map((quantity) => {
    const unit = units.find((each) => quantityOf(each) === quantity);
    return unit && sizeOf(unit, 0);
  });
  const uncertainties = listed('GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT')
    .filter((measure) => quantityOf(measure.attributes('MEASURE_WITH_UNIT', 0)[1].entity()) === 'length')
    .map((measure) => amountOf(measure, 0));
  return {
    length: length ?? 1,
    angle: angle && Math.abs(angle / DEGREE - 1) < DEGREE_ROUNDING ? DEGREE : (angle ?? 1),
    uncertainty: uncertainties.reduce((most, each) => Math.max(most, each), 0),
    isAssumed: length === undefined,
  };
}

function quantityOf(unit: Entity): 'length' | 'angle' | undefined {
  const name = unit.is('SI_UNIT') ? unit.attributes('SI_UNIT')[1].enumeration() : '';
  if (unit.is('LENGTH_UNIT') || name === 'METRE') return 'length';
  if (unit.is('PLANE_ANGLE_UNIT') || name === 'RADIAN') return 'angle';
  // A unit that cannot be told might be the one of length.
  return unit.types.some((type) => type.endsWith('_UNIT')) ? undefined : unit.unsupported('a unit');
}

function amountOf(measure: Entity, depth: number): number {
  const [value, unit] = measure.attributes('MEASURE_WITH_UNIT', 0);
  return value.number() * sizeOf(unit.entity(), depth + 1);
}

function sizeOf(unit: Entity, depth: number): number {
  if (depth > LIMITS.nesting) unit.fail(`is defined by itself, or through more than ${LIMITS.nesting} other units`);
  if (unit.is('CONVERSION_BASED_UNIT')) {
    const size = amountOf(unit.attributes('CONVERSION_BASED_UNIT')[1].entity(), depth);
    return size > 0 && size < Infinity ? size : unit.fail(`a unit must have a positive size, but has ${size}`);
  }
  if (!unit.is('SI_UNIT')) unit.unsupported('a unit');
  const [prefix, name] = unit.attributes('SI_UNIT');
  const power = prefix.isGiven ? PREFIXES.get(prefix.enumeration()) : 0;
  if (power === undefined) unit.fail(`.${prefix.enumeration()}. is not a prefix of a unit`);
  // One exporter calls its unit of plane angle the steradian.
  if (name.enumeration().endsWith('RADIAN')) return Number(`1e${power}`);
  if (name.enumeration() === 'METRE') return Number(`1e${power + 3}`);
  return unit.fail(`.${name.enumeration()}. is not a unit of length or of angle`);
}
