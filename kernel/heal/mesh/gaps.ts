import { boxExtent, boxMagnitude, selfOverlappingPairs } from '../../math/box-pairs.js';
import { DisjointSets } from '../../math/disjoint-sets.js';
import { boxOfPositions, boxesOfLoops } from '../../polyhedra/polyhedron.js';
import { roundingAt } from '../../polyhedra/precision.js';
import { forEachEdge } from '../../polyhedra/resolve/cells.js';
import type { Mending, MeshSurface } from './surface.js';

/** Two steps of float32, relative to a number's size. Most meshes have passed through it, whatever they are now. */
const FLOAT32_ROUNDING = 2 ** -22;
/** Short numbers may be exact, as on a cube of whole numbers. A gap wider than this part of the mesh is never rounding. */
const MOST_ROUNDING = 1e-4;

/** How far apart two copies of one point may be in a file that has these numbers. */
export function roundingOf(positions: Float64Array): number {
  const bounds = boxOfPositions(positions);
  const [extent, magnitude] = [boxExtent(bounds), boxMagnitude(bounds)];
  let [digits, lastPlace] = [1, Infinity];
  for (const value of positions) {
    if (value === 0) continue;
    const [mantissa, exponent] = Math.abs(value).toExponential().split('e');
    const length = mantissa.replace('.', '').length;
    digits = Math.max(digits, length);
    lastPlace = Math.min(lastPlace, Number(exponent) + 1 - length);
  }
  // The numbers have either so many digits or so many decimals, and the coarser of the two is what they show.
  const unit = 10 ** Math.max(lastPlace, Math.floor(Math.log10(magnitude)) + 1 - digits);
  return Math.min(Math.max(1.5 * unit, FLOAT32_ROUNDING * magnitude), MOST_ROUNDING * extent);
}

/**
 * Joins vertices of the rim that are within the rounding of one another. The nearest go first, and those that this
 * closes in are then left alone, so that fine detail is not lost to noise that is finer still.
 */
export function weldRim(given: MeshSurface, rounding: number): Mending {
  const { positions } = given;
  const finest = roundingAt(boxMagnitude(boxOfPositions(positions)));
  const places: number[] = [];
  let surface = given;
  for (let reach = finest, last = false; !last; reach *= 64) {
    last = reach >= rounding;
    const { edges, rim } = surface;
    const ends = [...new Set(rim.flatMap((edge) => [edges.first[edge], edges.second[edge]]))];
    const points = ends.map((end) => [end]);
    const pairs = selfOverlappingPairs(boxesOfLoops(positions, points), Math.min(reach, rounding));
    if (pairs.length === 0) continue;
    const same = new DisjointSets(positions.length / 3);
    for (let i = 0; i < pairs.length; i += 2) same.join(ends[pairs[i]], ends[pairs[i + 1]]);
    for (const end of ends) if (same.find(end) !== end) places.push(end);
    const faces = surface.faces.map(({ corners, source }) => ({
      corners: corners.map((vertex) => same.find(vertex)).filter((vertex, i, all) => vertex !== all.at(i - 1)),
      source,
    }));
    surface = surface.with(faces.filter(({ corners }) => corners.length > 2));
  }
  return { surface, places };
}

/** Drops a face that is listed again, either way round, where that is what leaves all of its edges open. */
export function dropRepeats(surface: MeshSurface): Mending {
  const seen = new Set<string>();
  const places: number[] = [];
  const faces = surface.faces.filter(({ corners }) => {
    let open = true;
    forEachEdge([corners], (u, v) => (open &&= surface.balances[surface.edges.findUnordered(u, v)] !== 0));
    if (!open) return true;
    const key = corners.toSorted((a, b) => a - b).join();
    if (seen.has(key)) places.push(corners[0]);
    return !seen.has(key) && seen.add(key);
  });
  return { surface: places.length > 0 ? surface.with(faces) : surface, places };
}

/** Drops pairs of faces that lie back to back on the same vertices. Together they enclose nothing. */
export function dropSheets(surface: MeshSurface): Mending {
  const keyOf = (corners: readonly number[]): string => {
    const first = corners.indexOf(corners.reduce((a, b) => Math.min(a, b)));
    return [...corners.slice(first), ...corners.slice(0, first)].join();
  };
  const waiting = new Map<string, number[]>();
  const dropped = new Set<number>();
  for (const face of surface.facesAtCrowdedEdges()) {
    const { corners } = surface.faces[face];
    const opposite = waiting.get(keyOf(corners.toReversed()))?.pop();
    if (opposite !== undefined) dropped.add(face).add(opposite);
    else if (!waiting.get(keyOf(corners))?.push(face)) waiting.set(keyOf(corners), [face]);
  }
  const places = [...dropped].map((face) => surface.faces[face].corners[0]);
  return {
    surface: dropped.size > 0 ? surface.with(surface.faces.filter((_, face) => !dropped.has(face))) : surface,
    places,
  };
}
