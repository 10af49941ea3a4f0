export type Standing = 'good' | 'bad' | 'untestable';

/**
 * Given `count` versions of which the first is good and the last is bad, finds a bad one that follows a good one.
 * Untestable versions just before it may be the true culprit, so they are all suspects: `lastGood + 1` to `firstBad`.
 */
export async function findFirstBad(
  count: number,
  test: (index: number) => Promise<Standing>,
): Promise<{ lastGood: number; firstBad: number }> {
  let [lastGood, firstBad] = [0, count - 1];
  const untestable = new Set<number>();
  for (;;) {
    const middle = (lastGood + firstBad) / 2;
    const open = Array.from({ length: firstBad - lastGood - 1 }, (_, i) => lastGood + 1 + i).filter(
      (index) => !untestable.has(index),
    );
    if (open.length === 0) return { lastGood, firstBad };
    const next = open.reduce((best, index) => (Math.abs(index - middle) < Math.abs(best - middle) ? index : best));
    const standing = await test(next);
    if (standing === 'good') lastGood = next;
    else if (standing === 'bad') firstBad = next;
    else untestable.add(next);
  }
}
