/** The zeros of a polynomial on the unit square, and the places where it is flat and nearly zero. */
import type { Bernstein } from '../../math/bernstein.js';
import { rootBetween, signChanges, valueAt } from '../../math/univariate.js';
import type { Vec2 } from '../../math/vec3.js';
import { coefficientRange } from './arc.js';

/** Off the middle, so that cuts miss the lines and points of symmetric input. */
export const CUT = 0.48713;

const MAX_CELLS = 1500;

export interface Strand {
  at(t: number): Vec2;
  /** How far the noise can move it, in the units of the square. */
  blur: number;
}

export interface Plateau {
  low: Vec2;
  high: Vec2;
}

interface Part extends Plateau {
  f: Bernstein;
}

/** `flat` is the least change that is not noise. Undefined when the cells run out, as they do along a slanting ridge. */
export function contour(
  whole: Bernstein,
  tolerance: number,
  flat: number,
): { strands: Strand[]; plateaus: Plateau[] } | undefined {
  const strands: Strand[] = [];
  const plateaus: Plateau[] = [];
  const stack: Part[] = [{ f: whole, low: [0, 0], high: [1, 1] }];
  for (let count = 0, part = stack.pop(); part; part = stack.pop()) {
    if (++count > MAX_CELLS) return undefined;
    const { f, low, high } = part;
    const [lowest, highest] = coefficientRange(f.coefficients);
    if (lowest > tolerance || highest < -tolerance) continue;
    const slopes = [0, 1].map((axis) => coefficientRange(f.derivative(axis).coefficients));
    const least = slopes.map(([down, up]) => Math.max(0, down, -up));
    const most = slopes.map(([down, up]) => Math.max(-down, up));
    const climbs = least[0] > least[1] ? 0 : 1;
    const monotone = least[climbs] > flat / 8;
    if (monotone && (lowest > 0 || highest < 0)) continue;
    if (monotone && 4 * least[climbs] > most[1 - climbs]) {
      strands.push(...strandsOf(part, climbs, ((flat / 8) * (high[climbs] - low[climbs])) / least[climbs]));
    } else if (highest - lowest <= flat) {
      plateaus.push({ low, high });
    } else {
      // Beside a saddle the two changes shrink together, so there the longer side must be cut.
      const even = Math.max(...most) < 6 * Math.min(...most);
      const axis = (even ? high[0] - low[0] > high[1] - low[1] : most[0] > most[1]) ? 0 : 1;
      const cut = low[axis] + CUT * (high[axis] - low[axis]);
      const [below, above] = f.split(axis, CUT);
      stack.push({ f: below, low, high: placed(axis, cut, high[1 - axis]) });
      stack.push({ f: above, low: placed(axis, cut, low[1 - axis]), high });
    }
  }
  return { strands, plateaus };
}

/** The point with `value` along `axis`, and `other` along the other. */
export const placed = (axis: number, value: number, other: number): Vec2 =>
  axis === 0 ? [value, other] : [other, value];

/** For `f` monotone along `climbs`: the ranges of the other variable over which it has a zero from `from` to `to`. */
export function rangesWithZero(
  f: Bernstein,
  climbs: number,
  from: number,
  to: number,
): { range: Vec2; zero: boolean }[] {
  const [bottom, top] = [from, to].map((t) => f.fixed(climbs, t).coefficients);
  const cuts = [0, ...[...signChanges(bottom), ...signChanges(top)].sort((a, b) => a - b), 1];
  return cuts.slice(1).flatMap((end, i) => {
    const middle = (cuts[i] + end) / 2;
    return end > cuts[i]
      ? [{ range: [cuts[i], end], zero: valueAt(bottom, middle) > 0 !== valueAt(top, middle) > 0 }]
      : [];
  });
}

/** For `f` monotone along `climbs`: its zero where the other variable is `x`, or else the nearer end. */
export function zeroAcross(f: Bernstein, climbs: number, x: number): number {
  const column = f.fixed(1 - climbs, x).coefficients;
  const [first, last] = [column[0], column[column.length - 1]];
  if (first > 0 === last > 0) return Math.abs(first) < Math.abs(last) ? 0 : 1;
  return rootBetween((t) => valueAt(column, t), 0, 1);
}

function strandsOf({ f, low, high }: Part, climbs: number, blur: number): Strand[] {
  return rangesWithZero(f, climbs, 0, 1)
    .filter(({ zero }) => zero)
    .map(({ range: [from, to] }) => ({
      blur,
      at(t) {
        const x = from + t * (to - from);
        const [a, b] = placed(climbs, zeroAcross(f, climbs, x), x);
        return [low[0] + a * (high[0] - low[0]), low[1] + b * (high[1] - low[1])];
      },
    }));
}
