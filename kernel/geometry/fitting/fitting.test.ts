import { describe, expect, it } from 'vitest';
import { arcLength, Circle, curvaturePlot, fairCurve, fairSurface, fitCurve, fitSurface, Frame } from '../../index.js';
import { interpolateCurve, interpolateSurface, NurbsCurve, type Vec3 } from '../../index.js';
import { distance } from '../../math/vec3.js';

const steps = (count: number) => Array.from({ length: count + 1 }, (_, i) => i / count);
/** Noise that is the same on every run. */
const jitter = (i: number) => Math.sin(12.9898 * i * i + 1);
const wave = (count: number, noise = 0) =>
  steps(count).map((t, i): Vec3 => [3 * t, Math.sin(5 * t) + noise * jitter(i), 0]);
const hill = (count: number, noise = 0) =>
  steps(count).map((u, i) =>
    steps(count).map((v, j): Vec3 => [u, v, Math.sin(2 * u) * Math.cos(v) + noise * jitter(31 * i + j)]),
  );
const inflections = (curve: NurbsCurve) =>
  curvaturePlot(curve).filter(({ curvature }, i, all) => i > 0 && curvature > 0 !== all[i - 1].curvature > 0).length;

describe('interpolation', () => {
  it('passes through the points at their chord lengths', () => {
    const { curve, parameters, error } = interpolateCurve([
      [0, 0, 0],
      [3, 4, 0],
      [3, 4, 0],
      [3, 4, 15],
    ]);
    expect(parameters).toEqual([0, 0.25, 0.25, 1]);
    expect(distance(curve.point(0.25), [3, 4, 0]) + error).toBeLessThan(1e-14);
  });

  it('closes with continuous curvature', () => {
    const { curve } = interpolateCurve(
      steps(8).map((t): Vec3 => [2 * Math.cos(5.6 * t), Math.sin(5.6 * t), t * (1 - t)]),
      { closed: true },
    );
    for (const order of [0, 1, 2])
      expect(distance(curve.derivatives(0, 2)[order], curve.derivatives(1, 2)[order])).toBeLessThan(1e-10);
  });

  it.each([1e-3, 1e-8, 1e-13])('does not swing wide at a cluster of width %d', (width) => {
    const cluster = steps(4).map((_, i): Vec3 => [1 + width * jitter(i), width * jitter(i + 9), 0]);
    const { curve, error } = interpolateCurve([[0, 0, 0], ...cluster, [2, 0, 0]]);
    expect(error).toBeLessThan(1e-14);
    expect(Math.max(...steps(50).map((t) => Math.abs(curve.point(t)[1])))).toBeLessThan(0.5);
  });

  it('passes through a grid whose points cluster both ways, without twisting far', () => {
    const places = [0, 0.5, 0.5 + 1e-9, 0.5 + 2e-9, 1];
    const { surface, error } = interpolateSurface(
      places.map((x, i) => places.map((y, j): Vec3 => [x, y, 1e-7 * jitter(7 * i + j)])),
    );
    expect(error).toBeLessThan(1e-14);
    expect(Math.max(...steps(20).map((t) => Math.abs(surface.point(t, t)[2])))).toBeLessThan(0.5);
  });
});

describe('least squares', () => {
  it('fits one cubic through the end points (Patrikalakis 2003), and correction brings it to the curve that the points came from', () => {
    const source = NurbsCurve.bezier([
      [0, 0, 0],
      [0.3, 2, 0],
      [3, 2, 1],
      [3, 0, 0],
    ]);
    const points = steps(20).map((t) => source.point(t));
    const { curve, error } = fitCurve(points, { controlPoints: 4 });
    expect([curve.points[0], curve.points[3]]).toEqual([points[0], points[20]]);
    // Chord lengths alone leave 0.1.
    expect(error).toBeLessThan(0.02);
  });

  it.each([1e-2, 1e-4, 1e-6])('meets a tolerance of %d with far fewer control points than points', (tolerance) => {
    const points = wave(600);
    const { curve, parameters } = fitCurve(points, { tolerance });
    expect(Math.max(...points.map((point, i) => distance(point, curve.point(parameters[i]))))).toBeLessThanOrEqual(
      tolerance,
    );
    expect(curve.count).toBeLessThan(8 * tolerance ** -0.25);
  });

  it('smooths noise below the tolerance, and follows noise above it', () => {
    expect(fitCurve(wave(200, 0.005), { tolerance: 0.02 }).curve.count).toBeLessThan(20);
    expect(fitCurve(wave(200, 0.005), { tolerance: 1e-6 }).error).toBeLessThanOrEqual(1e-6);
  });

  it('gives a straight line for collinear points', () => {
    const { curve } = fitCurve(
      [0, 0.1, 0.1, 0.5, 0.51, 2, 3].map((t): Vec3 => [t, 2 * t, 2 * t]),
      { tolerance: 1e-9 },
    );
    expect([curve.count, arcLength(curve)]).toEqual([4, expect.closeTo(9, 9)]);
  });

  it('fits a surface to a tolerance, or with a given net', () => {
    const { surface, error } = fitSurface(hill(20), { tolerance: 1e-4 });
    expect(error).toBeLessThanOrEqual(1e-4);
    expect(surface.counts[0] * surface.counts[1]).toBeLessThan(150);
    const dense = steps(62).map((u) => steps(62).map((v): Vec3 => [u, v, Math.sin(3 * u) * Math.cos(2 * v)]));
    expect(Math.max(...fitSurface(dense, { tolerance: 1e-3 }).surface.counts)).toBeLessThan(20);
    expect(fitSurface(hill(10), { controlPoints: [5, 4] })).toMatchObject({
      surface: { counts: [5, 4] },
      error: expect.closeTo(0, 2),
    });
  });

  it('names the parameter at fault', () => {
    expect(() => interpolateCurve([[0, 0, 0]])).toThrow('points: needs at least 2 points, but has 1');
    expect(() =>
      fitCurve(
        [
          [1, 1, 1],
          [1, 1, 1],
        ],
        { tolerance: 1 },
      ),
    ).toThrow('points: needs at least 2 different points');
    expect(() =>
      fitCurve(
        [
          [0, 0, 0],
          [1, NaN, 1],
        ],
        { tolerance: 1 },
      ),
    ).toThrow('points[1]: must be finite');
    expect(() => fitCurve(wave(4), { controlPoints: 9 })).toThrow(
      'controlPoints: is 9, but there are only 5 different points',
    );
    expect(() => fitCurve(wave(4), { tolerance: 0 })).toThrow('tolerance: must be positive');
    expect(() => interpolateCurve(wave(1), { closed: true })).toThrow('points: a closed curve needs at least 3');
    expect(() => interpolateSurface([wave(3), wave(2)])).toThrow('points[1]: has 3 points, but the first row has 4');
  });
});

describe('fairing', () => {
  it('removes false inflections, and moves no point farther than allowed', () => {
    const { curve } = interpolateCurve(wave(40, 0.002));
    const faired = fairCurve(curve, 0.01);
    expect(inflections(curve)).toBeGreaterThan(2);
    expect(inflections(faired.curve)).toBeLessThanOrEqual(2);
    expect(faired.roughness.after).toBeLessThan(faired.roughness.before / 20);
    expect(Math.max(...steps(200).map((t) => distance(curve.point(t), faired.curve.point(t))))).toBeLessThanOrEqual(
      faired.moved,
    );
    expect(faired.moved).toBeLessThanOrEqual(0.01);
  });

  it('leaves alone a curve whose knots can all be removed', () => {
    const curve = NurbsCurve.bezier(wave(3)).insertKnot(0.3).insertKnot(0.7);
    expect(fairCurve(curve, 1).moved).toBeLessThan(1e-12);
  });

  it('fairs a surface by its rows and columns', () => {
    const { moved, roughness } = fairSurface(interpolateSurface(hill(8, 0.001)).surface, 0.005);
    expect(moved).toBeLessThanOrEqual(0.005);
    expect(roughness.after).toBeLessThan(roughness.before / 5);
  });

  it('refuses a rational curve', () => {
    expect(() => fairCurve(new Circle(Frame.world, 1).toNurbs(), 1)).toThrow('curve: must have equal weights');
  });
});

describe('curvaturePlot', () => {
  it('keeps its digits on a tiny span far from the origin', () => {
    const step = 2 ** -40;
    const points = [0, 1, 2].map((i): Vec3 => [1000 + i * step, 1000 + (i === 1 ? step : 0), 0]);
    const plot = curvaturePlot(NurbsCurve.of({ points, degree: 2, knots: [0, 0, 0, 0.3, 0.3, 0.3] }), 2);
    expect(plot[1].curvature * step).toBeCloseTo(-1, 12);
  });

  it('has the peak among its samples, signed, against length', () => {
    const parabola = NurbsCurve.bezier([
      [1.3, 1.69, 0],
      [0.15, -1.3, 0],
      [-1, 1, 0],
    ]);
    const plot = curvaturePlot(parabola);
    expect(Math.min(...plot.map(({ curvature }) => curvature))).toBeCloseTo(-2, 12);
    expect(plot.at(-1)!.length).toBeCloseTo(arcLength(parabola), 5);
  });
});
