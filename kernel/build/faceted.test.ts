import { describe, expect, it } from 'vitest';
import { askew, expectSound, summary } from '../polyhedra/boolean/testing/solids.js';
import {
  box,
  cone,
  cylinder,
  extrude,
  measure,
  polyhedron,
  revolve,
  sphere,
  toleranceOf,
  torus,
  union,
} from '../index.js';

const square = (low: number, high: number) => [
  [low, low],
  [high, low],
  [high, high],
  [low, high],
];
const polygonArea = (n: number, radius: number) => (n / 2) * radius ** 2 * Math.sin((2 * Math.PI) / n);

describe('faceted primitives', () => {
  it.each([
    ['cylinder', cylinder({ radius: 2, height: 3, segments: 7 }), 3 * polygonArea(7, 2), [1, 9, 21, 14]],
    ['cone', cone({ radius1: 2, radius2: 0, height: 3, segments: 5 }), polygonArea(5, 2), [1, 6, 10, 6]],
    ['cone on its tip', cone({ radius1: 0, radius2: 2, height: 3, segments: 5 }), polygonArea(5, 2), [1, 6, 10, 6]],
    ['sphere', sphere({ radius: 1, segments: 4 }), 4 / 3, [1, 8, 12, 6]],
    ['torus', torus({ major: 3, minor: 1, segments: 4 }), 24, [1, 16, 32, 16]],
    [
      'torus with a level top',
      torus({ major: 3, minor: 1, segments: 6 }),
      18 * Math.sin(Math.PI / 3) * polygonArea(6, 1),
      [1, 26, 60, 36],
    ],
    ['prism with a hole', extrude([square(0, 3), square(1, 2)], 2), 16, [1, 10, 24, 16]],
    [
      'prism with a spare point',
      extrude(
        [
          [
            [0, 0],
            [0, 1],
            [1, 1],
            [1, 0],
            [0.5, 0],
          ],
        ],
        1,
      ),
      1,
      [1, 6, 12, 8],
    ],
    [
      'prism whose hole touches its wall',
      extrude(
        [
          square(0, 4),
          [
            [2, 0],
            [3, 1],
            [1, 1],
          ],
        ],
        1,
      ),
      15,
      [1, 10, 23, 14],
    ],
    [
      'prism whose hole shares its wall',
      extrude(
        [
          square(0, 4),
          [
            [1, 0],
            [2, 0],
            [2, 1],
            [1, 1],
          ],
        ],
        1,
      ),
      15,
      [1, 10, 24, 16],
    ],
    [
      'prism that its hole cuts in four',
      extrude(
        [
          square(0, 2),
          [
            [1, 0],
            [2, 1],
            [1, 2],
            [0, 1],
          ],
        ],
        1,
      ),
      2,
      [4, 20, 32, 16],
    ],
    [
      'ring with a groove for a hole',
      revolve(
        [
          square(1, 4),
          [
            [2, 1],
            [3, 1],
            [3, 2],
            [2, 2],
          ],
        ],
        { segments: 4 },
      ),
      80,
      [1, 20, 48, 32],
    ],
    ['ring', revolve([square(1, 2)], { segments: 4 }), 6, [1, 10, 24, 16]],
    ['half of a rod', revolve([square(0, 1)], { segments: 2, degrees: 180 }), 1, [1, 5, 9, 6]],
  ])('%s', (_, solid, volume, counts) => {
    expect(measure(solid).volume).toBeCloseTo(volume, 12);
    expect(summary(solid)).toEqual(counts);
    expectSound(solid);
    expectSound(askew(solid).mirror([1, 2, 3]).scale([1, -2, 0.5]));
    expectSound(union(askew(solid), { tolerance: 0 }));
  });

  it('have a centroid that is right far from the origin', () => {
    const { volume, centroid } = measure(union(box([0, 0, 0], [1, 1, 1]), box([1e9, 0, 0], [1e9 + 1, 1, 3])));
    expect(volume).toBe(4);
    expect(centroid).toEqual([0.75e9 + 0.5, 0.5, 1.25]);
  });

  it('name the parameter at fault', () => {
    expect(() => box([0, 0, 0], [1, 0, 1])).toThrow('max[1]: must be more than min[1]');
    expect(() => sphere({ radius: 1, segments: 2.5 })).toThrow('segments: must be a whole number');
    expect(() => sphere({ radius: 1, segments: 1e6 })).toThrow('the limit is');
    expect(() =>
      extrude(
        [
          [
            [0, 0],
            [3, 3],
            [3, 0],
            [0, 1],
          ],
        ],
        1,
      ),
    ).toThrow('profile: the rings cross at (0.75, 0.75)');
    expect(() => revolve([square(-1, 1)], { segments: 8 })).toThrow('profile[0]: every radius must be at least 0');
  });
});

describe('a given polyhedron', () => {
  const corners = Array.from({ length: 8 }, (_, i) => [i & 1, (i >> 1) & 1, i >> 2]);
  const quads = [
    [0, 4, 6, 2],
    [1, 3, 7, 5],
    [0, 1, 5, 4],
    [2, 6, 7, 3],
    [0, 2, 3, 1],
    [4, 5, 7, 6],
  ];
  const withLid = (height: number) =>
    polyhedron(
      [...corners, [0.5, 0.5, 1 + height]],
      [...quads.slice(0, 5), [4, 5, 8], [5, 7, 8], [7, 6, 8], [6, 4, 8]],
    );
  const twoCubes = (offset: number[]) =>
    polyhedron(
      [...corners, ...corners.map((corner) => corner.map((x, i) => x + offset[i]))],
      [...quads, ...quads.map((quad) => quad.map((vertex) => vertex + 8))],
    );

  it('merges faces that are coplanar within the tolerance, and says how far that moved it', () => {
    expect(summary(withLid(1e-10))).toEqual([1, 6, 12, 8]);
    expect(toleranceOf(withLid(1e-10))).toBeGreaterThan(1e-10);
    expect(summary(withLid(1e-7))).toEqual([1, 9, 16, 9]);
    expect(summary(union(withLid(1e-10), { tolerance: 0 }))).toEqual([1, 9, 16, 9]);
  });

  it('cuts a warped face into triangles', () => {
    const warped = polyhedron(corners.with(7, [1, 1, 1.2]), quads);
    expect(summary(warped)).toEqual([1, 7, 13, 8]);
    expectSound(warped);
  });

  it('drops a face with no area', () => {
    const faces = [...quads.slice(0, 5), [4, 8, 5, 7, 6], [4, 5, 8]];
    expect(summary(polyhedron([...corners, [0.5, 0, 1]], faces))).toEqual([1, 6, 12, 8]);
  });

  it('joins sheets that touch along part of an edge', () => {
    expect(summary(twoCubes([1, 1, 0.5]))).toEqual([2, 12, 25, 16]);
  });

  it.each([
    ['open', () => polyhedron(corners, quads.slice(1)), /faces\[\d\]: the surface is open along the edge/],
    ['inconsistent', () => polyhedron(corners, quads.with(0, [2, 6, 4, 0])), /inconsistently turned/],
    [
      'inside out',
      () =>
        polyhedron(
          corners,
          quads.map((quad) => quad.toReversed()),
        ),
      /inside out/,
    ],
    ['crossing', () => twoCubes([0.5, 0.5, 0.5]), /face \d+ crosses face \d+, at \(/],
    ['overlapping', () => twoCubes([0.5, 0, 0]), /cross|overlap/],
    ['not finite', () => polyhedron(corners.with(3, [1, NaN, 0]), quads), /vertices\[3\]: must be finite/],
  ])('is refused when %s', (_, make, message) => expect(make).toThrow(message));
});
