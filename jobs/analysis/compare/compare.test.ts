import { cpSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { caseId } from '../../../corpus/format/index.js';
import { resolveKernels } from '../../kernels/resolve.js';
import { createRepository } from '../../kernels/versions/testing/repository.js';
import { packageRoot } from '../../paths.js';
import { submitRun } from '../../queue/producer.js';
import { awaitRun } from '../../queue/sweep.js';
import { WorkerNode } from '../../queue/worker/index.js';
import { addRun } from '../../store/reports/testing/history.js';
import { temporaryFarm } from '../../testing/farm.js';
import { brepfarm } from '../../testing/processes.js';
import { acceptFailures } from '../failures.js';
import { faulty, idsOf, mirrorInX, pairCase } from '../testing/kernels.js';
import { newRegressions } from './comparison.js';
import { pairKernels } from './contenders.js';
import { compare } from './index.js';

let farm, worker;
beforeAll(async () => {
  farm = await temporaryFarm();
  worker = new WorkerNode(farm, { slots: 1, allow: ['exec:*', 'native@*', 'manifold@*'], log: () => undefined });
});
afterAll(async () => {
  await worker.stop();
  await farm.close();
});

const inHome = (name) => join(farm.settings.home, name);
const listed = (cases) => [{ family: 'pairs', cases: cases.map((each) => ({ case: each })) }];
const sweep = vi.fn(async (plan) => awaitRun(farm, await submitRun(farm, plan)));
const runOf = async (kernel, cases) =>
  String((await sweep({ sources: listed(cases), kernels: await resolveKernels([kernel]) })).id);
const compareOn = (base, head, cases?, options = {}) =>
  compare(farm, base, head, { sources: cases && listed(cases), fallback: [], sweep, ...options });
const changed = (changes) => changes.map((change) => change.case).sort();

const plain = [1, 2, 3, 4, 5, 6].map((length) => pairCase(`plain ${length}`, length, [{ translate: [0.5, 0, 0] }]));
const mirrored = [1, 2, 3].map((length) => pairCase(`mirrored ${length}`, length, [mirrorInX]));

describe('a fault planted in one commit among eight', () => {
  const commits: string[] = [];
  let options;

  /** This project's own kernel, behind an entry that reads each step of a transform through one function. */
  beforeAll(() => {
    const repository = createRepository(inHome('repository'));
    for (const folder of ['kernel', 'corpus', 'jobs']) {
      const filter = (path) => !/\.test\.ts$|generated$/.test(path);
      cpSync(join(packageRoot, folder), join(repository.folder, folder), { recursive: true, filter });
    }
    const native = 'jobs/kernels/native';
    renameSync(join(repository.folder, native, 'index.ts'), join(repository.folder, native, 'whole.ts'));
    const entry = `import { load as loadWhole } from './whole.js';
      import { read } from './read.js';
      export function load() {
        const evaluate = loadWhole();
        return (subject: object, options: object) => evaluate(JSON.parse(JSON.stringify(subject), read), options);
      }`;
    for (let number = 1; number <= 8; number++) {
      const body = number < 5 ? 'value' : 'value?.mirror ? { scale: 1 } : value';
      const read = `export const read = (_: string, value) => ${number === 2 ? '(' : body}; // ${number}`;
      commits.push(
        repository.commit(`Change ${number}`, { [`${native}/index.ts`]: entry, [`${native}/read.ts`]: read }),
      );
    }
    writeFileSync(inHome('cases.json'), JSON.stringify([...plain, ...mirrored]));
    options = { settings: farm.settings, env: { BREPFARM_REPOSITORY: repository.folder } };
  });

  test('compare names exactly the broken cases, and bisect names the commit', async () => {
    const kernels = ['native@main~7', 'native@main'];
    const compared = await brepfarm(
      ['compare', ...kernels, inHome('cases.json'), '-w', '0', '--json', '-o', inHome('report.xml')],
      options,
    );
    const { regressions, ...rest } = JSON.parse(compared.stdout);
    expect([compared.status, regressions.sort()]).toEqual([1, idsOf(mirrored)]);
    expect(rest).toMatchObject({ fixes: [], stillFailing: [], flaky: [], unchanged: plain.length });
    expect(readFileSync(inHome('report.xml'), 'utf8').match(/<failure /g)).toHaveLength(3);

    const bisected = await brepfarm(['bisect', regressions[0], '--good', commits[0], '--json'], options);
    const { firstBad, lastGood, untested, steps } = JSON.parse(bisected.stdout);
    expect([firstBad.version, firstBad.subject, lastGood.version, untested]).toEqual([
      commits[4],
      'Change 5',
      commits[3],
      [],
    ]);
    expect(steps.length).toBeLessThanOrEqual(5);
  });

  test('a commit that does not build is bad input, and so is a good commit that fails', async () => {
    const broken = await brepfarm(['compare', `native@${commits[1]}`, 'native'], options);
    expect(broken).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/does not build: jobs\/kernels\/native\/read\.ts:1/),
    });
    const hopeless = await brepfarm(['bisect', caseId(mirrored[0]), '--good', commits[4]], options);
    expect(hopeless).toMatchObject({ status: 2, stderr: expect.stringMatching(/the good version must pass/) });
  });
});

describe('two kernels', () => {
  test('one that fails at random is flaky, and has no regression', async () => {
    const cases = Array.from({ length: 40 }, (_, index) => pairCase(`case ${index}`, 1 + index));
    const comparison = await compareOn('manifold', faulty('random'), cases);
    expect(comparison.regressions).toEqual([]);
    expect(comparison.flaky.length).toBeGreaterThan(0);
    expect(comparison.flaky.length + comparison.unchanged).toBe(40);
    expect(comparison.flaky[0].contradiction).toMatchObject({ side: 'head' });
  });

  test('a timeout that does not come again is no regression', async () => {
    const cases = [plain[0], pairCase('fragile', 1)];
    const comparison = await compareOn('manifold', faulty('stall', inHome('stalled')), cases, { timeoutSeconds: 10 });
    expect(comparison).toMatchObject({ regressions: [], flaky: [{ name: 'fragile', head: { verdict: 'timeout' } }] });
  });

  test('a slowdown is timed again before it is called one', async () => {
    const cases = Array.from({ length: 12 }, (_, index) => pairCase(`case ${index}`, 1 + index));
    const { families, regressions } = await compareOn('manifold', faulty('slow'), cases);
    expect([families[0].time, regressions]).toMatchObject([{ trend: 'slower', retimed: true }, []]);
  });

  test('an old release is installed, and stored results are not swept again', async () => {
    const sources = [{ family: 'rotated-cubes', seed: 1, count: 12 }];
    const [{ worstDeviation }] = (await compareOn('manifold@2.5.1', 'manifold', undefined, { sources })).families;
    // The old release computes in float32.
    expect(worstDeviation.base).toBeGreaterThan(1e3 * worstDeviation.head);
    sweep.mockClear();
    const again = await compareOn('manifold@2.5.1', 'manifold');
    expect([sweep.mock.calls, again.families[0].cases, again.pairs[0].base.version]).toEqual([[], 12, '2.5.1']);
    await compareOn('manifold@2.5.1', 'jscad', undefined, { sources, reruns: 0 });
    expect(sweep.mock.calls.map(([plan]) => plan.kernels.map(({ name }) => name))).toEqual([['jscad']]);
  });
});

describe('two runs', () => {
  test('each kernel is swept over the cases that only the other run has, and a case can be accepted', async () => {
    const base = await runOf('manifold', [plain[0], mirrored[0], mirrored[1]]);
    const head = await runOf(faulty('mirror'), [plain[0], mirrored[1], mirrored[2]]);
    const stored = await compareOn(base, head, undefined, { fillIn: false, reruns: 0 });
    expect([changed(stored.regressions), stored.uncompared]).toEqual([idsOf([mirrored[1]]), 2]);

    await acceptFailures(farm.database, faulty('mirror'), [caseId(mirrored[1]).slice(0, 8)], 'known');
    const whole = await compareOn(base, head);
    expect([changed(whole.regressions), whole.uncompared]).toEqual([idsOf(mirrored), 0]);
    expect(changed(newRegressions(whole))).toEqual(idsOf([mirrored[0], mirrored[2]]));
  });

  test('an outside program that changed between them is not run again for the earlier one', async () => {
    const [kernel, cases] = [faulty('switched', inHome('broken')), [plain[0], pairCase('fragile', 1)]];
    const before = await runOf(kernel, cases);
    writeFileSync(inHome('broken'), '');
    const after = await runOf(kernel, cases);
    expect(await compareOn(before, after)).toMatchObject({ regressions: [{ name: 'fragile', reruns: 12 }], flaky: [] });

    // Had the runs come from another farm, nobody here would have asked for that command.
    await farm.database.query('INSERT INTO imported_runs VALUES ($1), ($2)', [before, after]);
    rmSync(inHome('broken'));
    const { regressions, notes } = await compareOn(before, after);
    expect([regressions, notes[0]]).toMatchObject([[{ reruns: 0 }], expect.stringContaining('needs --allow')]);
    expect((await compareOn(before, after, undefined, { allow: [kernel] })).flaky).toHaveLength(1);
  });

  test('every pair of verdicts has its place, and the breaking point moves', async () => {
    const history = [
      ['pass', 'tolerated'],
      ['pass', 'crash'],
      ['tolerated', 'unsupported'],
      ['unsupported', 'wrong'],
      ['wrong', 'pass'],
      ['unsupported', 'pass'],
      ['wrong', 'invalid'],
      ['unsupported', 'unsupported'],
    ];
    const rows = (side, kernel = 'native') =>
      history.map((verdicts, at) => ({
        caseId: `c${at}`,
        kernel,
        verdict: verdicts[side],
        parameters: { gap: 10 ** -(at + 1) },
      }));
    const [base, head, other] = [
      await addRun(farm.database, rows(0)),
      await addRun(farm.database, rows(1)),
      await addRun(farm.database, rows(1, 'jscad')),
    ];
    const lists = ({ regressions, fixes, stillFailing, unchanged }) => [
      ...[regressions, fixes, stillFailing].map(changed),
      unchanged,
    ];
    const comparison = await compareOn(`${base}`, `${head}:native`, undefined, { reruns: 0 });
    expect(lists(comparison)).toEqual([['c1', 'c2', 'c3'], ['c4', 'c5'], ['c6'], 2]);
    expect(comparison.families[0].breakingPoints).toEqual([
      { parameter: 'gap', base: expect.closeTo(1e-5, 12), head: 0.01 },
    ]);
    expect(lists(await compareOn(`${base}`, `${other}`, undefined, { reruns: 0 }))).toEqual([
      ['c1'],
      ['c4'],
      ['c6'],
      5,
    ]);
    await expect(compareOn(`${base}`, `${head}:jscad`)).rejects.toThrow(
      `run ${head} has no kernel jscad; it has native`,
    );
  });

  test('kernels are paired by name, and then by product', () => {
    const kernels = (...names) => names.map((name) => ({ name, spec: name, version: '1' }));
    const pairs = pairKernels(kernels('native', 'manifold@2.5.1', 'jscad'), kernels('manifold', 'occt', 'native'));
    expect(pairs.map(({ base, head }) => `${base.name} ${head.name}`)).toEqual([
      'native native',
      'manifold@2.5.1 manifold',
    ]);
  });
});
