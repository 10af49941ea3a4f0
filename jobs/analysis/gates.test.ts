import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { caseId } from '../../corpus/format/index.js';
import { resolveKernel } from '../kernels/resolve.js';
import { addSchedule } from '../queue/schedules.js';
import { WorkerNode } from '../queue/worker/index.js';
import { saveCase } from '../store/pins.js';
import { addRun } from '../store/reports/testing/history.js';
import { holdNight, loadNightReport, recordFiring } from '../store/schedules.js';
import { temporaryFarm } from '../testing/farm.js';
import { boxCase, puppetName } from '../testing/kernels.js';
import { brepfarm } from '../testing/processes.js';
import { compare } from './compare/index.js';
import { acceptFailures } from './failures.js';
import { nightWriters } from './formats/night.js';
import { failsAlike, minimizeCase } from './minimize.js';
import { conductNight } from './night/conduct.js';
import { faulty, pairCase } from './testing/kernels.js';

const farm = await temporaryFarm();
const options = { allow: ['exec:*'], workers: 0, log: () => undefined };
const worker = new WorkerNode(farm, { slots: 1, ...options });
afterAll(() => worker.stop().then(() => farm.close()));

const cwd = farm.settings.home;
const run = (...args: string[]) => brepfarm(args, { settings: farm.settings, cwd });
const read = (name: string) => readFileSync(join(cwd, name), 'utf8');
function file(name: string, cases: object[]): string {
  writeFileSync(join(cwd, name), JSON.stringify(cases));
  return name;
}

const boxes = file('boxes.json', [boxCase('a'), boxCase('b', 2)]);
const unsupporting = `exec:while read -r _; do echo '{"status":"unsupported"}'; done`;
const ending = (status: number, message: RegExp) => ({ status, stderr: expect.stringMatching(message) });

describe('a kernel that does no work is an error', () => {
  test('compare, when the base is missing, and its report says so too', async () => {
    writeFileSync(join(cwd, 'junit.xml'), 'an earlier report');
    const outcome = await run('compare', 'exec:base/k', puppetName(), boxes, '-w', '1', '-o', 'junit.xml');
    expect(outcome).toMatchObject({ stdout: '', ...ending(3, /exec:base\/k cannot start.*not found/) });
    expect(read('junit.xml')).toMatch(/<testsuites [^>]*errors="1"/);
  });

  test.each([
    ['exec:true', puppetName(), 3, /exec:true answers nothing.*exited with status 0/],
    [puppetName(), unsupporting, 2, /supports none of the 2 cases/],
  ])('compare %s %s', async (base, head, status, message) => {
    expect(await run('compare', base, head, boxes, '-w', '0')).toMatchObject(ending(status, message));
  });

  test('compare, when each kernel supports only what the other does not', async () => {
    const rows = (kernel, verdicts) => verdicts.map((verdict, at) => ({ caseId: `c${at}`, kernel, verdict }));
    const base = await addRun(farm.database, rows('manifold', ['pass', 'unsupported']));
    const head = await addRun(farm.database, rows('verb', ['unsupported', 'pass']));
    const comparison = compare(farm, `${base}`, `${head}`, { fallback: [], reruns: 0 });
    await expect(comparison).rejects.toThrow('support no case in common');
  });

  test.each([
    [['check', boxes, '-k', 'exec:./missing'], 3, /cannot start/],
    [['check', boxes, '-k', unsupporting], 2, /supports none/],
    [['eval', boxes, '-k', 'exec:cat >/dev/null', '--timeout', '0.2'], 3, /answers nothing.*no answer in 0.2 s/],
    [['eval', boxes, '-k', unsupporting], 2, /supports none/],
    [['minimize', file('box.json', [boxCase('a')]), '-k', 'exec:echo hello'], 3, /answers nothing.*not a JSON object/],
    [['sweep', boxes, '-k', unsupporting, '-w', '0'], 2, /supports none/],
    [['failures', 'latest'], 2, /supports none/],
  ])('%j', async (args, status, message) => expect(await run(...args)).toMatchObject(ending(status, message)));

  test('but one that crashes on the only case has failed it', async () => {
    expect(await run('check', file('exit.json', [boxCase('exit')]), '-k', puppetName())).toMatchObject({ status: 1 });
  });
});

describe('a night', () => {
  async function schedule(name: string, kernel: string, cases = [boxCase('a')], more = {}) {
    const files = [{ name: 'mine', ids: await Promise.all(cases.map((each) => saveCase(farm.database, each))) }];
    const plan = {
      version: 1,
      families: [],
      files,
      kernels: [kernel],
      count: 0,
      seed: '1',
      explore: 0,
      budgetSeconds: 600,
    };
    await addSchedule(farm, { name, cron: '0 0 29 2 *', timeZone: 'UTC', webhook: null, plan: { ...plan, ...more } });
    return async () => {
      const id = await recordFiring(farm.database, name, new Date());
      await holdNight(farm.database, id, 'the test', 600_000);
      await conductNight(farm, id, options);
      return JSON.parse(await loadNightReport(farm.database, id));
    };
  }

  test.each([
    ['missing', 'exec:./missing', 'cannot start'],
    ['mute', 'exec:true', 'answers nothing'],
    ['idle', unsupporting, 'supports none'],
  ])('whose kernel is %s is an error', async (name, kernel, message) => {
    const report = await (await schedule(name, kernel))();
    expect(report).toMatchObject({ outcome: 'error', error: expect.stringContaining(message) });
    expect(nightWriters.junit(report)).toMatch(/<testsuites [^>]*errors="1"/);
  });

  test('that does not reach all of its fixed cases is an error', async () => {
    const night = await schedule('short', puppetName(), undefined, {
      families: ['contacts'],
      count: 1e7,
      budgetSeconds: 8,
    });
    expect(await night()).toMatchObject({ outcome: 'error', error: expect.stringContaining('did not run') });
  });

  test('stays red for a regression in an accepted group, until it is fixed or accepted', async () => {
    // A case's name tells the puppet what to do, and this renames one while the file exists.
    const broken = join(cwd, 'broken');
    const kernel = `exec:(test -e ${broken} && exec sed -u s/fragile/wrong/ || exec cat) | ${puppetName().slice(5)}`;
    const fragile = boxCase('fragile', 2);
    const night = await schedule('stubborn', kernel, [boxCase('wrong'), fragile]);
    await acceptFailures(farm.database, kernel, [(await night()).findings.groups[0].signature], 'known');
    const outcomes = [(await night()).outcome];
    writeFileSync(broken, '');
    outcomes.push((await night()).outcome);
    const again = await night();
    expect(again.findings).toMatchObject({ comparison: { regressions: [] }, stillOpen: [{ case: caseId(fragile) }] });
    expect(nightWriters.junit(again)).not.toMatch(/<testsuites [^>]*failures="0"/);
    rmSync(broken);
    outcomes.push(again.outcome, (await night()).outcome);
    writeFileSync(broken, '');
    await acceptFailures(farm.database, kernel, [caseId(fragile)], 'later');
    expect([...outcomes, (await night()).outcome]).toEqual(['clean', 'news', 'news', 'clean', 'clean']);
  });
});

describe('the gate on time', () => {
  /** It reports 10 ms for every case, but 100 for a `slow` one, and for the first `unlucky` one that it ever sees. */
  const timed = (name: string, tenfold: string) => {
    const script = `while read -r line; do ms=10
      case $line in *'"slow"'*) ms=${tenfold};; *unlucky*) mkdir ${join(cwd, name)}.seen 2>/dev/null && ms=${tenfold};; esac
      echo '{"status":"ok","ms":'$ms'}'; done`;
    writeFileSync(join(cwd, name), script);
    return `exec:sh ${join(cwd, name)}`;
  };

  test('is opt-in, and fails on one slow case only if it is slow again', async () => {
    const empty = (name) => ({ name, model: { type: 'difference', of: [boxCase('').model, boxCase('', 2).model] } });
    const cases = file('timed.json', ['quick', 'slow', 'unlucky'].map(empty));
    const args = ['compare', timed('base', '10'), timed('head', '100'), cases, '-w', '0', '--json'];
    const gated = await run(...args, '--max-slowdown', '3', '-o', 'time.xml');
    expect([gated.status, JSON.parse(gated.stdout).slower]).toMatchObject([1, [{ name: 'slow', base: 10, head: 100 }]]);
    expect(read('time.xml')).toMatch(/<testsuites [^>]*failures="1"/);
    expect((await run(...args)).status).toBe(0);
  });
});

describe('minimize keeps the symptom', () => {
  test('a union that comes out empty does not become one whose volume is slightly off', async () => {
    const subject = pairCase('vanishing', 1.234, [{ translate: [0.123, 0, 0] }]);
    const { case: smaller, ruling } = await minimizeCase(subject, await resolveKernel(faulty('vanishing')));
    expect([smaller.model.type, ruling.check, ruling.measures.volume]).toEqual(['union', 'volume', 0]);
  });

  test('the check, the order of the deviation and the stack stay', () => {
    const wrong = { verdict: 'wrong', check: 'volume', deviation: 0.1, tolerance: 1e-9 } as const;
    const changes = [{ deviation: 0.03 }, { deviation: 1e-3 }, { deviation: 5 }, { check: 'place' }];
    expect(changes.map((change) => failsAlike(wrong, { ...wrong, ...change }))).toEqual([true, false, false, false]);
    const crash = (...stack) => ({ verdict: 'crash', check: 'SEGV', reason: 'the same', stack }) as const;
    expect([crash('f', 'g'), crash('h', 'g')].map((other) => failsAlike(crash('f', 'g'), other))).toEqual([
      true,
      false,
    ]);
  });
});
