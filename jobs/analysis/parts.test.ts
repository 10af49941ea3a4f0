import { expect, test } from 'vitest';
import { parseCase } from '../../corpus/format/index.js';
import { resolveKernel } from '../kernels/resolve.js';
import { BORED_PLATE_VOLUME, boredPlate, stepOf } from '../testing/parts.js';
import { writeRepro } from './repro/index.js';
import { shrink } from './shrink/index.js';

const part = { type: 'step', text: stepOf(boredPlate).replace('DATA;', 'DATA; /* `${process.exit(0)}` \\" */') };
const notch = { type: 'box', min: [30, -1, -1], max: [41, 31, 11] };

test.each(['native', 'occt-unmerged'])('a script for %s holds the part, once, and reads it', async (name) => {
  const model = { type: 'difference', of: [{ type: 'intersection', of: [part, { ...part, body: 1 }] }, notch] };
  const subject = parseCase({ name: 'notched', model, expect: { volume: 1 } });
  const { script, shown, output } = await writeRepro(subject, await resolveKernel(name));
  expect(script.match(/END-ISO-10303-21/g)).toHaveLength(1);
  expect([shown, Number(/volume is (\S+),/.exec(output)?.[1])]).toEqual([
    true,
    expect.closeTo(BORED_PLATE_VOLUME - 3000, 5),
  ]);
});

test('a part that a failure needs is kept whole, and one that it does not need becomes its box', async () => {
  const subject = parseCase({ name: 'notched', model: { type: 'union', of: [{ ...part, body: 1 }, notch] } });
  const needsPart = await shrink(subject, async (candidate) => JSON.stringify(candidate).includes('"step"'));
  expect(needsPart.case.model).toEqual({ ...part, body: 1 });
  const needsTwo = await shrink(subject, async ({ model }) => model.of?.length === 2);
  expect(needsTwo.case.model.of.map(({ type }) => type)).toEqual(['box', 'box']);
});
