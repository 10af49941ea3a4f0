import { describe, expect, it } from 'vitest';
import {
  box,
  cone,
  difference,
  intersection,
  measure,
  revolve,
  sphere,
  toleranceOf,
  torus,
  union,
  type Solid,
} from '../../index.js';
import { anywhere, expectSolid, rod, X, Y, Z } from './testing/solids.js';

const { PI } = Math;
const ball = (radius: number) => sphere({ radius });
const ring = (major: number, minor: number) => torus({ major, minor });
const cube = box([-1, -1, -1], [1, 1, 1]);
const floor = box([-9, -9, -9], [9, 9, 0]);
const spike = cone({ radius1: 3, radius2: 0, height: 4 });
// prettier-ignore
const horn = revolve([[[0, 0, 1], [2, 0, 1]]]);
const [BALL, RING] = [(4 * PI) / 3, 6 * PI * PI];

type Case = [string, typeof union, Solid[], Parameters<typeof expectSolid>[1]];

// prettier-ignore
const cases: Case[] = [
  ["Viviani's solid", intersection, [ball(2), rod(1, 6).translate(X)], { volume: (16 * PI) / 3 - 64 / 9, area: 8 * PI, solids: 1 }],
  ['two equal cylinders', intersection, [rod(1, 4), rod(1, 4).rotate(X, 90)], { volume: 16 / 3, area: 16, faces: 4, edges: 4, vertices: 2 }],
  ['three equal cylinders', intersection, [rod(1, 4), rod(1, 4).rotate(X, 90), rod(1, 4).rotate(Y, 90)], { volume: 16 - 8 * Math.SQRT2, faces: 12 }],
  ['equal cylinders at a small angle', intersection, [rod(1, 2000), rod(1, 2000).rotate(X, 0.25)], { volume: 16 / 3 / Math.sin(PI / 720), within: 1e-8 }],
  ['a cylinder cut in two by its equal', difference, [rod(1, 4), rod(1, 4).rotate(X, 90)], { volume: 4 * PI - 16 / 3, solids: 2 }],
  ['a sphere that fills a cylinder', difference, [rod(1, 2), ball(1)], { volume: 2 * PI - BALL, area: 10 * PI, solids: 2 }],
  ['a sphere that fills a cube', difference, [cube, ball(1)], { volume: 8 - BALL, solids: 1 }],
  ['a cylinder that fills a cube', difference, [cube, rod(1, 2)], { volume: 8 - 2 * PI, solids: 4 }],
  ['a sphere that fills a cone', difference, [spike, ball(1.5).translate([0, 0, 1.5])], { volume: 7.5 * PI, solids: 2 }],
  ['a capsule', union, [rod(1, 2), ball(1).translate(Z), ball(1).rotate(Y, 33).translate([0, 0, -1])], { volume: 2 * PI + BALL, faces: 3, edges: 2 }],
  ['spheres that touch', union, [ball(1), ball(1).translate([1.2, 1.6, 0])], { volume: 2 * BALL, solids: 2 }],
  ['cylinders that touch inside', difference, [rod(2, 1), rod(1, 1).translate([0.6, 0.8, 0])], { volume: 3 * PI, solids: 1 }],
  ['a cone cut through its apex', intersection, [spike, floor.rotate(X, 90)], { volume: 6 * PI, area: 12 * PI + 12, faces: 3 }],
  ['a cone that lies on a plane', union, [spike.translate([-3, 0, 0]).rotate(Y, 90 + (Math.atan2(3, 4) * 180) / PI), floor], { volume: 12 * PI + 2916, solids: 2 }],
  ["a torus cut in Villarceau's circles", intersection, [ring(3, 1), floor.rotate(X, (Math.asin(1 / 3) * 180) / PI)], { volume: RING / 2, solids: 1 }],
  ['a horn torus cut aslant through its centre', intersection, [horn, floor.rotate(X, 30)], { volume: PI * PI }],
  ['a horn torus cut along its axis', intersection, [horn, floor.rotate(X, 90)], { volume: PI * PI }],
  ['a cylinder with a ruling through the cusp of a horn torus', difference, [horn, rod(0.5, 4).translate([0.5, 0, 0])], { solids: 1 }],
  ['a torus on a plane', difference, [ring(3, 1).translate(Z), floor], { volume: RING, faces: 1, edges: 0 }],
  ['a rod that fills a torus', union, [ring(3, 1), rod(2, 4)], { volume: RING + 16 * PI, solids: 2 }],
  ['a sphere that fills a tube', difference, [ring(3, 1), ball(1).translate([1.8, 2.4, 0])], { volume: RING - BALL, solids: 1 }],
  ['links that touch along two circles', union, [ring(2, 1), ring(2, 1).rotate(X, 90).translate([2, 0, 0])], { volume: 8 * PI * PI, solids: 2, faces: 2 }],
  ['a rounded rim', union, [ring(3, 1), rod(3, 2)], { volume: 18 * PI + 3 * PI * PI + BALL, faces: 3 }],
  ['a sphere that fills a spheroid', difference, [ball(1).rotate([1, 2, 3], 40).scale([1, 1, 2]), ball(1).rotate(X, 20)], { volume: BALL, solids: 2 }],
  ['spheroids that touch at their poles', union, [ball(1).scale([2, 1, 1]), ball(1).scale([1, 3, 1]).translate([0, 0, 2])], { volume: 5 * BALL, solids: 2 }],
  ['a cylinder that bends as its host does at their node', difference, [rod(1, 9).rotate(X, 45), rod(0.5, 9).translate([0.5, 0, 0])], { solids: 1, vertices: 3 }],
  ['a sphere less itself, turned', difference, [ball(1), ball(1).rotate([1, 2, 3], 50)], { volume: 0, faces: 0 }],
];

describe.each([
  ['in place', (solid: Solid) => solid],
  ['anywhere', anywhere],
  ['mirrored', (solid: Solid) => anywhere(solid).mirror([1, 1, 2])],
])('closed forms %s', (_, move) => {
  it.each(cases)('%s', (_name, operation, operands, expected) => expectSolid(operation(operands.map(move)), expected));
});

describe('thin results keep their digits', () => {
  it.each([1e-2, 1e-4, 1e-6])('between spheres %d apart', (gap) => {
    const volume = PI * gap * (1 - (gap * gap) / 12);
    expectSolid(difference(ball(1), ball(1).translate([0.6 * gap, 0, 0.8 * gap])), { volume, solids: 1, within: 1e-8 });
  });

  it.each([1e-4, 1e-6])('in a cap %d deep', (depth) => {
    const cap = intersection(ball(1).translate([0, 0, 1 - depth]), floor);
    expectSolid(cap, { volume: PI * depth * depth * (1 - depth / 3), solids: 1, within: 1e-7 });
  });
});

describe('a narrow loop is found, though probes meet it only at its tips', () => {
  it.each([1e-7, 3e-7, 5e-7])('a sphere %d off the axis of its cylinder', (shift) => {
    for (let degrees = 0; degrees < 360; degrees += 60) {
      const lune = difference(ball(1).translate([shift, 0, 0]).rotate(Z, degrees), rod(1, 3));
      // The integral of (4/3) (2 shift cos θ)^(3/2) / 2 over half a turn.
      expectSolid(lune, { volume: (2 / 3) * (2 * shift) ** 1.5 * 1.7480383695, solids: 1, within: 1e-4 });
    }
  });
});

describe('a torus tilted about a diameter parts from its twin at the inner equator too', () => {
  it.each([3e-5, 1e-4, 3e-4, 1e-3])('by %d radians', (angle) => {
    const slivers = difference(ring(3, 1), ring(3, 1).rotate([1, 1, 0], (angle * 180) / PI));
    // The gap is angle · 3 sin u sin v, over the area element (3 + cos v) du dv.
    expectSolid(slivers, { volume: 72 * angle, within: 1e-5 });
  });
});

describe('surfaces that part by about the tolerance', () => {
  const frustum = cone({ radius1: 1.5, radius2: 0.5, height: 2 }).translate([0, 0, -1]);

  it('a cone and its tilted twin make the cone', () => {
    for (let angle = 2e-9; angle < 2e-8; angle += 3.13e-10) {
      const operands = [frustum, frustum.rotate(X, (angle * 180) / PI)].map((solid) => solid.rotate(X, 180));
      expectSolid(union(operands), { volume: (13 * PI) / 6, solids: 1, within: 1e-7 });
    }
  });

  it('cylinders that cross just beside a vertex of one add the right sliver', () => {
    for (let shift = 3e-5; shift < 6e-5; shift += 1.93e-6) {
      const operands = [rod(0.426, 2).rotate(Z, 180), rod(0.426, 2).rotate(Z, 90).translate([shift, 0, 0])];
      for (const placed of [operands, operands.map(anywhere)])
        expectSolid(union(placed), { volume: 2 * 0.426 * (0.426 * PI + 2 * shift), within: 1e-9 });
    }
  });
});

describe('at every distance from tangency, the three operations add up', () => {
  const pairs: [string, Solid, (nudge: number) => Solid][] = [
    ['a sphere off the axis of its cylinder', rod(1, 3), (nudge) => ball(1).translate([nudge, 0, 0])],
    [
      'a cylinder tilted on a plane',
      floor,
      (nudge) =>
        rod(1, 3)
          .rotate(X, 90)
          .translate(Z)
          .rotate(X, 57 * nudge),
    ],
    [
      'a pipe that leaves a bend',
      ring(3, 1),
      (nudge) =>
        rod(1 + nudge, 2)
          .translate(Z)
          .rotate(X, 90)
          .translate([3, 0, 0]),
    ],
    ['cones on axes that almost agree', spike, (nudge) => spike.rotate([1, 1, 0], 57 * nudge, Z)],
    ['tori whose centres almost agree', ring(3, 1), (nudge) => ring(3, 1).translate([nudge, 0, nudge / 3])],
  ];

  it.each(pairs)('%s', (_, a, nudged) => {
    for (const nudge of [0, 1e-13, 1e-10, 3e-9, 2e-8, 3e-7, 1e-5, 1e-2]) {
      const operands = [a, nudged(nudge)];
      const results = [union(operands), intersection(operands), difference(operands)];
      const [first, second, either, both, rest] = [...operands, ...results].map(measure);
      const allowed = Math.max(...results.map(toleranceOf)) * Math.min(first.area, second.area);
      expect(Math.abs(either.volume + both.volume - first.volume - second.volume), `at ${nudge}`).toBeLessThan(allowed);
      expect(Math.abs(rest.volume + both.volume - first.volume), `at ${nudge}`).toBeLessThan(allowed);
      expectSolid(results[2], {});
    }
  });
});
