import { afterAll, describe, expect, test } from 'vitest';
import { parseCase } from '../../corpus/format/index.js';
import { resolveKernel } from './resolve.js';
import { CaseRunner } from './runner.js';

const runner = new CaseRunner();
afterAll(() => runner.close());

const box = (min: number[], max: number[]) => ({ type: 'box', min, max });
const square = (low: number, high: number) => [
  [low, low],
  [high, low],
  [high, high],
  [low, high],
];
const corners = [
  [0, 0, 0],
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];
const tetrahedron = [
  [0, 2, 1],
  [0, 1, 3],
  [1, 2, 3],
  [0, 3, 2],
];
const soup = {
  vertices: tetrahedron.flat().map((index) => corners[index]),
  faces: tetrahedron.map((_, i) => [3 * i, 3 * i + 1, 3 * i + 2]),
};

const models: [string, object, number][] = [
  ['a box', box([0.1, 0.2, 0.3], [0.7, 1.2, 2.3]), 1.2],
  ['a cylinder', { type: 'cylinder', radius: 1, height: 3, segments: 4 }, 6],
  ['a cone on its apex', { type: 'cone', radius1: 0, radius2: 1, height: 3, segments: 4 }, 2],
  ['a sphere', { type: 'sphere', radius: 1, segments: 4 }, 4 / 3],
  ['a torus', { type: 'torus', major: 3, minor: 1, segments: 4 }, 24],
  ['an extrusion with a hole', { type: 'extrude', profile: [square(0, 3).toReversed(), square(1, 2)], height: 2 }, 16],
  [
    'a concave extrusion',
    {
      type: 'extrude',
      profile: [
        [
          [0, 0],
          [2, 0],
          [2, 1],
          [1, 1],
          [1, 2],
          [0, 2],
        ],
      ],
      height: 1,
    },
    3,
  ],
  ['a quarter turn', { type: 'revolve', profile: [square(1, 2)], degrees: 90, segments: 1 }, 1.5],
  ['a polyhedron whose faces share no vertex', { type: 'polyhedron', ...soup }, 1 / 6],
  [
    'a mirror image',
    { ...box([0, 0, 0], [1, 2, 3]), transform: [{ scale: [-1, 2, 1] }, { translate: [1, 2, 3] }] },
    12,
  ],
  [
    'three operands',
    { type: 'difference', of: [box([0, 0, 0], [4, 4, 4]), box([1, 1, 1], [2, 2, 2]), box([3, 3, 3], [5, 5, 5])] },
    62,
  ],
  ['nothing', { type: 'intersection', of: [box([0, 0, 0], [1, 1, 1]), box([2, 2, 2], [3, 3, 3])] }, 0],
];

describe.each(['manifold', 'jscad'])('%s', async (name) => {
  const kernel = await resolveKernel(name);

  test.each(models)('makes %s', async (title, model, volume) => {
    const [{ answer, ruling }] = await runner.examine(parseCase({ name: title, model }), [kernel]);
    expect(ruling.verdict, ruling.reason).toMatch(/^(pass|tolerated)$/);
    expect(ruling.measures!.volume).toBeCloseTo(volume, 2);
    expect(answer.ms).toBeGreaterThan(0);
  });

  test('says that it has no curved surfaces', async () => {
    const answer = await runner.evaluate(parseCase({ name: 'round', model: { type: 'sphere', radius: 1 } }), kernel);
    expect(answer).toMatchObject({ status: 'unsupported', reason: expect.stringContaining('curved') });
  });
});

test('doubles go into Manifold and come out of it unrounded, even where float32 would merge vertices', async () => {
  const vertices = corners.map((corner) => corner.map((x) => 1000.1 + x * 1e-6));
  const subject = parseCase({ name: 'tiny and far', model: { type: 'polyhedron', vertices, faces: tetrahedron } });
  const { mesh, tolerance } = await runner.evaluate(subject, await resolveKernel('manifold'));
  expect([...mesh!.positions].sort()).toEqual(vertices.flat().sort());
  expect(mesh!.triangles).toHaveLength(12);
  expect(tolerance).toBeLessThan(1e-8);
});
