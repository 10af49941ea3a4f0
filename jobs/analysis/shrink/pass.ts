import type { Case } from '../../../corpus/format/index.js';

/** Builds a simpler case when called. It may be malformed or `undefined`: the shrinker parses it before use. */
export type Candidate = () => unknown;

/** One way to simplify, boldest candidates first. Applying any pass again and again must come to an end. */
export type Pass<C extends Case = Case> = (subject: C) => Iterable<Candidate>;

/** Ranges that cover `count` items in halves, then quarters, and so on down to single items; last ones first. */
export function* chunks(count: number): Generator<[start: number, end: number]> {
  for (let size = Math.ceil(count / 2); size >= 1; size = size === 1 ? 0 : Math.ceil(size / 2)) {
    for (let end = count; end > 0; end -= size) yield [Math.max(0, end - size), end];
  }
}

export function without<T extends object>(value: T, ...keys: string[]): T {
  return Object.fromEntries(Object.entries(value).filter(([key]) => !keys.includes(key))) as T;
}
