import { describe, expect, it } from 'vitest';
import { generateCase } from '../../../corpus/families/index.js';
import { parseCase } from '../../../corpus/format/index.js';
import { prepareReference } from '../../../corpus/judge/index.js';
import { trueMeasures } from '../../../corpus/judge/solid/judge.js';
import { evaluateSolid } from './solid.js';

const casesOf = (family, count) =>
  Array.from({ length: count }, (_, index) => generateCase(family, 'test', index).case);
const answerTo = (subject) => evaluateSolid(subject, { mesh: true });
const parseModel = (model, shapes = {}) => parseCase({ name: 'case', model, shapes });
const cube = { type: 'box', min: [0, 0, 0], max: [2, 2, 2] };
const half = { type: 'halfspace', point: [1, 0, 0], normal: [1, 1, 1] };

describe.each(['euler-operators', 'sweeps', 'plane-splits'])('the family %s', (family) => {
  it('has well-formed cases, which the native kernel answers rightly', () => {
    for (const subject of casesOf(family, 30)) {
      const { verdict, reason } = prepareReference(parseCase(subject)).rule(answerTo(subject));
      expect(verdict, `${subject.name}: ${reason}`).toMatch(/^(pass|tolerated)$/);
    }
  });
});

describe('the judge', () => {
  it('replays Euler operators to the volume that the features have in closed form', () => {
    const known = casesOf('euler-operators', 40).filter((subject) => subject.expect);
    expect(known.length).toBeGreaterThan(8);
    for (const subject of known) expect(trueMeasures(subject).volume).toBeCloseTo(subject.expect.volume, 12);
  });

  it('bounds a half-space, with its own transform, in the frame of its Boolean', () => {
    const model = {
      type: 'intersection',
      of: [{ ...half, transform: [{ scale: 2 }] }, cube],
      transform: [{ scale: 3 }],
    };
    expect(trueMeasures(parseModel(model)).volume).toBeCloseTo(36, 12);
  });

  it('catches a twist in the wrong sense, the wrong side of a plane, and an undo that did nothing', () => {
    const sweep = {
      type: 'sweep',
      profile: [
        [
          [-1, -1],
          [1, -1],
          [1, 1],
          [-1, 1],
        ],
      ],
      offset: [0, 0, 1],
      twist: 10,
    };
    const cut = { type: 'intersection', of: [cube, { ...half, point: [1, 1, 1] }] };
    const { steps } = casesOf('euler-operators', 10).find(({ model }) => model.type === 'euler').model;
    const moves = [0, 1, 2, 3].map((from) => ({
      op: 'moveVertex',
      at: [from, from + 4],
      point: steps[from].point.with(2, -1),
    }));
    const base = steps.slice(0, 13);
    for (const [asked, answered] of [
      [sweep, { ...sweep, twist: -10 }],
      [cut, { ...cut, type: 'difference' }],
      [
        { type: 'euler', steps: [...base, ...moves, ...moves.map(() => ({ op: 'undo' }))] },
        { type: 'euler', steps: [...base, ...moves] },
      ],
    ]) {
      const reference = prepareReference(parseModel(asked));
      expect([asked, answered].map((model) => reference.rule(answerTo(parseModel(model))).verdict)).toEqual([
        'pass',
        'wrong',
      ]);
    }
  });
});

describe('the case format', () => {
  const start = { op: 'mvfs', point: [0, 0, 0] };

  it.each([
    [half, 'model: a halfspace is unbounded'],
    [{ type: 'union', of: [cube, half] }, 'model.of[1]: a halfspace is unbounded'],
    [{ type: 'difference', of: [half, cube] }, 'model.of[0]: a halfspace is unbounded'],
    [{ type: 'intersection', of: [half, half] }, 'model.of[0]: a halfspace is unbounded'],
    [{ type: 'euler', steps: [{ ...start, op: 'mvsf' }] }, 'the nearest known operator is "mvfs"'],
    [
      { type: 'euler', steps: [start, { op: 'kev', at: [0, 1] }] },
      'model.steps[1]: no half-edge runs from vertex 0 to vertex 1',
    ],
    [{ type: 'euler', steps: [start, { op: 'redo' }] }, 'model.steps[1]: there is nothing to redo'],
    [{ type: 'euler', steps: [start] }, 'model.steps: the steps leave a loop of fewer than 3 edges'],
    [
      {
        type: 'sweep',
        profile: [
          [
            [0, 0],
            [1, 0],
            [0, 1],
          ],
        ],
        offset: [1, 0, 0],
      },
      'model.offset[2]: must be more than 0',
    ],
  ])('refuses bad shape %#', (model, message) => {
    expect(() => parseModel(model)).toThrow(message);
  });
});
