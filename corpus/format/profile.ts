import { z } from 'zod';
import { CaseError } from './errors.js';
import { point2, type Point2 } from './fields.js';
import { limits } from './limits.js';

/** Rings in either winding: the outer one, then its holes. */
export type Profile = readonly (readonly Point2[])[];

export const profileField: z.ZodType<Profile> = z.array(z.array(point2).min(3)).min(1);

/** Positive when the ring runs counter-clockwise. */
export function ringArea(ring: readonly Point2[]): number {
  let twice = 0;
  for (let i = 2; i < ring.length; i++) twice += turn(ring[0], ring[i - 1], ring[i]);
  return twice / 2;
}

/** Rings may touch, but may not cross. Each hole lies in the outer ring and outside the other holes. */
export function checkProfile(profile: Profile): void {
  const points = profile.reduce((sum, ring) => sum + ring.length, 0);
  if (points > limits.profilePoints) {
    throw new CaseError(`has ${points} points; the limit is ${limits.profilePoints}`, ['profile']);
  }
  checkCrossings(profile);
  profile.forEach((ring, index) => {
    if (ringArea(ring) === 0) throw new CaseError('the ring encloses no area', ['profile', index]);
  });
  const spans = profile.map((ring) => spanOf(ring));
  for (let hole = 1; hole < profile.length; hole++) {
    const fault = (problem: string) => new CaseError(problem, ['profile', hole]);
    if (sideOfRing(profile[0], profile[hole]) < 0) throw fault('the hole lies outside the first ring');
    const [low, high] = spans[hole];
    for (let other = 1; other < profile.length; other++) {
      if (other === hole || spans[other][0] > low || spans[other][1] < high) continue;
      if (sideOfRing(profile[other], profile[hole]) >= 0)
        throw fault(`the hole lies inside ring ${other}, another hole`);
    }
  }
}

function spanOf(points: readonly Point2[]): [number, number] {
  return points.reduce<[number, number]>(
    ([low, high], [x]) => [Math.min(low, x), Math.max(high, x)],
    [Infinity, -Infinity],
  );
}

function turn(a: Point2, b: Point2, c: Point2): number {
  return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
}

/** The side of the line a→b that c is on, and 0 where rounding could decide it. */
function side(a: Point2, b: Point2, c: Point2): number {
  const value = turn(a, b, c);
  const reach = Math.max(Math.abs(a[0]), Math.abs(a[1]), Math.abs(b[0]), Math.abs(b[1]));
  const noise = 8 * Number.EPSILON * reach * (Math.abs(b[0] - a[0]) + Math.abs(b[1] - a[1]));
  return Math.abs(value) <= noise ? 0 : Math.sign(value);
}

function checkCrossings(profile: Profile): void {
  const edges = profile.flatMap((points, ring) =>
    points.map((a, index) => {
      const b = points[(index + 1) % points.length];
      return { a, b, ring, index, left: Math.min(a[0], b[0]), right: Math.max(a[0], b[0]) };
    }),
  );
  edges.sort((e, f) => e.left - f.left);
  edges.forEach((e, i) => {
    for (let j = i + 1; j < edges.length && edges[j].left < e.right; j++) {
      const f = edges[j];
      if (side(e.a, e.b, f.a) * side(e.a, e.b, f.b) < 0 && side(f.a, f.b, e.a) * side(f.a, f.b, e.b) < 0) {
        const problem = `the edge from this point crosses the edge from profile[${f.ring}][${f.index}]`;
        throw new CaseError(problem, ['profile', e.ring, e.index]);
      }
    }
  });
}

/** Whether a ring that does not cross `ring` is inside it (1), outside it (-1), or runs along it throughout (0). */
function sideOfRing(ring: readonly Point2[], other: readonly Point2[]): number {
  for (const [index, a] of other.entries()) {
    const b = other[(index + 1) % other.length];
    const found = locate(ring, [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2]);
    if (found !== 0) return found;
  }
  return 0;
}

function locate(ring: readonly Point2[], p: Point2): number {
  let inside = false;
  for (const [index, a] of ring.entries()) {
    const b = ring[(index + 1) % ring.length];
    const sign = side(a, b, p);
    if (sign === 0 && (p[0] - a[0]) * (p[0] - b[0]) + (p[1] - a[1]) * (p[1] - b[1]) <= 0) return 0;
    if (a[1] > p[1] !== b[1] > p[1] && sign > 0 === b[1] > a[1]) inside = !inside;
  }
  return inside ? 1 : -1;
}
