import type { Transform } from '../../math/transform.js';
import { addScaled, cross, distance, dot, norm, scale, sub, type Vec3 } from '../../math/vec3.js';
import { differentiate, evaluate, signChanges, spread, steps } from './series.js';

export const TURN = 2 * Math.PI;

/** The curve that an edge runs along. */
export type Path = LinePath | ConicPath | SeriesPath;

interface PathMethods {
  /** The step in parameter after which the path repeats itself; Infinity if it never does. */
  readonly period: number;
  point(t: number): Vec3;
  velocity(t: number): Vec3;
  /** From t0 to t1, the ends of stretches that are smooth and turn by no more than about a right angle. */
  breaks(t0: number, t1: number): number[];
  /** The parameter of the nearest point, for a target close to the path; in any one period. */
  locate(target: Vec3): number;
  /** The parameters in (t0, t1) at which the path may be furthest along a direction, or against it. */
  extremes(direction: Vec3, t0: number, t1: number): number[];
  /** The image, with the same parameters. */
  transform(map: Transform): Path;
}

/** origin + t direction */
export class LinePath implements PathMethods {
  readonly kind = 'line';
  readonly period = Infinity;

  constructor(
    readonly origin: Vec3,
    readonly direction: Vec3,
  ) {}

  point(t: number): Vec3 {
    return addScaled(this.origin, this.direction, t);
  }

  velocity(): Vec3 {
    return this.direction;
  }

  breaks(t0: number, t1: number): number[] {
    return [t0, t1];
  }

  locate(target: Vec3): number {
    return dot(sub(target, this.origin), this.direction) / dot(this.direction, this.direction);
  }

  extremes(): number[] {
    return [];
  }

  transform(map: Transform): LinePath {
    return new LinePath(map.point(this.origin), map.vector(this.direction));
  }
}

/** A circle or an ellipse: centre + x cos t + y sin t, where x and y are conjugate radii. */
export class ConicPath implements PathMethods {
  readonly kind = 'conic';
  readonly period = TURN;

  constructor(
    readonly centre: Vec3,
    readonly x: Vec3,
    readonly y: Vec3,
  ) {}

  point(t: number): Vec3 {
    const { centre, x, y } = this;
    const c = Math.cos(t);
    const s = Math.sin(t);
    return [centre[0] + (c * x[0] + s * y[0]), centre[1] + (c * x[1] + s * y[1]), centre[2] + (c * x[2] + s * y[2])];
  }

  velocity(t: number): Vec3 {
    return addScaled(scale(this.y, Math.cos(t)), this.x, -Math.sin(t));
  }

  breaks(t0: number, t1: number): number[] {
    return steps(t0, t1, TURN / 4);
  }

  locate(target: Vec3): number {
    const { x, y } = this;
    const [offset, normal] = [sub(target, this.centre), cross(x, y)];
    return slide(this, target, Math.atan2(dot(cross(x, offset), normal), dot(cross(offset, y), normal)), 0.1);
  }

  extremes(direction: Vec3, t0: number, t1: number): number[] {
    const phase = Math.atan2(dot(this.y, direction), dot(this.x, direction));
    const found: number[] = [];
    for (let t = phase + Math.PI * Math.ceil((t0 - phase) / Math.PI); t < t1; t += Math.PI) if (t > t0) found.push(t);
    return found;
  }

  transform(map: Transform): ConicPath {
    return new ConicPath(map.point(this.centre), map.vector(this.x), map.vector(this.y));
  }
}

/** The Chebyshev series of x, y and z. */
export type Piece = readonly (readonly number[])[];

export const pointOfPiece = (piece: Piece, x: number): Vec3 => [
  evaluate(piece[0], x),
  evaluate(piece[1], x),
  evaluate(piece[2], x),
];

/** Polynomial pieces end to end, true to about 13 digits. Piece k covers t from k to k + 1, as x = 2 (t - k) - 1. */
export class SeriesPath implements PathMethods {
  readonly kind = 'series';
  readonly period: number;
  private readonly slopes: Piece[];

  constructor(
    readonly pieces: readonly Piece[],
    readonly closed: boolean,
  ) {
    this.period = closed ? pieces.length : Infinity;
    this.slopes = pieces.map((piece) => piece.map(differentiate));
  }

  point(t: number): Vec3 {
    const k = this.pieceAt(t);
    return pointOfPiece(this.pieces[this.wrap(k)], 2 * (t - k) - 1);
  }

  velocity(t: number): Vec3 {
    const k = this.pieceAt(t);
    return scale(pointOfPiece(this.slopes[this.wrap(k)], 2 * (t - k) - 1), 2);
  }

  breaks(t0: number, t1: number): number[] {
    const ends = [t0];
    for (let t = Math.floor(t0) + 1; t < t1; t++) ends.push(t);
    ends.push(t1);
    return ends;
  }

  locate(target: Vec3): number {
    let [best, least] = [0, Infinity];
    const floors = this.pieces.map((piece) =>
      Math.max(...piece.map((series, axis) => Math.abs(target[axis] - series[0]) - spread(series))),
    );
    for (const k of [...floors.keys()].sort((i, j) => floors[i] - floors[j])) {
      if (floors[k] >= least) break;
      const start = pointOfPiece(this.pieces[k], -1);
      const chord = sub(pointOfPiece(this.pieces[k], 1), start);
      const guess = k + dot(sub(target, start), chord) / dot(chord, chord);
      const t = slide(this, target, guess, 0.5, k, k + 1 - 1e-15 * (k + 1));
      const gap = distance(this.point(t), target);
      if (gap < least) [best, least] = [t, gap];
    }
    return best;
  }

  extremes(direction: Vec3, t0: number, t1: number): number[] {
    const found: number[] = [];
    for (let k = this.pieceAt(t0); k < t1 && (this.closed || k < this.pieces.length); k++) {
      const turns = signChanges(combine(this.slopes[this.wrap(k)], direction));
      found.push(k, ...turns.map((x) => k + (x + 1) / 2));
    }
    return found.filter((t) => t > t0 && t < t1);
  }

  transform(map: Transform): SeriesPath {
    const m = map.rows;
    const image = (piece: Piece): Piece =>
      [0, 4, 8].map((row) => {
        const series = combine(piece, [m[row], m[row + 1], m[row + 2]]);
        series[0] += m[row + 3];
        return series;
      });
    return new SeriesPath(this.pieces.map(image), this.closed);
  }

  private pieceAt(t: number): number {
    return this.closed ? Math.floor(t) : Math.max(0, Math.min(this.pieces.length - 1, Math.floor(t)));
  }

  private wrap(k: number): number {
    return k - this.pieces.length * Math.floor(k / this.pieces.length);
  }
}

function combine([x, y, z]: Piece, weights: Vec3): number[] {
  const series: number[] = [];
  for (let k = 0; k < Math.max(x.length, y.length, z.length); k++) {
    series.push((x.at(k) ?? 0) * weights[0] + (y.at(k) ?? 0) * weights[1] + (z.at(k) ?? 0) * weights[2]);
  }
  return series;
}

/** Moves t to the foot of the perpendicular from the target, in steps of at most `stride`. */
function slide(path: Path, target: Vec3, t: number, stride: number, low = -Infinity, high = Infinity): number {
  t = Math.max(low, Math.min(high, t));
  for (let round = 0; round < 6; round++) {
    const velocity = path.velocity(t);
    const step = dot(sub(target, path.point(t)), velocity) / norm(velocity) ** 2 || 0;
    const next = Math.max(low, t - stride, Math.min(high, t + stride, t + step));
    if (Math.abs(next - t) < 1e-14) return next;
    t = next;
  }
  return t;
}

/** The parameter equal to t, up to whole periods, that is not below `from`. */
export function periodFrom(path: Path, t: number, from: number): number {
  return path.period === Infinity ? t : t - path.period * Math.floor((t - from) / path.period);
}
