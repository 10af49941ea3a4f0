import { binomials } from '../math/bernstein.js';
import { InputError } from '../math/errors.js';
import type { Transform } from '../math/transform.js';
import { addScaled, type Vec3 } from '../math/vec3.js';
import { requireRange, type CurveOf, type Range } from './curve.js';
import * as splines from './spline.js';

export type Curve = CurveOf<NurbsCurve>;

export interface NurbsCurveData {
  points: readonly Vec3[];
  /** All 1 when absent. */
  weights?: readonly number[];
  /** One less than the number of points when absent. */
  degree?: number;
  /** A full knot vector; clamped and even over [0, 1] when absent. */
  knots?: readonly number[];
}

let basis = new Float64Array(128);

export class NurbsCurve implements Curve {
  readonly kind = 'nurbs';
  readonly domain: Range;

  /** Unchecked; `net` holds (wx, wy, wz, w) for each control point. Use `NurbsCurve.of` for outside data. */
  constructor(
    readonly degree: number,
    readonly knots: readonly number[],
    readonly net: Float64Array,
  ) {
    this.domain = splines.domainOf(degree, knots);
  }

  static of({ points, weights, degree = points.length - 1, knots }: NurbsCurveData): NurbsCurve {
    if (points.length < 2) throw new InputError('points', `needs at least 2 points, but has ${points.length}`);
    splines.checkDegree('degree', degree, points.length);
    if (knots) splines.checkKnots('knots', knots, degree, points.length);
    if (weights && weights.length !== points.length) {
      throw new InputError('weights', `needs one for each of ${points.length} points, but has ${weights.length}`);
    }
    const net = new Float64Array(4 * points.length);
    points.forEach((point, i) => splines.storeWeighted(net, 4 * i, point, weights ? weights[i] : 1, `[${i}]`));
    return new NurbsCurve(degree, knots ? [...knots] : splines.uniformKnots(degree, points.length), net);
  }

  static bezier(points: readonly Vec3[], weights?: readonly number[]): NurbsCurve {
    return NurbsCurve.of({ points, weights });
  }

  /** The piecewise cubic with these points and first derivatives at the given parameters (0, 1, 2, … when absent). */
  static hermite(points: readonly Vec3[], derivatives: readonly Vec3[], at = points.map((_, i) => i)): NurbsCurve {
    if (derivatives.length !== points.length || at.length !== points.length) {
      throw new InputError('derivatives', 'needs one derivative and one parameter for each point');
    }
    const controls = points.slice(0, 1);
    for (let i = 1; i < points.length; i++) {
      requireRange('at', [at[i - 1], at[i]]);
      const third = (at[i] - at[i - 1]) / 3;
      controls.push(addScaled(points[i - 1], derivatives[i - 1], third));
      controls.push(addScaled(points[i], derivatives[i], -third), points[i]);
    }
    const knots = [at[0], ...at.flatMap((t) => [t, t, t]), at[at.length - 1]];
    return NurbsCurve.of({ points: controls, degree: 3, knots });
  }

  get count(): number {
    return this.net.length / 4;
  }

  get points(): Vec3[] {
    return Array.from({ length: this.count }, (_, i) => splines.projected(this.net, 4 * i));
  }

  get weights(): number[] {
    return Array.from({ length: this.count }, (_, i) => this.net[4 * i + 3]);
  }

  /** The distinct knots of the domain, its ends included. */
  get breaks(): number[] {
    return splines.breaksOf(this.degree, this.knots);
  }

  point(t: number): Vec3 {
    return this.derivatives(t, 0)[0];
  }

  /** At a knot, derivatives are taken from above. Outside the domain the end spans carry on. */
  derivatives(t: number, order: number): Vec3[] {
    const { degree, knots, net } = this;
    if (basis.length < (order + 1) * (degree + 1)) basis = new Float64Array((order + 1) * (degree + 1));
    const span = splines.findSpan(degree, knots, t);
    splines.basisFunctions(degree, knots, span, t, order, basis);
    const result: Vec3[] = [];
    const weights: number[] = [];
    const first = 4 * (span - degree);
    for (let k = 0; k <= order; k++) {
      let [x, y, z, w] = [0, 0, 0, 0];
      // Derivatives of the basis add up to 0, so offsets from one control point do, and keep the digits of a tiny span.
      const shift = k === 0 ? 0 : 1;
      for (let i = 0, at = first; i <= degree; i++, at += 4) {
        const b = basis[k * (degree + 1) + i];
        x += b * (net[at] - shift * net[first]);
        y += b * (net[at + 1] - shift * net[first + 1]);
        z += b * (net[at + 2] - shift * net[first + 2]);
        w += b * (net[at + 3] - shift * net[first + 3]);
      }
      weights.push(w);
      for (let i = 1; i <= k; i++) {
        const factor = binomials(k)[i] * weights[i];
        x -= factor * result[k - i][0];
        y -= factor * result[k - i][1];
        z -= factor * result[k - i][2];
      }
      result.push([x / weights[0], y / weights[0], z / weights[0]]);
    }
    return result;
  }

  transform(map: Transform): NurbsCurve {
    return new NurbsCurve(this.degree, this.knots, splines.mapWeighted(this.net, map.rows));
  }

  toNurbs(): NurbsCurve {
    return this;
  }

  fromNurbsParameter(t: number): number {
    return t;
  }

  /** The same curve with `t` inserted `times` times, or until it is there `degree` times. */
  insertKnot(t: number, times = 1): NurbsCurve {
    return fromSpline(splines.insertKnots(this.spline, t, times));
  }

  /** The part over `range`, with its parameters kept. */
  trimmed(range: Range): NurbsCurve {
    return fromSpline(splines.trim(this.spline, range));
  }

  split(t: number): [NurbsCurve, NurbsCurve] {
    return [this.trimmed([this.domain[0], t]), this.trimmed([t, this.domain[1]])];
  }

  reversed(): NurbsCurve {
    return fromSpline(splines.reverse(this.spline));
  }

  /** One Bézier curve for each span, whose domain is that span. */
  beziers(): NurbsCurve[] {
    return splines.bezierPieces(this.spline).map(fromSpline);
  }

  private get spline(): splines.Spline {
    return { degree: this.degree, knots: this.knots, data: this.net, stride: 4 };
  }
}

const fromSpline = ({ degree, knots, data }: splines.Spline): NurbsCurve => new NurbsCurve(degree, knots, data);
