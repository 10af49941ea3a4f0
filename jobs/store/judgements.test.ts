import { afterAll, beforeEach, describe, expect, test } from 'vitest';
import type { Verdict } from '../../corpus/format/index.js';
import { temporaryFarm } from '../testing/farm.js';
import { countNews, openRegressions, previousColumns, saveAcceptances, saveFlaky } from './accepted.js';
import { prune } from './prune.js';
import { addNight, addRun, forgetHistory, times, type Row } from './reports/testing/history.js';

const farm = await temporaryFarm();
const { database } = farm;
beforeEach(() => forgetHistory(database));
afterAll(() => farm.close());

/** The same cases each time. */
const night = (verdicts: Verdict[], row: Row = {}) =>
  addRun(
    database,
    verdicts.map((verdict, index) => ({ verdict, caseId: `c${index}`, ...row })),
    'nightly',
  );
const open = async (run: number) => (await openRegressions(database, run)).map((each) => [each.case, each.baseRun]);
const outlookOf = async (run: number) =>
  (await database.query('SELECT outlook FROM kernel_standings WHERE run_id = $1', [run]))[0].outlook;

describe('a regression', () => {
  test('in an accepted group stays news until its case is accepted', async () => {
    await saveAcceptances(database, 'native', ['wrong/cubes'], 'known');
    const good = await night(['pass', 'wrong', 'pass']);
    await night(['wrong', 'wrong', 'unsupported']);
    const run = await night(['wrong', 'wrong', 'unsupported']);
    expect([await countNews(database, good), await countNews(database, run)]).toEqual([0, 2]);
    expect(await open(run)).toEqual([
      ['c0', good],
      ['c2', good],
    ]);
    await saveAcceptances(database, 'native', ['c0', 'c2'], 'on purpose');
    expect(await countNews(database, run)).toBe(0);
  });

  test('is seen across a night that did not reach the case, and across a change of version', async () => {
    const good = await night(['pass', 'pass'], { kernel: 'manifold@2' });
    const short = await night(['pass'], { kernel: 'manifold@2' });
    const run = await night(['pass', 'crash'], { kernel: 'manifold@3' });
    expect(await open(run)).toEqual([['c1', good]]);
    expect(await previousColumns(database, run)).toEqual([
      { base: { run: short, kernel: 'manifold@2' }, head: { run, kernel: 'manifold@3' } },
    ]);
  });

  test('is none if the failure was flaky', async () => {
    await night(['pass']);
    const run = await night(['timeout']);
    await saveFlaky(database, run, [{ kernel: 'native', case: 'c0' }]);
    expect([await open(run), await countNews(database, run), await outlookOf(run)]).toEqual([[], 0, 'same']);
  });

  test('outlives pruning', async () => {
    const good = await night(['pass', 'pass']);
    await night(['wrong', 'pass']);
    const run = await night(['wrong', 'pass']);
    await database.query('UPDATE runs SET cases = 1e6');
    expect(await prune(database, { olderThanSeconds: 0, keepLast: 1, answers: false }, [])).toMatchObject({
      results: 2,
    });
    expect(await open(run)).toEqual([['c0', good]]);
  });
});

describe('a kernel', () => {
  test('is worse for one regression, however much was fixed, until that is accepted', async () => {
    await night([...Array<Verdict>(50).fill('wrong'), 'pass']);
    const run = await night([...Array<Verdict>(50).fill('pass'), 'wrong']);
    expect(await outlookOf(run)).toBe('worse');
    await saveAcceptances(database, 'native', ['c50'], 'worth it');
    expect(await outlookOf(run)).toBe('better');
  });

  test.each([
    [0, 1, 'same'],
    [1, 0, 'same'],
    [20, 24, 'same'],
    [20, 60, 'worse'],
    [60, 20, 'better'],
  ])('that goes from %i to %i failures in 200 other cases is %s', async (before, after, outlook) => {
    const rows = (failures: number) => [...times(failures, { verdict: 'wrong' }), ...times(200 - failures)];
    await addRun(database, rows(before));
    const run = await addRun(database, rows(after));
    expect(await outlookOf(run)).toBe(outlook);
    await saveAcceptances(database, 'native', ['wrong/cubes'], 'known');
    expect(await outlookOf(run)).toBe('same');
  });
});

test('the farm stands by each schedule’s last night with results, and by each kernel’s last sweep by hand', async () => {
  const good = await addNight(database, 'nightly', times(1));
  await addNight(database, 'nightly', [], { error: 'no worker' });
  await addRun(database, times(1), 'weekly');
  const weekly = await addRun(database, times(1), 'weekly');
  await addRun(database, times(1), 'once');
  const last = await addRun(database, times(1));
  await addRun(database, times(1), 'compare');
  await addRun(database, times(1), undefined, { state: 'cancelled' });
  expect(await database.query('SELECT schedule, run_id FROM current_runs ORDER BY run_id')).toEqual([
    { schedule: 'nightly', run_id: good },
    { schedule: null, run_id: weekly },
    { schedule: null, run_id: last },
  ]);
});
