/** What the two surface families share: a gap function dressed up as two surfaces, and the counts that it must give. */
import type { Surface, SurfaceCase, TransformStep } from '../../format/index.js';
import type { Draft, Parameters } from '../family.js';
import { commonPlacement } from '../parts.js';
import type { Random } from '../random.js';
import { constant, linear, patchOf, product, sum, type Polynomial } from './polynomial.js';

export type Counts = readonly [components: number, loops: number, points: number, nodes: number];

export const NOTHING: Counts = [0, 0, 0, 0];
export const ONE_POINT: Counts = [1, 0, 1, 0];
export const ONE_NODE: Counts = [1, 0, 0, 1];
export const loops = (count: number): Counts => [count, count, 0, 0];
export const openCurves = (count: number): Counts => [count, 0, 0, 0];

export interface Scene {
  surfaces: [Surface, Surface];
  counts?: Counts;
  length?: number;
  /** The least gap or depth on which the counts depend. Absent when they depend on none. */
  clearance?: number;
  parameters?: Parameters;
}

/** The counts hold at any sound tolerance only when what they depend on is well above it: surfaces here are about 10 across. */
const CLEAR = 2e-7;

export const placedSurface = (surface: Surface, ...steps: TransformStep[]): Surface =>
  steps.length === 0 ? surface : { ...surface, transform: [...(surface.transform ?? []), ...steps] };

/** Places both surfaces alike. One case in four is stretched, which keeps every count but makes NURBS of quadrics. */
export function draftOf(
  random: Random,
  { surfaces, counts, length, clearance = 1, parameters }: Scene,
  contact: string,
): Draft {
  const stretch: TransformStep = {
    scale: [random.decimal(0.7, 1.4), random.decimal(0.7, 1.4), random.decimal(0.7, 1.4)],
  };
  const stretched = random.chance(0.25);
  const size = random.chance(0.3) ? random.logScale(1e-3, 1e3) : 1;
  const { steps, placement } = commonPlacement(random);
  const all = [...(stretched ? [stretch] : []), ...steps, ...(size === 1 ? [] : [{ scale: size }])];
  const [a, b] = surfaces.map((surface) => placedSurface(surface, ...all));
  const subject: Omit<SurfaceCase, 'name'> = { intersect: random.chance(0.5) ? [a, b] : [b, a] };
  if (counts && (clearance === 0 || clearance >= CLEAR)) {
    const [components, loops, points, nodes] = counts;
    const measured = length !== undefined && !stretched && { length: length * size, within: 1e-5 };
    subject.expect = { components, loops, points, nodes, ...measured };
  }
  return {
    case: subject,
    parameters: { contact, placement: stretched ? 'stretched' : placement, size, ...parameters },
  };
}

const innerKnots = (random: Random, least: number): number[] =>
  [
    ...new Set(
      Array.from({ length: random.integer(least, 3) }, () => (random.chance(0.2) ? 0 : random.decimal(-0.9, 0.9))),
    ),
  ].sort((a, b) => a - b);

/**
 * Two surfaces whose gap over the square [−1, 1]² is `height`, a polynomial in x and y. Both are bent alike, and perhaps
 * mapped projectively or rolled into two thirds of a tube, none of which changes how they meet.
 */
export function dressed(
  random: Random,
  height: (x: Polynomial, y: Polynomial) => Polynomial,
): Pick<Scene, 'surfaces' | 'parameters'> & { flat: boolean } {
  const form = random.pick(['plane', 'bent', 'rational', 'rolled']);
  const [a, b, c, tiltX, tiltY] = Array.from({ length: 5 }, () => random.decimal(-0.2, 0.2));
  const angle = form === 'rolled' || random.chance(0.3) ? 0 : random.decimal(0, 1.5);
  const surface = (x: Polynomial, y: Polynomial, extra: Polynomial): Surface => {
    const bend = sum(product(a, x, x), product(b, x, y), product(c, y, y));
    const z = form === 'plane' || form === 'rolled' ? extra : sum(bend, extra);
    if (form === 'rolled')
      return { type: 'nurbs', ...patchOf(rolled(x, y, z), [[-0.55, -0.2, 0.1, 0.45], innerKnots(random, 0)]) };
    const w = form === 'rational' ? sum(constant(1), product(tiltX, x), product(tiltY, y)) : constant(1);
    return { type: 'nurbs', ...patchOf([x, y, z, w], [innerKnots(random, 0), innerKnots(random, 0)]) };
  };
  const [x, y] = [linear(0, 1, 0), linear(0, 0, 1)];
  const first = surface(x, y, height(x, y));
  if (form === 'plane')
    return {
      surfaces: [first, { type: 'plane', point: [0, 0, 0], normal: [0, 0, 1] }],
      flat: true,
      parameters: { form },
    };
  const reach = angle === 0 ? random.pick([1, 1.1]) : 1.45;
  const [cos, sin] = [reach * Math.cos(angle), reach * Math.sin(angle)].map((value) => Number(value.toFixed(6)));
  return {
    surfaces: [first, surface(linear(0, cos, -sin), linear(0, sin, cos), constant(0))],
    flat: false,
    parameters: { form },
  };
}

/** x becomes the angle 2 atan(1.7 x) about the y axis, and z the distance beyond a radius of 2. */
function rolled(x: Polynomial, y: Polynomial, z: Polynomial): Polynomial[] {
  const square = product(1.7 * 1.7, x, x);
  const [radius, w] = [sum(constant(2), z), sum(constant(1), square)];
  return [product(radius, 2 * 1.7, x), product(2, y, w), product(radius, sum(constant(1), product(-1, square))), w];
}
