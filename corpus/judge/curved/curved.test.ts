import { describe, expect, test } from 'vitest';
import { generateCase } from '../../families/index.js';
import { ring, shift, turn, xAxis, yAxis } from '../../families/parts.js';
import { isBoolean, type Answer, type Point, type SolidCase } from '../../format/index.js';
import { trueMeasures } from '../index.js';
import { box, mapSoup, roundSoup, rule, solidCase, turnedOver, type Soup } from '../testing/meshes.js';

const { PI } = Math;
const sphere = (radius: number, ...transform: object[]) => ({ type: 'sphere', radius, transform });
const rod = (radius: number, height: number, ...steps: object[]) => ({
  type: 'cylinder',
  radius,
  height,
  transform: [shift(0, 0, -height / 2), ...steps],
});
const torus = (...transform: object[]) => ({ type: 'torus', major: 2, minor: 0.5, transform });
const of = (type: string, ...operands: object[]) => ({ type, of: operands });
const anywhere = [turn([3, -1, 2], 37), shift(100, -20, 7)];
const lens = (depth: number) => (PI * depth * depth * (6 - depth)) / 12;
const segmentArea = (depth: number) => Math.acos(1 - depth) - (1 - depth) * Math.sqrt(depth * (2 - depth));

describe('the curved reference', () => {
  const known: [string, object, volume: number, area?: number][] = [
    ['a cone', { type: 'cone', radius1: 3, radius2: 0, height: 4 }, 12 * PI, 24 * PI],
    ['a sheared torus', torus({ matrix: [1, 0.5, 0, 0, 0, 2, 0.3, 0, 0, 0, -1, 0] }), 2 * PI * PI],
    ['a spheroid', sphere(1, { scale: [1, 1, 2] }), (8 * PI) / 3, 2 * PI * (1 + (4 * PI) / (3 * Math.sqrt(3)))],
    [
      'three quarters of a tube',
      { type: 'revolve', profile: [ring(1, 0, 2, 0, 2, 1, 1, 1)], degrees: 270 },
      2.25 * PI,
      9 * PI + 2,
    ],
    [
      'half a turn of a solid disc',
      { type: 'revolve', profile: [ring(0, 0, 0, 1, 1, 1, 1, 0)], degrees: 180 },
      PI / 2,
      2 * PI + 2,
    ],
    [
      'a slot with a round hole',
      {
        type: 'extrude',
        profile: [
          [
            [0, -1],
            [3, -1, 1],
            [3, 1],
            [0, 1, 1],
          ],
          [
            [1, 0, 1],
            [2, 0, 1],
          ],
        ],
        height: 2,
      },
      12 + 1.5 * PI,
      24 + 7.5 * PI,
    ],
    ['two equal cylinders', of('intersection', rod(1, 4), rod(1, 4, turn(xAxis, 90))), 16 / 3, 16],
    ['Viviani’s window', of('intersection', sphere(2), rod(1, 6, shift(1, 0, 0))), (16 / 3) * (PI - 4 / 3), 8 * PI],
    ['a sphere that fills a cylinder', of('difference', rod(1, 2), sphere(1)), (2 * PI) / 3, 10 * PI],
    ['a flush bore', of('difference', box([-2, -2, -1], [2, 2, 1]), rod(1, 2)), 32 - 2 * PI, 64 + 2 * PI],
    ['stacked cylinders', of('union', rod(1, 2), rod(1, 2, shift(0, 0, 2))), 4 * PI, 10 * PI],
    ['a sphere less itself', of('difference', sphere(1), sphere(1, turn(yAxis, 50))), 0, 0],
    [
      'a torus cut through its Villarceau circles',
      of('intersection', torus(turn(xAxis, (Math.asin(0.25) * 180) / PI)), box([-3, -3, 0], [3, 3, 3])),
      (PI * PI) / 2,
    ],
    [
      'a lens far smaller than the spacing of the rays',
      of('intersection', sphere(1), sphere(1, shift(1.999, 0, 0), turn([1, 2, 3], 20))),
      lens(1e-3),
      2e-3 * PI,
    ],
    [
      'a shallow groove along the rays',
      of('intersection', rod(1, 2), rod(1, 2, shift(1.9998, 0, 0), turn([0, 0, 1], 11))),
      4 * segmentArea(1e-4),
    ],
    [
      'a thin slice between two rays',
      of('intersection', sphere(1), box([-2, 0, -2], [2, 1e-3, 2])),
      PI * (1e-3 - 1e-9 / 3),
    ],
  ];

  test.each(known)('measures %s within its bound, and that bound is tight', (_, model, volume, area) => {
    for (const placed of [model, { type: 'ref', name: 'it', transform: anywhere }]) {
      const measures = trueMeasures(solidCase(placed, { shapes: { it: model } }));
      expect(Math.abs(measures.volume - volume)).toBeLessThanOrEqual(measures.volumeError + 1e-13);
      expect(measures.volumeError).toBeLessThan(2e-5 * (1 + volume));
      if (area !== undefined) expect(Math.abs(measures.area - area)).toBeLessThan(1e-3 * (1 + area));
    }
  });

  test('finds the centroid of a half ball', () => {
    const { centroid } = trueMeasures(solidCase(of('intersection', sphere(1), box([-2, -2, 0], [2, 2, 2]))));
    expect(centroid).toEqual([expect.closeTo(0, 6), expect.closeTo(0, 6), expect.closeTo(3 / 8, 6)]);
  });

  test.each(['tangent-intersections', 'near-coincident-curved'])(
    'keeps the identities on %s, within its bounds',
    (family) => {
      for (let index = 0; index < 25; index++) {
        const { model } = generateCase(family, 'identities', index).case as SolidCase;
        const [a, b] = isBoolean(model) ? model.of : [];
        const terms = [of('union', a, b), of('intersection', b, a), a, b].map((each) => trueMeasures(solidCase(each)));
        const imbalance = terms[0].volume + terms[1].volume - terms[2].volume - terms[3].volume;
        expect(Math.abs(imbalance)).toBeLessThanOrEqual(terms.reduce((sum, { volumeError }) => sum + volumeError, 0));
      }
    },
  );
});

describe('a curved answer', () => {
  const ball = solidCase(sphere(1));
  const mesh = roundSoup(sphere(1), 32);
  const honest: Partial<Answer> = { chordTolerance: 0.01, measures: { volume: (4 * PI) / 3, area: 4 * PI } };
  const scaled = (factor: number) => mapSoup(mesh, ([x, y, z]) => [factor * x, factor * y, factor * z]);

  test('passes, however coarse its tessellation, if it says so', () => {
    expect(rule(ball, mesh, honest).verdict).toBe('pass');
    expect(rule(ball, roundSoup(sphere(1), 14), { ...honest, chordTolerance: 0.05 }).verdict).toBe('pass');
  });

  test('is tolerated if its one tolerance covers its tessellation', () => {
    expect(rule({ ...ball, expect: { volume: (4 * PI) / 3 } }, mesh, { tolerance: 0.01 }).verdict).toBe('tolerated');
    expect(rule(ball, mesh, { tolerance: 0.001 }).verdict).toBe('wrong');
  });

  test.each<[string, Soup, Partial<Answer>, string]>([
    ['a surface off by a millionth of the chord tolerance', scaled(1 + 1e-8), {}, 'place'],
    ['a tessellation coarser than declared', roundSoup(sphere(1), 20), {}, 'tessellation'],
    ['a chord tolerance beyond the cap', roundSoup(sphere(1), 6), { chordTolerance: 1 }, 'tessellation'],
    ['a volume off by 1e-5', mesh, { measures: { volume: ((4 * PI) / 3) * (1 + 1e-5) } }, 'volume'],
    ['an area off by 1e-4', mesh, { measures: { area: 4 * PI * (1 + 1e-4) } }, 'area'],
    ['a bubble', [...mesh, ...turnedOver(roundSoup(sphere(0.001), 8))], {}, 'place'],
  ])('is wrong with %s', (_, soup, change, check) => {
    expect(rule(ball, soup, { ...honest, ...change })).toMatchObject({ verdict: 'wrong', check });
  });

  test('with a hole in its mesh is invalid, and its measures say whether the solid is at fault too', () => {
    expect(rule(ball, mesh.slice(1), honest)).toMatchObject({ verdict: 'invalid', check: 'tessellation' });
    expect(rule(ball, mesh.slice(1), { ...honest, measures: { volume: 4, area: 12 } }).check).toBe('closed');
  });

  test('is wrong without a piece that is far thinner than its chord tolerance', () => {
    const subject = solidCase(of('union', sphere(1), rod(0.01, 1e-4, shift(0, 0, 2))));
    expect(rule(subject, mesh, { chordTolerance: 0.01 })).toMatchObject({ verdict: 'wrong', check: 'place' });
  });

  test('may keep a shell that is too thin for the reference to count, but not misreport a thicker one', () => {
    const verdictOn = (wall: number, areas: number) => {
      const r = 1 - wall;
      const shell = [...mesh, ...turnedOver(mapSoup(mesh, ([x, y, z]): Point => [r * x, r * y, r * z]))];
      const measures = { volume: (4 * PI * (1 - r ** 3)) / 3, area: areas * 4 * PI * (1 + r * r) };
      return rule(solidCase(of('difference', sphere(1), sphere(r))), shell, { ...honest, measures }).verdict;
    };
    for (const wall of [1e-7, 2e-7, 2.5e-7, 3e-7, 3.5e-7, 4e-7, 5e-7])
      expect(verdictOn(wall, 1), `${wall}`).toMatch(/pass|tolerated/);
    expect(verdictOn(1e-6, 0.5)).toBe('wrong');
  });
});
