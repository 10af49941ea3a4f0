/** The items by their keys, each list in the order given. */
export function groupBy<T, Key>(items: Iterable<T>, keyOf: (item: T) => Key): Map<Key, T[]> {
  const groups = new Map<Key, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

export function sumOf<T>(items: Iterable<T>, valueOf: (item: T) => number): number {
  let sum = 0;
  for (const item of items) sum += valueOf(item);
  return sum;
}

/** The first of the items with the least cost. There must be one. */
export function leastBy<T>(items: readonly T[], costOf: (item: T) => number): T {
  let [best, least] = [items[0], Infinity];
  for (const item of items) {
    const cost = costOf(item);
    if (cost < least) [best, least] = [item, cost];
  }
  return best;
}

export function remembered<Key, T>(known: Map<Key, T>, key: Key, make: () => T): T {
  const value = known.get(key) ?? make();
  known.set(key, value);
  return value;
}

/** Parts a list into at most `count` runs, and gives the largest item of each, with the size of the whole run. */
export function largestOfRuns<T>(
  items: readonly T[],
  count: number,
  sizeOf: (item: T) => number,
): { largest: T; total: number }[] {
  const stride = Math.ceil(items.length / count);
  return Array.from({ length: stride && Math.ceil(items.length / stride) }, (_, i) => {
    const run = items.slice(i * stride, (i + 1) * stride);
    return { largest: leastBy(run, (item) => -sizeOf(item)), total: sumOf(run, sizeOf) };
  });
}
