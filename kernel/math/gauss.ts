/** The Gauss–Legendre rule of so many points: nodes on [-1, 1], each followed by its weight. */
export function gaussRule(count: number): number[] {
  const rule: number[] = [];
  for (let i = 0; i < count; i++) {
    let [x, slope] = [Math.cos((Math.PI * (i + 0.75)) / (count + 0.5)), 1];
    for (let round = 0; round < 8; round++) {
      let [value, previous] = [x, 1];
      for (let k = 2; k <= count; k++) [value, previous] = [((2 * k - 1) * x * value - (k - 1) * previous) / k, value];
      slope = (count * (x * value - previous)) / (x * x - 1);
      x -= value / slope;
    }
    rule.push(x, 2 / ((1 - x * x) * slope * slope));
  }
  return rule;
}

const EIGHT_POINTS = gaussRule(8);

/** By the rule of eight points. */
export function gaussIntegral(f: (t: number) => number, a: number, b: number): number {
  const [middle, half] = [(a + b) / 2, (b - a) / 2];
  let sum = 0;
  for (let k = 0; k < EIGHT_POINTS.length; k += 2) sum += EIGHT_POINTS[k + 1] * f(middle + half * EIGHT_POINTS[k]);
  return half * sum;
}
