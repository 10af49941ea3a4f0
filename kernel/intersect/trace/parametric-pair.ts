import { ROUNDOFF } from '../../math/bernstein.js';
import { cross, distance, dot, norm, perpendicular, scale, sub, type Vec2, type Vec3 } from '../../math/vec3.js';
import { diagonal, type Scales } from '../scales.js';
import { residual } from './arc.js';
import { requireWeights, type Kept, type ControlNet } from './net.js';
import { GRID, middleOf, PARAMETERS, reachOf, unitOrZero } from './pair.js';
import type { ParameterCell, ArcCertificate, DistanceField, CellEstimate, PatchPair, Sample } from './pair.js';
import type { BezierPatch } from './patch.js';

const columns = new Float64Array(12);

/** Two Bézier patches: three equations in four parameters. */
export class ParametricPair implements PatchPair {
  readonly fences = [];
  readonly size: number;
  readonly noise: number;

  constructor(
    readonly a: BezierPatch,
    readonly b: BezierPatch,
    private readonly scales: Scales,
  ) {
    this.size = Math.min(diagonal(a.bounds), diagonal(b.bounds));
    this.noise = 4 * ROUNDOFF * (reachOf(a) + reachOf(b));
  }

  narrow({ box }: ParameterCell): CellEstimate | undefined {
    const { tolerance } = this.scales;
    for (let round = 0; ; round++) {
      const nets = [this.a.part(box, 0), this.b.part(box, 4)];
      requireWeights(nets);
      const chords = nets.map((net) => net.chords());
      const normals = chords.map(([du, dv]) => unitOrZero(cross(du, dv)));
      const kept: [number, number][] = [];
      for (const side of [0, 1]) {
        const [du, dv] = chords[side];
        const mine: Kept = [
          [0, 1],
          [0, 1],
        ];
        for (const direction of [
          normals[1 - side],
          unitOrZero(cross(dv, normals[side])),
          unitOrZero(cross(du, normals[side])),
        ]) {
          const [low, high] = nets[1 - side].range(direction);
          if (!nets[side].clip(direction, low - tolerance, high + tolerance, mine)) return undefined;
        }
        kept.push(...mine);
      }
      if (round === 4 || kept.every(([from, to]) => to - from > 0.7)) return this.look(nets, chords, normals);
      kept.forEach(([from, to], k) => {
        const [low, high] = [box[2 * k], box[2 * k + 1]];
        box[2 * k] = Math.max(low, low + from * (high - low) - 4 * ROUNDOFF);
        box[2 * k + 1] = Math.min(high, low + to * (high - low) + 4 * ROUNDOFF);
      });
    }
  }

  private look(nets: ControlNet[], chords: [Vec3, Vec3][], normals: Vec3[]): CellEstimate {
    const extents = nets.flatMap((net) => [net.extent(0), net.extent(1)]);
    const across = norm(normals[1]) > 0 ? normals[1] : normals[0];
    const heights = nets.flatMap((net) => net.range(across));
    const thickness = norm(across) > 0 ? Math.max(...heights) - Math.min(...heights) : Math.max(...extents);
    const [climbU, climbV] = chords[0].map((chord) => Math.abs(dot(unitOrZero(chord), normals[1])));
    const graphOver = climbU <= climbV ? 0 : 1;
    const steady = contraction(nets, graphOver, true);
    const regular = steady && amplified(steady.matrix, [1, 1, 1], 1.4);
    return { extents, level: thickness <= 4 * this.scales.tolerance, graphOver: regular ? graphOver : undefined };
  }

  solve(sample: Sample, held: number): boolean {
    const [i, j, k] = [held === 0 ? 3 : 0, held <= 1 ? 6 : 3, held <= 2 ? 9 : 6];
    const m = columns;
    for (let round = 0, last = Infinity; round < 12; round++) {
      const a = this.a.evaluate(sample[3], sample[4]);
      const b = this.b.evaluate(sample[5], sample[6]);
      for (let c = 0; c < 6; c++) {
        m[c] = a[3 + c];
        m[6 + c] = -b[3 + c];
      }
      const [x, y, z] = [b[0] - a[0], b[1] - a[1], b[2] - a[2]];
      const miss = Math.abs(x) + Math.abs(y) + Math.abs(z);
      [sample[0], sample[1], sample[2]] = [a[0], a[1], a[2]];
      if (miss <= 2 * this.noise || (miss > last / 4 && miss <= 200 * this.noise)) return true;
      if (!(miss < 2 * last)) return false;
      last = miss;
      const volume = triple(m[i], m[i + 1], m[i + 2], j, k);
      sample[PARAMETERS + i / 3] += triple(x, y, z, j, k) / volume;
      sample[PARAMETERS + j / 3] += triple(x, y, z, k, i) / volume;
      sample[PARAMETERS + k / 3] += triple(x, y, z, i, j) / volume;
    }
    return false;
  }

  /** With the graph's parameter held, x − Y (A − B) contracts the box, and moves the arc's point only a little. */
  certify(
    channels: readonly Float64Array[],
    graphOver: number,
    box: number[],
    pads: number[],
  ): ArcCertificate | undefined {
    const nets = [this.a.part(box, 0), this.b.part(box, 4)];
    const steady = nets.every(({ lightest }) => lightest > 0) && contraction(nets, graphOver, false);
    const gains = steady && amplified(steady.matrix, steady.inverse.map(norm), 1.05);
    if (!gains) return undefined;
    const first = residual(this.a, channels, PARAMETERS, PARAMETERS + graphOver);
    const second = residual(this.b, channels, PARAMETERS + 2);
    const miss = first.bound + second.bound;
    const inside = [1 - graphOver, 2, 3].every(
      (k, row) => gains[row] * miss * (box[2 * k + 1] - box[2 * k]) <= pads[k],
    );
    const gain = 1 + gains[0] * nets[0].speed(1 - graphOver);
    return inside ? { bound: gain * miss, floor: gain * (first.floor + second.floor) } : undefined;
  }

  strayFromSecond(channels: readonly Float64Array[]): number {
    return residual(this.b, channels, PARAMETERS + 2).bound;
  }

  secondNormal(sample: Sample): Vec3 {
    const [, ds, dt] = this.b.frameAt(sample[5], sample[6]);
    return cross(ds, dt);
  }

  /** The height of the first patch over the second, along the second's normal in the middle of the cell. */
  field({ box }: ParameterCell): DistanceField {
    const middle = middleOf(box);
    const up = unitOrZero(this.secondNormal(middle));
    const east = perpendicular(up);
    const north = cross(up, east);
    const along = (d: Vec3, v: ArrayLike<number>, at: number): number =>
      d[0] * v[at] + d[1] * v[at + 1] + d[2] * v[at + 2];
    const lift = (u: number, v: number): Sample => {
      const a = this.a.evaluate(u, v);
      let [s, t] = [middle[5], middle[6]];
      for (let round = 0; round < 12; round++) {
        const b = this.b.evaluate(s, t);
        const offset: Vec3 = [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
        const [x, y] = [dot(east, offset), dot(north, offset)];
        const [xs, xt, ys, yt] = [along(east, b, 3), along(east, b, 6), along(north, b, 3), along(north, b, 6)];
        const [ds, dt] = [(x * yt - y * xt) / (xs * yt - xt * ys), (y * xs - x * ys) / (xs * yt - xt * ys)];
        [s, t] = [s + ds, t + dt];
        // What a step this small leaves is its square, which is below the rounding.
        if (Math.abs(ds) + Math.abs(dt) < 3e-9) {
          return [a[0], a[1], a[2], u, v, s, t, dot(up, offset) - ds * along(up, b, 3) - dt * along(up, b, 6)];
        }
      }
      return new Array<number>(8).fill(NaN);
    };
    return { gap: (u, v) => lift(u, v)[7], lift: (u, v) => lift(u, v).slice(0, 7) };
  }

  complete(sample: Sample): void {
    [sample[0], sample[1], sample[2]] = this.a.evaluate(sample[3], sample[4]);
    [sample[5], sample[6]] = this.b.project(sample, [sample[5], sample[6]], 0.5);
  }

  coincide({ box }: ParameterCell): boolean {
    const [, , , u, v, s, t] = middleOf(box);
    const gaps = (from: BezierPatch, onto: BezierPatch, start: Vec2): number[] =>
      GRID.flatMap((at) => {
        const [point] = from.frameAt(...at);
        const foot = onto.project(point, start, 0.25);
        const [nearest, du, dv] = onto.frameAt(...foot);
        const gap = distance(point, nearest);
        const height = Math.abs(dot(sub(point, nearest), unitOrZero(cross(du, dv))));
        return foot.every((x) => Math.abs(x - 0.5) < 0.74) && (height > gap / 2 || gap <= tolerance) ? [gap] : [];
      });
    const { tolerance } = this.scales;
    const all = [...gaps(this.a, this.b, [s, t]), ...gaps(this.b, this.a, [u, v])];
    return all.length > 2 && all.every((gap) => gap <= 2 * tolerance);
  }
}

/** (x, y, z) · (column i × column j) */
function triple(x: number, y: number, z: number, i: number, j: number): number {
  const m = columns;
  return (
    x * (m[i + 1] * m[j + 2] - m[i + 2] * m[j + 1]) +
    y * (m[i + 2] * m[j] - m[i] * m[j + 2]) +
    z * (m[i] * m[j + 1] - m[i + 1] * m[j])
  );
}

function inverseOf([a, b, c]: readonly Vec3[]): Vec3[] {
  const factor = 1 / dot(a, cross(b, c));
  return [scale(cross(b, c), factor), scale(cross(c, a), factor), scale(cross(a, b), factor)];
}

/** Y, an inverse of the Jacobian J by the three free parameters, and bounds on the entries of I − Y J over the nets. */
function contraction(
  [a, b]: ControlNet[],
  graphOver: number,
  rough: boolean,
): { inverse: Vec3[]; matrix: Vec3[] } | undefined {
  const inverse = inverseOf([a.chords()[1 - graphOver], ...b.chords()]);
  if (!inverse.every((row) => Number.isFinite(norm(row)))) return undefined;
  const matrix: Vec3[] = [];
  for (const [i, row] of inverse.entries()) {
    const slopes = [a.slope(row, 1 - graphOver, rough), b.slope(row, 0, rough), b.slope(row, 1, rough)];
    const [x, y, z] = slopes.map(({ low, high }, j) => Math.max(+(i === j) - low, high - +(i === j)));
    matrix.push([x, y, z]);
    if (!(matrix[i][i] < 1)) return undefined;
  }
  return { inverse, matrix };
}

/** A positive x with `safety` M x + e ≤ x, up to rounding: it exists only if M is a contraction. */
function amplified(matrix: readonly Vec3[], [e0, e1, e2]: readonly number[], safety: number): number[] | undefined {
  const column = (j: number): Vec3 => {
    const entry = (i: number): number => +(i === j) - safety * matrix[i][j];
    return [entry(0), entry(1), entry(2)];
  };
  const e: Vec3 = [e0, e1, e2];
  const [x0, x1, x2] = inverseOf([0, 1, 2].map(column)).map((row) => 1.001 * dot(row, e));
  const x: Vec3 = [x0, x1, x2];
  return x.every((value, i) => value > 0 && (dot(matrix[i], x) + e[i]) * (1 + 1e-9) <= value) ? [...x] : undefined;
}
