/** The part of a swept curve that a face needs. The file's may be endless, or cross the axis that it turns about. */
import { boxAround, centreOf } from '../../../geometry/boxes/box.js';
import { closestPointOnCurve } from '../../../geometry/closest.js';
import type { Range } from '../../../geometry/curve.js';
import type { NurbsCurve } from '../../../geometry/nurbs-curve.js';
import type { TrimmableCurve } from '../../../geometry/trim.js';
import { RefusalError } from '../../../math/errors.js';
import { steps } from '../../../math/sampling.js';
import { rootBetween } from '../../../math/univariate.js';
import { cross, distance, dot, norm, normalize, sub, type Vec3 } from '../../../math/vec3.js';

/** An endless surface is made this many times as large as its face. */
const ROOM = 1.2;

/** Shorter than any stretch of parameters that a face covers. */
const LEAST_REACH = 1e-9;

/** A point is on the axis, or in a plane through it, if it is within this share of the profile's radius. */
const ON_AXIS = 1e-9;

/** A curve that goes on for ever ends where it is more remote than all of the boundary. */
function bounded(curve: TrimmableCurve, boundary: readonly Vec3[], remoteness: (point: Vec3) => number): NurbsCurve {
  if (curve.domain.every(Number.isFinite)) return curve.toNurbs();
  const limit = ROOM * boundary.reduce((most, point) => Math.max(most, remoteness(point)), 0);
  const reach = (t: number): number => {
    const [here, further] = [t, 2 * t].map((each) => remoteness(curve.point(each)));
    if (!Number.isFinite(further)) throw new RefusalError('its curve never leaves the face behind');
    return here > limit && further > ROOM * here ? t : reach(2 * t);
  };
  return curve.trimmed([reach(-LEAST_REACH), reach(LEAST_REACH)]).toNurbs();
}

/** For an extrusion along a unit vector: the profile, and how far it must go either way. */
export function extrusionNear(curve: TrimmableCurve, direction: Vec3, boundary: readonly Vec3[]): [NurbsCurve, Range] {
  const centre = centreOf(boxAround(boundary));
  const profile = bounded(curve, boundary, (point) => norm(cross(sub(point, centre), direction)));
  const [own, wanted] = [profile.points, boundary].map((points) =>
    boxAround(points.map((point) => [dot(point, direction), 0, 0])),
  );
  const [low, high] = [wanted.min[0] - own.max[0], wanted.max[0] - own.min[0]];
  const margin = (ROOM - 1) * (high - low);
  return [profile, [low - margin, high + margin]];
}

/** For a revolution about the z axis: the stretch between crossings of the axis that sweeps the boundary. */
export function meridianNear(curve: TrimmableCurve, boundary: readonly Vec3[]): NurbsCurve {
  const centre: Vec3 = [0, 0, centreOf(boxAround(boundary))[2]];
  const profile = bounded(curve, boundary, (point) => distance(point, centre));
  const radiusOf = ([x, y]: Vec3): number => Math.hypot(x, y);
  const widest = profile.points.reduce((a, b) => (radiusOf(b) > radiusOf(a) ? b : a));
  const [outwards, noise] = [normalize([widest[0], widest[1], 0]), ON_AXIS * radiusOf(widest)];
  if (profile.points.some((point) => Math.abs(cross(outwards, point)[2]) > noise)) return profile;
  const side = (t: number): number => dot(profile.point(t), outwards);
  const { breaks, degree } = profile;
  const samples = breaks
    .slice(1)
    .flatMap((end, i) => steps(breaks[i], end, (end - breaks[i]) / (2 * degree)))
    .filter((t) => Math.abs(side(t)) > noise);
  const crossings = samples
    .slice(1)
    .flatMap((t, i) => (side(t) > 0 === side(samples[i]) > 0 ? [] : rootBetween(side, samples[i], t)));
  if (crossings.length === 0) return profile;
  const ends = [profile.domain[0], ...crossings, profile.domain[1]];
  const parts = ends.slice(1).map((end, i) => {
    const part = profile.trimmed([ends[i], end]);
    const sign = Math.sign(side((ends[i] + end) / 2));
    const gapTo = (point: Vec3): number => {
      const radius = sign * radiusOf(point);
      return closestPointOnCurve(part, [radius * outwards[0], radius * outwards[1], point[2]]).distance;
    };
    return { part, stray: boundary.reduce((sum, point) => sum + gapTo(point), 0) };
  });
  return parts.reduce((a, b) => (b.stray < a.stray ? b : a)).part;
}
