import { chmodSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { temporaryFolder } from '../../testing/farm.js';
import { provideBinaries } from './binaries.js';
import { layoutOf } from './layout.js';

// The programs here only tell their versions, which are later than any that the machine could have.
const folder = temporaryFolder();
chmodSync(folder, 0o755);
afterAll(() => rmSync(folder, { recursive: true, force: true }));

function write(path: string, text: string) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text, { mode: 0o755 });
}

function postgres(major: number, programs = ['initdb', 'postgres']) {
  const bin = join(folder, `v${major}`);
  for (const name of programs) write(join(bin, name), `#!/bin/sh\necho "${name} (PostgreSQL) ${major}.1"`);
  return bin;
}

function homeMadeBy(major?: number) {
  const layout = layoutOf(join(folder, `home-${major}`));
  if (major) write(join(layout.folder, 'data/PG_VERSION'), `${major}\n`);
  return layout;
}

function installer(name: string, script: string) {
  write(join(folder, name, 'micromamba'), `#!/bin/sh\nPATH=/usr/bin:/bin\n${script}`);
  return { PATH: join(folder, name), XDG_CACHE_HOME: join(folder, name, 'cache') };
}

const PATH = [postgres(90), postgres(91), postgres(92, ['postgres'])].join(':');

test('a new home gets the newest whole installation, and an old one the version that made its data', async () => {
  expect(await provideBinaries(homeMadeBy(), { PATH })).toMatchObject({ major: 91 });
  expect(await provideBinaries(homeMadeBy(90), { PATH })).toMatchObject({ major: 90 });
});

test('a folder that the user names is the only one tried', async () => {
  const named = (major: number) => ({ PATH, BREPFARM_POSTGRES_BIN: postgres(major) });
  expect(await provideBinaries(homeMadeBy(), named(90))).toEqual({ folder: postgres(90), major: 90 });
  await expect(provideBinaries(homeMadeBy(), named(14))).rejects.toThrow(/15 or later.*BREPFARM_POSTGRES_BIN/);
  await expect(provideBinaries(homeMadeBy(91), named(90))).rejects.toThrow('Postgres 91, which made its data');
});

test('with no such version and no installer, it says what to install', async () => {
  await expect(provideBinaries(homeMadeBy(93), { PATH })).rejects.toThrow(/apt install postgresql-93.*DATABASE_URL/);
});

test('a missing version is fetched once, from conda-forge alone', async () => {
  const log = join(folder, 'calls');
  const environment = installer('working', `echo "$@" >> '${log}'; mkdir -p "$5"; cp -R '${postgres(94)}' "$5/bin"`);
  const found = await Promise.all([1, 2].map(() => provideBinaries(homeMadeBy(94), environment)));
  expect(found.map(({ major }) => major)).toEqual([94, 94]);
  expect(await provideBinaries(homeMadeBy(94), { ...environment, PATH: '' })).toEqual(found[0]);
  expect(readFileSync(log, 'utf8')).toMatch(/^create .* --override-channels --channel conda-forge postgresql=94\n$/);
});

test('what a failed fetch leaves is not used', async () => {
  const environment = installer('broken', `mkdir -p "$5"; cp -R '${postgres(95)}' "$5/bin"; echo no route >&2; exit 1`);
  await expect(provideBinaries(homeMadeBy(95), environment)).rejects.toThrow(/could not be fetched[^]*no route/);
  await expect(provideBinaries(homeMadeBy(95), { ...environment, PATH: '' })).rejects.toThrow('has none');
});
