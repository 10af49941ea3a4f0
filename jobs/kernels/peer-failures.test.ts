/**
 * Failures that the farm finds in the peers, each confirmed with no adapter and no judge: the peer is called directly,
 * and its result is set against a figure worked out by hand. So neither of those is what is at fault.
 */
import { createRequire } from 'node:module';
import loadManifold from 'manifold-3d';
import { afterAll, describe, expect, test } from 'vitest';
import { parseCase } from '../../corpus/format/index.js';
import { prepareReference } from '../../corpus/judge/index.js';
import { resolveKernel } from './resolve.js';
import { CaseRunner } from './runner.js';

const runner = new CaseRunner();
afterAll(() => runner.close());

const jscad = createRequire(import.meta.url)('@jscad/modeling');
const manifold = await loadManifold();
manifold.setup();

const axes = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];
const box = (min, max, degrees = 0) => ({
  type: 'box',
  min,
  max,
  transform: degrees ? axes.map((axis) => ({ rotate: { axis, degrees } })) : [],
});
const cube = (degrees = 0) => box([-1, -1, -1], [1, 1, 1], degrees);
const of = (type, ...operands) => ({ type, of: operands });
const sides = ({ min, max }) => max.map((high, k) => high - min[k]);

async function farmVerdict(kernel, model) {
  const subject = parseCase({ name: 'confirmed', model });
  const answer = await runner.evaluate(subject, await resolveKernel(kernel), { mesh: true });
  return prepareReference(subject).rule(answer).verdict;
}

function inManifold(shape) {
  if (shape.type === 'box') return manifold.Manifold.cube(sides(shape)).translate(shape.min);
  return manifold.Manifold[shape.type](...shape.of.map(inManifold));
}

function inJscad(shape) {
  const names = { union: 'union', difference: 'subtract', intersection: 'intersect' };
  if (shape.type !== 'box') return jscad.booleans[names[shape.type]](...shape.of.map(inJscad));
  const block = jscad.primitives.cuboid({
    size: sides(shape),
    center: shape.min.map((low, k) => (low + shape.max[k]) / 2),
  });
  const radians = ((shape.transform[0]?.rotate.degrees ?? 0) * Math.PI) / 180;
  return jscad.transforms.rotate([radians, radians, radians], block);
}

/** As its STL exporter prepares a solid. */
const exported = (model) => jscad.modifiers.generalize({ snap: true, triangulate: true }, inJscad(model));

describe('Manifold', () => {
  test.each([
    [
      'boxes that share part of a side have nothing in common',
      of('intersection', box([0, 0, 1], [3, 3, 4]), box([1, 3, 0], [3, 4, 3])),
      0,
    ],
    [
      'stacked boxes have nothing in common',
      of('intersection', box([1, 1, 0], [4, 4, 2]), box([2, 1, 2], [4, 4, 4])),
      0,
    ],
    [
      'cutting nothing from a 4 × 2 × 3 box leaves it whole',
      of(
        'difference',
        box([0, 1, 0], [4, 3, 3]),
        of('intersection', box([3, 2, 0], [4, 3, 3]), box([2, 0, 1], [3, 3, 3])),
      ),
      2 * (4 * 2 + 2 * 3 + 3 * 4),
    ],
    [
      'a thin plate through a cube shows only its rim',
      of('union', cube(), box([-1.5, -1.5, 0], [1.5, 1.5, 1e-12])),
      24 + 2 * (9 - 4),
    ],
  ])('has the wrong area: %s', async (_, model, area) => {
    expect(Math.abs(inManifold(model).surfaceArea() - area)).toBeGreaterThan(1);
    expect(await farmVerdict('manifold', model)).toBe('wrong');
  });
});

describe('JSCAD', () => {
  const turned = [1, 0.5].flatMap((degrees) =>
    ['union', 'difference', 'intersection'].map((type) => [type, degrees] as const),
  );

  test.each(turned)('exports an open mesh for the %s of cubes turned by %d° about each axis', async (type, degrees) => {
    const model = of(type, cube(), cube(degrees));
    const edges = jscad.geometries.geom3
      .toPoints(exported(model))
      .flatMap((points) => points.map((from, i) => [from, points[(i + 1) % points.length]]));
    const present = new Set(edges.map(([from, to]) => `${from} ${to}`));
    expect(edges.filter(([from, to]) => !present.has(`${to} ${from}`))).not.toEqual([]);
    expect(await farmVerdict('jscad', model)).toBe('invalid');
  });

  test.each([
    ['a cube and a distant one', of('union', cube(), box([1e6, 0, 0], [1e6 + 1, 1, 1])), 9],
    [
      'a small cube less a corner',
      of('difference', box([0, 0, 0], [4e-6, 4e-6, 4e-6]), box([2e-6, 2e-6, 2e-6], [6e-6, 6e-6, 6e-6])),
      56e-18,
    ],
  ])('exports the wrong volume for %s', async (_, model, volume) => {
    expect(Math.abs(jscad.measurements.measureVolume(exported(model)) / volume - 1)).toBeGreaterThan(0.1);
    expect(await farmVerdict('jscad', model)).toBe('wrong');
  });
});
