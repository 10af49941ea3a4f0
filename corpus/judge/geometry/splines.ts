/** NURBS by the recurrence of Cox and de Boor, with two derivatives. */
import type { SplineCurve } from '../../format/geometry/splines.js';
import type { NurbsPatch, Point } from '../../format/index.js';
import { along, cross, dot, norm, normalize, times } from '../space/vectors.js';

/** The basis functions of one direction. */
export class Basis {
  readonly knots: readonly number[];
  /** The distinct knots of the domain. */
  readonly breaks: number[];

  constructor(
    readonly count: number,
    readonly degree = count - 1,
    knots?: readonly number[],
  ) {
    this.knots = knots ?? Array.from({ length: 2 * count }, (_, i) => (i < count ? 0 : 1));
    this.breaks = [...new Set(this.knots.slice(degree, count + 1))];
  }

  /** The first function that is not 0 at `t`; then values, first and second derivatives. At a knot, from above or `below`. */
  at(t: number, below = false): { first: number; rows: number[][] } {
    const { knots, degree, breaks } = this;
    let [low, high] = [degree, this.count];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      const passed =
        knots[middle] <= breaks[0] ||
        (knots[middle] < breaks[breaks.length - 1] && (below ? knots[middle] < t : knots[middle] <= t));
      if (passed) low = middle;
      else high = middle;
    }
    let rows = [[1], [0], [0]];
    for (let d = 1; d <= degree; d++) {
      const next = [[0], [0], [0]];
      for (let i = 0; i < d; i++) {
        const from = knots[low - d + 1 + i];
        const width = knots[low + 1 + i] - from;
        const rising = (t - from) / width;
        next[0][i] += (1 - rising) * rows[0][i];
        next[0].push(rising * rows[0][i]);
        for (let k = 1; k < 3; k++) {
          next[k][i] -= (d * rows[k - 1][i]) / width;
          next[k].push((d * rows[k - 1][i]) / width);
        }
      }
      rows = next;
    }
    return { first: low - degree, rows };
  }

  /** `steps` equal steps across each span. */
  samples(steps: number): number[] {
    const { breaks } = this;
    const across = (from: number, to: number) =>
      Array.from({ length: steps }, (_, k) => from + ((to - from) * k) / steps);
    return [...breaks.slice(1).flatMap((to, i) => across(breaks[i], to)), breaks[breaks.length - 1]];
  }
}

export class Curve {
  readonly basis: Basis;
  readonly from: number;
  readonly to: number;

  constructor(readonly spline: SplineCurve) {
    this.basis = new Basis(spline.points.length, spline.degree, spline.knots);
    [this.from, this.to] = [this.basis.breaks[0], this.basis.breaks[this.basis.breaks.length - 1]];
  }

  /** The point and two derivatives. */
  jet(t: number, below = false): Point[] {
    const { points, weights } = this.spline;
    const { first, rows } = this.basis.at(t, below);
    const origin = points[first];
    const sums = rows.map((row) => {
      let [x, y, z, w] = [0, 0, 0, 0];
      for (let i = 0; i < row.length; i++) {
        const [point, share] = [points[first + i], row[i] * (weights ? weights[first + i] : 1)];
        x += share * (point[0] - origin[0]);
        y += share * (point[1] - origin[1]);
        z += share * (point[2] - origin[2]);
        w += share;
      }
      return { top: [x, y, z] as Point, w };
    });
    const point = times(sums[0].top, 1 / sums[0].w);
    const velocity = times(along(sums[1].top, point, -sums[1].w), 1 / sums[0].w);
    const second = along(along(sums[2].top, point, -sums[2].w), velocity, -2 * sums[1].w);
    return [along(origin, point, 1), velocity, times(second, 1 / sums[0].w)];
  }

  point(t: number): Point {
    return this.jet(t)[0];
  }

  /** Along the binormal, and as long as the curvature. */
  bend(t: number, below = false): Point {
    const [, velocity, second] = this.jet(t, below);
    return times(cross(velocity, second), 1 / norm(velocity) ** 3);
  }
}

export class Patch {
  readonly u: Basis;
  readonly v: Basis;

  constructor(readonly spline: NurbsPatch) {
    const { points, degree, knots } = spline;
    this.u = new Basis(points.length, degree?.[0], knots?.[0]);
    this.v = new Basis(points[0].length, degree?.[1], knots?.[1]);
  }

  /** The parameters at shares of the way across the domain. */
  place(a: number, b: number): [number, number] {
    const across = ({ breaks }: Basis, share: number) => breaks[0] + share * (breaks[breaks.length - 1] - breaks[0]);
    return [across(this.u, a), across(this.v, b)];
  }

  point(u: number, v: number): Point {
    const { top, w } = this.sums(u, v, 1)[0];
    return times(top, 1 / w);
  }

  /** The point, the unit normal, and the principal curvatures, which are positive where it bends towards the normal. */
  shape(u: number, v: number): { point: Point; normal: Point; curvatures: number[] } {
    const [s, su, sv, suu, suv, svv] = this.sums(u, v, 6);
    const point = times(s.top, 1 / s.w);
    const [du, dv, duu, duv, dvv] = [su, sv, suu, suv, svv].map(({ top, w }) => times(along(top, point, -w), 1 / s.w));
    // The terms left out of the second derivatives are tangent, so add nothing along the normal.
    const normal = normalize(cross(du, dv));
    const [l, m, n] = [dot(duu, normal), dot(duv, normal), dot(dvv, normal)];
    const [e, skew, area] = [dot(du, du), dot(du, dv) / dot(du, du), norm(cross(du, dv))];
    const [a, b, c] = [l / e, (m - skew * l) / area, ((n - 2 * skew * m + skew * skew * l) * e) / (area * area)];
    const spread = Math.hypot((a - c) / 2, b);
    return { point, normal, curvatures: [(a + c) / 2 - spread, (a + c) / 2 + spread] };
  }

  /** The first `count` of the weighted sums for S, Su, Sv, Suu, Suv and Svv. */
  private sums(u: number, v: number, count: number): { top: Point; w: number }[] {
    const { points, weights } = this.spline;
    const [a, b] = [this.u.at(u), this.v.at(v)];
    return orders.slice(0, count).map(([k, l]) => {
      let [x, y, z, w] = [0, 0, 0, 0];
      for (let i = 0; i < a.rows[k].length; i++) {
        for (let j = 0; j < b.rows[l].length; j++) {
          const point = points[a.first + i][b.first + j];
          const share = a.rows[k][i] * b.rows[l][j] * (weights ? weights[a.first + i][b.first + j] : 1);
          x += share * point[0];
          y += share * point[1];
          z += share * point[2];
          w += share;
        }
      }
      return { top: [x, y, z], w };
    });
  }
}

const orders = [
  [0, 0],
  [1, 0],
  [0, 1],
  [2, 0],
  [1, 1],
  [0, 2],
];
