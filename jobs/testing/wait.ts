import { pause } from '../time.js';

/** Polls until `probe` gives something truthy. A probe that throws, as in an outage, counts as not yet. */
export async function until<T>(
  what: string,
  probe: () => T | Promise<T>,
  patienceMs = 90_000,
): Promise<NonNullable<T>> {
  let failure: unknown;
  for (const deadline = Date.now() + patienceMs; Date.now() < deadline; await pause(40)) {
    try {
      const value = await probe();
      if (value) return value;
    } catch (error) {
      failure = error;
    }
  }
  throw new Error(`gave up waiting until ${what}`, { cause: failure });
}
