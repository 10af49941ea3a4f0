import { boundsOf, type Bounds } from '../geometry/bounds.js';
import type { Curve } from '../geometry/nurbs-curve.js';
import type { Surface } from '../geometry/nurbs-surface.js';
import { ROUNDOFF } from '../math/bernstein.js';
import { InputError, requireFinite, requirePositive } from '../math/errors.js';
import { distance, lerp, norm, type Vec3 } from '../math/vec3.js';

export interface IntersectOptions {
  /** The gap that counts as touching: by default 1e-9 of the smaller operand, and never below the rounding. */
  tolerance?: number;
  /** The error bound that traced curves should meet: by default 1e-8 of the smaller operand, and at most 1e-5. */
  accuracy?: number;
  /** For two surfaces: past this many cells of subdivision comes a refusal. By default 150,000, and more for large nets. */
  maxCells?: number;
}

/** The lengths by which one intersection is judged. */
export interface Scales {
  /** The work is done about this point, to keep the digits that a distant placement would cost. */
  origin: Vec3;
  /** The diagonal of the smaller operand. */
  size: number;
  tolerance: number;
  accuracy: number;
  /** How far knot lines are moved and edges carried on, so that a curve along one lies on one side of it. */
  margin: number;
}

export function isBounded({ domain }: Curve | Surface): boolean {
  return ('u' in domain ? [...domain.u, ...domain.v] : domain).every(Number.isFinite);
}

export const diagonal = ({ min, max }: Bounds): number => distance(min, max);

export function scalesOf(operands: readonly (Curve | Surface)[], { tolerance, accuracy }: IntersectOptions): Scales {
  if (tolerance !== undefined) requireFinite('tolerance', tolerance);
  if (tolerance !== undefined && tolerance < 0) throw new InputError('tolerance', 'must not be negative');
  if (accuracy !== undefined) requirePositive('accuracy', accuracy);
  const boxes = operands.filter(isBounded).map(boundsOf);
  if (boxes.length === 0) throw new InputError('operands', 'at least one must be bounded');
  const [smallest] = boxes.toSorted((a, b) => diagonal(a) - diagonal(b));
  const rounding = 1000 * ROUNDOFF * Math.max(...boxes.flatMap(({ min, max }) => [norm(min), norm(max)]));
  const size = Math.max(diagonal(smallest), rounding);
  const touching = Math.max(tolerance ?? 1e-9 * size, rounding);
  return {
    origin: lerp(smallest.min, smallest.max, 0.5),
    size,
    tolerance: touching,
    accuracy: Math.max(Math.min(accuracy ?? 1e-8 * size, 1e-5 * size), rounding),
    margin: 0.3719 * Math.max(Math.min(touching, 1e-9 * size), 1e-10 * size, rounding),
  };
}

/** The pairs of indices whose boxes come within `margin` of each other. */
export function nearPairs(a: readonly Bounds[], b: readonly Bounds[], margin: number): [number, number][] {
  const pairs: [number, number][] = [];
  const visit = (from: number, to: number, candidates: number[]): void => {
    const low = [Infinity, Infinity, Infinity];
    const high = [-Infinity, -Infinity, -Infinity];
    for (let i = from; i < to; i++) {
      for (let c = 0; c < 3; c++) {
        low[c] = Math.min(low[c], a[i].min[c] - margin);
        high[c] = Math.max(high[c], a[i].max[c] + margin);
      }
    }
    const near = candidates.filter((j) => low.every((x, c) => x <= b[j].max[c] && high[c] >= b[j].min[c]));
    if (to - from === 1) for (const j of near) pairs.push([from, j]);
    else if (near.length > 0) {
      visit(from, (from + to) >> 1, near);
      visit((from + to) >> 1, to, near);
    }
  };
  visit(0, a.length, [...b.keys()]);
  return pairs;
}
