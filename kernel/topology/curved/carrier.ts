import type { Bounds } from '../../geometry/bounds.js';
import type { Range } from '../../geometry/curve.js';
import type { Transform } from '../../math/transform.js';
import { addScaled, dot, type Vec2, type Vec3 } from '../../math/vec3.js';
import type { Path } from './paths.js';

/** 0 for u, 1 for v. */
export type Axis = 0 | 1;

/** A point of a surface with its two partial derivatives, whose cross product points along the normal. */
export interface Jet {
  readonly point: Vec3;
  readonly du: Vec3;
  readonly dv: Vec3;
}

/** A point where a surface has no tangent plane, at one end of its range of v. */
export interface Pole {
  readonly point: Vec3;
  readonly v: number;
}

/**
 * The whole surface that a face lies on, seen both as the zeros of a signed distance and as a chart (u, v). Faces have no
 * seam edges: a periodic coordinate is cut at an angle that no symmetry of the input favours.
 */
export interface Carrier {
  readonly kind: 'plane' | 'cylinder' | 'cone' | 'sphere' | 'torus' | 'stretched' | 'patch';
  /** The degree of `implicit` as a polynomial; Infinity if it is none. */
  readonly degree: number;
  /** What `uv` can return. A face covers a bounded part. */
  readonly ranges: readonly [Range, Range];
  readonly periodic: readonly [boolean, boolean];
  readonly poles: readonly Pole[];
  /** Signed, positive on the side of the normal, and true at least to first order. */
  distance(point: Vec3): number;
  /** Never more than the true distance. */
  clearance(point: Vec3): number;
  /** A smooth function that is zero on the surface. */
  implicit(point: Vec3): number;
  normal(point: Vec3): Vec3;
  /** A length over which the normal turns by no more than a radian. */
  radiusAt(point: Vec3): number;
  uv(point: Vec3): Vec2;
  jet(u: number, v: number): Jet;
  /** From a to b along one coordinate, the ends of stretches over which a Gauss rule is exact to rounding. */
  breaks(axis: Axis, a: number, b: number): number[];
  /** The curve on which one coordinate has this value; its parameter is the other, unless it is a series. */
  isoPath(axis: Axis, value: number): Path;
  /** Ranges of u and v that cover all of the surface inside the box. */
  window(box: Bounds): [Range, Range];
  /** The isolated points where the normal lies along a direction. */
  extremes(direction: Vec3): Vec3[];
  /** The same surface in other charts, if the chart has poles that the surface has not. */
  charts(): readonly Carrier[];
  /** The image, with the normal on the image of its side. */
  transform(map: Transform): Carrier;
}

/** The point of the surface nearest to one that is close to it. */
export function dropOnto(carrier: Carrier, point: Vec3): Vec3 {
  for (let round = 0; round < 8; round++) {
    const height = carrier.distance(point);
    point = addScaled(point, carrier.normal(point), -height);
    if (carrier.kind !== 'stretched' || Math.abs(height) < 1e-9 * carrier.radiusAt(point)) break;
  }
  return point;
}

/**
 * The centre of a horn torus, where its two poles are one point. Two funnels meet there, whose width goes with the square of
 * the distance, so every curve arrives along the axis.
 */
export function cuspOf(carrier: Carrier): Vec3 | undefined {
  if (carrier.poles.length !== 2 || carrier.kind === 'patch') return undefined;
  const [first, second] = carrier.poles;
  return second.v - first.v > 2 * Math.PI - 1e-9 ? first.point : undefined;
}

/** How fast u and v change along a tangent vector. */
export function chartRates({ du, dv }: Jet, tangent: Vec3): Vec2 {
  const [e, f, g] = [dot(du, du), dot(du, dv), dot(dv, dv)];
  const [a, b] = [dot(du, tangent), dot(dv, tangent)];
  const determinant = e * g - f * f;
  return determinant > 0 ? [(a * g - b * f) / determinant, (b * e - a * f) / determinant] : [0, 0];
}
