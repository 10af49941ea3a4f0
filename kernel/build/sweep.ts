import { sinCosDegrees } from '../math/angles.js';
import { InputError, requireFinite, requirePositive } from '../math/errors.js';
import type { Vec2, Vec3 } from '../math/vec3.js';
import { bodyFromPolygons } from '../polyhedra/from-given.js';
import { Solid } from '../topology/solid.js';
import { orientedRings } from './profile.js';
import { weld } from './weld.js';

export interface SweepOptions {
  /** How far the profile moves from the plane z = 0. Its z must be positive. */
  readonly offset: Vec3;
  /** The profile's size at the end, scaled about its own origin; 0 draws it to a point. 1 by default. */
  readonly scale?: number;
  /** How many degrees it turns about its own origin, counter-clockwise from above. */
  readonly twist?: number;
  /** The number of layers that a twist is made in. 1 by default. */
  readonly steps?: number;
}

const MOST_FACES = 20_000_000;

/**
 * A translational sweep of a profile with straight sides: oblique, tapered or twisted.
 * @throws InputError if the twist is so steep that the walls cross
 */
export function sweep(profile: readonly (readonly Vec2[])[], options: SweepOptions): Solid {
  const { offset, scale = 1, twist = 0, steps = 1 } = options;
  const rings = orientedRings(profile);
  checkOptions({ offset, scale, twist, steps }, rings);
  const layerCount = twist === 0 ? 1 : steps;
  const coordinates: number[] = [];
  const layers = Array.from({ length: layerCount + 1 }, (_, layer) => {
    const t = layer / layerCount;
    const [sin, cos] = sinCosDegrees(twist * t);
    const size = 1 - t + scale * t;
    const [dx, dy, z] = offset.map((part) => part * t);
    const place = ([x, y]: Vec2): number =>
      coordinates.push(size * (cos * x - sin * y) + dx, size * (sin * x + cos * y) + dy, z) / 3 - 1;
    return rings.map((ring) => ring.map(place));
  });
  const walls = layers
    .slice(1)
    .flatMap((upper, layer) => upper.flatMap((ring, r) => wallOf(layers[layer][r], ring, twist)));
  // At an apex the last layer's corners are one point, and welding drops the faces that vanish there.
  const faces = [layers[0].map((ring) => ring.toReversed()), layers[layerCount], ...walls.map((wall) => [wall])];
  return new Solid(bodyFromPolygons(weld(coordinates, faces), twist === 0 ? 'profile' : 'twist'));
}

function checkOptions({ offset, scale, twist, steps }: Required<SweepOptions>, rings: readonly Vec2[][]): void {
  requireFinite('offset', offset[0], offset[1]);
  requirePositive('offset[2]', offset[2]);
  if (scale !== 0) requirePositive('scale', scale);
  if (scale === 0 && rings.length > 1) throw new InputError('scale', 'may be 0 only for a profile without holes');
  const most = Math.floor(MOST_FACES / (2 * rings.flat().length));
  if (!Number.isInteger(steps) || steps < 1 || steps > most) {
    throw new InputError('steps', `must be a whole number from 1 to ${most}, but is ${steps}`);
  }
  requireFinite('twist', twist);
  if (Math.abs(twist) >= 90 * steps) throw new InputError('twist', 'must be less than 90° for each of the steps');
}

/** A twisted side is two triangles. On a convex outline, the fold between them points outwards. */
function wallOf(lower: readonly number[], upper: readonly number[], twist: number): number[][] {
  return lower.flatMap((_, i) => {
    const next = (i + 1) % lower.length;
    const quad = [lower[i], lower[next], upper[next], upper[i]];
    if (twist === 0) return [quad];
    const [a, b, c, d] = twist > 0 ? [...quad.slice(1), quad[0]] : quad;
    return [
      [a, b, c],
      [a, c, d],
    ];
  });
}
