import { RoundRevolution, RuledRevolution } from '../../../geometry/analytic/index.js';
import type { Axis, FaceSurface } from '../../../geometry/face-surface.js';
import { OFF_CENTRE } from '../../../math/sampling.js';
import { turningPoints } from '../../../math/series.js';
import { rootBetween } from '../../../math/univariate.js';
import { dot, type Vec3 } from '../../../math/vec3.js';
import type { SurfacePair } from './pair.js';

/** A line of a chart, to be cut with the other surface. A critical one passes where the normals are collinear. */
export interface Probe {
  readonly surface: FaceSurface;
  readonly other: FaceSurface;
  readonly axis: Axis;
  readonly value: number;
  readonly critical: boolean;
}

/**
 * Lines that between them meet every closed branch of two analytic surfaces. A branch that winds round either surface meets any one of its meridians
 * or parallels. Any other encloses a point where the normals are collinear (Sederberg and Meyers 1988), and so meets a line
 * through that point.
 */
export function probesOf(pair: SurfacePair): Probe[] {
  const { a, b } = pair;
  return [
    [a, b],
    [b, a],
  ].flatMap(([surface, other]) => {
    if (surface.kind === 'plane' || surface.kind === 'sphere') return [];
    const plain = surface.window(pair.box).map(([low, high], axis): Probe => {
      return { surface, other, axis: axis === 0 ? 0 : 1, value: low + OFF_CENTRE * (high - low), critical: false };
    });
    return [...spineProbes(pair, surface, other), ...plain];
  });
}

/**
 * A cylinder, a cone or a torus is the envelope of spheres along a spine, and a common normal passes through the centre of
 * one whose distance from the other surface is stationary. That is a search in one variable.
 */
function spineProbes(pair: SurfacePair, surface: FaceSurface, other: FaceSurface): Probe[] {
  if (surface instanceof RoundRevolution) {
    const spine = surface.parallel(surface.major, 0);
    const breaks = spine.subdivision(...surface.ranges[0]);
    const height = (u: number): number => other.distance(spine.point(u));
    const turns = breaks.slice(1).flatMap((to, i) => turningPoints(height, breaks[i], to, pair.noise));
    return turns.map((value) => ({ surface, other, axis: 0, value, critical: true }));
  }
  if (!(surface instanceof RuledRevolution) || other.kind === 'plane') return [];
  const { frame, radius, slope, sin, cos } = surface;
  const [low, high] = surface.window(pair.box)[1];
  if (!(low < high)) return [];
  const centre = (v: number): Vec3 => frame.point(0, 0, v + slope * (radius + slope * v));
  const turns = (sin === 0 ? [0] : [-sin, sin]).flatMap((growth) => {
    if (other.kind === 'torus') {
      return turningPoints((v) => other.distance(centre(v)) + (growth * v) / (cos * cos), low, high, pair.noise / cos);
    }
    // The distance from any other surface is convex, so it turns once at most.
    const rate = (v: number): number => dot(other.normal(centre(v)), frame.z) + growth;
    return rate(low) < 0 && rate(high) > 0 ? [rootBetween(rate, low, high)] : [];
  });
  return turns.map((value) => ({ surface, other, axis: 1, value, critical: true }));
}
