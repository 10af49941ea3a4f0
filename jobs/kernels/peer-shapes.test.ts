/** An adapter gives its peer the very shape that the case describes, or says that it cannot. */
import { afterAll, expect, test } from 'vitest';
import { parseCase } from '../../corpus/format/index.js';
import { BORED_PLATE_VOLUME, boredPlate, stepOf } from '../testing/parts.js';
import { resolveKernel } from './resolve.js';
import { CaseRunner } from './runner.js';

const runner = new CaseRunner();
afterAll(() => runner.close());

const evaluate = async (kernel, model) =>
  runner.evaluate(parseCase({ name: 'shape', model }), await resolveKernel(kernel));
const examine = async (kernel, model) =>
  (await runner.examine(parseCase({ name: 'shape', model }), [await resolveKernel(kernel)]))[0].ruling;

const text = stepOf(boredPlate);

// prettier-ignore
const disc = { type: 'extrude', profile: [[[-1, 0, 1], [1, 0, 1]]], height: 1 };

/** A cube with one corner raised, which warps its top. */
// prettier-ignore
const warped = {
  type: 'polyhedron',
  vertices: [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [1, 1, 1.001], [0, 1, 1]],
  faces: [[0, 3, 2, 1], [4, 5, 6, 7], [0, 1, 5, 4], [1, 2, 6, 5], [2, 3, 7, 6], [3, 0, 4, 7]],
};

/** A tetrahedron with a vertex in one edge, and a triangle of no area that closes the slit there. */
// prettier-ignore
const slit = {
  type: 'polyhedron',
  vertices: [[0, 0, 0], [2, 0, 0], [0, 2, 0], [0, 0, 2], [1, 0, 0]],
  faces: [[0, 2, 1], [0, 4, 3], [4, 1, 3], [0, 1, 4], [1, 2, 3], [0, 3, 2]],
};

test.each(['manifold', 'jscad'])('%s supports neither arcs nor STEP parts', async (kernel) => {
  expect(await evaluate(kernel, disc)).toMatchObject({
    status: 'unsupported',
    reason: expect.stringContaining('arcs'),
  });
  expect(await evaluate(kernel, { type: 'step', text })).toMatchObject({ status: 'unsupported' });
});

test.each(['jscad', 'occt'])('%s gets a warped face as flat triangles', async (kernel) => {
  const half = { type: 'intersection', of: [warped, { type: 'box', min: [0.5, -1, -1], max: [2, 2, 2] }] };
  const { verdict, reason } = await examine(kernel, half);
  expect(verdict, reason).toMatch(/^(pass|tolerated)$/);
});

test('Open CASCADE is not given a solid with a face left out', async () => {
  expect(await evaluate('occt', slit)).toMatchObject({ status: 'unsupported', reason: 'no faces without area' });
});

test.each(['native', 'occt'])('%s reads a part for itself: one body, or the union of all', async (kernel) => {
  const far = { type: 'box', min: [50, 0, 0], max: [52, 2, 2] };
  const two = stepOf({ type: 'union', of: [boredPlate, far] });
  const volumeOf = async (body) => (await evaluate(kernel, { type: 'step', text: two, body })).measures.volume;
  const volumes = [await volumeOf(1), await volumeOf(2)].sort((a, b) => a - b);
  const expected = [8, BORED_PLATE_VOLUME, BORED_PLATE_VOLUME + 8];
  expect([...volumes, await volumeOf(undefined)]).toEqual(expected.map((volume) => expect.closeTo(volume, 5)));
});

test.each(['native', 'occt'])('%s refuses a part that it cannot read, and no stage is blamed', async (kernel) => {
  for (const model of [{ text, body: 2 }, { text: text.slice(0, 900) }]) {
    const ruling = await examine(kernel, { type: 'step', ...model });
    expect(ruling).toEqual({ verdict: 'refused', check: 'read', reason: expect.stringContaining('cannot read') });
  }
});

test('the faces that Open CASCADE’s merging leaves without wires are mended', async () => {
  const rotate = { axis: [0.8265487474290066, 0.5074646694161961, -0.24350929636843643], degrees: 56.243 };
  const torus = (...first) => ({
    type: 'torus',
    major: 1,
    minor: 0.5,
    transform: [...first, { rotate }, { translate: [-1.328, 0.072, -1.272] }],
  });
  const model = { type: 'difference', of: [torus({ translate: [0, 0, 0.999999999999657] }), torus()] };
  const { verdict, reason } = await examine('occt', model);
  expect(verdict, reason).toMatch(/^(pass|tolerated)$/);
});

test('Manifold’s own clean-up removes a sheet that its Boolean leaves', async () => {
  const of = [
    { type: 'box', min: [1, 1, 0], max: [4, 4, 2] },
    { type: 'box', min: [2, 1, 2], max: [4, 4, 4] },
  ];
  const model = { type: 'intersection', of };
  expect(await examine('manifold', model)).toMatchObject({ verdict: 'wrong', stage: 'boolean' });
  expect(await examine('manifold-simplified', model)).toMatchObject({ verdict: 'pass' });
});
