/** Integrals over true faces. Green's theorem takes each to the face's boundary, so no mesh has a part in it. */
import type { Point, Point2 } from '../../format/index.js';
import { gaussRule, kronrodRule } from '../curved/quadrature.js';
import { norm } from '../space/vectors.js';
import type { Face } from './body.js';
import { breaksBetween } from './curves.js';
import { stopsAcross } from './fineness.js';
import { mix } from './region.js';
import { stepFor } from './surfaces.js';
import type { Side } from './trace.js';

/** Where each integral lies in a list of sums. With x the point and n the outward normal: 1, n, x·n and x(x·n). */
export const slots = { area: 0, normal: 1, flux: 4, moment: 5, count: 8 } as const;

export interface FaceIntegral {
  sums: Float64Array;
  /** Bounds the error of the area, and of the others over as many powers of the size as they have more. */
  error: number;
}

const alongRulings = gaussRule(2);
const alongCurves = gaussRule(6);
/** The gap between the two rules that is accepted for one side, as a share of the square of the size. */
const accuracy = 1e-9;
const deepestSplit = 5;
/** A step of the inner integral turns by no more than this, in radians. */
const innerTurn = 0.6;

/** `size` is how far the face may be from `origin`, whence x is measured. */
export function integrateFace(face: Face, origin: Point, size: number): FaceIntegral {
  const integrator = new Integrator(face, origin, size);
  for (const side of face.region.sides) integrator.addSide(side);
  return { sums: integrator.sums, error: integrator.error };
}

class Integrator {
  readonly sums = new Float64Array(slots.count);
  error = 0;
  private readonly stops: number[];
  private readonly column = new Float64Array(slots.count);

  constructor(
    private readonly face: Face,
    private readonly origin: Point,
    private readonly size: number,
  ) {
    const { surface, region } = face;
    const { low, high } = region;
    const stops = stopsAcross(surface, low, high, 1, { chord: 1e-2 * size, angle: innerTurn });
    const breaks = breaksBetween(surface.ranges[1], low[1], high[1]);
    this.stops = [...new Set([...stops.slice(1, -1), ...breaks])].sort((a, b) => a - b);
  }

  addSide(side: Side): void {
    const { from, to, stretch } = side;
    const run = to.uv[0] - from.uv[0];
    const { low, high } = this.face.region;
    const tiny = (value: number, k: number) => Math.abs(value) <= 1e-14 * (high[k] - low[k]);
    const [across, up] = side.bulge ?? [0, 0];
    const isLevel = tiny(up, 1) && tiny(from.uv[1] - low[1], 1) && tiny(to.uv[1] - low[1], 1);
    if ((tiny(run, 0) && tiny(across, 0)) || isLevel) return;
    const [range, start, end] = stretch
      ? [stretch.curve.range, stretch.from, stretch.to]
      : [this.face.surface.ranges[0], from.uv[0], to.uv[0]];
    const shares = [0, ...breaksBetween(range, start, end).map((t) => (t - start) / (end - start)), 1];
    let covered = 0;
    for (let i = 1; i < shares.length; i++) covered += this.addPart(side, shares[i - 1], shares[i], 0);
    // A loose curve stops short of its vertices, and a pole has no one place: a straight step closes the boundary.
    const [u, v] = from.pole ? from.uv : to.pole ? to.uv : mix(from.uv, to.uv, 0.5);
    this.integrateColumn(u, v).forEach((part, k) => (this.sums[k] -= (run - covered) * part));
  }

  /** Returns how far it ran along u. */
  private addPart(side: Side, low: number, high: number, depth: number): number {
    const [sums, gap] = [new Float64Array(slots.count), new Float64Array(slots.count)];
    let run = 0;
    for (const { at, weight, coarseWeight } of kronrodRule) {
      const { uv, rate } = this.follow(side, low + at * (high - low));
      const column = this.integrateColumn(uv[0], uv[1]);
      const step = rate * (high - low);
      run += weight * step;
      for (let k = 0; k < slots.count; k++) {
        sums[k] -= weight * step * column[k];
        gap[k] += (weight - coarseWeight) * step * column[k];
      }
    }
    const error = Math.max(Math.abs(gap[slots.area]), Math.abs(gap[slots.flux]) / this.size);
    if (error > accuracy * this.size ** 2 && depth < deepestSplit) {
      const middle = (low + high) / 2;
      return this.addPart(side, low, middle, depth + 1) + this.addPart(side, middle, high, depth + 1);
    }
    sums.forEach((part, k) => (this.sums[k] += part));
    this.error += error;
    return run;
  }

  /** The parameters at a share of the way along a side, and how fast u changes with that share. */
  private follow({ from, to, stretch }: Side, share: number): { uv: Point2; rate: number } {
    const guess = mix(from.uv, to.uv, share);
    if (!stretch) return { uv: guess, rate: to.uv[0] - from.uv[0] };
    const { surface } = this.face;
    const [point, slope] = stretch.curve.jet(stretch.from + share * (stretch.to - stretch.from));
    const { uv } = surface.foot(point, guess);
    return { uv, rate: stepFor(surface.jet(uv[0], uv[1]), slope)[0] * (stretch.to - stretch.from) };
  }

  /** The integrals along v, from the least v of the region. */
  private integrateColumn(u: number, top: number): Float64Array {
    const { column, origin } = this;
    const { surface, region } = this.face;
    column.fill(0);
    let from = region.low[1];
    for (let i = 0; from !== top; i++) {
      const to = i < this.stops.length && this.stops[i] < top ? this.stops[i] : top;
      for (const { at, weight } of surface.ruled ? alongRulings : alongCurves) {
        const { point, du, dv } = surface.jet(u, from + at * (to - from));
        const step = weight * (to - from);
        const factor = step * region.sense;
        const normal: Point = [
          du[1] * dv[2] - du[2] * dv[1],
          du[2] * dv[0] - du[0] * dv[2],
          du[0] * dv[1] - du[1] * dv[0],
        ];
        let flux = 0;
        for (let k = 0; k < 3; k++) flux += factor * normal[k] * (point[k] - origin[k]);
        column[slots.area] += step * norm(normal);
        column[slots.flux] += flux;
        for (let k = 0; k < 3; k++) {
          column[slots.normal + k] += factor * normal[k];
          column[slots.moment + k] += flux * (point[k] - origin[k]);
        }
      }
      if (Number.isNaN(to)) break;
      from = to;
    }
    return column;
  }
}
