import fc from 'fast-check';
import { expect, it } from 'vitest';
import { indices, overlappingPairs, selfOverlappingPairs } from './box-pairs.js';

const interval = fc.tuple(fc.integer({ min: 0, max: 20 }), fc.integer({ min: 0, max: 4 }));
const boxes = fc.array(
  fc
    .tuple(interval, interval, interval)
    .map((sides) => [...sides.map(([low]) => low), ...sides.map(([low, size]) => low + size)]),
  { maxLength: 150, size: 'max' },
);

const setOf = (list: number[][]) => ({ boxes: new Float64Array(list.flat()), ids: indices(0, list.length) });
const meet = (a: number[], b: number[]) => [0, 1, 2].every((k) => a[k] <= b[k + 3] + 1 && b[k] <= a[k + 3] + 1);
const asPairs = (flat: number[]) => Array.from({ length: flat.length / 2 }, (_, i) => flat.slice(2 * i, 2 * i + 2));
const named = (pairs: number[][]) => pairs.map(String).sort();

it('finds each pair of boxes within the margin exactly once', () => {
  const check = (a: number[][], b: number[][]) => {
    const between = a.flatMap((p, i) => b.flatMap((q, j) => (meet(p, q) ? [[i, j]] : [])));
    expect(named(asPairs(overlappingPairs(setOf(a), setOf(b), 1)))).toEqual(named(between));
    const within = a.flatMap((p, i) => a.flatMap((q, j) => (i < j && meet(p, q) ? [[i, j]] : [])));
    const found = asPairs(selfOverlappingPairs(setOf(a), 1)).map((pair) => pair.sort((i, j) => i - j));
    expect(named(found)).toEqual(named(within));
  };
  fc.assert(fc.property(boxes, boxes, check), { seed: 3, numRuns: 40 });
});
