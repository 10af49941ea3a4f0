import { Bernstein } from '../math/bernstein.js';
import { bernsteinOfSeries } from '../math/chebyshev.js';
import { differentiate, NODES, SERIES_DEGREE, seriesAt, seriesRoots, seriesThrough } from '../math/series.js';
import { spreadOf, truncate } from '../math/series.js';
import type { Transform } from '../math/transform.js';
import { distance, dot, norm, scale, sub, type Vec3 } from '../math/vec3.js';
import { slide, type Locatable, type Range } from './curve.js';
import { NurbsCurve, type Curve } from './nurbs-curve.js';

/** The Chebyshev series of x, y and z. */
export type ChebyshevPiece = readonly (readonly number[])[];

/** The rounding of a point, as a share of its distance from the origin. */
export const POINT_ROUNDING = 4e-16;

/** A piece that is this many times as long as its chord has turned by about 50°. */
const MOST_WINDING = 1.03;

/** Beyond this many halvings a piece holds a corner or a cusp, which no series fits. */
const MOST_HALVINGS = 8;

/** Keeps a parameter within its piece, whose end belongs to the next. */
const JUST_BELOW = 1 - 1e-15;

export const pointOfPiece = (piece: ChebyshevPiece, x: number): Vec3 => [
  seriesAt(piece[0], x),
  seriesAt(piece[1], x),
  seriesAt(piece[2], x),
];

/** The piece that passes through these points at the nodes. */
export function pieceThrough(points: readonly Vec3[], noise: number): ChebyshevPiece {
  return [0, 1, 2].map((k) => truncate(seriesThrough(points.map((point) => point[k])), noise / 4));
}

/** The size of the last terms, which is about the error of a piece. */
export function errorOfPiece(piece: ChebyshevPiece): number {
  const term = (series: readonly number[], k: number): number => Math.abs(series.at(k) ?? 0);
  return Math.max(...piece.map((series) => term(series, SERIES_DEGREE) + term(series, SERIES_DEGREE - 1)));
}

/** Polynomial pieces end to end, true to about 13 digits. Piece k covers t from k to k + 1, as x = 2 (t - k) - 1. */
export class ChebyshevCurve implements Curve, Locatable {
  readonly kind = 'chebyshev';
  readonly domain: Range;
  readonly period: number;
  private readonly slopes: ChebyshevPiece[];
  /** For each piece, how far x, y and z can be from their first terms. */
  private spreads?: number[][];

  constructor(
    readonly pieces: readonly ChebyshevPiece[],
    readonly closed: boolean,
  ) {
    this.domain = [0, pieces.length];
    this.period = closed ? pieces.length : Infinity;
    this.slopes = pieces.map((piece) => piece.map(differentiate));
  }

  /** The form of a curve that is smooth between its breaks, from the first break to the last. */
  static along(curve: (t: number) => Vec3, breaks: readonly number[], closed = false): ChebyshevCurve {
    const pieces: ChebyshevPiece[] = [];
    const visit = (a: number, b: number, depth: number): void => {
      const points = NODES.map((x) => curve((a + b) / 2 + ((b - a) / 2) * x));
      const length = points.slice(1).reduce((sum, point, i) => sum + distance(point, points[i]), 0);
      // The parameter is rounded too, which counts on a span that is short beside its distance from 0.
      const noise = POINT_ROUNDING * (Math.max(...points.map(norm)) + (length * Math.abs(b)) / (b - a));
      const piece = pieceThrough(points, noise);
      const winds = length > MOST_WINDING * distance(points[0], points[SERIES_DEGREE]) + 20 * noise;
      if (depth < MOST_HALVINGS && (errorOfPiece(piece) > 20 * noise || winds)) {
        visit(a, (a + b) / 2, depth + 1);
        visit((a + b) / 2, b, depth + 1);
      } else pieces.push(piece);
    };
    for (let i = 1; i < breaks.length; i++) visit(breaks[i - 1], breaks[i], 0);
    return new ChebyshevCurve(pieces, closed);
  }

  point(t: number): Vec3 {
    const k = this.pieceAt(t);
    return pointOfPiece(this.pieces[this.wrap(k)], 2 * (t - k) - 1);
  }

  velocity(t: number): Vec3 {
    const k = this.pieceAt(t);
    return scale(pointOfPiece(this.slopes[this.wrap(k)], 2 * (t - k) - 1), 2);
  }

  derivatives(t: number, order: number): Vec3[] {
    const k = this.pieceAt(t);
    const found: Vec3[] = [];
    for (let piece = this.pieces[this.wrap(k)]; found.length <= order; piece = piece.map(differentiate))
      found.push(scale(pointOfPiece(piece, 2 * (t - k) - 1), 2 ** found.length));
    return found;
  }

  subdivision(t0: number, t1: number): number[] {
    const ends = [t0];
    for (let t = Math.floor(t0) + 1; t < t1; t++) ends.push(t);
    ends.push(t1);
    return ends;
  }

  locate(target: Vec3): number {
    const { pieces } = this;
    const spreads = (this.spreads ??= pieces.map((piece) => piece.map(spreadOf)));
    const floors = pieces.map(([x, y, z], k) =>
      Math.max(
        Math.abs(target[0] - x[0]) - spreads[k][0],
        Math.abs(target[1] - y[0]) - spreads[k][1],
        Math.abs(target[2] - z[0]) - spreads[k][2],
      ),
    );
    let [best, least] = [0, Infinity];
    for (;;) {
      let k = 0;
      for (let i = 1; i < floors.length; i++) if (floors[i] < floors[k]) k = i;
      if (!(floors[k] < least)) return best;
      floors[k] = Infinity;
      const start = pointOfPiece(pieces[k], -1);
      const chord = sub(pointOfPiece(pieces[k], 1), start);
      const guess = k + (dot(sub(target, start), chord) / dot(chord, chord) || 0);
      const t = slide(this, target, guess, 0.5, [k, (k + 1) * JUST_BELOW]);
      const gap = distance(this.point(t), target);
      if (gap < least) [best, least] = [t, gap];
    }
  }

  extremes(direction: Vec3, t0: number, t1: number): number[] {
    const found: number[] = [];
    for (let k = this.pieceAt(t0); k < t1 && (this.closed || k < this.pieces.length); k++) {
      const turns = seriesRoots(combined(this.slopes[this.wrap(k)], direction));
      found.push(k, ...turns.map((x) => k + (x + 1) / 2));
    }
    return found.filter((t) => t > t0 && t < t1);
  }

  transform(map: Transform): ChebyshevCurve {
    const m = map.rows;
    const image = (piece: ChebyshevPiece): ChebyshevPiece =>
      [0, 4, 8].map((row) => {
        const series = combined(piece, [m[row], m[row + 1], m[row + 2]]);
        series[0] += m[row + 3];
        return series;
      });
    return new ChebyshevCurve(this.pieces.map(image), this.closed);
  }

  /** Over whole pieces that cover `range`, which for a closed curve may reach past its domain. */
  toNurbs([from, to]: Range = this.domain): NurbsCurve {
    const first = this.pieceAt(from);
    const count = Math.max(1, Math.min(Math.ceil(to), this.closed ? Infinity : this.pieces.length) - first);
    const pieces = Array.from({ length: count }, (_, i) => this.pieces[this.wrap(first + i)]);
    const degree = pieces.flat().reduce((most, series) => Math.max(most, series.length - 1), 1);
    const points = pieces.flatMap((piece, i) => {
      const [x, y, z] = piece.map(
        (series) => new Bernstein([series.length - 1], bernsteinOfSeries(series)).raisedTo([degree]).coefficients,
      );
      return Array.from(x, (_, j): Vec3 => [x[j], y[j], z[j]]).slice(i === 0 ? 0 : 1);
    });
    const joints = Array.from({ length: (count + 1) * degree }, (_, i) => first + Math.floor(i / degree));
    return NurbsCurve.of({ points, degree, knots: [first, ...joints, first + count] });
  }

  fromNurbsParameter(t: number): number {
    return t;
  }

  private pieceAt(t: number): number {
    return this.closed ? Math.floor(t) : Math.max(0, Math.min(this.pieces.length - 1, Math.floor(t)));
  }

  private wrap(k: number): number {
    return k - this.pieces.length * Math.floor(k / this.pieces.length);
  }
}

function combined([x, y, z]: ChebyshevPiece, weights: Vec3): number[] {
  const series: number[] = [];
  for (let k = 0; k < Math.max(x.length, y.length, z.length); k++) {
    series.push((x.at(k) ?? 0) * weights[0] + (y.at(k) ?? 0) * weights[1] + (z.at(k) ?? 0) * weights[2]);
  }
  return series;
}
