import { binomials } from '../../math/bernstein.js';
import { boundOf, interpolate, lobattoNodes } from '../../math/chebyshev.js';
import { partOf, signChanges, valueAt } from '../../math/univariate.js';
import { cross, distance, dot, sub, type Vec3 } from '../../math/vec3.js';
import { normalsAt, PARAMETERS, pointOf, type PatchPair, type Sample } from './pair.js';
import type { BezierPatch } from './patch.js';

export const ARC_DEGREE = 6;

/** A short piece of the intersection: one polynomial on [0, 1] for each entry of a `Sample`. */
export interface IntersectionArc {
  pair: PatchPair;
  channels: Float64Array[];
  /** A proved bound on the distance to both surfaces, and if `proved` to the true intersection. */
  bound: number;
  proved: boolean;
  /** For an arc along which the surfaces touch: how far to each side they stay within the tolerance. */
  band?: number;
  /** For an arm of a ball, which may run beyond its patches: its bound allows for that already. */
  isArm?: boolean;
}

/** A ball inside which the intersection is taken to be straight arms from one point. */
export interface SingularBall {
  point: Vec3;
  radius: number;
  pair: PatchPair;
  sample: Sample;
  /** Whether the point is a critical point of the gap, rather than the middle of a cell. */
  located: boolean;
  /** Whether it is on a curve of contact, and so between the crossings into which that opens. */
  onContact?: boolean;
}

export const sampleOf = ({ channels }: Pick<IntersectionArc, 'channels'>, t: number): Sample =>
  channels.map((c) => valueAt(c, t));

export const pointOnArc = ({ channels: [x, y, z] }: Pick<IntersectionArc, 'channels'>, t: number): Vec3 => [
  valueAt(x, t),
  valueAt(y, t),
  valueAt(z, t),
];

export const controlPoint = ({ channels: [x, y, z] }: IntersectionArc, i: number): Vec3 => [x[i], y[i], z[i]];

/** The length of the control polygon, which is no less than the arc's. */
export function spanOf(arc: IntersectionArc): number {
  let sum = 0;
  for (let i = 0; i < ARC_DEGREE; i++) sum += distance(controlPoint(arc, i), controlPoint(arc, i + 1));
  return sum;
}

export const partOfArc = (arc: IntersectionArc, from: number, to: number): IntersectionArc =>
  from === 0 && to === 1 ? arc : { ...arc, channels: arc.channels.map((channel) => partOf(channel, from, to)) };

export const reversedArc = (arc: IntersectionArc): IntersectionArc => ({
  ...arc,
  channels: arc.channels.map((c) => c.toReversed()),
});

/** Turns the arc to run along the cross product of the first surface's normal and the second's. */
export function oriented(arc: IntersectionArc): IntersectionArc {
  const way = cross(...normalsAt(arc.pair, sampleOf(arc, 0.5)));
  return dot(way, sub(pointOnArc(arc, 0.6), pointOnArc(arc, 0.4))) < 0 ? reversedArc(arc) : arc;
}

/** Interpolates samples at Chebyshev points. `tail` estimates the error in space; `size` is the length of a unit of parameter. */
export function fit(
  sampleAt: (t: number) => Sample | undefined,
  size: number,
): { channels: Float64Array[]; tail: number } | undefined {
  const samples: Sample[] = [];
  for (const t of lobattoNodes(ARC_DEGREE)) {
    const sample = sampleAt(t);
    if (!sample?.every(Number.isFinite)) return undefined;
    samples.push(sample);
  }
  const fits = samples[0].map((_, k) => interpolate(samples.map((sample) => sample[k])));
  const tail = Math.max(...fits.map((one, k) => one.tail * (k < PARAMETERS ? 1 : size)));
  return { channels: fits.map(({ coefficients }) => coefficients), tail };
}

export function coefficientRange(channel: Float64Array): [number, number] {
  let [low, high] = [channel[0], channel[0]];
  for (const value of channel) [low, high] = [Math.min(low, value), Math.max(high, value)];
  return [low, high];
}

/**
 * A proved bound on the distance from the arc's point to the patch's point at the arc's parameters, which start at
 * channel `first`. Times the weight, that difference is a polynomial, so its values at enough points bound it.
 * `linear` names a channel that is linear up to rounding.
 */
export function residual(patch: BezierPatch, channels: readonly Float64Array[], first: number, linear = -1): Residual {
  const [x, y, z] = channels;
  const [u, v] = [channels[first], channels[first + 1]];
  const box = [...coefficientRange(u), ...coefficientRange(v)];
  const lightest = patch.rational ? patch.part(box, 0).lightest : 1;
  if (!(lightest > 0)) return { bound: Infinity, floor: 0 };
  const along = patch.p * (linear === first ? 1 : ARC_DEGREE) + patch.q * (linear === first + 1 ? 1 : ARC_DEGREE);
  const largest = boundOf(patch.rational ? along + ARC_DEGREE : along, (t) => {
    setParameter(t);
    return patch.weightedDistance(valueOf(u), valueOf(v), valueOf(x), valueOf(y), valueOf(z));
  });
  const floor = (3 * patch.roundingOver(box, 0)) / lightest;
  return { bound: largest / lightest + floor, floor };
}

const weights = new Float64Array(ARC_DEGREE + 1);
const BINOMIALS = binomials(ARC_DEGREE);

/** Sets the basis by which `valueOf` evaluates any number of channels. */
function setParameter(t: number): void {
  for (let i = 0, power = 1; i <= ARC_DEGREE; i++, power *= t) weights[i] = BINOMIALS[i] * power;
  for (let i = ARC_DEGREE, power = 1; i >= 0; i--, power *= 1 - t) weights[i] *= power;
}

function valueOf(channel: Float64Array): number {
  let sum = 0;
  for (let i = 0; i <= ARC_DEGREE; i++) sum += weights[i] * channel[i];
  return sum;
}

interface Residual {
  bound: number;
  floor: number;
}

/** An arc of which no more is proved than how near it is to both surfaces. */
export function unprovedArc(pair: PatchPair, channels: Float64Array[]): IntersectionArc {
  const bound = Math.max(residual(pair.a, channels, PARAMETERS).bound, pair.strayFromSecond(channels));
  return { pair, channels, bound, proved: false };
}

/** The parts of [0, 1] on which none of the polynomials is positive. */
export function partsWithin(
  limits: readonly Float64Array[],
  polish: (t: number, limit: number) => number = (t) => t,
): [from: number, to: number][] {
  if (limits.some((limit) => limit.every((value) => value > 0))) return [];
  const roots = limits.flatMap((limit, k) => signChanges(limit).map((t) => ({ t, k })));
  const cuts = [{ t: 0, k: -1 }, ...roots.sort((p, q) => p.t - q.t), { t: 1, k: -1 }];
  const parts: [number, number][] = [];
  for (let i = 1; i < cuts.length; i++) {
    const middle = (cuts[i - 1].t + cuts[i].t) / 2;
    if (limits.some((limit) => valueAt(limit, middle) > 0)) continue;
    const [from, to] = [cuts[i - 1], cuts[i]].map(({ t, k }) => (k < 0 ? t : polish(t, k)));
    if (from < to) parts.push([from, to]);
  }
  return parts;
}

/** Cuts the arc down to a cell's own parameters and its pair's fences. If it is a graph, the cuts are made exact. */
export function clipArc(
  arc: IntersectionArc,
  own: readonly number[],
  margin: number,
  graphOver?: number,
): IntersectionArc[] {
  const { pair, channels } = arc;
  const sides = [...own.keys()].filter((side) => side >> 1 !== graphOver);
  const limits = sides.map((side) =>
    channels[PARAMETERS + (side >> 1)].map((x) => (side & 1 ? x - own[side] : own[side] - x)),
  );
  for (const { normal, offset } of pair.fences) {
    limits.push(channels[0].map((_, i) => dot(normal, controlPoint(arc, i)) - offset - margin));
  }
  const polish = (t: number, k: number): number => {
    if (graphOver === undefined || k >= sides.length) return t;
    const sample = sampleOf(arc, t);
    sample[PARAMETERS + (sides[k] >> 1)] = own[sides[k]];
    if (!pair.solve(sample, sides[k] >> 1)) return t;
    const graph = channels[PARAMETERS + graphOver];
    const exact = (sample[PARAMETERS + graphOver] - graph[0]) / (graph[ARC_DEGREE] - graph[0]);
    const near = distance(pointOnArc(arc, exact), pointOf(sample)) <= 2 * arc.bound && Math.abs(exact - t) < 1e-3;
    return near ? Math.min(1, Math.max(0, exact)) : t;
  };
  return partsWithin(limits, polish).map(([from, to]) => partOfArc(arc, from, to));
}
