import { indices, overlappingPairs } from '../../math/box-pairs.js';
import { PairTable } from '../../math/pair-table.js';
import type { Vec3 } from '../../math/vec3.js';
import { ExactSpace, spaceOf } from '../exact-space.js';
import { flattenExactly, triangulated } from '../flatten.js';
import { normalizePolyhedron } from '../normalize.js';
import { boxesOfLoops, EMPTY_POLYHEDRON, type ExactGeometry, type Polyhedron } from '../polyhedron.js';
import { ResultWriter } from '../result-writer.js';
import { neighbouringPairs } from '../soundness.js';
import { arrange } from './arrangement.js';
import { cellsOf, fatesOf, forEachEdge, type Cell, type Fate } from './cells.js';
import { Meetings } from './meetings.js';

/** The given faces of which some part was left out for one reason, and a point on one of those parts. */
export interface LeftOut {
  readonly fate: Exclude<Fate, 'kept'>;
  readonly faces: number;
  readonly at: Vec3;
}

/**
 * The exact boundary of the points round which some closed polygons wind a positive number of times (Zhou et al. 2016).
 * The polygons may cross, overlap and lie inside one another.
 */
export function resolveWinding(polygons: Polyhedron): { polyhedron: Polyhedron; leftOut: LeftOut[] } {
  const triangles = flattenExactly(triangulated(polygons));
  if (triangles.faceCount === 0) return { polyhedron: EMPTY_POLYHEDRON, leftOut: [] };
  const space = new ExactSpace(triangles, triangles.exact as ExactGeometry);
  const meetings = new Meetings(triangles);
  const pairs = neighbouringPairs(space);
  for (let i = 0; i < pairs.length; i += 2) meetings.examine(pairs[i], pairs[i + 1]);
  const arrangements = arrange(space, meetings);
  const cells = cellsOf(space, arrangements);
  const fates = fatesOf(space, cells, arrangements, new Set(meetings.overlaps));
  const kept = cells.filter((_, cell) => fates[cell] === 'kept');
  const leftOut = (['buried', 'inverted'] as const).flatMap((fate) => {
    const lost = cells.filter((_, cell) => fates[cell] === fate);
    const faces = new Set(lost.map(({ face }) => triangles.sources[face])).size;
    return faces > 0 ? [{ fate, faces, at: space.point(lost[0].loops[0][0]) }] : [];
  });
  if (kept.length === 0) return { polyhedron: EMPTY_POLYHEDRON, leftOut };
  const touched = indices(0, kept.length).filter((cell) => meetings.touched[kept[cell].face] !== 0);
  return {
    polyhedron: normalizePolyhedron(spaceOf(written(space, conforming(space, kept))), spaceOf, touched),
    leftOut,
  };
}

/** The same cells, with a corner added wherever an edge that has no partner passes the end of another. */
function conforming(space: ExactSpace, cells: readonly Cell[]): readonly Cell[] {
  const edges = new PairTable(2 * cells.length);
  const balances: number[] = [];
  for (const { loops } of cells) {
    forEachEdge(loops, (u, v) => {
      const edge = edges.addUnordered(u, v);
      balances[edge] = (balances[edge] ?? 0) + (u < v ? 1 : -1);
    });
  }
  const open = [...balances.keys()].filter((edge) => balances[edge] !== 0);
  if (open.length === 0) return cells;
  const spans = open.map((edge) => [edges.first[edge], edges.second[edge]]);
  const ends = [...new Set(spans.flat())].map((end) => [end]);
  const pairs = overlappingPairs(
    boxesOfLoops(space.positions, spans),
    boxesOfLoops(space.positions, ends),
    space.margin,
  );
  const stops = new Map(open.map((edge): [number, number[]] => [edge, []]));
  for (let i = 0; i < pairs.length; i += 2) {
    const [[u, v], [point]] = [spans[pairs[i]], ends[pairs[i + 1]]];
    if ([0, 1, 2].some((axis) => space.orient(u, v, point, axis, (axis + 1) % 3) !== 0)) continue;
    space.followEdge(u, v);
    if (space.along(u, point) < 0 && space.along(point, v) < 0) stops.get(open[pairs[i]])?.push(point);
  }
  const withStops = (from: number, i: number, loop: readonly number[]): number[] => {
    const to = loop[(i + 1) % loop.length];
    const between = stops.get(edges.findUnordered(from, to));
    if (!between) return [from];
    space.followEdge(from, to);
    return [from, ...between.toSorted((p, q) => space.along(p, q))];
  };
  return cells.map(({ face, loops }) => ({ face, loops: loops.map((loop) => loop.flatMap(withStops)) }));
}

function written(space: ExactSpace, cells: readonly Cell[]): Polyhedron {
  const size = { faces: cells.length, loops: 0, corners: 0 };
  for (const { loops } of cells) {
    size.loops += loops.length;
    for (const loop of loops) size.corners += loop.length;
  }
  const writer = new ResultWriter(space, size);
  for (const { face, loops } of cells) writer.addFace(loops, face, false);
  return writer.finish();
}
