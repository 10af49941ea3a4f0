import { indices, overlappingPairs } from '../../math/box-pairs.js';
import { DisjointSets } from '../../math/disjoint-sets.js';
import { PairTable } from '../../math/pair-table.js';
import type { ExactSpace } from '../exact-space.js';
import { FaceView } from '../face-view.js';
import { Loops, LoopTracer } from '../loop-tracer.js';
import { nestLoops } from '../nesting.js';
import { Triangulator } from '../triangulator.js';
import type { Arrangement } from './arrangement.js';

/** A part of a triangle that no other triangle cuts. */
export interface Cell {
  readonly face: number;
  readonly loops: number[][];
}

/** `buried` has material on both sides, or is spoken for by a coincident cell. `inverted` has none on either. */
export type Fate = 'kept' | 'buried' | 'inverted';

export function cellsOf(space: ExactSpace, arrangements: ReadonlyMap<number, Arrangement>): Cell[] {
  const view = new FaceView(space);
  const tracer = new LoopTracer(view);
  const cells: Cell[] = [];
  for (let face = 0; face < space.complex.faceCount; face++) {
    const graph = arrangements.get(face);
    if (!graph) {
      cells.push({ face, loops: space.complex.loopsOf(face) });
      continue;
    }
    view.look(face);
    const traced = new Loops();
    tracer.trace(graph, 0, graph.chords, traced);
    const all = Array.from({ length: traced.count }, (_, loop) => traced.vertices(loop, graph));
    for (const loops of nestLoops(view, all)) cells.push({ face, loops });
  }
  return cells;
}

/**
 * Cells that meet along an edge which nothing else touches lie alike, and so form regions: one ray decides each.
 * @param stacked triangles that overlap another in their plane; each of their cells is a region by itself
 */
export function fatesOf(
  space: ExactSpace,
  cells: readonly Cell[],
  arrangements: ReadonlyMap<number, Arrangement>,
  stacked: ReadonlySet<number>,
): Fate[] {
  const regions = new DisjointSets(cells.length);
  const crowded = crowdedFaces(space);
  const edges = new PairTable(2 * cells.length);
  const firstCell: number[] = [];
  cells.forEach(({ face, loops }, cell) => {
    if (stacked.has(face) || crowded[face] !== 0) return;
    const seams = arrangements.get(face)?.seams;
    forEachEdge(loops, (u, v) => {
      if (!seams || seams.findUnordered(u, v) < 0) regions.join((firstCell[edges.addUnordered(u, v)] ??= cell), cell);
    });
  });
  const roots = [...cells.keys()].filter((cell) => regions.find(cell) === cell);
  const fates = castRays(
    space,
    roots.map((cell) => cells[cell]),
  );
  const fateOfRoot = new Map(roots.map((root, i) => [root, fates[i]]));
  return cells.map((_, cell) => fateOfRoot.get(regions.find(cell)) as Fate);
}

export function forEachEdge(loops: readonly (readonly number[])[], visit: (from: number, to: number) => void): void {
  for (const loop of loops)
    for (let i = 0, from = loop[loop.length - 1]; i < loop.length; from = loop[i++]) visit(from, loop[i]);
}

/** Non-zero for each triangle with an edge that more than two triangles share. */
function crowdedFaces({ complex: { corners, faceCount } }: ExactSpace): Uint8Array {
  const edges = new PairTable(corners.length >> 1);
  const edgeAt = corners.map((vertex, c) => edges.addUnordered(vertex, corners[c % 3 === 2 ? c - 2 : c + 1]));
  const wings = new Int32Array(edges.size);
  for (const edge of edgeAt) wings[edge]++;
  const crowded = new Uint8Array(faceCount);
  edgeAt.forEach((edge, c) => (crowded[Math.floor(c / 3)] |= Number(wings[edge] > 2)));
  return crowded;
}

/** From a point of each cell, along the axis nearest to its normal and to its outside. */
function castRays(space: ExactSpace, cells: readonly Cell[]): Fate[] {
  const { boxes, bounds, corners, faceCount } = space.complex;
  const triangulator = new Triangulator(space);
  const { view } = triangulator;
  const rays = new Float64Array(6 * cells.length);
  const samples = cells.map(({ face, loops }, i) => {
    const { axis } = view.look(face);
    const [a, b, c] = loops.length === 1 && loops[0].length === 3 ? loops[0] : triangulator.loops(loops);
    const sample = space.addMidpoint(space.addMidpoint(a, b), c);
    rays.set([...space.point(sample), ...space.point(sample)], 6 * i);
    const end = space.normal(face, axis) > 0 ? axis + 3 : axis;
    rays[6 * i + end] = bounds[end];
    return sample;
  });
  const pairs = overlappingPairs(
    { boxes: rays, ids: indices(0, cells.length) },
    { boxes, ids: indices(0, faceCount) },
    space.margin,
  );
  // The winding number just outside each cell, how much more it is just inside, and whether an earlier face lies there.
  const [outside, step, outranked] = [0, 1, 2].map(() => new Int32Array(cells.length));
  for (let k = 0; k < pairs.length; k += 2) {
    const [i, other] = [pairs[k], pairs[k + 1]];
    const { face } = cells[i];
    const crossing = other === face ? 1 : view.look(face).winding(corners, 3 * other, 3 * other + 3, samples[i]);
    if (crossing === 0) continue;
    const side = other === face ? 0 : space.side(samples[i], other);
    // A triangle that holds the sample without cutting its cell lies in the cell's plane, or only stands on it.
    const lean = side === 0 ? leanOf(space, other, face) : 0;
    if (side * crossing < 0 || lean > 0) outside[i] += crossing;
    if (side !== 0 || lean !== 0) continue;
    step[i] += crossing;
    if (crossing > 0 && other < face) outranked[i] = 1;
  }
  return cells.map((_, i) => {
    if (outside[i] + step[i] <= 0 && step[i] > 0) return 'inverted';
    return outside[i] <= 0 && step[i] > 0 && outranked[i] === 0 ? 'kept' : 'buried';
  });
}

/** The side of a face's plane on which another triangle lies, given that it does not pass through. */
function leanOf(space: ExactSpace, other: number, face: number): number {
  const { corners } = space.complex;
  const side = (i: number): number => space.side(corners[3 * other + i], face);
  return side(0) || side(1) || side(2);
}
