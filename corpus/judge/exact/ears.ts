import { turnAbout, type Vertex } from './elements.js';

/** A ring as seen along a coordinate axis. `turn` is 1 if it runs counter-clockwise from the positive end, else -1. */
export interface View {
  axis: number;
  turn: number;
}

/** Covers a ring that does not cross itself with rings that are convex in the view: itself, or triangles. */
export function convexPieces(ring: readonly Vertex[], { axis, turn }: View): (readonly Vertex[])[] {
  const bend = (a: Vertex, b: Vertex, c: Vertex) => turn * turnAbout(axis, a, b, c);
  const count = ring.length;
  const before = ring.map((_, i) => (i + count - 1) % count);
  const after = ring.map((_, i) => (i + 1) % count);
  const bendAt = (i: number) => bend(ring[before[i]], ring[i], ring[after[i]]);
  const dents = new Set([...ring.keys()].filter((i) => bendAt(i) <= 0));
  if (dents.size === 0) return [ring];

  const isEar = (i: number): boolean => {
    if (dents.has(i)) return false;
    const [a, b, c] = [ring[before[i]], ring[i], ring[after[i]]];
    for (const dent of dents) {
      const p = ring[dent];
      if (coincide(p, a) || coincide(p, b) || coincide(p, c)) continue;
      if (bend(c, a, p) >= 0 && bend(a, b, p) >= 0 && bend(b, c, p) >= 0) return false;
    }
    return true;
  };
  const triangles: Vertex[][] = [];
  for (let left = count, at = 0, misses = 0; left > 2; at = after[at]) {
    // With no ear left the rest encloses nothing in this view, but may in space: it is cut off all the same.
    const spike = coincide(ring[before[at]], ring[after[at]]);
    if (!spike && !isEar(at) && misses++ < (bendAt(at) === 0 ? left : 2 * left)) continue;
    const [previous, next] = [before[at], after[at]];
    if (!areCollinear(ring[previous], ring[at], ring[next])) triangles.push([ring[previous], ring[at], ring[next]]);
    [after[previous], before[next]] = [next, previous];
    dents.delete(at);
    for (const neighbour of [previous, next]) {
      if (bendAt(neighbour) > 0) dents.delete(neighbour);
      else dents.add(neighbour);
    }
    [left, misses, at] = [left - 1, 0, next];
  }
  return triangles;
}

/** Drops each vertex that repeats the one before it, or lies on the line through its neighbours. */
export function withoutFlatCorners(ring: readonly Vertex[]): Vertex[] {
  const kept: Vertex[] = [];
  const endsFlat = (next: Vertex) =>
    kept.length > 1 && areCollinear(kept[kept.length - 2], kept[kept.length - 1], next);
  for (const vertex of ring) {
    while (endsFlat(vertex)) kept.pop();
    kept.push(vertex);
  }
  while (kept.length > 2) {
    if (endsFlat(kept[0])) kept.pop();
    else if (areCollinear(kept[kept.length - 1], kept[0], kept[1])) kept.shift();
    else break;
  }
  return kept.length > 2 ? kept : [];
}

function coincide(a: Vertex, b: Vertex): boolean {
  return a.x === b.x && a.y === b.y && a.z === b.z;
}

function areCollinear(a: Vertex, b: Vertex, c: Vertex): boolean {
  return turnAbout(2, a, b, c) === 0 && turnAbout(1, a, b, c) === 0 && turnAbout(0, a, b, c) === 0;
}
