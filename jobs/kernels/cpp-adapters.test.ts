import { execFile } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { generateCase } from '../../corpus/families/index.js';
import { parseCase, type SolidCase } from '../../corpus/format/index.js';
import { examineAdapter } from '../analysis/protocol.js';
import { observe, occtSource } from '../analysis/repro/sources.js';
import { AWKWARD_TEXT } from '../analysis/testing/kernels.js';
import { withRunner } from '../analysis/trial.js';
import { packageRoot } from '../paths.js';
import { temporaryFolder } from '../testing/farm.js';
import { haveTools } from '../testing/servers.js';
import { solidFile } from './native/files.js';
import { resolveKernel } from './resolve.js';

const cwd = temporaryFolder();
afterAll(() => rmSync(cwd, { recursive: true }));

/** Its output, whatever its exit status. */
const run = (program: string, ...args: string[]) => promisify(execFile)(program, args, { cwd }).catch((error) => error);
const JSON_HEADER = '/usr/include/nlohmann/json.hpp';

async function build(name: string) {
  const { stdout } = await promisify(execFile)(join(packageRoot, 'scripts/build-adapter.sh'), [name]);
  return resolveKernel(`exec:${stdout.trim()}`);
}

async function findingsOn(kernel) {
  const findings = [];
  for await (const { state, detail } of examineAdapter(kernel, kernel.launch, {})) findings.push(`${state} ${detail}`);
  return findings;
}

const verdictsOn = (kernel, cases) =>
  withRunner({}, (runner) =>
    Promise.all(cases.map(async (each) => (await runner.examine(each, [kernel]))[0].ruling.verdict)),
  );

const block: SolidCase = { name: 'block', model: { type: 'box', min: [0, 0, 9], max: [1, 2, 12] } };
const sheet = (z) => ({ points: [0, 1, 2].map((x) => [0, 1, 2].map((y) => [x, y, x === 1 && y === 1 ? z : 0])) });

/** Between them, its operands go down each path of the adapter and of `repro`. */
// prettier-ignore
const everyShape = parseCase({
  name: `${AWKWARD_TEXT} {[exit]\\`,
  model: { type: 'difference', of: [
    { type: 'union', of: [
      { type: 'extrude', profile: [[[0, 0], [0, 4], [4, 4, -0.4], [4, 0]], [[1, 1], [2, 1], [2, 2], [1, 2]]], height: 1 },
      { type: 'revolve', profile: [[[1, 0], [2, 0, 0.3], [2, 1], [1, 1]]], degrees: 200, transform: [{ rotate: { axis: [1, 2, 3], degrees: 170 } }, { translate: [9, 0, 0] }] },
      { type: 'cone', radius1: 1, radius2: 0, height: 2, transform: [{ mirror: { normal: [1, 1, 3] } }, { translate: [3, 3, 1.5] }] },
      { type: 'torus', major: 2, minor: 0.3, transform: [{ scale: 1.5 }, { translate: [0, 0, 5] }] },
      { type: 'sphere', radius: 1, segments: 6, transform: [{ scale: [1, 2, 3] }, { translate: [-5, 0, 0] }] },
      { type: 'nurbs', patches: [sheet(2), sheet(-1)], transform: [{ translate: [0, 9, 0] }] },
      { type: 'step', text: new TextDecoder().decode(solidFile({ ...block, name: 'a "block" é ??/' }, 'step', 'block.step')), body: 1 },
    ] },
    { type: 'intersection', of: [{ type: 'ref', name: 'pin' }, { type: 'ref', name: 'pin', transform: [{ translate: [0.2, 0, 0] }] }, { type: 'sphere', radius: 0.9 }] },
    { type: 'box', min: [-5, -3, 0], max: [-4, 3, 5] },
  ] },
  shapes: { pin: { type: 'cylinder', radius: 0.7, height: 2 } },
});

describe.runIf(
  haveTools('Open CASCADE in C++', 'g++', 'make', 'occt-draw', JSON_HEADER, '/usr/include/opencascade/Draw.hxx'),
)('Open CASCADE in C++', () => {
  let kernel;
  beforeAll(async () => void (kernel = await build('occt')));

  test('keeps to the protocol, and has every shape', async () => {
    expect(await findingsOn(kernel)).toEqual([
      expect.stringMatching(/^ok Open CASCADE \d\.\d\.\d, in the plain form: right on .*a revolution$/),
      'ok unsupported: a surface case',
    ]);
  });

  test('refuses a box thinner than its tolerance, and goes on', async () => {
    const thin = { name: 'thin', model: { type: 'box', min: [0, 0, 0], max: [1, 1, 1e-9] } };
    expect(await verdictsOn(kernel, [thin, block])).toEqual(['refused', 'pass']);
  });

  test('the C++ and the DRAW script of `repro` name the version, build the same solid, and show a fault', async () => {
    const answer = await withRunner({}, (runner) => runner.evaluate(everyShape, kernel));
    const ruling = { verdict: 'wrong', check: 'expect-volume', reason: AWKWARD_TEXT, measures: answer.measures };
    const observation = { kernel, answer, ruling, subject: { ...everyShape, expect: { volume: 1 } } };
    const source = occtSource(observation, 'cpp');
    writeFileSync(join(cwd, 'repro.cpp'), source);
    writeFileSync(join(cwd, 'repro.tcl'), occtSource(observation, 'draw'));
    const libraries = source.match(/-lTK(?!DESTEP)\w+/g);
    const compiled = await run(
      'g++',
      '-std=c++17',
      '-isystem/usr/include/opencascade',
      'repro.cpp',
      '-o',
      'repro',
      ...libraries,
    );
    expect([source.split('\n', 1)[0], compiled.stderr]).toEqual([expect.stringContaining(answer.version), '']);
    for (const { stdout } of [await run('./repro'), await run('occt-draw', '-b', '-f', 'repro.tcl')]) {
      expect(stdout).toMatch(/Open CASCADE.* \d\.\d\.\d.*and should be 1\.\nThe fault is there/s);
      expect(Number(/The volume is ([\d.]+)/.exec(stdout)[1])).toBeCloseTo(answer.measures.volume, 8);
    }
  });

  test.each([
    ['boolean', [0.5, 1, 10], /is IN, and should be IN/],
    ['meshing', undefined, /volume is (6|5\.9{9})\S*, and should be 6/],
  ])('a DRAW script sees no fault of the %s in a right result', async (stage, witness, said) => {
    const ruling = { verdict: 'wrong', check: 'place', stage, witness, tolerance: 1e-7 };
    writeFileSync(join(cwd, 'right.tcl'), occtSource({ ...(await observe(block, kernel, {})), ruling }, 'draw'));
    const { stdout } = await run('occt-draw', '-b', '-f', 'right.tcl');
    expect([stdout, stdout]).toEqual([expect.stringMatching(said), expect.stringContaining('No fault is seen')]);
  });

  test('the built-in one names the release that it was built from', async () => {
    const observation = { kernel: await resolveKernel('occt'), subject: block, ruling: { verdict: 'pass' } };
    expect(occtSource(observation, 'draw')).toMatch(/^# Open CASCADE 8\.0 \(replicad.*bsimplify -e 1/s);
  });
});

describe.runIf(haveTools('CGAL', 'g++', 'make', JSON_HEADER, '/usr/include/CGAL/version.h'))('CGAL', () => {
  let kernel;
  beforeAll(async () => void (kernel = await build('cgal')));

  test('keeps to the protocol, and has every polyhedron', async () => {
    expect(await findingsOn(kernel)).toEqual([
      expect.stringMatching(/^ok CGAL \d\S*, in the plain form: right on .*a stretch.*an extrusion$/),
      'ok unsupported: a cylinder, a cone, a sphere, a torus, a revolution, a surface case',
    ]);
  });

  test('is right on turned cubes and on sweeps, and refuses cubes that share only an edge', async () => {
    const generated = ['rotated-cubes', 'sweeps'].flatMap((family) =>
      [1, 2].map((at) => generateCase(family, 1, at).case),
    );
    const beside = { ...block.model, transform: [{ translate: [1, 2, 0] }] };
    const verdicts = await verdictsOn(kernel, [
      ...generated,
      { name: 'edge', model: { type: 'union', of: [block.model, beside] } },
    ]);
    expect(verdicts).toEqual([...generated.map(() => expect.stringMatching(/pass|tolerated/)), 'refused']);
  });
});
