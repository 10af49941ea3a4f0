import { PlaneSurface } from '../geometry/analytic/index.js';
import { Line } from '../geometry/conics.js';
import type { Surface } from '../geometry/nurbs-surface.js';
import { InputError, requirePositive } from '../math/errors.js';
import { add, addScaled, cross, dot, norm, normalize, sub } from '../math/vec3.js';
import { toleranceAt } from './curves.js';
import { ImplicitSurface } from './implicit.js';
import { Coincidence } from './overlaps.js';
import type { SurfaceIntersection, Unproved } from './result.js';
import { diagonal, isBounded, scalesOf, type IntersectOptions, type Scales } from './scales.js';
import { pointOnArc, type SingularBall } from './trace/arc.js';
import { assembleBranches } from './trace/assemble.js';
import { BranchGraphBuilder } from './trace/graph.js';
import { pairsOf } from './trace/pairs.js';
import { PairSearch, type Findings } from './trace/search.js';

/** Subdivision stops, with a refusal, after this many cells and so many more for each pair of patches. */
const MAX_CELLS = 150_000;
const CELLS_PER_PAIR = 200;

/** The surface latest in this list is used by its equation: low degrees first, and a cone's apex last. */
const EQUATION_ORDER = ['cone', 'torus', 'cylinder', 'sphere', 'plane', 'implicit'];

/**
 * Every branch of the intersection of two surfaces, as a graph. At most one may be implicit or unbounded, unless both are
 * planes. Throws a `RefusalError` rather than give an answer with a piece missing.
 */
export function intersectSurfaces(
  a: Surface | ImplicitSurface,
  b: Surface | ImplicitSurface,
  options: IntersectOptions = {},
): SurfaceIntersection {
  if (options.maxCells !== undefined) requirePositive('maxCells', options.maxCells);
  const endless = (surface: Surface | ImplicitSurface): boolean =>
    surface instanceof ImplicitSurface || !isBounded(surface);
  const rank = (surface: Surface | ImplicitSurface): number =>
    EQUATION_ORDER.indexOf(surface.kind) + (endless(surface) ? 10 : 0);
  if (rank(a) > rank(b)) return swapped(intersectSurfaces(b, a, options));
  if (a instanceof PlaneSurface && b instanceof PlaneSurface && [a, b].every(isWholePlane))
    return intersectPlanes(a, b, options);
  if (a instanceof ImplicitSurface || !isBounded(a)) throw new InputError('surfaces', 'at least one must be bounded');
  return trace(a, b, scalesOf(b instanceof ImplicitSurface ? [a] : [a, b], options), options.maxCells);
}

function trace(a: Surface, b: Surface | ImplicitSurface, scales: Scales, maxCells?: number): SurfaceIntersection {
  const { open: pairs, poles, buried, coincident } = pairsOf(a, b, scales);
  const budget = { cells: maxCells ?? MAX_CELLS + CELLS_PER_PAIR * pairs.length };
  const results = pairs.map((pair) => new PairSearch(pair, scales, budget).run());
  const found = results.filter((result): result is Findings => result !== 'coincident');
  coincident.push(...pairs.filter((_, i) => results[i] === 'coincident'));
  const shared = new Coincidence(coincident, buried, b, scales);
  const all = [...found, shared.abutments()];
  const arcs = all
    .flatMap((part) => part.arcs)
    .filter((arc) => ![0.5, 0, 1].every((t) => shared.covers(pointOnArc(arc, t), arc.band)));
  const singular = all.flatMap((part) => part.spots).filter(({ point, radius }) => !shared.covers(point, radius));
  const { chains, spots } = assembleBranches(arcs, singular, poles, scales, (point) =>
    shared.covers(point, 1e-4 * scales.size),
  );
  const { vertices, branches, bridged } = new BranchGraphBuilder(a, b, scales).build(chains, spots);
  const ball =
    (reason: string) =>
    ({ point, radius }: Pick<SingularBall, 'point' | 'radius'>): Unproved => ({
      point: add(point, scales.origin),
      radius,
      reason,
    });
  const unproved = [
    ...spots.map(ball('a point of contact, a pole or a junction')),
    ...found.flatMap(({ contacts }) => contacts).map(ball('the surfaces are tangent, or nearly')),
    ...[...new Set([...buried, ...coincident.map((pair) => pair.a)])]
      .map((patch) => ({ point: patch.frameAt(0.5, 0.5)[0], radius: diagonal(patch.bounds) }))
      .map(ball('the surfaces coincide')),
    ...bridged,
  ];
  const overlaps = shared.overlaps(vertices.map(({ point }) => sub(point, scales.origin)));
  return { vertices, branches, overlaps, unproved, tolerance: scales.tolerance };
}

function swapped(result: SurfaceIntersection): SurfaceIntersection {
  return {
    ...result,
    vertices: result.vertices.map((vertex) => ({ ...vertex, uvA: vertex.uvB, uvB: vertex.uvA })),
    branches: result.branches.map((branch) => ({
      ...branch,
      preimage(t) {
        const [first, second] = branch.preimage(t);
        return [second, first];
      },
    })),
  };
}

const isWholePlane = ({ domain }: PlaneSurface): boolean => ![...domain.u, ...domain.v].some(Number.isFinite);

/** The line has no ends, so both its vertices are the point at its parameter 0. */
function intersectPlanes(a: PlaneSurface, b: PlaneSurface, options: IntersectOptions): SurfaceIntersection {
  const { origin, z } = a.frame;
  const tolerance = toleranceAt(a, origin, options);
  const nothing = { vertices: [], branches: [], overlaps: [], unproved: [], tolerance };
  const [way, height] = [cross(z, b.frame.z), b.frame.local(origin)[2]];
  if (norm(way) <= 1e-14) {
    return Math.abs(height) > tolerance
      ? nothing
      : { ...nothing, overlaps: [{ point: origin, boundary: [], vertices: [] }] };
  }
  const across = normalize(cross(z, way));
  const line = new Line(addScaled(origin, across, -height / dot(across, b.frame.z)), normalize(way));
  const vertex = {
    point: line.origin,
    uvA: a.parametersOf(line.origin),
    uvB: b.parametersOf(line.origin),
    kind: 'boundary' as const,
  };
  return {
    ...nothing,
    vertices: [vertex, { ...vertex }],
    branches: [
      {
        curve: line,
        start: 0,
        end: 1,
        contact: 'crossing',
        length: Infinity,
        errorBound: (4e-15 * (norm(line.origin) + norm(origin) + norm(b.frame.origin))) / norm(way),
        preimage: (t) => [a.parametersOf(line.point(t)), b.parametersOf(line.point(t))],
      },
    ],
  };
}
