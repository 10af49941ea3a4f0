import { rootBetween } from '../../math/univariate.js';
import type { NurbsCurve } from '../../geometry/nurbs-curve.js';
import { InputError } from '../../math/errors.js';
import type { Vec3 } from '../../math/vec3.js';
import { arcsAround, type OffsetArc } from './arcs.js';
import { findCrossings } from './crossings.js';
import { CompositeCurve, requireLevel } from './path.js';

/** Checks that the rings bound one region, and turns them so that it lies on their left. */
export function orientedCurveRings(rings: readonly NurbsCurve[][], noise: number): CompositeCurve[] {
  const paths = rings.map((curves, i) => {
    requireLevel(`profile[${i}]`, curves);
    const path = new CompositeCurve(curves, `profile[${i}]`, noise);
    if (!path.closed) throw new InputError(`profile[${i}]`, 'does not end where it starts');
    return path;
  });
  const loops = paths.map(({ steps }) => arcsAround(steps, 0));
  const { crossings, merges, touch } = findCrossings(loops, { noise, touch: 1e5 * noise });
  const fault = (crossings.at(0) ?? merges.at(0))?.point ?? touch;
  if (fault) throw new InputError('profile', `crosses or touches itself near (${fault[0]}, ${fault[1]})`);
  loops.slice(1).forEach(([{ start }], i) => {
    const around = loops.flatMap((loop, k) => (k !== i + 1 && surrounds(loop, start.point) ? [k] : []));
    if (around.join() !== '0')
      throw new InputError(`profile[${i + 1}]`, 'a hole must lie inside the first ring and no other');
  });
  return paths.map((path, i) => (signedArea(loops[i]) > 0 === (i === 0) ? path : path.reversed()));
}

/** The area of the chords' polygon, and of the bulge over each chord by Simpson's rule. Only its sign is used. */
function signedArea(loop: readonly OffsetArc[]): number {
  const [x, y] = loop[0].start.point;
  const wedge = (a: Vec3, b: Vec3): number => ((a[0] - x) * (b[1] - y) - (a[1] - y) * (b[0] - x)) / 2;
  return loop.reduce((area, { track, start, end }) => {
    const middle = track.at((start.t + end.t) / 2).point;
    const chord = wedge(start.point, end.point);
    return area + chord + (4 / 3) * (wedge(start.point, middle) + wedge(middle, end.point) - chord);
  }, 0);
}

/** By the parity of a ray along +x. Each arc is monotonic in y. */
function surrounds(loop: readonly OffsetArc[], [x, y]: Vec3): boolean {
  const crossed = loop.filter(({ track, start, end }, i) => {
    if (start.point[1] > y === loop[(i + 1) % loop.length].start.point[1] > y) return false;
    return track.at(rootBetween((t) => track.at(t).point[1] - y, start.t, end.t)).point[0] > x;
  });
  return crossed.length % 2 === 1;
}
