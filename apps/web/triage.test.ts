import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { parseCase } from '../../corpus/format/index.js';
import { readPinnedFolder } from '../../jobs/analysis/pins.js';
import { solidFile } from '../../jobs/kernels/native/files.js';
import { countNews } from '../../jobs/store/accepted.js';
import { encodeAnswer } from '../../jobs/store/answer-codec.js';
import { loadPins, saveCase, savePin } from '../../jobs/store/pins.js';
import { addRun, sameCases } from '../../jobs/store/reports/testing/history.js';
import { haveTools } from '../../jobs/testing/servers.js';
import { AWKWARD, cube } from '../server/testing/cases.js';
import { BROWSER } from './testing/browser.js';
import { Site } from './testing/site.js';

const BUG = 'https://tracker.example/bugs/12?a=1&b=(2)';
const TETRAHEDRON = 'v 0 0 0\nv 6 0 0\nv 0 1 0\nv 0 0 1\nf 1 3 2\nf 1 2 4\nf 2 3 4\nf 1 4 3\n';

describe.runIf(haveTools('the pages', BROWSER))('triage, in Chromium', () => {
  const site = new Site();
  const dialog = () => site.page.getByRole('dialog');

  async function accept(reason: string): Promise<void> {
    await dialog().getByLabel('Reason').fill(reason);
    await site.button('Accept', dialog()).click();
    await dialog().waitFor({ state: 'detached' });
  }

  async function check(name: string, content: string | Uint8Array): Promise<void> {
    await site.visit('/runs');
    await site.button('Check a file').click();
    await dialog()
      .locator('[type=file]')
      .setInputFiles({ name, mimeType: 'text/plain', buffer: Buffer.from(content) });
    for (const kernel of ['manifold', 'jscad']) await dialog().getByLabel(kernel, { exact: true }).uncheck();
    await site.button('Check').click();
  }

  test('a group is accepted with its regressions, shown so everywhere, and withdrawn', async () => {
    const caseId = await saveCase(site.database, cube('regressed'));
    await addRun(site.database, [...sameCases(9, 2), { caseId }]);
    const run = await addRun(site.database, [...sameCases(9, 2), { caseId, verdict: 'wrong' }]);
    await site.visit('/failures');
    await site.button('Accept').click();
    await dialog().getByLabel('Also its regressions in run 2').check();
    await accept(`See ${BUG}, and javascript:alert(1) ${AWKWARD.split('\n')[0]}`);
    await site.link(BUG).waitFor();
    expect(await countNews(site.database, run)).toBe(0);

    for (const path of ['/failures', '/runs/2', '/compare?base=1&head=2', `/cases/${caseId}`, '/triage']) {
      await site.visit(path);
      await site.reads('<img src=x');
      const links = await site.page
        .locator('main a[target]')
        .evaluateAll((all) => all.map((link) => link.getAttribute('href')));
      expect(new Set(links), path).toEqual(new Set([BUG]));
    }
    await site.button('Withdraw', site.page.locator('tr', { hasText: 'wrong/cubes' })).click();
    await site.button('Withdraw', dialog()).click();
    await site.link('wrong/cubes').waitFor({ state: 'detached' });
    expect(await countNews(site.database, run)).toBe(2);
  });

  test('a regression is accepted by its case, and the overview is calm again', async () => {
    await addRun(site.database, sameCases(3, 0));
    await addRun(site.database, sameCases(3, 1, {}, { verdict: 'unsupported' }));
    await site.visit('/');
    await site.link('1 regression since run 1').click();
    await site.button('Accept').click();
    await accept('dropped on purpose');
    await site.reads(/Regressions 1\s?1 accepted/);
    await site.link('Overview').click();
    await site.reads(/Nothing needs attention.*no change/);
  });

  test('pins are listed with their notes and kernels, and a note is not lost to one click', async () => {
    const id = await savePin(site.database, cube('kept'), 'leaves a sheet', 'manifold');
    await site.visit('/triage');
    await site.reads('kept leaves a sheet manifold');
    await site.button('Pinned').click();
    await site.button('Keep it').click();
    await site.button('Edit note').click();
    await dialog().getByLabel('Note').fill('leaves two sheets');
    await site.button('Save').click();
    await site.reads('leaves two sheets');
    expect(await loadPins(site.database)).toMatchObject([{ id, note: 'leaves two sheets' }]);
    await site.button('Pinned').click();
    await site.button('Unpin').click();
    await site.link('kept').waitFor({ state: 'detached' });
  });

  test('a pin of the corpus opens, runs another kernel, and its panes do not contradict each other', async () => {
    const pin = readPinnedFolder().find((each) => each.case.name === 'A flush cut after a full turn')!;
    await site.visit('/triage');
    await site.link(pin.case.name).click();
    await site.reads(/tolerated.*read to the last digit, the area is 12/, site.region('native'));
    await site.page.getByLabel('Run another kernel').selectOption('manifold');
    await site.reads(/wrong.*not the 10 that the case expects/, site.region('manifold'));
    await site.button('Minimise').waitFor();
  });

  test('a mesh and a STEP file open as cases, a list starts a run, and a bad file is named', async () => {
    await check('wedge.OBJ', TETRAHEDRON);
    await site.reads(/pass .*volume 1 /, site.region('native'));
    await check('cube.step', solidFile(cube('cube'), 'step', 'cube.step'));
    await site.reads(/^cube\.step .*step characters \d+/);
    await check('two.jsonl', [cube('a'), cube('b')].map((each) => JSON.stringify(each)).join('\n'));
    await site.reads('Run 1 · two.jsonl 0 of 2 cases');
    await check('bad.json', '{"name": "bad",\n"model": {"type": "bocks"}}');
    await site.reads(/bad\.json:2.*bocks/, dialog());
  });

  test('a pane tells an empty mesh from an empty result', async () => {
    const caseId = await saveCase(site.database, cube('unmeshed'));
    await addRun(site.database, [{ caseId, verdict: 'wrong' }]);
    const mesh = { positions: new Float64Array(), triangles: new Uint32Array() };
    await site.database.query('INSERT INTO answers SELECT run_id, ordinal, kernel, $1 FROM results', [
      encodeAnswer({ status: 'ok', mesh, measures: { solids: 1 } }),
    ]);
    await site.visit(`/cases/${caseId}`);
    await site.reads('The mesh is empty, though', site.region('native'));
  });

  test('occt and verb have scripts, and a download that is refused says why and saves nothing', async () => {
    const plane = { type: 'plane', point: [0, 0, 0], normal: [0, 0, 1] };
    const subjects = {
      verb: parseCase({ name: 'circle', intersect: [{ type: 'sphere', radius: 1 }, plane] }),
      occt: cube('lost'),
    };
    for (const [kernel, subject] of Object.entries(subjects)) {
      const caseId = await saveCase(site.database, subject);
      await addRun(site.database, [{ kernel, caseId, verdict: 'crash' }]);
      await site.visit(`/cases/${caseId}`);
      await site.link('Script').waitFor();
      if (kernel === 'verb') await site.reads('A · sphere B · plane', site.region('Input'));
    }
    const saved = site.page.waitForEvent('download');
    await site.link('Mesh').click();
    await site.reads('There is no mesh.', site.page.getByRole('alert'));
    await site.link('Download case').click();
    expect(JSON.parse(readFileSync(await (await saved).path(), 'utf8'))).toEqual(subjects.occt);
  });
});
