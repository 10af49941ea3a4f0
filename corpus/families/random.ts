import type { Point } from '../format/index.js';

/** A seeded source of random values (sfc32). The same text always gives the same values. */
export class Random {
  private readonly state = Uint32Array.of(0x9e3779b9, 0x243f6a88, 0xb7e15162, 1);

  constructor(seed: string) {
    for (let i = 0; i < seed.length; i++) {
      this.state[i % 3] ^= Math.imul(seed.charCodeAt(i) + 1, 0x85ebca6b);
      this.next();
    }
    for (let i = 0; i < 12; i++) this.next();
  }

  /** From 0 up to, but not including, 1. */
  next(): number {
    const s = this.state;
    const result = (s[0] + s[1] + s[3]++) >>> 0;
    s[0] = s[1] ^ (s[1] >>> 9);
    s[1] = s[2] + (s[2] << 3);
    s[2] = ((s[2] << 21) | (s[2] >>> 11)) + result;
    return result / 2 ** 32;
  }

  between(low: number, high: number): number {
    return low + (high - low) * this.next();
  }

  /** As `between`, in steps of 0.001: numbers such as people type, which are not exact in binary. */
  decimal(low: number, high: number): number {
    return Math.round(this.between(low, high) * 1000) / 1000 + 0;
  }

  /** Both ends included. */
  integer(low: number, high: number): number {
    return low + Math.floor((high - low + 1) * this.next());
  }

  chance(probability: number): boolean {
    return this.next() < probability;
  }

  sign(): 1 | -1 {
    return this.chance(0.5) ? 1 : -1;
  }

  pick<const T>(choices: readonly T[]): T {
    return choices[this.integer(0, choices.length - 1)];
  }

  /** Evenly spread on a log scale, and rounded to three digits so that it does not depend on how `Math.exp` rounds. */
  logScale(low: number, high: number): number {
    return Number(Math.exp(this.between(Math.log(low), Math.log(high))).toPrecision(3));
  }

  /** A small quantity: on a log scale from `least` to `most`, and exactly 0 one time in ten. */
  small(least: number, most: number): number {
    return this.chance(0.1) ? 0 : this.logScale(least, most);
  }

  /** A point whose coordinates lie between `-reach` and `reach`. */
  point(reach: number): Point {
    return [this.decimal(-1, 1) * reach, this.decimal(-1, 1) * reach, this.decimal(-1, 1) * reach];
  }

  /** A unit vector, all directions alike. */
  direction(): Point {
    for (;;) {
      const [x, y, z] = [this.between(-1, 1), this.between(-1, 1), this.between(-1, 1)];
      const length = Math.sqrt(x * x + y * y + z * z);
      if (length > 0.1 && length <= 1) return [x / length, y / length, z / length];
    }
  }
}
