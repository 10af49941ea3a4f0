import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { families, generateCase } from '../../../corpus/families/index.js';
import { leavesOf, parseCase, stringifyCase, type Case } from '../../../corpus/format/index.js';
import { dropItems, dropKeys } from './generic.js';
import { shrink } from './index.js';
import { edited, placesIn } from './json.js';
import { plainerThan } from './numbers.js';
import { chunks, without } from './pass.js';
import { splitAtKnot } from './surfaces.js';

const box = (x, transform?) => ({
  type: 'box',
  min: [x, 0.123, 0],
  max: [x + 1.57, 1, 1],
  ...(transform && { transform }),
});
const shrinkWhile = (subject, holds) => shrink(parseCase({ name: 'x', ...subject }), async (other) => holds(other));
const mentions = (text) => (subject: Case) => stringifyCase(subject).includes(text);
const unitBox = { type: 'box', min: [0, 0, 0], max: [1, 1, 1] };

describe('solid cases', () => {
  test('all goes but what the failure needs', async () => {
    const mirror = { mirror: { normal: [0.3, 0.7, 0], about: [1, 2, 3] } };
    const inner = { type: 'difference', of: [box(3), box(4, [{ scale: 2 }, mirror])], transform: [{ scale: 3 }] };
    const subject = { model: { type: 'union', of: [box(1), inner, box(2)] }, tolerance: 1e-6 };
    const { case: smallest, exhausted } = await shrinkWhile(subject, mentions('mirror'));
    expect(smallest).toEqual({ name: 'x', model: { ...unitBox, transform: [{ mirror: { normal: [0, 1, 0] } }] } });
    expect(exhausted).toBe(true);
  });

  test('a chain of 1,500 cuts shrinks in few attempts, with no recursion', async () => {
    let model: object = box(0);
    for (let i = 1; i <= 1500; i++)
      model = { type: 'difference', of: [model, i === 700 ? { type: 'sphere', radius: 2 } : box(i)] };
    const { case: smallest, attempts } = await shrinkWhile({ model }, mentions('sphere'));
    expect(smallest).toEqual({ name: 'x', model: { type: 'sphere', radius: 1 } });
    expect(attempts).toBeLessThan(60);
  });

  test('named shapes are written out or dropped, whatever their names', async () => {
    const ref = (name, transform?) => ({ type: 'ref', name, ...(transform && { transform }) });
    const shapes = JSON.parse(
      `{"__proto__": ${JSON.stringify({ type: 'torus', major: 3, minor: 0.5, segments: 40 })}}`,
    );
    shapes.transform = { type: 'union', of: [ref('__proto__'), ref('__proto__', [{ scale: 2 }])] };
    const subject = { model: { type: 'intersection', of: [ref('transform'), box(0)] }, shapes };
    const { case: smallest } = await shrinkWhile(subject, mentions('torus'));
    expect(smallest).toEqual({ name: 'x', model: { type: 'torus', major: 1, minor: 0.5, segments: 3 } });
  });

  test('numbers that must stay equal are rounded together', async () => {
    const subject = {
      model: {
        type: 'union',
        of: [
          { ...unitBox, max: [0.123456, 1, 1] },
          { ...unitBox, min: [0.123456, 0, 0] },
        ],
      },
    };
    const touching = ({ model }) => model.of?.length === 2 && model.of[0].max[0] === model.of[1].min[0];
    expect((await shrinkWhile(subject, touching)).case).toMatchObject({ model: { of: [{ max: [0.1, 1, 1] }, {}] } });
  });

  test('nested operations are flattened and profiles lose their holes', async () => {
    const square = (r) => [
      [-r, -r],
      [r, -r],
      [r, r],
      [-r, r],
    ];
    const plate = { type: 'extrude', profile: [square(4), square(2)], height: 1 };
    const subject = { model: { type: 'union', of: [{ type: 'union', of: [plate, box(1)] }, box(2)] } };
    const { case: smallest } = await shrinkWhile(
      subject,
      (other) => leavesOf(other).length === 3 && mentions('extrude')(other),
    );
    expect(smallest).toMatchObject({ model: { of: [{ profile: [{ length: 3 }] }, unitBox, unitBox] } });
  });

  test('it stops when told to, with the smallest case so far', async () => {
    const stop = new AbortController();
    const subject = parseCase({ name: 'x', model: { type: 'union', of: [1, 2, 3, 4].map((x) => box(x)) } });
    const result = await shrink(subject, async () => (stop.abort(), true), stop.signal);
    expect(result).toMatchObject({ attempts: 1, exhausted: false, case: { model: { of: { length: 2 } } } });
  });
});

describe('surface cases', () => {
  const net = [0, 1, 2, 3, 4].map((i) => [0, 1, 2].map((j) => [i, j, ((i * 7 + j * 3) % 5) / 3]));
  const weights = net.map((row, i) => row.map((_, j) => 1 + ((i + j) % 3) / 2));
  const knots = [
    [0, 0, 0, 0.3, 0.6, 1, 1, 1],
    [0, 0, 0, 1, 1, 1],
  ];
  const patch = { type: 'nurbs', points: net, weights, degree: [2, 2], knots };

  /** The Cox–de Boor recursion, along the edge v = 0. */
  function edgePoint({ points, weights: w, knots: [along] }, u) {
    const share = (a, b) => (a === b ? 0 : (u - a) / (b - a));
    const basis = (i, p) =>
      p === 0
        ? Number(along[i] <= u && u < along[i + 1])
        : share(along[i], along[i + p]) * basis(i, p - 1) + share(along[i + p + 1], along[i + 1]) * basis(i + 1, p - 1);
    const sum = (value) => points.reduce((total, _, i) => total + basis(i, 2) * w[i][0] * value(i), 0);
    return [0, 1, 2].map((axis) => sum((i) => points[i][0][axis]) / sum(() => 1));
  }

  test('a patch that is split at a knot keeps its shape', () => {
    const [low, high] = splitAtKnot(patch, 0.3);
    expect(() => parseCase({ name: 'parts', intersect: [low, high] })).not.toThrow();
    for (const u of [0.1, 0.29, 0.31, 0.5, 0.9]) {
      expect(edgePoint(u < 0.3 ? low : high, u)).toEqual(edgePoint(patch, u).map((x) => expect.closeTo(x, 12)));
    }
  });

  test('a patch shrinks to the smallest net, and the other surface to plain numbers', async () => {
    const other = { type: 'cone', radius1: 1.234, radius2: 0.5, height: 2.5, transform: [{ translate: [1, 2, 3] }] };
    const { case: smallest } = await shrinkWhile({ intersect: [patch, other] }, mentions('nurbs'));
    const corners = Array(2).fill(Array(2).fill([0, 0, 0]));
    const expected = [
      { type: 'nurbs', points: corners },
      { type: 'cylinder', radius: 1, height: 1 },
    ];
    expect(smallest).toEqual({ name: 'x', intersect: expected });
  });
});

test.each(families.map(({ name }) => name))('a case of %s shrinks to one that is well formed', async (family) => {
  const original = without(generateCase(family, 1, 0).case, 'expect');
  const { case: smallest } = await shrink(original, async () => true);
  expect(stringifyCase(parseCase(smallest)).length).toBeLessThan(stringifyCase(original).length);
});

describe('the parts', () => {
  test('a case of any other kind loses keys and items', () => {
    const subject = { name: 'x', fit: { points: [1, 2, 3, 4], closed: true } };
    const candidates = [...dropItems(subject), ...dropKeys(subject)].map((candidate) => candidate());
    expect(candidates[0]).toEqual({ name: 'x', fit: { points: [1, 2], closed: true } });
    expect(candidates).toContainEqual({ name: 'x', fit: { points: [1, 2, 3, 4] } });
    expect(candidates.every(({ name }) => name === 'x')).toBe(true);
  });

  test('edits leave the original as it was', () => {
    const original = { a: [1, 2, 3], b: { c: 2 } };
    const twos = placesIn(original).filter(({ value }) => value === 2);
    expect(edited(twos.map((place) => [place, undefined]))).toEqual({ a: [1, 3], b: {} });
    expect(original).toEqual({ a: [1, 2, 3], b: { c: 2 } });
  });

  test('chunks end with each item alone', () => {
    expect([...chunks(3)]).toEqual([
      [1, 3],
      [0, 1],
      [2, 3],
      [1, 2],
      [0, 1],
    ]);
  });

  test('rounding always comes to an end', () => {
    const property = fc.property(fc.double({ min: 1e-300, max: 1e300, noNaN: true }), (start) => {
      let steps = 0;
      for (let size: number | undefined = start; size; size = plainerThan(size).at(-1))
        expect(++steps).toBeLessThan(14);
    });
    fc.assert(property, { seed: 1 });
  });
});
