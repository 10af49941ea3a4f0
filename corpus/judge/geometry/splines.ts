/** NURBS by the recurrence of Cox and de Boor, with two derivatives. */
import type { SplineCurve } from '../../format/geometry/splines.js';
import type { NurbsPatch, Point } from '../../format/index.js';
import { along, cross, dot, norm, normalize, times } from '../space/vectors.js';

/** A point of a surface, and the derivatives by its two parameters. */
export interface Jet {
  point: Point;
  du: Point;
  dv: Point;
}

/** The basis functions of one direction. */
export class Basis {
  readonly knots: readonly number[];
  /** The distinct knots of the domain. */
  readonly breaks: number[];
  /** What `load` leaves: the functions that act at its parameter, and their first and second derivatives. */
  readonly rows: readonly Float64Array[];

  constructor(
    readonly count: number,
    readonly degree = count - 1,
    knots?: readonly number[],
  ) {
    this.knots = knots ?? Array.from({ length: 2 * count }, (_, i) => (i < count ? 0 : 1));
    this.breaks = [...new Set(this.knots.slice(degree, count + 1))];
    this.rows = [0, 1, 2].map(() => new Float64Array(degree + 1));
  }

  /** Fills `rows` for `t`, and returns the index of their first function. At a knot, from above or `below`. */
  load(t: number, below = false): number {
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
    const values = this.rows[0];
    const slopes = this.rows[1];
    const bends = this.rows[2];
    values[0] = 1;
    for (let d = 1; d <= degree; d++) {
      let value = 0;
      let slope = 0;
      let bend = 0;
      for (let i = 0; i < d; i++) {
        const from = knots[low - d + 1 + i];
        const width = knots[low + 1 + i] - from;
        const rising = (t - from) / width;
        const lower = values[i];
        values[i] = value + ((knots[low + 1 + i] - t) / width) * lower;
        value = rising * lower;
        // Only the last two levels reach the derivatives.
        if (d < degree - 1) continue;
        const rate = d / width;
        const turn = d > 1 ? rate * slopes[i] : 0;
        bends[i] = bend - turn;
        bend = turn;
        slopes[i] = slope - rate * lower;
        slope = rate * lower;
      }
      values[d] = value;
      slopes[d] = slope;
      bends[d] = bend;
    }
    return low - degree;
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
    const first = this.basis.load(t, below);
    const origin = points[first];
    const sums = this.basis.rows.map((row) => {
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
  /** Row by row, each control point times its weight, and then the weight. */
  private readonly net: Float64Array;
  private readonly sums = new Float64Array(24);

  constructor(readonly spline: NurbsPatch) {
    const { points, weights, degree, knots } = spline;
    this.u = new Basis(points.length, degree?.[0], knots?.[0]);
    this.v = new Basis(points[0].length, degree?.[1], knots?.[1]);
    this.net = Float64Array.from(
      points.flatMap((row, i) => row.flatMap((point, j) => [...point, 1].map((x) => x * (weights?.[i][j] ?? 1)))),
    );
  }

  /** The parameters at shares of the way across the domain. */
  place(a: number, b: number): [number, number] {
    const across = ({ breaks }: Basis, share: number) => breaks[0] + share * (breaks[breaks.length - 1] - breaks[0]);
    return [across(this.u, a), across(this.v, b)];
  }

  point(u: number, v: number): Point {
    this.sum(u, v, false);
    return this.summedPoint();
  }

  jet(u: number, v: number): Jet {
    const point = this.point(u, v);
    return { point, du: this.summedSlope(point, 1, 0), dv: this.summedSlope(point, 0, 1) };
  }

  /** The control points, weighted as in `net`, of one span of the curve of constant u. `first` is that span's first. */
  column(u: number, first: number): Float64Array {
    const { net } = this;
    const firstU = this.u.load(u);
    const controls = new Float64Array(4 * (this.v.degree + 1));
    this.u.rows[0].forEach((share, i) => {
      const at = 4 * ((firstU + i) * this.v.count + first);
      for (let k = 0; k < controls.length; k++) controls[k] += share * net[at + k];
    });
    return controls;
  }

  /** The point, the unit normal, and the principal curvatures, which are positive where it bends towards the normal. */
  shape(u: number, v: number): { point: Point; normal: Point; curvatures: number[] } {
    this.sum(u, v, true);
    const point = this.summedPoint();
    const [du, dv] = [this.summedSlope(point, 1, 0), this.summedSlope(point, 0, 1)];
    const [duu, duv, dvv] = [0, 1, 2].map((byV) => this.summedSlope(point, 2 - byV, byV));
    const normal = normalize(cross(du, dv));
    const [l, m, n] = [dot(duu, normal), dot(duv, normal), dot(dvv, normal)];
    const [e, skew, area] = [dot(du, du), dot(du, dv) / dot(du, du), norm(cross(du, dv))];
    const [a, b, c] = [l / e, (m - skew * l) / area, ((n - 2 * skew * m + skew * skew * l) * e) / (area * area)];
    const spread = Math.hypot((a - c) / 2, b);
    return { point, normal, curvatures: [(a + c) / 2 - spread, (a + c) / 2 + spread] };
  }

  /** Leaves in `sums` the weighted sums for S, Su and Sv, and if `second` for Suu, Suv and Svv. */
  private sum(u: number, v: number, second: boolean): void {
    const { net, sums } = this;
    const firstU = this.u.load(u);
    const firstV = this.v.load(v);
    const a = this.u.rows;
    const b = this.v.rows;
    const rows = this.u.degree + 1;
    const columns = this.v.degree + 1;
    sums.fill(0);
    for (let order = 0; order < (second ? 3 : 2); order++) {
      const shares = b[order];
      for (let i = 0; i < rows; i++) {
        let x = 0;
        let y = 0;
        let z = 0;
        let w = 0;
        for (let j = 0, at = 4 * ((firstU + i) * this.v.count + firstV); j < columns; j++, at += 4) {
          const share = shares[j];
          x += share * net[at];
          y += share * net[at + 1];
          z += share * net[at + 2];
          w += share * net[at + 3];
        }
        for (let k = 0; k + order < (second ? 3 : 2); k++) {
          const share = a[k][i];
          const at = 4 * slot(k, order);
          sums[at] += share * x;
          sums[at + 1] += share * y;
          sums[at + 2] += share * z;
          sums[at + 3] += share * w;
        }
      }
    }
  }

  private summedPoint(): Point {
    const { sums } = this;
    return [sums[0] / sums[3], sums[1] / sums[3], sums[2] / sums[3]];
  }

  /** A first derivative; or a second, short of terms that are tangent to the surface. */
  private summedSlope(point: Point, byU: number, byV: number): Point {
    const { sums } = this;
    const at = 4 * slot(byU, byV);
    return [
      (sums[at] - point[0] * sums[at + 3]) / sums[3],
      (sums[at + 1] - point[1] * sums[at + 3]) / sums[3],
      (sums[at + 2] - point[2] * sums[at + 3]) / sums[3],
    ];
  }
}

/** The place among a patch's sums of the derivative of these orders. */
const slot = (byU: number, byV: number): number => ((byU + byV) * (byU + byV + 1)) / 2 + byV;
