import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { describe, expect, it } from 'vitest';
import { generateCase } from '../../../corpus/families/index.js';
import { isFailure, parseCase, type SurfaceCase } from '../../../corpus/format/index.js';
import { prepareReference } from '../../../corpus/judge/index.js';
import * as verb from '../verb/index.js';
import * as marching from './marching.js';
import { evaluateSurface } from './surface.js';
import { pinnedCase } from './testing/pinned.js';

describe.each(['surface-loops', 'surface-tangents'])('%s', (family) => {
  it('gives valid cases, most with known counts, that the native kernel gets right', () => {
    const cases = Array.from(
      { length: 25 },
      (_, index) => parseCase(generateCase(family, 'test', index).case) as SurfaceCase,
    );
    const rulings = cases.map((subject) => ({
      name: subject.name,
      ...prepareReference(subject).rule(evaluateSurface(subject)),
    }));
    expect(rulings.filter(({ verdict }) => isFailure(verdict))).toEqual([]);
    expect(cases.filter((subject) => subject.expect).length).toBeGreaterThan(5);
  });
});

it('joins a curve of contact to the two crossings into which it opens, with no jump between them', () => {
  // A circular trough whose depth is the tolerance: it touches for half its length, and cuts for the rest.
  const subject = pinnedCase('shallow-trough') as SurfaceCase;
  const answer = evaluateSurface(subject);
  expect(answer.measures).toMatchObject({ components: 1, nodes: 2 });
  expect(prepareReference(subject).rule(answer).verdict).toMatch(/pass|tolerated/);
});

it('keeps a tight error bound at a tacnode on a knot line', () => {
  const subject = pinnedCase('tacnode-on-a-knot-line') as SurfaceCase;
  const answer = evaluateSurface(subject);
  expect(answer.tolerance).toBeLessThan(1e-8);
  expect(prepareReference(subject).rule(answer).verdict).toMatch(/pass|tolerated/);
});

describe('the kernels for surfaces', () => {
  const cut = (height: number): SurfaceCase => ({
    name: 'cut',
    intersect: [
      { type: 'torus', major: 2, minor: 1, transform: [{ rotate: { axis: [0, 0, 1], degrees: 10 } }] },
      { type: 'plane', point: [height, 0, 0], normal: [1, 0, 0.1] },
    ],
  });
  const packageFolder = dirname(createRequire(import.meta.url).resolve('verb-nurbs/package.json'));

  it('agree on a plain loop', async () => {
    const { measures } = evaluateSurface(cut(2.2));
    for (const evaluate of [marching.load(), await verb.load({ name: 'verb', packageFolder })]) {
      const ruling = prepareReference(cut(2.2)).rule(await evaluate(cut(2.2), { mesh: false }));
      expect(ruling.measures!.length! / measures!.length!).toBeCloseTo(1, 2);
    }
  });

  it('answer two planes with a line of no stated length', () => {
    const plane = cut(1).intersect[1];
    const subject: SurfaceCase = {
      name: 'planes',
      intersect: [plane, { type: 'plane', point: [0, 0, 1], normal: [0, 1, 1] }],
    };
    const answer = evaluateSurface(subject);
    expect(answer.measures).toEqual({ components: 1, loops: 0, points: 0, nodes: 0 });
    expect(prepareReference(subject).rule(answer).verdict).toBe('pass');
    expect(prepareReference(subject).rule({ ...answer, measures: {}, payload: { curves: [] } }).verdict).toBe('wrong');
  });
});
