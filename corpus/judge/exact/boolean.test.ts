import { describe, expect, test } from 'vitest';
import { generateCase, Random } from '../../families/index.js';
import { selfChain } from '../../families/iterated.js';
import { Cells, latticeBox } from '../../families/lattice.js';
import { coordinateAxes, ring, turn } from '../../families/parts.js';
import { isBoolean, type Operation, type Shape, type SolidCase } from '../../format/index.js';
import { trueMeasures } from '../index.js';
import { box, solidCase } from '../testing/meshes.js';

const measure = (model: object, rest?: object) => trueMeasures(solidCase(model, rest));
const cube = (transform?: object[]) => box([-0.5, -0.5, -0.5], [0.5, 0.5, 0.5], transform);

describe('the exact reference', () => {
  test.each([45, 2, 1e-3, 1e-8, 1e-12])('gives the common volume of cubes turned by %d°', (degrees) => {
    const radians = (degrees * Math.PI) / 180;
    const { volume, volumeError } = measure({ type: 'intersection', of: [cube(), cube([turn([0, 0, 1], degrees)])] });
    expect(Math.abs(volume - 2 / (1 + Math.sin(radians) + Math.cos(radians)))).toBeLessThan(1e-14);
    expect(volumeError).toBeLessThan(1e-10);
  });

  test('keeps a sheet of one unit in the last place, and none between equal numbers', () => {
    const cut = (top: number) =>
      measure({ type: 'difference', of: [box([0, 0, 0], [1, 1, 1]), box([0, 0, 0], [1, 1, top])] }).area;
    expect([cut(1 - Number.EPSILON / 2), cut(1)]).toEqual([expect.closeTo(2, 12), 0]);
  });

  const sine = (n: number) => (n / 2) * Math.sin((2 * Math.PI) / n);
  const comb = ring(0, 0, 0, 2, 1, 2, 1, 1, 2, 1, 2, 2, 3, 2, 3, 0, 1.5, 0);
  const dart = [
    [0, 0],
    [2, 1],
    [0, 2],
    [1, 1],
  ];
  test.each([
    [{ type: 'cylinder', radius: 2, height: 3, segments: 7 }, 12 * sine(7)],
    [{ type: 'cone', radius1: 0, radius2: 2, height: 3, segments: 5 }, 4 * sine(5)],
    [{ type: 'sphere', radius: 3, segments: 4 }, 36],
    [{ type: 'torus', major: 3, minor: 1, segments: 6 }, 6 * sine(6) ** 2],
    [{ type: 'extrude', profile: [comb, ring(0, 0.25, 0.5, 0.25, 0.5, 0.75)], height: 2 }, 2 * (5 - 0.125)],
    [{ type: 'revolve', profile: [ring(0, 0, 2, 0, 2, 1, 1, 1, 1, 2, 0, 2)], degrees: 270, segments: 3 }, 7.5],
    [cube([{ mirror: { normal: [1, 2, 3] } }, { matrix: [2, 1, 0, 5, 0, 3, 0, 6, 0, 0, -1, 7] }]), 6],
    [
      {
        type: 'polyhedron',
        vertices: [0, 3].flatMap((z) => dart.map(([x, y]) => [x, y, z])),
        faces: [[3, 2, 1, 0], [4, 5, 6, 7], ...[0, 1, 2, 3].map((i) => [i, (i + 1) % 4, 4 + ((i + 1) % 4), 4 + i])],
      },
      3,
    ],
  ])('measures %j', (shape, volume) => {
    expect(measure(shape).volume).toBeCloseTo(volume, 11);
  });

  test('agrees with counting cells on chains of lattice boxes', () => {
    const random = new Random('cells');
    for (let chain = 0; chain < 40; chain++) {
      const first = latticeBox(random, 5);
      const cells = new Cells(5).apply('union', first);
      let model: Shape = { type: 'box', ...first };
      for (let step = 0; step < 12; step++) {
        const [type, next] = [random.pick<Operation>(['union', 'union', 'difference']), latticeBox(random, 5)];
        cells.apply(type, next);
        model = { type, of: [model, { type: 'box', ...next }] };
      }
      const { volume, area } = cells.expectation();
      expect(measure(model)).toMatchObject({ volume: expect.closeTo(volume!, 10), area: expect.closeTo(area!, 10) });
    }
  });

  test.each(['near-coincident', 'contacts', 'faceted-tangents', 'random-csg'])(
    'keeps the identities on %s, within its bounds',
    (family) => {
      for (let index = 0; index < 60; index++) {
        const { model } = generateCase(family, 'identities', index).case as SolidCase;
        if (!isBoolean(model)) continue;
        const [a, b] = model.of;
        const terms = [{ type: 'union', of: [a, b] }, { type: 'intersection', of: [b, a] }, a, b].map((each) =>
          measure(each),
        );
        const imbalance = terms[0].volume + terms[1].volume - terms[2].volume - terms[3].volume;
        expect(Math.abs(imbalance)).toBeLessThanOrEqual(terms.reduce((sum, { volumeError }) => sum + volumeError, 0));
      }
    },
  );

  test('follows the iterated intersection of Hoffmann, Hopcroft and Karasick', () => {
    const volume = (depth: number) => {
      const { model, shapes } = selfChain(depth, (i) => ['intersection', turn(coordinateAxes[i % 3], 45)]);
      return measure(model, { shapes }).volume;
    };
    expect([volume(1), volume(2)]).toEqual([expect.closeTo(2 * Math.SQRT2 - 2, 13), expect.closeTo(2 / 3, 13)]);
  });

  test('takes 1,500 nested cuts, and 30 steps that each use the last one twice', () => {
    let model: object = box([0, 0, 0], [3000, 1, 1]);
    for (let i = 0; i < 1500; i++) model = { type: 'difference', of: [model, box([i, -1, -1], [i + 1, 2, 2])] };
    expect(measure(model).volume).toBeCloseTo(1500, 8);
    const chain = selfChain(30, (i) => ['union', turn(coordinateAxes[i % 3], 90)]);
    expect(measure(chain.model, { shapes: chain.shapes }).volume).toBeCloseTo(1, 12);
  });
});
