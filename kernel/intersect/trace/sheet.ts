import { boundsOf } from '../../geometry/bounds.js';
import type { NurbsCurve } from '../../geometry/nurbs-curve.js';
import type { Direction, NurbsSurface, Surface } from '../../geometry/nurbs-surface.js';
import { ROUNDOFF } from '../../math/bernstein.js';
import { InputError } from '../../math/errors.js';
import { Transform } from '../../math/transform.js';
import { cross, distance, norm, scale, type Vec3 } from '../../math/vec3.js';
import { diagonal, type Scales } from '../scales.js';
import { BezierPatch } from './patch.js';

/** A surface as Bézier patches about the origin of the work. */
export interface PatchedSurface {
  nurbs: NurbsSurface;
  patches: BezierPatch[];
  /** The points to which edges collapse. */
  poles: Vec3[];
}

const DIRECTIONS = ['u', 'v'] as const;

function hasArea(patch: BezierPatch): boolean {
  const [, du, dv] = patch.frameAt(0.4713, 0.5391);
  return norm(cross(du, dv)) > 1e-14 * (norm(du) ** 2 + norm(dv) ** 2);
}

function edgesOf(nurbs: NurbsSurface, fixed: Direction): NurbsCurve[] {
  return nurbs.domain[fixed].map((t) => nurbs.isoCurve(fixed, t));
}

/** Whether the two edges on which `fixed` is constant are one seam. */
function isClosed(nurbs: NurbsSurface, fixed: Direction, within: number): boolean {
  const [first, last] = edgesOf(nurbs, fixed).map(({ points }) => points);
  return first.every((point, i) => distance(point, last[i]) <= within);
}

/** The edges of a surface, without seams and collapsed edges. */
export function rimOf(nurbs: NurbsSurface, within: number): NurbsCurve[] {
  return DIRECTIONS.filter((fixed) => !isClosed(nurbs, fixed, within))
    .flatMap((fixed) => edgesOf(nurbs, fixed))
    .filter((edge) => diagonal(boundsOf(edge)) > within);
}

/**
 * Each knot line, and each seam, is moved back by the margin, and each true edge is moved out by it. A curve that runs
 * along such a line then belongs to exactly one patch, whichever way it is rounded.
 */
export function patchedSurfaceOf(surface: Surface, { origin, margin, size }: Scales): PatchedSurface {
  const nurbs = surface.toNurbs().transform(Transform.translation(scale(origin, -1)));
  const bounds = boundsOf(nurbs);
  const magnitude = Math.max(...bounds.min.map(Math.abs), ...bounds.max.map(Math.abs), size / 4);
  const heaviest = nurbs.net.reduce((most, value, i) => (i % 4 === 3 ? Math.max(most, value) : most), 0);
  const [p, q] = nurbs.degree;
  const slop = ROUNDOFF * (8 * (p + q) + 8 + (8 * norm(origin)) / magnitude);
  const closed = DIRECTIONS.map((fixed) => isClosed(nurbs, fixed, margin / 4));
  const share = margin / Math.max(diagonal(bounds), size);
  const patches = nurbs
    .beziers()
    .flat()
    .map((bezier) => {
      const sides = DIRECTIONS.flatMap((direction, axis) => {
        const [[min, max], [from, to]] = [nurbs.domain[direction], bezier.domain[direction]];
        const shift = Math.min(0.01, (share * (max - min)) / (to - from));
        const [first, last] = [from === min && !closed[axis], to === max && !closed[axis]];
        return [
          { at: -shift, ends: first },
          { at: last ? 1 + shift : 1 - shift, ends: last },
        ];
      });
      const [own, ends] = [sides.map(({ at }) => at), sides.map((side) => side.ends)];
      return new BezierPatch(bezier, { magnitude, heaviest, slop, own, ends });
    });
  const edges = DIRECTIONS.flatMap((fixed) => edgesOf(nurbs, fixed));
  if (!patches.some(hasArea)) throw new InputError('surface', 'has no area: its points lie on one curve');
  return {
    nurbs,
    patches,
    poles: edges.filter((edge) => diagonal(boundsOf(edge)) <= margin).map(({ points }) => points[0]),
  };
}
