import { expect, test } from 'vitest';
import { generateCase } from '../../corpus/families/index.js';
import { identityMatrix, parseCase } from '../../corpus/format/index.js';
import { trueMeasures } from '../../corpus/judge/index.js';
import { plainSteps, type PlainStep } from './plain-form.js';

const cube = { type: 'box', min: [0, 0, 0], max: [1, 1, 1] } as const;
const shifted = [1, 0, 0, 2, 0, 1, 0, 0, 0, 0, 1, 0];

test('each shape has one matrix, and one that is used twice is made once', () => {
  const used = [
    { type: 'ref', name: 'a', transform: [{ translate: [1, 0, 0] }, { translate: [1, 0, 0] }] },
    { type: 'ref', name: 'a' },
  ];
  const model = { type: 'union', of: used, transform: [{ translate: [2, 0, 0] }] };
  expect(plainSteps({ model, shapes: { a: cube } })).toEqual([
    { ...cube, matrix: identityMatrix },
    { type: 'copy', of: [0], matrix: shifted },
    { type: 'union', of: [1, 0], matrix: shifted },
  ]);
});

test('an arc has its middle and its centre, and the outer ring runs counter-clockwise', () => {
  const [{ profile }] = plainSteps({
    model: {
      type: 'extrude',
      profile: [
        [
          [1, 0],
          [-1, 0, -1],
        ],
      ],
      height: 1,
    },
  });
  const near = (...point) => point.map((x) => expect.closeTo(x, 12));
  expect(profile).toEqual([
    [
      { from: [1, 0], to: [-1, 0], through: near(0, 1), centre: near(0, 0) },
      { from: [-1, 0], to: [1, 0] },
    ],
  ]);
});

test.each([
  [{ type: 'sphere', radius: 1 }, { shapes: ['polyhedron'] }, 'no sphere shapes'],
  [{ type: 'sphere', radius: 1, segments: 4 }, { shapes: ['sphere'] }, 'no faceted sphere shapes'],
  [{ type: 'sphere', radius: 1, transform: [{ scale: [1, 2, 1] }] }, { stretch: false }, 'no non-uniform scale'],
])('%j is not put to a kernel that supports %j', (model, support, reason) => {
  expect(() => plainSteps({ model }, support)).toThrow(reason);
});

/** The steps as a case again, with each polyhedron made of its triangles. */
function caseOf(steps: PlainStep[]) {
  const ref = (at: number) => ({ type: 'ref', name: String(at) });
  const shapes = steps.map(({ type, of, vertices, triangles, matrix }) => ({
    ...(type === 'copy' ? ref(of[0]) : of ? { type, of: of.map(ref) } : { type, vertices, faces: triangles }),
    transform: [{ matrix }],
  }));
  return parseCase({ name: 'plain', model: ref(steps.length - 1), shapes: { ...shapes } });
}

test.each(['random-csg', 'sweeps', 'euler-operators', 'plane-splits'])(
  'as triangles alone, %s are the same solids',
  (family) => {
    for (let index = 0; index < 3; index++) {
      const subject = generateCase(family, 'plain', index).case;
      const [{ volume }, again] = [subject, caseOf(plainSteps(subject, { shapes: ['polyhedron'] }))].map(trueMeasures);
      expect(Math.abs(again.volume - volume)).toBeLessThanOrEqual(1e-9 * (1 + volume));
    }
  },
);
