/** Offsets of surfaces, with their ridges and self-intersections (Patrikalakis 2003, lecture 13). */
import { angleBetween, ascending } from '../../geometry/bending/spans.js';
import type { NurbsSurface, Surface } from '../../geometry/nurbs-surface.js';
import { normalAt } from '../../geometry/surface.js';
import { InputError } from '../../math/errors.js';
import { cross, dot, norm, type Vec2, type Vec3 } from '../../math/vec3.js';
import { approximateSurfaceOffset } from './approximate.js';
import { doubleCurves } from './double-curves.js';
import { offsetAccuracyOf, type OffsetOptions } from './path.js';
import { contours } from './ridges.js';
import { ExactOffset } from './sheet.js';

export interface SurfaceOffset {
  /** The whole offset, folds and all, with the parameters of the progenitor's NURBS form. */
  readonly surface: NurbsSurface;
  /** No point of it is farther than this from the true offset. At most the tolerance. */
  readonly errorBound: number;
  /** The least radius of curvature on the offset's side, at which ridges begin. Infinite if it never bends that way. */
  readonly criticalDistance: number;
  /** Where the surface bends most that way. */
  readonly criticalAt: Vec2;
  /** Lines along which the offset folds back: points on them, in order. */
  readonly ridges: { readonly point: Vec3; readonly uv: Vec2 }[][];
  /** Lines along which it crosses itself, with the two places that meet at each point. */
  readonly crossings: { readonly point: Vec3; readonly uv: readonly [Vec2, Vec2] }[][];
}

/**
 * The offset along Sᵤ × Sᵥ, of a surface with no crease or collapsed edge. The error bound is proven. Ridges and
 * crossings are searched for from a grid and from each peak of curvature, so one much smaller than a span can be missed.
 */
export function offsetSurface(surface: Surface, distance: number, options: OffsetOptions = {}): SurfaceOffset {
  const nurbs = surface.toNurbs();
  const { tolerance, noise } = offsetAccuracyOf(nurbs.points.flat(), distance, options, 1e-4);
  const sheet = new ExactOffset(nurbs, distance);
  const grid = sheet.lines();
  requireSmooth(sheet, grid, tolerance);
  const hollows = sheet.hollows(grid);
  const tightest = hollows.reduce((a, b) => (sheet.stretches(b)[0] < sheet.stretches(a)[0] ? b : a));
  const [least] = sheet.stretches(tightest);
  const folds = hollows.filter((at) => sheet.stretches(at)[0] < -1e-9);
  // Lines through each fold's deepest point make the grid see it, however small it is.
  const lines = grid.map((line, k) => ascending([...line, ...folds.map((fold) => fold[k])]));
  return {
    ...approximateSurfaceOffset(nurbs, distance, tolerance),
    criticalDistance: least < 1 - 1e-12 ? Math.abs(distance) / (1 - least) : Infinity,
    criticalAt: sheet.parameters(tightest),
    ridges: (folds.length > 0 ? ridgesOf(sheet, lines) : []).map((ridge) =>
      ridge.map((at) => ({ point: sheet.point(at), uv: sheet.parameters(at) })),
    ),
    crossings: doubleCurves(sheet, lines, folds, 100 * noise).map((curve) =>
      curve.map(([a, b]) => ({ point: sheet.point(a), uv: [sheet.parameters(a), sheet.parameters(b)] })),
    ),
  };
}

function ridgesOf(sheet: ExactOffset, lines: readonly number[][]): Vec2[][] {
  const stretches = lines[0].map((u) => lines[1].map((v) => sheet.stretches([u, v])));
  return [0, 1].flatMap((k) => {
    const values = stretches.map((row) => row.map((both) => both[k]));
    return contours((at) => sheet.stretches(at)[k], lines, values);
  });
}

function requireSmooth(sheet: ExactOffset, [us, vs]: readonly number[][], tolerance: number): void {
  const { surface, distance } = sheet;
  const places = us.flatMap((a) => vs.map((b) => sheet.parameters([a, b])));
  for (const [u, v] of places) {
    const [[, dv], [du]] = surface.derivatives(u, v, 1);
    if (!(norm(cross(du, dv)) > 1e-8 * (dot(du, du) + dot(dv, dv)))) {
      throw new InputError('surface', `has no normal at (${u}, ${v})`);
    }
  }
  for (const direction of ['u', 'v'] as const) {
    const breaks = surface.breaks(direction);
    const across = (direction === 'u' ? vs : us).map((share) => sheet.parameters([share, share]));
    breaks.slice(1, -1).forEach((knot, i) => {
      const normal = (t: number, [u, v]: Vec2): Vec3 =>
        direction === 'u' ? normalAt(surface, t, v) : normalAt(surface, u, t);
      const before = knot - 1e-12 * (knot - breaks[i]) - Number.EPSILON * Math.abs(knot);
      if (
        across.some((at) => Math.abs(distance) * angleBetween(normal(before, at), normal(knot, at)) > tolerance / 32)
      ) {
        throw new InputError('surface', `has a crease along ${direction} = ${knot}`);
      }
    });
  }
}
