import { describe, expect, test } from 'vitest';
import { blame, laterStagesOf } from './blame.js';
import { resolveKernel } from './resolve.js';

const right = { verdict: 'tolerated' };
const open = { verdict: 'invalid', check: 'closed' };
const short = { verdict: 'wrong', check: 'volume', reason: 'as merged' };
const shorter = { verdict: 'wrong', check: 'volume', reason: 'unmerged' };
const figuresOnly = { verdict: 'refused', stage: 'meshing' };

describe('a failure is put down to the last stage without which the result is right', () => {
  test.each([
    ['occt', { 'clean-up': right }, { ...open, stage: 'meshing' }],
    ['occt', { 'clean-up': short, boolean: right }, { ...short, stage: 'clean-up' }],
    ['occt', { 'clean-up': short, boolean: shorter }, { ...short, stage: 'boolean' }],
    ['occt', { 'clean-up': undefined, boolean: undefined }, { ...open, stage: 'boolean' }],
    ['occt-unmerged', { boolean: right }, { ...open, stage: 'meshing' }],
    ['occt-unmerged', { boolean: { verdict: 'invalid', check: 'step' } }, { ...open, stage: 'boolean' }],
    ['jscad', { boolean: figuresOnly }, { ...open, stage: 'meshing' }],
    ['manifold-simplified', { boolean: right }, { ...open, stage: 'clean-up' }],
    ['manifold', {}, { ...open, stage: 'boolean' }],
    ['exec:true', {}, { ...open, stage: 'boolean' }],
  ])('%s, with %j', async (name, earlier, expected) => {
    const asked = [];
    const ruling = await blame(
      laterStagesOf(await resolveKernel(name)),
      open,
      async (stage) => (asked.push(stage), earlier[stage]),
    );
    expect([ruling, asked]).toEqual([expected, Object.keys(earlier)]);
  });
});
