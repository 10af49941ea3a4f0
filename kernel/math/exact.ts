import type { Transform } from './transform.js';

/** Four integers up to a positive factor: the point (x/w, y/w, z/w) with w > 0, or the plane ax + by + cz + d = 0. */
export type Homogeneous = readonly [bigint, bigint, bigint, bigint];

const bits = new DataView(new ArrayBuffer(8));

/** The given doubles, each times the same power of two, as integers. */
export function scaledIntegers(values: readonly number[]): bigint[] {
  const exponents = values.map(lowestBit);
  const least = Math.min(...exponents);
  return values.map((value, i) => {
    if (value === 0) return 0n;
    // Two steps, since 2^1074 is not a double.
    const half = exponents[i] >> 1;
    return BigInt(value * 2 ** -half * 2 ** (half - exponents[i])) << BigInt(exponents[i] - least);
  });
}

/** The exponent of the lowest set bit of a double. */
function lowestBit(value: number): number {
  if (value === 0) return Infinity;
  bits.setFloat64(0, value);
  const [high, low] = [bits.getUint32(0), bits.getUint32(4)];
  const exponent = Math.max((high >>> 20) & 0x7ff, 1) - 1075;
  const word = low !== 0 ? low : (high & 0xfffff) | 0x100000;
  return exponent + (low !== 0 ? 31 : 63) - Math.clz32(word & -word);
}

export const signOf = (n: bigint): number => (n > 0n ? 1 : n < 0n ? -1 : 0);

export function pointFromDoubles(x: number, y: number, z: number): Homogeneous {
  const [a, b, c, w] = scaledIntegers([x, y, z, 1]);
  return [a, b, c, w];
}

/**
 * The four-dimensional cross product: the plane through three points (facing the side from which they run
 * counter-clockwise), or the point on three planes up to sign.
 */
export function join(p: Homogeneous, q: Homogeneous, r: Homogeneous): Homogeneous {
  const xy = p[0] * q[1] - p[1] * q[0];
  const xz = p[0] * q[2] - p[2] * q[0];
  const xw = p[0] * q[3] - p[3] * q[0];
  const yz = p[1] * q[2] - p[2] * q[1];
  const yw = p[1] * q[3] - p[3] * q[1];
  const zw = p[2] * q[3] - p[3] * q[2];
  return withoutCommonTwos([
    r[1] * zw - r[2] * yw + r[3] * yz,
    r[2] * xw - r[0] * zw - r[3] * xz,
    r[0] * yw - r[1] * xw + r[3] * xy,
    r[1] * xz - r[0] * yz - r[2] * xy,
  ]);
}

/** The point on three planes, with w > 0; w is 0 if they have no one point in common. */
export function pointOnPlanes(a: Homogeneous, b: Homogeneous, c: Homogeneous): Homogeneous {
  const point = join(a, b, c);
  return point[3] < 0n ? negated(point) : point;
}

/** Where the segment between two points passes through a plane. */
export function meetSegment(p: Homogeneous, q: Homogeneous, plane: Homogeneous): Homogeneous {
  const [hp, hq] = [incidence(p, plane), incidence(q, plane)];
  return withoutCommonTwos(hp > 0n ? blend(p, -hq, q, hp) : blend(p, hq, q, -hp));
}

export function blend(p: Homogeneous, s: bigint, q: Homogeneous, t: bigint): Homogeneous {
  return [s * p[0] + t * q[0], s * p[1] + t * q[1], s * p[2] + t * q[2], s * p[3] + t * q[3]];
}

export const negated = (h: Homogeneous): Homogeneous => [-h[0], -h[1], -h[2], -h[3]];

export const incidence = (p: Homogeneous, q: Homogeneous): bigint =>
  p[0] * q[0] + p[1] * q[1] + p[2] * q[2] + p[3] * q[3];

function withoutCommonTwos(h: Homogeneous): Homogeneous {
  const all = h[0] | h[1] | h[2] | h[3];
  const factor = all & -all;
  return factor <= 1n ? h : [h[0] / factor, h[1] / factor, h[2] / factor, h[3] / factor];
}

/** The integers as doubles, each times the same power of two so that their squares stay in range. */
export function scaledDoubles(values: readonly bigint[]): number[] {
  let doubles = values.map(Number);
  if (!doubles.every(Number.isFinite)) {
    const shift = BigInt(4 * Math.max(...values.map((value) => value.toString(16).length)) - 1000);
    doubles = values.map((value) => Number(value < 0n ? -(-value >> shift) : value >> shift));
  }
  const largest = Math.max(...doubles.map(Math.abs));
  const factor = largest === 0 ? 1 : 2 ** -Math.floor(Math.log2(largest));
  return doubles.map((value) => value * factor);
}

/** An affine map applied without rounding: its twelve doubles are taken at their word. */
export class ExactMap {
  private readonly rows: Homogeneous[];
  private readonly planeRows: Homogeneous[];

  constructor(transform: Transform) {
    const m = scaledIntegers([...transform.rows, 1]);
    const row = (i: number): Homogeneous => [m[i], m[i + 1], m[i + 2], m[i + 3]];
    this.rows = [row(0), row(4), row(8), [0n, 0n, 0n, m[12]]];
    // Planes map by the cofactors, signed so that the outside stays the outside.
    const cofactors = cofactorRows(this.rows);
    this.planeRows = incidence(cofactors[0], this.rows[0]) < 0n ? cofactors.map(negated) : cofactors;
  }

  point(point: Homogeneous): Homogeneous {
    return times(this.rows, point);
  }

  plane(plane: Homogeneous): Homogeneous {
    return times(this.planeRows, plane);
  }
}

function times(rows: readonly Homogeneous[], h: Homogeneous): Homogeneous {
  return withoutCommonTwos([
    incidence(rows[0], h),
    incidence(rows[1], h),
    incidence(rows[2], h),
    incidence(rows[3], h),
  ]);
}

function cofactorRows(rows: readonly Homogeneous[]): Homogeneous[] {
  const others = (skipped: number): number[] => [0, 1, 2, 3].filter((i) => i !== skipped);
  const cofactor = (i: number, j: number): bigint => {
    const [a, b, c] = others(i).map((r) => others(j).map((column) => rows[r][column]));
    const minor =
      a[0] * (b[1] * c[2] - b[2] * c[1]) - a[1] * (b[0] * c[2] - b[2] * c[0]) + a[2] * (b[0] * c[1] - b[1] * c[0]);
    return (i + j) % 2 === 0 ? minor : -minor;
  };
  return rows.map((_, i) => [cofactor(i, 0), cofactor(i, 1), cofactor(i, 2), cofactor(i, 3)]);
}

/**
 * An exact point or plane that is worked out only when a decision needs it. `rounded` is then right to a few units in
 * the last place in each entry: (x, y, z, 1) for a point, and (a, b, c, d) with a unit normal for a plane.
 */
export class LazyExact {
  private known: Homogeneous | undefined;

  private constructor(
    private readonly isPlane: boolean,
    private compute: (() => Homogeneous) | undefined,
    private doubles?: readonly number[],
  ) {}

  static point(compute: () => Homogeneous): LazyExact {
    return new LazyExact(false, compute);
  }

  static given(x: number, y: number, z: number): LazyExact {
    return new LazyExact(false, () => pointFromDoubles(x, y, z), [x, y, z, 1]);
  }

  static plane(compute: () => Homogeneous): LazyExact {
    return new LazyExact(true, compute);
  }

  get value(): Homogeneous {
    this.known ??= (this.compute as () => Homogeneous)();
    this.compute = undefined;
    return this.known;
  }

  get rounded(): readonly number[] {
    if (!this.doubles) {
      const [a, b, c, d] = scaledDoubles(this.value);
      const divisor = this.isPlane ? Math.hypot(a, b, c) : d;
      this.doubles = [a / divisor, b / divisor, c / divisor, d / divisor];
    }
    return this.doubles;
  }

  mapped(map: ExactMap): LazyExact {
    return new LazyExact(this.isPlane, () => (this.isPlane ? map.plane(this.value) : map.point(this.value)));
  }

  /** The same plane, facing the other way. */
  flipped(): LazyExact {
    return LazyExact.plane(() => negated(this.value));
  }
}
