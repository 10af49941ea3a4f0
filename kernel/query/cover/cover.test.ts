import { describe, expect, it } from 'vitest';
import {
  box,
  certifyModel,
  checkCover,
  coverBoundary,
  difference,
  measure,
  sphere,
  torus,
  union,
  type Vec3,
} from '../../index.js';
import { indexedMesh } from '../octree/mesh.js';

const cube = box([0, 0, 0], [1, 1, 1]);
const ring = torus({ major: 1, minor: 0.4, segments: 7 }).rotate([1, 2, 3], 40);

describe('coverBoundary', () => {
  it.each([
    ['a turned cube', cube.rotate([3, 1, 2], 25), 1, 0],
    ['a torus', ring, 1, 1],
    ['a hollow ball', difference(sphere({ radius: 1, segments: 8 }), box([-0.3, -0.3, -0.3], [0.3, 0.3, 0.3])), 2, 0],
    ['two cubes a millionth apart', union(cube, cube.translate([1 + 1e-6, 0.3, 0])), 2, 0],
  ])('meets the three conditions on %s', (_, solid, shells, genus) => {
    const { boxes, failure, topology } = coverBoundary(solid, { size: 0.5 });
    expect([failure, checkCover(solid, boxes), topology]).toEqual([undefined, undefined, { shells, genus }]);
    expect(Math.max(...boxes.flatMap(({ min, max }) => max.map((high, k) => high - min[k])))).toBeLessThanOrEqual(0.5);
  });

  it('says which condition fails, and where, when two sheets touch', () => {
    const { failure, topology } = coverBoundary(union(cube, cube.translate([1, 1, 1])), { size: 1 });
    expect(failure).toMatchObject({ condition: 'C2', near: [1, 1, 1].map((x) => expect.closeTo(x, 7)) });
    expect(topology).toBeUndefined();
  });

  it('refuses a curved solid, and a size that would need too many boxes', () => {
    expect(() => coverBoundary(sphere({ radius: 1 }), { size: 1 })).toThrow('solid: must be a polyhedron');
    expect(() => coverBoundary(cube, { size: 1e-4 })).toThrow(/^size: /);
  });
});

describe('checkCover', () => {
  const boxes = [0, 1, 2].flatMap((axis) =>
    [0, 1].map((at) => ({
      min: [-0.2, -0.2, -0.2].with(axis, at - 0.2) as unknown as Vec3,
      max: [1.2, 1.2, 1.2].with(axis, at + 0.2) as unknown as Vec3,
    })),
  );
  const plus = (...more: [Vec3, Vec3][]) => checkCover(cube, [...boxes, ...more.map(([min, max]) => ({ min, max }))]);

  it('accepts a slab round each face', () => expect(plus()).toBeUndefined());

  it('finds a bare point for C1', () => {
    expect(checkCover(cube, boxes.slice(1))).toMatchObject({
      condition: 'C1',
      near: [0, expect.closeTo(0.5, 0), expect.closeTo(0.5, 0)],
    });
  });

  it('finds a box that misses, grazes, spans two sheets or holds a ring, for C2', () => {
    expect(
      plus([
        [2, 2, 2],
        [3, 3, 3],
      ])?.reason,
    ).toBe('box 6 misses the boundary');
    expect(
      plus([
        [0.4, 0.4, 1],
        [0.6, 0.6, 2],
      ])?.reason,
    ).toBe('box 6 only grazes the boundary');
    expect(
      plus([
        [0.4, 0.4, -1],
        [0.6, 0.6, 2],
      ])?.reason,
    ).toBe('box 6 cuts the boundary in several pieces');
    expect(
      plus([
        [-1, -1, 0.4],
        [2, 2, 0.6],
      ])?.reason,
    ).toBe('box 6 cuts the boundary in a piece that is not a disk');
  });

  it('finds two boxes that meet away from the boundary, for C3', () => {
    expect(
      plus(
        [
          [0.4, 0.4, -1],
          [0.6, 0.6, 0.6],
        ],
        [
          [0.4, 0.4, 0.5],
          [0.6, 0.6, 2],
        ],
      ),
    ).toMatchObject({ condition: 'C3', boxes: [6, 7] });
  });
});

describe('certifyModel', () => {
  const { vertices, triangles } = indexedMesh(ring);
  const shaken = triangles
    .flat()
    .map((vertex, i): Vec3 => [
      vertices[vertex][0] + 1e-4 * Math.sin(i),
      vertices[vertex][1] + 1e-4 * Math.cos(i),
      vertices[vertex][2],
    ]);
  const model = { vertices: shaken, triangles: triangles.map((_, i) => [3 * i, 3 * i + 1, 3 * i + 2] as const) };

  it('certifies a torus whose triangles do not meet', () => {
    const { boxes, failure, topology, solid } = certifyModel(model, { gap: 3e-4, size: 0.6 });
    expect([failure, topology]).toEqual([undefined, { shells: 1, genus: 1 }]);
    expect(measure(solid!).volume).toBeCloseTo(measure(ring).volume, 2);
    expect(
      shaken.filter((point) => !boxes.some(({ min, max }) => point.every((x, k) => x > min[k] && x < max[k]))),
    ).toEqual([]);
  });

  it('says where a gap is too wide, or a triangle is missing', () => {
    expect(certifyModel(model, { gap: 1e-5, size: 1 }).failure?.condition).toBe('closed');
    expect(
      certifyModel({ ...model, triangles: model.triangles.slice(1) }, { gap: 3e-4, size: 1 }).failure?.condition,
    ).toBe('closed');
    expect(() => certifyModel({ ...model, triangles: [[0, 1, 9999]] }, { gap: 1, size: 1 })).toThrow(
      /^triangles\[0\]: /,
    );
  });
});
