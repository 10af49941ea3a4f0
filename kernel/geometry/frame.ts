import { InputError, requireFinite } from '../math/errors.js';
import type { Transform } from '../math/transform.js';
import { addScaled, cross, dot, norm, normalize, perpendicular, scale, sub, type Vec3 } from '../math/vec3.js';

/** What a chain of rotations leaves in the products of unit axes, and the least change of scale that is taken for one. */
const [SKEW_ROUNDING, SCALE_ROUNDING] = [1e-14, 4e-15];

/** Between these sizes a coordinate's square neither overflows nor underflows. */
const [LEAST_SAFE, GREATEST_SAFE] = [1e-100, 1e100];

/** An origin and three unit axes at right angles. A mirror makes it left-handed. */
export class Frame {
  static readonly world = new Frame([0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]);

  constructor(
    readonly origin: Vec3,
    readonly x: Vec3,
    readonly y: Vec3,
    readonly z: Vec3,
  ) {}

  /** The right-handed frame with z along `axis`, and x as near to `towards` as that allows. */
  static about(origin: Vec3, axis: Vec3, towards?: Vec3): Frame {
    requireFinite('origin', ...origin);
    const z = unit('axis', axis);
    const x = towards ? unit('towards', cross(cross(z, towards), z)) : perpendicular(z);
    return new Frame(origin, x, cross(z, x), z);
  }

  point(a: number, b: number, c = 0): Vec3 {
    const { origin: o, x, y, z } = this;
    return [
      o[0] + (a * x[0] + b * y[0] + c * z[0]),
      o[1] + (a * x[1] + b * y[1] + c * z[1]),
      o[2] + (a * x[2] + b * y[2] + c * z[2]),
    ];
  }

  vector(a: number, b: number, c = 0): Vec3 {
    const { x, y, z } = this;
    return [a * x[0] + b * y[0] + c * z[0], a * x[1] + b * y[1] + c * z[1], a * x[2] + b * y[2] + c * z[2]];
  }

  /** The coordinates of a point in this frame. */
  local(point: Vec3): Vec3 {
    const offset = sub(point, this.origin);
    return [dot(offset, this.x), dot(offset, this.y), dot(offset, this.z)];
  }

  /** Moved along its own z axis. */
  raised(height: number): Frame {
    return new Frame(addScaled(this.origin, this.z, height), this.x, this.y, this.z);
  }

  /** Turned half way round its own z axis. */
  halfTurned(): Frame {
    return new Frame(this.origin, scale(this.x, -1), scale(this.y, -1), this.z);
  }

  /** With y turned over, if a mirror has made it left-handed. */
  rightHanded(): Frame {
    return new Frame(this.origin, this.x, cross(this.z, this.x), this.z);
  }

  /** The image under a map that keeps shapes, with the factor by which it scales; otherwise undefined. */
  similar(map: Transform): { frame: Frame; factor: number } | undefined {
    const [x, y, z] = [map.vector(this.x), map.vector(this.y), map.vector(this.z)];
    const square = (dot(x, x) + dot(y, y) + dot(z, z)) / 3;
    const flaws = [dot(x, x) - square, dot(y, y) - square, dot(x, y), dot(y, z), dot(z, x)];
    if (flaws.some((flaw) => Math.abs(flaw) > SKEW_ROUNDING * square)) return undefined;
    // A turn must not change a radius by a rounding.
    const factor = Math.abs(square - 1) < SCALE_ROUNDING ? 1 : Math.sqrt(square);
    return { frame: new Frame(map.point(this.origin), normalize(x), normalize(y), normalize(z)), factor };
  }
}

export function unit(parameter: string, vector: Vec3): Vec3 {
  requireFinite(parameter, ...vector);
  const largest = Math.max(...vector.map(Math.abs));
  if (largest === 0) throw new InputError(parameter, 'must not be zero');
  const safe = largest > GREATEST_SAFE || largest < LEAST_SAFE ? scale(vector, 1 / largest) : vector;
  return norm(safe) === 1 ? safe : normalize(safe);
}
