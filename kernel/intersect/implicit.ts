import { ConeSurface, CylinderSurface, PlaneSurface, SphereSurface } from '../geometry/analytic/index.js';
import type { AnalyticSurface } from '../geometry/analytic/index.js';
import type { HomogeneousPiece } from '../geometry/bounds.js';
import type { Range } from '../geometry/curve.js';
import { Frame } from '../geometry/frame.js';
import { Bernstein, ROUNDOFF } from '../math/bernstein.js';
import { InputError, requireFinite } from '../math/errors.js';
import { dot, norm, scale, sub, type Vec3 } from '../math/vec3.js';

/** c xⁱ yʲ zᵏ */
export type Term = readonly [c: number, i: number, j: number, k: number];

const MAX_DEGREE = 8;

/** The points at which a polynomial in the coordinates of a frame is zero. */
export class ImplicitSurface {
  readonly kind = 'implicit';
  readonly degree: number;

  constructor(
    readonly terms: readonly Term[],
    readonly frame: Frame = Frame.world,
  ) {
    terms.forEach(([c, ...powers], index) => {
      requireFinite(`terms[${index}]`, c);
      const whole = powers.length === 3 && powers.every((power) => Number.isInteger(power) && power >= 0);
      if (!whole || powers[0] + powers[1] + powers[2] > MAX_DEGREE) {
        throw new InputError(`terms[${index}]`, `needs three whole powers that add up to at most ${MAX_DEGREE}`);
      }
    });
    this.degree = terms.reduce((most, [, i, j, k]) => Math.max(most, i + j + k), 0);
  }

  value(point: Vec3): number {
    const [x, y, z] = this.frame.local(point);
    let sum = 0;
    for (const [c, i, j, k] of this.terms) sum += c * power(x, i) * power(y, j) * power(z, k);
    return sum;
  }

  gradient(point: Vec3): Vec3 {
    const [x, y, z] = this.frame.local(point);
    let [gx, gy, gz] = [0, 0, 0];
    for (const [c, i, j, k] of this.terms) {
      gx += c * i * power(x, i - 1) * power(y, j) * power(z, k);
      gy += c * j * power(x, i) * power(y, j - 1) * power(z, k);
      gz += c * k * power(x, i) * power(y, j) * power(z, k - 1);
    }
    return this.frame.vector(gx, gy, gz);
  }
}

function power(x: number, n: number): number {
  let result = 1;
  for (let i = 0; i < n; i++) result *= x;
  return result;
}

/** The half-space normal · p ≤ offset. */
export interface Fence {
  normal: Vec3;
  offset: number;
}

/** An implicit surface, cut down by fences, with the signed distance to it: exact for analytic surfaces. */
export interface Equation {
  surface: ImplicitSurface;
  fences: Fence[];
  gap(point: Vec3): number;
}

/** The equation in coordinates about `origin`. */
export function equationOf(given: AnalyticSurface | ImplicitSurface, origin: Vec3): Equation {
  const { x, y, z } = given.frame;
  const frame = new Frame(sub(given.frame.origin, origin), x, y, z);
  if (given instanceof ImplicitSurface) {
    const surface = new ImplicitSurface(given.terms, frame);
    const gap = (point: Vec3): number => surface.value(point) && surface.value(point) / norm(surface.gradient(point));
    return { surface, fences: [], gap };
  }
  const between = (axis: Vec3, [min, max]: Range): Fence[] =>
    [
      { normal: scale(axis, -1), offset: -min - dot(axis, frame.origin) },
      { normal: axis, offset: max + dot(axis, frame.origin) },
    ].filter(({ offset }) => Number.isFinite(offset));
  const { u, v } = given.domain;
  const ruled = given instanceof CylinderSurface || given instanceof ConeSurface;
  const fences = given instanceof PlaneSurface ? [...between(x, u), ...between(y, v)] : ruled ? between(z, v) : [];
  const { terms, gap } = localForm(given);
  return {
    surface: new ImplicitSurface(terms, frame),
    fences,
    gap(point) {
      const [a, b, c] = frame.local(point);
      return gap(Math.sqrt(a * a + b * b), c);
    },
  };
}

/** The polynomial, and the signed distance from the point at radius ρ and height z. */
function localForm(surface: AnalyticSurface): { terms: Term[]; gap: (rho: number, z: number) => number } {
  const round = (c: number, k: number): Term[] => [
    [c, 2, 0, k],
    [c, 0, 2, k],
  ];
  const axial = (...cs: number[]): Term[] => cs.flatMap((c, k): Term[] => (c === 0 ? [] : [[c, 0, 0, k]]));
  if (surface instanceof PlaneSurface) return { terms: axial(0, 1), gap: (_, z) => z };
  if (surface instanceof SphereSurface) {
    const r = surface.radius;
    return { terms: [...round(1, 0), ...axial(-r * r, 0, 1)], gap: (rho, z) => Math.sqrt(rho * rho + z * z) - r };
  }
  if (surface instanceof CylinderSurface || surface instanceof ConeSurface) {
    const [r, s] = [surface.radius, surface instanceof ConeSurface ? surface.slope : 0];
    const secant = Math.sqrt(1 + s * s);
    return {
      terms: [...round(1, 0), ...axial(-r * r, -2 * r * s, -s * s)],
      gap: (rho, z) => (rho - r - s * z) / secant,
    };
  }
  const { major, minor } = surface;
  const k = (major - minor) * (major + minor);
  const quartic: Term[] = [[1, 4, 0, 0], [2, 2, 2, 0], [1, 0, 4, 0], ...round(2, 2)];
  return {
    terms: [...quartic, ...round(-2 * (major * major + minor * minor), 0), ...axial(k * k, 0, 2 * k, 0, 1)],
    gap: (rho, z) => Math.sqrt((rho - major) ** 2 + z * z) - minor,
  };
}

/** The polynomial along a rational curve or patch, times the weight to the power of its degree. */
export function substitute({ terms, frame, degree }: ImplicitSurface, [x, y, z, w]: HomogeneousPiece): Bernstein {
  const offsets = [x, y, z].map((c, k) => c.minus(w.scaled(frame.origin[k])));
  // A frame's axes are square only to rounding, and the terms' coefficients are rounded too.
  const skew = 16 * ROUNDOFF * Math.max(...offsets.map(({ magnitude }) => magnitude));
  const local = [frame.x, frame.y, frame.z].map((axis) => {
    const sum = offsets[0].scaled(axis[0]).plus(offsets[1].scaled(axis[1])).plus(offsets[2].scaled(axis[2]));
    return new Bernstein(sum.degrees, sum.coefficients, sum.error + skew);
  });
  const powers = [...local, w].map((base) => [Bernstein.constant(w.degrees.length, 1), base]);
  const raised = (k: number, n: number): Bernstein => (powers[k][n] ??= raised(k, n - 1).times(powers[k][1]));
  return terms.reduce(
    (sum, [c, i, j, k]) => {
      const factors = [i, j, k, degree - i - j - k].flatMap((n, base) => (n > 0 ? [raised(base, n)] : []));
      return sum.plus(factors.reduce((a, b) => a.times(b), Bernstein.constant(w.degrees.length, c)));
    },
    Bernstein.constant(w.degrees.length, 0),
  );
}

function partial({ terms, frame }: ImplicitSurface, axis: 1 | 2 | 3): ImplicitSurface {
  const lowered = ([c, i, j, k]: Term, n: number): Term => [
    c * n,
    i - +(axis === 1),
    j - +(axis === 2),
    k - +(axis === 3),
  ];
  return new ImplicitSurface(
    terms.flatMap((term) => (term[axis] > 0 ? [lowered(term, term[axis])] : [])),
    frame,
  );
}

/**
 * A proved bound on the distance from a polynomial curve to the surface, by Kantorovich's theorem along the gradient;
 * infinite where the gradient may vanish.
 */
export function distanceBound(surface: ImplicitSurface, [x, y, z]: readonly Float64Array[]): number {
  const wrap = (coefficients: Float64Array): Bernstein => new Bernstein([coefficients.length - 1], coefficients);
  const curve: HomogeneousPiece = [wrap(x), wrap(y), wrap(z), Bernstein.constant(1, 1)];
  const residual = Math.max(...substitute(surface, curve).range().map(Math.abs));
  const squares = ([1, 2, 3] as const).map((axis) => substitute(partial(surface, axis), curve)).map((g) => g.times(g));
  const [leastSquare] = squares[0].plus(squares[1]).plus(squares[2]).range();
  const bound = (2 * residual) / Math.sqrt(leastSquare);
  const reach = bound + Math.max(...Array.from(x, (_, i) => norm(sub([x[i], y[i], z[i]], surface.frame.origin))));
  const bend = surface.terms.reduce((sum, [c, i, j, k]) => {
    const n = i + j + k;
    return sum + Math.abs(c) * n * (n - 1) * power(reach, n - 2);
  }, 0);
  return 2 * residual * bend < leastSquare ? bound : Infinity;
}
