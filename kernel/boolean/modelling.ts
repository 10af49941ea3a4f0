import { halfSpace, type OrientedPlane } from '../build/half-space.js';
import { InputError } from '../math/errors.js';
import { diagonalOf } from '../geometry/boxes/box.js';
import { boundingBox, isEmpty } from '../query/extent.js';
import { measure } from '../query/measure.js';
import type { Solid } from '../topology/solid.js';
import { difference, intersection, union, type BooleanOptions } from './operations.js';

/** Of a sum of areas, as a share of it. */
const AREA_ROUNDING = 1e-12;

/** The parts of a solid on the side that the plane's normal points to, and on the other. Either may be empty. */
export function split(
  solid: Solid,
  plane: OrientedPlane,
  options: BooleanOptions = {},
): { above: Solid; below: Solid } {
  const behind = halfSpace(plane);
  return { above: difference(solid, behind, options), below: intersection(solid, behind, options) };
}

/**
 * Joins two solids on the faces, or parts of faces, where they touch. Unlike `union`, it insists that they do.
 * @throws InputError if they overlap, or touch on no area
 */
export function glue(a: Solid, b: Solid, options: BooleanOptions = {}): Solid {
  const overlap = intersection(a, b, options);
  if (!isEmpty(overlap))
    throw new InputError('b', `overlaps the other solid, about (${measure(overlap).centroid.join(', ')})`);
  const joined = union(a, b, options);
  const apart = measure(a).area + measure(b).area;
  // Snapping alone can change an area by a strip as wide as the tolerance.
  const noise =
    AREA_ROUNDING * apart +
    (joined.report?.tolerance ?? 0) * Math.min(...[a, b].map((s) => diagonalOf(boundingBox(s))));
  if (apart - measure(joined).area <= noise) throw new InputError('b', 'has no face against a face of the other solid');
  return joined;
}

/** Whether two solids share any volume. Those that only touch do not. */
export function interfere(a: Solid, b: Solid, options: BooleanOptions = {}): boolean {
  return !isEmpty(intersection(a, b, options));
}

/** Whether two solids are the same set of points, to the tolerance, however each was made. */
export function areEqual(a: Solid, b: Solid, options: BooleanOptions = {}): boolean {
  return isEmpty(difference(a, b, options)) && isEmpty(difference(b, a, options));
}
