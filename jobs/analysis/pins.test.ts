import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { resolveKernel } from '../kernels/resolve.js';
import { CaseRunner } from '../kernels/runner.js';
import { loadCase } from '../store/cases.js';
import { temporaryFarm } from '../testing/farm.js';
import { listPins, pinCase, readPinnedFolder, unpinCase } from './pins.js';
import { AWKWARD_TEXT, pairCase } from './testing/kernels.js';
import { examineFully, isRight } from './trial.js';

describe('the regression corpus', () => {
  const runner = new CaseRunner();
  afterAll(() => runner.close());

  test.each(readPinnedFolder().map((pin) => [pin.case.name, pin.case]))('native is right on %s', async (_, subject) => {
    const { ruling } = await examineFully(runner, subject, await resolveKernel('native'));
    expect(isRight(ruling), ruling.reason).toBe(true);
  });
});

describe('pinning', () => {
  let farm;
  beforeAll(async () => (farm = await temporaryFarm()));
  afterAll(() => farm.close());

  test('a case is pinned once, in the farm and as a file whose name stays in its folder', async () => {
    const folder = join(farm.settings.home, 'pins');
    const subject = pairCase(`../${AWKWARD_TEXT}`, 1);
    const pin = await pinCase(farm.database, subject, { note: 'once wrong', folder });
    expect(await pinCase(farm.database, subject, { note: 'once wrong', folder })).toEqual(pin);
    expect(pin.file.slice(folder.length)).toMatch(/^\/[a-z0-9-]+\.json$/);
    expect(JSON.parse(readFileSync(pin.file, 'utf8'))).toEqual({ ...subject, note: 'once wrong' });
    expect(await listPins(farm.database, folder)).toEqual([pin]);
    expect((await loadCase(farm.database, pin.id)).case).toEqual(pin.case);

    await unpinCase(farm.database, pin.id.slice(0, 6), folder);
    expect([existsSync(pin.file), await listPins(farm.database, folder)]).toEqual([false, []]);
  });

  test("the package's own corpus is listed, and cannot be unpinned from elsewhere", async () => {
    const [{ id }] = await listPins(farm.database);
    await expect(unpinCase(farm.database, id)).rejects.toThrow(/is pinned by .*corpus\/pinned/);
  });
});
