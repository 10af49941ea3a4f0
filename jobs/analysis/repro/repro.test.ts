import { spawnSync } from 'node:child_process';
import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { parseCase } from '../../../corpus/format/index.js';
import { trueMeasures } from '../../../corpus/judge/index.js';
import { resolveKernel, resolveKernels } from '../../kernels/resolve.js';
import { packageRoot } from '../../paths.js';
import { sweep } from '../../queue/sweep.js';
import { temporaryFarm } from '../../testing/farm.js';
import { brepfarm } from '../../testing/processes.js';
import { failureGroups } from '../failures.js';
import { AWKWARD_TEXT, faulty, pairCase } from '../testing/kernels.js';
import { checkHelpers } from './checks.js';
import { writeRepro } from './index.js';
import { openScadSource } from './openscad.js';

describe('from a sweep to a script', () => {
  let farm, run;
  beforeAll(async () => {
    farm = await temporaryFarm();
    symlinkSync(join(packageRoot, 'node_modules'), join(farm.settings.home, 'node_modules'));
    const sources = [{ family: 'rounded-contacts', seed: 1, count: 36 }];
    run = await sweep(farm, { sources, kernels: await resolveKernels(['manifold', 'jscad']) }, { workers: 1 });
  });
  afterAll(() => farm.close());

  test.each([
    ['manifold', 'manifold-3d'],
    ['jscad', '@jscad/modeling'],
  ])('a real failure of %s shows when its script is run alone', async (kernel, packageName) => {
    const [{ exampleCaseId }] = await failureGroups(farm.database, { run: run.id, kernel });
    const file = join(farm.settings.home, `${kernel}.mjs`);
    const written = await brepfarm(['repro', exampleCaseId, '--kernel', kernel, '--minimize', '--out', file], {
      settings: farm.settings,
    });
    expect(written).toMatchObject({ status: 0, stderr: expect.stringContaining('the script shows the fault') });
    expect([...readFileSync(file, 'utf8').matchAll(/^import .* '(.*)';/gm)].map(([, name]) => name)).toEqual([
      packageName,
    ]);
    const alone = spawnSync(process.execPath, [file], { encoding: 'utf8' });
    expect(alone).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/should (be|have).*The fault is there\.\n$/s),
    });
  });
});

const square = (low, high) => [
  [low, low],
  [low, high],
  [high, high],
  [high, low],
];

/** Every sort of step and a spread of shapes, with a false expectation that makes a script print the volume. */
const sampler = parseCase({
  name: AWKWARD_TEXT,
  shapes: {
    [AWKWARD_TEXT]: {
      type: 'cylinder',
      radius: 0.3,
      height: 4,
      segments: 5,
      transform: [{ translate: [0.2, 0.1, -2] }],
    },
  },
  model: {
    type: 'difference',
    of: [
      { type: 'extrude', profile: [square(-2, 2), square(1, 1.5)], height: 1, transform: [{ scale: [1, 1.5, 1] }] },
      { type: 'ref', name: AWKWARD_TEXT, transform: [{ rotate: { axis: [0, -2, 0], degrees: 20 } }, { scale: 1.25 }] },
      { type: 'box', min: [1.1, -1, 0.3], max: [3, -0.1, 2], transform: [{ mirror: { normal: [1, 0.1, 0] } }] },
      {
        type: 'sphere',
        radius: 0.5,
        segments: 6,
        transform: [{ rotate: { axis: [1, 1, 0], degrees: 9, about: [0, 0, 1] } }, { translate: [1, -2, 0] }],
      },
    ],
  },
  expect: { volume: 1 },
});

describe('scripts', () => {
  test.each(['native', 'manifold', 'occt'])(
    'that for %s builds the solid that the case describes, whatever its name',
    async (name) => {
      const { shown, output } = await writeRepro(sampler, await resolveKernel(name));
      expect([shown, Number(/volume is (\S+),/.exec(output)?.[1])]).toEqual([
        true,
        expect.closeTo(trueMeasures(sampler).volume, 6),
      ]);
    },
  );

  test('one for a case that passes sees no fault', async () => {
    const repro = await writeRepro(pairCase(AWKWARD_TEXT, 1), await resolveKernel('jscad'));
    expect(repro).toMatchObject({ shown: false, output: expect.stringMatching(/triangles\.\nNo fault is seen\.$/) });
  });

  test('one for verb shows that it misses a small loop', async () => {
    const intersect = [
      { type: 'sphere', radius: 1 },
      { type: 'plane', point: [0.6, 0, 0.79999], normal: [0.6, 0, 0.8] },
    ];
    const repro = await writeRepro(
      parseCase({ name: 'loop', intersect, tolerance: 1e-6 }),
      await resolveKernel('verb'),
    );
    expect(repro).toMatchObject({ shown: true, output: expect.stringContaining('Curves found: 0.') });
  });

  test('an outside program has no API to write one in', async () => {
    await expect(writeRepro(sampler, await resolveKernel(faulty('none')))).rejects.toThrow('attach the case file');
  });

  test('their checks tell a right mesh from a wrong one', () => {
    const { probe, openEdges } = new Function(
      `${Object.values(checkHelpers).join('\n')}; return { probe, openEdges };`,
    )();
    const [o, x, y, z] = [
      [0, 0, 0],
      [1, 0, 0],
      [0, 1, 0],
      [0, 0, 1],
    ];
    const tetrahedron = [
      [o, y, x],
      [o, x, z],
      [x, y, z],
      [o, z, y],
    ];
    expect([openEdges(tetrahedron).length, openEdges(tetrahedron.slice(1)).length]).toEqual([0, 3]);
    const found = [1e-15, -1e-15, 1e-18].map((height) => probe(tetrahedron, [0.2, 0.3, height], 1e-16));
    expect(found).toMatchObject([
      { winding: 1, onBoundary: false },
      { winding: 0, onBoundary: false },
      { onBoundary: true },
    ]);
  });
});

test('OpenSCAD source applies steps first to last, and keeps names in a comment', async () => {
  const [comment, ...code] = (await openScadSource(sampler)).split('\n');
  expect(comment).toMatch(/^\/\/ .*process\.exit/);
  expect(code.join('\n')).not.toContain('process');
  expect(code).toContain(
    '  scale(1.25) rotate(a = 20, v = [0, -2, 0]) translate([0.2, 0.1, -2]) cylinder(h = 4, r = 0.3, $fn = 5);',
  );
  expect(code.at(-2)).toMatch(/^step\d+\(\);$/);
});
