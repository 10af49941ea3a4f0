import { describe, expect, it } from 'vitest';
import * as g from '../geometry/public.js';
import { distance, type Vec3 } from '../math/vec3.js';
import { ImplicitSurface, intersectCurves, intersectCurveSurface, locateOnCurve, locateOnSurface } from './public.js';
import { anywhere, floor, heightField, world } from './testing/fixtures.js';

const circle = new g.Circle(world, 1);
const level = (y: number) => g.Line.between([-2, y, 0], [2, y, 0]);
const sphere = new g.SphereSurface(world, 1);
const cubic = g.NurbsCurve.bezier([
  [-1, -1, 0],
  [-1 / 3, 1, 0],
  [1 / 3, -1, 0],
  [1, 1, 0],
]);
const rounded = (ranges: readonly g.Range[]) => ranges.map((range) => range.map((t) => +t.toFixed(7) + 0));
const kinds = ({ points }: { points: { tangent: boolean }[] }) =>
  points.map(({ tangent }) => (tangent ? 'touch' : 'cross')).join(' ');

describe('a curve against a curve', () => {
  const meet = (a: g.Curve, b: g.Curve) => intersectCurves(a.transform(anywhere), b.transform(anywhere));

  it.each<[string, g.Curve, g.Curve]>([
    ['cross cross', circle, level(0.5)],
    ['cross cross', circle, level(0)],
    ['cross cross', circle, level(1 - 1e-7)],
    ['touch', circle, level(1)],
    ['touch', circle, level(1 - 1e-11)],
    ['touch', circle, new g.Line([1, 0, 0], [0, 1, 0])],
    ['', circle, level(1 + 1e-7)],
    ['touch', cubic, level(0)],
    ['cross cross cross cross', new g.Ellipse(world, 2, 0.5), circle],
    ['touch touch', new g.Ellipse(world, 2, 1), circle],
    ['', circle, g.Line.between([0.5, -2, 1e-6], [0.5, 2, 1e-6])],
    ['cross', new g.Line([0, 0, 0], [1, 1, 0]), new g.Line([5, 0, 0], [0, 2, 0])],
  ])('gives "%s"', (expected, a, b) => {
    const result = meet(a, b);
    expect([kinds(result), result.overlaps]).toEqual([expected, []]);
    for (const { s, t } of result.points) expect(distance(a.point(s), b.point(t))).toBeLessThan(1e-9);
  });

  it('finds overlaps, whatever the parameters', () => {
    expect(rounded(meet(circle.trimmed([0, 3]), circle.trimmed([1, 5]).toNurbs().reversed()).overlaps)).toEqual([
      [1, 3],
    ]);
    expect(meet(cubic, cubic.trimmed([0.25, 0.6])).points).toEqual([]);
    expect(rounded(meet(cubic, cubic.trimmed([0.25, 0.6])).overlaps)).toEqual([[0.25, 0.6]]);
    expect(rounded(meet(level(0), g.Line.between([3, 0, 0], [1, 0, 0])).overlaps)).toEqual([[0.75, 1]]);
    expect(kinds(meet(...cubic.split(0.3)))).toBe('touch');
  });
});

describe('a curve against a surface', () => {
  const line = (height: number) => new g.Line([0.3, 0, height], [1, 0, 0]);

  it.each([sphere, sphere.toNurbs()])('tells crossing, touching and missing on a $kind surface', (surface) => {
    const meet = (curve: g.Curve) => intersectCurveSurface(curve.transform(anywhere), surface.transform(anywhere));
    expect([0, 0.6, 1 - 1e-7, 1, 1 + 1e-7].map((height) => kinds(meet(line(height))))).toEqual([
      'cross cross',
      'cross cross',
      'cross cross',
      'touch',
      '',
    ]);
    const [first, second] = meet(line(0.6)).points;
    expect(first.t).toBeCloseTo(-1.1, 12);
    expect(distance(surface.point(...second.uv!), [0.8, 0, 0.6])).toBeLessThan(1e-12);
    const great = meet(new g.Circle(g.Frame.about([0, 0, 0], [1, 2, 3]), 1));
    expect([great.points, rounded(great.overlaps)]).toEqual([[], rounded([[0, 2 * Math.PI]])]);
  });

  it('ends an overlap at the edge of the surface', () => {
    const ruling = g.Line.between([0.5, -2, -1], [0.5, 2, 1]);
    expect(rounded(intersectCurveSurface(ruling, heightField([[1, 1, 1]])).overlaps)).toEqual([[0.25, 0.75]]);
    const upright = new g.Line([1, 0, 0], [0, 0, 1]);
    expect(rounded(intersectCurveSurface(upright, new g.CylinderSurface(world, 1, [1, 3])).overlaps)).toEqual([[1, 3]]);
  });

  it('keeps a contact of high order as one point', () => {
    expect(
      kinds(
        intersectCurveSurface(
          level(0),
          heightField([
            [1, 4, 0],
            [1, 0, 2],
          ]),
        ),
      ),
    ).toBe('touch');
  });

  it('takes planes, tori and implicit surfaces', () => {
    expect(intersectCurveSurface(new g.Line([0, 0, 0], [1, 0, 2]), floor(1)).points[0].t).toBe(0.5);
    expect(
      intersectCurveSurface(line(0), new g.TorusSurface(world, 2, 1)).points.map(({ t }) => +t.toFixed(11)),
    ).toEqual([-3.3, -1.3, 0.7, 2.7]);
    const twist = new ImplicitSurface([
      [1, 1, 1, 0],
      [-0.25, 0, 0, 0],
    ]);
    expect(kinds(intersectCurveSurface(circle, twist))).toBe('cross cross cross cross');
  });
});

it('locates a point on a curve or surface only within the tolerance', () => {
  const near: Vec3 = [0, 1 + 1e-6, 0];
  expect([locateOnCurve(circle, near), locateOnSurface(sphere.toNurbs(), near)]).toEqual([undefined, undefined]);
  expect(locateOnCurve(circle, near, { tolerance: 1e-5 })).toBeCloseTo(Math.PI / 2, 12);
  expect(locateOnSurface(sphere.toNurbs(), near, { tolerance: 1e-5 })![0]).toBeCloseTo(Math.PI / 2, 9);
});
