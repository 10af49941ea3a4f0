import type { Bounds } from '../../geometry/bounds.js';
import type { Range } from '../../geometry/curve.js';
import type { NurbsSurface } from '../../geometry/nurbs-surface.js';
import { magnification, ROUNDOFF } from '../../math/bernstein.js';
import { copyOf } from '../../math/pool.js';
import type { Vec2, Vec3 } from '../../math/vec3.js';
import { ControlNet } from './net.js';

/** What a patch takes from the surface that it was cut from. */
export interface Provenance {
  /** No coordinate of the surface is larger, and `heaviest` is its largest weight. */
  magnitude: number;
  heaviest: number;
  /** The error of a stored weight; that of a stored coordinate is `magnitude` times this. */
  slop: number;
  /** The parameters [u₀, u₁, v₀, v₁] whose points belong to this patch and no other. */
  own: number[];
  /** For each side of `own`, whether the surface ends there. */
  ends: boolean[];
}

const basis = [0, 1].map(() => ({ values: new Float64Array(32), slopes: new Float64Array(32) }));

function fillBasis({ values, slopes }: (typeof basis)[0], n: number, t: number): void {
  values[0] = 1;
  for (let degree = 1; degree <= n; degree++) {
    let carried = 0;
    let previous = 0;
    for (let i = 0; i < degree; i++) {
      const value = values[i];
      slopes[i] = n * (previous - value);
      values[i] = carried + (1 - t) * value;
      carried = t * value;
      previous = value;
    }
    values[degree] = carried;
    slopes[degree] = n * previous;
  }
}

/** One Bézier patch over the unit square, carried on as a polynomial beyond it, in the form that tracing needs. */
export class BezierPatch {
  readonly p: number;
  readonly q: number;
  readonly rational: boolean;
  /** All of wx, then wy, wz and w, with v fastest. No weight is above 1. */
  readonly data: Float64Array;
  readonly bounds: Bounds;
  /** Set by `evaluate`: the point, then its derivatives by u and by v, then the weight. */
  readonly jet = new Float64Array(10);
  private readonly spans: readonly Range[];

  constructor(
    readonly bezier: NurbsSurface,
    readonly from: Provenance,
  ) {
    const { net, degree, domain } = bezier;
    const count = net.length / 4;
    [this.p, this.q] = degree;
    this.spans = [domain.u, domain.v];
    this.data = new Float64Array(net.length);
    for (let i = 0; i < net.length; i++) this.data[(i & 3) * count + (i >> 2)] = net[i] / from.heaviest;
    // Knot insertion rounds weights of 1 within `slop`.
    this.rational = this.data.subarray(3 * count).some((weight) => 1 - weight > from.slop / 2);
    if (!this.rational) this.data.fill(1, 3 * count);
    const whole = new ControlNet(this, this.data, from.slop);
    const [x, y, z] = [whole.range([1, 0, 0]), whole.range([0, 1, 0]), whole.range([0, 0, 1])];
    this.bounds = { min: [x[0], y[0], z[0]], max: [x[1], y[1], z[1]] };
  }

  /** The surface's parameters for the patch's. */
  global(u: number, v: number): Vec2 {
    const [[u0, u1], [v0, v1]] = this.spans;
    return [u0 + u * (u1 - u0), v0 + v * (v1 - v0)];
  }

  evaluate(u: number, v: number): Float64Array {
    const { p, q, data, jet } = this;
    fillBasis(basis[0], p, u);
    fillBasis(basis[1], q, v);
    const { values: bu, slopes: su } = basis[0];
    const { values: bv, slopes: sv } = basis[1];
    let weightU = 0;
    let weightV = 0;
    jet[9] = 1;
    for (let c = 0, at = 0; c < (this.rational ? 4 : 3); c++) {
      let value = 0;
      let du = 0;
      let dv = 0;
      for (let i = 0; i <= p; i++) {
        let row = 0;
        let slope = 0;
        for (let j = 0; j <= q; j++, at++) {
          row += bv[j] * data[at];
          slope += sv[j] * data[at];
        }
        value += bu[i] * row;
        du += su[i] * row;
        dv += bu[i] * slope;
      }
      if (c === 3) {
        jet[9] = value;
        weightU = du;
        weightV = dv;
      } else {
        jet[c] = value;
        jet[3 + c] = du;
        jet[6 + c] = dv;
      }
    }
    for (let c = 0; c < 3 && this.rational; c++) {
      jet[c] /= jet[9];
      jet[3 + c] = (jet[3 + c] - jet[c] * weightU) / jet[9];
      jet[6 + c] = (jet[6 + c] - jet[c] * weightV) / jet[9];
    }
    return jet;
  }

  /** |(wx, wy, wz) − w p|: the distance to a point, times the weight. */
  weightedDistance(u: number, v: number, px: number, py: number, pz: number): number {
    const { p, q, data } = this;
    const count = data.length >> 2;
    fillBasis(basis[0], p, u);
    fillBasis(basis[1], q, v);
    const [bu, bv] = [basis[0].values, basis[1].values];
    let [x, y, z, w] = [0, 0, 0, 0];
    for (let i = 0, at = 0; i <= p; i++) {
      let [rowX, rowY, rowZ, rowW] = [0, 0, 0, 0];
      for (let j = 0; j <= q; j++, at++) {
        rowX += bv[j] * data[at];
        rowY += bv[j] * data[count + at];
        rowZ += bv[j] * data[2 * count + at];
        rowW += bv[j] * data[3 * count + at];
      }
      x += bu[i] * rowX;
      y += bu[i] * rowY;
      z += bu[i] * rowZ;
      w += bu[i] * rowW;
    }
    return Math.sqrt((x - w * px) ** 2 + (y - w * py) ** 2 + (z - w * pz) ** 2);
  }

  /** The point and the two first derivatives. */
  frameAt(u: number, v: number): [point: Vec3, du: Vec3, dv: Vec3] {
    const j = this.evaluate(u, v);
    return [
      [j[0], j[1], j[2]],
      [j[3], j[4], j[5]],
      [j[6], j[7], j[8]],
    ];
  }

  /** The parameters of the point nearest to `target`, by Gauss and Newton from `start`, kept within `reach` of the square. */
  project(target: ArrayLike<number>, start: Vec2, reach: number): Vec2 {
    let [u, v] = start;
    for (let round = 0; round < 20; round++) {
      const j = this.evaluate(u, v);
      let [e, f, g, a, b] = [0, 0, 0, 0, 0];
      for (let c = 0; c < 3; c++) {
        e += j[3 + c] * j[3 + c];
        f += j[3 + c] * j[6 + c];
        g += j[6 + c] * j[6 + c];
        a += j[3 + c] * (target[c] - j[c]);
        b += j[6 + c] * (target[c] - j[c]);
      }
      // The damping holds still a parameter that does nothing, as on a collapsed edge.
      const damping = 1e-18 * (e + g) + 1e-300;
      const determinant = (e + damping) * (g + damping) - f * f;
      if (!(determinant > 0)) break;
      const nextU = Math.min(1 + reach, Math.max(-reach, u + (a * (g + damping) - b * f) / determinant));
      const nextV = Math.min(1 + reach, Math.max(-reach, v + (b * (e + damping) - a * f) / determinant));
      const moved = Math.abs(nextU - u) + Math.abs(nextV - v);
      [u, v] = [nextU, nextV];
      if (moved < 1e-13) break;
    }
    return [u, v];
  }

  /** The control net over the rectangle at `box[offset]` to `box[offset + 3]`. */
  part(box: readonly number[], offset: number): ControlNet {
    const { p, q } = this;
    const data = copyOf(this.data);
    const channels = this.rational ? 4 : 3;
    let growth = restrict(data, channels, p, q + 1, box[offset], box[offset + 1]);
    growth *= restrict(data, channels * (p + 1), q, 1, box[offset + 2], box[offset + 3]);
    return new ControlNet(this, data, (this.from.slop + 12 * (p + q) * ROUNDOFF) * growth);
  }

  /** How far a computed (wx, wy, wz) − w p can be from the truth, for parameters in the rectangle that are rounded too. */
  roundingOver(box: readonly number[], offset: number): number {
    const { p, q, from } = this;
    const worst = (n: number, at: number): number => Math.max(magnification(box[at], n), magnification(box[at + 1], n));
    return 4 * (from.slop + 32 * (p + q) * ROUNDOFF) * from.magnitude * worst(p, offset) * worst(q, offset + 2);
  }
}

/** Cuts `blocks` runs of n + 1 rows of `stride` numbers down to a range, in place. Returns the growth of their errors. */
function restrict(data: Float64Array, blocks: number, n: number, stride: number, from: number, to: number): number {
  const lowFirst = to >= 1 - from;
  const low = lowFirst ? to : (to - from) / (1 - from);
  const high = lowFirst ? from / to : from;
  const size = (n + 1) * stride;
  for (let pass = 0; pass < 2; pass++) {
    for (let start = 0; start < blocks * size; start += size) {
      for (let level = 1; level <= n; level++) {
        if ((pass === 0) === lowFirst) {
          for (let i = start + size - 1; i >= start + level * stride; i--) {
            data[i] = (1 - low) * data[i - stride] + low * data[i];
          }
        } else {
          for (let i = start; i < start + size - level * stride; i++) {
            data[i] = (1 - high) * data[i] + high * data[i + stride];
          }
        }
      }
    }
  }
  return magnification(low, n) * magnification(high, n);
}
