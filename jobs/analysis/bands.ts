import type { Stress } from '../../corpus/families/index.js';

export type Range = Pick<Stress, 'min' | 'max' | 'scale'>;

export interface Sample<Failure> {
  value: number;
  failure?: Failure;
}

/** A stretch in which every value tried fails. */
export interface Band<Failure> {
  from: number;
  to: number;
  /** The nearest values on either side that pass; absent where the band reaches the end of the range. */
  passesBelow?: number;
  passesAbove?: number;
  /** The failures at the values tried, in order. */
  failures: Failure[];
}

/** An edge is narrowed to a 64th of the distance between two points of the scan. */
const HALVINGS = 6;

/** The value a share of the way from `a` to `b`, with no more digits than it takes to lie about there. */
function between(a: number, b: number, share: number, scale: Range['scale'], slack: number): number {
  const at = (t: number) => (scale === 'log' ? a * (b / a) ** t : a + (b - a) * t);
  if (scale === 'integer') return Math.round(at(share));
  for (let digits = 1; digits < 17; digits++) {
    const value = Number(at(share).toPrecision(digits));
    if (value >= at(share - slack) && value <= at(share + slack)) return value;
  }
  return at(share);
}

/**
 * Finds where in a range a test fails. Failure is not monotone, so it scans the whole range first, and only then
 * narrows each edge that the scan shows. A band that lies between two points of the scan is found only if one of
 * `landmarks` lies in it.
 */
export async function findBands<Failure>(
  { min, max, scale }: Range,
  failureAt: (value: number) => Promise<Failure | undefined>,
  { points, landmarks = [] }: { points: number; landmarks?: readonly number[] },
): Promise<{ bands: Band<Failure>[]; samples: Sample<Failure>[] }> {
  const tried = new Map<number, Sample<Failure>>();
  const sample = async (value: number): Promise<Sample<Failure>> => {
    const known = tried.get(value) ?? { value, failure: await failureAt(value) };
    tried.set(value, known);
    return known;
  };
  const inOrder = () => [...tried.values()].sort((a, b) => a.value - b.value);

  const steps = points - 1;
  const inner = Array.from({ length: steps - 1 }, (_, i) => between(min, max, (i + 1) / steps, scale, 0.2 / steps));
  for (const value of [min, ...inner, max, ...landmarks]) await sample(value);

  const scan = inOrder().filter(({ value }) => value >= min && value <= max);
  for (let i = 1; i < scan.length; i++) {
    let [below, above] = [scan[i - 1], scan[i]];
    for (let step = 0; step < HALVINGS && !below.failure !== !above.failure; step++) {
      const middle = await sample(between(below.value, above.value, 0.5, scale, 0.1));
      if (!middle.failure === !below.failure) below = middle;
      else above = middle;
    }
  }
  return { bands: bandsAmong(inOrder()), samples: inOrder() };
}

function bandsAmong<Failure>(samples: readonly Sample<Failure>[]): Band<Failure>[] {
  const bands: Band<Failure>[] = [];
  samples.forEach(({ value, failure }, i) => {
    if (!failure) return;
    const before = samples[i - 1];
    if (!before?.failure) bands.push({ from: value, to: value, passesBelow: before?.value, failures: [] });
    const band = Object.assign(bands[bands.length - 1], { to: value, passesAbove: samples[i + 1]?.value });
    band.failures.push(failure);
  });
  return bands;
}
