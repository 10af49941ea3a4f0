/** Turns the flat places of the gap into singular points, each with the ball that it governs. */
import { valleyFloor } from '../../math/univariate.js';
import { addScaled, distance, dot, norm, type Vec2 } from '../../math/vec3.js';
import type { Scales } from '../scales.js';
import type { SingularBall } from './arc.js';
import { PARAMETERS, pointOf, speedsAt, withParameter, type DistanceField, type PatchPair } from './pair.js';

/** A place on the first patch where the gap is within the tolerance, and constant up to noise. */
export interface Flat {
  centre: Vec2;
  radius: number;
}

const STEPS = 32;

/** From steps in space along two square directions to the first patch's parameters; undefined at a pole. */
function planeAt({ a }: PatchPair, [u, v]: Vec2): ((x: number, y: number) => Vec2) | undefined {
  const [, du, dv] = a.frameAt(u, v);
  const skew = dot(du, dv) / dot(du, du);
  const [lengthU, lengthV] = [norm(du), norm(addScaled(dv, du, -skew))];
  if (!(Math.min(lengthU, lengthV) > 1e-3 * Math.max(lengthU, lengthV) * Math.min(1, aspectOf(a)))) return undefined;
  return (x, y) => [u + x / lengthU - (skew * y) / lengthV, v + y / lengthV];
}

/** The ratio of the two speeds in the middle of a patch: a long, thin patch is no pole. */
function aspectOf(patch: PatchPair['a']): number {
  const speeds = patch.frameAt(0.5, 0.5).slice(1).map(norm);
  return Math.min(...speeds) / Math.max(...speeds);
}

/** Whether every crest and trough of the gap round a circle is more than `clearance` from `level`. */
export function isClearAround(
  pair: PatchPair,
  field: DistanceField,
  centre: Vec2,
  radius: number,
  level: number,
  clearance: number,
): boolean {
  const plane = planeAt(pair, centre);
  if (!plane) return false;
  const height = (step: number): number => {
    const angle = (2 * Math.PI * step) / STEPS;
    return field.gap(...plane(radius * Math.cos(angle), radius * Math.sin(angle))) - level;
  };
  const heights = Array.from({ length: STEPS }, (_, step) => height(step));
  return heights.every((value, step) => {
    const [before, after] = [heights[(step + STEPS - 1) % STEPS], heights[(step + 1) % STEPS]];
    if ((value - before) * (value - after) < 0) return true;
    const sign = value < before ? 1 : -1;
    if (-sign * value > clearance) return true;
    return (
      Math.abs(value) > clearance &&
      Math.abs(height(valleyFloor((s) => sign * height(s), step - 1, step + 1, 32))) > clearance
    );
  });
}

/** Newton's method on central differences, kept only if it stays within the flat. */
function polished(pair: PatchPair, field: DistanceField, { centre, radius }: Flat): Vec2 {
  const plane = planeAt(pair, centre);
  if (!plane) return centre;
  const h = 1e-5 * pair.size;
  const at = (x: number, y: number): number => field.gap(...plane(h * x, h * y));
  const [middle, east, west, north, south] = [at(0, 0), at(1, 0), at(-1, 0), at(0, 1), at(0, -1)];
  const [gx, gy] = [(east - west) / 2, (north - south) / 2];
  const [xx, yy] = [east + west - 2 * middle, north + south - 2 * middle];
  const xy = (at(1, 1) + at(-1, -1) - at(1, -1) - at(-1, 1)) / 4;
  const factor = -h / (xx * yy - xy * xy);
  const [x, y] = [factor * (gx * yy - gy * xy), factor * (gy * xx - gx * xy)];
  return Math.hypot(x, y) <= 2 * radius && radius < h ? plane(x, y) : centre;
}

/**
 * Moves a flat's centre onto any side of a patch that runs through the flat. Arms from across a knot line would otherwise
 * run beyond their own patches, and their error bounds be as large as that overrun.
 */
function ontoSides(pair: PatchPair, field: DistanceField, { centre, radius }: Flat): Vec2 {
  const allowed = Math.abs(field.gap(...centre)) + 4 * pair.noise;
  return [2, 3, 0, 1].slice(pair.b ? 0 : 2).reduce((at, k) => {
    const sample = field.lift(...at);
    const side = sample[PARAMETERS + k] < 0.5 ? 0 : 1;
    const speeds = speedsAt(pair, sample);
    if (!(Math.abs(sample[PARAMETERS + k] - side) * speeds[k] <= radius / 2 && speeds[k ^ 1] > radius)) return at;
    const other = PARAMETERS + (k ^ 1);
    const onSide = (step: number): Vec2 =>
      withParameter(pair, sample.with(other, sample[other] + step / speeds[k ^ 1]), k, side);
    const moved = onSide(valleyFloor((step) => Math.abs(field.gap(...onSide(step))), -radius, radius, 32));
    const isNear = distance(pointOf(field.lift(...moved)), pointOf(sample)) <= radius;
    return isNear && Math.abs(field.gap(...moved)) <= allowed ? moved : at;
  }, centre);
}

/** Joins flats that touch, or nearly. */
export function gathered(pair: PatchPair, flats: readonly Flat[]): Flat[] {
  const left = flats.map((flat) => ({ ...flat, point: pair.a.frameAt(...flat.centre)[0] }));
  const groups: Flat[] = [];
  for (let first = left.pop(); first; first = left.pop()) {
    const group = [first];
    for (const { point, radius } of group) {
      for (let i = left.length - 1; i >= 0; i--) {
        if (distance(point, left[i].point) <= 3 * (radius + left[i].radius)) group.push(...left.splice(i, 1));
      }
    }
    const mean = (k: number): number => group.reduce((sum, { centre }) => sum + centre[k], 0) / group.length;
    const [middle] = pair.a.frameAt(mean(0), mean(1));
    const radius = Math.max(...group.map((flat) => distance(flat.point, middle) + flat.radius));
    groups.push({ centre: [mean(0), mean(1)], radius });
  }
  return groups;
}

/**
 * A critical point whose gap is δ is made a true contact. Its ball grows until the signs round it would be the same with
 * or without δ, so that it swallows the tiny loop or the near miss that δ made. If no ball will do, the exact curves stay.
 */
export function spotsOf(
  pair: PatchPair,
  field: DistanceField,
  flats: readonly Flat[],
  { margin }: Scales,
): SingularBall[] {
  const noise = 24 * pair.noise;
  return flats.flatMap((flat) => {
    const centre = ontoSides(pair, field, { ...flat, centre: polished(pair, field, flat) });
    const sample = field.lift(...centre);
    const spot = (radius: number): SingularBall[] => [{ point: pointOf(sample), radius, pair, sample, located: true }];
    const least = Math.max(2 * flat.radius, 8 * margin);
    const gap = field.gap(...centre);
    for (let radius = least; radius < 0.1 * pair.size; radius *= 2) {
      if (isClearAround(pair, field, centre, radius, gap, 2 * Math.abs(gap) + noise)) return spot(radius);
    }
    return Math.abs(gap) <= noise || !planeAt(pair, centre) ? spot(least) : [];
  });
}
