import { createHash } from 'node:crypto';

/** Bounds what one cache holds alive, by the length of the texts: a parsed part is some ten times its text. */
const CACHED_CHARACTERS = 16 << 20;

/**
 * Remembers what `work` made of the texts of the STEP parts met last, as a part usually comes in many cases. What is
 * forgotten goes to `release`, and never the value that was just asked for.
 */
export function cachedByText<T>(
  work: (text: string) => T,
  release?: (value: T) => void,
  mostTexts = Infinity,
): (text: string) => T {
  const cache = new Map<string, T>();
  let characters = 0;
  return (text) => {
    const value = cache.has(text) ? (cache.get(text) as T) : work(text);
    if (!cache.delete(text)) characters += text.length;
    for (const [oldest, stale] of cache) {
      if (characters <= CACHED_CHARACTERS && cache.size < mostTexts) break;
      cache.delete(oldest);
      characters -= oldest.length;
      release?.(stale);
    }
    cache.set(text, value);
    return value;
  };
}

/** The SHA-256 of a part's text as UTF-8, in hexadecimal. */
export const partHash = cachedByText((text) => createHash('sha256').update(text).digest('hex'));
