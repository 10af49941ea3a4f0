import earcut from 'earcut';
import { describe, expect, test } from 'vitest';
import { ring, shift, turn } from '../../families/parts.js';
import { applyMatrix, matrixOf, type Answer, type Point } from '../../format/index.js';
import { prepareReference } from '../index.js';
import { box, boxSoup, fan, mapSoup, roundSoup, rule, solidCase, turnedOver, type Soup } from '../testing/meshes.js';

const { PI } = Math;
type Ring = [number, number][];

/** A recess in the top of the plate, down to `floor`; through it if that is 0. */
interface Recess {
  ring: Ring;
  floor: number;
}

const circle = (x: number, y: number, radius: number, steps = 48): Ring =>
  Array.from({ length: steps }, (_, i) => [
    x + radius * Math.cos((2 * PI * i) / steps),
    y + radius * Math.sin((2 * PI * i) / steps),
  ]);

const square = (low: number, high: number): Ring => [
  [low, low],
  [high, low],
  [high, high],
  [low, high],
];

function level(rings: Ring[], z: number): Soup {
  const corners = rings.flat();
  const starts = rings.slice(1).map((_, i) => rings.slice(0, i + 1).flat().length);
  const flat = earcut(corners.flat(), starts).map((index): Point => [...corners[index], z]);
  return Array.from({ length: flat.length / 3 }, (_, i) => flat.slice(3 * i, 3 * i + 3));
}

function wall(ring: Ring, low: number, high: number): Soup {
  return ring.flatMap((from, i) => {
    const to = ring[(i + 1) % ring.length];
    return fan([
      [...from, low],
      [...to, low],
      [...to, high],
      [...from, high],
    ]);
  });
}

function plateSoup(...recesses: Recess[]): Soup {
  const outline = square(0, 100);
  const through = recesses.filter(({ floor }) => floor === 0);
  return [
    ...wall(outline, 0, 10),
    ...level([outline, ...recesses.map(({ ring }) => ring)], 10),
    ...turnedOver(level([outline, ...through.map(({ ring }) => ring)], 0)),
    ...recesses.flatMap(({ ring, floor }) => [
      ...turnedOver(wall(ring, floor, 10)),
      ...(floor > 0 ? level([ring], floor) : []),
    ]),
  ];
}

const plate = box([0, 0, 0], [100, 100, 10]);
const drill = (x: number, y: number, radius: number, floor = 0) => ({
  type: 'cylinder',
  radius,
  height: 10 - floor,
  transform: [shift(x, y, floor)],
});
const drilled = (...tools: object[]) => ({ type: 'difference', of: [plate, drill(50, 50, 20), ...tools] });
const bore = (x = 50, radius = 20, steps = 48): Recess => ({ ring: circle(x, 50, radius, steps), floor: 0 });
const measures = { volume: 1e5 - 4000 * PI, area: 24000 - 400 * PI, solids: 1 };
const declared = { tolerance: 1e-7, chordTolerance: 0.2 };

describe.each([
  ['on the axes', []],
  ['turned anywhere', [turn([3, -1, 2], 37), shift(10.1, -20, 7)]],
])('a plate with a flush bore, %s', (_, transform) => {
  const ruleOn = (soup: Soup, rest: Partial<Answer> = {}) =>
    rule(
      solidCase({ ...drilled(), transform }),
      mapSoup(soup, (point) => applyMatrix(matrixOf(transform), point)),
      { ...declared, measures, ...rest },
    );

  test('passes, meshed finely or coarsely', () => {
    expect(ruleOn(plateSoup(bore())).verdict).toBe('pass');
    expect(ruleOn(plateSoup(bore(50, 20, 7)), { chordTolerance: 3 }).verdict).toBe('pass');
  });

  test.each<[string, Recess, number]>([
    ['moved by 0.15', bore(50.15), 0.01],
    ['moved by 1e-5', bore(50.00001), 1e-6],
    ['too wide', bore(50, 20.15), 0.01],
    ['too narrow', bore(50, 19.9), 0.01],
  ])('is wrong with the bore %s, though its figures are right', (_, recess, least) => {
    const ruling = ruleOn(plateSoup(recess));
    expect(ruling).toMatchObject({ verdict: 'wrong', check: 'place' });
    expect(ruling.deviation).toBeGreaterThan(least);
  });

  test('does not have its mesher blamed for a bore that has moved by more than the chord', () => {
    const ruling = ruleOn(plateSoup(bore(52)));
    expect([ruling.verdict, ruling.stage]).toEqual(['wrong', undefined]);
  });

  test.each([1.1, 1.001, 0.999, 0.9])('is wrong with %d times the area', (factor) => {
    const ruling = ruleOn(plateSoup(bore()), { measures: { ...measures, area: factor * measures.area } });
    expect(ruling).toMatchObject({ verdict: 'wrong', check: 'area' });
  });

  test.each([0, 2])('is wrong as %d solids', (solids) => {
    expect(ruleOn(plateSoup(bore()), { measures: { solids } })).toMatchObject({ verdict: 'wrong', check: 'solids' });
  });

  test("is invalid if the kernel's own check says so", () => {
    expect(ruleOn(plateSoup(bore()), { valid: false })).toMatchObject({ verdict: 'invalid', check: 'valid' });
  });
});

test('a lid is wrong on a bore that is exactly flush, and tolerated where a kernel must round', () => {
  const lid = level([circle(50, 50, 19)], 10);
  const soup = [...plateSoup(bore()), ...lid, ...turnedOver(lid)];
  expect(rule(solidCase(drilled()), soup, declared)).toMatchObject({ verdict: 'wrong', check: 'place' });
  const inexact = { type: 'difference', of: [plate, { ...drill(50, 50, 20), height: 10 - 1e-12 }] };
  const kept = { ...declared, measures: { area: measures.area + 2 * 361 * PI } };
  expect(rule(solidCase(inexact), soup, kept).verdict).toBe('tolerated');
});

test('a wall that slopes down from a flush cap does not excuse a wrong area', () => {
  const funnel = { type: 'revolve', profile: [ring(1, 0, 3, 0, 3, 1, 2, 1)] };
  const cutter = { type: 'cone', radius1: 1, radius2: 2, height: 1, transform: [shift(0, 0, 1e-12)] };
  const subject = solidCase({ type: 'difference', of: [{ type: 'cylinder', radius: 3, height: 1 }, cutter] });
  const area = PI * (19 + 3 * Math.SQRT2);
  const verdictOn = (factor: number) =>
    rule(subject, roundSoup(funnel, 48), { chordTolerance: 0.01, measures: { area: factor * area } }).verdict;
  expect([1, 1.01, 0.99].map(verdictOn)).toEqual([expect.stringMatching(/pass|tolerated/), 'wrong', 'wrong']);
});

describe('no chord excuses', () => {
  const bubble = { type: 'sphere', radius: 1, transform: [shift(15, 15, 8.5)] };
  const features: [string, tool: object, Soup, chord: number][] = [
    ['a hole', drill(15, 15, 1), plateSoup(bore(), { ring: circle(15, 15, 1), floor: 0 }), 3],
    ['a blind hole', drill(15, 15, 2, 9), plateSoup(bore(), { ring: circle(15, 15, 2), floor: 9 }), 3],
    ['a flat pocket', box([10, 10, 8], [20, 20, 10]), plateSoup(bore(), { ring: square(10, 20), floor: 8 }), 3],
    [
      'a flat pocket that is shallower than an honest chord',
      box([10, 10, 9.99], [20, 20, 11]),
      plateSoup(bore(), { ring: square(10, 20), floor: 9.99 }),
      0.05,
    ],
    [
      'a round void',
      bubble,
      [...plateSoup(bore()), ...turnedOver(mapSoup(roundSoup(bubble, 8), ([x, y, z]) => [x + 15, y + 15, z + 8.5]))],
      3,
    ],
    [
      'a flat void',
      box([10, 10, 8], [12, 12, 9]),
      [...plateSoup(bore()), ...turnedOver(boxSoup([10, 10, 8], [12, 12, 9]))],
      3,
    ],
  ];

  test.each(features)('the loss of %s', (_, tool, soup, chordTolerance) => {
    const subject = solidCase(drilled(tool));
    expect(rule(subject, soup, { ...declared, chordTolerance }).verdict).toBe('pass');
    expect(rule(subject, plateSoup(bore()), { ...declared, chordTolerance })).toMatchObject({
      verdict: 'wrong',
      check: 'face',
    });
  });

  test.each(features)('%s that should not be there', (_, __, soup, chordTolerance) => {
    expect(rule(solidCase(drilled()), soup, { ...declared, chordTolerance }).verdict).toBe('wrong');
  });
});

test('a triangle may lie on two faces that run smoothly into each other', () => {
  const profile = [
    [0, -1],
    [1, -1],
    [1, 0, Math.tan(PI / 8)],
    [0, 1],
  ];
  // No ring of vertices is on the edge between the wall and the dome.
  const dome = [0.2, 0.6, 1, 1.3].map((angle) => [Math.cos(angle), Math.sin(angle)]);
  const soup = roundSoup({ type: 'revolve', profile: [[[0, -1], [1, -1], [1, -0.3], ...dome, [0, 1]]] }, 24);
  expect(rule(solidCase({ type: 'revolve', profile: [profile] }), soup, { chordTolerance: 0.05 }).verdict).toBe('pass');
});

describe('an answer whose mesher failed', () => {
  const ruleOn = (rest: Partial<Answer>) =>
    prepareReference(solidCase(drilled())).rule({ status: 'ok', meshError: 'no ear', tolerance: 1e-7, ...rest });

  test('has that put down to meshing if its figures are right', () => {
    expect(ruleOn({ measures })).toMatchObject({ verdict: 'refused', stage: 'meshing', reason: 'no ear' });
  });

  test.each<[Partial<Answer>, string, string]>([
    [{ measures: { ...measures, volume: 1e5 } }, 'wrong', 'volume'],
    [{ measures: { ...measures, area: 1.1 * measures.area } }, 'wrong', 'area'],
    [{ measures, centroid: [50, 50.1, 5] }, 'wrong', 'centroid'],
    [{ measures: { volume: NaN } }, 'invalid', 'finite'],
    [{ measures, valid: false }, 'invalid', 'valid'],
  ])('is still blamed for %j', (rest, verdict, check) => {
    expect(ruleOn(rest)).toMatchObject({ verdict, check, stage: 'boolean' });
  });
});

describe.each([1e12, 3.4e38])('a cutter that reaches to %d', (far) => {
  const [min, max]: Point[] = [
    [-far, -far, -far],
    [far, far, 0.25],
  ];
  const cube = box([0, 0, 0], [1, 1, 1]);

  test.each<[string, object[], low: number, high: number]>([
    ['difference', [cube, box(min, max)], 0.25, 1],
    ['intersection', [box(min, max), cube], 0, 0.25],
  ])('does not loosen a %s', (type, of, low, high) => {
    const verdictOn = (soup: Soup) => rule(solidCase({ type, of }), soup, { tolerance: far * 1e-12 }).verdict;
    expect(verdictOn(boxSoup([0, 0, low], [1, 1, high]))).toBe('pass');
    expect(verdictOn(boxSoup([0, 0, low], [1, 1, high + 0.001]))).toBe('wrong');
    expect(verdictOn([])).toBe('wrong');
  });
});
