import { Vector3 } from 'three';
import { expect, test } from 'vitest';
import { HALF_SIDE, Region } from './region.js';
import { between, zoomed, type View } from './view.js';

const view: View = { target: new Vector3(1000, 2000, -500), reach: 3, azimuth: 1, elevation: 0.3 };

test('the edge of a large face keeps its place in single precision at a zoom of 1e-9', () => {
  // The face ends at x + y = 1, and the region's centre lies one of its units of x beyond that.
  const region = new Region([0.3 + 1e-9, 0.7, 0], 1e-9);
  const positions = Float32Array.from(
    region.triangles(
      [
        [0, 0, 0],
        [1, 0, 0],
        [0, 1, 0],
      ],
      [[0, 1, 2]],
    ),
  );
  const sums = Array.from(
    { length: positions.length / 3 },
    (_, corner) => positions[3 * corner] + positions[3 * corner + 1],
  );
  expect(Math.max(...sums)).toBeCloseTo(-1, 4);
  expect(Math.max(...positions.map(Math.abs))).toBeCloseTo(HALF_SIDE, 4);
});

test('segments are cut to the region, or left out', () => {
  const segments = [
    [
      [-100, 1, 0],
      [100, 1, 0],
    ],
    [
      [0, 0, 0],
      [0, 0, 50],
    ],
    [
      [50, 0, 0],
      [0, 50, 0],
    ],
  ];
  const expected = [-HALF_SIDE, 1, 0, HALF_SIDE, 1, 0, 0, 0, 0, 0, 0, HALF_SIDE];
  expect(new Region([0, 0, 0], 1).segments(segments)).toEqual(expected.map((value) => expect.closeTo(value)));
});

test('a flight never loses sight of where it is going', () => {
  const destination = { ...view, target: view.target.clone().addScalar(1), reach: 1e-9 };
  for (let t = 0; t <= 1; t += 1 / 64) {
    const { target, reach } = between(view, destination, t);
    expect(target.distanceTo(destination.target)).toBeLessThan(reach);
  }
});

test('zooming stops where the coordinates run out of digits', () => {
  expect(zoomed(view, 1e-30).reach).toBeGreaterThan(2000 * Number.EPSILON);
});
