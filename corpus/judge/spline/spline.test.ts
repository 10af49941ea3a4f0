import { describe, expect, test } from 'vitest';
import { Random } from '../../families/index.js';
import { moved, shift, turn } from '../../families/parts.js';
import {
  bentAway,
  blockUnder,
  heightAt,
  loft,
  reknotted,
  terrain,
  twins,
  type Terrain,
} from '../../families/spline-shapes.js';
import type { Answer, Point, Shape, ShapeOfType } from '../../format/index.js';
import { trueMeasures } from '../index.js';
import { box, boxSoup, fan, mapSoup, roundSoup, rule, solidCase, turnedOver, type Soup } from '../testing/meshes.js';
import { SplineSolid } from './solid.js';

const { PI } = Math;
const of = (type: string, ...operands: object[]) => ({ type, of: operands });
const anywhere = [turn([3, -1, 2], 37), shift(10, -20, 7)];

function expectMeasures(model: object, volume: number, area?: number, within = 1e-5): void {
  const measures = trueMeasures(solidCase({ ...model, transform: anywhere }));
  expect(Math.abs(measures.volume - volume)).toBeLessThanOrEqual(measures.volumeError);
  expect(measures.volumeError).toBeLessThan(within * volume);
  if (area === undefined) return;
  expect(Math.abs(measures.area - area)).toBeLessThanOrEqual(measures.areaError);
  expect(measures.areaError).toBeLessThan(within * area);
}

/** Each B-spline basis function encloses a quarter of the width of its knots. */
function volumeUnder({ knots: [us, vs], heights }: Terrain): number {
  const prisms = heights.flatMap((row, i) => row.map((z, j) => (z * (us[i + 4] - us[i]) * (vs[j + 4] - vs[j])) / 16));
  return prisms.reduce((sum, prism) => sum + prism);
}

function twinOf(type: string): [Shape, Shape] {
  for (let seed = 0; ; seed++) {
    const pair = twins(new Random(`twins ${seed}`));
    if (pair[1].type === type && !('radius' in pair[1] && pair[1].radius !== 1)) return pair;
  }
}

const [ball] = twinOf('sphere');
const top = terrain(new Random('top'), 4);

/** z = 2 − r² about (1.3, 2.1), in 6 by 6 spans. */
const dome = ((): Terrain => {
  const { knots, heights } = terrain(new Random('dome'), 6);
  const level = { knots, heights: heights.map((row) => row.map(() => 2)) };
  return bentAway(bentAway(level, [1, 0, 1.3], -1), [0, 1, 2.1], -1);
})();

describe('the reference holds to 1e-5', () => {
  test('a drilled ball of rational patches', () => {
    const drill = { type: 'cylinder', radius: 0.6, height: 3, transform: [shift(0, 0, -1.5)] };
    expectMeasures(of('difference', ball, drill), (4 / 3) * PI * 0.8 ** 3, 2 * PI * 1.6 * 1.6);
  });

  test('a lens between two of them, over a pole and a seam', () => {
    const other = moved(ball, turn([1, 2, 0], 70), shift(0.6, 0, 0.8));
    expectMeasures(of('intersection', ball, other), (5 * PI) / 12, 2 * PI);
  });

  test('a cone joined with its twin in patches', () => {
    const [patched, plain] = twinOf('cone');
    const { volume, area } = trueMeasures(solidCase(plain));
    const joined = trueMeasures(solidCase(of('union', patched, moved(plain, turn([0, 0, 1], 20)))));
    expect([joined.volume / volume, joined.area / area]).toEqual([expect.closeTo(1, 6), expect.closeTo(1, 6)]);
  });

  test('one surface under two sets of knots', () => {
    const part = reknotted(top, 0.7, 1.9, 3.1);
    expect(heightAt(part, 1.5, 2.5)).toBeCloseTo(heightAt(top, 1.5, 2.5), 14);
    const rest = of('difference', blockUnder(top, 0), blockUnder(part, -1));
    expectMeasures(rest, volumeUnder(top) - volumeUnder(part));
  });

  test('what lies between two faces that are tangent along a curve', () => {
    const bent = bentAway(top, [1, 0.3, 2.6], 0.2);
    expectMeasures(of('difference', blockUnder(bent, 0), blockUnder(top, -1)), volumeUnder(bent) - volumeUnder(top));
  });

  test('the area beside flush walls, which is not that of the walls', () => {
    const lid = of('difference', box([0, 0, 0.5], [4, 4, 2]), blockUnder(top, 0));
    const mirrored = { ...top, heights: top.heights.map((row) => row.map((z) => 2 - z)) };
    expectMeasures(lid, 32 - volumeUnder(top), trueMeasures(solidCase(blockUnder(mirrored, 0))).area);
  });
});

test('the reference finds each of several islands, though the rays of their floor meet them all alike', () => {
  const { knots, heights } = terrain(new Random('islands'), 12);
  const peaks = heights.map((row, i) => row.map((_, j) => (i % 2 === 1 && j === (5 * i) % 13 ? 2 : 1)));
  const block = blockUnder({ knots, heights: peaks }, 0);
  const { volume, volumeError } = trueMeasures(solidCase(of('intersection', block, box([-1, -1, 1.3], [5, 5, 3]))));
  expect(volume).toBeGreaterThan(0.01);
  expect(volumeError).toBeLessThan(1e-5 * volume);
});

test('a point is placed by its nearest face, from wherever the search for that began', () => {
  const solid = new SplineSolid(loft(new Random('loft')) as ShapeOfType<'nurbs'>);
  const random = new Random('points');
  for (let i = 0; i < 300; i++) {
    const point = random.point(1.1);
    if (Math.abs(point[2]) !== 1) expect(solid.at(...point) < 0, String(point)).toBe(solid.contains(point));
  }
});

describe.each([1e-3, 1e-7])('an island %d high', (height) => {
  const [radius, floor] = [Math.sqrt(height), 2 - height];
  const far = box([3, 3, 3], [4, 4, 4]);

  test.each<[string, object]>([
    ['a plane', box([-1, -1, floor], [5, 5, 5])],
    [
      'a patch',
      blockUnder(bentAway({ ...top, heights: top.heights.map((row) => row.map(() => floor)) }, [1, 0, 1.3], 1e-9), 5),
    ],
  ])('that %s cuts off may not be lost', (_, knife) => {
    const subject = solidCase(of('union', far, of('intersection', blockUnder(dome, -20), knife)));
    const rim = [0, 1, 2, 3].map((i): Point => [
      1.3 + radius * Math.cos((PI * i) / 2),
      2.1 + radius * Math.sin((PI * i) / 2),
      floor,
    ]);
    const island: Soup = [
      ...turnedOver(fan(rim)),
      ...rim.map((from, i) => [from, rim[(i + 1) % 4], [1.3, 2.1, 2] as const]),
    ];
    const cube = boxSoup([3, 3, 3], [4, 4, 4]);
    const declared = { tolerance: 1e-9, chordTolerance: 0.05 };
    expect(rule(subject, [...cube, ...island], declared).verdict).toBe('pass');
    expect(rule(subject, cube, declared).verdict).toBe('wrong');
  });
});

describe('an answer for a ball of patches', () => {
  const mesh = roundSoup({ type: 'sphere', radius: 1 }, 14);
  const honest = { chordTolerance: 0.05, measures: { volume: (4 * PI) / 3, area: 4 * PI } };

  test('passes, though its triangles lie across the knots', () => {
    expect(rule(solidCase(ball), mesh, honest).verdict).toBe('pass');
  });

  test.each<[string, Soup, Partial<Answer>, string]>([
    ['vertices off by 1e-7', mapSoup(mesh, ([x, y, z]) => [x * (1 + 1e-7), y, z]), {}, 'place'],
    ['a volume off by 1e-5', mesh, { measures: { volume: honest.measures.volume * (1 + 1e-5) } }, 'volume'],
    ['an area off by 1e-5', mesh, { measures: { area: honest.measures.area * (1 - 1e-5) } }, 'area'],
  ])('is wrong with %s', (_, soup, change, check) => {
    expect(rule(solidCase(ball), soup, { ...honest, ...change })).toMatchObject({ verdict: 'wrong', check });
  });

  test('is wrong without a void that is far too small to show in its measures', () => {
    const bubble = moved(ball, { scale: 1e-4 }, shift(0.2, 0.1, 0.97));
    expect(rule(solidCase(of('difference', ball, bubble)), mesh, honest)).toMatchObject({
      verdict: 'wrong',
      check: 'face',
    });
  });
});
