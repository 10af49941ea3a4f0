import type { Point } from '../../format/index.js';
import { epsilon } from '../space/vectors.js';
import {
  dropCommonTwos,
  inner,
  join,
  magnitude,
  negate,
  quotients,
  signOf,
  toIntegers,
  type Quad,
} from './integers.js';

/** Exact coordinates that are worked out only if a floating-point filter cannot decide without them. */
export class Exact {
  constructor(private source: Quad | (() => Quad)) {}

  get exact(): Quad {
    return typeof this.source === 'function' ? (this.source = this.source()) : this.source;
  }
}

/** An exact point. Each of `x`, `y` and `z` is within `error` of the truth. */
export class Vertex extends Exact {
  constructor(
    public x: number,
    public y: number,
    public z: number,
    public error: number,
    source: () => Quad,
  ) {
    super(source);
  }

  static at(x: number, y: number, z: number): Vertex {
    return new Vertex(x, y, z, 0, () => {
      const [a, b, c, w] = toIntegers([x, y, z]);
      return [a, b, c, w];
    });
  }

  get point(): Point {
    return [this.x, this.y, this.z];
  }

  get reach(): number {
    return Math.max(Math.abs(this.x), Math.abs(this.y), Math.abs(this.z));
  }

  coordinate(axis: number): number {
    return axis === 0 ? this.x : axis === 1 ? this.y : this.z;
  }

  /** Rounds the exact point afresh if the error has grown large for a face of size `span`. */
  keepSharp(span: number): this {
    if (this.error <= 1e-12 * span + 16 * epsilon * this.reach) return this;
    const { exact } = this;
    [this.x, this.y, this.z] = quotients(exact, exact[3]);
    this.error = 2 * epsilon * this.reach + Number.MIN_VALUE;
    return this;
  }
}

export function meet(a: Exact, b: Exact, c: Exact): Quad {
  const point = join(a.exact, b.exact, c.exact);
  return point[3] < 0n ? negate(point) : point;
}

/** An exact, oriented plane through `anchor`. */
export class Plane extends Exact {
  readonly nx: number;
  readonly ny: number;
  readonly nz: number;
  /** Bounds the error of each part of the unit normal, and the rounding of `offset`. 0 for a coordinate axis. */
  readonly slack: number;

  /** `normal` need not be a unit vector; each of its parts is within `error`. `span` is the size of the face. */
  constructor(
    normal: Point,
    error: number,
    readonly anchor: Vertex,
    readonly span: number,
    source: () => Quad,
  ) {
    super(source);
    let length = Math.sqrt(normal[0] * normal[0] + normal[1] * normal[1] + normal[2] * normal[2]);
    if (!(error <= 64 * epsilon * length && length > 1e-140 && length < 1e140)) {
      const { exact } = this;
      normal = quotients(exact, magnitude(exact[0]) + magnitude(exact[1]) + magnitude(exact[2]));
      length = Math.hypot(...normal);
      error = 2 * epsilon;
    }
    this.nx = normal[0] / length;
    this.ny = normal[1] / length;
    this.nz = normal[2] / length;
    this.slack = error === 0 ? 0 : error / length + 4 * epsilon;
  }

  /** The three must not lie on one line. They run counter-clockwise seen from the front. */
  static through(a: Vertex, b: Vertex, c: Vertex): Plane {
    const [ux, uy, uz] = [b.x - a.x, b.y - a.y, b.z - a.z];
    const [vx, vy, vz] = [c.x - a.x, c.y - a.y, c.z - a.z];
    const u = Math.max(Math.abs(ux), Math.abs(uy), Math.abs(uz));
    const v = Math.max(Math.abs(vx), Math.abs(vy), Math.abs(vz));
    const moved = 2 * Math.max(a.error, b.error, c.error);
    const normal: Point = [uy * vz - uz * vy, uz * vx - ux * vz, ux * vy - uy * vx];
    let error = 4 * epsilon * u * v + 2 * moved * (u + v + moved);
    const level = (ux === 0 && vx === 0) || (uy === 0 && vy === 0) || (uz === 0 && vz === 0);
    if (level && moved === 0 && Math.abs(normal[0] + normal[1] + normal[2]) > error) error = 0;
    return new Plane(normal, error, a, Math.max(u, v), () => dropCommonTwos(join(a.exact, b.exact, c.exact)));
  }

  /** The signed distance, to within `doubt`. */
  offset(x: number, y: number, z: number): number {
    const { anchor } = this;
    return this.nx * (x - anchor.x) + this.ny * (y - anchor.y) + this.nz * (z - anchor.z);
  }

  doubt(vertex: Vertex): number {
    const { anchor } = this;
    const apart = Math.abs(vertex.x - anchor.x) + Math.abs(vertex.y - anchor.y) + Math.abs(vertex.z - anchor.z);
    return this.slack * apart + 2 * (vertex.error + anchor.error);
  }

  /** Exactly: 1 in front, -1 behind, 0 on the plane. */
  side(vertex: Vertex): number {
    const offset = this.offset(vertex.x, vertex.y, vertex.z);
    const doubt = this.doubt(vertex);
    if (offset > doubt) return 1;
    if (offset < -doubt) return -1;
    return doubt === 0 ? 0 : signOf(inner(this.exact, vertex.exact));
  }

  /** The exact sign of one part of the normal. */
  facing(axis: number): number {
    const part = axis === 0 ? this.nx : axis === 1 ? this.ny : this.nz;
    return Math.abs(part) > this.slack ? Math.sign(part) : signOf(this.exact[axis]);
  }
}

/** The exact sign of a's coordinate less b's. */
export function compareAlong(axis: number, a: Vertex, b: Vertex): number {
  const difference = a.coordinate(axis) - b.coordinate(axis);
  const doubt = 2 * (a.error + b.error);
  if (Math.abs(difference) > doubt || doubt === 0) return Math.sign(difference);
  return signOf(a.exact[axis] * b.exact[3] - b.exact[axis] * a.exact[3]);
}

/** The exact turn of a→b→c seen from the positive end of an axis: 1 is counter-clockwise. */
export function turnAbout(axis: number, a: Vertex, b: Vertex, c: Vertex): number {
  const i = (axis + 1) % 3;
  const j = (axis + 2) % 3;
  const ai = a.coordinate(i) - c.coordinate(i);
  const aj = a.coordinate(j) - c.coordinate(j);
  const bi = b.coordinate(i) - c.coordinate(i);
  const bj = b.coordinate(j) - c.coordinate(j);
  const moved = Math.max(a.error, b.error) + c.error;
  const lengths = Math.abs(ai) + Math.abs(aj) + Math.abs(bi) + Math.abs(bj);
  const doubt = 4 * epsilon * (Math.abs(ai * bj) + Math.abs(aj * bi)) + 2 * moved * (lengths + moved);
  const turn = ai * bj - aj * bi;
  if (Math.abs(turn) > doubt) return Math.sign(turn);
  const [p, q, r] = [a.exact, b.exact, c.exact];
  return signOf(
    r[i] * (p[j] * q[3] - q[j] * p[3]) + r[j] * (q[i] * p[3] - p[i] * q[3]) + r[3] * (p[i] * q[j] - q[i] * p[j]),
  );
}
