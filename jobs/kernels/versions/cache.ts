import { existsSync } from 'node:fs';
import { mkdtemp, readdir, rename, rm } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { withLock } from '../../lock.js';
import { VersionError } from './errors.js';

/** The folder that holds every installed release and built commit. All of it can be deleted at any time. */
export const versionCache = (home: string): string => resolve(home, 'kernels');

/** Makes the cache entry `name` unless it is there. An entry that exists is whole: it is filled aside, then renamed. */
export async function cached(home: string, name: string, fill: (staging: string) => Promise<void>): Promise<string> {
  const entry = join(versionCache(home), name);
  if (existsSync(entry)) return entry;
  try {
    await withLock(entry, async () => {
      if (!existsSync(entry)) await fillAside(entry, fill);
    });
  } catch (error) {
    if (error instanceof VersionError) throw error;
    if (!existsSync(entry)) throw new VersionError('farm', `cannot write ${entry}: ${String(error)}`);
  }
  return entry;
}

async function fillAside(entry: string, fill: (staging: string) => Promise<void>): Promise<void> {
  const [folder, prefix] = [dirname(entry), `.${basename(entry)}.partial-`];
  const abandoned = (await readdir(folder)).filter((name) => name.startsWith(prefix));
  await Promise.all(abandoned.map((name) => rm(join(folder, name), { recursive: true, force: true })));
  const staging = await mkdtemp(join(folder, prefix));
  try {
    await fill(staging);
    await rename(staging, entry);
  } finally {
    await rm(staging, { recursive: true, force: true });
  }
}
