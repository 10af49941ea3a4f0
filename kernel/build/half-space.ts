import type { Bounds } from '../geometry/bounds.js';
import { InputError, requireFinite } from '../math/errors.js';
import { Transform } from '../math/transform.js';
import { distance, type Vec3 } from '../math/vec3.js';
import { boxAround } from '../geometry/boxes/box.js';
import type { Solid } from '../topology/solid.js';
import { box } from './primitives.js';

/** A plane, by a point on it and a normal of any length. */
export interface OrientedPlane {
  readonly point: Vec3;
  readonly normal: Vec3;
}

/** All of space behind a plane. It is an operand of `intersection` and `difference`, and is not a solid by itself. */
export class HalfSpace {
  /** @internal @param placement maps that take the half-space z ≤ 0 to this one */
  constructor(private readonly placement: readonly Transform[]) {}

  transform(transform: Transform): HalfSpace {
    return new HalfSpace([...this.placement, transform]);
  }

  /** @internal A block with a face on the plane, which holds all of the half-space that is within the bounds. */
  within(bounds: Bounds): Solid {
    const inverse = this.placement.reduce((sofar, next) => sofar.followedBy(next)).inverse();
    const ends = [bounds.min, bounds.max];
    const corners = [0, 1, 2, 3, 4, 5, 6, 7].map((i): Vec3 => [ends[i & 1][0], ends[(i >> 1) & 1][1], ends[i >> 2][2]]);
    const { min, max } = boxAround(corners.map((corner) => inverse.point(corner)));
    // Round figures keep the corners of a simple plane exact in doubles.
    const grid = 2 ** Math.round(Math.log2(distance(min, max) / 8));
    const [x0, y0, z0] = min.map((end) => grid * (Math.floor(end / grid) - 1));
    const [x1, y1, z1] = max.map((end) => grid * (Math.ceil(end / grid) + 1));
    const top = Math.min(z1, 0);
    const block = box([x0, y0, Math.min(z0, top - 8 * grid)], [x1, y1, top]);
    return this.placement.reduce((solid, next) => solid.transform(next), block);
  }
}

/** The points on the plane and behind it: `normal` points out of the half-space. */
export function halfSpace({ point, normal }: OrientedPlane): HalfSpace {
  requireFinite('point', point[0], point[1], point[2]);
  requireFinite('normal', normal[0], normal[1], normal[2]);
  const sizes = normal.map(Math.abs);
  const k = sizes.indexOf(Math.max(...sizes));
  if (sizes[k] === 0) throw new InputError('normal', 'must not be zero');
  // A shear whose first two columns are exactly at right angles to the normal, where a rotation would round the plane.
  const unit = Math.sign(normal[k]) * 2 ** Math.floor(Math.log2(sizes[k]));
  const [i, j] = [(k + 1) % 3, (k + 2) % 3];
  const rows: number[][] = [];
  rows[i] = [normal[k] / unit, 0, 0, point[i]];
  rows[j] = [0, normal[k] / unit, 0, point[j]];
  rows[k] = [-normal[i] / unit, -normal[j] / unit, Math.sign(unit), point[k]];
  return new HalfSpace([Transform.matrix(rows.flat())]);
}
