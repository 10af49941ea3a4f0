import type { Point, Point2 } from '../../format/index.js';
import { boxOfPoints, type Box } from '../space/box.js';
import { along, cross, dot, minus, normalize } from '../space/vectors.js';
import { planeThrough, segment, turnedSurface, type Implicit, type Ray } from './implicit.js';
import { extremesOf, type Side } from './outline.js';
import { blend } from './polynomial.js';

/** A face of a primitive, swept by one ray for each u from 0 to 1. */
export interface SweptFace {
  readonly surface: Implicit;
  readonly box: Box;
  /** Whether its rays are curved. */
  readonly round: boolean;
  /** True for one of the many cells into which a patch is cut. */
  readonly partial?: boolean;
  /** So many evenly spread rays follow every rise and fall of another surface's polynomial. */
  readonly samples: number;
  /** For a flat face that fills only part of its sweep: which part, and points of it that the rays must not miss. */
  readonly trim?: { covers(point: Point): boolean; landmarks: Point[] };
  ray(u: number): Ray;
  /** The u of the ray through a point of the face. */
  sweepOf(point: Point): number;
  /** From a ray's t to a parameter s that moves evenly along it. */
  even(t: number): number;
  /** Gives the point at (u, s), then the outward normal times the area of a unit of u by a unit of s. */
  element(u: number, s: number, out: Float64Array): void;
}

/** A flat, convex face whose rays join the side a→b to the side d→c. A triangle has a = b. */
export class FlatFace implements SweptFace {
  readonly surface: Implicit;
  readonly box: Box;
  readonly round = false;
  readonly samples = 8;
  private readonly normal: Point;
  private readonly low: Point;
  private readonly high: Point;

  constructor(
    private readonly corners: readonly [a: Point, b: Point, c: Point, d: Point],
    outward: Point,
    readonly trim?: SweptFace['trim'],
  ) {
    const [a, b, c, d] = corners;
    this.normal = normalize(outward);
    this.surface = planeThrough(a, this.normal);
    this.box = boxOfPoints(corners);
    this.low = minus(b, a);
    this.high = minus(c, d);
  }

  ray(u: number): Ray {
    return segment(along(this.corners[0], this.low, u), along(this.corners[3], this.high, u));
  }

  sweepOf(point: Point): number {
    const [a, , c, d] = this.corners;
    const sideAt = (u: number, of: Point) => {
      const from = along(a, this.low, u);
      return dot(this.normal, cross(minus(along(d, this.high, u), from), minus(of, from)));
    };
    const forwards = Math.sign(sideAt(0, c));
    let u = 0.5;
    for (let step = 0.25; step > 1e-13; step /= 2) u += sideAt(u, point) * forwards > 0 ? step : -step;
    return u;
  }

  even(t: number): number {
    return (t + 1) / 2;
  }

  element(u: number, s: number, out: Float64Array): void {
    const from = along(this.corners[0], this.low, u);
    const across = minus(along(this.corners[3], this.high, u), from);
    const area = Math.abs(dot(this.normal, cross(along(this.low, minus(this.high, this.low), s), across)));
    for (let k = 0; k < 3; k++) {
      out[k] = from[k] + s * across[k];
      out[k + 3] = area * this.normal[k];
    }
  }
}

/** Where a side in (r, z) is turned: about the vertical line through `centre`, from `start` by `sweep` radians. */
export interface Turn {
  centre: Point2;
  start: number;
  sweep: number;
}

/** A face of revolution, whose rays are its meridians. */
export class TurnedFace implements SweptFace {
  readonly surface: Implicit;
  readonly box: Box;
  readonly round: boolean;
  readonly samples: number;
  private readonly meridian: { r: number[]; z: number[]; w: number[] };
  /** The tangent of a quarter of the arc's angle. */
  private readonly bulge: number;
  private readonly last = { u: NaN, cos: 1, sin: 0 };

  constructor(
    private readonly side: Side,
    private readonly turn: Turn,
  ) {
    const { from, to, arc } = side;
    const [cx, cy] = turn.centre;
    this.surface = turnedSurface(side, turn.centre);
    this.box = boxOfPoints(
      extremesOf(side).flatMap(([r, z]): Point[] => [
        [cx - r, cy - r, z],
        [cx + r, cy + r, z],
      ]),
    );
    this.round = arc !== undefined;
    this.samples = Math.max(8, Math.ceil(4 * Math.abs(turn.sweep)));
    this.bulge = arc ? Math.tan(arc.sweep / 4) : 0;
    if (arc) {
      const k = this.bulge;
      const [w, cos, sin] = [
        [1, 0, k * k],
        [1, 0, -k * k],
        [0, 2 * k, 0],
      ];
      const [c, s] = [Math.cos(arc.start + arc.sweep / 2), Math.sin(arc.start + arc.sweep / 2)];
      const r = blend(arc.centre[0], w, arc.radius, blend(c, cos, -s, sin));
      this.meridian = { r, z: blend(arc.centre[1], w, arc.radius, blend(s, cos, c, sin)), w };
    } else {
      const line = (k: number) => [(from[k] + to[k]) / 2, (to[k] - from[k]) / 2];
      this.meridian = { r: line(0), z: line(1), w: [1, 0] };
    }
  }

  ray(u: number): Ray {
    const { r, z, w } = this.meridian;
    const { cos, sin } = this.direction(u);
    return { x: blend(cos, r, this.turn.centre[0], w), y: blend(sin, r, this.turn.centre[1], w), z, w };
  }

  sweepOf([x, y]: Point): number {
    const { centre, start, sweep } = this.turn;
    const turns = ((Math.atan2(y - centre[1], x - centre[0]) - start) * Math.sign(sweep)) / (2 * Math.PI);
    return ((turns - Math.floor(turns)) * 2 * Math.PI) / Math.abs(sweep);
  }

  even(t: number): number {
    const { arc } = this.side;
    return arc ? 0.5 + (2 * Math.atan(this.bulge * t)) / arc.sweep : (t + 1) / 2;
  }

  element(u: number, s: number, out: Float64Array): void {
    const { from, to, arc } = this.side;
    let dr = to[0] - from[0];
    let dz = to[1] - from[1];
    let r = from[0] + s * dr;
    let z = from[1] + s * dz;
    if (arc) {
      const across = arc.radius * Math.cos(arc.start + s * arc.sweep);
      const up = arc.radius * Math.sin(arc.start + s * arc.sweep);
      r = arc.centre[0] + across;
      z = arc.centre[1] + up;
      dr = -up * arc.sweep;
      dz = across * arc.sweep;
    }
    const { cos, sin } = this.direction(u);
    const path = r * this.turn.sweep;
    out[0] = this.turn.centre[0] + r * cos;
    out[1] = this.turn.centre[1] + r * sin;
    out[2] = z;
    out[3] = path * dz * cos;
    out[4] = path * dz * sin;
    out[5] = -path * dr;
  }

  private direction(u: number): { cos: number; sin: number } {
    const { last, turn } = this;
    if (last.u !== u) {
      last.u = u;
      last.cos = Math.cos(turn.start + u * turn.sweep);
      last.sin = Math.sin(turn.start + u * turn.sweep);
    }
    return last;
  }
}
