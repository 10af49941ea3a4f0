import type { Range } from '../../../geometry/curve.js';
import { otherAxis, type Axis } from '../../../geometry/face-surface.js';
import type { NurbsFaceSurface } from '../../../geometry/nurbs-face-surface.js';
import { OFF_CENTRE } from '../../../math/sampling.js';
import { cross, norm } from '../../../math/vec3.js';

/** Where a cell of the surface is sampled. A spline's second derivatives are greatest at its knots. */
const SHARES = [0.01, 0.5, 0.99];

/**
 * Values of u and of v that keep each triangle within `sag` of a NURBS surface, closer where it bends more. A parameter line
 * counts however it bends: one that curves within the surface, as along a fillet, takes its chords off the surface too.
 */
export function splineLines(surface: NurbsFaceSurface, window: readonly Range[], sag: number): number[][] {
  const ends = window.map((covered, axis) => {
    const [low, high] = surface.periodic[axis] ? surface.ranges[axis] : covered;
    return surface.subdivision(axis === 0 ? 0 : 1, low, high);
  });
  const lengths = ends.map((list) => list[list.length - 1] - list[0]);
  const bends = ends.map((list) => list.slice(1).map(() => 0));
  const sampled = (axis: Axis, i: number): number[] =>
    SHARES.map((share) => ends[axis][i] + share * (ends[axis][i + 1] - ends[axis][i]));
  for (const i of bends[0].keys()) {
    for (const j of bends[1].keys()) {
      for (const u of sampled(0, i)) {
        for (const v of sampled(1, j)) {
          const [[, dv, dvv], [du, duv], [duu]] = surface.derivatives(u, v, 2);
          const own = [norm(cross(duu, du)) / norm(du) || 0, norm(cross(dvv, dv)) / norm(dv) || 0];
          for (const [axis, k] of [[0, i] as const, [1, j] as const]) {
            const twist = (norm(duv) * lengths[otherAxis(axis)]) / lengths[axis];
            bends[axis][k] = Math.max(bends[axis][k], own[axis] + twist);
          }
        }
      }
    }
  }
  // A triangle strays by an eighth of the second derivative along its diagonal, which both directions add to.
  return ends.map((list, axis) =>
    spaced(
      list,
      bends[axis].map((bend) => Math.sqrt(bend / (3 * sag))),
      surface.periodic[axis],
    ),
  );
}

/** A closed direction has at least this many cells, so that none meets itself. */
const LEAST_ROUND = 4;

/** Lines at equal steps of the integral of a density, which is constant between each two ends. */
function spaced(ends: readonly number[], own: readonly number[], closed: boolean): number[] {
  // A cell that reaches into a stretch of sharp bends must be no longer than those.
  const densities = own.map((density, i) => Math.max(density, (own[i - 1] ?? 0) / 2, (own[i + 1] ?? 0) / 2));
  const total = densities.reduce((sum, density, i) => sum + density * (ends[i + 1] - ends[i]), 0);
  const count = Math.max(Math.ceil(total), closed ? LEAST_ROUND : 0);
  const lines: number[] = [];
  let before = 0;
  densities.forEach((density, i) => {
    const after = before + density * (ends[i + 1] - ends[i]);
    for (let next = lines.length; next < count && ((next + OFF_CENTRE) * total) / count < after; next++)
      lines.push(ends[i] + (((next + OFF_CENTRE) * total) / count - before) / density);
    before = after;
  });
  return lines;
}
