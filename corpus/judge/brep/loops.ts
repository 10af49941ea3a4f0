/** Loops of sides between numbered points, in the plane or in space. A side is the numbers of its two ends. */
import { groupBy, leastBy } from './groups.js';

type Places = readonly (readonly number[])[];

/** Triangles are three corners each, and a half-edge has the number of the corner at which it starts. */
export const next = (half: number): number => (half % 3 === 2 ? half - 2 : half + 1);

/**
 * Joins sides, of which as many leave each point as reach it, into loops that pass no point twice. Where there is a
 * choice it takes the sharpest turn, so that loops which only touch stay apart.
 */
export function loopsOf(sides: readonly number[][], places: Places): number[][] {
  const leaving = groupBy(sides, ([from]) => from);
  const heading = ([from, to]: number[]) => places[to].map((x, k) => x - places[from][k]);
  const onwards = (first: number[], second: number[]) =>
    second.reduce((sum, x, k) => sum + x * first[k], 0) / Math.hypot(...second) || 0;
  const after = (side: number[]) => {
    const choices = leaving.get(side[1]) ?? [];
    if (choices.length < 2) return choices.pop();
    const sharpest = leastBy(choices, (choice) => onwards(heading(side), heading(choice)));
    return choices.splice(choices.indexOf(sharpest), 1)[0];
  };
  const loops: number[][] = [];
  for (const start of leaving.keys()) {
    const path = [start];
    const passed = new Map([[start, 0]]);
    for (let side = leaving.get(start)?.pop(); side; side = after(side)) {
      const seen = passed.get(side[1]);
      if (seen === undefined) passed.set(side[1], path.push(side[1]) - 1);
      else {
        const rest = path.splice(seen + 1);
        for (const point of rest) passed.delete(point);
        loops.push([side[1], ...rest]);
      }
    }
  }
  return loops;
}

/** Adds triangles to `corners` until their boundary is the one given. */
export function fillOutTo(boundary: readonly number[][], corners: number[], places: Places): void {
  const count = places.length;
  const missing = new Map<number, number>();
  const note = (from: number, to: number) => {
    const key = Math.min(from, to) * count + Math.max(from, to);
    missing.set(key, (missing.get(key) ?? 0) + Math.sign(to - from));
  };
  for (const [from, to] of boundary) note(from, to);
  corners.forEach((corner, half) => note(corners[next(half)], corner));
  const sides: number[][] = [];
  for (const [key, times] of missing) {
    const [low, high] = [Math.floor(key / count), key % count];
    for (let i = 0; i < Math.abs(times); i++) sides.push(times > 0 ? [low, high] : [high, low]);
  }
  for (const loop of loopsOf(sides, places)) {
    // Every other corner is cut off in turn, which keeps the slivers short.
    for (let ring = loop; ring.length > 2; ring = ring.filter((_, i) => i % 2 === 0))
      for (let i = 1; i < ring.length; i += 2) corners.push(ring[i - 1], ring[i], ring[(i + 1) % ring.length]);
  }
}
