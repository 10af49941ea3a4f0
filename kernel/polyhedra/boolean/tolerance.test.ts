import { describe, expect, it } from 'vitest';
import { box, difference, intersection, measure, toleranceOf, union, type Vec3 } from '../../index.js';
import { polygonsOf } from '../../topology/polygons.js';
import { askew, cube, expectSound, summary, unitCubeAt } from './testing/solids.js';

const axes: Vec3[] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

describe('the tolerance', () => {
  const apart = [unitCubeAt(0, 0, 0), unitCubeAt(1 + 1e-11, 0, 0)];

  it('closes a narrower gap, and reports how wide it was', () => {
    const result = union(apart);
    expect(summary(result)).toEqual([1, 6, 12, 8]);
    expect(result.report?.tolerance).toBeCloseTo(1e-9, 18);
    const faces = result.report!.merged.filter(({ kind }) => kind === 'faces');
    expect(faces).toHaveLength(1);
    expect(faces[0].distance).toBeCloseTo(1e-11, 15);
  });

  it('leaves a wider gap, and any gap when it is 0', () => {
    expect(summary(union(apart, { tolerance: 1e-12 }))[0]).toBe(2);
    expect(summary(union(unitCubeAt(0, 0, 0), box([1 + 2 ** -52, 0, 0], [2, 1, 1]), { tolerance: 0 }))[0]).toBe(2);
  });

  it('is not coarsened by a distant operand', () => {
    const grooved = (solid) => difference(solid, box([0.5, -1, 0.5], [0.5 + 1e-7, 2, 2]));
    expect(summary(grooved(union(unitCubeAt(0, 0, 0), unitCubeAt(1e6, 0, 0))))).toEqual([2, 16, 36, 24]);
  });

  it('grows by each gap that a chain closes', () => {
    const degrees = 4e-8;
    const result = axes.reduce((solid, axis) => intersection(solid, solid.rotate(axis, degrees)), cube);
    expect(summary(result)).toEqual([1, 6, 12, 8]);
    expect(toleranceOf(result)).toBeGreaterThan(1e-9 + (1.5 * degrees * Math.PI) / 180);
  });

  it.each([1e-11, 1e-14, 2 ** -52])('does not fold an operand only %s thick', (thickness) => {
    const sheets = [box([-2, -2, 0.5], [2, 2, 0.5 + thickness]), box([-0.2, -0.2, 0.5], [0.2, 0.2, 0.5 + thickness])];
    for (const sheet of sheets) {
      for (const place of [(solid) => solid, askew]) {
        const [cut, joined] = [difference(place(cube), place(sheet)), union(place(cube), place(sheet))];
        expect(summary(cut)).toEqual([1, 6, 12, 8]);
        expect(measure(joined).volume).toBeCloseTo(1, 9);
        expectSound(joined);
      }
    }
  });

  it('does not let a crossing slide along a shallow edge to a vertex far from it', () => {
    const gap = 2.4e-7;
    const pair = union(box([-1, gap, -1], [1, 2, 0]), box([-2, -2, 0], [0, 0, 1]).rotate([0.9, 0.4, 0.15], -2.3e-5));
    const wedge = intersection(pair, box([0, -1, 0], [1, 1, 2]).rotate([0.75, 0.4, -0.53], -8.4e-6));
    const onSlab = polygonsOf(wedge).faces.filter(({ normal }) => normal[2] === 1);
    const ys = onSlab.flatMap(({ loops }) => loops[0].map((vertex) => polygonsOf(wedge).vertices[vertex][1]));
    expect(Math.min(...ys)).toBeCloseTo(gap, 8);
  });

  it('reports an ambiguity, and the smaller tolerance that resolved it', () => {
    const result = intersection(cube, cube.rotate([1, -1, 1], 0.00138));
    expect(result.report?.ambiguities[0].tolerance).toBeCloseTo(1e-9, 18);
    expect(result.report?.tolerance).toBeLessThan(1e-10);
    expectSound(result);
  });
});

describe('a cube against itself, turned', () => {
  it.each([45, 2, 0.5, 0.005, 1e-5])('has the known volume and counts at %s°', (degrees) => {
    const [a, b] = [askew(cube), askew(cube.rotate([0, 0, 1], degrees))];
    const radians = (degrees * Math.PI) / 180;
    expect(measure(intersection(a, b)).volume).toBeCloseTo(2 / (1 + Math.sin(radians) + Math.cos(radians)), 13);
    expect(summary(intersection(a, b))).toEqual([1, 10, 24, 16]);
    expect(summary(union(a, b))).toEqual([1, 18, 48, 32]);
  });

  it.each([0, 1e-15, 1e-12, 1e-9, 1e-6, 1e-3])('is valid from 45° to 1e-15° at tolerance %s', (tolerance) => {
    const turns: Vec3[][] = [[axes[2]], axes, [[1, 1, 1]], [[1, 1, 0]], [[0.3, -0.8, 0.52]]];
    for (let degrees = 45; degrees > 1e-16; degrees /= 23) {
      for (const turn of turns) {
        const turned = turn.reduce((solid, axis) => solid.rotate(axis, degrees), cube);
        const [either, both, rest] = [union, intersection, difference].map((operation) => {
          const result = operation(cube, turned, { tolerance });
          expectSound(result);
          return measure(result).volume;
        });
        expect(Math.abs(either + both - 2)).toBeLessThan(12 * tolerance + 1e-13);
        expect(Math.abs(rest + both - 1)).toBeLessThan(12 * tolerance + 1e-13);
      }
    }
  });
});

describe('chains', () => {
  it('gives the counts of Hoffmann, Hopcroft and Karasick after twelve intersections', () => {
    let solid = cube;
    const faces: number[] = [];
    for (let step = 0; step < 12; step++) {
      solid = intersection(solid, solid.rotate(axes[step % 3], 45));
      faces.push(summary(solid)[1]);
    }
    expect(faces).toEqual([10, 18, 34, 58, 98, 162, 266, 434, 710, 1150, 1866, 3034]);
    expect(summary(solid)).toEqual([1, 3034, 8236, 5204]);
    expectSound(solid);
  });

  it('stays exact from one exact Boolean to the next', () => {
    const part = intersection(cube, askew(cube).translate([-1.6, 0.5, -2.8]), { tolerance: 0 });
    const rest = difference(cube, part, { tolerance: 0 });
    expect(summary(union(askew(part), askew(rest), { tolerance: 0 }))).toEqual([1, 6, 12, 8]);
  });

  it('measures a needle thinner than the rounding of its coordinates', () => {
    const width = 2 ** -52;
    const needle = askew(intersection(unitCubeAt(0, 0, 0), unitCubeAt(1 - width, 1 - width, 0), { tolerance: 0 }));
    expect(measure(needle).volume / width ** 2).toBeCloseTo(1, 12);
    expect(summary(needle)).toEqual([1, 6, 12, 8]);
  });

  it('takes a snapped result into exact arithmetic', () => {
    const snapped = union(askew(unitCubeAt(0, 0, 0)), askew(unitCubeAt(1, 1, 0)), askew(unitCubeAt(0.5, 0.5, 1)));
    const result = difference(snapped, askew(box([0.5, 0.5, 0.5], [1.5, 1.5, 1.5])), { tolerance: 0 });
    expect(measure(result).volume).toBeCloseTo(3 - 0.25 - 0.5, 12);
    expectSound(result);
  });
});

it('measures what a huge cutter leaves by its own size', () => {
  const half = difference(box([-1, -1, -1], [1, 1, 1]), box([-3e38, -3e38, -3e38], [3e38, 3e38, 0]), { tolerance: 0 });
  measure(half).centroid.forEach((x, axis) => expect(x).toBeCloseTo(axis === 2 ? 0.5 : 0, 12));
  expect(toleranceOf(half)).toBeLessThan(1e-12);
});
