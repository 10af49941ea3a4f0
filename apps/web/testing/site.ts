import type { Browser, Locator, Page } from 'playwright-core';
import { afterAll, afterEach, beforeAll, beforeEach, expect } from 'vitest';
import type { Farm } from '../../../jobs/farm.js';
import { forgetHistory } from '../../../jobs/store/reports/testing/history.js';
import { temporaryFarm } from '../../../jobs/testing/farm.js';
import { until } from '../../../jobs/testing/wait.js';
import { buildServer } from '../../server/app.js';
import type { Api } from '../../server/context.js';
import { launchBrowser } from './browser.js';

/** One browser, one server and one database for a suite. No worker runs: each test begins with no runs, and writes its own. */
export class Site {
  farm!: Farm;
  page!: Page;
  url!: string;
  private api!: Api;
  private browser!: Browser;
  private readonly problems: string[] = [];

  constructor() {
    beforeAll(async () => {
      [this.farm, this.browser] = await Promise.all([temporaryFarm(), launchBrowser()]);
      this.api = await buildServer(this.farm, { allow: [], log: (line) => this.problems.push(line) });
      this.url = await this.api.listen({ host: '127.0.0.1', port: 0 });
      this.page = await this.browser.newPage({ viewport: { width: 1100, height: 800 }, reducedMotion: 'reduce' });
      this.page.setDefaultTimeout(120_000);
      this.page.on('pageerror', (error) => this.problems.push(String(error)));
    });
    beforeEach(() => forgetHistory(this.database));
    afterEach(() => expect(this.problems.splice(0)).toEqual([]));
    afterAll(async () => {
      await this.browser?.close();
      await this.api?.close();
      await this.farm?.close();
    });
  }

  get database() {
    return this.farm.database;
  }

  async visit(path: string): Promise<void> {
    await this.page.goto(this.url + path);
  }

  button(name: string, within: Page | Locator = this.page): Locator {
    return within.getByRole('button', { name, exact: true });
  }

  link(name: string | RegExp, within: Page | Locator = this.page): Locator {
    return within.getByRole('link', { name, exact: true });
  }

  region(name: string): Locator {
    return this.page.getByRole('region', { name, exact: true });
  }

  /** Waits until an element's text, with its spaces made single, matches; and gives that text. */
  async reads(pattern: string | RegExp, within: Locator = this.page.locator('main')): Promise<string> {
    let text = '';
    await until('the page reads so', async () => {
      text = (await within.innerText()).replace(/\s+/g, ' ');
      return typeof pattern === 'string' ? text.includes(pattern) : pattern.test(text);
    }).catch(() => expect(text).toMatch(pattern));
    return text;
  }
}
