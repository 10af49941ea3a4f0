import { boxMagnitude } from '../math/box-pairs.js';
import { InputError } from '../math/errors.js';
import { PlanarBody } from './body.js';
import { spaceOf } from './exact-space.js';
import { flattenExactly, flattenWithin } from './flatten.js';
import { withMeasuredDetail } from './detail.js';
import { Folded, normalizePolyhedron, Unsound } from './normalize.js';
import type { Polyhedron } from './polyhedron.js';
import { finerTolerance, RELATIVE_TOLERANCE, roundingAt } from './precision.js';
import { Recipe } from './recipe.js';
import { resolveWinding, type LeftOut } from './resolve/index.js';
import { Contradiction } from './space.js';
import { TolerantSpace } from './tolerant-space.js';
import { Triangulator } from './triangulator.js';

/**
 * The solid that some closed polygons bound. They may be a little out of flat, coplanar, or touch one another.
 * @param parameter what to call them in an error
 * @throws InputError if they cross, overlap or are inside out
 */
export function bodyFromPolygons(polygons: Polyhedron, parameter: string): PlanarBody {
  const snapped = snappedBody(polygons);
  if (snapped instanceof PlanarBody) return snapped;
  if (snapped instanceof Folded) return PlanarBody.exactly(resolveWinding(polygons).polyhedron);
  try {
    return PlanarBody.exactly(normalizeExactly(polygons));
  } catch (error) {
    if (!(error instanceof Contradiction)) throw error;
    const { reason, at } = snapped instanceof Unsound ? snapped : error;
    throw new InputError(parameter, `${reason}, at (${at.join(', ')})`);
  }
}

/** The same for polygons that may cross, overlap or lie in one another: the points that they wind round positively. */
export function bodyWoundBy(polygons: Polyhedron): { body: PlanarBody; leftOut: LeftOut[] } {
  const snapped = polygons.faceCount > 0 ? snappedBody(polygons) : undefined;
  if (snapped instanceof PlanarBody) return { body: snapped, leftOut: [] };
  const { polyhedron, leftOut } = resolveWinding(polygons);
  return { body: PlanarBody.exactly(polyhedron), leftOut };
}

/** The body at the widest tolerance at which the polygons make sense, or else the last reason why they do not. */
function snappedBody(polygons: Polyhedron): PlanarBody | Contradiction {
  const rounding = roundingAt(boxMagnitude(polygons.bounds));
  for (let tolerance = Math.max(RELATIVE_TOLERANCE * polygons.precision.size, rounding); ;) {
    try {
      const healed = heal(polygons, tolerance, rounding);
      return new PlanarBody(healed, new Recipe([], () => exactPolygons(polygons, healed)));
    } catch (error) {
      if (!(error instanceof Contradiction)) throw error;
      const finer = finerTolerance(tolerance, rounding);
      if (error instanceof Unsound || error instanceof Folded || finer === undefined) return error;
      tolerance = finer;
    }
  }
}

function heal(polygons: Polyhedron, tolerance: number, rounding: number): Polyhedron {
  // Half the tolerance for flatness leaves the other half for merging.
  const flat = flattenWithin(polygons, tolerance / 2, rounding);
  const space = new TolerantSpace(flat, tolerance, rounding);
  requireSimpleFaces(new Triangulator(space), flat);
  const result = normalizePolyhedron(space, (normal) => new TolerantSpace(normal, tolerance));
  const measuring = new TolerantSpace(result, tolerance, 0);
  for (let face = 0; face < result.faceCount; face++)
    for (const loop of result.loopsOf(face)) measuring.vet(loop, face);
  const slack = Math.max(measuring.slack, space.slack, space.widestGapClosed);
  return withMeasuredDetail(result.with({ precision: { ...result.precision, slack } }));
}

function normalizeExactly(polygons: Polyhedron): Polyhedron {
  const flat = flattenExactly(polygons);
  const space = spaceOf(flat);
  requireSimpleFaces(new Triangulator(space), flat);
  return normalizePolyhedron(space, spaceOf);
}

/** The polygons as given; or as healed, if as given they cross by less than the tolerance. */
function exactPolygons(polygons: Polyhedron, healed: Polyhedron): Polyhedron {
  try {
    return normalizeExactly(polygons);
  } catch (error) {
    if (!(error instanceof Contradiction)) throw error;
    return resolveWinding(healed).polyhedron;
  }
}

function requireSimpleFaces(triangulator: Triangulator, polygons: Polyhedron): void {
  for (let face = 0; face < polygons.faceCount; face++) {
    // Loops that touch are in order only once they have been traced again.
    const vertices = polygons.loopsOf(face).flat();
    if (new Set(vertices).size < vertices.length) continue;
    try {
      triangulator.face(face, []);
    } catch (error) {
      if (!(error instanceof Contradiction)) throw error;
      throw new Contradiction(`face ${polygons.sources[face]} crosses itself`, error.at);
    }
  }
}
