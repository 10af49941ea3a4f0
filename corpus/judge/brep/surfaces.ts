import type { Point, Point2 } from '../../format/index.js';
import type { Jet } from '../geometry/splines.js';
import { cross, dot, minus, normalize } from '../space/vectors.js';
import { beside, fullTurn, inRange, wholeLine, type Range } from './curves.js';
import { coordinatesIn, pointIn, vectorIn, type Frame } from './frame.js';

/** A side of the parameters' rectangle that is all one point. */
export interface Pole {
  /** The parameter that is constant along it: 0 for u, 1 for v. */
  axis: number;
  value: number;
  point: Point;
}

/** The point of a surface that is nearest to another. */
export interface Foot {
  uv: Point2;
  point: Point;
  /** Along du × dv, and of unit length. */
  normal: Point;
}

export interface Surface {
  readonly ranges: readonly [u: Range, v: Range];
  readonly poles: readonly Pole[];
  /** Whether it runs straight along v, with a normal that does not turn. */
  readonly ruled: boolean;
  /** Whether `foot` is a search, which is quicker and surer from `near`. */
  readonly isSearched: boolean;
  jet(u: number, v: number): Jet;
  /** With `near`, it is sought from there, and lies in the same period. */
  foot(point: Point, near?: Point2): Foot;
}

export function normalOf({ du, dv }: Jet): Point {
  return normalize(cross(du, dv));
}

/** How far a point is in front of its foot. */
export function heightOver({ point, normal }: Foot, above: Point): number {
  return dot(minus(above, point), normal);
}

/** The change of the parameters that comes nearest to a movement in space. */
export function stepFor({ du, dv }: Jet, movement: Point): Point2 {
  const [e, f, g, a, b] = [dot(du, du), dot(du, dv), dot(dv, dv), dot(du, movement), dot(dv, movement)];
  const area = e * g - f * f;
  return area > 1e-14 * e * g ? [(a * g - b * f) / area, (b * e - a * f) / area] : e > g ? [a / e, 0] : [0, b / g || 0];
}

export class Plane implements Surface {
  readonly ranges = [wholeLine, wholeLine] as const;
  readonly poles = [];
  readonly ruled = true;
  readonly isSearched = false;

  constructor(readonly frame: Frame) {}

  jet(u: number, v: number): Jet {
    return { point: pointIn(this.frame, u, v, 0), du: this.frame.x, dv: this.frame.y };
  }

  foot(point: Point): Foot {
    const local = coordinatesIn(this.frame, point);
    return { uv: [local[0], local[1]], point: pointIn(this.frame, local[0], local[1], 0), normal: this.frame.z };
  }
}

/** A line or a circle in the half plane of a radius r and a height z. It ends where it meets the axis. */
export interface Meridian {
  range: Range;
  /** r and z, and their derivatives. */
  at(v: number): readonly number[];
  locate(r: number, z: number): number;
}

/** Through (r, z), leaning away from the axis by `angle` as it rises. */
export function straightMeridian(r: number, z: number, angle: number): Meridian {
  const [sin, cos] = [Math.sin(angle), Math.cos(angle)];
  const apex = Math.abs(sin) < 1e-12 ? {} : sin > 0 ? { from: -r / sin } : { to: -r / sin };
  return {
    range: { ...wholeLine, ...apex },
    at: (v) => [r + v * sin, z + v * cos, sin, cos],
    locate: (x, y) => (x - r) * sin + (y - z) * cos,
  };
}

/** A tube this near to the axis, as a share of its radius, touches it. */
const hornGap = 1e-7;

/** About (r, z). With r = 0 it makes a sphere, and with r < 0 the inner part of a torus that crosses its axis. */
export function roundMeridian(r: number, z: number, radius: number): Meridian {
  const limit = Math.acos(Math.max(-1, -r / radius));
  return {
    range: r > radius * (1 + hornGap) ? fullTurn : { ...wholeLine, from: -limit, to: limit },
    at(v) {
      const out = radius * Math.cos(v);
      const up = radius * Math.sin(v);
      return [r + out, z + up, -up, out];
    },
    locate: (x, y) => Math.atan2(y - z, x - r),
  };
}

/** A cylinder, cone, sphere or torus: u turns a meridian about the frame's z. */
export class Lathe implements Surface {
  readonly ranges: readonly [Range, Range];
  readonly poles: Pole[];
  readonly ruled: boolean;
  readonly isSearched = false;

  constructor(
    readonly frame: Frame,
    private readonly meridian: Meridian,
  ) {
    const { range } = meridian;
    this.ranges = [fullTurn, range];
    this.ruled = !Number.isFinite(range.to - range.from);
    const ends = range.period ? [] : [range.from, range.to].filter(Number.isFinite);
    this.poles = ends.map((value) => ({ axis: 1, value, point: this.jet(0, value).point }));
  }

  jet(u: number, v: number): Jet {
    const { frame } = this;
    const m = this.meridian.at(v);
    const cos = Math.cos(u);
    const sin = Math.sin(u);
    return {
      point: pointIn(frame, m[0] * cos, m[0] * sin, m[1]),
      du: vectorIn(frame, -m[0] * sin, m[0] * cos, 0),
      dv: vectorIn(frame, m[2] * cos, m[2] * sin, m[3]),
    };
  }

  foot(point: Point, near?: Point2): Foot {
    const { frame, meridian } = this;
    const local = coordinatesIn(frame, point);
    const r = Math.sqrt(local[0] * local[0] + local[1] * local[1]);
    const u = Math.atan2(local[1], local[0]);
    const v = inRange(meridian.range, meridian.locate(r, local[2]));
    const cos = r > 0 ? local[0] / r : 1;
    const sin = r > 0 ? local[1] / r : 0;
    const m = meridian.at(v);
    const speed = Math.sqrt(m[2] * m[2] + m[3] * m[3]);
    return {
      uv: near ? [beside(fullTurn, u, near[0]), beside(meridian.range, v, near[1])] : [u, v],
      point: pointIn(frame, m[0] * cos, m[0] * sin, m[1]),
      normal: vectorIn(frame, (m[3] * cos) / speed, (m[3] * sin) / speed, -m[2] / speed),
    };
  }
}
