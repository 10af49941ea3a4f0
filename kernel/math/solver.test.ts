import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Bernstein } from './bernstein.js';
import { boundOf } from './chebyshev.js';
import { Interval } from './interval.js';
import { solvePolynomials } from './solver.js';
import { signChanges } from './univariate.js';

const variable = (count: number, axis: number, less = 0) => Bernstein.linear(count, axis, -less, 1 - less);
const withRoots = (roots: number[]) => roots.map((root) => variable(1, 0, root)).reduce((a, b) => a.times(b));
const holds = (box: number[][], point: number[]) => box.every(([low, high], i) => low <= point[i] && point[i] <= high);
const [x, y] = [variable(2, 0, 0.5), variable(2, 1, 0.5)];
const circle = x.times(x).plus(y.times(y)).minus(Bernstein.constant(2, 0.0625));

/** A double times 2^200, which is exact for the sizes used here. */
const exact = (value: number) => BigInt(Math.trunc(value * 2 ** 200));

describe('intervals', () => {
  it('hold the exact result of each operation', () => {
    const number = fc.integer({ min: 1, max: 1e9 }).map((n) => Math.tan(n));
    const property = fc.property(number, number, (a, b) => {
      const [p, q, one] = [new Interval(a), new Interval(Math.abs(b)), exact(1)];
      const [ea, eb] = [exact(a), exact(Math.abs(b))];
      const within = ({ low, high }: Interval, value: bigint, times = 1n) =>
        exact(low) * times <= value && value <= exact(high) * times;
      const root = q.sqrt();
      return (
        within(p.plus(q), ea + eb) &&
        within(p.minus(q), ea - eb) &&
        within(p.times(q), ea * eb, one) &&
        within(p.squared(), ea * ea, one) &&
        within(p.over(q), ea * one, eb) &&
        exact(root.low) ** 2n <= eb * one &&
        exact(root.high) ** 2n >= eb * one
      );
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });

  it('give the whole line for a divisor that holds zero', () => {
    expect(new Interval(1).over(new Interval(-1, 2)).width).toBe(Infinity);
  });
});

describe('the polynomial solver', () => {
  it('proves each simple root unique, at the ends of the range too', () => {
    const roots = Array.from({ length: 9 }, (_, i) => i / 8);
    const found = solvePolynomials([withRoots(roots)]);
    expect(found.map(({ unique }) => unique)).toEqual(roots.map(() => true));
    roots.forEach((root, i) => expect(holds(found[i].box, [root])).toBe(true));
    expect(signChanges(withRoots([0.25, 0.26, 0.9]).coefficients).map((t) => +t.toFixed(12))).toEqual([
      0.25, 0.26, 0.9,
    ]);
  });

  it('encloses multiple roots, and claims nothing of them', () => {
    const found = solvePolynomials([withRoots([0.125, 0.125, 0.625, 0.625, 0.625, 0.875])]);
    expect(found.map(({ unique }) => unique)).toEqual([false, false, true]);
    [0.125, 0.625, 0.875].forEach((root, i) => expect(holds(found[i].box, [root])).toBe(true));
    expect(found[0].box[0][1] - found[0].box[0][0]).toBeLessThan(1e-6);
  });

  it('tells a crossing from a tangency and a miss', () => {
    const against = (height: number) => solvePolynomials([circle, y.minus(Bernstein.constant(2, height))]);
    expect(against(0.25 - 1e-9).map(({ unique }) => unique)).toEqual([true, true]);
    expect(against(0.25).map(({ unique, box }) => [unique, holds(box, [0.5, 0.75])])).toEqual([[false, true]]);
    expect(against(0.25 + 1e-9)).toEqual([]);
  });

  it('finds the roots of three equations', () => {
    const [a, b, c] = [0, 1, 2].map((axis) => variable(3, axis, 0.5));
    const sphere = a
      .times(a)
      .plus(b.times(b))
      .plus(c.times(c))
      .minus(Bernstein.constant(3, 3 / 64));
    const found = solvePolynomials([sphere, a.minus(b), b.plus(c)]);
    expect(found.map(({ point }) => point.map((t) => +t.toFixed(12)))).toEqual([
      [0.375, 0.375, 0.625],
      [0.625, 0.625, 0.375],
    ]);
  });

  it('keeps a curve of roots inside its boxes', () => {
    const found = solvePolynomials([circle, circle.scaled(2)]);
    expect(found.some(({ box }) => holds(box, [0.65, 0.7]))).toBe(true);
    expect(found.some(({ unique }) => unique)).toBe(false);
  });

  it('refuses past its limit', () => {
    expect(() => solvePolynomials([circle, circle.times(x.plus(y))], { maxBoxes: 20 })).toThrow('not isolated');
  });
});

it('bounds a polynomial from its values, even the worst one', () => {
  for (const degree of [6, 31, 66]) {
    expect(boundOf(degree, (t) => Math.cos(degree * Math.acos(2 * t - 1)))).toBeGreaterThanOrEqual(1);
  }
});
