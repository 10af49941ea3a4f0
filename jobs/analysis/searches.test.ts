import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { findBands } from './bands.js';
import { shiftInTime, signTestRank } from './compare/statistics.js';
import { findFirstBad } from './first-bad.js';

describe('bands', () => {
  const range = { min: 1e-15, max: 45, scale: 'log' } as const;
  const search = (fails, options = {}, over = range) =>
    findBands(over, async (value) => (fails(value) ? 'wrong' : undefined), { points: 64, ...options });

  test('two bands are found with passes on both sides, and their edges to two per cent', async () => {
    const { bands } = await search((x) => (x > 3.3e-11 && x < 7.1e-9) || (x > 2e-4 && x < 5e-4));
    const edges = bands.flatMap(({ passesBelow, from, to, passesAbove }) => [
      [passesBelow, from],
      [to, passesAbove],
    ]);
    expect(edges).toHaveLength(4);
    for (const [index, edge] of [3.3e-11, 7.1e-9, 2e-4, 5e-4].entries()) {
      const [below, above] = edges[index];
      expect([below <= edge, edge <= above, above / below < 1.03]).toEqual([true, true, true]);
    }
  });

  test('a landmark finds a band that is narrower than the scan, or outside the range', async () => {
    const fails = (x) => x === 0 || Math.abs(x / 1.2345e-7 - 1) < 1e-3;
    expect((await search(fails)).bands).toEqual([]);
    const { bands } = await search(fails, { landmarks: [1.2345e-7, 0] });
    expect(bands).toMatchObject([{ from: 0, to: 0, passesBelow: undefined, passesAbove: 1e-15 }, { from: 1.2345e-7 }]);
  });

  test('whole numbers are narrowed to neighbours, and a band may reach the end', async () => {
    const { bands } = await search((x) => x >= 137, { points: 16 }, { min: 3, max: 400, scale: 'integer' });
    expect(bands).toMatchObject([{ passesBelow: 136, from: 137, to: 400, passesAbove: undefined }]);
  });
});

test('bisection brackets the culprit, whichever versions cannot be tested', async () => {
  const history = fc.record({ count: fc.integer({ min: 2, max: 60 }), at: fc.nat(), broken: fc.array(fc.nat(60)) });
  const property = fc.asyncProperty(history, async ({ count, at, broken }) => {
    const culprit = 1 + (at % (count - 1));
    let tests = 0;
    const { lastGood, firstBad } = await findFirstBad(count, async (index) => {
      if (broken.includes(index)) return 'untestable';
      tests++;
      return index < culprit ? 'good' : 'bad';
    });
    expect([lastGood < culprit, culprit <= firstBad]).toEqual([true, true]);
    for (let index = lastGood + 1; index < firstBad; index++) expect(broken).toContain(index);
    if (broken.length === 0) expect(tests).toBeLessThanOrEqual(Math.ceil(Math.log2(count)));
  });
  await fc.assert(property, { seed: 1 });
});

describe('times', () => {
  const times = (count, factor, spread) =>
    Array.from({ length: count }, (_, i) => [10, 10 * factor * spread ** Math.sin(i * 12.9898)]);

  test('the ranks are those of the sign test at 1%', () => {
    expect([7, 8, 12, 20, 100, 1000].map(signTestRank)).toEqual([-1, 0, 1, 3, 36, 458]);
  });

  test.each([
    ['wide noise about no change', times(200, 1, 5), true, 'same'],
    ['a steady 30%, timed turn about', times(20, 1.3, 1.05), true, 'slower'],
    ['a steady 30% between two runs, as a busier machine would give', times(2000, 1.3, 1.05), false, 'same'],
    ['threefold between two runs', times(50, 3, 1.5), false, 'slower'],
    ['half the time', times(20, 0.5, 1.2), true, 'faster'],
    ['too few cases to tell', times(5, 10, 1), true, 'same'],
    ['times below the grain of the clock', Array(50).fill([0.001, 0.004]), true, 'same'],
  ])('%s', (_, pairs, retimed, trend) => {
    expect(shiftInTime(pairs, retimed)?.trend).toBe(trend);
  });
});
