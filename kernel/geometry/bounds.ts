/** Bounds on where a curve or surface lies, and on which way it faces. */
import { Bernstein, ROUNDOFF } from '../math/bernstein.js';
import { add, dot, norm, normalize, type Vec3 } from '../math/vec3.js';
import type { Curve, NurbsCurve } from './nurbs-curve.js';
import type { NurbsSurface, Surface } from './nurbs-surface.js';

export interface Bounds {
  min: Vec3;
  max: Vec3;
}

/** The polynomials wx, wy, wz and w of one Bézier piece, over the unit interval or square. */
export type HomogeneousPiece = readonly [Bernstein, Bernstein, Bernstein, Bernstein];

/** Errors cover the roundings of weighting the control points and of cutting the piece from its spline. */
export function homogeneous(
  piece: NurbsCurve | NurbsSurface,
  whole: NurbsCurve | NurbsSurface = piece,
): HomogeneousPiece {
  const degrees = [piece.degree].flat();
  const roundings = 1 + (piece === whole ? 0 : 12 * degrees.reduce((a, b) => a + b));
  const largest = magnitudes(whole);
  const part = (c: number): Bernstein => {
    const coefficients = new Float64Array(piece.net.length / 4);
    for (let i = 0; i < coefficients.length; i++) coefficients[i] = piece.net[4 * i + c];
    return new Bernstein(degrees, coefficients, roundings * ROUNDOFF * largest[c]);
  };
  return [part(0), part(1), part(2), part(3)];
}

const knownMagnitudes = new WeakMap<Float64Array, number[]>();

function magnitudes({ net }: NurbsCurve | NurbsSurface): number[] {
  let largest = knownMagnitudes.get(net);
  if (!largest) {
    largest = [0, 0, 0, 0];
    for (let i = 0; i < net.length; i++) largest[i & 3] = Math.max(largest[i & 3], Math.abs(net[i]));
    knownMagnitudes.set(net, largest);
  }
  return largest;
}

/** A box that holds the whole of a bounded curve or surface: that of its control points, rounded outwards. */
export function boundsOf(geometry: Curve | Surface): Bounds {
  const { net } = geometry.toNurbs();
  const min: [number, number, number] = [Infinity, Infinity, Infinity];
  const max: [number, number, number] = [-Infinity, -Infinity, -Infinity];
  for (let i = 0; i < net.length; i += 4) {
    for (let c = 0; c < 3; c++) {
      const value = net[i + c] / net[i + 3];
      const slack = 8 * ROUNDOFF * Math.abs(value);
      min[c] = Math.min(min[c], value - slack);
      max[c] = Math.max(max[c], value + slack);
    }
  }
  return { min, max };
}

export function boundsOverlap(a: Bounds, b: Bounds, margin = 0): boolean {
  return [0, 1, 2].every((c) => a.min[c] <= b.max[c] + margin && b.min[c] <= a.max[c] + margin);
}

/** Every normal lies within `halfAngle` radians of `axis`; π means that nothing is known. */
export interface NormalCone {
  axis: Vec3;
  halfAngle: number;
}

/** A bound on the Gauss map, from the Bernstein coefficients of Sᵤ × Sᵥ (Hohmeyer 1991). */
export function normalCone(surface: Surface): NormalCone {
  const nurbs = surface.toNurbs();
  const hull = nurbs
    .beziers()
    .flat()
    .flatMap((patch) => {
      const [x, y, z] = normalPolynomials(homogeneous(patch, nurbs));
      const error = Math.hypot(x.error, y.error, z.error);
      const vectors = Array.from(x.coefficients, (value, i): Vec3 => [value, y.coefficients[i], z.coefficients[i]]);
      // Coefficients that vanish come from a collapsed edge, and point nowhere.
      return vectors.filter((v) => norm(v) > 4 * error).map((v) => ({ unit: normalize(v), blur: error / norm(v) }));
    });
  const sum = hull.reduce<Vec3>((total, { unit }) => add(total, unit), [0, 0, 0]);
  if (!(norm(sum) > 0)) return { axis: [0, 0, 1], halfAngle: Math.PI };
  const axis = normalize(sum);
  const angle = hull.reduce(
    (widest, { unit, blur }) => Math.max(widest, Math.acos(Math.min(1, dot(unit, axis) - 8 * ROUNDOFF)) + 2 * blur),
    0,
  );
  return { axis, halfAngle: angle < Math.PI / 2 ? angle : Math.PI };
}

/** A positive multiple of Sᵤ × Sᵥ, as three polynomials. */
function normalPolynomials([x, y, z, w]: HomogeneousPiece): Bernstein[] {
  const [du, dv] = [0, 1].map((axis) =>
    [x, y, z].map((c) =>
      c
        .derivative(axis)
        .times(w)
        .minus(c.times(w.derivative(axis))),
    ),
  );
  return [0, 1, 2].map((c) => du[(c + 1) % 3].times(dv[(c + 2) % 3]).minus(du[(c + 2) % 3].times(dv[(c + 1) % 3])));
}
