import { boxMagnitude } from '../math/box-pairs.js';
import { InputError } from '../math/errors.js';
import { PlanarBody } from './body.js';
import { spaceOf } from './exact-space.js';
import { flattenExactly, flattenWithin } from './flatten.js';
import { withMeasuredDetail } from './detail.js';
import { normalize, Unsound } from './normalize.js';
import type { Polyhedron } from './polyhedron.js';
import { finerTolerance, RELATIVE_TOLERANCE, roundingAt } from './precision.js';
import { Recipe } from './recipe.js';
import { Contradiction } from './space.js';
import { TolerantSpace } from './tolerant-space.js';
import { Triangulator } from './triangulator.js';

/**
 * The solid that some closed polygons bound. They may be a little out of flat, coplanar, or touch one another.
 * @param parameter what to call them in an error
 * @throws InputError if they cross, overlap or are inside out
 */
export function bodyFromPolygons(polygons: Polyhedron, parameter: string): PlanarBody {
  const rounding = roundingAt(boxMagnitude(polygons.bounds));
  let complaint: Contradiction | undefined;
  let tolerance: number | undefined = Math.max(RELATIVE_TOLERANCE * polygons.precision.size, rounding);
  for (; tolerance !== undefined; tolerance = finerTolerance(tolerance, rounding)) {
    try {
      const healed = heal(polygons, tolerance, rounding);
      return new PlanarBody(healed, new Recipe([], () => exactPolygons(polygons, healed)));
    } catch (error) {
      if (!(error instanceof Contradiction)) throw error;
      complaint = error;
      if (error instanceof Unsound) break;
    }
  }
  try {
    return PlanarBody.exactly(normalizeExactly(polygons));
  } catch (error) {
    if (!(error instanceof Contradiction)) throw error;
    const { reason, at } = complaint instanceof Unsound ? complaint : error;
    throw new InputError(parameter, `${reason}, at (${at.join(', ')})`);
  }
}

function heal(polygons: Polyhedron, tolerance: number, rounding: number): Polyhedron {
  // Half the tolerance for flatness leaves the other half for merging.
  const flat = flattenWithin(polygons, tolerance / 2, rounding);
  const space = new TolerantSpace(flat, tolerance, rounding);
  requireSimpleFaces(new Triangulator(space), flat);
  const result = normalize(space, (normal) => new TolerantSpace(normal, tolerance));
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
  return normalize(space, spaceOf);
}

/** The polygons as given; or as healed, if as given they cross by less than the tolerance. */
function exactPolygons(polygons: Polyhedron, healed: Polyhedron): Polyhedron {
  try {
    return normalizeExactly(polygons);
  } catch (error) {
    if (!(error instanceof Contradiction)) throw error;
    return normalizeExactly(healed);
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
