/**
 * How far an approximation is from the true offset, everywhere on a cell and not only at samples. The difference from
 * the progenitor should have the offset's length and be at right angles to each tangent; both misses are quotients of
 * polynomials, which their Bernstein coefficients bound.
 */
import { angleBetween, dotOf, hodograph, type Quotient } from '../../geometry/bending/spans.js';
import type { Bernstein } from '../../math/bernstein.js';
import { add, dot, normalize, type Vec3 } from '../../math/vec3.js';

const largest = (polynomial: Bernstein): number => Math.max(...polynomial.range().map(Math.abs));

/** A field of vectors stays within `spread` radians of `axis`, and is nowhere shorter than `shortest`. */
function coneOf([x, y, z]: readonly Bernstein[]): { axis: Vec3; spread: number; shortest: number } {
  const hull = Array.from(x.coefficients, (value, i): Vec3 => [value, y.coefficients[i], z.coefficients[i]]);
  const axis = normalize(hull.reduce(add));
  return {
    axis,
    spread: Math.max(...hull.map((vector) => angleBetween(vector, axis))),
    shortest: Math.min(...hull.map((vector) => dot(vector, axis))) - x.error - y.error - z.error,
  };
}

/** Both arguments are over the same cell. The result is infinite if the cell turns too far to tell. */
export function offsetErrorBound(approximation: Quotient, progenitor: Quotient, distance: number): number {
  const { top, weight } = progenitor;
  const leastWeight = weight.range()[0];
  const difference = approximation.top.map((part, c) => part.times(weight).minus(top[c]));
  const excess = dotOf(difference, difference).minus(weight.times(weight).scaled(distance * distance));
  const radial = largest(excess) / (leastWeight * leastWeight * Math.abs(distance));
  const tangents = weight.degrees.map((_, axis) => hodograph(progenitor, axis));
  const cones = tangents.map(coneOf);
  if (!cones.every((cone) => cone.shortest > 0)) return Infinity;
  let sideways = 0;
  tangents.forEach((tangent, axis) => (sideways += largest(dotOf(difference, tangent)) / cones[axis].shortest));
  sideways /= leastWeight;
  if (cones.length === 2) {
    const between = angleBetween(cones[0].axis, cones[1].axis);
    const narrowest = Math.min(between, Math.PI - between) - cones[0].spread - cones[1].spread;
    if (!(narrowest > 0)) return Infinity;
    sideways /= Math.sin(narrowest);
  }
  return radial + sideways + (sideways * sideways) / Math.abs(distance);
}

/** The part between two shares of the way along an axis. */
export function restricted({ top, weight }: Quotient, axis: number, from: number, to: number): Quotient {
  return { top: top.map((part) => part.restricted(axis, from, to)), weight: weight.restricted(axis, from, to) };
}
