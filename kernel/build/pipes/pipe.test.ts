import { describe, expect, it } from 'vitest';
import {
  arcLength,
  box,
  Circle,
  countElements,
  difference,
  Frame,
  interpolateCurve,
  intersection,
  measure,
  NurbsCurve,
} from '../../index.js';
import { pipe, PipeError, pipeLimit, triangulate, validate, type Vec3 } from '../../index.js';

const parabola = NurbsCurve.of({
  points: [
    [-1, 1, 0],
    [0, -1, 0],
    [1, 1, 0],
  ],
  degree: 2,
  knots: [-1, -1, -1, 1, 1, 1],
});
const line = NurbsCurve.bezier([
  [0, 0, 0],
  [0, 0, 2],
]);
const bar = [
  [
    [0.2, 0.1],
    [-0.2, 0.1],
    [-0.2, -0.1],
    [0.2, -0.1],
  ],
] as const;

/** Straight pieces between the corners of a polyline, each rounded to a radius of 1. */
function rounded(...corners: [number, number][]) {
  const at = (i: number, towards: number): Vec3 => [
    corners[i][0] + Math.sign(corners[towards][0] - corners[i][0]),
    corners[i][1] + Math.sign(corners[towards][1] - corners[i][1]),
    0,
  ];
  const joints: Vec3[] = [
    [...corners[0], 0],
    ...corners.slice(1, -1).flatMap((_, k) => [at(k + 1, k), at(k + 1, k + 2)]),
    [...corners.at(-1)!, 0],
  ];
  const points = joints.flatMap((joint, i): Vec3[] => {
    if (i === 0) return [joint];
    return [
      i % 2 ? [(joint[0] + joints[i - 1][0]) / 2, (joint[1] + joints[i - 1][1]) / 2, 0] : [...corners[i / 2], 0],
      joint,
    ];
  });
  const knots = [0, ...joints.flatMap((_, i) => [i, i]), joints.length - 1];
  return NurbsCurve.of({ points, weights: points.map((_, i) => (i % 4 === 3 ? Math.SQRT1_2 : 1)), degree: 2, knots });
}

describe('pipeLimit', () => {
  it('is 0.5 along (t, t²), at t = 0 (Patrikalakis 2003)', () => {
    expect(pipeLimit(parabola)).toEqual({
      radius: expect.closeTo(0.5, 13),
      kind: 'local',
      at: [expect.closeTo(0, 9), expect.closeTo(0, 9)],
    });
  });

  it('is infinite for a line, and the radius for a circle', () => {
    expect(pipeLimit(line).radius).toBe(Infinity);
    expect(pipeLimit(new Circle(Frame.world, 3)).radius).toBeCloseTo(3, 10);
  });

  it('finds where body meets body, and a spine that crosses itself', () => {
    const spiral = rounded([0, 0], [9, 0], [9, 6], [-3, 6], [-3, -0.6], [7, -0.6]);
    expect(pipeLimit(spiral).radius).toBeCloseTo(0.3, 10);
    expect(pipeLimit(rounded([0, 0], [9, 0], [9, 6], [4, 6], [4, -3]))).toMatchObject({
      radius: expect.closeTo(0, 9),
      kind: 'body-body',
    });
  });

  it('lets the body come right up to a flat end', () => {
    expect(pipeLimit(rounded([0, 0], [9, 0], [9, 6], [4, 6], [4, 0.7]))).toMatchObject({
      radius: expect.closeTo(0.7, 8),
      kind: 'end-body',
    });
  });

  it('finds where the rims of the two ends meet', () => {
    expect(pipeLimit(rounded([0.4, 0], [6, 0], [6, 6], [0, 6], [0, 0.4]))).toMatchObject({
      radius: expect.closeTo(0.4, 8),
      kind: 'end-end',
    });
  });
});

describe('pipe', () => {
  it('is a valid solid with the volume of its section times its length', () => {
    const solid = pipe(parabola, 0.45, { tolerance: 0.004 });
    const { volume, area } = measure(solid);
    expect(validate(solid).valid).toBe(true);
    expect(Math.abs(volume - Math.PI * 0.45 ** 2 * arcLength(parabola))).toBeLessThan(0.004 * area);
  });

  it('is a Boolean operand', () => {
    const [block, duct] = [box([-2, 0.2, -1], [2, 0.6, 1]), pipe(parabola, 0.2, { tolerance: 0.01 })];
    const drilled = difference(block, duct);
    expect(validate(drilled).valid).toBe(true);
    expect(countElements(intersection(block, duct)).solids).toBe(2);
    expect(measure(drilled).volume + measure(intersection(block, duct)).volume).toBeCloseTo(3.2, 10);
  });

  it('keeps a profile level through an inflection and along straight parts', () => {
    for (const spine of [
      NurbsCurve.bezier([
        [0, 0, 0],
        [2, 2, 0],
        [2, -2, 0],
        [4, 0, 0],
      ]),
      rounded([0, 0], [3, 0], [3, 3], [6, 3]),
    ]) {
      const { positions } = triangulate(pipe(spine, bar, { across: [0, 0, 1] }));
      expect(new Set(positions.filter((_, i) => i % 3 === 2).map((z) => Math.round(1e9 * z)))).toEqual(
        new Set([-2e8, 2e8]),
      );
    }
    expect(countElements(pipe(line, bar)).faces).toBe(6);
  });

  it('closes on itself round a knot', () => {
    const points = Array.from({ length: 18 }, (_, i): Vec3 => {
      const t = (Math.PI * i) / 9;
      return [Math.sin(t) + 2 * Math.sin(2 * t), Math.cos(t) - 2 * Math.cos(2 * t), -Math.sin(3 * t)];
    });
    const { curve } = interpolateCurve(points, { closed: true });
    const solid = pipe(curve, bar, { tolerance: 0.01 });
    const { vertices, edges, faces } = countElements(solid);
    expect(vertices - edges + faces).toBe(0);
    expect(measure(solid).volume / (0.08 * arcLength(curve))).toBeCloseTo(1, 1);
  });

  it('throws a typed error with the parameter at fault, and the safe radius', () => {
    expect(() => pipe(parabola, 0.5000001)).toThrow(
      expect.objectContaining({ constructor: PipeError, parameter: 'radius', limit: pipeLimit(parabola) }),
    );
    expect(() =>
      pipe(parabola, [
        [
          [0, 0],
          [1, 0],
          [0, 1],
        ],
      ]),
    ).toThrow(/^section: reaches 1, but from 0\.\d+ the pipe folds at t = /);
    expect(() =>
      pipe(
        NurbsCurve.bezier([
          [1, 2, 3],
          [1, 2, 3],
        ]),
        1,
      ),
    ).toThrow('spine: has no length');
    expect(() =>
      pipe(
        NurbsCurve.of({
          points: [
            [0, 0, 0],
            [1, 0, 0],
            [1, 1, 0],
          ],
          degree: 1,
        }),
        0.1,
      ),
    ).toThrow('spine: has a corner at t = 0.5');
    expect(() => pipe(line, -1)).toThrow('radius: must be positive');
    expect(() => pipe(line, bar, { across: [0, 0, 5] })).toThrow('across: must not lie along the spine');
    expect(() => pipe(parabola, 0.2, { tolerance: 1e-12 })).toThrow(/^tolerance: would need more than/);
    expect(() =>
      pipe(line, [
        [
          [0, 0],
          [2, 2],
          [2, 0],
          [0, 1],
        ],
      ]),
    ).toThrow(/^section: /);
  });
});
