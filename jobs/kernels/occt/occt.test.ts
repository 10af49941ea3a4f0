import { dirname } from 'node:path';
import { createRequire } from 'node:module';
import { beforeAll, describe, expect, it } from 'vitest';
import { parseCase } from '../../../corpus/format/index.js';
import { prepareReference } from '../../../corpus/judge/index.js';
import { load } from './index.js';

const packageFolder = dirname(createRequire(import.meta.url).resolve('replicad-opencascadejs/package.json'));
const kernels = {};

beforeAll(async () => {
  for (const name of ['occt', 'occt-unmerged']) kernels[name] = await load({ name, packageFolder });
});

const caseOf = (model) => parseCase({ name: 'case', model });
const answerTo = (model, name = 'occt') => kernels[name](caseOf(model), { mesh: true });
const block = (min, max) => ({ type: 'box', min, max });
const cube = block([0, 0, 0], [1, 1, 1]);
const square = (from, to) => [
  [from, from],
  [to, from],
  [to, to],
  [from, to],
];
const turn = [{ rotate: { axis: [1, 2, 3], degrees: 40 } }, { mirror: { normal: [1, 0, 0] } }, { scale: 2 }];

const corner = (size, at) =>
  [
    [0, 0, 0],
    [size, 0, 0],
    [0, size, 0],
    [0, 0, size],
  ].map((p) => p.map((x) => x + at));
const tetrahedron = [
  [0, 2, 1],
  [0, 1, 3],
  [1, 2, 3],
  [0, 3, 2],
];
const hollow = {
  type: 'polyhedron',
  vertices: [...corner(9, 0), ...corner(1, 1)],
  faces: [...tetrahedron, ...tetrahedron.map((face) => face.map((index) => index + 4).reverse())],
};

describe('Open CASCADE', () => {
  it.each([
    ['a cone, whose apex is a degenerate edge', { type: 'cone', radius1: 1, radius2: 0, height: 2, transform: turn }],
    ['a sphere, with poles and a seam', { type: 'sphere', radius: 1 }],
    ['a torus', { type: 'torus', major: 2, minor: 0.5 }],
    ['an extrusion with a hole', { type: 'extrude', profile: [square(0, 3).reverse(), square(1, 2)], height: 1 }],
    [
      'an extrusion with an arc',
      {
        type: 'extrude',
        profile: [
          [
            [0, 0],
            [0, 1, -0.5],
            [2, 1],
            [2, 0],
          ],
        ],
        height: 1,
      },
    ],
    ['a part of a revolution', { type: 'revolve', profile: [square(1, 2)], degrees: 100 }],
    ['a faceted shape', { type: 'torus', major: 2, minor: 0.5, segments: 5 }],
    ['a polyhedron with a cavity', hollow],
    ['a stretched and mirrored box', { ...cube, transform: [{ scale: [1, -2, 3] }] }],
    ['a bore', { type: 'difference', of: [block([-2, -2, 0], [2, 2, 1]), { type: 'cylinder', radius: 1, height: 1 }] }],
    [
      'what three operands share',
      { type: 'intersection', of: [cube, block([0.5, 0, 0], [2, 2, 2]), block([0, 0.5, 0], [2, 2, 2])] },
    ],
    ['an empty operand', { type: 'union', of: [{ type: 'difference', of: [cube, cube] }, cube] }],
    ['an empty result', { type: 'intersection', of: [cube, block([2, 2, 2], [3, 3, 3])] }],
    ['a half-space', { type: 'difference', of: [cube, { type: 'halfspace', point: [1, 0, 0], normal: [1, 2, 3] }] }],
  ])('is judged right on %s', (_, model) => {
    const answer = answerTo(model);
    const { verdict, reason } = prepareReference(caseOf(model)).rule(answer);
    expect(verdict, reason).toMatch(/^(pass|tolerated)$/);
    expect(answer.valid).toBe(true);
  });

  it('sews NURBS patches into a solid, whichever way they face', () => {
    const side = (axis, level) => ({
      points: [0, 1].map((a) => [0, 1].map((b) => [a, b].toSpliced(axis, 0, level))),
    });
    const patches = [0, 1, 2].flatMap((axis) => [side(axis, 0), side(axis, 1)]);
    expect(answerTo({ type: 'nurbs', patches }).measures.volume).toBeCloseTo(1, 12);
  });

  it('merges faces on one surface, unless it is the variant that does not', () => {
    const model = { type: 'union', of: [cube, block([1, 0, 0], [2, 1, 1])] };
    const triangles = Object.keys(kernels).map((name) => answerTo(model, name).mesh.triangles.length / 3);
    expect(triangles).toEqual([12, 20]);
  });

  it('declines what it cannot do, and carries on', () => {
    const declined = (status) => expect.objectContaining({ status });
    expect(() => answerTo({ type: 'sphere', radius: 1, transform: [{ scale: [1, 2, 3] }] })).toThrow(
      declined('unsupported'),
    );
    expect(() => answerTo(block([0, 0, 0], [1, 1, 1e-9]))).toThrow(declined('refused'));
    expect(answerTo(cube).measures.volume).toBeCloseTo(1, 12);
  });
});
