import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import * as kernel from '../index.js';
import {
  areEqual,
  box,
  countElements,
  difference,
  halfSpace,
  intersection,
  measure,
  section,
  split,
  sweep,
} from '../index.js';
import { booleans } from '../io/testing/samples.js';
import { add, cross, dot, normalize } from '../math/vec3.js';

const volumeOf = (solid) => measure(solid).volume;
const cube = box([0, 0, 0], [2, 2, 2]);
const square = (size) => [
  [-size, -size],
  [size, -size],
  [size, size],
  [-size, size],
];
const level = (z) => ({ point: [0, 0, z], normal: [0, 0, 1] });

/** Signed, so holes count against it and a wrong winding shows. */
function areaOf(regions, normal = [0, 0, 1]) {
  const sides = regions.flat().flatMap((ring) => ring.map((point, i) => cross(ring.at(i - 1), point)));
  return dot(sides.reduce(add, [0, 0, 0]), normalize(normal)) / 2;
}

describe('sweep', () => {
  it('makes oblique prisms, frustums and pyramids', () => {
    expect(volumeOf(sweep([square(2), square(1)], { offset: [5, -3, 2] }))).toBeCloseTo(24, 12);
    expect(volumeOf(sweep([square(1)], { offset: [1, 0, 3], scale: 0.5 }))).toBeCloseTo(4 + 2 + 1, 12);
    const pyramid = sweep([square(1)], { offset: [0, 0, 3], scale: 0 });
    expect([volumeOf(pyramid), countElements(pyramid)]).toEqual([4, { solids: 1, faces: 5, edges: 8, vertices: 5 }]);
  });

  it('twists a square into an antiprism, and the other way into its mirror image', () => {
    const [right, left] = [45, -45].map((twist) => sweep([square(1)], { offset: [0, 0, 1], twist }));
    // By the prismatoid formula, with a regular octagon of side 1 half way up.
    expect(volumeOf(right)).toBeCloseTo((8 + 4 * 2 * (1 + Math.SQRT2)) / 6, 12);
    expect(areEqual(left, right.mirror([0, 1, 0]))).toBe(true);
    expect(countElements(sweep([square(1)], { offset: [0, 0, 9], twist: 360, steps: 12 })).faces).toBe(2 + 8 * 12);
  });

  it.each([
    [{ offset: [1, 0, 0] }, 'offset[2]: must be positive'],
    [{ offset: [0, 0, 1], scale: 0 }, 'scale: may be 0 only for a profile without holes'],
    [{ offset: [0, 0, 1], twist: 180, steps: 2 }, 'twist: must be less than 90°'],
  ])('refuses %j', (options, message) => {
    expect(() => sweep([square(1), square(0.5)], options)).toThrow(message);
  });

  it('refuses a twist that folds two walls through each other', () => {
    const slotted = [
      [0, 0],
      [4, 0],
      [4, 1],
      [1, 1],
      [1, 1.01],
      [4, 1.01],
      [4, 2],
      [0, 2],
    ];
    expect(() => sweep([slotted], { offset: [0, 0, 1], twist: 40 })).toThrow(/^twist: .*cross/);
  });
});

describe('half-spaces', () => {
  it('cut a solid, in any place among the operands of an intersection', () => {
    const corner = halfSpace({ point: [1, 0, 0], normal: [1, 1, 1] });
    expect(volumeOf(intersection(corner, cube))).toBeCloseTo(1 / 6, 14);
    expect(volumeOf(difference(cube, corner))).toBeCloseTo(8 - 1 / 6, 14);
    expect(volumeOf(intersection(cube, corner.transform(kernel.Transform.scaling(2))))).toBeCloseTo(8 / 6, 14);
  });

  it('are exact: a plane through three corners makes no sliver at tolerance 0', () => {
    const block = box([0, 0, 0], [3, 5, 7]);
    const part = intersection(block, halfSpace({ point: [3, 0, 0], normal: [35, 21, 15] }), { tolerance: 0 });
    expect(countElements(part)).toEqual({ solids: 1, faces: 4, edges: 6, vertices: 4 });
  });

  it('may lie far from the solid, on either side', () => {
    expect([1e12, -1e12].map((z) => volumeOf(intersection(cube, halfSpace(level(z)))))).toEqual([8, 0]);
  });

  it('are refused where the result would be unbounded', () => {
    const half = halfSpace(level(0));
    for (const make of [() => kernel.union(cube, half), () => difference(half, cube), () => intersection(half, half)]) {
      expect(make).toThrow('is a half-space, which would leave this');
    }
  });
});

describe('split and section', () => {
  it('part a notched block at the foot of its notch into two prongs (Mäntylä 1986)', () => {
    const notched = kernel.extrude(
      [
        [
          [0, 0],
          [4, 0],
          [4, 4],
          [3, 4],
          [2, 2],
          [1, 4],
          [0, 4],
        ],
      ],
      1,
    );
    const { above, below } = split(notched, { point: [0, 2, 0], normal: [0, 1, 0] });
    expect([volumeOf(above), countElements(above).solids]).toEqual([6, 2]);
    expect(countElements(below)).toEqual({ solids: 1, faces: 6, edges: 12, vertices: 8 });
  });

  it.each([
    ['polyhedra', 6, 40, 9],
    ['curved solids', undefined, 8, 4],
  ])('agree with each other on %s', (_, segments, numRuns, digits) => {
    const plane = { point: [0.1, 0, 0.05], normal: [1, -2, 3] };
    const property = fc.property(booleans(segments), (solid) => {
      const [whole, above, below] = [solid, ...Object.values(split(solid, plane))].map(measure);
      expect(above.volume + below.volume).toBeCloseTo(whole.volume, 9);
      const cut = areaOf(section(solid, plane, { chord: 1e-6 }), plane.normal);
      expect(cut).toBeCloseTo((above.area + below.area - whole.area) / 2, digits);
    });
    fc.assert(property, { seed: 5, numRuns });
  });

  it('gives holes, faces in the plane, and nothing where the plane misses or only grazes', () => {
    const cup = difference(box([0, 0, 0], [3, 3, 3]), box([1, 1, 1], [2, 2, 3]));
    expect(section(cup, level(2)).map((region) => region.map((ring) => areaOf([[ring]])))).toEqual([[9, -1]]);
    expect([-1, 0, 1, 3].map((z) => areaOf(section(cup, level(z))))).toEqual([0, 9, 9, 8]);
    expect(section(cup, { point: [0, 0, 0], normal: [1, 1, 0] })).toEqual([]);
    expect(() => section(cup, { point: [0, 0, 0], normal: [0, 0, 0] })).toThrow('normal: must not be zero');
  });
});

describe('classifyPolygon', () => {
  const sheet = (z) => [square(5).map(([x, y]) => [x, y, z])];
  const areas = (parts) => [parts.in, parts.on, parts.out].map((regions) => areaOf(regions));

  it('parts a polygon into what is in, on and outside a solid', () => {
    const step = kernel.union(cube, box([0, 0, 2], [1, 2, 3]), box([3, 3, 2], [4, 6, 3]));
    expect(areas(kernel.classifyPolygon(step, sheet(2)))).toEqual([2, 2 + 2, 94]);
    expect(areas(kernel.classifyPolygon(step, sheet(1)))).toEqual([4, 0, 96]);
  });

  it('does so on a curved solid', () => {
    const peg = kernel.union(kernel.cylinder({ radius: 2, height: 1 }), kernel.cylinder({ radius: 1, height: 2 }));
    const found = areas(kernel.classifyPolygon(peg, sheet(1), { chord: 1e-6 }));
    [Math.PI, 3 * Math.PI, 100 - 4 * Math.PI].forEach((area, i) => expect(found[i]).toBeCloseTo(area, 4));
  });

  it('refuses one that is not flat', () => {
    expect(() => kernel.classifyPolygon(cube, [sheet(0)[0].with(2, [5, 5, 1])])).toThrow(
      /^polygon\[0]\[\d]: is .* from/,
    );
  });
});

describe('glue, interfere and areEqual', () => {
  it('glues on a face or on part of one', () => {
    expect(countElements(kernel.glue(cube, cube.translate([2, 0, 0]))).faces).toBe(6);
    expect(volumeOf(kernel.glue(cube, kernel.cylinder({ radius: 0.5, height: 4 }).translate([1, 1, 2])))).toBeCloseTo(
      8 + Math.PI,
      9,
    );
  });

  it('refuses to glue solids that overlap, or share only an edge', () => {
    expect(() => kernel.glue(cube, cube.translate([1, 0, 0]))).toThrow('overlaps the other solid, about (1.5, 1, 1)');
    expect(() => kernel.glue(cube, cube.translate([2, 2, 0]))).toThrow('has no face against');
  });

  it('tells overlapping from touching, at the tolerance', () => {
    const near = cube.translate([2 - 1e-12, 0, 0]);
    expect([kernel.interfere(cube, near), kernel.interfere(cube, near, { tolerance: 0 })]).toEqual([false, true]);
  });

  it('compares sets of points, not measures or recipes', () => {
    expect(areEqual(cube, cube.rotate([1, 1, 1], 120))).toBe(true);
    expect(areEqual(cube, cube.translate([1e-6, 0, 0]))).toBe(false);
    expect(areEqual(cube, box([0, 0, 0], [2, 2, 3]))).toBe(false);
    expect(areEqual(kernel.sphere({ radius: 1 }), kernel.sphere({ radius: 1 }).rotate([1, 2, 3], 50))).toBe(true);
  });
});
