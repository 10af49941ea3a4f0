import { applyMatrix, invertMatrix, matrixOf, type Matrix, type Point, type Surface } from '../../format/index.js';
import type { Jet } from '../geometry/splines.js';
import { cross, dot, minus, norm, normalize } from '../space/vectors.js';
import { formOf, type Form, type Pair } from './forms.js';

/** The point of a surface nearest to another point. */
export interface Foot {
  uv: Pair;
  point: Point;
  normal: Point;
  distance: number;
  /** The distance along the normal, with its sign. */
  height: number;
  /** How far the point would move over the whole range of the slower parameter: 0 at a pole. */
  speed: number;
}

export const distance = (a: Point, b: Point): number => norm(minus(a, b));

const linear = (m: Matrix, [x, y, z]: Point): Point => [
  m[0] * x + m[1] * y + m[2] * z,
  m[4] * x + m[5] * y + m[6] * z,
  m[8] * x + m[9] * y + m[10] * z,
];

/** At least `least` and about `most` at most lines across each parameter, off the knots, and just inside the edges. */
export function gridLines(breaks: readonly number[], least: number, most: number): number[] {
  const spans = breaks.length - 1;
  const count = Math.min(most, Math.max(least, 3 * spans));
  return Array.from({ length: count + 1 }, (_, i) => {
    const place = spans * (0.0031 + (0.9932 * i) / count);
    const span = Math.floor(place);
    return breaks[span] + (place - span) * (breaks[span + 1] - breaks[span]);
  });
}

/** A surface of a case, in its place. */
export class Sheet {
  readonly form: Form;
  readonly bounded: boolean;
  /** The diagonal of the box round it, and the farthest that it gets from the origin. */
  readonly size: number = Infinity;
  readonly reach: number;
  /** For each parameter, whether its two ends meet in a seam. */
  readonly closed: boolean[] = [false, false];
  private readonly matrix: Matrix;
  private readonly inverse: Matrix;
  private readonly samples: { uv: Pair; point: Point }[] = [];

  constructor(surface: Surface) {
    this.form = formOf(surface);
    this.matrix = matrixOf(surface.transform);
    this.inverse = invertMatrix(this.matrix);
    this.bounded = surface.type !== 'plane';
    this.reach = this.bounded ? 0 : norm(this.at(0, 0).point);
    if (!this.bounded) return;
    const [us, vs] = this.form.breaks.map((breaks) => gridLines(breaks, 14, 60));
    this.samples = us.flatMap((u) => vs.map((v) => ({ uv: [u, v] as const, point: this.at(u, v).point })));
    const extent = (c: number): number => {
      const values = this.samples.map(({ point }) => point[c]);
      return Math.max(...values) - Math.min(...values);
    };
    this.size = norm([extent(0), extent(1), extent(2)]);
    this.reach = Math.max(...this.samples.map(({ point }) => norm(point)));
    const [[u0, u1], [v0, v1]] = this.form.ranges;
    const same = (a: Jet, b: Jet): boolean => distance(a.point, b.point) <= 1e-12 * this.reach;
    this.closed = [
      vs.every((v) => same(this.at(u0, v), this.at(u1, v))),
      us.every((u) => same(this.at(u, v0), this.at(u, v1))),
    ];
  }

  at(u: number, v: number): Jet {
    const { point, du, dv } = this.form.at(u, v);
    return { point: applyMatrix(this.matrix, point), du: linear(this.matrix, du), dv: linear(this.matrix, dv) };
  }

  /** Brings a parameter into its range: round a seam, or back to an edge. */
  within(axis: number, t: number): number {
    const [low, high] = this.form.ranges[axis];
    if (t >= low && t <= high) return t;
    return this.closed[axis] ? t - (high - low) * Math.floor((t - low) / (high - low)) : t < low ? low : high;
  }

  /** Walks downhill from `start`, by Gauss and Newton. */
  footFrom(target: Point, start: Pair): Foot {
    let uv: Pair = [this.within(0, start[0]), this.within(1, start[1])];
    let jet = this.at(...uv);
    let gap = distance(jet.point, target);
    for (let round = 0, share = 1; round < 40 && share > 1e-3; round++) {
      const [du, dv] = this.step(jet, minus(target, jet.point), uv);
      const length = Math.abs(du) * norm(jet.du) + Math.abs(dv) * norm(jet.dv);
      // The distance errs by the square of what is left, over twice itself.
      if (length <= 1e-4 * gap + 4e-16 * this.reach && (length < 1e-8 * this.size || gap > 1e-4 * this.size)) break;
      const next: Pair = [this.within(0, uv[0] + share * du), this.within(1, uv[1] + share * dv)];
      const there = this.at(...next);
      if (distance(there.point, target) >= gap) share /= 3;
      else [uv, jet, gap, share] = [next, there, distance(there.point, target), Math.min(1, 2 * share)];
    }
    const normal = this.normalAt(uv, jet);
    const [[u0, u1], [v0, v1]] = this.form.ranges;
    const speed = Math.min(norm(jet.du) * (u1 - u0), norm(jet.dv) * (v1 - v0));
    return { uv, point: jet.point, normal, speed, distance: gap, height: dot(normal, minus(target, jet.point)) };
  }

  /** The nearest point that any of several starts leads to. It stops looking once it is within `enough`. */
  foot(target: Point, enough: number, hint?: Pair): Foot {
    const guess = this.form.guess?.(applyMatrix(this.inverse, target)) ?? hint;
    let best = guess && this.footFrom(target, guess);
    if (best && (best.distance <= enough || !this.bounded)) return best;
    const gaps = this.samples.map(
      ({ point }) => (point[0] - target[0]) ** 2 + (point[1] - target[1]) ** 2 + (point[2] - target[2]) ** 2,
    );
    for (let tries = 0; !best || (best.distance > enough && tries < 40); tries++) {
      const nearest = gaps.reduce((least, gap, i) => (gap < gaps[least] ? i : least), 0);
      gaps[nearest] = Infinity;
      const found = this.footFrom(target, this.samples[nearest].uv);
      if (!best || found.distance < best.distance) best = found;
    }
    return best;
  }

  /** About how far a point of the surface is from the nearest edge. */
  edgeDistance(uv: Pair): number {
    const { point } = this.at(...uv);
    const gaps = [0, 1].flatMap((axis) =>
      this.closed[axis] || !this.bounded
        ? []
        : this.form.ranges[axis].map((end) =>
            distance(point, (axis === 0 ? this.at(end, uv[1]) : this.at(uv[0], end)).point),
          ),
    );
    return Math.min(...gaps);
  }

  private step({ du, dv }: Jet, offset: Point, uv: Pair): Pair {
    const [e, f, g, a, b] = [dot(du, du), dot(du, dv), dot(dv, dv), dot(du, offset), dot(dv, offset)];
    const pressed = (axis: number, push: number): boolean =>
      !this.closed[axis] && uv[axis] === this.form.ranges[axis][push < 0 ? 0 : 1];
    const determinant = e * g - f * f;
    const [stepU, stepV] = [(a * g - b * f) / determinant, (b * e - a * f) / determinant];
    const alone = (push: number, axis: number, square: number): number =>
      square > 0 && !pressed(axis, push) ? push / square : 0;
    if (!(determinant > 1e-28 * (e + g) ** 2)) return e > g ? [alone(a, 0, e), 0] : [0, alone(b, 1, g)];
    if (pressed(0, stepU)) return [0, alone(b, 1, g)];
    return pressed(1, stepV) ? [alone(a, 0, e), 0] : [stepU, stepV];
  }

  /** At a pole, the normal a little way off. */
  private normalAt([u, v]: Pair, { du, dv }: Jet): Point {
    const normal = cross(du, dv);
    if (norm(normal) > 1e-10 * (dot(du, du) + dot(dv, dv)) || !this.bounded) return normalize(normal);
    const [[u0, u1], [v0, v1]] = this.form.ranges;
    const near = this.at(u + 1e-8 * ((u0 + u1) / 2 - u), v + 1e-8 * ((v0 + v1) / 2 - v));
    return normalize(cross(near.du, near.dv));
  }
}
