import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, utimesSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { resolveKernel } from '../resolve.js';
import { cached, versionCache } from './cache.js';
import { buildCommit, commitsBetween, compareVersions, installRelease } from './index.js';
import { NATIVE_ENTRY } from './repository.js';
import { createRepository } from './testing/repository.js';

const scratch = mkdtempSync(join(tmpdir(), 'brepfarm-versions-'));
const home = join(scratch, 'home');
afterAll(() => rmSync(scratch, { recursive: true, force: true }));
afterEach(() => vi.unstubAllEnvs());

describe('the cache', () => {
  test('an entry that many ask for at once is filled once', async () => {
    const fill = vi.fn((staging) => writeFile(join(staging, 'file'), 'whole'));
    const entries = await Promise.all([1, 2, 3, 4].map(() => cached(home, 'shared', fill)));
    expect(fill).toHaveBeenCalledTimes(1);
    expect(entries.map((entry) => readFileSync(join(entry, 'file'), 'utf8'))).toEqual(Array(4).fill('whole'));
  });

  test('a fill that fails leaves nothing, and is a fault of the farm', async () => {
    const fill = () => Promise.reject(new Error('no space left'));
    await expect(cached(home, 'failing', fill)).rejects.toMatchObject({ kind: 'farm' });
    expect(readdirSync(versionCache(home)).filter((name) => name.includes('failing'))).toEqual([]);
  });

  test('what a killed process left behind is cleared away', async () => {
    const [lock, partial] = ['killed.lock', '.killed.partial-abc'].map((name) => join(versionCache(home), name));
    for (const folder of [lock, partial]) mkdirSync(folder, { recursive: true });
    utimesSync(lock, 1, 1);
    const entry = await cached(home, 'killed', (staging) => writeFile(join(staging, 'file'), ''));
    expect([existsSync(join(entry, 'file')), existsSync(partial)]).toEqual([true, false]);
  });
});

describe('releases', () => {
  test('a release is installed from the registry, and a partial version names the newest that matches', async () => {
    const release = await installRelease('manifold-3d', '2.5', home);
    expect(release.version).toBe('2.5.1');
    expect(JSON.parse(readFileSync(join(release.directory, 'package.json'), 'utf8')).version).toBe('2.5.1');
    vi.stubEnv('PATH', '');
    expect(await installRelease('manifold-3d', '2.5.1', home)).toEqual(release);
    await expect(installRelease('manifold-3d', '3.0.0', home)).rejects.toMatchObject({ kind: 'farm' });
  });

  test('a release that does not exist is bad input, and its neighbours are named', async () => {
    const refusal = { kind: 'input', message: expect.stringMatching(/no release 2\.5\.99; the nearest.*2\.5\.1/) };
    await expect(installRelease('manifold-3d', '2.5.99', home)).rejects.toMatchObject(refusal);
  });

  test('a release that its adapter does not fit is bad input, before any case is run', async () => {
    const folder = join(versionCache(home), 'manifold-3d@0.0.1/node_modules/manifold-3d');
    mkdirSync(folder, { recursive: true });
    await writeFile(join(folder, 'manifold.js'), 'module.exports = async () => ({ setup() {}, Manifold: class {} });');
    await writeFile(join(folder, 'manifold.wasm'), '');
    await expect(resolveKernel('manifold@0.0.1', home)).rejects.toMatchObject({
      name: 'UsageError',
      message: expect.stringMatching(/does not fit manifold@0\.0\.1.*cube is not a function/),
    });
  });

  test.each(['../other', 'file:.', 'npm:zod@4', '--global', '1.0.0 x', ''])('%j is not a version', async (version) => {
    await expect(installRelease('manifold-3d', version, home)).rejects.toThrow('is not a version');
  });

  test('versions are ordered by number', () => {
    const ordered = ['2.9.0', '2.10.0-alpha', '2.10.0', '10.0.0'];
    expect([...ordered].reverse().sort(compareVersions)).toEqual(ordered);
  });
});

describe('commits', () => {
  const repository = createRepository(join(scratch, 'repository'));
  const answer = (value) => ({ 'kernel/answer.ts': `export const answer: number = ${value};` });
  const first = repository.commit('First', {
    [NATIVE_ENTRY]: "import 'zod'; export const load = async () => (await import('./lazy.js')).answer;",
    'jobs/kernels/native/lazy.ts': "export { answer } from '../../../kernel/answer.js';",
    'apps/unused.ts': 'this does not compile',
    ...answer(1),
  });
  const unparsable = repository.commit('Break the syntax', answer('('));
  const unloadable = repository.commit('Lose the export', { 'kernel/answer.ts': 'export {};' });
  const last = repository.commit('Last', answer(2));
  const answerOf = async ({ root }) => (await import(join(root, 'jobs/kernels/native/index.js'))).load();
  beforeEach(() => void vi.stubEnv('BREPFARM_REPOSITORY', repository.folder));

  test('commits are built side by side, from what their adapter imports', async () => {
    const builds = await Promise.all(['main~3', 'main', last].map((ref) => buildCommit(ref, home)));
    expect(builds.map(({ commit }) => commit)).toEqual([first, last, last]);
    expect(await Promise.all(builds.map(answerOf))).toEqual([1, 2, 2]);
  });

  test.each([
    [unparsable, /does not build: kernel\/answer\.ts:1/],
    [unloadable, /does not build: .*export named 'answer'/],
    ['no-such-branch', /has no commit "no-such-branch"/],
    ['--output=x', /is not a git revision/],
  ])('%s is bad input', async (ref, message) => {
    const refusal = { kind: 'input', message: expect.stringMatching(message) };
    await expect(buildCommit(ref, home)).rejects.toMatchObject(refusal);
  });

  test('a range runs from the good commit to the bad one', async () => {
    const range = await commitsBetween('main~3', 'main', home);
    expect(range.map(({ hash }) => hash)).toEqual([first, unparsable, unloadable, last]);
    expect(range[1].subject).toBe('Break the syntax');
    await expect(commitsBetween('main', 'main~3', home)).rejects.toThrow('does not come before');
  });

  test('a repository given by its address is mirrored, and followed as it moves', async () => {
    vi.stubEnv('BREPFARM_REPOSITORY', pathToFileURL(repository.folder).href);
    expect((await buildCommit('main', home)).commit).toBe(last);
    const newer = repository.commit('Newer');
    expect((await buildCommit('main', home)).commit).toBe(newer);
  });
});
