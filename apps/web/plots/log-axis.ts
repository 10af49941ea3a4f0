import type * as Plot from '@observablehq/plot';
import { quantity } from '../lib/format.js';

const TICK_PIXELS = 56;

/** A log axis with a place of its own for exactly 0, at the left. Marks give their positions through `place`. */
export class LogAxis {
  private readonly low: number;
  private readonly high: number;
  private readonly hasZero: boolean;
  /** The width of the place for zero, in decades. */
  readonly unit: number;

  /** `edges` are the values that the axis must hold, and those that may get a tick. */
  constructor(private readonly edges: readonly number[]) {
    const logs = edges.filter((edge) => edge > 0).map(Math.log10);
    this.low = logs.length ? Math.min(...logs) : 0;
    this.high = logs.length ? Math.max(...logs) : 0;
    this.hasZero = edges.includes(0);
    this.unit = Math.min(1, (this.high - this.low) / 8 || 1);
  }

  place(value: number): number {
    return value > 0 ? Math.log10(value) : this.low - 1.25 * this.unit;
  }

  holds(value: number): boolean {
    return Math.log10(value) >= this.low && Math.log10(value) <= this.high;
  }

  scale(
    width: number,
    label: string,
    format: (value: number) => string = (value) => quantity(value),
  ): Plot.ScaleOptions {
    const domain = [this.hasZero ? this.place(0) - this.unit / 2 : this.low, this.high];
    const apart = (TICK_PIXELS * (domain[1] - domain[0])) / width;
    const step = Math.max(1, Math.ceil(apart));
    const decades = Array.from(
      { length: Math.ceil(this.high - this.low) + 2 },
      (_, index) => Math.floor(this.low) + index,
    );
    const roundValues = decades.filter((decade) => decade % step === 0).map((decade) => 10 ** decade);
    const candidates = this.high - this.low < 2.5 ? [...new Set(this.edges)].sort((a, b) => a - b) : roundValues;
    const ticks = this.hasZero ? [0] : [];
    for (const value of candidates.filter((candidate) => this.holds(candidate))) {
      if (ticks.length === 0 || this.place(value) - this.place(ticks[ticks.length - 1]) >= apart * 0.75)
        ticks.push(value);
    }
    return {
      domain,
      ticks: ticks.map((tick) => this.place(tick)),
      tickFormat: (_: number, index: number) => format(ticks[index]),
      tickSize: 4,
      label,
      labelAnchor: 'center',
      labelArrow: 'none',
      labelOffset: 38,
    };
  }
}
