/** One patch of the first surface against one patch, or the equation, of the second. */
import { cross, dot, norm, scale, type Vec2, type Vec3 } from '../../math/vec3.js';
import type { Fence } from '../implicit.js';
import type { BezierPatch } from './patch.js';

/** x, y, z, then u, v on the first patch and s, t on the second. */
export type Sample = number[];

/** The index of u in a `Sample`. */
export const PARAMETERS = 3;

export const pointOf = (sample: Sample): Vec3 => [sample[0], sample[1], sample[2]];

/** Both are [u₀, u₁, v₀, v₁], then the same for the second patch if there is one. */
export interface ParameterCell {
  /** The cells of a pair share out its parameters without overlap. */
  own: number[];
  /** The part of `own` outside which the surfaces are proved to be more than the tolerance apart. */
  box: number[];
}

export interface CellEstimate {
  /** The length in space of the box along each parameter. */
  extents: number[];
  /** Whether the surfaces are within the tolerance of each other all over the box. */
  level: boolean;
  /** A parameter of the first patch over which the intersection looks like the graph of a function. */
  graphOver?: number;
}

/** The signed distance from the first patch to the second surface, near one cell. */
export interface DistanceField {
  /** NaN where it cannot be computed. */
  gap(u: number, v: number): number;
  lift(u: number, v: number): Sample;
}

export interface ArcCertificate {
  /** Each point of the arc is within this of the true curve's point at the same value of the graph's parameter. */
  bound: number;
  /** The part of `bound` that is rounding, and that no shorter arc would remove. */
  floor: number;
}

export interface PatchPair {
  readonly a: BezierPatch;
  readonly b?: BezierPatch;
  readonly fences: readonly Fence[];
  /** The diagonal of the smaller patch. */
  readonly size: number;
  /** The rounding to expect in a value of `DistanceField.gap`. */
  readonly noise: number;
  /** Shrinks `cell.box`; undefined when nothing is left. */
  narrow(cell: ParameterCell): CellEstimate | undefined;
  /** Newton's method, in place, with the parameter `held` left as it is. */
  solve(sample: Sample, held: number): boolean;
  /**
   * Proves that for each value of the parameter `graphOver` along the arc, the surfaces meet exactly once in `box`, near
   * the arc. The arc's parameters lie in `box`, at least `pads` from its sides.
   */
  certify(
    channels: readonly Float64Array[],
    graphOver: number,
    box: number[],
    pads: number[],
  ): ArcCertificate | undefined;
  /** A proved bound on the distance from the arc to the second surface. */
  strayFromSecond(channels: readonly Float64Array[]): number;
  /** Not of unit length. */
  secondNormal(sample: Sample): Vec3;
  field(cell: ParameterCell): DistanceField;
  /** Completes a sample from its u and v, starting from the s and t that it has. */
  complete(sample: Sample): void;
  /** Whether the patches lie on one surface, as far as a grid of points can tell. */
  coincide(cell: ParameterCell): boolean;
}

export function middleOf(box: readonly number[]): Sample {
  return [0, 0, 0, ...[0, 2, 4, 6].map((k) => (k < box.length ? (box[k] + box[k + 1]) / 2 : 0))];
}

export const unitOrZero = (v: Vec3): Vec3 => (norm(v) > 0 ? scale(v, 1 / norm(v)) : v);

/** The unit normals of the two surfaces. */
export function normalsAt(pair: PatchPair, sample: Sample): [Vec3, Vec3] {
  const [point, du, dv] = pair.a.frameAt(sample[3], sample[4]);
  return [unitOrZero(cross(du, dv)), unitOrZero(pair.secondNormal([...point, ...sample.slice(PARAMETERS)]))];
}

/** The length in space of a unit of each parameter. */
export function speedsAt({ a, b }: PatchPair, sample: Sample): number[] {
  return [...a.frameAt(sample[3], sample[4]).slice(1), ...(b?.frameAt(sample[5], sample[6]).slice(1) ?? [])].map(norm);
}

/** Whether both surfaces face nearly one way all over the box, so that one is a height field over the other. */
export function isShallow(pair: PatchPair, { box }: ParameterCell): boolean {
  const [axis, other] = normalsAt(pair, middleOf(box));
  if (!(Math.abs(dot(axis, other)) > 0.95)) return false;
  return [0, 1, 2, 3].every((corner) => {
    const sample = middleOf(box);
    for (let k = 0; 2 * k < box.length; k++) {
      sample[PARAMETERS + k] += ((corner >> (k % 2)) & 1 ? 0.45 : -0.45) * (box[2 * k + 1] - box[2 * k]);
    }
    return normalsAt(pair, sample).every((normal) => Math.abs(dot(axis, normal)) > 0.93);
  });
}

export const rootCell = ({ a, b }: PatchPair): ParameterCell => {
  const own = [...a.from.own, ...(b?.from.own ?? [])];
  return { own, box: [...own] };
};

/** The largest distance from the origin of the work to a patch, by coordinate. */
export const reachOf = ({ bounds }: BezierPatch): number =>
  Math.max(...bounds.min.map(Math.abs), ...bounds.max.map(Math.abs));

export const GRID = Array.from({ length: 49 }, (_, k) => [(k % 7) / 6, Math.floor(k / 7) / 6] as const);

/** Where on the first patch a sample is, once its k-th parameter, of either patch, is given another value. */
export function withParameter({ a, b }: PatchPair, sample: Sample, k: number, value: number): Vec2 {
  const [u, v, s, t] = sample.slice(PARAMETERS).with(k, value);
  return k < 2 || !b ? [u, v] : a.project(b.frameAt(s, t)[0], [u, v], 1);
}
