/** Points, directions, axes and transformations, in millimetres. Those of a plane get a third coordinate of 0. */
import { Frame, unit } from '../../../geometry/frame.js';
import { Transform } from '../../../math/transform.js';
import { cross, dot, norm, scale, type Vec3 } from '../../../math/vec3.js';
import type { Attribute, Entity } from './entity.js';
import { LIMITS } from './limits.js';
import type { Units } from './units.js';

/** The sine of the least angle between two directions that still tells a plane. */
const LEAST_SINE = 1e-9;

export function lengthOf(entity: Entity, value: number, units: Units): number {
  const length = value * units.length;
  if (Math.abs(length) <= LIMITS.length) return length;
  return entity.fail(`a length of ${length} mm is beyond the limit of ${LIMITS.length.toExponential()}`);
}

function coordinatesOf(entity: Entity, type: string): Vec3 {
  const numbers = entity.attributes(type)[0].numbers();
  if (numbers.length < 2 || numbers.length > 3) entity.fail(`needs 2 or 3 coordinates, but has ${numbers.length}`);
  return [numbers[0], numbers[1], numbers.at(2) ?? 0];
}

export function readPoint(reference: Attribute, units: Units): Vec3 {
  const entity = reference.entity('CARTESIAN_POINT');
  const [x, y, z] = coordinatesOf(entity, 'CARTESIAN_POINT');
  return [lengthOf(entity, x, units), lengthOf(entity, y, units), lengthOf(entity, z, units)];
}

export function readDirection(reference: Attribute, otherwise?: Vec3): Vec3 {
  if (otherwise && !reference.isGiven) return otherwise;
  const entity = reference.entity('DIRECTION');
  return entity.blamedFor(() => unit('its length', coordinatesOf(entity, 'DIRECTION')));
}

export function readVector(reference: Attribute, units: Units): Vec3 {
  const entity = reference.entity('VECTOR');
  const [direction, magnitude] = entity.attributes('VECTOR');
  // Only trimming by parameter needs the magnitude, and some exporters leave it at 0.
  return scale(readDirection(direction), lengthOf(entity, magnitude.number() || 1, units));
}

/** Where the x axis is not given, or lies along z, it is the one that ISO 10303-42 prescribes. */
function frameAbout(origin: Vec3, z: Vec3, x?: Vec3): Frame {
  const choices: Vec3[] = [x ?? z, [1, 0, 0], [0, 1, 0]];
  return Frame.about(
    origin,
    z,
    choices.find((each) => norm(cross(z, each)) > LEAST_SINE),
  );
}

export function readFrame(reference: Attribute, units: Units): Frame {
  const entity = reference.entity('AXIS2_PLACEMENT_3D', 'AXIS2_PLACEMENT_2D', 'AXIS1_PLACEMENT');
  const origin = readPoint(entity.attributes('PLACEMENT')[0], units);
  const up: Vec3 = [0, 0, 1];
  if (entity.is('AXIS1_PLACEMENT'))
    return frameAbout(origin, readDirection(entity.attributes('AXIS1_PLACEMENT', 2)[0], up));
  if (entity.is('AXIS2_PLACEMENT_2D'))
    return frameAbout(origin, up, readDirection(entity.attributes('AXIS2_PLACEMENT_2D', 2)[0], up));
  const [axis, towards] = entity.attributes('AXIS2_PLACEMENT_3D', 2);
  const z = readDirection(axis, up);
  return frameAbout(origin, z, readDirection(towards, z));
}

/** The map from the coordinates of an axis placement or a transformation operator to those in which it is given. */
export function readTransform(reference: Attribute, units: Units): Transform {
  const entity = reference.entity();
  if (!entity.is('CARTESIAN_TRANSFORMATION_OPERATOR_3D')) return mapOutOf(readFrame(reference, units));
  // It inherits a name from each of two supertypes and a description from one, and exporters differ in which they write.
  const names = entity.attributes('CARTESIAN_TRANSFORMATION_OPERATOR', 0).findIndex((each) => !each.isText);
  const [first, second, origin, factor] = entity.attributes('CARTESIAN_TRANSFORMATION_OPERATOR', names);
  const z = readDirection(entity.attributes('CARTESIAN_TRANSFORMATION_OPERATOR_3D', names + 4)[0], [0, 0, 1]);
  const { x, y } = frameAbout([0, 0, 0], z, readDirection(first, z));
  const side = dot(y, readDirection(second, y)) < 0 ? -1 : 1;
  const frame = new Frame(readPoint(origin, units), x, scale(y, side), z);
  return entity.blamedFor(() => mapOutOf(frame, factor.isGiven ? factor.number() : 1));
}

export const mapOutOf = ({ origin, x, y, z }: Frame, factor = 1): Transform =>
  Transform.matrix([0, 1, 2].flatMap((k) => [factor * x[k], factor * y[k], factor * z[k], origin[k]]));
