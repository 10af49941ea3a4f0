/** Finds places that any right answer must pass through, from the signs of the gap between the surfaces on a grid. */
import type { Point } from '../../format/index.js';
import { cross, dot, norm, normalize } from '../space/vectors.js';
import type { Pair } from './forms.js';
import { gridLines, type Foot, type Sheet } from './sheet.js';

/** A point of the first sheet, and its foot on the second. */
export interface Probe {
  uv: Pair;
  point: Point;
  normal: Point;
  foot: Foot;
  /** The signed gap; NaN where the point is not over the second sheet. */
  gap: number;
  /** The gap's derivatives by the two parameters. */
  slope: Pair;
}

/** A point on both surfaces, between two on opposite sides of the second. */
export interface Crossing {
  root: Probe;
  ends: [Probe, Probe];
}

export interface Witnesses {
  crossings: Crossing[];
  /** Where the surfaces touch, up to rounding. */
  touches: Point[];
  /** A point well inside a region that lies on both. */
  overlap?: Point;
}

const between = (a: Pair, b: Pair, t: number): Pair => [a[0] + t * (b[0] - a[0]), a[1] + t * (b[1] - a[1])];

export class Gap {
  /** Gaps below this have no sign. */
  readonly rounding: number;

  constructor(
    readonly first: Sheet,
    readonly second: Sheet,
  ) {
    this.rounding = 2e-13 * (first.reach + second.reach);
  }

  /** With `near`, the foot is sought only close to that one's. */
  probe([s, t]: Pair, near?: Foot): Probe {
    const uv: Pair = [this.first.within(0, s), this.first.within(1, t)];
    const { point, du, dv } = this.first.at(...uv);
    const foot =
      near && !this.second.form.guess ? this.second.footFrom(point, near.uv) : this.second.foot(point, Infinity);
    const over = foot.distance <= 1.001 * Math.abs(foot.height) + this.rounding;
    const slope: Pair = [dot(foot.normal, du), dot(foot.normal, dv)];
    return { uv, point, normal: normalize(cross(du, dv)), foot, gap: over ? foot.height : NaN, slope };
  }

  /** The point from `from` to `to` at which `measure` changes sign, by false position. */
  rootOf(from: Probe, to: Probe, measure: (probe: Probe) => number, enough: number): Probe {
    let [low, high, atLow, atHigh, last] = [0, 1, measure(from), measure(to), from];
    for (let round = 0; round < 60 && Math.abs(high - low) > 1e-14; round++) {
      const t = round % 5 === 4 ? (low + high) / 2 : (low * atHigh - high * atLow) / (atHigh - atLow);
      last = this.probe(between(from.uv, to.uv, t), last.foot);
      const value = measure(last);
      if (!(Math.abs(value) > enough)) break;
      if (value > 0 === atHigh > 0) atLow /= 2;
      else [low, atLow] = [high, atHigh];
      [high, atHigh] = [t, value];
    }
    return last;
  }

  /** Newton's method for a point at which the surfaces are parallel, within `reach` of the start in each parameter. */
  criticalNear(start: Probe, reach: Pair): Probe | undefined {
    let at = start;
    for (let round = 0, h = 1e-4; round < 50; round++) {
      const [east, north] = [
        this.probe([at.uv[0] + h * reach[0], at.uv[1]], at.foot),
        this.probe([at.uv[0], at.uv[1] + h * reach[1]], at.foot),
      ];
      const change = (to: Probe, k: number): number => ((to.slope[k] - at.slope[k]) * reach[k]) / h;
      const [a, b, c] = [change(east, 0), (change(east, 1) + change(north, 0)) / 2, change(north, 1)];
      const [p, q] = [at.slope[0] * reach[0], at.slope[1] * reach[1]];
      // The damping keeps the step finite along a curve of contact.
      const damping = 1e-7 * (a + c);
      const determinant = (a + damping) * (c + damping) - b * b;
      const [x, y] = [(b * q - (c + damping) * p) / determinant, (b * p - (a + damping) * q) / determinant];
      const length = Math.hypot(x, y);
      if (!Number.isFinite(length)) return undefined;
      const share = Math.min(1, 0.5 / length);
      at = this.probe([at.uv[0] + share * x * reach[0], at.uv[1] + share * y * reach[1]], at.foot);
      if (Number.isNaN(at.gap) || at.uv.some((t, k) => Math.abs(t - start.uv[k]) > reach[k])) return undefined;
      if (Math.abs(x * p) + Math.abs(y * q) < this.rounding / 100) return at;
      h = Math.max(1e-7, Math.min(1e-4, length / 10));
    }
    return at;
  }
}

/** The unit tangent of the intersection, by the two normals, and the sine of the angle between them. */
export function headingOf(first: Point, second: Point): { way: Point; sine: number } {
  const way = cross(first, second);
  return { way: normalize(way), sine: norm(way) };
}

export function findWitnesses(gap: Gap): Witnesses {
  const found: Witnesses = { crossings: [], touches: [] };
  const grid = gridOf(gap);
  const cross = (from: Probe, to: Probe): boolean => {
    if (!(from.gap * to.gap < 0 && Math.min(Math.abs(from.gap), Math.abs(to.gap)) > gap.rounding)) return false;
    const root = gap.rootOf(from, to, (probe) => probe.gap, gap.rounding / 100);
    // The gap also changes sign where the foot leaps from one part of the second surface to another.
    if (root.foot.distance <= gap.rounding) found.crossings.push({ root, ends: [from, to] });
    return true;
  };
  grid.forEach((row, i) =>
    row.forEach((probe, j) => {
      [grid[i + 1]?.[j], row[j + 1]].forEach((next, axis) => {
        if (!next || cross(probe, next)) return;
        const valley = valleyBetween(gap, probe, next, axis);
        if (valley) for (const end of [probe, next]) cross(valley, end);
      });
      const ring = [-1, 0, 1].flatMap((di) => [-1, 0, 1].flatMap((dj) => ((di || dj) && grid[i + di]?.[j + dj]) || []));
      if (ring.length === 8 && [probe, ...ring].every((near) => Math.abs(near.gap) <= gap.rounding))
        found.overlap = probe.point;
      const pit = pitNear(gap, probe, ring);
      if (pit && Math.abs(pit.gap) <= gap.rounding) found.touches.push(pit.point);
      else if (pit) ring.filter((_, k) => k % 2 === 0).forEach((end) => cross(pit, end));
    }),
  );
  return found;
}

function gridOf(gap: Gap): Probe[][] {
  const finest = Math.max(...gap.second.form.breaks.map(({ length }) => length));
  const [us, vs] = gap.first.form.breaks.map((breaks) =>
    gridLines(breaks, Math.min(48, Math.max(22, 3 * finest)), 150),
  );
  return us.map((u) => {
    let last: Probe | undefined;
    return vs.map(
      (v, j) => (last = gap.probe([u, v], j % 4 === 0 || Number.isNaN(last?.gap) ? undefined : last?.foot)),
    );
  });
}

/** Where the gap comes nearest to zero between two neighbours of one sign, if it may get there. */
function valleyBetween(gap: Gap, from: Probe, to: Probe, axis: number): Probe | undefined {
  const width = to.uv[axis] - from.uv[axis];
  const [fall, rise] = [-Math.sign(from.gap) * from.slope[axis] * width, Math.sign(from.gap) * to.slope[axis] * width];
  if (!(
    from.gap * to.gap > 0 &&
    fall > 0 &&
    rise > 0 &&
    Math.min(Math.abs(from.gap), Math.abs(to.gap)) < Math.max(fall, rise)
  ))
    return undefined;
  return gap.rootOf(from, to, ({ slope }) => slope[axis] * width, 1e-9 * (fall + rise));
}

/** The same over an area: the critical point near a grid point that is closer to zero than those round it. */
function pitNear(gap: Gap, probe: Probe, ring: Probe[]): Probe | undefined {
  const sign = Math.sign(ring[0].gap);
  const rises = ring.map((near) => sign * (near.gap - probe.gap));
  if (!rises.every((rise) => rise > 0) || sign * probe.gap > 2 * Math.max(...rises)) return undefined;
  const [reachU, reachV] = [0, 1].map((k) => 4 * Math.max(...ring.map(({ uv }) => Math.abs(uv[k] - probe.uv[k]))));
  return gap.criticalNear(probe, [reachU, reachV]);
}
