import { ROUNDOFF, type Bernstein } from '../../math/bernstein.js';
import { boundOf } from '../../math/chebyshev.js';
import { valueAt } from '../../math/univariate.js';
import { dot, norm, type Vec3 } from '../../math/vec3.js';
import { distanceBound, substitute, type Equation, type Fence } from '../implicit.js';
import { diagonal, type Scales } from '../scales.js';
import { ARC_DEGREE, residual } from './arc.js';
import { requireWeights, type ControlNet } from './net.js';
import { GRID, PARAMETERS, pointOf, reachOf } from './pair.js';
import type { ParameterCell, ArcCertificate, DistanceField, CellEstimate, PatchPair, Sample } from './pair.js';
import type { BezierPatch } from './patch.js';

/** The least size of the derivative along an axis, or 0 if it may vanish. */
function leastSlope(f: Bernstein, axis: number): number {
  const [low, high] = f.derivative(axis).range();
  return Math.max(0, low, -high);
}

/** A Bézier patch put into a surface's equation: one polynomial in two parameters. */
export class ImplicitPair implements PatchPair {
  readonly fences: readonly Fence[];
  readonly size: number;
  readonly noise: number;
  private whole: Bernstein | undefined;

  constructor(
    readonly a: BezierPatch,
    private readonly equation: Equation,
    private readonly scales: Scales,
  ) {
    this.fences = equation.fences;
    this.size = Math.min(diagonal(a.bounds), scales.size);
    this.noise = 6 * ROUNDOFF * (reachOf(a) + norm(equation.surface.frame.origin));
  }

  /** How much the polynomial changes for a unit of distance, at each corner of a net. */
  private rates(net: ControlNet): number[] {
    const { surface } = this.equation;
    return net.corners.map((corner) => norm(surface.gradient(corner)) * net.lightest ** surface.degree);
  }

  /** Cutting down the whole patch's polynomial is fastest; a fresh one is more exact where the patch is far larger. */
  private polynomial(net: ControlNet, box: readonly number[], rate: number): Bernstein {
    const { surface } = this.equation;
    this.whole ??= substitute(surface, this.a.part([0, 1, 0, 1], 0).homogeneous());
    if (this.whole.error > 1e-11 * this.scales.size * rate) return substitute(surface, net.homogeneous());
    return this.whole.restricted(0, box[0], box[1]).restricted(1, box[2], box[3]);
  }

  narrow({ box }: ParameterCell): CellEstimate | undefined {
    const { tolerance } = this.scales;
    const net = this.a.part(box, 0);
    requireWeights([net]);
    if (this.fences.some(({ normal, offset }) => net.range(normal)[0] > offset + tolerance)) return undefined;
    const rates = this.rates(net);
    const f = this.polynomial(net, box, Math.min(...rates));
    const [low, high] = f.range();
    const clearance = Math.max(low, -high);
    if (clearance > 2 * tolerance * Math.max(...rates)) return undefined;
    // The polynomial is the gap times a factor that varies, so a slope this small may hide a critical point of the gap.
    const hidden = (k: number): number => 8 * tolerance * Math.max(...rates) * (box[2 * k + 1] - box[2 * k]);
    const least = [0, 1].map((k) => Math.max(0, leastSlope(f, k) - hidden(k)));
    // Without a zero or a critical point, a gap within the tolerance is only the way to one elsewhere.
    if (clearance > 0 && Math.max(...least) > 0) return undefined;
    const extents = [net.extent(0), net.extent(1)];
    const climbs = least[0] > least[1] ? 0 : 1;
    const steady = 4 * least[climbs] > f.derivative(1 - climbs).magnitude && least[climbs] > 0;
    const level = high - low <= 4 * tolerance * Math.max(...rates) + 16 * f.error;
    return { extents, level, graphOver: steady ? 1 - climbs : undefined };
  }

  solve(sample: Sample, held: number): boolean {
    const { surface, gap } = this.equation;
    for (let round = 0, last = Infinity; round < 16; round++) {
      const [point, ...slopes] = this.a.frameAt(sample[3], sample[4]);
      [sample[0], sample[1], sample[2]] = point;
      const miss = gap(point);
      const size = Math.abs(miss);
      if (size <= this.noise / 2 || (size > last / 4 && size <= 200 * this.noise)) return true;
      if (!(size < 2 * last)) return false;
      last = size;
      const gradient = surface.gradient(point);
      sample[PARAMETERS + 1 - held] -= (miss * norm(gradient)) / dot(gradient, slopes[1 - held]);
    }
    return false;
  }

  /** The polynomial is monotone across the box, and so small along the arc that it changes sign close by. */
  certify(
    channels: readonly Float64Array[],
    graphOver: number,
    box: number[],
    pads: number[],
  ): ArcCertificate | undefined {
    const across = 1 - graphOver;
    const net = this.a.part(box, 0);
    if (!(net.lightest > 0)) return undefined;
    const f = this.polynomial(net, box, Math.min(...this.rates(net)));
    const slope = leastSlope(f, across);
    if (slope === 0) return undefined;
    const widths = [box[1] - box[0], box[3] - box[2]];
    const [u, v] = [0, 1].map((k) => channels[PARAMETERS + k].map((x) => (x - box[2 * k]) / widths[k]));
    const degree = f.degrees[graphOver] + ARC_DEGREE * f.degrees[across];
    const drift = [0, 1].reduce((sum, k) => sum + (32 * ROUNDOFF * f.derivative(k).magnitude) / widths[k], 0);
    const rounding = 4 * (f.valueError + drift);
    const miss = boundOf(degree, (t) => f.value([valueAt(u, t), valueAt(v, t)])) + rounding;
    if (!((miss / slope) * widths[across] <= pads[across])) return undefined;
    const gain = net.speed(across) / slope;
    const own = residual(this.a, channels, PARAMETERS, PARAMETERS + graphOver);
    return { bound: own.bound + gain * miss, floor: own.floor + gain * rounding };
  }

  strayFromSecond(channels: readonly Float64Array[]): number {
    return distanceBound(this.equation.surface, channels);
  }

  secondNormal(sample: Sample): Vec3 {
    return this.equation.surface.gradient(pointOf(sample));
  }

  field(): DistanceField {
    const pointAt = (u: number, v: number): Vec3 => {
      const jet = this.a.evaluate(u, v);
      return [jet[0], jet[1], jet[2]];
    };
    return { gap: (u, v) => this.equation.gap(pointAt(u, v)), lift: (u, v) => [...pointAt(u, v), u, v, 0, 0] };
  }

  complete(sample: Sample): void {
    [sample[0], sample[1], sample[2]] = this.a.evaluate(sample[3], sample[4]);
  }

  coincide(): boolean {
    const { gap } = this.field();
    return GRID.every(([u, v]) => Math.abs(gap(u, v)) <= this.scales.tolerance);
  }
}
