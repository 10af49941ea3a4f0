import { chmodSync, chownSync, cpSync, existsSync, mkdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { keeperOf, postmasterOf } from '../../testing/faults.js';
import { temporaryFolder, testSettings } from '../../testing/farm.js';
import { brepfarm, isAlive, Program } from '../../testing/processes.js';
import { until } from '../../testing/wait.js';
import { Database, withDatabase } from '../database.js';
import { layoutOf } from './layout.js';

// Only its owner can enter the temporary folder, and the home's path is too long for a socket's.
const folder = temporaryFolder();
const home = join(folder, "a user's project", 'x'.repeat(100));
const settings = testSettings({ home });
const farmId = (database: Database) => database.query<{ id: string }>('SELECT id FROM farm');

afterAll(() => rmSync(folder, { recursive: true, force: true }));

test('commands that start it at once share one server, which stops with the last of them', async () => {
  const databases = await Promise.all([1, 2, 3].map(() => Database.open(settings)));
  const ids = await Promise.all(databases.map(farmId));
  expect(new Set(ids.flat().map(({ id }) => id)).size).toBe(1);

  const server = postmasterOf(home);
  await databases[0].close();
  await databases[1].close();
  expect(await farmId(databases[2])).toEqual(ids[0]);
  await databases[2].close();
  expect(isAlive(server)).toBe(false);
  await until('the sockets have gone', () => !existsSync(layoutOf(home).sockets));
});

test('it outlives the command that started it, and stops when the last is killed', async () => {
  const start = () => new Program(['worker', '--slots', '1'], { settings });
  const ready = (worker: Program) => until('the worker is ready', () => worker.stderr.includes('is ready'));
  const first = start();
  await ready(first);
  const [server, keeper, second] = [postmasterOf(home), keeperOf(home), start()];
  await ready(second);
  await first.end('SIGKILL');
  expect(await withDatabase(farmId, settings)).toHaveLength(1);
  expect(postmasterOf(home)).toBe(server);
  await second.end('SIGKILL');
  await until('the server and its keeper have gone', () => !isAlive(server) && !isAlive(keeper));
});

test('it has no port, and only its owner can reach its socket and its files', () =>
  withDatabase(async (database) => {
    expect(await database.query('SHOW listen_addresses')).toEqual([{ listen_addresses: '' }]);
    const { sockets, folder } = layoutOf(home);
    expect([sockets, folder].map((path) => statSync(path).mode & 0o777)).toEqual([0o700, 0o700]);
  }, settings));

test('it refuses a folder for its sockets that others can enter, or that is not its own', async () => {
  const { sockets, owner } = layoutOf(home);
  await until('the sockets have gone', () => !existsSync(sockets));
  mkdirSync(sockets);
  chmodSync(sockets, 0o777);
  await expect(Database.open(settings)).rejects.toThrow('no other user can enter');
  if (owner) {
    chmodSync(sockets, 0o700);
    chownSync(sockets, 12345, 12345);
    await expect(Database.open(settings)).rejects.toThrow('a folder of yours');
  }
  rmSync(sockets, { recursive: true });
});

test('a home that cannot be used, or whose data is damaged, exits 3 and says why', async () => {
  writeFileSync(join(folder, 'file'), '');
  const unusable = await brepfarm(['runs'], { settings: { ...settings, home: join(folder, 'file') } });
  expect(unusable).toMatchObject({ status: 3, stderr: expect.stringContaining('the embedded database') });

  cpSync(join(folder, 'file'), join(home, 'postgres/data/PG_VERSION'));
  const damaged = await brepfarm(['runs'], { settings });
  expect(damaged).toMatchObject({ status: 3, stderr: expect.stringMatching(/would not start.*server\.log[^]*FATAL/) });
});
