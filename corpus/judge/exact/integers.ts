/** A point `[x, y, z, w]` with w > 0, or a plane `[a, b, c, d]`, in homogeneous integer coordinates. */
export type Quad = readonly [bigint, bigint, bigint, bigint];

/** The values times one power of two that makes them all whole, followed by that power. */
export function toIntegers(values: readonly number[]): bigint[] {
  const wholes: number[] = [];
  const shifts: number[] = [];
  let most = 0;
  for (let value of values) {
    let shift = 0;
    for (; !Number.isInteger(value); shift += 8) {
      if (!Number.isFinite(value)) throw new RangeError('a coordinate is beyond the range of floating-point numbers');
      value *= 256;
    }
    wholes.push(value);
    shifts.push(shift);
    if (shift > most) most = shift;
  }
  const integers = wholes.map((whole, i) => {
    const scaled = whole * 2 ** (most - shifts[i]);
    return Number.isFinite(scaled) ? BigInt(scaled) : BigInt(whole) << BigInt(most - shifts[i]);
  });
  integers.push(1n << BigInt(most));
  return integers;
}

/** Each of the first three entries over `divisor`, with a relative error below two epsilons. */
export function quotients(quad: Quad, divisor: bigint): [number, number, number] {
  const rounded = Number(divisor);
  if (rounded < 1e200) return [Number(quad[0]) / rounded, Number(quad[1]) / rounded, Number(quad[2]) / rounded];
  const shift = BigInt(4 * divisor.toString(16).length - 500);
  return quotients([quad[0] >> shift, quad[1] >> shift, quad[2] >> shift, 0n], divisor >> shift);
}

export function signOf(value: bigint): number {
  return value > 0n ? 1 : value < 0n ? -1 : 0;
}

export function magnitude(value: bigint): bigint {
  return value < 0n ? -value : value;
}

export function inner(a: Quad, b: Quad): bigint {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + a[3] * b[3];
}

/**
 * The plane through three points, with its normal towards the side from which they run counter-clockwise. By duality,
 * also the point in which three planes meet, up to its sign.
 */
export function join(a: Quad, b: Quad, c: Quad): Quad {
  const m01 = a[0] * b[1] - a[1] * b[0];
  const m02 = a[0] * b[2] - a[2] * b[0];
  const m03 = a[0] * b[3] - a[3] * b[0];
  const m12 = a[1] * b[2] - a[2] * b[1];
  const m13 = a[1] * b[3] - a[3] * b[1];
  const m23 = a[2] * b[3] - a[3] * b[2];
  return [
    c[1] * m23 - c[2] * m13 + c[3] * m12,
    c[2] * m03 - c[0] * m23 - c[3] * m02,
    c[0] * m13 - c[1] * m03 + c[3] * m01,
    c[1] * m02 - c[0] * m12 - c[2] * m01,
  ];
}

export function negate(quad: Quad): Quad {
  return [-quad[0], -quad[1], -quad[2], -quad[3]];
}

/** Divides out the common power of two, which is most of what a full reduction would find. */
export function dropCommonTwos(quad: Quad): Quad {
  const bits = quad[0] | quad[1] | quad[2] | quad[3];
  if (bits === 0n) return quad;
  const lowest = bits & -bits;
  const small = Number(lowest);
  const shift = BigInt(Number.isFinite(small) ? Math.round(Math.log2(small)) : lowest.toString(2).length - 1);
  return [quad[0] >> shift, quad[1] >> shift, quad[2] >> shift, quad[3] >> shift];
}
