import { describe, expect, it } from 'vitest';
import {
  box,
  classifyCsg,
  classifyPoint,
  difference,
  emptySolid,
  measure,
  Octree,
  sphere,
  toHalfSpaces,
  torus,
  Voxels,
} from '../../index.js';
import type { Csg, Vec3 } from '../../index.js';

const cube = box([0, 0, 0], [1, 1, 1]);
const grid = { min: [-2, -2, -2], side: 4, depth: 4 } as const;
const of = (operation: 'union' | 'intersection' | 'difference', ...operands: Csg[]): Csg => ({
  operation,
  of: operands,
});

describe('Octree', () => {
  it('is exact and compact for a solid whose faces lie on the grid', () => {
    const octree = Octree.of(cube, grid);
    expect(octree.volumeBounds()).toEqual([1, 1]);
    expect(octree.toString()).toBe('(0000000(10000000');
    expect(octree.cells()).toEqual([{ min: [0, 0, 0], max: [1, 1, 1], state: 'full' }]);
    expect([octree.stateAt([0.5, 0.5, 0.5]), octree.stateAt([-1, 0, 0]), octree.stateAt([9, 9, 9])]).toEqual([
      'full',
      'empty',
      'empty',
    ]);
  });

  it.each([
    ['a faceted torus', torus({ major: 1, minor: 0.5, segments: 9 }).rotate([1, 2, 0], 33)],
    ['a true sphere', sphere({ radius: 1 })],
  ])('encloses the volume of %s in bounds that halve with each level', (_, solid) => {
    const { volume } = measure(solid);
    const widths = [4, 5].map((depth) => {
      const [low, high] = Octree.of(solid, { depth }).volumeBounds();
      expect(low < volume && volume < high).toBe(true);
      return high - low;
    });
    expect(widths[1] / widths[0]).toBeCloseTo(0.5, 1);
  });

  it('gives the same cells by its Booleans, by those of voxels, and straight from the CSG tree', () => {
    const [a, b] = [sphere({ radius: 1.3, segments: 8 }), cube.rotate([1, 1, 0], 20)];
    for (const operation of ['union', 'intersection', 'difference'] as const) {
      const straight = Octree.of(of(operation, a, b), grid);
      expect(`${Octree.of(a, grid)[operation](Octree.of(b, grid))}`).toBe(`${straight}`);
      const voxels = Voxels.of(a, grid)[operation](Voxels.of(b, grid));
      expect([`${Octree.fromVoxels(voxels)}`, voxels.volumeBounds()]).toEqual([`${straight}`, straight.volumeBounds()]);
    }
  });

  it('takes half-spaces', () => {
    const [low, high] = Octree.of(of('intersection', cube, { point: [1, 0, 0], normal: [1, 1, 1] }), {
      depth: 5,
    }).volumeBounds();
    expect([low < 1 / 6, high > 1 / 6, high - low < 0.04]).toEqual([true, true, true]);
  });

  it('names the parameter at fault', () => {
    expect(() => Octree.of(cube, { depth: 30 })).toThrow('depth: must be a whole number from 0 to 11');
    expect(() => Octree.of({ normal: [0, 0, 1], point: [0, 0, 0] }, { depth: 3 })).toThrow(
      'grid: needs `min` and `side`',
    );
    expect(() => Octree.of(cube, grid).union(Octree.of(cube, { depth: 4 }))).toThrow(
      'other: must be over the same cube',
    );
  });
});

describe('classifyCsg', () => {
  const next = cube.translate([1, 0, 0]);
  const onShared: Vec3 = [1, 0.5, 0.5];

  it('settles a point on two boundaries by its neighbourhood (Requicha and Voelcker 1984)', () => {
    const trees = [
      of('union', cube, next),
      of('intersection', cube, next),
      of('difference', cube, next),
      of('difference', cube, cube),
      of('union', cube, cube),
    ];
    expect(trees.map((tree) => classifyCsg(tree, onShared))).toEqual(['in', 'out', 'on', 'out', 'on']);
  });

  it('does so at a corner of eight boxes, in a narrow wedge, and on a curved face', () => {
    const eight = [0, 1, 2, 3, 4, 5, 6, 7].map((k) => cube.translate([-(k & 1), -((k >> 1) & 1), -(k >> 2)]));
    expect([eight, eight.slice(1)].map((boxes) => classifyCsg(of('union', ...boxes), [0, 0, 0]))).toEqual(['in', 'on']);
    expect(classifyCsg(of('difference', cube, cube.rotate([0, 0, 1], 0.1)), [0, 0, 0.5])).toBe('on');
    const ball = sphere({ radius: 1 });
    expect(classifyCsg(of('union', ball, of('difference', box([-2, -2, -2], [2, 2, 2]), ball)), [0.6, 0.8, 0])).toBe(
      'in',
    );
    expect(classifyCsg(ball, [0.6, 0.8, 0])).toBe('on');
  });
});

describe('toHalfSpaces', () => {
  it('gives one intersection for a convex solid, and nothing for the empty one', () => {
    const tree = toHalfSpaces(cube);
    expect(tree).toMatchObject({ operation: 'intersection', of: { length: 6 } });
    expect(classifyCsg(toHalfSpaces(emptySolid()), [0, 0, 0])).toBe('out');
  });

  it('gives the same solid back, on its faces and on the planes that carry on inside it', () => {
    const solid = difference(box([0, 0, 0], [3, 3, 3]), box([1, 1, -1], [2, 2, 4]), box([2, 2, 2], [4, 4, 4]));
    const tree = toHalfSpaces(solid);
    const places = [-1, 0, 0.5, 1, 1.5, 2, 2.5, 3];
    const points = places.flatMap((x) => places.flatMap((y) => places.map((z): Vec3 => [x, y, z])));
    expect(points.map((point) => classifyCsg(tree, point))).toEqual(points.map((point) => classifyPoint(solid, point)));
  });
});
