import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, readdir, rename, rm } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import lockfile from 'proper-lockfile';
import { VersionError } from './errors.js';

/** A holder renews its lock while it lives, so one this old was left by a process that died. */
const STALE_LOCK_MS = 20_000;
const WAIT_FOR_LOCK = { retries: 4000, factor: 1.3, minTimeout: 50, maxTimeout: 300 };

/** The folder that holds every installed release and built commit. All of it can be deleted at any time. */
export const versionCache = (home: string): string => resolve(home, 'kernels');

/** Runs `work` while no other process of this node is working on `path`. */
export async function withLock<T>(path: string, work: () => Promise<T>): Promise<T> {
  await mkdir(dirname(path), { recursive: true });
  // Losing the lock can only cost a doubled effort, since entries appear by an atomic rename.
  const options = { realpath: false, stale: STALE_LOCK_MS, retries: WAIT_FOR_LOCK, onCompromised: () => undefined };
  const release = await lockfile.lock(path, options);
  try {
    return await work();
  } finally {
    await release().catch(() => undefined);
  }
}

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
