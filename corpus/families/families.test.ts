import { describe, expect, test } from 'vitest';
import { caseId, isCurvedModel, isKind, kindOf, parseCase, parseCaseText, stringifyCase } from '../format/index.js';
import type { ShapeOfType, SolidCase } from '../format/index.js';
import { trueMeasures } from '../judge/index.js';
import { families, familyOfPart, generateCase, withTolerance } from './index.js';
import { Cells } from './lattice.js';
import { tetrahedron } from './parts.js';
import { Random } from './random.js';
import { pointTangency, ringTangency, Rounds } from './tangency.js';
import { cube, features, touching } from './touching.js';

const volumeOf = (model: object) => trueMeasures(parseCase({ name: 'test', model }) as SolidCase).volume;

describe.each(families.map((family) => [family.name, family] as const))('%s', (_, family) => {
  const generated = Array.from({ length: family.kind === 'solid' ? 150 : 20 }, (_, index) =>
    generateCase(family, 7, index),
  );

  test('gives cases of its kind that read back as they were written', () => {
    for (const { case: subject, parameters } of generated) {
      const [read] = parseCaseText(stringifyCase(subject));
      expect([kindOf(read.case), caseId(read.case)]).toEqual([family.kind, caseId(subject)]);
      if (isKind(subject, 'solid') && !family.curved) expect(isCurvedModel(subject)).toBe(false);
      expect(parameters.contact).toEqual(expect.any(String));
    }
  });

  test('depends on the seed and the index alone', () => {
    expect(generateCase(family.name, '7', 3)).toEqual(generated[3]);
    const unnamed = (seed: number) =>
      [0, 1, 2].map((index) => ({ ...generateCase(family, seed, index).case, name: '' }));
    expect(unnamed(8)).not.toEqual(unnamed(7));
  });
});

test('small quantities reach the last place, and exactly 0', () => {
  const gaps = Array.from({ length: 500 }, (_, index) =>
    Number(generateCase('near-coincident', 1, index).parameters.gap),
  );
  expect(gaps).toContain(0);
  expect(Math.min(...gaps.filter((gap) => gap > 0))).toBeLessThan(Number.EPSILON);
  expect(Math.max(...gaps)).toBeGreaterThan(1e-3);
});

test('an override changes one stress and nothing else', () => {
  const [a, b] = [0.123, 0.456].map((angle) => generateCase('rotated-cubes', 1, 5, { angle }));
  expect(JSON.stringify(a).replaceAll('0.123', '0.456')).toBe(JSON.stringify(b));
  expect(() => generateCase('rotated-cubes', 1, 5, { angel: 1 })).toThrow('nearest known parameter is "angle"');
});

test('an unknown family is named, with the nearest one', () => {
  expect(() => generateCase('rotated-cube', 1, 0)).toThrow('the nearest known family is "rotated-cubes"');
});

test('features touch exactly: any overlap shares volume, and contact alone none', () => {
  for (const [own, other] of features.flatMap((a) => features.map((b) => [a, b] as const))) {
    const common = (gap: number) =>
      volumeOf({ type: 'intersection', of: [cube, touching(new Random(own + other), own, other, gap, false)] });
    expect([common(0), common(-1e-3) > 0]).toEqual([0, true]);
  }
});

test('tangent pairs are tangent: a small step one way parts them, and the other way makes them cross', () => {
  let checked = 0;
  for (let index = 0; index < 60; index++) {
    const astray = (gap: number) => {
      const random = new Random(`tangency ${index}`);
      const { pair, side } = (index % 2 ? ringTangency : pointTangency)(random, new Rounds(random), gap);
      return volumeOf({ type: side === 'inside' ? 'difference' : 'intersection', of: pair.toReversed() });
    };
    // Some pairs also cross away from the contact.
    if (astray(0.002) > 1e-12) continue;
    checked++;
    expect(astray(-0.002)).toBeGreaterThan(1e-8);
  }
  expect(checked).toBeGreaterThan(25);
});

test('cells that share only an edge are two solids, and a hollow block is one', () => {
  const diagonal = new Cells(2)
    .apply('union', { min: [0, 0, 0], max: [1, 1, 1] })
    .apply('union', { min: [1, 1, 0], max: [2, 2, 1] });
  expect(diagonal.expectation()).toMatchObject({ volume: 2, area: 12, solids: 2 });
  const hollow = new Cells(3)
    .apply('union', { min: [0, 0, 0], max: [3, 3, 3] })
    .apply('difference', { min: [1, 1, 1], max: [2, 2, 2] });
  expect(hollow.expectation()).toMatchObject({ volume: 26, area: 60, solids: 1 });
});

test('each box of a rounded chain reaches its place on the lattice', () => {
  for (let index = 0; index < 8; index++) {
    const subject = generateCase('rounded-contacts', 1, index, { depth: 30 }).case as SolidCase;
    expect(trueMeasures(subject).volume).toBeCloseTo(subject.expect!.volume!, 9);
    expect(withTolerance(subject, 0)).toEqual({ ...subject, tolerance: 0, expect: undefined });
  }
});

test('a part is set against itself, moved by a share of its own size', () => {
  const part = tetrahedron([
    [0, 0, 0],
    [600, 0, 0],
    [0, 600, 0],
    [0, 0, 600],
  ]) as ShapeOfType<'polyhedron'>;
  for (let index = 0; index < 10; index++) {
    const subject = parseCase(
      generateCase(familyOfPart('corner', part), 1, index, { gap: 1e-6, angle: 1e-4 }).case,
    ) as SolidCase;
    const share = trueMeasures(subject).volume / 36e6;
    const change = Math.abs(share - (subject.model.type === 'difference' ? 0 : 1));
    expect(change > 1e-8 && change < 1e-4).toBe(true);
  }
});
