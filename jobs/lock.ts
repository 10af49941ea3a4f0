import { mkdir } from 'node:fs/promises';
import { dirname } from 'node:path';
import lockfile from 'proper-lockfile';

/** A holder renews its lock while it lives, so one this old was left by a process that died. */
const STALE_LOCK_MS = 20_000;
const WAIT_FOR_LOCK = { retries: 4000, factor: 1.3, minTimeout: 50, maxTimeout: 300 };

/** Runs `work` while no other process of this node is working on `path`. A holder that is frozen for long loses the lock. */
export async function withLock<T>(path: string, work: () => Promise<T>, { forever = false } = {}): Promise<T> {
  await mkdir(dirname(path), { recursive: true });
  const retries = { ...WAIT_FOR_LOCK, forever };
  const options = { realpath: false, stale: STALE_LOCK_MS, retries, onCompromised: () => undefined };
  const release = await lockfile.lock(path, options);
  try {
    return await work();
  } finally {
    await release().catch(() => undefined);
  }
}
