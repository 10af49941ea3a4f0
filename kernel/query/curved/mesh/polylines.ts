import { boundsOverlap } from '../../../geometry/bounds.js';
import { Ellipse } from '../../../geometry/conics.js';
import { steps } from '../../../math/sampling.js';
import { addScaled, distance, dot, sub, type Vec3 } from '../../../math/vec3.js';
import type { Edge } from '../../../topology/edge.js';

/** Parameters that differ by less than this share of an edge's range are one. */
const SAME = 1e-10;

/** The parameters at which an edge is sampled, in order, for all the faces that use it. */
export class Polyline {
  ts: number[];
  private knownPoints?: Vec3[];

  constructor(readonly edge: Edge) {
    this.ts = [edge.t0, edge.t1];
  }

  get points(): Vec3[] {
    const { edge, ts } = this;
    return (this.knownPoints ??= ts.map((t, i) =>
      i === 0 ? edge.start.point : i === ts.length - 1 ? edge.end.point : edge.curve.point(t),
    ));
  }

  add(more: readonly number[]): void {
    const { t0, t1 } = this.edge;
    const least = SAME * (t1 - t0);
    const sorted = [...this.ts, ...more].filter((t) => t < t1 - least).sort((a, b) => a - b);
    this.ts = [...sorted.filter((t, i) => i === 0 || t - sorted[i - 1] > least), t1];
    this.knownPoints = undefined;
  }

  /** The number of the sample nearest to a parameter. */
  indexOf(t: number): number {
    const { ts } = this;
    let [low, high] = [0, ts.length - 1];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (ts[middle] < t) low = middle;
      else high = middle;
    }
    return t - ts[low] < ts[high] - t ? low : high;
  }

  /** Adds samples until no chord strays by more than `sag`, or spans much of a turn. */
  refine(sag: number): void {
    const { edge } = this;
    if (edge.curve.kind === 'line') return;
    if (this.ts.length === 2)
      this.add(steps(edge.t0, edge.t1, (edge.t1 - edge.t0) / (edge.start === edge.end ? 4 : 2)));
    const more: number[] = [];
    const visit = (a: number, b: number, depth: number): void => {
      const length = distance(edge.curve.point(a), edge.curve.point(b));
      const stray = this.strayOf(a, b);
      const parts = Math.ceil(Math.max(Math.sqrt(stray / sag), depth < 3 ? Math.min(8, stray / (0.052 * length)) : 0));
      if (!(parts > 1) || depth > 12) return;
      const ends = steps(a, b, (b - a) / parts);
      more.push(...ends);
      for (let i = 1; i < ends.length; i++) visit(ends[i - 1], ends[i], depth + 1);
    };
    this.ts.slice(1).forEach((t, i) => visit(this.ts[i], t, 0));
    this.add(more);
  }

  /** How far the edge is from its chord between two parameters. */
  strayOf(a: number, b: number): number {
    const { curve } = this.edge;
    const [from, to] = [curve.point(a), curve.point(b)];
    const probes = curve instanceof Ellipse ? [(a + b) / 2] : [...steps(a, b, (b - a) / 4), ...curve.subdivision(a, b)];
    return Math.max(...probes.map((t) => offsetFrom(from, to, curve.point(t)).gap));
  }
}

function offsetFrom(from: Vec3, to: Vec3, point: Vec3): { share: number; gap: number } {
  const chord = sub(to, from);
  const share = dot(sub(point, from), chord) / dot(chord, chord) || 0;
  return { share, gap: distance(point, addScaled(from, chord, Math.max(0, Math.min(1, share)))) };
}

/** A point this near an end of a chord, as a share of it, has its match in that end. */
const AT_END = 1e-6;

/**
 * Where one edge of a face runs closer to another than that one's chords do, the other gets a sample beside each of its
 * own. Their chords then run side by side as the edges do, and do not cross. Returns whether anything was added.
 */
export function matchSamples(polylines: readonly Polyline[], sag: number): boolean {
  let changed = false;
  for (const line of polylines) {
    const { edge, ts, points } = line;
    if (edge.curve.kind === 'line') continue;
    const near = polylines
      .filter((other) => boundsOverlap(edge.box, other.edge.box, 2 * sag))
      .flatMap((other) => other.points);
    const more: number[] = [];
    for (let i = 1; i < ts.length; i++) {
      let stray: number | undefined;
      for (const point of near) {
        const { share, gap } = offsetFrom(points[i - 1], points[i], point);
        if (share < AT_END || share > 1 - AT_END || gap > 2 * sag) continue;
        stray ??= line.strayOf(ts[i - 1], ts[i]);
        if (gap < 6 * share * (1 - share) * stray) more.push(footOf(edge, point, ts[i - 1], ts[i], share));
      }
    }
    if (more.length > 0) line.add(more);
    changed ||= line.ts.length > ts.length;
  }
  return changed;
}

function footOf({ curve }: Edge, point: Vec3, a: number, b: number, share: number): number {
  let t = a + share * (b - a);
  for (let round = 0; round < 4; round++) {
    const velocity = curve.velocity(t);
    t = Math.max(a, Math.min(b, t + dot(sub(point, curve.point(t)), velocity) / dot(velocity, velocity)));
  }
  return t;
}
