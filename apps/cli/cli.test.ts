import { once } from 'node:events';
import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { readSettings } from '../../jobs/settings.js';
import { temporaryFarm, temporaryFolder } from '../../jobs/testing/farm.js';
import { boxCase, puppetName } from '../../jobs/testing/kernels.js';
import { brepfarm, Program, type Outcome } from '../../jobs/testing/processes.js';
import { freePort } from '../../jobs/testing/servers.js';
import { until } from '../../jobs/testing/wait.js';

const farm = await temporaryFarm();
const folder = temporaryFolder();
afterAll(() => farm.close().then(() => rmSync(folder, { recursive: true })));

const run = (...args: string[]) => brepfarm(args, { settings: farm.settings, cwd: folder });
const lines = ({ stdout }: Outcome) =>
  stdout
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

function file(name: string, ...cases: unknown[]): string {
  writeFileSync(
    join(folder, name),
    cases.map((each) => (typeof each === 'string' ? each : JSON.stringify(each))).join('\n'),
  );
  return name;
}

describe('with no farm', () => {
  test('eval prints the measures of each case, and makes no home', async () => {
    const outcome = await brepfarm(['eval', file('two.jsonl', boxCase('a', 2), boxCase('b')), '--json'], {
      cwd: folder,
      env: { BREPFARM_HOME: '' },
    });
    expect(lines(outcome)).toMatchObject([
      { name: 'a', status: 'ok', volume: 8, area: 24, solids: 1, faces: 6, valid: true, ms: expect.any(Number) },
      { name: 'b', volume: 1 },
    ]);
    expect([outcome.status, existsSync(join(folder, '.brepfarm'))]).toEqual([0, false]);
  });

  test("eval takes an outside kernel's measures from its mesh, and exits 1 on a crash", async () => {
    const outcome = await run(
      'eval',
      file('crash.jsonl', boxCase('exit'), boxCase('a', 2)),
      '--kernel',
      puppetName(),
      '--json',
    );
    expect(lines(outcome)).toMatchObject([
      { status: 'crash', reason: expect.any(String) },
      { volume: 8, area: 24, solids: 1 },
    ]);
    expect(outcome.status).toBe(1);
  });

  test('check gives a line for each case and kernel, and exits 1 on a failure', async () => {
    const outcome = await run(
      'check',
      file('wrong.jsonl', boxCase('a'), boxCase('wrong')),
      '-k',
      'native',
      '-k',
      puppetName(),
      '--json',
    );
    expect(lines(outcome).map(({ name, kernel, verdict }) => [name, kernel === 'native', verdict])).toEqual([
      ['a', true, 'pass'],
      ['a', false, 'pass'],
      ['wrong', true, 'pass'],
      ['wrong', false, 'wrong'],
    ]);
    expect(outcome.status).toBe(1);
  });

  test("a case's name cannot drive the terminal", async () => {
    const { stdout, status } = await brepfarm(['check', '-'], { input: JSON.stringify(boxCase('a\x1b[2J\nb')) });
    expect([status, stdout]).toEqual([0, expect.stringContaining(String.raw`a\u001b[2J\nb: volume 1`)]);
  });

  test('cases gives the same cases for the same arguments, and stops when its reader does', async () => {
    const [first, again] = await Promise.all(
      [1, 2].map(() => run('cases', 'contacts', 'iterated', '--count', '3', '--seed', '7')),
    );
    expect(lines(first).map(({ name }) => name)).toEqual(['contacts/7/0', 'iterated/7/0', 'contacts/7/1']);
    expect(again.stdout).toBe(first.stdout);
    const endless = new Program(['cases', '--count', '1e9']);
    await until('it prints', () => endless.stdout);
    endless.child.stdout!.destroy();
    expect(await endless.ended).toMatchObject({ status: 0, stderr: '' });
  });

  test('families and kernels are listed', async () => {
    expect(lines(await run('families', '--json'))[0]).toMatchObject({ name: 'rotated-cubes', kind: 'solid' });
    expect((await run('kernels')).stdout).toMatch(/^manifold +3\.5\.4 /m);
  });
});

describe('bad input exits 2, names the place and the cause, and queues nothing', () => {
  const model = (shape: object, more = {}) => ({ name: 'x', model: shape, ...more });
  const ref = { type: 'ref', name: 'a' };
  const vertices = [
    [0, 0, 0],
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
  ];

  test.each([
    [[file('cut.jsonl', boxCase('a'), '{"name": "b",')], /cut\.jsonl:2/],
    [[file('key.json', { ...boxCase('a'), tolerence: 0 })], /key\.json:1.*tolerence.*tolerance/],
    [[file('cycle.json', model(ref, { shapes: { a: ref } }))], /cycle\.json:1: shapes\.a.*(cycle|itself)/],
    [[file('huge.json', '{"name": "a", "model": {"type": "sphere", "radius": 1e999}}')], /huge\.json:1: model\.radius/],
    [
      [file('flat.json', model({ ...boxCase('a').model, transform: [{ scale: [1, 0, 1] }] }))],
      /flat\.json:1: model\.transform/,
    ],
    [
      [
        file(
          'open.json',
          model({
            type: 'polyhedron',
            vertices,
            faces: [
              [0, 2, 1],
              [0, 1, 3],
              [1, 2, 3],
              [1, 2, 3],
            ],
          }),
        ),
      ],
      /open\.json:1: model\.faces/,
    ],
    [['absent.json'], /absent\.json: there is no such file/],
    [['rotated-cube'], /unknown family "rotated-cube".*rotated-cubes/],
    [['contacts', '--kernel', 'manifld'], /unknown kernel "manifld".*manifold/],
    [['contacts', '--count', '1.5'], /--count.*whole number/],
    [['contacts', '--tolerance', '0,-1'], /--tolerance/],
  ])('sweep %j', async (args, message) => {
    expect(await run('sweep', ...args, '--json')).toEqual({
      status: 2,
      stdout: '',
      stderr: expect.stringMatching(message),
    });
    expect(await farm.database.query('SELECT FROM runs')).toEqual([]);
  });

  test('an unknown command or run', async () => {
    expect(await run('swep')).toMatchObject({ status: 2, stderr: expect.stringContaining('sweep') });
    expect(await run('results', '99999999999')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('no run 99999999999'),
    });
  });

  test('a malformed setting, which is not echoed', () => {
    expect(() => readSettings({ DATABASE_URL: 'postgres://me:hun/ter2@db/farm' })).toThrow(
      /^DATABASE_URL must look like (?!.*ter2)/,
    );
    expect(() => readSettings({ BREPFARM_STALL_SECONDS: 'soon' })).toThrow('BREPFARM_STALL_SECONDS');
  });
});

describe('a farm that cannot be reached exits 3, says which part, and hides the password', () => {
  test.each([
    ['database', 'refuses', (port: number) => ({ databaseUrl: `postgres://me:hunter2@127.0.0.1:${port}/farm` })],
    [
      'database',
      'is silent',
      (port: number) => ({ databaseUrl: `postgres://me@127.0.0.1:${port}/farm?password=hunter2` }),
    ],
    ['queue', 'refuses', (port: number) => ({ redisUrl: `redis://:hunter2@127.0.0.1:${port}` })],
    ['queue', 'is silent', (port: number) => ({ redisUrl: `redis://me:hun@ter2@127.0.0.1:${port}` })],
  ])('a %s that %s', async (part, how, urlOf) => {
    const silent = createServer((socket) => socket.resume().on('error', () => undefined)).listen(0, '127.0.0.1');
    await once(silent, 'listening');
    const port = how === 'refuses' ? await freePort() : (silent.address() as AddressInfo).port;
    const { status, stderr } = await brepfarm(['sweep', 'contacts'], {
      settings: { ...farm.settings, ...urlOf(port) },
    });
    silent.close();
    expect([status, stderr]).toEqual([3, expect.stringMatching(`cannot use the ${part} at .*127.0.0.1:${port}`)]);
    expect(stderr).not.toContain('ter2');
  });
});

describe('a sweep', () => {
  test('stores for each case, tolerance and kernel the verdict that check gives', async () => {
    const sampling = ['rotated-cubes', 'contacts', '--count', '9', '--seed', '3', '--tolerance', '0,1e-6'];
    const kernels = ['--kernel', 'native', '--kernel', 'manifold'];
    const [summary] = lines(await run('sweep', ...sampling, ...kernels, '--workers', '2', '--json'));
    expect(summary).toMatchObject({ cases: 18, results: 36, seconds: expect.any(Number) });
    expect(Object.keys(summary.kernels)).toEqual(['native', 'manifold']);

    const checked = lines(
      await run('check', file('swept.jsonl', (await run('cases', ...sampling)).stdout), ...kernels, '--json'),
    );
    const stored = lines(await run('results', String(summary.run), '--json'));
    const essence = (all: Record<string, unknown>[]) =>
      all
        .map(({ name, kernel, status, verdict, volume, tolerance }) =>
          [name, kernel, status, verdict, volume, tolerance].join(),
        )
        .sort();
    expect(essence(stored)).toEqual(essence(checked));
    expect(stored[0].case).toMatch(/^[0-9a-f]{16}$/);
    expect(lines(await run('runs', '--json'))).toMatchObject([{ run: summary.run, state: 'finished', done: 18 }]);
  });

  test('ends with a table, the worst failures, and a command that reproduces each', async () => {
    const { stdout, status } = await run(
      'sweep',
      file('mine.jsonl', boxCase('a'), boxCase('wrong')),
      '-k',
      puppetName(),
      '-w',
      '1',
    );
    expect([status, stdout]).toEqual([
      1,
      expect.stringMatching(/^family +kernel +pass +wrong\nmine\.jsonl +exec:.* 1 +1$/m),
    ]);
    const id = /brepfarm check (\w+) --kernel 'exec:/.exec(stdout)![1];
    expect(lines(await run('check', id, '--kernel', puppetName(), '--json'))).toMatchObject([
      { name: 'wrong', verdict: 'wrong' },
    ]);
    expect(lines(await run('results', 'latest', '--failures', '--json'))).toMatchObject([{ case: id }]);
  });

  test('that no worker can serve says so, and goes on waiting', async () => {
    const sweep = new Program(['sweep', 'contacts', '--workers', '0'], { settings: farm.settings });
    await until('it says so', () => sweep.stderr.includes('no worker can serve run'));
    expect((await run('runs')).stderr).toContain('no worker can serve run');
    expect((await sweep.end()).status).toBe(130);
  });
});
