import { sinCosDegrees } from './angles.js';
import { InputError, requireFinite } from './errors.js';
import { dot, normalize, sub, type Vec3 } from './vec3.js';

const ORIGIN: Vec3 = [0, 0, 0];

/** An invertible affine map of space. */
export class Transform {
  static readonly identity = new Transform([1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0]);

  /** @param rows the three rows of the map, four numbers each, with the translation last */
  private constructor(readonly rows: readonly number[]) {}

  static matrix(rows: readonly number[]): Transform {
    if (rows.length !== 12) throw new InputError('matrix', `needs 12 numbers, but has ${rows.length}`);
    requireFinite('matrix', ...rows);
    const transform = new Transform([...rows]);
    if (transform.determinant === 0) throw new InputError('matrix', 'is singular');
    return transform;
  }

  static translation(offset: Vec3): Transform {
    requireFinite('offset', ...offset);
    return new Transform([1, 0, 0, offset[0], 0, 1, 0, offset[1], 0, 0, 1, offset[2]]);
  }

  /** Right-handed. Multiples of 90° about a coordinate axis are exact. */
  static rotation(axis: Vec3, degrees: number, about: Vec3 = ORIGIN): Transform {
    requireFinite('degrees', degrees);
    const [x, y, z] = direction('axis', axis);
    const [s, c] = sinCosDegrees(degrees);
    const t = 1 - c;
    // Written so that the entry of a coordinate axis is exactly 1.
    const diagonal = (u: number): number => u * u + c * (1 - u * u);
    return Transform.linearAbout(
      [diagonal(x), t * x * y - s * z, t * x * z + s * y],
      [t * x * y + s * z, diagonal(y), t * y * z - s * x],
      [t * x * z - s * y, t * y * z + s * x, diagonal(z)],
      about,
    );
  }

  /** About the origin. */
  static scaling(factor: number | Vec3): Transform {
    const [x, y, z] = typeof factor === 'number' ? [factor, factor, factor] : factor;
    requireFinite('factor', x, y, z);
    if (x === 0 || y === 0 || z === 0) throw new InputError('factor', 'must not be zero');
    return new Transform([x, 0, 0, 0, 0, y, 0, 0, 0, 0, z, 0]);
  }

  static mirror(normal: Vec3, about: Vec3 = ORIGIN): Transform {
    const [x, y, z] = direction('normal', normal);
    return Transform.linearAbout(
      [1 - 2 * x * x, -2 * x * y, -2 * x * z],
      [-2 * x * y, 1 - 2 * y * y, -2 * y * z],
      [-2 * x * z, -2 * y * z, 1 - 2 * z * z],
      about,
    );
  }

  private static linearAbout(a: Vec3, b: Vec3, c: Vec3, about: Vec3): Transform {
    requireFinite('about', ...about);
    const shift = sub(about, [dot(a, about), dot(b, about), dot(c, about)]);
    return new Transform([a[0], a[1], a[2], shift[0], b[0], b[1], b[2], shift[1], c[0], c[1], c[2], shift[2]]);
  }

  /** Negative when the map turns a right hand into a left. */
  get determinant(): number {
    const m = this.rows;
    return (
      m[0] * (m[5] * m[10] - m[6] * m[9]) - m[1] * (m[4] * m[10] - m[6] * m[8]) + m[2] * (m[4] * m[9] - m[5] * m[8])
    );
  }

  /** This map, followed by `next`. */
  followedBy(next: Transform): Transform {
    const a = next.rows;
    const b = this.rows;
    const rows: number[] = [];
    for (let r = 0; r < 12; r += 4) {
      for (let c = 0; c < 4; c++) {
        rows.push(a[r] * b[c] + a[r + 1] * b[4 + c] + a[r + 2] * b[8 + c] + (c === 3 ? a[r + 3] : 0));
      }
    }
    return new Transform(rows);
  }

  inverse(): Transform {
    const m = this.rows;
    const d = this.determinant;
    const entry = (p: number, q: number, r: number, s: number): number => (m[p] * m[q] - m[r] * m[s]) / d;
    const a: Vec3 = [entry(5, 10, 6, 9), entry(2, 9, 1, 10), entry(1, 6, 2, 5)];
    const b: Vec3 = [entry(6, 8, 4, 10), entry(0, 10, 2, 8), entry(2, 4, 0, 6)];
    const c: Vec3 = [entry(4, 9, 5, 8), entry(1, 8, 0, 9), entry(0, 5, 1, 4)];
    const shift: Vec3 = [m[3], m[7], m[11]];
    return new Transform([...a, -dot(a, shift), ...b, -dot(b, shift), ...c, -dot(c, shift)]);
  }

  point([x, y, z]: Vec3): Vec3 {
    const m = this.rows;
    return [
      m[0] * x + m[1] * y + m[2] * z + m[3],
      m[4] * x + m[5] * y + m[6] * z + m[7],
      m[8] * x + m[9] * y + m[10] * z + m[11],
    ];
  }

  /** Maps a difference of points: the translation does not apply. */
  vector([x, y, z]: Vec3): Vec3 {
    const m = this.rows;
    return [m[0] * x + m[1] * y + m[2] * z, m[4] * x + m[5] * y + m[6] * z, m[8] * x + m[9] * y + m[10] * z];
  }
}

function direction(parameter: string, vector: Vec3): Vec3 {
  requireFinite(parameter, ...vector);
  const largest = Math.max(Math.abs(vector[0]), Math.abs(vector[1]), Math.abs(vector[2]));
  if (largest === 0) throw new InputError(parameter, 'must not be zero');
  // Squares of very large or very small entries would leave the range of doubles.
  const extreme = largest > 1e100 || largest < 1e-100;
  return normalize(extreme ? [vector[0] / largest, vector[1] / largest, vector[2] / largest] : vector);
}

/** An upper bound on how much a map lengthens any vector; tight for a rotation or a scaling. */
export function greatestStretch({ rows: m }: Transform): number {
  const xx = m[0] * m[0] + m[4] * m[4] + m[8] * m[8];
  const yy = m[1] * m[1] + m[5] * m[5] + m[9] * m[9];
  const zz = m[2] * m[2] + m[6] * m[6] + m[10] * m[10];
  const xy = Math.abs(m[0] * m[1] + m[4] * m[5] + m[8] * m[9]);
  const xz = Math.abs(m[0] * m[2] + m[4] * m[6] + m[8] * m[10]);
  const yz = Math.abs(m[1] * m[2] + m[5] * m[6] + m[9] * m[10]);
  return Math.sqrt(Math.max(xx + xy + xz, yy + xy + yz, zz + xz + yz));
}
