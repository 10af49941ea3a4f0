import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  box,
  classifyPoints,
  cone,
  difference,
  emptySolid,
  intersection,
  measure,
  sphere,
  torus,
  union,
  type Solid,
  type Vec3,
} from '../../index.js';
import { anywhere, expectClose, expectSolid, rod, X, Y, Z } from './testing/solids.js';

const { PI } = Math;

describe('curved Booleans', () => {
  it('merge faces on one surface, and edges on one curve', () => {
    const stacked = union(rod(1, 2), rod(1, 2).rotate(Z, 70).translate([0, 0, 1.5]));
    expectSolid(stacked, { volume: 3.5 * PI, faces: 3, edges: 2, vertices: 2 });
    const half = box([-2, -2, -2], [2, 0, 2]);
    for (const whole of [sphere({ radius: 1 }), torus({ major: 1, minor: 0.5 })]) {
      const again = union(intersection(whole, half), difference(whole, half));
      expectSolid(again, { volume: measure(whole).volume, faces: 1, edges: 0 });
    }
    const refilled = union(difference(half, rod(1, 4)), intersection(half, rod(1, 4)));
    expectSolid(refilled, { volume: 32, faces: 6, edges: 12, vertices: 8 });
  });

  it('count a hollow solid once, and a solid in its cavity again', () => {
    const hollow = difference(sphere({ radius: 3 }), sphere({ radius: 2 }));
    expectSolid(hollow, { volume: (76 * PI) / 3, solids: 1 });
    expectSolid(union(hollow, sphere({ radius: 1 })), { solids: 2 });
  });

  it('find a loop that no edge leads to', () => {
    const ring = torus({ major: 3, minor: 1 });
    const graze = rod(0.5, 4)
      .rotate(X, 80)
      .translate([4.5 - 1e-5, 0, 0]);
    expectSolid(intersection(anywhere(ring), anywhere(graze)), { solids: 1, faces: 2, edges: 1 });
  });

  it('cut through a point where an earlier result touches itself', () => {
    const nested = difference(sphere({ radius: 2 }), sphere({ radius: 1 }).translate(X));
    expectSolid(intersection(nested, box([-3, -3, 0], [3, 3, 3])), { volume: (14 * PI) / 3, faces: 3, vertices: 1 });
  });

  it('take empty and distant operands', () => {
    const ball = sphere({ radius: 1 });
    expectSolid(union(emptySolid(), ball), { volume: (4 * PI) / 3 });
    expectSolid(intersection(ball, ball.translate([1e6, 0, 0])), { volume: 0, solids: 0 });
    expectSolid(difference(difference(ball, ball), ball), { volume: 0 });
  });

  it.each([1e-6, 1e6])('work alike at size %d', (size) => {
    const operands = [sphere({ radius: 2 }), rod(1, 6).translate(X)].map((solid) => anywhere(solid).scale(size));
    expectSolid(intersection(operands), { volume: ((16 * PI) / 3 - 64 / 9) * size ** 3, solids: 1 });
  });

  it('follow the tolerance that is asked for', () => {
    const operands = [rod(1, 2), rod(1 - 1e-5, 2)];
    expectSolid(difference(operands), { volume: 2 * PI * (2e-5 - 1e-10), within: 1e-9 });
    expectSolid(difference(operands, { tolerance: 1e-4 }), { solids: 0 });
  });

  it('commute with a stretch', () => {
    const stretch = (solid: Solid) => solid.rotate(Y, 20).scale([1, 2, 0.7]);
    const operands = [
      torus({ major: 2, minor: 0.7 }),
      cone({ radius1: 1.5, radius2: 0, height: 3 }).translate([1, 0, -1]),
    ];
    const after = stretch(difference(operands));
    expectClose(measure(after).volume, 1.4 * measure(difference(operands)).volume);
    expectSolid(difference(operands.map(stretch)), {
      volume: measure(after).volume,
      area: measure(after).area,
      within: 1e-9,
    });
  });

  it('drill many holes at once', () => {
    const drills = Array.from({ length: 36 }, (_, i) =>
      rod(0.3, 4).translate([(i % 6) + 0.5, Math.floor(i / 6) + 0.5, 0]),
    );
    expectSolid(difference(box([0, 0, 0], [6, 6, 1]), drills), { volume: 36 - 36 * 0.09 * PI, faces: 42 });
  });

  it('take their own results, dozens deep', () => {
    let part = rod(3, 2);
    let volume = measure(part).volume;
    for (let step = 0; step < 36; step++) {
      const shape = [sphere({ radius: 0.7 }), rod(0.4, 3).rotate(Y, 30), torus({ major: 0.6, minor: 0.2 })][step % 3];
      const tool = shape.translate([2.6, 0, 1]).rotate(Z, 25 * step);
      volume -= measure(intersection(part, tool)).volume;
      part = difference(part, tool);
    }
    expectSolid(part, { volume });
  });

  it('agree with their operands on every point', () => {
    const shapes = [
      box([-1, -1, -1], [1, 1, 1]),
      rod(0.5, 3),
      sphere({ radius: 1 }),
      torus({ major: 1, minor: 0.5 }),
      cone({ radius1: 1, radius2: 0, height: 2 }),
    ];
    const half = fc.integer({ min: -2, max: 2 }).map((n) => n / 2);
    const placed = fc
      .tuple(
        fc.constantFrom(...shapes),
        fc.constantFrom(X, Y),
        fc.constantFrom(0, 45, 90, 17),
        fc.tuple(half, half, half),
      )
      .map(([shape, axis, degrees, offset]) => shape.rotate(axis, degrees).translate(offset));
    const points = Array.from({ length: 40 }, (_, i): Vec3 => [
      1.3 * Math.sin(i),
      1.3 * Math.sin(2.1 * i + 1),
      1.3 * Math.cos(3.7 * i),
    ]);
    const inside = (solid: Solid) => classifyPoints(solid, points).map((membership) => membership === 'in');
    const property = fc.property(placed, placed, placed, (a, b, c) => {
      const result = difference(union(a, b), c);
      const [inA, inB, inC] = [a, b, c].map(inside);
      expect(inside(result)).toEqual(points.map((_, i) => (inA[i] || inB[i]) && !inC[i]));
      expectSolid(result, {});
    });
    fc.assert(property, { seed: 7, numRuns: 40 });
  });
});
