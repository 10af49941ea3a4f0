/** Coefficients from the constant term up. */
export type Polynomial = readonly number[];

export function valueAt(p: Polynomial, t: number): number {
  let value = 0;
  for (let i = p.length - 1; i >= 0; i--) value = value * t + p[i];
  return value;
}

export function slopeAt(p: Polynomial, t: number): number {
  let slope = 0;
  for (let i = p.length - 1; i > 0; i--) slope = slope * t + i * p[i];
  return slope;
}

export function product(p: Polynomial, q: Polynomial): number[] {
  const result: number[] = [];
  for (let k = 0; k < p.length + q.length - 1; k++) {
    let sum = 0;
    for (let i = Math.max(0, k - q.length + 1); i <= k && i < p.length; i++) sum += p[i] * q[k - i];
    result.push(sum);
  }
  return result;
}

/** a·p + b·q, for two of one length. */
export function blend(a: number, p: Polynomial, b: number, q: Polynomial): number[] {
  const result: number[] = [];
  for (let i = 0; i < p.length; i++) result.push(a * p[i] + b * q[i]);
  return result;
}

/** Where the polynomial has a peak or a trough between -1 and 1, in order. */
export function turningPoints(p: Polynomial): number[] {
  const slope: number[] = [];
  for (let i = 1; i < p.length; i++) slope.push(i * p[i]);
  return signChanges(slope);
}

/** Where the sign changes between -1 and 1, in order. Between two turning points it does so at most once. */
export function signChanges(p: Polynomial): number[] {
  let rest = 0;
  for (let i = 1; i < p.length; i++) rest += Math.abs(p[i]);
  if (!(Math.abs(p[0]) < rest)) return [];
  if (p.length === 2) return [-p[0] / p[1]];
  if (p.length === 3) return quadraticRoots(p[2], p[1], p[0]);
  const roots: number[] = [];
  const stops = turningPoints(p);
  stops.push(1);
  let low = -1;
  let atLow = valueAt(p, low);
  for (const high of stops) {
    const atHigh = valueAt(p, high);
    if (atLow < 0 !== atHigh < 0) roots.push(rootBetween(p, low, high, atLow, atHigh));
    low = high;
    atLow = atHigh;
  }
  return roots;
}

function quadraticRoots(a: number, b: number, c: number): number[] {
  const discriminant = b * b - 4 * a * c;
  if (discriminant <= 0) return [];
  const q = -(b + (b < 0 ? -1 : 1) * Math.sqrt(discriminant)) / 2;
  const low = Math.min(q / a, c / q);
  const high = Math.max(q / a, c / q);
  if (Math.abs(low) < 1) return Math.abs(high) < 1 ? [low, high] : [low];
  return Math.abs(high) < 1 ? [high] : [];
}

/** Newton's method, with bisection whenever a step leaves the bracket. */
function rootBetween(p: Polynomial, low: number, high: number, atLow: number, atHigh: number): number {
  let t = low + ((high - low) * atLow) / (atLow - atHigh);
  for (let step = 0; step < 60; step++) {
    let value = 0;
    let slope = 0;
    for (let i = p.length - 1; i >= 0; i--) {
      slope = slope * t + value;
      value = value * t + p[i];
    }
    if (value < 0 === atLow < 0) low = t;
    else high = t;
    const next = t - value / slope;
    if (Math.abs(next - t) < 1e-12 || high - low < 1e-13) return next >= low && next <= high ? next : t;
    t = next > low && next < high ? next : (low + high) / 2;
  }
  return t;
}
