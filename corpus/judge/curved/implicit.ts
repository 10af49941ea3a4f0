import type { Matrix, Point, Point2 } from '../../format/index.js';
import { dot } from '../space/vectors.js';
import type { Side } from './outline.js';
import { blend, product, signChanges, slopeAt, turningPoints, valueAt, type Polynomial } from './polynomial.js';

/** A segment, a circular arc or a piece of a spline, for t from -1 to 1, in homogeneous coordinates that are polynomials of one length. */
export interface Ray {
  x: Polynomial;
  y: Polynomial;
  z: Polynomial;
  w: Polynomial;
}

export function segment(from: Point, to: Point): Ray {
  const line = (k: number) => [(from[k] + to[k]) / 2, (to[k] - from[k]) / 2];
  return { x: line(0), y: line(1), z: line(2), w: [1, 0] };
}

export function mapRay(m: Matrix, ray: Ray): Ray {
  return { x: mapRow(m, 0, ray), y: mapRow(m, 4, ray), z: mapRow(m, 8, ray), w: ray.w };
}

function mapRow(m: readonly number[], at: number, { x, y, z, w }: Ray): number[] {
  const row: number[] = [];
  for (let i = 0; i < w.length; i++) row.push(m[at] * x[i] + m[at + 1] * y[i] + m[at + 2] * z[i] + m[at + 3] * w[i]);
  return row;
}

export function pointOfRay({ x, y, z, w }: Ray, t: number): Point {
  const scale = 1 / valueAt(w, t);
  return [valueAt(x, t) * scale, valueAt(y, t) * scale, valueAt(z, t) * scale];
}

export function velocityOfRay({ x, y, z, w }: Ray, t: number): Point {
  const scale = 1 / valueAt(w, t);
  const growth = slopeAt(w, t) * scale;
  const part = (p: Polynomial) => (slopeAt(p, t) - growth * valueAt(p, t)) * scale;
  return [part(x), part(y), part(z)];
}

/** A peak, a trough or an end of a surface's function along a ray. Crossings come and go only as one changes sign. */
export interface Margin {
  t: number;
  value: number;
}

/** A surface as the zeros of a function: a whole plane, cone, cylinder, sphere or torus, or a patch. */
export interface Implicit {
  /** Equal for two that are the same surface. */
  readonly key: string;
  /** True for a patch, whose function is known only near it. */
  readonly bounded?: boolean;
  /** In order. */
  crossings(ray: Ray): number[];
  margins(ray: Ray): Margin[];
}

class Algebraic implements Implicit {
  constructor(
    readonly key: string,
    private readonly along: (ray: Ray) => Polynomial,
  ) {}

  crossings(ray: Ray): number[] {
    return signChanges(this.along(ray));
  }

  margins(ray: Ray): Margin[] {
    const polynomial = this.along(ray);
    return [-1, ...turningPoints(polynomial), 1].map((t) => ({ t, value: valueAt(polynomial, t) }));
  }
}

function keyOf(kind: string, ...numbers: number[]): string {
  return `${kind} ${numbers.map((value) => Math.round(value * 1e11) + 0).join()}`;
}

export function planeThrough(point: Point, normal: Point): Implicit {
  const row = [...normal, -dot(normal, point)];
  const sign = Math.sign(normal[0] + 0.37 * normal[1] + 0.011 * normal[2]);
  return new Algebraic(keyOf('plane', ...row.map((part) => sign * part)), (ray) => mapRow(row, 0, ray));
}

/** Nearer than this to a plane or a sphere, a cone or torus has double roots that rounding cannot tell apart. */
const nearlyDegenerate = 1e-7;

/** The surface that a side in (r, z) sweeps about the vertical line through `centre`. */
export function turnedSurface({ from, to, arc }: Side, [cx, cy]: Point2): Implicit {
  const radial = ({ x, y, w }: Ray) => {
    const u = cx === 0 ? x : blend(1, x, -cx, w);
    const v = cy === 0 ? y : blend(1, y, -cy, w);
    return blend(1, product(u, u), 1, product(v, v));
  };
  if (!arc) {
    if (Math.abs(to[1] - from[1]) <= nearlyDegenerate * Math.abs(to[0] - from[0]))
      return planeThrough([0, 0, from[1]], [0, 0, 1]);
    const slope = (to[0] - from[0]) / (to[1] - from[1]);
    const base = from[0] - slope * from[1];
    const along = (ray: Ray) => {
      const radius = blend(base, ray.w, slope, ray.z);
      return blend(1, radial(ray), -1, product(radius, radius));
    };
    return new Algebraic(keyOf('cone', cx, cy, slope, base), along);
  }
  const [major, level] = arc.centre;
  const along = (ray: Ray) => {
    const height = blend(1, ray.z, -level, ray.w);
    const fromAxis = radial(ray);
    const unit = product(ray.w, ray.w);
    const sphere = blend(
      1,
      blend(1, fromAxis, 1, product(height, height)),
      major * major - arc.radius * arc.radius,
      unit,
    );
    if (Math.abs(major) <= nearlyDegenerate * arc.radius) return sphere;
    return blend(1, product(sphere, sphere), -4 * major * major, product(fromAxis, unit));
  };
  return new Algebraic(keyOf('torus', cx, cy, major, level, arc.radius), along);
}
