import { describe, expect, it } from 'vitest';
import type { Answer, Point, Surface, SurfaceCase } from '../../format/index.js';
import { constant, linear, patchOf, power, product, sum, type Polynomial } from '../../families/surfaces/polynomial.js';
import { prepareReference } from '../index.js';

const [x, y] = [linear(0, 1, 0), linear(0, 0, 1)];
const floor: Surface = { type: 'plane', point: [0, 0, 0], normal: [0, 0, 1] };
const flatPatch: Surface = {
  type: 'nurbs',
  ...patchOf([product(1.2, x), product(1.3, y), constant(0), constant(1)], [[0.1], []]),
};
const field = (...terms: Polynomial[]): Surface => ({
  type: 'nurbs',
  ...patchOf([x, y, sum(...terms), constant(1)], [[-0.3], [0.4]]),
});
const less = (p: Polynomial, value: number) => sum(p, constant(-value));
const steps = (count: number) => Array.from({ length: count + 1 }, (_, i) => i / count);

function circle(cx: number, cy: number, radius: number) {
  const points = steps(90).map((t): Point => [
    cx + radius * Math.cos(2 * Math.PI * t),
    cy + radius * Math.sin(2 * Math.PI * t),
    0,
  ]);
  return points.with(-1, points[0]);
}

const line = (at: number, from = -1, to = 1) => steps(20).map((t): Point => [at, from + t * (to - from), 0]);

function rule(
  intersect: SurfaceCase['intersect'],
  curves: Point[][],
  more: Partial<Answer> = {},
  expected?: SurfaceCase['expect'],
) {
  const answer: Answer = {
    status: 'ok',
    tolerance: 1e-10,
    payload: { curves: curves.map((points) => ({ points })) },
    ...more,
  };
  const { verdict, check } = prepareReference({ name: 'test', intersect, expect: expected }).rule(answer);
  return check ? `${verdict} ${check}` : verdict;
}

describe.each([floor, flatPatch])('against a $type', (other) => {
  /** A line at x = 0.7, and a loop round (−0.21, 0.13) that no grid would hit. */
  const lineAndLoop = (radius: number): SurfaceCase['intersect'] => [
    field(product(less(x, 0.7), sum(power(less(x, -0.21), 2), power(less(y, 0.13), 2), constant(-radius * radius)))),
    other,
  ];
  const twoLines = (half: number): SurfaceCase['intersect'] => [
    other,
    field(less(power(less(x, 0.2), 2), half * half)),
  ];

  it.each([0.3, 1e-2, 1e-4])('catches a dropped loop of radius %d', (radius) => {
    expect(rule(lineAndLoop(radius), [line(0.7), circle(-0.21, 0.13, radius)])).toBe('pass');
    expect(rule(lineAndLoop(radius), [line(0.7)])).toBe('wrong missing');
  });

  it('tolerates a dropped loop that is shallower than the declared tolerance', () => {
    expect(rule(lineAndLoop(1e-4), [line(0.7)], { tolerance: 1e-6 })).toBe('tolerated missing');
    expect(rule(lineAndLoop(0.1), [line(0.7)], { tolerance: 1 })).toBe('wrong missing');
  });

  it.each([0.1, 1e-4])('catches a jump between branches %d from their middle, and a dropped one', (half) => {
    const [left, right] = [line(0.2 - half), line(0.2 + half)];
    const swapped = [
      [...left.slice(0, 10), ...right.slice(10)],
      [...right.slice(0, 10), ...left.slice(10)],
    ];
    expect(rule(twoLines(half), [left, right.toReversed()])).toBe('pass');
    expect(rule(twoLines(half), swapped)).toBe('wrong jump');
    expect(rule(twoLines(half), [left])).toBe('wrong missing');
  });

  it('catches a branch given twice, one that stops short, and one that is out of place', () => {
    const [subject, loop] = [lineAndLoop(0.3), circle(-0.21, 0.13, 0.3)];
    expect(rule(subject, [line(0.7), loop, loop.filter((_, i) => i % 3 === 0)])).toBe('wrong doubled');
    expect(rule(subject, [line(0.7), [...loop, ...loop.slice(1)]])).toBe('wrong doubled');
    expect(rule(subject, [line(0.7, -1, 0.999), loop])).toBe('wrong ends');
    expect(rule(subject, [line(0.7 + 1e-8), loop])).toBe('wrong place');
    expect(rule(subject, [line(0.7, -1, 1.01), loop])).toBe('wrong place');
  });

  it('lets curves pass straight through a node', () => {
    const across = line(0.13).map(([a, b]): Point => [b, a, 0]);
    expect(rule([field(product(less(x, 0.27), less(y, 0.13))), other], [line(0.27), across])).toBe('pass');
  });

  it('wants a region where the surfaces coincide', () => {
    expect(rule([field(constant(0)), other], [])).toBe('wrong missing');
    expect(
      rule([field(constant(0)), other], [], {
        payload: { curves: [], overlaps: [{ point: [0, 0, 0], boundary: [] }] },
      }),
    ).toBe('pass');
  });
});

describe('on a sphere', () => {
  const subject: SurfaceCase['intersect'] = [
    { type: 'sphere', radius: 5, transform: [{ translate: [0, 0, 3] }] },
    floor,
  ];
  const curves = [circle(0, 0, 4)];

  it("holds a curve to its own stated bound, even below the answer's tolerance", () => {
    const payload = (errorBound: number) => ({ curves: [{ points: circle(0, 0, 4 + 1e-7), errorBound }] });
    expect(rule(subject, [], { tolerance: 1e-6, payload: payload(1e-7) })).toBe('pass');
    expect(rule(subject, [], { tolerance: 1e-6, payload: payload(1e-8) })).toBe('wrong place');
  });

  it('holds the measures to the curves and to the case', () => {
    expect(
      rule(subject, curves, { measures: { loops: 1, length: 8 * Math.PI } }, { loops: 1, length: 8 * Math.PI }),
    ).toBe('pass');
    expect(rule(subject, curves, { measures: { loops: 0 } })).toBe('wrong loops');
    expect(rule(subject, curves, { measures: { length: 20 } })).toBe('wrong length');
    expect(rule(subject, curves, {}, { components: 2 })).toBe('wrong components');
    expect(rule(subject, curves, { measures: { length: 25.14 } }, { length: 8 * Math.PI })).toBe('wrong length');
  });

  it('calls an answer without sound curves invalid', () => {
    expect(rule(subject, [], { payload: undefined })).toBe('invalid form');
    expect(
      rule(subject, [
        [
          [0, 4, 0],
          [NaN, 4, 0],
        ],
      ]),
    ).toBe('invalid form');
  });
});
