import { InputError } from '../math/errors.js';
import type { Transform } from '../math/transform.js';
import { addScaled, cross, dot, norm, normalize, scale, type Vec2, type Vec3 } from '../math/vec3.js';
import type { Range } from './curve.js';

export interface Domain {
  readonly u: Range;
  readonly v: Range;
}

/** A point of a surface with its two partial derivatives. */
export interface Jet {
  readonly point: Vec3;
  readonly du: Vec3;
  readonly dv: Vec3;
}

/** What every surface offers. `Rational` is `NurbsSurface`; it is a parameter only so that the files form no cycle. */
export interface SurfaceOf<Rational> {
  readonly kind: string;
  readonly domain: Domain;
  point(u: number, v: number): Vec3;
  /** `[i][j]` is the derivative taken i times by u and j times by v, for i + j ≤ `order`. */
  derivatives(u: number, v: number, order: number): Vec3[][];
  transform(map: Transform): SurfaceOf<Rational>;
  /** The same points over the same domain. The two parameters differ inside a span where one is an angle. */
  toNurbs(): Rational;
  /** The surface's own parameters for the point that `toNurbs()` has at (u, v). */
  fromNurbsParameters(u: number, v: number): Vec2;
}

type Differentiable = Pick<SurfaceOf<unknown>, 'domain' | 'derivatives'>;

/** Builds the triangular table that `derivatives` returns. */
export function derivativeTable(order: number, entry: (i: number, j: number) => Vec3): Vec3[][] {
  const table: Vec3[][] = [];
  for (let i = 0; i <= order; i++) {
    const row: Vec3[] = [];
    for (let j = 0; i + j <= order; j++) row.push(entry(i, j));
    table.push(row);
  }
  return table;
}

/** Where Sᵤ × Sᵥ is this share of their squares, its direction is rounding. */
const NO_NORMAL = 1e-13;

/** The unit vector along Sᵤ × Sᵥ. On a collapsed edge, its limit from inside the domain. */
export function normalAt(surface: Differentiable, u: number, v: number): Vec3 {
  const [[, dv], [du]] = surface.derivatives(u, v, 1);
  const normal = cross(du, dv);
  if (norm(normal) > NO_NORMAL * (dot(du, du) + dot(dv, dv))) return normalize(normal);
  const [[, , dvv], [, duv], [duu]] = surface.derivatives(u, v, 2);
  const inwards = (t: number, [min, max]: Range): number => (t - min > max - t ? -1 : 1);
  const limit =
    norm(du) < norm(dv)
      ? scale(addScaled(cross(duv, dv), cross(du, dvv), 1), inwards(v, surface.domain.v))
      : scale(addScaled(cross(du, duv), cross(duu, dv), 1), inwards(u, surface.domain.u));
  if (norm(limit) > 0) return normalize(limit);
  if (norm(normal) > 0) return normalize(normal);
  throw new InputError('parameters', `the surface has no normal at (${u}, ${v})`);
}

export interface Curvatures {
  gaussian: number;
  mean: number;
  /** Least first. Positive where the surface bends towards its normal. */
  principal: [number, number];
}

export function curvaturesAt(surface: Differentiable, u: number, v: number): Curvatures {
  const [[, dv, dvv], [du, duv], [duu]] = surface.derivatives(u, v, 2);
  const normal = normalize(cross(du, dv));
  const [e, f, g] = [dot(du, du), dot(du, dv), dot(dv, dv)];
  const [l, m, n] = [dot(duu, normal), dot(duv, normal), dot(dvv, normal)];
  const area = e * g - f * f;
  const gaussian = (l * n - m * m) / area;
  const mean = (e * n - 2 * f * m + g * l) / (2 * area);
  const spread = Math.sqrt(Math.max(0, mean * mean - gaussian));
  return { gaussian, mean, principal: [mean - spread, mean + spread] };
}
