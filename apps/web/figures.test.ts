import { describe, expect, test } from 'vitest';
import { saveAcceptances } from '../../jobs/store/accepted.js';
import { addNight, addResults, addRun, sameCases, times, type Row } from '../../jobs/store/reports/testing/history.js';
import { haveTools } from '../../jobs/testing/servers.js';
import { BROWSER } from './testing/browser.js';
import { Site } from './testing/site.js';

describe.runIf(haveTools('the pages', BROWSER))('in Chromium', () => {
  const site = new Site();
  const heading = () => site.page.getByRole('heading', { level: 1 });
  const run = (...args: Parameters<typeof addRun> extends [unknown, ...infer Rest] ? Rest : never) =>
    addRun(site.database, ...args);
  const night = (schedule: string, rows: Row[]) => addNight(site.database, schedule, rows);
  const menu = (name: string) => site.link(name, site.page.getByRole('navigation', { name: 'Sections' }));

  describe('the overview', () => {
    test('leads with the regressions of any schedule, for as long as they are open', async () => {
      await saveAcceptances(site.database, 'native', ['wrong/cubes'], 'known');
      for (const failing of [0, 14]) {
        await night('first', sameCases(20, failing));
        await night('second', sameCases(20, 0, { family: 'spheres' }));
      }
      await site.visit('/');
      await site.reads(/^14 regressions$/, heading());
      await site.reads('native cubes 14 regressions since run 1 14 of 20 first', site.region('Needs attention'));
      await site.reads('no change', site.region('Standing of second'));
      await night('first', sameCases(20, 14));
      await site.visit('/');
      await site.link('14 regressions still open since run 1').click();
      await site.reads('Regressions 14');
    });

    test('compares the same cases one by one, and calls a new seed no worse for one case', async () => {
      await run([...sameCases(80, 80, { family: 'mended' }), ...sameCases(80, 32, { family: 'broken' })]);
      await run([...sameCases(80, 0, { family: 'mended' }), ...sameCases(80, 64, { family: 'broken' })]);
      await run(times(200, { kernel: 'jscad' }));
      await run([...times(199, { kernel: 'jscad' }), { kernel: 'jscad', verdict: 'crash' }]);
      await site.visit('/');
      await site.reads(/native ▲ worse · 32 regressions/);
      await site.reads(/jscad no change 0.5%/);
      await site.reads('jscad cubes 1 failure not accepted', site.region('Needs attention'));
      await saveAcceptances(site.database, 'jscad', ['crash/cubes'], 'known');
      await site.visit('/');
      await site.reads('1 of 200 cases, all accepted');
      expect(await site.region('Needs attention').innerText()).not.toContain('jscad');
    });

    test('says that a night did not run, and counts only the cases that were run', async () => {
      await run(times(1136), 'stopped', { state: 'cancelled', planned: 50_004 });
      await addNight(site.database, 'nightly', [], {
        planned: 204,
        error: 'its run 2 got no result within the budget',
      });
      await site.visit('/');
      await site.reads('1 run that fell short', heading());
      await site.reads('ended in an error, after 0 of 204 cases. Its run 2 got no result');
      await site.reads('1,136 of 50,004', site.region('Latest runs'));
    });

    test('sets two rates side by side only over the same families', async () => {
      await run(sameCases(60, 1));
      await run([...sameCases(60, 1), ...sameCases(60, 19, { family: 'spheres' })]);
      await site.visit('/');
      await site.reads(/16.7%\s?failing 20 of 120 cases 1.7% → 1.7% on the 1 family shared with run 1/);
    });

    test('cancels one of two sweeps, and only when told twice', async () => {
      for (const label of ['older', 'newer']) await run(times(1), label, { state: 'paused', planned: 9 });
      await site.visit('/');
      await site.button('Cancel').first().dblclick();
      await site.button('Cancel the run').dblclick();
      await site.region('Progress of run 2').waitFor({ state: 'detached' });
      expect(await site.database.query('SELECT state FROM runs ORDER BY id')).toEqual([
        { state: 'paused' },
        { state: 'cancelled' },
      ]);
    });

    test('keeps an open sweep form when another run starts, and words its errors', async () => {
      await site.visit('/');
      await site.button('Start a sweep').click();
      await site.page.getByLabel('Tolerances').fill('0, tight');
      await run(times(1), 'elsewhere', { state: 'paused', planned: 9 });
      await site.reads('Latest runs');
      await site.button('Start').click();
      await site.reads('Tolerances: entry 2 must be a number from 0 to 1e6.', site.page.getByRole('dialog'));
      await site.visit('/runs/99');
      await site.reads(/^There is no run 99\.$/);
    });
  });

  test('Compare counts a lost feature, passes over a cancelled run, and keeps its selectors', async () => {
    await run(sameCases(50, 0), undefined, { seed: '1' });
    await run(times(3), undefined, { state: 'cancelled', planned: 50 });
    await run(sameCases(50, 40, {}, { verdict: 'unsupported' }), undefined, { seed: '1' });
    await site.visit('/compare');
    await site.reads('Compared on the 50 cases that both sides have. Regressions 40');
    expect(site.page.url()).toMatch(/base=1&.*head=3/);
    await site.page.getByLabel('Base run').selectOption('3');
    await site.reads('Both sides are the same');
    expect(await site.page.getByRole('combobox').count()).toBe(4);
  });

  describe('Failures', () => {
    test('claims nothing of a run that has just begun or was cancelled, and follows it', async () => {
      const id = await run([], undefined, { state: 'running', planned: 100 });
      await site.visit('/failures');
      await site.reads(/Run 1 is running, and has done 0 of 100 cases.*Nothing was judged/);
      await addResults(site.database, id, [{ verdict: 'crash' }]);
      await site.reads('crash/cubes');
      await run(times(5), undefined, { state: 'cancelled', planned: 100 });
      await site.visit('/failures?run=2');
      await site.reads(/cancelled after 5 of 100 cases.*No failure in the part that ran/);
    });

    test('gives one family its own count and example', async () => {
      const failure = (family: string, bytes: number): Row => ({
        family,
        bytes,
        verdict: 'wrong',
        reason: `of ${family}`,
        parameters: { contact: 'face' },
      });
      await run([...times(10, failure('cubes', 10)), failure('spheres', 99)]);
      await site.visit('/failures?family=spheres');
      await site.reads('wrong/face of spheres native wrong 1 ');
    });

    test('and Tolerance put their run in the address', async () => {
      await run(times(1, { parameters: { angle: 1 } }));
      for (const name of ['Failures', 'Tolerance']) {
        await site.visit('/');
        await menu(name).click();
        await site.page.waitForURL(`**/${name.toLowerCase()}?run=1`);
      }
    });
  });

  describe('Tolerance', () => {
    test('draws no conclusion from eight cases, takes the mildest size, and drops a family that a run lacks', async () => {
      const sized = (size: number, row: Row = {}): Row => ({ parameters: { size }, ...row });
      await run(times(8, sized(1, { family: 'spheres' })));
      await run([sized(1), sized(1e6), ...[2e-6, 3e-3, 4e5].map((size) => sized(size, { verdict: 'wrong' }))]);
      await site.visit('/tolerance?run=1&family=spheres');
      expect(await site.reads('Too few cases')).not.toMatch(/holds/i);
      await site.page.getByRole('combobox', { name: 'Run' }).selectOption('2');
      await site.reads(/native 0.003\s?breaking point/);
      expect(site.page.url()).not.toContain('spheres');
    });

    test('follows the contact, and lists by keyboard the failures of one cell', async () => {
      const at = (contact: string, caseTolerance: number, row: Row = {}): Row => ({
        parameters: { angle: 1e-5, contact },
        caseTolerance,
        ...row,
      });
      const wrong: Row = { verdict: 'wrong', deviation: 0.1 };
      await run([...times(3, at('edge', 0, wrong)), at('edge', 1e-6, wrong), ...times(4, at('face', 0))], undefined, {
        seed: '77',
      });
      await site.visit('/tolerance');
      await site.reads('native 50%', site.region('What would pass'));
      await site.page.getByLabel('Contact').selectOption('face');
      await site.reads('native 100%', site.region('What would pass'));
      await site.page.getByLabel('Contact').selectOption('edge');
      await site.reads('native 0%', site.region('What would pass'));

      const cells = site.page.getByRole('application', { name: /^Failure rate by angle and tolerance/ });
      await cells.press('End');
      await site.reads('1 of 1 fail (100%) at tolerance 1e-6', cells);
      await cells.press('Enter');
      await site.reads('seed 77');
      const results = await site.reads(/Tolerance asked.* 1e-6 /, site.region('Results'));
      expect(results.match(/case \d+/g)).toHaveLength(1);
      const csv = await site.page.request.get(site.url + (await site.link('Download CSV').getAttribute('href')));
      expect(await csv.text()).toMatch(/,caseTolerance,.*\r?\n.*,0.000001,.*\r?\n$/);
    });
  });

  test('a run’s page goes on after a 502', async () => {
    const id = await run(times(1), undefined, { state: 'paused', planned: 9 });
    await site.visit('/runs/1');
    await site.reads('1 of 9 cases');
    await site.page.route('**/api/runs/1', (route) => route.fulfill({ status: 502, body: 'Bad Gateway' }), {
      times: 1,
    });
    await site.reads('The server answered 502.');
    await site.database.query('UPDATE run_sources SET done = 5 WHERE run_id = $1', [id]);
    expect(await site.reads('5 of 9 cases')).not.toContain('502.');
  });

  test('a kernel has one mark on every page', async () => {
    await run(times(1, { kernel: 'exec:a' }));
    await run(times(1, { kernel: 'exec:b' }));
    const markAt = async (path: string) => {
      await site.visit(path);
      return site.page.locator('[title="exec:a"] svg').first().innerHTML();
    };
    expect(await markAt('/runs')).toBe(await markAt('/runs/1'));
  });
});
