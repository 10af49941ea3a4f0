import { InputError, requireFinite } from '../../math/errors.js';
import { addScaled, cross, lerp, normalize, sub, type Vec3 } from '../../math/vec3.js';

/** The cubic Bernstein polynomials, and their derivatives. */
const blend = (t: number, s = 1 - t): number[] => [s * s * s, 3 * s * s * t, 3 * s * t * t, t * t * t];
const slope = (t: number, s = 1 - t): number[] => [-3 * s * s, 3 * s * (s - 2 * t), 3 * t * (2 * s - t), 3 * t * t];

/** The places in the 4 × 4 net of the first three points of each side. */
const BORDER = [0, 4, 8, 12, 13, 14, 15, 11, 7, 3, 2, 1];
/** The place of the inner point at the start of each side. */
const INNER = [5, 9, 10, 6];

/**
 * A bicubic patch over the unit square whose four inner control points are each doubled, so that the slope across each
 * side can be chosen without regard to the others.
 */
export class GregoryPatch {
  /**
   * @param points five for each side, counter-clockwise from the side v = 0: the first three control points of its
   * curve, and then the inner points next to its second and its third
   */
  constructor(readonly points: readonly Vec3[]) {
    if (points.length !== 20) throw new InputError('points', `needs 20 points, but has ${points.length}`);
    points.forEach((point, i) => requireFinite(`points[${i}]`, ...point));
  }

  point(u: number, v: number): Vec3 {
    return this.jet(u, v)[0];
  }

  /** Of unit length. */
  normal(u: number, v: number): Vec3 {
    const [, du, dv] = this.jet(u, v);
    return normalize(cross(du, dv));
  }

  private jet(u: number, v: number): [point: Vec3, du: Vec3, dv: Vec3] {
    const [bu, bv, su, sv] = [blend(u), blend(v), slope(u), slope(v)];
    const origin = this.points[0];
    let [point, du, dv]: Vec3[] = [origin, [0, 0, 0], [0, 0, 0]];
    const include = (place: number, control: Vec3): void => {
      const [i, j, offset] = [place >> 2, place & 3, sub(control, origin)];
      point = addScaled(point, offset, bu[i] * bv[j]);
      du = addScaled(du, offset, su[i] * bv[j]);
      dv = addScaled(dv, offset, bu[i] * sv[j]);
    };
    BORDER.forEach((place, k) => include(place, this.points[5 * Math.floor(k / 3) + (k % 3)]));
    // The distance from each side, and its rates in u and v.
    const from = [
      [v, 0, 1],
      [1 - u, -1, 0],
      [1 - v, 0, -1],
      [u, 1, 0],
    ];
    INNER.forEach((place, side) => {
      const before = (side + 3) % 4;
      const [own, other] = [this.points[5 * side + 3], this.points[5 * before + 4]];
      const [a, b] = [from[side], from[before]];
      const sum = a[0] + b[0];
      include(place, lerp(own, other, sum > 0 ? a[0] / sum : 0.5));
      if (!(sum > 0)) return;
      const weight = (bu[place >> 2] * bv[place & 3]) / (sum * sum);
      du = addScaled(du, sub(other, own), weight * (a[1] * b[0] - b[1] * a[0]));
      dv = addScaled(dv, sub(other, own), weight * (a[2] * b[0] - b[2] * a[0]));
    });
    return [point, du, dv];
  }
}
