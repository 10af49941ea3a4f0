/** Lists the pairs of patches that may meet, and sets aside those where the surfaces plainly coincide. */
import { ConeSurface, isAnalytic } from '../../geometry/analytic/index.js';
import { closestPointOnSurface, projectOnSurface } from '../../geometry/closest.js';
import type { NurbsSurface, Surface } from '../../geometry/nurbs-surface.js';
import { distance, sub, type Vec2, type Vec3 } from '../../math/vec3.js';
import { equationOf, ImplicitSurface } from '../implicit.js';
import { nearPairs, type Scales } from '../scales.js';
import { ImplicitPair } from './implicit-pair.js';
import { GRID, rootCell, type PatchPair } from './pair.js';
import { ParametricPair } from './parametric-pair.js';
import type { BezierPatch } from './patch.js';
import { patchedSurfaceOf } from './sheet.js';

export interface PatchPairs {
  open: PatchPair[];
  coincident: PatchPair[];
  /** Patches of the first surface that lie wholly on the second. They are in no pair. */
  buried: BezierPatch[];
  poles: Vec3[];
}

export function pairsOf(a: Surface, b: Surface | ImplicitSurface, scales: Scales): PatchPairs {
  const first = patchedSurfaceOf(a, scales);
  if (b instanceof ImplicitSurface || isAnalytic(b)) {
    const equation = equationOf(b, scales.origin);
    const apex = b instanceof ConeSurface ? [sub(b.apex, scales.origin)] : [];
    const open = first.patches.map((patch) => new ImplicitPair(patch, equation, scales));
    return { open, coincident: [], buried: [], poles: [...first.poles, ...apex] };
  }
  const second = patchedSurfaceOf(b, scales);
  const poles = [...first.poles, ...second.poles];
  const [boxesA, boxesB] = [first, second].map(({ patches }) => patches.map(({ bounds }) => bounds));
  const near = nearPairs(boxesA, boxesB, scales.tolerance + 100 * scales.margin);
  const all = near.map(([i, j]) => new ParametricPair(first.patches[i], second.patches[j], scales));
  const { tolerance } = scales;
  if (!all.some((pair) => holdsMiddle(pair.a, pair.b, tolerance) || holdsMiddle(pair.b, pair.a, tolerance))) {
    return { open: all, coincident: [], buried: [], poles };
  }
  // A patch that lies on the other surface touches that one's neighbouring patches all along its edges, to no purpose.
  const buried = new Set([
    ...first.patches.filter((patch) => liesOn(patch, second.nurbs, tolerance)),
    ...second.patches.filter((patch) => liesOn(patch, first.nurbs, tolerance)),
  ]);
  const left = all.filter((pair) => !buried.has(pair.a));
  return {
    open: left.filter((pair) => !buried.has(pair.b)),
    coincident: left.filter((pair) => buried.has(pair.b) && pair.coincide(rootCell(pair))),
    buried: first.patches.filter((patch) => buried.has(patch)),
    poles,
  };
}

/** Whether a point near the middle of one patch lies on the other. It is off the middle, where symmetric input touches. */
function holdsMiddle(holder: BezierPatch, other: BezierPatch, tolerance: number): boolean {
  const [point] = other.frameAt(0.4713, 0.5391);
  const { min, max } = holder.bounds;
  if (point.some((x, c) => x < min[c] - tolerance || x > max[c] + tolerance)) return false;
  return distance(holder.frameAt(...holder.project(point, [0.5, 0.5], 0))[0], point) <= tolerance;
}

function liesOn(patch: BezierPatch, surface: NurbsSurface, tolerance: number): boolean {
  let last: Vec2 | undefined;
  return GRID.every((at) => {
    const [point] = patch.frameAt(...at);
    const near = last && projectOnSurface(surface, point, last);
    const foot = near && near.distance <= tolerance ? near : closestPointOnSurface(surface, point);
    last = foot.uv;
    return foot.distance <= tolerance;
  });
}
