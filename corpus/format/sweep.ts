import { z } from 'zod';
import { CaseError } from './errors.js';
import { orientProfile, type Facets } from './facets.js';
import { nonNegative, point, type Point } from './fields.js';
import { limits } from './limits.js';
import { checkProfile, straightProfileField } from './profile.js';
import { cosSin } from './transform.js';
import { defineVariant, type ValueOf } from './variant.js';

/** A profile in the plane z = 0 that moves by `offset`, while it is scaled and turned about the z axis. */
export const sweep = defineVariant(
  'sweep',
  {
    profile: straightProfileField,
    offset: point,
    scale: nonNegative.optional(),
    twist: z.number().optional(),
    steps: z.int().min(1).optional(),
  },
  ({ profile, offset, scale, twist = 0, steps = 1 }) => {
    checkProfile(profile);
    if (offset[2] <= 0) throw new CaseError(`must be more than 0, but is ${offset[2]}`, ['offset', 2]);
    if (scale === 0 && profile.length > 1) throw new CaseError('may be 0 only for a profile without holes', ['scale']);
    if (Math.abs(twist) >= 90 * steps) throw new CaseError('must be less than 90° for each step', ['twist']);
    const faces = 2 * steps * profile.flat().length;
    if (faces > limits.facets) throw new CaseError(`gives ${faces} faces; the limit is ${limits.facets}`, ['steps']);
  },
);

/** The polyhedron that a sweep stands for. Each face has its outer ring first. */
export function facetSweep(shape: ValueOf<typeof sweep>): Facets {
  const { offset, scale = 1, twist = 0 } = shape;
  const steps = twist === 0 ? 1 : (shape.steps ?? 1);
  const rings = orientProfile(shape.profile);
  const vertices: Point[] = [];
  const layerAt = (t: number): number[][] => {
    const [cos, sin] = cosSin(twist * t);
    const size = 1 - t + scale * t;
    const place = ([x, y]: readonly number[]): number =>
      vertices.push([
        size * (cos * x - sin * y) + offset[0] * t,
        size * (sin * x + cos * y) + offset[1] * t,
        offset[2] * t,
      ]) - 1;
    return size === 0 ? [new Array<number>(rings[0].length).fill(place([0, 0]))] : rings.map((ring) => ring.map(place));
  };
  const layers = Array.from({ length: steps + 1 }, (_, step) => layerAt(step / steps));
  const walls = layers
    .slice(1)
    .flatMap((upper, step) => upper.flatMap((ring, r) => wall(layers[step][r], ring, twist)));
  const caps = [layers[0].map((ring) => ring.toReversed()), ...(scale === 0 ? [] : [layers[steps]])];
  return { vertices, faces: [...caps, ...walls.map((ring) => [ring])] };
}

/** A twisted quadrilateral is folded from its second lower corner for a positive twist, and else from its first. */
function wall(lower: readonly number[], upper: readonly number[], twist: number): number[][] {
  return lower.flatMap((a, i) => {
    const j = (i + 1) % lower.length;
    const [b, c, d] = [lower[j], upper[j], upper[i]];
    if (c === d) return [[a, b, c]];
    if (twist === 0) return [[a, b, c, d]];
    return twist > 0
      ? [
          [a, b, d],
          [b, c, d],
        ]
      : [
          [a, b, c],
          [a, c, d],
        ];
  });
}
