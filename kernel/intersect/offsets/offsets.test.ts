import { describe, expect, it } from 'vitest';
import {
  arcLength,
  Circle,
  closestPointOnCurve,
  CylinderSurface,
  Ellipse,
  Frame,
  InputError,
  normalAt,
  NurbsCurve,
  NurbsSurface,
} from '../../index.js';
import { offsetCurve, offsetProfile, offsetSurface, Transform, type Vec3 } from '../../index.js';
import { addScaled, distance } from '../../math/vec3.js';

const parabola = NurbsCurve.of({
  points: [
    [-2, 4, 0],
    [0, -4, 0],
    [2, 4, 0],
  ],
  degree: 2,
  knots: [-2, -2, -2, 2, 2, 2],
});
const polyline = (...xy: number[]) =>
  NurbsCurve.of({ points: xy.flatMap((x, i) => (i % 2 ? [] : [[x, xy[i + 1], 0] as const])), degree: 1 });
const square = polyline(0, 0, 2, 0, 2, 2, 0, 2, 0, 0);
const circle = (radius: number) => new Circle(Frame.world, radius);
const lengths = (paths: NurbsCurve[][]) => paths.map((path) => path.reduce((sum, curve) => sum + arcLength(curve), 0));

describe('the parabola y = x², offset inwards (Patrikalakis 2003)', () => {
  it('crosses itself at (0, 0.89) at a distance of 0.8', () => {
    const { crossings, cusps, trimmed } = offsetCurve(parabola, -0.8);
    expect(crossings).toHaveLength(1);
    expect(distance(crossings[0].point, [0, 0.89, 0])).toBeLessThan(1e-12);
    expect(crossings[0].feet.map(({ t }) => t)).toEqual([
      expect.closeTo(-Math.sqrt(0.39), 10),
      expect.closeTo(Math.sqrt(0.39), 10),
    ]);
    const t = Math.sqrt(Math.cbrt(4 * 0.8 ** 2) - 1) / 2;
    expect(cusps).toMatchObject([
      { t: expect.closeTo(-t, 12), kind: 'ordinary' },
      { t: expect.closeTo(t, 12), kind: 'ordinary' },
    ]);
    expect(trimmed.map((path) => path.length)).toEqual([2]);
    expect(distance(trimmed[0][0].points.at(-1)!, [0, 0.89, 0])).toBeLessThan(1e-12);
  });

  it('begins to have cusps at 0.5, with an extraordinary point', () => {
    expect(offsetCurve(parabola, -0.3)).toMatchObject({
      criticalDistance: expect.closeTo(0.5, 13),
      cusps: [],
      crossings: [],
    });
    expect(offsetCurve(parabola, -0.5 + 1e-9).cusps).toEqual([]);
    expect(offsetCurve(parabola, -0.5).cusps).toMatchObject([{ kind: 'extraordinary', t: expect.closeTo(0, 9) }]);
    expect(offsetCurve(parabola, -0.5 - 1e-9).cusps.map(({ kind }) => kind)).toEqual(['ordinary', 'ordinary']);
    expect(offsetCurve(parabola, 0.8).criticalDistance).toBe(Infinity);
  });

  it.each([1e-3, 1e-6, 1e-8])('stays within the bound that it states, at a tolerance of %d', (tolerance) => {
    const { pieces, errorBound } = offsetCurve(parabola, -0.8, { tolerance });
    const misses = Array.from({ length: 401 }, (_, i) => i / 100 - 2).map((t) =>
      distance(pieces[0].curve.point(t), addScaled([t, t * t, 0], [2 * t, -1, 0], -0.8 / Math.hypot(1, 2 * t))),
    );
    expect(Math.max(...misses)).toBeLessThanOrEqual(errorBound);
    expect(errorBound).toBeLessThanOrEqual(tolerance);
  });
});

describe('offsetCurve', () => {
  it('trims what comes near the far side or the end of the curve', () => {
    const hook = polyline(0, 0, 4, 0, 4, 2, 2, 2, 2, 0.3);
    const { trimmed } = offsetCurve(hook, -0.25);
    expect(trimmed).toHaveLength(2);
    for (const curve of trimmed.flat()) {
      for (const point of curve.points) expect(closestPointOnCurve(hook, point).distance).toBeGreaterThan(0.25 - 1e-6);
    }
  });

  it('keeps a line that all but doubles back, and one that does', () => {
    expect(lengths(offsetCurve(polyline(0, 0, 1, 0, 0, 0.001), -0.2).trimmed)).toEqual([]);
    expect(lengths(offsetCurve(polyline(0, 0, 1, 0, 0, 0.001), 0.2).trimmed)).toEqual([
      expect.closeTo(2 + 0.2 * Math.PI, 2),
    ]);
  });

  it('follows a curve that passes the same place twice', () => {
    const { trimmed } = offsetCurve(polyline(0, 0, 4, 0, 4, 3, 4, 0, 8, 0), 0.5);
    expect(lengths(trimmed).reduce((a, b) => a + b)).toBeCloseTo(8 + 2 * 2.5 + Math.PI / 2, 2);
    expect(lengths(offsetCurve(polyline(0, 0, 2, 0, 0, 0, 2, 0), 0.5).trimmed).reduce((a, b) => a + b)).toBeCloseTo(
      6 + Math.PI,
      6,
    );
  });

  it.each([1e-3, 1e-6, 1e-8, 1e-10, 1e-13])('leaves one path at a corner of %d radians, on either side', (angle) => {
    const bent = NurbsCurve.of({
      points: [
        [-1, 0.3, 0],
        [-0.5, 0, 0],
        [0, 0, 0],
        [0.5, angle / 2, 0],
        [1, 0.3, 0],
      ],
      degree: 2,
      knots: [0, 0, 0, 1, 1, 2, 2, 2],
    });
    for (const side of [0.1, -0.1]) expect(offsetCurve(bent, side, { tolerance: 1e-8 }).trimmed).toHaveLength(1);
  });

  it('names the parameter at fault', () => {
    expect(() => offsetCurve(parabola, 0)).toThrow('distance: must not be zero');
    expect(() => offsetCurve(parabola, 1, { tolerance: 1e-14 })).toThrow(/^tolerance: must be at least/);
    expect(() => offsetCurve(parabola.transform(Transform.rotation([1, 0, 0], 1)), 1)).toThrow(
      'curve: must lie in a plane',
    );
    expect(() => offsetCurve(polyline(1, 1, 1, 1), 1)).toThrow('curve: has no length');
    expect(() => offsetCurve([polyline(0, 0, 1, 0), polyline(1, 1, 2, 2)], 1)).toThrow('curve[1]: starts 1 from');
    expect(() =>
      offsetCurve(
        NurbsCurve.bezier([
          [0, 0, 0],
          [1, 1, 0],
          [0, 1, 0],
          [1, 0, 0],
        ]),
        1,
      ),
    ).toThrow(/stands still at t = 0\.5/);
    expect(() => offsetCurve([], 1)).toThrow(InputError);
  });
});

describe('offsetProfile', () => {
  it('rounds the corners of what it grows, and keeps those of what it shrinks, in either winding', () => {
    for (const ring of [square, square.reversed()]) {
      expect(lengths(offsetProfile([ring], 0.5).loops)).toEqual([expect.closeTo(8 + Math.PI, 9)]);
      expect(lengths(offsetProfile([ring], -0.5).loops)).toEqual([expect.closeTo(4, 9)]);
    }
  });

  it('keeps lines as lines and circles as circles', () => {
    expect(offsetProfile([square], 0.5).loops[0].map(({ degree }) => degree)).toEqual([1, 2, 1, 2, 1, 2, 1, 2]);
    const { loops, errorBound } = offsetProfile([circle(1)], -0.25);
    expect([loops[0][0].count, lengths(loops), errorBound]).toEqual([
      9,
      [expect.closeTo(1.5 * Math.PI, 11)],
      expect.closeTo(0, 12),
    ]);
  });

  it('leaves nothing of a region that vanishes, even just', () => {
    for (const ring of [square, circle(1)])
      for (const inset of [1, 1.5, 3]) expect(offsetProfile([ring], -inset).loops).toEqual([]);
    expect(offsetProfile([circle(2), circle(1)], -0.5).loops).toEqual([]);
  });

  it('closes a hole, and makes one where a bay closes', () => {
    expect(offsetProfile([circle(2), new Ellipse(Frame.world, 1, 0.5)], 0.4).loops).toHaveLength(2);
    expect(offsetProfile([circle(2), new Ellipse(Frame.world, 1, 0.5)], 0.6).loops).toHaveLength(1);
    const bay = polyline(0, 0, 5, 0, 5, 5, 2.6, 5, 2.6, 4, 4, 4, 4, 1, 1, 1, 1, 4, 2.4, 4, 2.4, 5, 0, 5, 0, 0);
    expect([0.05, 0.2].map((by) => offsetProfile([bay], by).loops.length)).toEqual([1, 2]);
  });

  it('refuses rings that bound no region', () => {
    expect(() => offsetProfile([polyline(0, 0, 1, 0, 1, 1)], 1)).toThrow('profile[0]: does not end where it starts');
    expect(() => offsetProfile([polyline(0, 0, 2, 2, 2, 0, 0, 2, 0, 0)], 1)).toThrow(
      'crosses or touches itself near (1, 1)',
    );
    expect(() => offsetProfile([circle(1), circle(2)], 1)).toThrow('profile[1]: a hole must lie inside');
  });
});

describe('the offset of z = (αx² + βy²) / 2 (Patrikalakis 2003)', () => {
  const quadric = (alpha: number, beta: number) => {
    const net = [
      [-1, 1],
      [0, -1],
      [1, 1],
    ];
    const knots = [-1, -1, -1, 1, 1, 1];
    const points = net.map(([x, xx]) => net.map(([y, yy]): Vec3 => [x, y, (alpha * xx + beta * yy) / 2]));
    return NurbsSurface.of({ points, degree: [2, 2], knots: [knots, knots] });
  };

  it.each([
    [2, 4, 0.3],
    [-2, 2, 0.6],
    [0, 2, 0.6],
    [1.75, 2, 0.55],
  ])('crosses itself in a parabola over an ellipse, for α = %d, β = %d, d = %d', (alpha, beta, d) => {
    const { crossings, ridges, criticalDistance } = offsetSurface(quadric(alpha, beta), d, { tolerance: 1e-3 });
    expect(criticalDistance).toBeCloseTo(1 / beta, 8);
    expect(ridges.length).toBeGreaterThan(0);
    expect(crossings).toHaveLength(1);
    expect(crossings[0].length).toBeGreaterThan(10);
    for (const {
      point: [x, y, z],
      uv: [[u, v]],
    } of crossings[0]) {
      expect(y).toBeCloseTo(0, 7);
      expect(z).toBeCloseTo((alpha * beta * x * x) / (2 * (beta - alpha)) + ((beta * d) ** 2 + 1) / (2 * beta), 7);
      expect((alpha * u) ** 2 + (beta * v) ** 2).toBeCloseTo((beta * d) ** 2 - 1, 6);
    }
  });

  it('crosses itself both ways once the distance passes both radii', () => {
    const { crossings } = offsetSurface(quadric(1.75, 2), 0.6, { tolerance: 1e-3 });
    const planes = crossings.map((curve) =>
      [0, 1].findIndex((k) => curve.every(({ point }) => Math.abs(point[k]) < 1e-7)),
    );
    expect(planes.sort()).toEqual([0, 1]);
  });

  it('brings a whole circle to one point when α = β', () => {
    const points = offsetSurface(quadric(2, 2), 0.6, { tolerance: 1e-3 }).crossings.flat();
    expect(points.length).toBeGreaterThan(0);
    for (const { point } of points) expect(distance(point, [0, 0, (1.2 ** 2 + 1) / 4])).toBeLessThan(1e-7);
  });

  it('is regular short of the least radius, and within its bound', () => {
    const surface = quadric(2, 4);
    const offset = offsetSurface(surface, 0.24, { tolerance: 1e-4 });
    expect(offset).toMatchObject({ ridges: [], crossings: [] });
    expect(offset.errorBound).toBeLessThanOrEqual(1e-4);
    for (let i = 0; i < 300; i++) {
      const [u, v] = [Math.sin(i), Math.cos(1.7 * i)];
      expect(
        distance(offset.surface.point(u, v), addScaled(surface.point(u, v), normalAt(surface, u, v), 0.24)),
      ).toBeLessThanOrEqual(offset.errorBound);
    }
  });
});

describe('offsetSurface', () => {
  it('does not take the seam of a cylinder for a crossing', () => {
    const { surface, crossings, errorBound } = offsetSurface(new CylinderSurface(Frame.world, 1, [0, 2]), 0.5);
    expect(crossings).toEqual([]);
    expect(Math.abs(Math.hypot(...surface.point(1, 1).slice(0, 2)) - 1.5)).toBeLessThanOrEqual(errorBound);
  });

  it('refuses a crease and a collapsed edge', () => {
    const roof = [0, 1, 0].map((z, x) => [0, 1].map((y): Vec3 => [x, y, z]));
    expect(() => offsetSurface(NurbsSurface.of({ points: roof, degree: [1, 1] }), 0.1)).toThrow(
      'surface: has a crease along u = 0.5',
    );
    expect(() =>
      offsetSurface(
        NurbsSurface.bezier([
          [
            [0, 0, 0],
            [0, 0, 0],
          ],
          roof[1],
        ]),
        0.1,
      ),
    ).toThrow('surface: has no normal at (0, 0)');
  });
});
