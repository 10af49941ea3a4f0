import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { generateCase } from '../../corpus/families/index.js';
import { leavesOf, parseCase } from '../../corpus/format/index.js';
import { resolveKernel } from '../kernels/resolve.js';
import { temporaryFolder } from '../testing/farm.js';
import { boxCase, puppetName } from '../testing/kernels.js';
import { brepfarm } from '../testing/processes.js';
import { explain } from './explain.js';
import { failsAlike, minimizeCase, sizeOf } from './minimize.js';
import { faulty, mirrorInX, pairCase } from './testing/kernels.js';
import { familyDial, findThreshold, numberDial, withRange } from './threshold.js';

const folder = temporaryFolder();
afterAll(() => rmSync(folder, { recursive: true }));

/** Nine operands with three steps each, of which one is a mirror. */
function nineOperands() {
  const operands = Array.from({ length: 9 }, (_, i) => ({
    ...(i % 3 === 1
      ? { type: 'cylinder', radius: 0.61, height: 1.37, segments: 12 }
      : { type: 'box', min: [0.1, 0.2, 0.3], max: [1.41, 1.17, 1.73] }),
    transform: [
      { rotate: { axis: [1, i, 2], degrees: 7.3 * (i + 1) } },
      i === 5 ? { mirror: { normal: [1, 0.3, 0.2] } } : { scale: 1 + i / 17 },
      { translate: [0.43 * i, 0.11 * i, 0.07] },
    ],
  }));
  const [a, b, c] = [0, 3, 6].map((first) => ({ type: 'union', of: operands.slice(first, first + 3) }));
  return parseCase({ name: 'nine', model: { type: 'difference', of: [{ type: 'union', of: [a, b] }, c] } });
}

describe('minimize', () => {
  test('nine operands with one bad transform shrink to that transform', async () => {
    const input = JSON.stringify(nineOperands());
    const { status, stdout } = await brepfarm(['minimize', '-', '--kernel', faulty('mirror'), '--json'], { input });
    const smaller = parseCase(JSON.parse(stdout));
    // The volume is wrong, and that of a single operand would be right whichever way it faced.
    expect([status, sizeOf(smaller)]).toMatchObject([0, { operands: 2, transforms: 1 }]);
    expect(stdout).toContain('mirror');
  });

  test('a case that passes is bad input', async () => {
    const outcome = await brepfarm(['minimize', '-'], { input: JSON.stringify(pairCase('fine', 1)) });
    expect(outcome).toMatchObject({
      status: 2,
      stdout: '',
      stderr: expect.stringContaining('native does not fail the case fine'),
    });
  });

  test('a case that fails only against an expectation that no kernel meets is left whole', async () => {
    const subject = { ...pairCase('miscounted', 1), expect: { volume: 99 } };
    const minimized = await minimizeCase(subject, await resolveKernel('native'));
    expect(minimized).toMatchObject({ case: subject, attempts: 0, caveat: expect.stringContaining('"expect"') });
  });

  test('a refusal shrinks while its reason stays the same', async () => {
    const subject = { ...nineOperands(), name: 'refuse' };
    const minimized = await minimizeCase(subject, await resolveKernel(puppetName()));
    expect([minimized.case, minimized.caveat]).toEqual([boxCase('refuse'), undefined]);
  });

  test('when its time is up it stops, even in the middle of an attempt', async () => {
    const subject = pairCase('touchy', 1);
    const minimized = await minimizeCase(subject, await resolveKernel(faulty('touchy')), {
      seconds: 3,
      timeoutSeconds: 600,
    });
    expect(minimized).toMatchObject({ case: subject, caveat: 'time ran out, so it may shrink further' });
  });

  test('a failure may not turn into another, or fade', () => {
    const target = { verdict: 'wrong', check: 'volume', deviation: 0.1, tolerance: 1e-9 } as const;
    const others = [{ check: 'place' }, { check: 'area' }, { verdict: 'invalid' }, { deviation: 2e-9 }];
    expect(others.map((change) => failsAlike(target, { ...target, ...change }))).toEqual([false, false, false, false]);
    const crash = (reason) => ({ verdict: 'crash', reason }) as const;
    expect(
      ['index 7 of 3', 'out of memory'].map((reason) => failsAlike(crash('index 12 of 4'), crash(reason))),
    ).toEqual([true, false]);
  });
});

describe('explain', () => {
  test('it names the first step that goes wrong, and writes its meshes', async () => {
    const args = ['explain', '-', '--kernel', faulty('mirror'), '--with', 'manifold', '--out', folder, '--json'];
    const inner = pairCase('inner', 1, [mirrorInX]).model;
    const subject = {
      name: 'nested',
      model: { type: 'union', of: [{ type: 'ref', name: 'part' }, boxCase('').model] },
      shapes: { part: inner },
    };
    const { status, stdout } = await brepfarm(args, { input: JSON.stringify(subject) });
    const { culprit, answers, tolerances, files } = JSON.parse(stdout);
    expect([status, culprit]).toMatchObject([
      1,
      { path: 'shapes.part.of[1].transform', operation: 'transform', step: 2, steps: 6 },
    ]);
    expect(culprit.ruling.witness).toHaveLength(3);
    expect(answers.map(({ ruling }) => ruling.verdict)).toEqual(['wrong', 'pass']);
    expect(tolerances.passes).toBeUndefined();
    expect(files).toEqual(['case.json', 'operand-1.obj', 'result-exec-1.obj', 'result-manifold.obj']);
    expect(readFileSync(join(folder, 'result-manifold.obj'), 'utf8')).toMatch(/^v -3 /m);
  });

  test('it names the least tolerance that it tried and that passes', async () => {
    const { tolerances } = await explain(boxCase('strict'), await resolveKernel(faulty('strict')), []);
    expect([tolerances.passes, tolerances.tried.at(-2)]).toEqual([1e-6, 1e-7]);
  });

  test('it finds the bad step of a long chain', async () => {
    let { model } = boxCase('', 60);
    for (let step = 1; step <= 55; step++) {
      const cut = {
        type: 'box',
        min: [step, -1, -1],
        max: [step + 2, 1, 1],
        ...(step === 9 && { transform: [{ mirror: { normal: [1, -1, 0] } }] }),
      };
      model = { type: 'difference', of: [model, cut] };
    }
    const subject = parseCase({ name: 'chain', model, tolerance: 0 });
    const { culprit } = await explain(subject, await resolveKernel(faulty('mirror')), []);
    expect([culprit.operation, leavesOf(culprit.case)]).toMatchObject(['transform', [{ min: [9, -1, -1] }]]);
  });
});

describe('threshold', () => {
  test('it finds a band of a family that passes on both sides', async () => {
    // The difference of two nearly equal cubes is empty, and no less so for being grown.
    const index = [...Array(30).keys()].find(
      (at) => generateCase('rotated-cubes', 1, at).parameters.operation === 'union',
    );
    const dial = familyDial({ family: 'rotated-cubes', seed: '1', indices: [index] });
    const { parameter, bands } = await findThreshold(dial, await resolveKernel(faulty('band')), { points: 16 });
    const [{ passesBelow, from, to, passesAbove }] = bands;
    expect([parameter, bands.length]).toEqual(['angle', 1]);
    expect([passesBelow <= 3e-8, from < 3.3e-8, to > 1.8e-5, passesAbove >= 2e-5]).toEqual([true, true, true, true]);
  });

  test('any one number of a case can be varied', () => {
    const subject = pairCase('turned', 1, [{ rotate: { axis: [0, 0, 1], degrees: 1e-3 } }]);
    const dial = withRange(numberDial(subject, 'degrees'), 0, 1);
    expect(dial).toMatchObject({ parameter: 'model.of[1].transform[0].rotate.degrees', range: { scale: 'linear' } });
    expect(dial.casesAt(0.5)).toEqual([pairCase('turned', 1, [{ rotate: { axis: [0, 0, 1], degrees: 0.5 } }])]);
    expect(() => numberDial(subject, 'max[0]')).toThrow('model.of[0].max[0] or model.of[1].max[0]');
    expect(() => familyDial({ family: 'rotated-cubes', seed: '1', indices: [0] }, 'angel')).toThrow(
      'nearest known parameter is "angle"',
    );
  });
});
