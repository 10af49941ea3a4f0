/** How the head's times stand to the base's, over the same cases. */
export interface TimeShift {
  /** The median of the cases' ratios, and its 99% confidence interval. */
  ratio: number;
  low: number;
  high: number;
  /** `same` unless the whole interval lies beyond the noise. */
  trend: 'slower' | 'faster' | 'same';
  /** Whether the two kernels were timed again, turn about, on one machine. */
  retimed: boolean;
}

/** Added to both times, so that a case too quick to time counts as unchanged. */
const CLOCK_GRAIN_MS = 0.05;

/**
 * Cases of one run share its machine and its load, so no number of them averages that out: stored times must differ by
 * far more than times taken turn about.
 */
const NOISE = { retimed: 1.1, stored: 1.5 };

/** Each tail of a 99% interval. Fewer than eight cases cannot reach it. */
const TAIL = 0.005;

export function shiftInTime(pairs: readonly (readonly number[])[], retimed: boolean): TimeShift | undefined {
  if (pairs.length === 0) return undefined;
  const ratios = pairs.map(([base, head]) => (head + CLOCK_GRAIN_MS) / (base + CLOCK_GRAIN_MS)).sort((a, b) => a - b);
  const last = ratios.length - 1;
  const ratio = Math.sqrt(ratios[Math.floor(last / 2)] * ratios[Math.ceil(last / 2)]);
  const rank = signTestRank(ratios.length);
  const [low, high] = [ratios[Math.max(rank, 0)], ratios[last - Math.max(rank, 0)]];
  const noise = rank < 0 ? Infinity : retimed ? NOISE.retimed : NOISE.stored;
  return { ratio, low, high, trend: low > noise ? 'slower' : high < 1 / noise ? 'faster' : 'same', retimed };
}

/** Whether stored times hint at a change that is worth timing again. */
export const deservesRetiming = ({ low, high }: TimeShift): boolean => low > NOISE.retimed || high < 1 / NOISE.retimed;

/** The largest k for which at most k heads in n tosses of a coin has a chance within `TAIL`; -1 if there is none. */
export function signTestRank(n: number): number {
  let logChance = -n * Math.LN2;
  let total = 0;
  for (let k = 0; k <= n; k++) {
    total += Math.exp(logChance);
    if (total > TAIL) return k - 1;
    logChance += Math.log((n - k) / (k + 1));
  }
  return -1;
}
