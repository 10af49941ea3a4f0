import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { trueMeasures } from '../judge/index.js';
import { caseKinds, parseCaseText, type SolidCase } from './index.js';
import { leafShapes } from './leaf-shapes.js';

const page = readFileSync(new URL('../../docs/case-format.md', import.meta.url), 'utf8');

test('the example in the manual is a case whose expected volume is right', () => {
  const subject = parseCaseText(/```json\n(.*?)```/s.exec(page)![1])[0].case as SolidCase;
  expect(trueMeasures(subject).volume).toBeCloseTo(subject.expect!.volume!, 5);
});

test('the manual names every shape and every kind of case', () => {
  const names = [...leafShapes.map(({ type }) => type), ...caseKinds.map(({ key }) => key)];
  expect(names.filter((name) => !page.includes(`\`${name}\``))).toEqual([]);
});
