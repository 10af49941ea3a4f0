/** Searches by sampling and narrowing, which share no method with a kernel that works on polynomials. */
import type { Point, Point2 } from '../../format/index.js';
import { along, dot, minus, norm } from '../space/vectors.js';
import type { Curve } from './splines.js';

export const gap = (a: Point, b: Point): number =>
  Math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 + (a[2] - b[2]) ** 2);

export const mix = (a: Point, b: Point, share: number): Point => along(a, minus(b, a), share);

export const sorted = (values: Iterable<number>): number[] => [...new Set(values)].sort((a, b) => a - b);

export const most = (values: readonly number[]): number => values.reduce((a, b) => Math.max(a, b), -Infinity);

export const evenly = (count: number): number[] => Array.from({ length: count + 1 }, (_, k) => k / count);

export function gapToSegment(point: Point, a: Point, b: Point): number {
  const way = minus(b, a);
  return gap(point, along(a, way, Math.min(1, Math.max(0, dot(minus(point, a), way) / dot(way, way) || 0))));
}

/** The bottom of a valley, by halving a bracket about its lowest known point. */
export function valley(f: (t: number) => number, from: number, start: number, to: number, rounds = 26): number {
  let [low, best, high, value] = [from, start, to, f(start)];
  for (let round = 0; round < 2 * rounds; round++) {
    const left = best - low > high - best;
    const t = (best + (left ? low : high)) / 2;
    const here = f(t);
    if (here < value) [low, best, high, value] = left ? [low, t, best, here] : [best, t, high, here];
    else if (left) low = t;
    else high = t;
  }
  return best;
}

/** The bottom of each valley that the places show. Steps smaller than `flat` do not make one. */
export function valleys(f: (t: number) => number, places: readonly number[], flat: number): number[] {
  const values = places.map(f);
  return places.flatMap((t, i) => {
    const [left, right] = [Math.max(0, i - 1), Math.min(places.length - 1, i + 1)];
    if (!(values[i] <= Math.min(values[left], values[right]) && values[i] < Infinity)) return [];
    return Math.max(values[left], values[right]) - values[i] > flat ? [valley(f, places[left], t, places[right])] : [];
  });
}

/** Downhill within the unit square, by steps in eight directions that halve when none helps. */
export function hollow(f: (at: Point2) => number, start: Point2, firstStep: number, lastStep: number): Point2 {
  let [best, value] = [start, f(start)];
  for (let step = firstStep, budget = 400; step > lastStep && budget > 0; budget--) {
    const centre = best;
    for (const k of [0, 1, 2, 3, 5, 6, 7, 8]) {
      const [a, b] = [(k % 3) - 1, Math.floor(k / 3) - 1].map((way, c) =>
        Math.min(1, Math.max(0, centre[c] + way * step)),
      );
      const here = f([a, b]);
      if (here < value - 1e-14 * Math.abs(value)) [best, value] = [[a, b], here];
    }
    if (best === centre) step /= 3;
  }
  return best;
}

/** A zero of `f` between places at which it has the values `fa` and `fb`, of opposite signs: secants, and halving. */
export function zero(f: (t: number) => number, a: number, b: number, fa = f(a), fb = f(b)): number {
  let [low, high, last, previous, atLast, atPrevious] = [a, b, b, a, fb, fa];
  for (let round = 0; round < 60; round++) {
    const secant = last - (atLast * (last - previous)) / (atLast - atPrevious);
    if (Math.abs(secant - last) < 1e-13 * (b - a) && round > 0) break;
    const t = secant > low && secant < high ? secant : (low + high) / 2;
    [previous, atPrevious, last, atLast] = [last, atLast, t, f(t)];
    if (atLast < 0 === fa < 0) low = t;
    else high = t;
  }
  return last;
}

/** A point, and the derivative there. */
export type Motion = (t: number, below?: boolean) => readonly Point[];

export interface Foot {
  readonly t: number;
  readonly point: Point;
  readonly distance: number;
}

/** A curve, sampled once so that distances to it are quick to find. */
export class Locus {
  readonly points: Point[];
  private readonly chords: number[];
  private readonly velocities: Point[][] = [];
  private refined: Locus | undefined;

  constructor(
    readonly motion: Motion,
    readonly places: readonly number[],
  ) {
    this.points = places.map((t) => motion(t)[0]);
    this.chords = this.points.slice(1).map((point, i) => gap(point, this.points[i]));
  }

  static of(curve: Curve, places: readonly number[]): Locus {
    return new Locus((t, below) => curve.jet(t, below), places);
  }

  get finer(): Locus {
    const { places } = this;
    const between = (to: number, i: number) =>
      evenly(32).map((share) => (share === 1 ? to : places[i] + share * (to - places[i])));
    return (this.refined ??= new Locus(this.motion, sorted(places.slice(1).flatMap(between))));
  }

  /** For each step that may come within `reach` of the target, its nearest point. */
  feet(target: Point, reach: number): Foot[] {
    return this.chords.flatMap((chord, i) => {
      if (gap(target, this.points[i]) - 1.5 * chord > reach) return [];
      return gapToSegment(target, this.points[i], this.points[i + 1]) - chord / 3 > reach ? [] : [this.foot(target, i)];
    });
  }

  nearestSample(target: Point): number {
    return this.points.reduce((least, point) => Math.min(least, gap(point, target)), Infinity);
  }

  private foot(target: Point, i: number): Foot {
    const [a, b] = [this.places[i], this.places[i + 1]];
    const velocities = (this.velocities[i] ??= [this.motion(a)[1], this.motion(b, true)[1]]);
    const [fa, fb] = velocities.map((velocity, k) => dot(minus(this.points[i + k], target), velocity));
    const ends = [i, i + 1].map((k) => ({
      t: this.places[k],
      point: this.points[k],
      distance: gap(target, this.points[k]),
    }));
    const end = ends[0].distance < ends[1].distance ? ends[0] : ends[1];
    if (!(fa < 0 && fb > 0)) return end;
    const closing = (t: number) => {
      const [point, velocity] = this.motion(t);
      return dot(minus(point, target), velocity);
    };
    const t = zero(closing, a, b, fa, fb);
    const [point] = this.motion(t);
    return gap(point, target) < end.distance ? { t, point, distance: gap(point, target) } : end;
  }
}

/** The distance from a point to the nearest of some curves. It can err only upwards, so above `expected` it looks closer. */
export function distanceTo(loci: readonly Locus[], target: Point, expected = Infinity): number {
  const reach = loci.reduce((least, locus) => Math.min(least, locus.nearestSample(target)), Infinity);
  const distance = loci
    .flatMap((locus) => locus.feet(target, reach))
    .reduce((least, foot) => Math.min(least, foot.distance), reach);
  return distance <= expected
    ? distance
    : Math.min(
        distance,
        distanceTo(
          loci.map((locus) => locus.finer),
          target,
        ),
      );
}

/** Places along a curve: even ones, each peak of its curvature, and more wherever it turns quickly. */
export function bendAwareSamples(curve: Curve, steps: number): number[] {
  const { breaks } = curve.basis;
  const peaks = breaks.slice(1).flatMap((to, i) => {
    const sharpness = (t: number) => -norm(curve.bend(t, t === to));
    const places = evenly(steps).map((share) => (share === 1 ? to : breaks[i] + share * (to - breaks[i])));
    return valleys(
      sharpness,
      places,
      1e-10 * Math.abs(sharpness(places[1])) + 1e-12 / gap(curve.point(places[0]), curve.point(places[1])),
    );
  });
  const between = (a: number, b: number, depth: number): number[] => {
    const [p, q] = [curve.jet(a)[1], curve.jet(b, true)[1]];
    if (depth === 0 || dot(p, q) > 0.99 * norm(p) * norm(q)) return [b];
    return [...between(a, (a + b) / 2, depth - 1), ...between((a + b) / 2, b, depth - 1)];
  };
  const places = sorted([...curve.basis.samples(steps), ...peaks]);
  return [places[0], ...places.slice(1).flatMap((t, i) => between(places[i], t, 16))];
}
