import { PairTable } from '../math/pair-table.js';
import type { FaceView } from './face-view.js';
import type { HalfEdges } from './loop-tracer.js';

/** Triangles whose height is less than this part of their base are worth mending. */
const SLIVER = 1e-5;

/**
 * Flips the diagonals of nearly flat triangles where that makes them fatter. Vertices that are in line but for
 * rounding would otherwise give triangles whose normals are noise, and which turn over when coordinates are rounded.
 *
 * @param boundaryCount how many of `edges` are the face's own, and must stay
 */
export function flipSlivers(view: FaceView, triangles: number[], edges: HalfEdges, boundaryCount: number): void {
  const waiting: number[] = [];
  for (let t = 0; t < triangles.length; t += 3) {
    if (fatness(view, triangles[t], triangles[t + 1], triangles[t + 2]) < SLIVER) waiting.push(t);
  }
  if (waiting.length === 0) return;
  const halfEdges = new PairTable(triangles.length);
  for (let h = 0; h < boundaryCount; h++) halfEdges.add(edges.from[h], edges.to[h]);
  const fixed = halfEdges.size;
  /** For each half-edge, the place in `triangles` of its first vertex. */
  const places: number[] = [];
  const following = (i: number): number => (i % 3 === 2 ? i - 2 : i + 1);
  const write = (t: number, a: number, b: number, c: number): void => {
    [triangles[t], triangles[t + 1], triangles[t + 2]] = [a, b, c];
    for (let i = t; i < t + 3; i++) places[halfEdges.add(triangles[i], triangles[following(i)])] = i;
  };
  for (let t = 0; t < triangles.length; t += 3) write(t, triangles[t], triangles[t + 1], triangles[t + 2]);
  // Each flip fattens the thinner of two triangles, so the work ends; the budget keeps it near linear.
  for (let budget = 8 * triangles.length; budget > 0 && waiting.length > 0; budget--) {
    const t = waiting.pop() as number;
    for (let i = t; i < t + 3; i++) {
      const [a, b, c] = [triangles[i], triangles[following(i)], triangles[following(following(i))]];
      const twin = halfEdges.find(b, a);
      if (twin < fixed) continue;
      const other = places[twin] - (places[twin] % 3);
      const d = triangles[following(following(places[twin]))];
      const before = Math.min(fatness(view, a, b, c), fatness(view, b, a, d));
      if (before >= SLIVER || Math.min(fatness(view, a, d, c), fatness(view, b, c, d)) <= 1.5 * before) continue;
      if (view.orient(a, d, c) <= 0 || view.orient(b, c, d) <= 0) continue;
      write(t, a, d, c);
      write(other, b, c, d);
      waiting.push(t, other);
      break;
    }
  }
}

/** A triangle's least height over its longest side. */
function fatness({ space: { positions: p }, u, v }: FaceView, a: number, b: number, c: number): number {
  const bu = p[3 * b + u] - p[3 * a + u];
  const bv = p[3 * b + v] - p[3 * a + v];
  const cu = p[3 * c + u] - p[3 * a + u];
  const cv = p[3 * c + v] - p[3 * a + v];
  const longest = Math.max(bu * bu + bv * bv, cu * cu + cv * cv, (bu - cu) ** 2 + (bv - cv) ** 2);
  return longest > 0 ? Math.abs(bu * cv - bv * cu) / longest : 0;
}
