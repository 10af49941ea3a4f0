import { describe, expect, it } from 'vitest';
import { expectClose, expectSolid } from '../../boolean/curved/testing/solids.js';
import {
  box,
  cone,
  cylinder,
  extrude,
  intersection,
  measure,
  revolve,
  sphere,
  torus,
  type ArcProfile,
} from '../../index.js';

const { PI } = Math;
const QUARTER = Math.tan(PI / 8);
const circle = (x: number, y: number, r: number): ArcProfile[number] => [
  [x - r, y, 1],
  [x + r, y, 1],
];
const square: ArcProfile[number] = [
  [0, 0],
  [2, 0],
  [2, 2],
  [0, 2],
];

describe('curved primitives', () => {
  it('have their true measures, and no seams', () => {
    expectSolid(cylinder({ radius: 2, height: 3 }), { volume: 12 * PI, area: 20 * PI, faces: 3, edges: 2 });
    expectSolid(cone({ radius1: 0, radius2: 3, height: 4 }), { volume: 12 * PI, area: 24 * PI, faces: 2, edges: 1 });
    expectSolid(sphere({ radius: 3 }), { volume: 36 * PI, area: 36 * PI, faces: 1, edges: 0 });
    expectSolid(torus({ major: 3, minor: 1 }), { volume: 6 * PI * PI, area: 12 * PI * PI, faces: 1, edges: 0 });
    expectClose(measure(cone({ radius1: 3, radius2: 0, height: 4 })).centroid[2], 1);
  });

  it('can be stretched', () => {
    const eccentricity = Math.sqrt(1 - 1 / 25);
    const area = 2 * PI * (1 + (5 * Math.asin(eccentricity)) / eccentricity);
    expectSolid(sphere({ radius: 1 }).scale([1, -5, 1]), { volume: (20 * PI) / 3, area });
    expectSolid(cone({ radius1: 1, radius2: 0, height: 1 }).scale([3, 3, 4]), { volume: 12 * PI, area: 24 * PI });
  });
});

describe('revolve', () => {
  it.each([
    [360, 3],
    [270, 5],
    [180, 4],
    [10, 5],
  ])('turns a square on the axis by %d degrees', (degrees, faces) => {
    expectSolid(revolve([square], { degrees }), { volume: (8 * PI * degrees) / 360, faces });
  });

  it('makes spheres and tori of arcs', () => {
    expectSolid(
      revolve(
        [
          [
            [0, -1, 1],
            [0, 1],
          ],
        ],
        { degrees: 90 },
      ),
      { volume: PI / 3, area: 2 * PI, faces: 3 },
    );
    expectSolid(revolve([circle(3, 0, 1)]), { volume: 6 * PI * PI, faces: 1, edges: 0 });
    expectSolid(revolve([circle(3, 0, 1), circle(3, 0, 0.5)], { degrees: 90 }), { volume: 1.125 * PI * PI, faces: 4 });
    expectSolid(revolve([circle(1, 0, 1)]), { volume: 2 * PI * PI, solids: 1 });
  });

  it('makes a lemon, which can be cut through both its poles', () => {
    // A quarter circle of radius √2 on a chord of 2; by Pappus, its segment sweeps this.
    const volume = 2 * PI * (2 / 3 - (PI / 2 - 1));
    const lemon = revolve([
      [
        [0, -1, QUARTER],
        [0, 1],
      ],
    ]);
    expectSolid(lemon, { volume, faces: 1 });
    expectSolid(intersection(lemon, box([0, 0, -2], [2, 2, 2])), { volume: volume / 4, faces: 3, vertices: 2 });
  });
});

describe('extrude with arcs', () => {
  it('takes either winding, and holes', () => {
    const slot: ArcProfile[number] = [
      [0, -1],
      [4, -1, 1],
      [4, 1],
      [0, 1, 1],
    ];
    const clockwise: ArcProfile[number] = [
      [0, 1],
      [4, 1, -1],
      [4, -1],
      [0, -1, -1],
    ];
    for (const ring of [slot, clockwise]) {
      expectSolid(extrude([ring, circle(1, 0, 0.5)], 2), { volume: 16 + 1.5 * PI, faces: 7 });
    }
  });

  it.each<[string, () => unknown, RegExp]>([
    ['a hole across the rim', () => extrude([square, circle(2, 1, 0.5)], 1), /profile\[\d\]: crosses ring/],
    ['a hole outside', () => extrude([square, circle(5, 1, 0.5)], 1), /profile\[1\]: each hole must lie inside/],
    [
      'an arc across the axis',
      () =>
        revolve([
          [
            [1, -2, -1],
            [1, 2],
            [3, 0],
          ],
        ]),
      /every radius must be at least 0/,
    ],
    [
      'a bulge that is no number',
      () =>
        extrude(
          [
            [
              [0, 0, Infinity],
              [1, 0],
            ],
          ],
          1,
        ),
      /must be finite/,
    ],
    ['facets of an arc', () => revolve([circle(3, 0, 1)], { segments: 8 }), /segments: cannot be given/],
  ])('rejects %s', (_, build, message) => expect(build).toThrow(message));
});
