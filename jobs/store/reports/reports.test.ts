import { afterAll, beforeAll, beforeEach, describe, expect, test } from 'vitest';
import type { Farm } from '../../farm.js';
import { temporaryFarm } from '../../testing/farm.js';
import type { Database } from '../database.js';
import { reportChanges } from './changes.js';
import { reportGroups, reportNews } from './failures.js';
import { reportResults, streamReportedResults } from './results.js';
import { reportFamilies, reportRun, reportTrend } from './runs.js';
import { addResults, addRun, times, type Row } from './testing/history.js';
import { reportTolerance } from './tolerance.js';

let farm: Farm;
let database: Database;
beforeAll(async () => ({ database } = farm = await temporaryFarm()));
beforeEach(() => database.query('DELETE FROM runs').then(() => undefined));
afterAll(() => farm.close());

const firstPage = { offset: 0, limit: 50 };
const wrong = (check: string, row: Row = {}): Row => ({ verdict: 'wrong', check, ...row });

describe('running totals', () => {
  test('add up over batches written at once, and leave unsupported cases out of the rate', async () => {
    const run = await addRun(database, [{ verdict: 'unsupported', ms: 0 }]);
    const batch = [...times(3, { ms: 2 }), wrong('volume', { ms: 6, deviation: 1, size: 100 })];
    await Promise.all(
      [0, 1, 2, 3, 4, 5].map((turn) => addResults(database, run, turn % 2 ? batch : batch.toReversed())),
    );
    expect((await reportRun(database, run))?.kernels).toMatchObject([
      {
        results: 25,
        judged: 24,
        failures: 6,
        failureRate: 0.25,
        meanMs: 3,
        maxMs: 6,
        worstDeviation: 0.01,
        verdicts: { pass: 18, wrong: 6, unsupported: 1 },
      },
    ]);
  });

  test('do not count a batch twice', async () => {
    const run = await addRun(database, times(4));
    await database.query('INSERT INTO results SELECT * FROM results ON CONFLICT DO NOTHING');
    expect(await reportFamilies(database, run)).toMatchObject([{ results: 4 }]);
  });

  test('outlive the results', async () => {
    const run = await addRun(database, [...times(3), wrong('volume')]);
    await database.query('DELETE FROM results WHERE signature IS NULL');
    expect(await reportTrend(database, 10)).toMatchObject([{ runId: run, failureRate: 0.25 }]);
    expect(await reportResults(database, { run, order: 'worst', ...firstPage })).toMatchObject({ total: 1 });
  });

  test('take any number that a double can hold', async () => {
    const extremes = [NaN, Infinity, 5e-324, 1.7e308, -1, 0];
    const rows = extremes.flatMap((deviation) =>
      [5e-324, 1.7e308, 0].map((size) => wrong('place', { deviation, size, parameters: { gap: size } })),
    );
    const run = await addRun(database, rows);
    expect((await reportResults(database, { run, order: 'worst', ...firstPage })).items).toHaveLength(rows.length);
    expect((await reportTolerance(database, { run, scale: 'relative' })).stress.map(({ bin }) => bin)).toEqual([
      0, 1e-300, 1e300,
    ]);
  });
});

describe('tolerance', () => {
  const at = (angle: number, contact = 'face') => ({ parameters: { angle, contact } });

  test('bins a parameter by decade, whole degrees by powers of two, and zero apart', async () => {
    const run = await addRun(
      database,
      [0, 1e-3, 9e-3, 1e-2, 1, 2, 3, 8, 45].map((angle) => at(angle)),
    );
    const { stress } = await reportTolerance(database, { run, scale: 'relative' });
    expect(stress.map(({ bin, judged }) => [bin, judged])).toEqual([
      [0, 1],
      [1e-3, 2],
      [1e-2, 1],
      [1, 1],
      [2, 2],
      [8, 1],
      [32, 1],
    ]);
  });

  test('keeps the default tolerance apart from those that cases ask for', async () => {
    const run = await addRun(
      database,
      [undefined, 0, 2e-9].map((caseTolerance) => ({ ...at(1), caseTolerance })),
    );
    const { stress } = await reportTolerance(database, { run, scale: 'relative' });
    expect(stress.map(({ tolerance }) => tolerance)).toEqual([0, 1e-9, null]);
  });

  test('takes the mildest failing value as the breaking point, in either direction and for one contact', async () => {
    const run = await addRun(database, [
      { parameters: { angle: 45, depth: 1 } },
      wrong('volume', { parameters: { angle: 2e-4, depth: 9, contact: 'face' } }),
      wrong('volume', { parameters: { angle: 3e-8, depth: 12, contact: 'edge' } }),
    ]);
    const points = async (contact?: string) =>
      (await reportTolerance(database, { run, contact, scale: 'relative' })).chosenPoints;
    expect(await points()).toMatchObject([
      { parameter: 'angle', breakingPoint: 2e-4, leastFailing: 3e-8 },
      { parameter: 'depth', breakingPoint: 9 },
    ]);
    expect((await points('edge')).map(({ breakingPoint }) => breakingPoint).sort()).toEqual([12, 3e-8]);
  });

  test('takes the failing size that is nearest to 1, on whichever side', async () => {
    const pointOf = async (failing: number[]) => {
      const passing = [1e-6, 1, 1e6].map((size) => ({ parameters: { size } }));
      const run = await addRun(database, [
        ...passing,
        ...failing.map((size) => wrong('volume', { parameters: { size } })),
      ]);
      return (await reportTolerance(database, { run, scale: 'relative' })).chosenPoints[0].breakingPoint;
    };
    expect([await pointOf([2e-6, 3e-4, 5e-4]), await pointOf([2e-6, 300, 4e5])]).toEqual([5e-4, 300]);
  });

  test('lets a tolerance excuse a deviation, and nothing else', async () => {
    const run = await addRun(database, [
      { ...at(1), deviation: 0 },
      { ...at(1), verdict: 'tolerated', deviation: 1e-6, tolerance: 1e-5, size: 100 },
      wrong('place', { ...at(1), deviation: 2e-4, tolerance: 1e-5, size: 100 }),
      wrong('solids', { ...at(1), deviation: 0, tolerance: 1e-5 }),
      { ...at(1), verdict: 'invalid', deviation: 0 },
    ]);
    const passesAt = async (scale: 'absolute' | 'relative', tolerances: number[]) => {
      const { passes } = await reportTolerance(database, { run, scale });
      return tolerances.map((t) => passes.find(({ tolerance }) => tolerance === t)?.passes);
    };
    expect(await passesAt('absolute', [1e-7, 1e-6, 1e-4, 1e-3, 1])).toEqual([1, 2, 2, 3, 3]);
    expect(await passesAt('relative', [1e-9, 1e-8, 1e-6, 1e-5])).toEqual([1, 2, 2, 3]);

    for (const scale of ['absolute', 'relative'] as const) {
      const { deviations, passes } = await reportTolerance(database, { run, scale });
      expect(await reportTolerance(database, { run, scale, contact: 'face' })).toMatchObject({ deviations, passes });
    }
    await database.query('DELETE FROM results WHERE signature IS NULL');
    const pruned = await reportTolerance(database, { run, scale: 'relative', contact: 'face' });
    expect(pruned).toMatchObject({ pruned: true, passes: [] });
  });
});

describe('failures', () => {
  test('are grouped with their shortest case and their history', async () => {
    const first = await addRun(database, [wrong('volume')]);
    const second = await addRun(database, times(2));
    await addRun(database, [{ family: 'other' }]);
    const run = await addRun(database, [wrong('volume', { caseId: 'long', bytes: 900 }), wrong('closed')]);
    await addResults(database, run, [wrong('volume', { caseId: 'short', bytes: 80, reason: 'too small' })]);
    await addResults(database, run, [wrong('volume', { caseId: 'middling', bytes: 200 })]);
    const { items, total } = await reportGroups(database, { run, ...firstPage });
    expect(total).toBe(2);
    expect(items[0]).toMatchObject({
      signature: 'volume/cubes',
      failures: 3,
      exampleCaseId: 'short',
      exampleReason: 'too small',
    });
    expect(items[0].history).toMatchObject([
      { runId: first, failures: 1 },
      { runId: second, failures: 0 },
      { runId: run, failures: 3, judged: 4 },
    ]);
    expect(items[0].firstSeen).toBe((await reportRun(database, first))?.createdAt);
  });

  test('are new, back or fixed beside the last run of the same label, in the families of both', async () => {
    await addRun(database, [wrong('old')], 'nightly');
    const before = await addRun(
      database,
      [wrong('mended', { caseId: 'again' }), wrong('rare'), wrong('stays'), wrong('unseen', { family: 'dropped' })],
      'nightly',
    );
    await addRun(database, times(1), 'a trial');
    const run = await addRun(
      database,
      [wrong('old'), wrong('stays'), wrong('fresh'), { caseId: 'again' }, wrong('first', { family: 'added' })],
      'nightly',
    );
    const news = await reportNews(database, run);
    expect(news.changes.map(({ change, signature }) => `${change} ${signature}`).sort()).toEqual([
      'back old/cubes',
      'fixed mended/cubes',
      'new fresh/cubes',
    ]);
    expect(news.kernels).toMatchObject([{ previousRunId: before, judged: 4, judgedBefore: 3 }]);
  });

  test.each([
    [20, []],
    [60, ['fixed']],
  ])('that were one case in ten, and are absent from %i other cases, are %j', async (cases, changes) => {
    await addRun(database, [...times(10, wrong('volume')), ...times(90)]);
    const news = await reportNews(database, await addRun(database, times(cases)));
    expect(news.changes.map(({ change }) => change)).toEqual(changes);
  });
});

describe('results', () => {
  const rows: Row[] = [
    { name: 'quick', ms: 1 },
    { name: 'slow', ms: 90, kernel: 'jscad' },
    { name: 'close', ms: 40, verdict: 'tolerated' },
    wrong('volume', { name: 'bad', ms: 50, deviation: 1e-3, parameters: { angle: 2e-5, contact: 'face' } }),
    wrong('place', { name: 'worse', ms: 2, deviation: 1, parameters: { angle: 2e-7, contact: 'edge' } }),
  ];

  test.each([
    [{ order: 'worst' }, 5, ['worse', 'bad', 'slow', 'close', 'quick']],
    [{ order: 'slowest', offset: 1, limit: 3 }, 5, ['bad', 'close', 'worse']],
    [{ kernel: 'jscad' }, 1, ['slow']],
    [{ verdict: 'failing' }, 2, ['worse', 'bad']],
    [{ verdict: 'tolerated' }, 1, ['close']],
    [{ signature: 'place/edge' }, 1, ['worse']],
    [{ parameter: 'angle', bin: 1e-5 }, 1, ['bad']],
    [{ parameter: 'contact', bin: 1 }, 0, []],
  ] as const)('are listed and streamed by %j', async (choice, total, names) => {
    const filter = { run: await addRun(database, rows), order: 'worst' as const, ...firstPage, ...choice };
    const page = await reportResults(database, filter);
    expect([page.total, page.items.map(({ name }) => name)]).toEqual([total, names]);
    const streamed = [];
    for await (const some of streamReportedResults(database, filter)) streamed.push(...some);
    expect(streamed).toHaveLength(total);
  });

  test('are compared case by case', async () => {
    const side = (verdicts: Row['verdict'][]) =>
      addRun(
        database,
        verdicts.map((verdict, index) => ({ verdict, caseId: `c${index}` })),
      );
    const baseRun = await side(['pass', 'wrong', 'crash', 'pass', 'unsupported', 'wrong']);
    const headRun = await side(['invalid', 'tolerated', 'wrong', 'tolerated', 'wrong', 'unsupported', 'wrong']);
    const sides = { baseRun, headRun, baseKernel: 'native', headKernel: 'native', ...firstPage };
    const casesOf = async (change?: 'fix' | 'still failing') =>
      (await reportChanges(database, { ...sides, change })).cases.items.map(({ caseId }) => caseId);
    expect([await casesOf(), await casesOf('fix'), await casesOf('still failing')]).toEqual([
      ['c0', 'c4'],
      ['c1'],
      ['c2', 'c5'],
    ]);
    expect(await reportChanges(database, sides)).toMatchObject({ compared: 6, pruned: false });
    await database.query(`DELETE FROM results WHERE run_id = $1 AND verdict = 'pass'`, [baseRun]);
    expect(await reportChanges(database, sides)).toMatchObject({ compared: 4, pruned: true });
  });
});
