import { InputError } from './errors.js';

/** At least one double above and below `x` (Rump, Zimmermann, Boldo and Melquiond 2009). */
const up = (x: number): number =>
  x === -Infinity ? -Number.MAX_VALUE : x + (Math.abs(x) * 1.2e-16 + Number.MIN_VALUE);
const down = (x: number): number => -up(-x);

/** Zero times an infinite end is zero: the end itself is never reached. */
const product = (a: number, b: number): number => (a === 0 || b === 0 ? 0 : a * b);

/** A closed range of real numbers. Every operation rounds outwards, so its result holds every true result. */
export class Interval {
  constructor(
    readonly low: number,
    readonly high: number = low,
  ) {
    if (!(low <= high)) throw new InputError('interval', `must not run downwards, but is from ${low} to ${high}`);
  }

  static around(centre: number, radius: number): Interval {
    return outwards(centre - radius, centre + radius);
  }

  get middle(): number {
    return this.low / 2 + this.high / 2;
  }

  get width(): number {
    return up(this.high - this.low);
  }

  /** The largest size of a member. */
  get magnitude(): number {
    return Math.max(-this.low, this.high);
  }

  contains(x: number): boolean {
    return this.low <= x && x <= this.high;
  }

  plus(other: Interval): Interval {
    return outwards(this.low + other.low, this.high + other.high);
  }

  minus(other: Interval): Interval {
    return outwards(this.low - other.high, this.high - other.low);
  }

  times({ low, high }: Interval): Interval {
    const [a, b, c, d] = [
      product(this.low, low),
      product(this.low, high),
      product(this.high, low),
      product(this.high, high),
    ];
    return outwards(Math.min(a, b, c, d), Math.max(a, b, c, d));
  }

  /** The whole line when `other` holds zero. */
  over(other: Interval): Interval {
    if (other.contains(0)) return new Interval(-Infinity, Infinity);
    return this.times(outwards(1 / other.high, 1 / other.low));
  }

  squared(): Interval {
    const least = this.contains(0) ? 0 : Math.min(Math.abs(this.low), Math.abs(this.high));
    return new Interval(Math.max(0, down(least * least)), up(this.magnitude * this.magnitude));
  }

  /** The roots of the members that are not negative. */
  sqrt(): Interval {
    if (this.high < 0) throw new InputError('interval', 'is negative, so has no square root');
    return new Interval(Math.max(0, down(Math.sqrt(Math.max(0, this.low)))), up(Math.sqrt(this.high)));
  }

  hull(other: Interval): Interval {
    return new Interval(Math.min(this.low, other.low), Math.max(this.high, other.high));
  }

  intersection(other: Interval): Interval | undefined {
    const [low, high] = [Math.max(this.low, other.low), Math.min(this.high, other.high)];
    return low <= high ? new Interval(low, high) : undefined;
  }
}

const outwards = (low: number, high: number): Interval => new Interval(down(low), up(high));
