import { PlaneSurface } from '../geometry/analytic/index.js';
import { boundsOf } from '../geometry/bounds.js';
import { diagonalOf, joinBoxes } from '../geometry/boxes/box.js';
import { edgeCurveOf } from '../geometry/canonical.js';
import { isCollapsed, NurbsFaceSurface } from '../geometry/nurbs-face-surface.js';
import type { NurbsSurface, Surface } from '../geometry/nurbs-surface.js';
import { normalAt } from '../geometry/surface.js';
import { InputError, RefusalError, requirePositive } from '../math/errors.js';
import { distance } from '../math/vec3.js';
import { Edge, Vertex, type Loop } from '../topology/edge.js';
import { Solid } from '../topology/solid.js';
import { DraftFace, SewingError, type NoteRepair } from './draft.js';
import { enclosedBy, fitted } from './sew.js';
import { stitched } from './stitch.js';

export interface SewingOptions {
  /** How far apart the sides of neighbouring patches may be. By default 1e-9 of the diagonal of them all. */
  readonly tolerance?: number;
}

const DIRECTIONS = ['u', 'v'] as const;

/** As a share of the size. */
const DEFAULT_TOLERANCE = 1e-9;

/** A line whose ends are nearer than this share of its size is halved, as often as this at most. */
const [NEARLY_CLOSED, MOST_HALVINGS] = [0.3, 4];

/** Patches come unsewn and facing either way, so none of that is worth a note. */
const silently: NoteRepair = () => undefined;

/** The solid that whole patches enclose. Their sides must meet in pairs; they may face either way, and enclose cavities. */
export function solidFromPatches(patches: readonly Surface[], options: SewingOptions = {}): Solid {
  if (patches.length === 0) throw new InputError('patches', 'there must be at least one');
  const surfaces = patches.map((patch) => patch.toNurbs());
  const size = diagonalOf(joinBoxes(surfaces.map((surface) => ({ box: boundsOf(surface) }))));
  const { tolerance = DEFAULT_TOLERANCE * size } = options;
  requirePositive('tolerance', tolerance);
  // Two sides that are each made straight must still meet.
  const allowed = tolerance / 4;
  const drafts = surfaces.flatMap((surface, index) =>
    simpleParts(surface, `patches[${index}]`, 0).map(
      (part) =>
        new DraftFace(index, {
          surface: planeOf(part, allowed) ?? NurbsFaceSurface.from(part),
          sense: true,
          loops: [sidesOf(part, allowed)],
        }),
    ),
  );
  try {
    return new Solid(enclosedBy(fitted(stitched(drafts, tolerance, silently)), 2 * allowed, silently, tolerance));
  } catch (error) {
    if (error instanceof SewingError) throw new InputError(`patches[${error.source}]`, `this patch ${error.problem}`);
    throw error instanceof RefusalError ? new InputError('patches', `enclose no solid: ${error.message}`) : error;
  }
}

/** Cuts a patch at its creases, where it closes on itself, and between two collapsed sides. */
function simpleParts(surface: NurbsSurface, parameter: string, depth: number): NurbsSurface[] {
  const collapsed = DIRECTIONS.map((direction) => ([0, 1] as const).map((end) => isCollapsed(surface, direction, end)));
  if (collapsed.every((ends) => ends.includes(true)))
    throw new InputError(parameter, 'two sides that meet are both single points');
  for (const [axis, direction] of DIRECTIONS.entries()) {
    const [low, high] = surface.domain[direction];
    const knots = surface.knots[axis];
    const creases = knots.filter(
      (knot, i) => knot > low && knot < high && knots[i + surface.degree[axis] - 1] === knot,
    );
    const halve = depth < MOST_HALVINGS && (collapsed[axis].every(Boolean) || closesAlong(surface, direction));
    const cut = creases.at(creases.length >> 1) ?? (halve ? (low + high) / 2 : undefined);
    if (cut !== undefined)
      return surface
        .split(direction, cut)
        .flatMap((part) => simpleParts(part, parameter, depth + Number(creases.length === 0)));
  }
  const upright = collapsed[0].includes(true) ? surface.transposed() : surface;
  return [isCollapsed(upright, 'v', 1) ? upright.reversed('v') : upright];
}

/** Whether some line of the patch comes back to near its start. */
function closesAlong(surface: NurbsSurface, direction: 'u' | 'v'): boolean {
  const across = direction === 'u' ? 'v' : 'u';
  const [low, high] = surface.domain[across];
  return [0, 0.5, 1].some((share) => {
    const curve = surface.isoCurve(across, low + share * (high - low));
    const [from, to] = surface.domain[direction];
    const size = diagonalOf(boundsOf(curve));
    return (
      size > DEFAULT_TOLERANCE * diagonalOf(boundsOf(surface)) &&
      distance(curve.point(from), curve.point(to)) < NEARLY_CLOSED * size
    );
  });
}

function planeOf(surface: NurbsSurface, allowed: number): PlaneSurface | undefined {
  const { u, v } = surface.domain;
  const points = surface.points.flat();
  const plane = PlaneSurface.through(points[0], normalAt(surface, (u[0] + u[1]) / 2, (v[0] + v[1]) / 2));
  return points.every((point) => Math.abs(plane.distance(point)) <= allowed) ? plane : undefined;
}

function sidesOf(surface: NurbsSurface, allowed: number): Loop {
  const sides = [
    ['v', 0, true],
    ['u', 1, true],
    ['v', 1, false],
    ['u', 0, false],
  ] as const;
  return sides.flatMap(([fixed, end, sense]) => {
    if (isCollapsed(surface, fixed, end)) return [];
    const curve = edgeCurveOf(surface.isoCurve(fixed, surface.domain[fixed][end]), allowed);
    const [first, last] = curve.domain.map((t) => new Vertex(curve.point(t)));
    return { edge: new Edge(curve, ...curve.domain, first, last), sense };
  });
}
