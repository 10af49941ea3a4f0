import { describe, expect, it } from 'vitest';
import { box, cylinder, difference, emptySolid, intersection, measure, sphere, union } from '../../index.js';
import { polygonsOf } from '../../topology/polygons.js';
import { askew, cube, expectSound, summary, tetrahedron, unitCubeAt } from './testing/solids.js';

const origin = unitCubeAt(0, 0, 0);
const block = box([0, 0, 0], [3, 3, 3]);
const inscribed = tetrahedron([0, 0, 0], [3, 3, 0], [0, 3, 3], [3, 0, 3]);

// Counts are solids, faces, edges and vertices.
const cases = [
  ['cubes that share a face', union, [origin, unitCubeAt(1, 0, 0)], 2, [1, 6, 12, 8]],
  ['nothing in a shared face', intersection, [origin, unitCubeAt(1, 0, 0)], 0, [0, 0, 0, 0]],
  ['cubes that share an edge', union, [origin, unitCubeAt(1, 1, 0)], 2, [2, 12, 23, 14]],
  ['cubes that share a vertex', union, [origin, unitCubeAt(1, 1, 1)], 2, [2, 12, 24, 15]],
  ['a cube less itself', difference, [origin, origin], 0, [0, 0, 0, 0]],
  ['a cube less one that only touches it', difference, [block, unitCubeAt(3, 1, 1)], 27, [1, 6, 12, 8]],
  ['a cavity', difference, [block, unitCubeAt(1, 1, 1)], 26, [1, 12, 24, 16]],
  ['a flush hole', difference, [block, box([1, 1, 0], [2, 2, 3])], 24, [1, 10, 24, 16]],
  ['a block cut in two', difference, [block, box([1, 0, 0], [2, 3, 3])], 18, [2, 12, 24, 16]],
  ['the four corners left by a tetrahedron', difference, [block, inscribed], 18, [4, 16, 18, 8]],
  [
    'a tip that touches a face',
    union,
    [origin, tetrahedron([0.5, 0.5, 1], [0, 0, 2], [1, 0, 2], [0, 1, 2])],
    7 / 6,
    [2, 10, 18, 12],
  ],
  [
    'a gap between two sheets filled',
    union,
    [origin, unitCubeAt(1, 1, 0), unitCubeAt(1, 0, 0), unitCubeAt(0, 1, 0)],
    4,
    [1, 6, 12, 8],
  ],
] as const;

describe.each([
  ['exactly', (solid) => solid, 0],
  ['exactly, after a turn', askew, 0],
  ['at the default tolerance', (solid) => solid, undefined],
  ['at the default tolerance, after a turn', askew, undefined],
])('degenerate contacts, %s', (_, place, tolerance) => {
  it.each(cases)('%s', (_name, operation, operands, volume, counts) => {
    const result = operation(operands.map(place), { tolerance });
    expect(measure(result).volume).toBeCloseTo(volume, 12);
    expect(summary(result)).toEqual(counts);
    expectSound(result);
  });
});

describe('operands', () => {
  it('may be empty', () => {
    expect(measure(union(emptySolid(), cube, emptySolid())).volume).toBe(1);
    expect(summary(intersection(cube, emptySolid()))).toEqual([0, 0, 0, 0]);
    expect(measure(difference(cube, emptySolid())).volume).toBe(1);
  });

  it('may be many', () => {
    const holes = Array.from({ length: 49 }, (_, i) =>
      cylinder({ radius: 0.25, height: 3, segments: 12 }).translate([(i % 7) + 0.5, Math.floor(i / 7) + 0.5, -1]),
    );
    const plate = difference(box([0, 0, 0], [7, 7, 1]), holes);
    expect(measure(plate).volume).toBeCloseTo(49 - 49 * 3 * 0.25 ** 2, 11);
    expect(summary(plate)).toEqual([1, 6 + 49 * 12, 12 + 49 * 36, 8 + 49 * 24]);
    expectSound(plate);
  });

  it('may meet in thousands of points', () => {
    const a = sphere({ radius: 1, segments: 50 });
    const b = askew(a).translate([-1.6, 0.5, -2.8]);
    const [both, either] = [intersection(a, b), union(a, b)];
    expect(measure(both).volume + measure(either).volume).toBeCloseTo(2 * measure(a).volume, 11);
    expect(either.report?.ambiguities).toEqual([]);
    expectSound(either);
  });

  it('are left as they were', () => {
    const before = structuredClone(polygonsOf(block));
    difference(block, askew(cube), inscribed);
    expect(polygonsOf(block)).toEqual(before);
  });

  it('are named when they are not solids', () => {
    expect(() => union(cube, 5 as never, cube)).toThrow('operands[1]: is not a solid');
    expect(() => union(cube, cube, { tolerance: -1 })).toThrow('tolerance: must be at least 0');
  });
});

describe.each([undefined, 0])('the faces of a result at tolerance %s', (tolerance) => {
  it('know the operand face that they lie in', () => {
    const operands = [block, sphere({ radius: 1, segments: 8 }), unitCubeAt(2.5, 1, 1)].map(askew);
    const { vertices, faces } = polygonsOf(difference(operands, { tolerance }));
    expect(new Set(faces.map(({ source }) => source?.operand))).toEqual(new Set([0, 1, 2]));
    for (const { loops, source } of faces) {
      const operand = polygonsOf(operands[source!.operand]);
      const {
        normal,
        loops: [[corner]],
      } = operand.faces[source!.face];
      for (const vertex of loops[0]) {
        const height = normal.reduce((sum, n, i) => sum + n * (vertices[vertex][i] - operand.vertices[corner][i]), 0);
        expect(Math.abs(height)).toBeLessThan(1e-13);
      }
    }
  });
});
