import { once } from 'node:events';
import { rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { caseId } from '../../corpus/format/index.js';
import { acceptFailures } from '../analysis/failures.js';
import { conductNight } from '../analysis/night/conduct.js';
import { postSummary } from '../analysis/night/webhook.js';
import { pinCase } from '../analysis/pins.js';
import { faulty, pairCase } from '../analysis/testing/kernels.js';
import { loadCase } from '../store/cases.js';
import { saveCase } from '../store/pins.js';
import { listRuns, loadSources } from '../store/runs.js';
import { holdNight, listNights, loadNight, loadNightReport, recordFiring, unheldNights } from '../store/schedules.js';
import { Cluster } from '../testing/cluster.js';
import { temporaryFarm } from '../testing/farm.js';
import { boxCase } from '../testing/kernels.js';
import { brepfarm } from '../testing/processes.js';
import { haveTools } from '../testing/servers.js';
import { until } from '../testing/wait.js';
import { refusalOf } from './schedule-worker.js';
import { addSchedule, checkSchedule, nextFiring, removeSchedule, SCHEDULE_QUEUE } from './schedules.js';
import { WorkerNode } from './worker/index.js';

const NEVER_SOON = '0 0 29 2 *';
const plan = {
  version: 1,
  families: ['rotated-cubes'],
  kernels: ['native'],
  count: 6,
  seed: '1',
  explore: 4,
  budgetSeconds: 600,
};
const scheduleOf = (name, changes = {}, planChanges = {}) => ({
  ...{ name, cron: NEVER_SOON, timeZone: 'UTC', webhook: null, ...changes },
  plan: { ...plan, ...planChanges },
});

/** A webhook on loopback, which answers with the given statuses and then with 200. */
async function listen(...statuses: number[]) {
  const posts = [];
  const server = createServer(async (request, response) => {
    posts.push({ headers: request.headers, url: request.url, body: JSON.parse(await text(request)) });
    response.writeHead(statuses.shift() ?? 200, { location: '/elsewhere', connection: 'close' }).end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return { posts, url: `http://127.0.0.1:${server.address().port}/secret`, close: () => server.close() };
}

const backends = haveTools('schedules on Redis', 'redis-server', 'initdb') ? ['embedded', 'servers'] : ['embedded'];

describe.each(backends)('with two workers up (%s)', (backend) => {
  let cluster, database;
  beforeAll(async () => {
    cluster = await Cluster.start(backend, { stallMs: 5000 });
    ({ database } = cluster.farm);
    await cluster.staff(2);
  });
  afterAll(() => cluster.close());
  const nightsOf = (name) => listNights(database, name, 10);

  test('a schedule that fires twice gives two runs and one comparison', async () => {
    const webhook = await listen();
    // Two seconds of one minute of one hour.
    const due = new Date(Date.now() + 4000);
    if (due.getUTCSeconds() > 54) due.setUTCSeconds(60);
    const cron = `${due.getUTCSeconds()},${due.getUTCSeconds() + 5} ${due.getUTCMinutes()} ${due.getUTCHours()} * * *`;
    await addSchedule(cluster.farm, scheduleOf('twice', { cron, webhook: webhook.url }));
    await until(
      'both nights have ended',
      async () => (await nightsOf('twice')).filter((night) => night.finishedAt).length === 2,
    );
    webhook.close();

    const [second, first, ...more] = await listRuns(database, 10);
    expect([first.label, second.label, more]).toEqual(['twice', 'twice', []]);
    const sources = await Promise.all([first, second].map(({ id }) => loadSources(database, id)));
    expect(sources[0].map(({ family, seed }) => [family, seed])).toEqual([
      ['pinned', null],
      ['rotated-cubes', '1'],
      ['rotated-cubes', expect.any(String)],
    ]);
    expect(sources[1][2].seed).not.toBe(sources[0][2].seed);
    const comparison = {
      base_run_id: first.id,
      head_run_id: second.id,
      regressions: 0,
      unchanged: sources[0][0].total + 6,
    };
    expect(await database.query('SELECT * FROM comparison_summary')).toMatchObject([comparison]);
    expect(webhook.posts.map(({ body }) => [body.run, body.outcome])).toEqual([
      [first.id, 'clean'],
      [second.id, 'clean'],
    ]);
    await removeSchedule(cluster.farm, 'twice');
  });

  if (backend === 'servers')
    test('a scheduler that Redis has lost is restored', async () => {
      await addSchedule(cluster.farm, scheduleOf('kept', { timeZone: 'Asia/Tokyo' }));
      await cluster.farm.queues.redis.flushall();
      const restored = await until('it is back', () =>
        cluster.farm.queues.queue(SCHEDULE_QUEUE).getJobScheduler('kept'),
      );
      expect(restored).toMatchObject({ pattern: NEVER_SOON, tz: 'Asia/Tokyo' });
    });

  if (backend === 'embedded')
    test('a night whose node is killed is finished by the other, with one run', async () => {
      cluster.setBrake(true);
      const files = [{ name: 'supported', ids: [await saveCase(database, boxCase('a'))] }];
      await addSchedule(cluster.farm, scheduleOf('killed', {}, { kernels: [cluster.kernels[1]], files, count: 200 }));
      const id = await recordFiring(database, 'killed', new Date());
      await until('it has a run', async () => (await loadNight(database, id)).run);
      const [{ holder }] = await database.query('SELECT holder FROM nights WHERE id = $1', [id]);
      await cluster.workers.find(({ child }) => holder.includes(`-${child.pid}-`)).end('SIGKILL');
      cluster.setBrake(false);
      await until('it has ended', async () => (await loadNight(database, id)).finishedAt);
      expect(await loadNight(database, id)).toMatchObject({ outcome: 'clean', attempts: 2 });
      expect((await listRuns(database, 10)).filter(({ label }) => label === 'killed')).toHaveLength(1);
    });
});

describe('nights', () => {
  let farm, worker;
  const options = { allow: ['exec:*'], workers: 0, log: () => undefined };
  beforeAll(async () => {
    farm = await temporaryFarm();
    worker = new WorkerNode(farm, { slots: 1, ...options });
  });
  afterAll(async () => {
    await worker.stop();
    await farm.close();
  });

  async function night(name) {
    const id = await recordFiring(farm.database, name, new Date());
    await holdNight(farm.database, id, 'the test', 600_000);
    await conductNight(farm, id, options);
    return JSON.parse(await loadNightReport(farm.database, id));
  }

  test('what is new is minimised; once accepted it is no news; and its passing again is reported', async () => {
    const broken = join(farm.settings.home, 'broken');
    const [kernel, fragile] = [faulty('switched', broken), pairCase('fragile', 1.234)];
    await pinCase(farm.database, fragile);
    await addSchedule(farm, scheduleOf('story', {}, { kernels: [kernel], count: 2, explore: 0 }));
    expect(await night('story')).toMatchObject({ outcome: 'clean' });

    writeFileSync(broken, '');
    const { outcome, findings } = await night('story');
    expect([outcome, findings.comparison.regressions]).toMatchObject(['news', [{ case: caseId(fragile) }]]);
    expect(findings.minimized).toMatchObject([{ from: caseId(fragile), size: { operands: 1 } }]);
    expect((await loadCase(farm.database, findings.minimized[0].case)).case.name).toBe('fragile');

    await acceptFailures(farm.database, kernel, [findings.groups[0].signature], 'see the tracker');
    expect(await night('story')).toMatchObject({ outcome: 'news', findings: { groups: [{ regressions: 1 }] } });
    await acceptFailures(farm.database, kernel, [caseId(fragile)], 'see the tracker');
    const accepted = {
      groups: [{ failures: 1, news: 0, reasons: ['see the tracker'] }],
      minimized: [],
      unexpectedPasses: [],
    };
    expect(await night('story')).toMatchObject({ outcome: 'clean', findings: accepted });

    rmSync(broken);
    const { status, stdout } = await brepfarm(['schedule', 'trigger', 'story', '--workers', '0'], {
      settings: farm.settings,
    });
    expect([status, stdout]).toEqual([
      0,
      expect.stringMatching(/Fixes \(1\).*Unexpected passes.*see the tracker.*no news/s),
    ]);
  });

  test('the budget cuts a sweep short', async () => {
    await addSchedule(farm, scheduleOf('short', {}, { explore: 1e7, budgetSeconds: 1 }));
    await night('short');
    const [run] = await listRuns(farm.database, 1);
    expect([run.label, run.state, run.done < run.cases]).toEqual(['short', 'finished', true]);
  });

  test('a version that does not exist is an error of the night, and no verdict', async () => {
    await addSchedule(farm, scheduleOf('lost', {}, { kernels: ['manifold@not-a-version'] }));
    expect(await night('lost')).toMatchObject({ outcome: 'error', error: expect.stringContaining('is not a version') });
  });

  test('firings that come twice or pile up make one night, which one node holds', async () => {
    await addSchedule(farm, scheduleOf('busy'));
    const fire = (ms) => recordFiring(farm.database, 'busy', new Date(ms));
    const [id, ...others] = await Promise.all([1000, 1000, 2000].map(fire));
    expect(others).toEqual([id, id]);
    const holds = await Promise.all(['a', 'b'].map((holder) => holdNight(farm.database, id, holder, 60_000)));
    expect(holds.sort()).toEqual([false, true]);
    expect(await fire(3000)).toBeGreaterThan(id);
    expect(await unheldNights(farm.database)).toEqual([]);
  });

  test('the commands add, list and remove, and never show a webhook in full', async () => {
    const run = (...args) => brepfarm(['schedule', ...args], { settings: farm.settings });
    const webhook = 'http://user:hunter2@127.0.0.1:9/secret';
    const added = await run(
      'add',
      'cli',
      'contacts',
      '--cron',
      NEVER_SOON,
      '--tz',
      'Europe/Paris',
      '--budget',
      '2h',
      '--webhook',
      webhook,
      '--json',
    );
    const shown = { name: 'cli', families: ['contacts'], budgetSeconds: 7200, webhook: 'http://127.0.0.1:9' };
    expect(JSON.parse(added.stdout)).toMatchObject({ ...shown, next: expect.stringMatching(/-02-28T23:00/) });
    await expect(addSchedule(farm, scheduleOf('cli'))).rejects.toThrow('--replace');
    expect((await run('list')).stdout).toMatch(/^cli +0 0 29 2 \* +Europe\/Paris/m);
    expect((await run('remove', 'cli')).status).toBe(0);
    expect(await farm.queues.queue(SCHEDULE_QUEUE).getJobScheduler('cli')).toBeUndefined();
  });
});

test.each([
  [{ cron: '2' }, 'needs five fields'],
  [{ cron: '61 * * * *' }, 'is not a cron pattern'],
  [{ cron: '0 0 31 2 *' }, 'is not a cron pattern'],
  [{ timeZone: 'Europe/Pariss' }, 'nearest known time zone is "Europe/Paris"'],
  [{ name: 'a:b' }, 'cannot name a schedule'],
  [{ webhook: 'file:///tmp/x' }, 'must be an http'],
  [{ plan: { ...plan, families: ['contact'] } }, 'unknown family'],
  [{ plan: { ...plan, budgetSeconds: 0 } }, 'budgetSeconds'],
])('%j is refused', (changes, message) => {
  expect(() => checkSchedule({ ...scheduleOf('night'), ...changes })).toThrow(message);
});

test('a pattern is read in its time zone', () => {
  expect(nextFiring({ cron: '30 2 * * *', timeZone: 'Asia/Kolkata' }).toISOString()).toMatch(/T21:00:00/);
});

test('a node does not conduct a night with a kernel that its operator has not allowed', () => {
  const night = { plan: { ...plan, kernels: ['native', 'native@main'] } };
  expect([refusalOf(night, []), refusalOf(night, ['native@*'])]).toEqual([
    'that needs --allow "native@main"',
    undefined,
  ]);
});

describe('webhooks', () => {
  const report = { version: 1, schedule: 'nightly', night: 1, dueAt: '', outcome: 'error' } as const;

  test('a post is tried again, with the credentials of its address', async () => {
    const webhook = await listen(503);
    expect(await postSummary(webhook.url.replace('//', '//me:p%40ss@'), report, 1)).toBe('delivered');
    const post = {
      headers: { authorization: `Basic ${btoa('me:p@ss')}` },
      body: { text: expect.stringContaining('nightly') },
    };
    expect(webhook.posts).toMatchObject([post, post]);
    webhook.close();
  });

  test('a redirect is not followed, and a failure does not repeat the address', async () => {
    const webhook = await listen(307);
    expect([await postSummary(webhook.url, report, 1), webhook.posts.length]).toEqual(['failed: HTTP 307', 1]);
    await once(webhook.close(), 'close');
    expect(await postSummary(webhook.url, report, 1)).toBe('failed: ECONNREFUSED');
  });
});
