import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { openFarm, type Farm } from '../farm.js';
import { readSettings, type Settings } from '../settings.js';

export const temporaryFolder = () => mkdtempSync(join(tmpdir(), 'brepfarm-test-'));

/** Settings that ignore the environment, with short intervals. */
export function testSettings(overrides: Partial<Settings> = {}): Settings {
  const home = overrides.home ?? temporaryFolder();
  return { ...readSettings({}), heartbeatMs: 300, stallMs: 5000, batchMs: 300, ...overrides, home };
}

/** A farm in a temporary folder, which `close` removes. It takes a second or two to make: share one in a file. */
export async function temporaryFarm(overrides: Partial<Settings> = {}): Promise<Farm> {
  const settings = testSettings(overrides);
  const farm = await openFarm(settings);
  return { ...farm, close: () => farm.close().finally(() => rmSync(settings.home, { recursive: true, force: true })) };
}
