import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { box, difference, intersection, measure, union, type Solid } from '../../index.js';
import { askew, expectSound, latticeBounds, latticeSolid, summary } from './testing/solids.js';

function expectSame(a: Solid, b: Solid) {
  expect(summary(a)).toEqual(summary(b));
  expect(measure(a).volume).toBeCloseTo(measure(b).volume, 10);
  expect(measure(a).area).toBeCloseTo(measure(b).area, 10);
}

describe.each([
  ['exactly', (solid) => solid, { tolerance: 0 }],
  ['up to rounding', askew, {}],
])('Boolean algebra holds %s', (_, place, options) => {
  const [or, and, less] = [union, intersection, difference].map((operation) => (a, b) => operation(a, b, options));
  const forAll = (law: (a: Solid, b: Solid, c: Solid) => void) =>
    fc.assert(
      fc.property(latticeSolid, latticeSolid, latticeSolid, (a, b, c) => law(place(a), place(b), place(c))),
      { seed: 15, numRuns: 60 },
    );

  it('for order and grouping', () =>
    forAll((a, b, c) => {
      expectSame(or(or(a, b), c), or(or(c, b), a));
      expectSame(and(and(a, b), c), and(b, and(c, a)));
      expectSound(or(or(a, b), c));
    }));

  it('for distribution', () => forAll((a, b, c) => expectSame(and(a, or(b, c)), or(and(a, b), and(a, c)))));

  it("for De Morgan's laws", () =>
    forAll((a, b, c) => {
      expectSame(less(a, or(b, c)), and(less(a, b), less(a, c)));
      expectSame(less(a, and(b, c)), or(less(a, b), less(a, c)));
      expectSound(less(a, or(b, c)));
    }));

  it('for putting back what was cut away', () => forAll((a, b) => expectSame(or(less(a, b), and(a, b)), a)));
});

describe('boxes that reach a lattice by different turns', () => {
  const step = fc.record({
    bounds: latticeBounds,
    subtract: fc.boolean(),
    axis: fc.constantFrom([1, 0, 0], [0, 1, 0], [1, 1, 1], [1, -2, 3]),
    degrees: fc.integer({ min: 1, max: 359 }),
  });

  it('give the volume and area that counting cells gives', () => {
    const check = (steps) => {
      const cells = new Set<number>();
      let solid = box([0, 0, 0], [1, 1, 1]);
      cells.add(0);
      for (const {
        bounds: [min, max],
        subtract,
        axis,
        degrees,
      } of steps) {
        const tool = box(min, max)
          .rotate(axis, degrees + 0.37)
          .rotate(axis, 359.63 - degrees);
        solid = subtract ? difference(solid, tool) : union(solid, tool);
        for (let x = min[0]; x < max[0]; x++) {
          for (let y = min[1]; y < max[1]; y++) {
            for (let z = min[2]; z < max[2]; z++) cells[subtract ? 'delete' : 'add'](100 * x + 10 * y + z);
          }
        }
      }
      const bareSides = [...cells].flatMap((cell) => [1, -1, 10, -10, 100, -100].filter((d) => !cells.has(cell + d)));
      expect(measure(solid).volume).toBeCloseTo(cells.size, 9);
      expect(measure(solid).area).toBeCloseTo(bareSides.length, 9);
      expectSound(solid);
    };
    fc.assert(fc.property(fc.array(step, { minLength: 30, maxLength: 30 }), check), { seed: 19, numRuns: 40 });
  });
});
