import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { XMLParser } from 'fast-xml-parser';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { caseId, leavesOf } from '../../../corpus/format/index.js';
import { admit } from '../../queue/worker/admission.js';
import { loadCase } from '../../store/cases.js';
import { loadRun } from '../../store/runs.js';
import { boxesSource, cubesCase } from '../../testing/boxes.js';
import { temporaryFarm, temporaryFolder } from '../../testing/farm.js';
import { brepfarm } from '../../testing/processes.js';
import { haveTools } from '../../testing/servers.js';
import { readProjects } from '../config.js';
import { resolveKernel } from '../resolve.js';
import { createRepository } from './testing/repository.js';

const folder = temporaryFolder();
const cwd = join(folder, 'farm');
const config = join(cwd, 'brepfarm.json');
mkdirSync(cwd);
vi.stubEnv('BREPFARM_CONFIG', config);
afterAll(() => rmSync(folder, { recursive: true }));
const configure = (kernels: object) => writeFileSync(config, JSON.stringify({ kernels }, undefined, 1));

describe.runIf(haveTools('a C++ kernel in its own repository', 'g++', 'make'))('a C++ kernel of nine commits', () => {
  const repository = createRepository(join(folder, 'mine'));
  const [commits, builds] = [[] as string[], join(folder, 'builds')];
  const broken = cubesCase('five cubes', [0, 0.25, 1.5, 0.75, 0.5]);
  let farm;
  const run = (...args) => brepfarm(args, { settings: farm.settings, cwd, env: { BREPFARM_CONFIG: '' } });
  const commit = (number: number) => {
    const source = number === 4 ? 'not C++' : boxesSource(...(number >= 7 ? ['THIRD_IGNORED'] : []));
    const files = { 'adapter.cpp': `${source}// ${number}\n`, Makefile: 'adapter: adapter.cpp\n' };
    commits[number] = repository.commit(`Change ${number}`, files);
  };

  beforeAll(async () => {
    farm = await temporaryFarm();
    const build = `git rev-parse HEAD >> ${builds} && make adapter`;
    configure({ mine: { repository: '../mine', build, run: './adapter' } });
    writeFileSync(join(cwd, 'cubes.json'), JSON.stringify([cubesCase('two cubes', [0, 1]), broken]));
  });
  afterAll(() => farm.close());

  test('one night finds the bug, minimises it, and names its commit', async () => {
    commit(1);
    const added = await run('schedule', 'add', 'main', 'cubes.json', '-k', 'mine@main', '--cron', '0 0 29 2 *');
    expect(added).toMatchObject({ status: 0, stderr: expect.stringContaining("--allow 'mine@*'") });
    rmSync(join(cwd, 'cubes.json'));
    expect((await run('schedule', 'trigger', 'main', '-w', '1')).status).toBe(0);

    [2, 3, 4, 5, 6, 7, 8, 9].forEach(commit);
    const night = await run('schedule', 'trigger', 'main', '-w', '1', '--json', '-o', 'night.md', '-o', 'night.xml');
    const { comparison, minimized } = JSON.parse(night.stdout).findings;
    expect([night.status, comparison.regressions]).toMatchObject([1, [{ case: caseId(broken) }]]);
    const culprit = { firstBad: { version: commits[7], subject: 'Change 7' }, lastGood: { version: commits[6] } };
    expect(minimized).toMatchObject([{ from: caseId(broken), culprit }]);
    expect(leavesOf((await loadCase(farm.database, minimized[0].case)).case)).toHaveLength(3);
    expect(readFileSync(join(cwd, 'night.md'), 'utf8')).toMatch(new RegExp(`${minimized[0].case}.*"Change 7"`));
    const junit = new XMLParser({ ignoreAttributes: false }).parse(readFileSync(join(cwd, 'night.xml')));
    expect(Number(junit.testsuites['@_failures'])).toBeGreaterThan(0);
  });

  test('its version is the commit, and the tree of its author is not touched', async () => {
    const { stdout } = await run('results', '2', '--json');
    expect(JSON.parse(stdout.split('\n', 1)[0])).toMatchObject({ kernel: 'mine@main', kernelVersion: commits[9] });
    expect(repository.git('status', '--porcelain', '--ignored')).toBe('');
    const summary = "SELECT subject, failures FROM commit_summary WHERE family = 'cubes.json' ORDER BY first_run_id";
    expect(await farm.database.query(summary)).toEqual([
      { subject: 'Change 1', failures: 0 },
      { subject: 'Change 9', failures: 1 },
    ]);
  });

  test('bisect steps over the commit that does not build, whose log is kept, and nothing is built twice', async () => {
    const { stdout } = await run('bisect', caseId(broken), '--good', 'mine@main~8', '--bad', 'mine@main~2', '--json');
    const { firstBad, steps } = JSON.parse(stdout);
    expect(firstBad.version).toBe(commits[7]);
    expect(steps).toContainEqual(expect.objectContaining({ version: commits[4], standing: 'untestable' }));

    const { status, stderr } = await run('compare', `mine@${commits[4]}`, 'mine');
    expect([status, stderr]).toEqual([2, expect.stringMatching(/does not build: adapter.cpp:1:1: error/)]);
    expect(readFileSync(/see (\S+build\.log)/.exec(stderr)![1], 'utf8')).toContain('not C++');
    const built = readFileSync(builds, 'utf8').trim().split('\n');
    expect(built).toEqual([...new Set(built)]);
  });

  test('a node builds only what it is allowed to', async () => {
    const [night, home] = [await loadRun(farm.database, 2), join(folder, 'another node')];
    await expect(admit(night, ['exec:*', 'native@*'], home)).rejects.toThrow(`--allow "mine@${commits[9]}"`);
    expect(existsSync(home)).toBe(false);
    expect(await admit(night, ['mine@*'], home)).toMatchObject([{ launch: { folder: expect.stringContaining(home) } }]);
  });
});

describe('brepfarm.json', () => {
  const home = join(folder, 'home');
  const repository = createRepository(join(folder, 'script'));

  test('a repository at an address is fetched, so that a branch is followed', async () => {
    configure({ far: { repository: `file://${repository.folder}`, run: 'true' } });
    for (const subject of ['First', 'Second']) {
      const version = repository.commit(subject);
      expect(await resolveKernel('far@main', home)).toMatchObject({ version, commit: { subject } });
    }
  });

  test('another build command is another build, and one that hangs is ended and not remembered', async () => {
    const resolved = (build: string, buildMinutes?: number) => {
      configure({ near: { repository: repository.folder, build, run: 'true', buildMinutes } });
      return resolveKernel('near', home);
    };
    expect((await resolved('true')).launch).not.toEqual((await resolved('true; true')).launch);
    const hanging = `test -e ${join(folder, 'mended')} || sleep 600`;
    await expect(resolved(hanging, 0.002)).rejects.toThrow('took over 0.002 minutes');
    writeFileSync(join(folder, 'mended'), '');
    await expect(resolved(hanging)).resolves.toBeDefined();
  });

  test.each([
    [{ mine: { repository: '.', biuld: 'make', run: 'a' } }, /brepfarm.json:5: kernels.mine.biuld: .*"build"/],
    [{ mine: { repository: '.' } }, /kernels.mine.*run/],
    [{ occt: { repository: '.', run: 'a' } }, /"occt" is the farm's own/],
    [{ '../up': { repository: '.', run: 'a' } }, /a name has up to 63 letters/],
  ])('%j is refused', (kernels, message) => {
    configure(kernels);
    expect(() => readProjects()).toThrow(message);
  });

  test('a repository or a commit that is not there is bad input', async () => {
    configure({ lost: { repository: 'nowhere', run: 'a' }, near: { repository: '../script', run: 'a' } });
    await expect(resolveKernel('lost', home)).rejects.toMatchObject({ name: 'UsageError', message: /does not exist/ });
    await expect(resolveKernel('near@typo', home)).rejects.toThrow('has no commit "typo"');
    await expect(resolveKernel('naer', home)).rejects.toThrow('nearest known kernel is "near"');
  });
});
