import { z } from 'zod';
import { CaseError } from './errors.js';
import { point, point2, type Point2 } from './fields.js';
import { limits } from './limits.js';

/**
 * A corner. A third number, the bulge, makes the side to the next corner an arc: it is the tangent of a quarter of the
 * arc's angle, positive counter-clockwise.
 */
export type ProfilePoint = Point2 | readonly [x: number, y: number, bulge: number];

/** Rings in either winding: the outer one, then its holes. */
export type Profile = readonly (readonly ProfilePoint[])[];

/** A profile whose sides are all straight. */
export type StraightProfile = readonly (readonly Point2[])[];

/** The points are counted before any is looked at. */
const fewPoints = z.unknown().check(({ value, issues }) => {
  const rings: unknown[] = Array.isArray(value) ? value : [];
  const points = rings.reduce((sum: number, ring) => sum + (Array.isArray(ring) ? ring.length : 0), 0);
  if (points <= limits.profilePoints) return;
  issues.push({ code: 'custom', input: value, message: `has ${points} points; the limit is ${limits.profilePoints}` });
});

const corner = z.union([point2, point]);
export const profileField: z.ZodType<Profile> = fewPoints.pipe(z.array(z.array(corner).min(2)).min(1));
export const straightProfileField = fewPoints.pipe(z.array(z.array(point2).min(3)).min(1));

export function hasArcs(profile: Profile): boolean {
  return profile.some((ring) => ring.some(([, , bulge]) => bulge));
}

export interface Arc {
  centre: Point2;
  radius: number;
  /** The direction of its start from its centre, in radians. */
  start: number;
  /** Signed, in radians. */
  sweep: number;
}

/** The side from one corner to the next, if it is an arc. */
export function arcOf([x, y, bulge]: ProfilePoint, [nextX, nextY]: ProfilePoint): Arc | undefined {
  if (!bulge || (x === nextX && y === nextY)) return undefined;
  const rise = (1 - bulge * bulge) / (4 * bulge);
  const [dx, dy] = [(nextX - x) / 2 - rise * (nextY - y), (nextY - y) / 2 + rise * (nextX - x)];
  return {
    centre: [x + dx, y + dy],
    radius: Math.hypot(dx, dy),
    start: Math.atan2(-dy, -dx),
    sweep: 4 * Math.atan(bulge),
  };
}

export function pointOnArc({ centre, radius }: Arc, angle: number): Point2 {
  return [centre[0] + radius * Math.cos(angle), centre[1] + radius * Math.sin(angle)];
}

/** The profile with each arc replaced by chords of at most a `segments`-th of a turn. Without arcs it is unchanged. */
export function straighten(profile: Profile, segments = 64): StraightProfile {
  return profile.map((ring) => ring.flatMap((_, index) => chordsFrom(ring, index, segments)));
}

function chordsFrom(ring: readonly ProfilePoint[], index: number, segments: number): Point2[] {
  const points: Point2[] = [[ring[index][0], ring[index][1]]];
  const arc = arcOf(ring[index], ring[(index + 1) % ring.length]);
  const count = arc ? Math.max(2, Math.ceil((Math.abs(arc.sweep) * segments) / (2 * Math.PI))) : 1;
  for (let i = 1; arc && i < count; i++) points.push(pointOnArc(arc, arc.start + (arc.sweep * i) / count));
  return points;
}

/** Refuses a profile of `[r, z]` that reaches across the axis. */
export function checkRadii(profile: Profile): void {
  profile.forEach((ring, index) =>
    ring.forEach(([r], at) => {
      if (r < 0) throw new CaseError(`the radius must be at least 0, but is ${r}`, ['profile', index, at, 0]);
      const least = chordsFrom(ring, at, 256).reduce((low, [x]) => Math.min(low, x), r);
      const noise = 1e-12 * (r + Math.abs(ring[at][1]));
      if (least < -noise) throw new CaseError('the arc from this point crosses the axis', ['profile', index, at]);
    }),
  );
}

/** Positive when the ring runs counter-clockwise. */
export function ringArea(ring: readonly Point2[]): number {
  let twice = 0;
  for (let i = 2; i < ring.length; i++) twice += turn(ring[0], ring[i - 1], ring[i]);
  return twice / 2;
}

/** Rings may touch, but may not cross. Each hole lies in the outer ring and outside the other holes. */
export function checkProfile(given: Profile): void {
  checkCrossings(given);
  const profile = straighten(given);
  profile.forEach((ring, index) => {
    if (ring.length < 3) throw new CaseError('a ring needs three points, or two and an arc', ['profile', index]);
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

/** Arcs are taken as chords, which count as crossing only where they do so by more than they stray from the arcs. */
function checkCrossings(profile: Profile): void {
  const edges = profile.flatMap((corners, ring) =>
    corners.flatMap((corner, index) => {
      const next = corners[(index + 1) % corners.length];
      const points: Point2[] = [...chordsFrom(corners, index, 64), [next[0], next[1]]];
      const stray = arcOf(corner, next) ? Math.hypot(points[1][0] - corner[0], points[1][1] - corner[1]) / 64 : 0;
      return points.slice(1).map((b, i) => {
        const a = points[i];
        return { a, b, ring, index, stray, left: Math.min(a[0], b[0]), right: Math.max(a[0], b[0]) };
      });
    }),
  );
  edges.sort((e, f) => e.left - f.left);
  edges.forEach((e, i) => {
    for (let j = i + 1; j < edges.length && edges[j].left < e.right; j++) {
      const f = edges[j];
      if (straddles(e, f, e.stray + f.stray) && straddles(f, e, 0)) {
        const problem = `the edge from this point crosses the edge from profile[${f.ring}][${f.index}]`;
        throw new CaseError(problem, ['profile', e.ring, e.index]);
      }
    }
  });
}

function straddles(line: { a: Point2; b: Point2 }, { a, b }: { a: Point2; b: Point2 }, margin: number): boolean {
  if (side(line.a, line.b, a) * side(line.a, line.b, b) >= 0) return false;
  const depth = Math.min(Math.abs(turn(line.a, line.b, a)), Math.abs(turn(line.a, line.b, b)));
  return depth > margin * Math.hypot(line.b[0] - line.a[0], line.b[1] - line.a[1]);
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
