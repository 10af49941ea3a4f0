import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Transform } from '../math/transform.js';
import { distance, dot, scale, sub, type Vec3 } from '../math/vec3.js';
import * as g from './public.js';

const frame = g.Frame.about([1, -2, 0.5], [1, 2, 2], [1, 0, 0]);
const wavy = g.NurbsCurve.of({
  points: [
    [0, 0, 0],
    [1, 2, 0],
    [2, -1, 1],
    [3, 3, 0],
    [4, 0, 2],
    [2, -2, 1],
  ],
  weights: [1, 2, 0.5, 1, 3, 1],
  degree: 3,
  knots: [0, 0, 0, 0, 0.3, 0.55, 1, 1, 1, 1],
});
const unclamped = g.NurbsCurve.of({ points: wavy.points, degree: 2, knots: [0, 1, 2, 3, 4.5, 5, 6, 7, 8] });
const sheet = g.NurbsSurface.of({
  points: [0, 1, 2, 3, 4].map((i) => [0, 1, 2, 3].map((j): Vec3 => [i, j, Math.sin(2 * i + j * j)])),
  weights: [0, 1, 2, 3, 4].map((i) => [0, 1, 2, 3].map((j) => 1 + ((i * 3 + j) % 4) / 3)),
  degree: [3, 2],
  knots: [
    [0, 0, 0, 0, 0.4, 1, 1, 1, 1],
    [0, 0, 0, 0.7, 2, 2, 2],
  ],
});
const curves: Record<string, g.Curve> = {
  wavy,
  unclamped,
  line: g.Line.between([0, 1, 2], [3, -1, 0]),
  circle: new g.Circle(frame, 2),
  ellipse: new g.Ellipse(frame, 3, 1, [0.4, 4]),
  parabola: new g.Parabola([0, 0, 1], [1, 0, 0], [0.2, 1, 0], [-1, 2]),
  hyperbola: new g.Hyperbola([0, 0, 1], [1, 0, 0], [0.2, 1, 0], [-1, 2]),
  hermite: g.NurbsCurve.hermite(
    [
      [0, 0, 0],
      [1, 1, 0],
      [2, 0, 1],
    ],
    [
      [1, 0, 0],
      [1, 0, 0],
      [0, 0, 2],
    ],
  ),
};
const surfaces: Record<string, g.Surface> = {
  sheet,
  plane: new g.PlaneSurface(frame, { u: [-1, 2], v: [0, 3] }),
  sphere: new g.SphereSurface(frame, 2),
  cylinder: new g.CylinderSurface(frame, 2, [-1, 3]),
  cone: g.ConeSurface.between(frame, 2, 0, 3),
  torus: new g.TorusSurface(frame, 3, 1),
  extrusion: new g.ExtrusionSurface(curves.ellipse, [1, 1, 3]),
  revolution: new g.RevolutionSurface(frame, wavy, [0.2, 2.9]),
};
const skew = Transform.matrix([2, 0.3, 0, 1, 0, 1, 0.5, -2, 0.1, 0, -1, 3]);
const similar = Transform.mirror([1, 2, 3]).followedBy(Transform.scaling(2.5));
const within = ([min, max]: g.Range, share: number) => min + share * (max - min);
const slope = (f: (t: number) => Vec3, t: number) => scale(sub(f(t + 1e-6), f(t - 1e-6)), 5e5);
const near = (a: Vec3, b: Vec3, limit = 1e-12) => expect(distance(a, b)).toBeLessThan(limit);
const coordinate = fc.integer({ min: -500, max: 500 }).map((n) => n / 100);
const targets = fc.sample(fc.tuple(coordinate, coordinate, coordinate), { seed: 1, numRuns: 8 });
const shares = (n: number) => Array.from({ length: n + 1 }, (_, i) => i / n);

describe.each(Object.entries(curves))('the curve %s', (_, curve) => {
  const t = within(curve.domain, 0.37);

  it('has derivatives that are the slopes of those below', () => {
    for (const k of [1, 2, 3, 4]) {
      const exact = curve.derivatives(t, 4)[k];
      near(
        exact,
        slope((s) => curve.derivatives(s, k - 1)[k - 1], t),
        1e-6 * (1 + Math.hypot(...exact)),
      );
    }
  });

  it('equals its rational form, and follows maps', () => {
    near(curve.toNurbs().point(t), curve.point(curve.fromNurbsParameter(t)));
    const image = curve.transform(skew);
    near(image.point(within(image.domain, 0.37)), skew.point(curve.point(t)));
  });

  it('has no sample nearer than its closest point', () => {
    for (const target of targets) {
      const sampled = Math.min(...shares(300).map((s) => distance(curve.point(within(curve.domain, s)), target)));
      expect(g.closestPointOnCurve(curve, target).distance).toBeLessThanOrEqual(sampled + 1e-12);
    }
  });
});

describe.each(Object.entries(surfaces))('the surface %s', (_, surface) => {
  const [u, v] = [within(surface.domain.u, 0.61), within(surface.domain.v, 0.27)];

  it('has derivatives that are the slopes of those below', () => {
    const table = surface.derivatives(u, v, 3);
    for (const [i, j] of [
      [0, 0],
      [1, 0],
      [0, 1],
      [1, 1],
      [2, 0],
      [0, 2],
    ]) {
      near(
        table[i + 1][j],
        slope((s) => surface.derivatives(s, v, 2)[i][j], u),
        1e-4,
      );
      near(
        table[i][j + 1],
        slope((s) => surface.derivatives(u, s, 2)[i][j], v),
        1e-4,
      );
    }
  });

  it('equals its rational form, and follows maps', () => {
    near(surface.toNurbs().point(u, v), surface.point(...surface.fromNurbsParameters(u, v)));
    expect(surface.transform(similar).kind).toBe(surface.kind);
    for (const map of [skew, similar]) {
      expect(g.closestPointOnSurface(surface.transform(map), map.point(surface.point(u, v))).distance).toBeLessThan(
        1e-9,
      );
    }
  });

  it('lies in its bounds, and has no sample nearer than its closest point', () => {
    const samples = shares(30).flatMap((s) =>
      shares(30).map((r) => surface.point(within(surface.domain.u, s), within(surface.domain.v, r))),
    );
    const { min, max } = g.boundsOf(surface);
    expect(samples.every((p) => p.every((x, c) => x >= min[c] - 1e-14 && x <= max[c] + 1e-14))).toBe(true);
    for (const target of targets) {
      const sampled = Math.min(...samples.map((p) => distance(p, target)));
      expect(g.closestPointOnSurface(surface, target).distance).toBeLessThanOrEqual(sampled + 1e-12);
    }
  });
});

describe('NURBS editing', () => {
  it.each([wavy, unclamped])('keeps the points of a curve', (curve) => {
    const [cut, t] = [within(curve.domain, 0.45), within(curve.domain, 0.8)];
    near(curve.insertKnot(cut, 2).point(t), curve.point(t));
    near(curve.split(cut)[1].point(t), curve.point(t));
    near(curve.reversed().point(within(curve.domain, 0.2)), curve.point(t));
    for (const piece of curve.beziers()) {
      expect(piece.count).toBe(curve.degree + 1);
      near(piece.point(within(piece.domain, 0.3)), curve.point(within(piece.domain, 0.3)));
    }
  });

  it('keeps the points of a surface', () => {
    near(sheet.insertKnot('v', 1.1).split('u', 0.2)[1].point(0.5, 1.5), sheet.point(0.5, 1.5));
    near(sheet.beziers()[1][0].point(0.5, 0.3), sheet.point(0.5, 0.3));
    near(sheet.isoCurve('v', 1.5).point(0.5), sheet.point(0.5, 1.5));
  });

  it('names what is wrong with the data', () => {
    const { points, weights, degree, knots } = sheet;
    const build = (change: object) => () => g.NurbsSurface.of({ points, weights, degree, knots, ...change });
    expect(build({ knots: [knots[0], [0, 0, 0, 3, 2, 2, 2]] })).toThrow('knots[1][4]: knots must not decrease');
    expect(build({ points: points.with(2, points[2].slice(1)) })).toThrow('points[2]: the net is ragged');
    expect(build({ weights: weights.with(1, [1, 0, 1, 1]) })).toThrow('weights[1][1]: must be positive');
  });
});

describe('differential geometry', () => {
  it('gives the known curvatures and lengths', () => {
    expect(g.curvatureAt(curves.circle.toNurbs(), 1)).toBeCloseTo(0.5, 12);
    expect(g.arcLength(curves.circle.toNurbs())).toBeCloseTo(4 * Math.PI, 11);
    const { principal } = g.curvaturesAt(surfaces.torus, 1, 0);
    expect(principal[0]).toBeCloseTo(-1, 12);
    expect(principal[1]).toBeCloseTo(-1 / 4, 12);
  });

  it('has a normal at the poles', () => {
    near(g.normalAt(surfaces.sphere.toNurbs(), 1, Math.PI / 2), frame.z);
    near(g.normalAt(surfaces.sphere, 1, -Math.PI / 2), scale(frame.z, -1));
  });

  it('bounds the Gauss map', () => {
    const part = sheet.trimmed('u', [0.3, 0.5]).trimmed('v', [0.6, 0.9]);
    const { axis, halfAngle } = g.normalCone(part);
    const angles = shares(10).flatMap((s) =>
      shares(10).map((r) => Math.acos(dot(axis, g.normalAt(part, 0.3 + 0.2 * s, 0.6 + 0.3 * r)))),
    );
    expect(Math.max(...angles)).toBeLessThanOrEqual(halfAngle);
    expect(halfAngle).toBeLessThan(1.5 * Math.max(...angles));
    expect(g.normalCone(surfaces.sphere).halfAngle).toBe(Math.PI);
  });
});
