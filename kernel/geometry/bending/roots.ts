import type { Bernstein } from '../../math/bernstein.js';

/** Where a continuous function is zero between two places at which its signs differ (the Illinois method). */
export function rootBetween(f: (t: number) => number, from: number, to: number): number {
  let [a, b, fa, fb] = [from, to, f(from), f(to)];
  const enough = 1e-14 * Math.abs(to - from);
  for (let round = 0; round < 100 && fa !== 0 && fb !== 0 && Math.abs(b - a) > enough; round++) {
    const secant = (a * fb - b * fa) / (fb - fa);
    const t = (secant - a) * (secant - b) < 0 ? secant : (a + b) / 2;
    if (t === a || t === b) break;
    const value = f(t);
    if (value < 0 === fb < 0) fa /= 2;
    else [a, fa] = [b, fb];
    [b, fb] = [t, value];
  }
  return fa === 0 ? a : b;
}

/** Where a function with one valley between two places is least, by golden section. */
export function leastBetween(f: (t: number) => number, from: number, to: number, rounds = 50): number {
  const ratio = (Math.sqrt(5) - 1) / 2;
  let [a, b] = [from, to];
  let [left, right] = [b - ratio * (b - a), a + ratio * (b - a)];
  let [atLeft, atRight] = [f(left), f(right)];
  for (let round = 0; round < rounds; round++) {
    if (atLeft <= atRight) {
      [b, right, atRight] = [right, left, atLeft];
      atLeft = f((left = b - ratio * (b - a)));
    } else {
      [a, left, atLeft] = [left, right, atRight];
      atRight = f((right = a + ratio * (b - a)));
    }
  }
  return atLeft <= atRight ? left : right;
}

/**
 * Every place in (0, 1) where a polynomial in one variable changes sign, in order. It has no more changes than its
 * coefficients have. Coefficients within their own rounding have no sign, so a polynomial that is all noise has none.
 */
export function signChanges(polynomial: Bernstein): number[] {
  const search = (part: Bernstein, from: number, to: number): number[] => {
    const { coefficients, error } = part;
    const signs = [...coefficients].filter((value) => Math.abs(value) > error).map(Math.sign);
    const changes = signs.filter((sign, i) => i > 0 && sign !== signs[i - 1]).length;
    if (changes === 0) return [];
    const bracketed = coefficients[0] * coefficients[coefficients.length - 1] < 0;
    if (changes === 1 && bracketed) return [from + (to - from) * rootBetween((t) => part.value([t]), 0, 1)];
    const middle = (from + to) / 2;
    if (to - from < 1e-12) return [middle];
    const [low, high] = part.split(0);
    const atMiddle = Math.abs(high.coefficients[0]) <= high.error ? [middle] : [];
    return [...search(low, from, middle), ...atMiddle, ...search(high, middle, to)];
  };
  return search(polynomial, 0, 1);
}
