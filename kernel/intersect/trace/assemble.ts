/** Joins the arcs of all cells, end to end and at singular points, into chains. */
import { RefusalError } from '../../math/errors.js';
import { valleyFloor } from '../../math/univariate.js';
import { add, distance, dot, sub, type Vec3 } from '../../math/vec3.js';
import type { Scales } from '../scales.js';
import { ARC_DEGREE, controlPoint, partOfArc, pointOnArc, reversedArc, sampleOf, spanOf } from './arc.js';
import type { IntersectionArc, SingularBall } from './arc.js';
import { merged, radiate } from './balls.js';
import { PARAMETERS, pointOf, speedsAt, unitOrZero } from './pair.js';

/** Arcs in order. An end without a spot is closed on the other end, or is on an edge. */
export interface Chain {
  arcs: IntersectionArc[];
  closed: boolean;
  from?: SingularBall;
  to?: SingularBall;
}

/** End 2i is the start of arc i, and end 2i + 1 its finish. */
const endPoint = (arcs: readonly IntersectionArc[], end: number): Vec3 =>
  controlPoint(arcs[end >> 1], (end & 1) * ARC_DEGREE);

/** `mayEndAt` tells the places, other than edges, at which a branch can stop: the overlaps. */
export function assembleBranches(
  found: IntersectionArc[],
  singular: SingularBall[],
  poles: Vec3[],
  scales: Scales,
  mayEndAt: (point: Vec3) => boolean,
): { chains: Chain[]; spots: SingularBall[] } {
  const isCrumb = (arc: IntersectionArc): boolean =>
    spanOf(arc) < 8 * scales.margin + 2 * Math.min(arc.bound, scales.accuracy);
  const touching = found.filter((arc) => arc.band !== undefined && !isCrumb(arc));
  const whole = found.filter((arc) => !isCrumb(arc) && !isShadow(arc, touching));
  let seeds = singular;
  for (let round = 0; ; round++) {
    const spots = merged(seeds, poles);
    const vast = spots.find(({ radius }) => radius > largestBall(scales));
    if (vast)
      throw new RefusalError(
        'the surfaces are too close over too wide a region to tell how they meet',
        add(vast.point, scales.origin),
      );
    const { arcs, anchors } = radiate(whole, spots);
    const mates = match(arcs, anchors, scales);
    const loose = [...mates.keys()].filter(
      (end) =>
        mates[end] < 0 &&
        !anchors.has(end) &&
        !isOnEdge(arcs[end >> 1], end & 1, scales) &&
        !mayEndAt(endPoint(arcs, end)),
    );
    const repairs = junctions(arcs, loose, spots, touching, scales, round === 3);
    if (repairs.length > 0) {
      seeds = [...spots, ...repairs];
      continue;
    }
    const used = new Set(anchors.values());
    const kept = spots.filter((spot) => used.has(spot) || !touching.some((arc) => isInBand(arc, spot.point)));
    const all = walk(arcs, mates, anchors);
    const chains = all.filter((chain) => !isGraze(chain, scales));
    const grazes = all.filter((chain) => !chains.includes(chain)).map((chain) => middleOfChain(chain));
    const specks = [...grazes, ...found.filter(isCrumb)];
    return {
      chains,
      spots: [
        ...kept,
        ...lonePoints(
          specks,
          chains.flatMap((chain) => chain.arcs),
          spots,
          scales,
        ),
      ],
    };
  }
}

/** What a contact of the sixth order needs, at the tolerance. */
const largestBall = ({ size, tolerance }: Scales): number => size * Math.max(0.1, 2 * (tolerance / size) ** (1 / 6));

function nearestOn(arc: IntersectionArc, point: Vec3): number {
  return valleyFloor((t) => distance(pointOnArc(arc, t), point), 0, 1, 36);
}

function isInBand(arc: IntersectionArc, point: Vec3): boolean {
  const reach = 1.5 * (arc.band ?? 0);
  if (distance(controlPoint(arc, 0), point) > spanOf(arc) + reach) return false;
  return distance(pointOnArc(arc, nearestOn(arc, point)), point) <= reach;
}

/** Whether a crossing only runs beside a curve of contact, within its band: a neighbouring cell's view of the same curve. */
function isShadow(arc: IntersectionArc, touching: readonly IntersectionArc[]): boolean {
  if (arc.band !== undefined) return false;
  return [0.5, 0, 1].every((t) => touching.some((other) => isInBand(other, pointOnArc(arc, t))));
}

/** Whether an end is on an edge of a surface; or with `anyLine`, on a knot line or seam too. */
function isOnEdge(arc: IntersectionArc, t: number, { margin }: Scales, anyLine = false): boolean {
  const { a, b, fences } = arc.pair;
  const sample = sampleOf(arc, t);
  const reach = 10 * margin + 4 * arc.bound;
  if (fences.some(({ normal, offset }) => dot(normal, pointOf(sample)) >= offset - reach)) return true;
  const speeds = speedsAt(arc.pair, sample);
  const [own, ends] = [
    [...a.from.own, ...(b?.from.own ?? [])],
    [...a.from.ends, ...(b?.from.ends ?? [])],
  ];
  return own.some((at, side) => {
    const off = Math.abs(sample[PARAMETERS + (side >> 1)] - at);
    return (anyLine || ends[side]) && off < 0.01 && off * speeds[side >> 1] <= reach;
  });
}

/** For each end, the end that carries on from it, or −1. The nearest are matched first. */
function match(arcs: readonly IntersectionArc[], anchors: Map<number, SingularBall>, scales: Scales): Int32Array {
  const { margin, accuracy, size } = scales;
  const window = 100 * (margin + accuracy) + 1e-6 * size;
  const ends = [...Array(2 * arcs.length).keys()]
    .filter((end) => !anchors.has(end))
    .map((end) => ({ end, point: endPoint(arcs, end), key: dot(endPoint(arcs, end), [0.6234, 0.5377, 0.5676]) }))
    .sort((a, b) => a.key - b.key);
  const links: { a: number; b: number; gap: number }[] = [];
  ends.forEach(({ end: a, point, key }, i) => {
    for (let j = i + 1; j < ends.length && ends[j].key - key <= window; j++) {
      const [b, gap] = [ends[j].end, distance(point, ends[j].point)];
      if (gap > window || a >> 1 === b >> 1 || !carriesOn(arcs, a, b)) continue;
      const apart = gap > 40 * margin && [a, b].every((end) => isOnEdge(arcs[end >> 1], end & 1, scales));
      if (!apart) links.push({ a, b, gap });
    }
  });
  const mates = new Int32Array(2 * arcs.length).fill(-1);
  for (const { a, b } of links.sort((p, q) => p.gap - q.gap)) {
    if (mates[a] < 0 && mates[b] < 0) [mates[a], mates[b]] = [b, a];
  }
  return mates;
}

/** Crossings have a direction, so a finish meets a start. Curves of contact have none, but do not double back. */
function carriesOn(arcs: readonly IntersectionArc[], a: number, b: number): boolean {
  if (arcs[a >> 1].band === undefined && arcs[b >> 1].band === undefined) return (a & 1) !== (b & 1);
  const [outA, outB] = [a, b].map((end) => unitOrZero(sub(endPoint(arcs, end), endPoint(arcs, end ^ 1))));
  return dot(outA, outB) < 0.99;
}

/**
 * New balls for ends that nothing carries on: where a curve of contact opens into two crossings, or a crossing runs into
 * one. Any other loose end of a crossing means that a piece is missing.
 */
function junctions(
  arcs: readonly IntersectionArc[],
  loose: number[],
  spots: SingularBall[],
  touching: IntersectionArc[],
  scales: Scales,
  last: boolean,
): SingularBall[] {
  return loose.flatMap((end) => {
    const [arc, point] = [arcs[end >> 1], endPoint(arcs, end)];
    const bands = touching.filter((other) => other !== arc && isInBand(other, point)).map(({ band }) => band ?? 0);
    const reach = Math.max(1e-3 * scales.size, 4 * (arc.band ?? 0), ...bands.map((band) => 4 * band));
    const gaps = [
      ...loose.filter((other) => other >> 1 !== end >> 1).map((other) => distance(endPoint(arcs, other), point)),
      ...spots.map((spot) => distance(spot.point, point) - spot.radius),
      ...(arc.band === undefined ? bands : []),
    ].filter((gap) => gap <= reach);
    if (gaps.length > 0 && !last) {
      const radius = 1.6 * Math.max(Math.min(...gaps), 10 * scales.margin);
      return [{ ...spotOn(arc, end & 1, radius), located: false, onContact: arc.band !== undefined }];
    }
    if (arc.band !== undefined || [0, 0.5, 1].every((t) => isOnEdge(arc, t, scales, true))) return [];
    throw new RefusalError('a branch could not be followed', add(point, scales.origin));
  });
}

function walk(arcs: readonly IntersectionArc[], mates: Int32Array, anchors: Map<number, SingularBall>): Chain[] {
  const chains: Chain[] = [];
  const seen = new Uint8Array(arcs.length);
  const follow = (first: number): void => {
    if (seen[first >> 1]) return;
    const chain: Chain = { arcs: [], closed: mates[first] >= 0, from: anchors.get(first) };
    for (let end = first; end >= 0 && !seen[end >> 1]; end = mates[end ^ 1]) {
      seen[end >> 1] = 1;
      chain.arcs.push(end & 1 ? reversedArc(arcs[end >> 1]) : arcs[end >> 1]);
      chain.to = anchors.get(end ^ 1);
    }
    chains.push(chain);
  };
  for (const side of [0, 1]) for (let end = side; end < mates.length; end += 2) if (mates[end] < 0) follow(end);
  for (let end = 0; end < mates.length; end += 2) follow(end);
  return chains;
}

function spotOn(arc: IntersectionArc, t: number, radius: number): SingularBall {
  const sample = sampleOf(arc, t);
  return { point: pointOf(sample), radius, pair: arc.pair, sample, located: true };
}

/** Arcs of no length that are near nothing else: where a corner or an apex just touches the other surface. */
function lonePoints(
  crumbs: readonly IntersectionArc[],
  arcs: readonly IntersectionArc[],
  spots: readonly SingularBall[],
  { size, margin }: Scales,
): SingularBall[] {
  const lone: SingularBall[] = [];
  for (const crumb of crumbs) {
    const spot = spotOn(crumb, 0.5, spanOf(crumb) + margin);
    const reach = crumb.proved ? 60 * margin + 8 * crumb.bound : 1e-5 * size + 2 * (crumb.band ?? 0);
    const nearArc = (arc: IntersectionArc): boolean =>
      distance(controlPoint(arc, 0), spot.point) <= spanOf(arc) + reach &&
      distance(pointOnArc(arc, nearestOn(arc, spot.point)), spot.point) <= reach + 2 * (arc.band ?? 0);
    const nearSpot = ({ point, radius }: SingularBall): boolean => distance(point, spot.point) <= radius + reach;
    if (!spots.some(nearSpot) && !lone.some(nearSpot) && !arcs.some(nearArc)) lone.push(spot);
  }
  return lone;
}

/** A chain that lies only in the margin beyond an edge is the one point at which the edge touches the other surface. */
function isGraze({ arcs, from, to }: Chain, scales: Scales): boolean {
  const length = arcs.reduce((sum, arc) => sum + spanOf(arc), 0);
  const marginal = (arc: IntersectionArc): boolean =>
    [0, 0.5, 1].every((t) => isOnEdge({ ...arc, bound: 0 }, t, scales, true));
  return !from && !to && length < 20 * Math.sqrt(scales.margin * scales.size) && arcs.every(marginal);
}

/** An arc of no length, halfway along a chain. */
function middleOfChain({ arcs }: Chain): IntersectionArc {
  let left = arcs.reduce((sum, arc) => sum + spanOf(arc), 0) / 2;
  const arc = arcs.find((each) => (left -= spanOf(each)) <= 0) ?? arcs[0];
  const t = Math.max(0, 1 + left / spanOf(arc));
  return { ...partOfArc(arc, t, t), proved: false };
}
