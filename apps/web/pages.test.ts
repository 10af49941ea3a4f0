import { rmSync } from 'node:fs';
import type { Browser, Locator, Page } from 'playwright-core';
import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest';
import { caseId } from '../../corpus/format/index.js';
import { testSettings } from '../../jobs/testing/farm.js';
import { Program } from '../../jobs/testing/processes.js';
import { haveTools } from '../../jobs/testing/servers.js';
import { until } from '../../jobs/testing/wait.js';
import { AWKWARD, cube, FLAWED } from '../server/testing/cases.js';
import { BROWSER, launchBrowser, paintOf } from './testing/browser.js';

const TOKEN = 'a-token-for-these-tests';

// One reader's visit to one `brepfarm serve`: each test goes on from where the last one ended.
describe.runIf(haveTools('the pages', BROWSER))('the pages, in Chromium', () => {
  const problems: string[] = [];
  let home: string;
  let program: Program;
  let browser: Browser;
  let page: Page;
  let url: string;

  const button = (name: string | RegExp, within: Page | Locator = page) =>
    within.getByRole('button', { name, exact: true });
  const region = (name: string) => page.getByRole('region', { name, exact: true });
  const settled = () =>
    page.waitForFunction(() => document.querySelector('h1') && !document.querySelector('[aria-busy="true"]'));
  const visit = (path: string) => page.goto(url + path).then(settled);
  const painted = (pane: Locator, isRight: (paint: Awaited<ReturnType<typeof paintOf>>) => boolean) =>
    until('the pane is painted', async () => isRight(await paintOf(pane)));

  beforeAll(async () => {
    const settings = testSettings();
    home = settings.home;
    program = new Program(['serve', '--port', '0', '--workers', '1', '--json', '--allow', FLAWED], {
      settings,
      env: { BREPFARM_TOKEN: TOKEN },
    });
    browser = await launchBrowser();
    ({ url } = await until('it listens', () => JSON.parse(program.stdout)));
    page = await browser.newPage({ viewport: { width: 1100, height: 800 }, reducedMotion: 'reduce' });
    page.setDefaultTimeout(120_000);
    page.on('console', (message) => message.type() === 'error' && problems.push(message.text()));
    page.on('pageerror', (error) => problems.push(String(error)));
    page.on('request', (request) => request.url().startsWith(url) || problems.push(`asked for ${request.url()}`));
  });

  afterEach(() => expect(problems.splice(0)).toEqual([]));

  afterAll(async () => {
    await browser?.close();
    await program?.end();
    rmSync(home, { recursive: true, force: true, maxRetries: 20 });
  });

  test('ask for the token, and then say what to do with an empty farm', async () => {
    await page.goto(url);
    await page.getByLabel('Token', { exact: true }).fill(TOKEN);
    await page.keyboard.press('Enter');
    await page.getByText('This farm has no results yet').waitFor();
    expect(problems.splice(0).filter((problem) => !problem.includes('401'))).toEqual([]);
    for (const name of ['Runs', 'Tolerance', 'Failures', 'Compare', 'Overview']) {
      await page.getByRole('navigation').getByRole('link', { name }).click();
      await page.getByRole('heading', { name, level: 1 }).waitFor();
      await button('Start a sweep').waitFor();
    }
  });

  test('start a sweep and follow it to its end', async () => {
    await button('Start a sweep').click();
    await page.getByLabel('rotated-cubes').waitFor();
    await page.locator('dialog [type=checkbox]').evaluateAll((boxes: HTMLInputElement[]) => {
      for (const box of boxes)
        if (box.checked !== ['rotated-cubes', 'native', 'jscad'].includes(box.value)) box.click();
    });
    await page.getByLabel('Cases in all').fill('120');
    await button('Start').click();
    await page.getByText(/120 cases · started .* · finished in/).waitFor();
    await region('Results').getByText('1 to 20 of 240').waitFor();
  });

  test('follow a failure to its solid, and minimise it', async () => {
    await page.getByRole('navigation').getByRole('link', { name: 'Failures' }).click();
    await page.getByRole('link', { name: 'closed/about-three' }).click();
    await painted(region('native'), ({ faces, marks, shades }) => faces > 0.02 && shades >= 2 && marks === 0);
    await painted(region('jscad'), ({ marks }) => marks > 0);

    const whole = await paintOf(region('native'));
    await button('z').click();
    await painted(region('native'), ({ faces }) => faces < 0.8 * whole.faces);

    await button('Minimise').click();
    const [before, after] = (await page.getByText(/^Shrunk from/).innerText()).match(/\d+/g)!.map(Number);
    expect(after).toBeLessThan(before);
    await page.getByRole('link', { name: 'Open the smaller case' }).click();
    await page.getByText('Minimised from a larger case').waitFor();
    await region('jscad').getByText('invalid', { exact: true }).waitFor();
    await button('Pin').click();
    await button('Pinned').waitFor();

    // Both links are the farm's own, and not the address's.
    const smaller = new URL(page.url()).pathname;
    await visit(smaller);
    await page.getByRole('link', { name: 'Minimised from a larger case' }).click();
    expect(await page.getByRole('link', { name: 'Open the smaller case' }).getAttribute('href')).toBe(smaller);
    await visit('/triage');
    expect(await page.locator('tr', { has: page.locator(`a[href="${smaller}"]`) }).innerText()).toContain('jscad');
  });

  test('plot the turned cubes, with the filters in the address', async () => {
    await visit('/tolerance');
    await page.getByLabel('Contact').selectOption('about-three');
    await page.reload().then(settled);
    expect(await page.getByLabel('Contact').inputValue()).toBe('about-three');
    await page
      .getByRole('img', { name: /^Failure rate against angle/ })
      .locator('[aria-label=line] path')
      .nth(1)
      .waitFor({ state: 'attached' });
    expect(await page.locator('.tiles').innerText()).toMatch(
      /native\s+Holds\s*in \d+ cases[^]*jscad\s+[\d.e-]+°\s*breaking point/,
    );
  });

  test('zoom to a crack of 1e-9 with one click, and by keyboard', async () => {
    const data = { cases: [cube(AWKWARD), cube('crack', 'crack')], kernels: ['native', FLAWED], label: AWKWARD };
    await page.request.post(`${url}/api/runs`, { data });
    await visit('/runs/2');
    await page.getByText(/finished in/).waitFor();
    await visit(`/cases/${caseId(data.cases[1])}`);
    const pane = region(FLAWED);
    const ruler = async () => Number(await pane.locator('.ruler').innerText());
    await button('4 open edges', pane).click();
    await until('it has zoomed', async () => (await ruler()) <= 2e-9);
    // The cube's corner is still a corner: the two faces that look this way fill about a fifth of the picture.
    await painted(region('native'), ({ faces, shades }) => shades === 2 && faces > 0.1 && faces < 0.4);
    await painted(pane, ({ marks }) => marks > 0);
    const close = await ruler();
    for (const key of ['-', '-']) await pane.locator('canvas').press(key);
    await until('it has zoomed out', async () => (await ruler()) > close);

    const wider = await ruler();
    await button('y').click();
    await page.waitForURL(/cut=y/);
    await page.reload();
    await button('1 of 4 open edges', pane).waitFor();
    expect([await ruler(), await button('y').getAttribute('aria-pressed')]).toEqual([wider, 'true']);
  });

  test('show markup as text, and fit a narrow screen', async () => {
    await page.setViewportSize({ width: 375, height: 700 });
    const paths = [
      '/',
      '/runs',
      '/runs/2',
      '/failures',
      '/compare?base=2&head=2',
      `/cases/${caseId(cube(AWKWARD))}`,
      '/runs/1',
      '/tolerance?run=1',
    ];
    for (const path of paths) {
      await visit(path);
      if (path !== '/runs/1') expect(await page.locator('main').textContent(), path).toContain('<img src=x');
      expect(await page.locator('main img').count(), path).toBe(0);
      expect(await page.evaluate(() => document.documentElement.scrollWidth), path).toBe(375);
    }
  });

  test('sign out', async () => {
    await button('Sign out').click();
    await page.getByText('This farm asks for its token').waitFor();
    expect((await page.request.get(`${url}/api/runs`)).status()).toBe(401);
    expect(problems.splice(0).filter((problem) => !problem.includes('401'))).toEqual([]);
  });
});
