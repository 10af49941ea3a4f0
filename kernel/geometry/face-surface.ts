import type { Transform } from '../math/transform.js';
import { addScaled, dot, type Vec2, type Vec3 } from '../math/vec3.js';
import { TURN } from './arcs.js';
import type { Bounds } from './bounds.js';
import type { Range } from './curve.js';
import type { CurveSegment } from './edge-curve.js';
import type { Surface } from './nurbs-surface.js';
import type { Jet } from './surface.js';

/** 0 for u, 1 for v. */
export type Axis = 0 | 1;

export const otherAxis = (axis: Axis): Axis => (axis === 0 ? 1 : 0);

/** A point where a surface has no tangent plane, at one end of its range of v. */
export interface Pole {
  readonly point: Vec3;
  readonly v: number;
}

/** The range of a periodic u, and of a periodic v: each is cut at an angle that no symmetry of the input favours. */
export const PERIODIC_RANGES: readonly [Range, Range] = [
  [-3.0217396, TURN - 3.0217396],
  [-3.3590871, TURN - 3.3590871],
];

export const UNBOUNDED: Range = [-Infinity, Infinity];

/**
 * A surface that faces can lie on: it is also the zeros of a signed distance, and finds the parameters of a point. Its
 * normal is along Sᵤ × Sᵥ. A period is always a full turn, and v has one only if u has. `faceSurfaceOf` brings any surface
 * into this form.
 */
export interface FaceSurface extends Surface {
  readonly kind: 'plane' | 'cylinder' | 'cone' | 'sphere' | 'torus' | 'stretched' | 'nurbs';
  /** The degree of `implicit` as a polynomial; Infinity if it is none. */
  readonly implicitDegree: number;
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
  /** From a to b along one parameter, the ends of stretches over which a Gauss rule is exact to rounding. */
  subdivision(axis: Axis, a: number, b: number): number[];
  /** The curve on which one parameter has this value, and the other runs over a range. */
  isoline(axis: Axis, value: number, range: Range): CurveSegment;
  /** Ranges of u and v that cover all of the surface inside the box. */
  window(box: Bounds): [Range, Range];
  /** The isolated points where the normal lies along a direction. */
  extremes(direction: Vec3): Vec3[];
  /** The same surface with other parameters, if its own have poles where the surface is smooth. */
  charts(): readonly FaceSurface[];
  /** The image, with the normal on the image of its side. `transform` keeps the parameters instead. */
  image(map: Transform): FaceSurface;
}

/** A step this small, as a share of the radius of curvature, leaves an error below rounding. */
const SETTLED = 1e-9;

/** The point of the surface nearest to one that is close to it. */
export function dropOnto(surface: FaceSurface, point: Vec3): Vec3 {
  for (let round = 0; round < 8; round++) {
    const height = surface.distance(point);
    point = addScaled(point, surface.normal(point), -height);
    if (surface.kind !== 'stretched' || Math.abs(height) < SETTLED * surface.radiusAt(point)) break;
  }
  return point;
}

/** Angles that differ by less are one. */
const SAME_ANGLE = 1e-9;

/**
 * The centre of a horn torus, where its two poles are one point. Two funnels meet there, whose width goes with the square of
 * the distance, so every curve arrives along the axis.
 */
export function cuspOf({ poles, kind }: FaceSurface): Vec3 | undefined {
  if (poles.length !== 2 || kind === 'nurbs') return undefined;
  return poles[1].v - poles[0].v > TURN - SAME_ANGLE ? poles[0].point : undefined;
}

/** How fast u and v change along a tangent vector. */
export function chartRates({ du, dv }: Jet, tangent: Vec3): Vec2 {
  const [e, f, g] = [dot(du, du), dot(du, dv), dot(dv, dv)];
  const [a, b] = [dot(du, tangent), dot(dv, tangent)];
  const determinant = e * g - f * f;
  return determinant > 0 ? [(a * g - b * f) / determinant, (b * e - a * f) / determinant] : [0, 0];
}

/** A parameter, moved by whole turns to lie nearest to `near` if it is periodic. */
export function unwrap(surface: FaceSurface, axis: Axis, value: number, near: number): number {
  return surface.periodic[axis] ? value - TURN * Math.round((value - near) / TURN) : value;
}
