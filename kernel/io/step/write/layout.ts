import { TURN } from '../../../geometry/arcs.js';
import type { Range } from '../../../geometry/curve.js';
import { otherAxis, type Axis, type FaceSurface } from '../../../geometry/face-surface.js';
import { StretchedSurface } from '../../../geometry/stretched.js';
import { OFF_CENTRE } from '../../../math/sampling.js';
import { Face } from '../../../topology/face.js';
import type { Region } from '../../../topology/region.js';

/** A face that does not go all the way round its surface. */
export interface Tile {
  readonly face: Face;
  readonly chart: FaceSurface;
  /** Ranges of the chart's u and v that hold the face, with some room to spare. */
  readonly ranges: readonly [Range, Range];
  /** Whether it lies in a third of a sphere, from pole to pole of the chart. */
  readonly isLune: boolean;
}

/** Where to cut a face. */
export interface Layout {
  readonly chart: FaceSurface;
  /** The values of u, and of v, along which to cut. */
  readonly lines: readonly [number[], number[]];
  readonly tileOf: (piece: Face) => Tile;
}

/** How one coordinate is dealt with: the lines to cut along, and the range that holds a piece with a given value. */
interface Division {
  readonly lines: number[];
  rangeAt(value: () => number): Range;
}

const CANDIDATES = 24;
const MARGIN = 0.1;

export function layoutOf(face: Face): Layout {
  const { surface } = face;
  if (!surface.periodic[0]) {
    const tileOf = (piece: Face): Tile => ({ face: piece, chart: surface, ranges: surface.ranges, isLune: false });
    return { chart: surface, lines: [[], []], tileOf };
  }
  const { region } = face;
  const { chart } = region;
  const isSphere = (chart instanceof StretchedSurface ? chart.base : chart).kind === 'sphere';
  const divisions = [
    divideTurn(region, 0, isSphere ? 3 : 2),
    chart.periodic[1] ? divideTurn(region, 1, 2) : heightsOf(region),
  ];
  const isLune = isSphere && divisions[0].lines.length > 0;
  const tileOf = (piece: Face): Tile => {
    const rangeOf = (axis: Axis): Range => divisions[axis].rangeAt(() => chart.uv(piece.region.samplePoint(0))[axis]);
    return { face: piece, chart, ranges: [rangeOf(0), rangeOf(1)], isLune };
  };
  return { chart, lines: [divisions[0].lines, divisions[1].lines], tileOf };
}

function heightsOf(region: Region): Division {
  const [[low, high], [least, most]] = [region.window()[1], region.chart.ranges[1]];
  const spare = MARGIN * (high - low);
  return { lines: [], rangeAt: () => [Math.max(low - spare, least), Math.min(high + spare, most)] };
}

/** A face that leaves a gap needs no cut: the seam goes there. */
function divideTurn(region: Region, axis: Axis, parts: number): Division {
  const [first] = region.chart.ranges[axis];
  const step = TURN / parts;
  const candidates = Array.from({ length: CANDIDATES }, (_, i) => first + (TURN * (i + OFF_CENTRE)) / CANDIDATES);
  const gaps = candidates.filter((value) => isClear(region, axis, value));
  if (gaps.length > 0) {
    const seam = best(gaps, (value) => clearance(region, axis, [value]));
    const spare = Math.min(clearance(region, axis, [seam]), MARGIN) / 2;
    return { lines: [], rangeAt: () => [seam + spare, seam + TURN - spare] };
  }
  const linesFrom = (start: number): number[] => Array.from({ length: parts }, (_, i) => start + i * step);
  const start = best(candidates.slice(0, CANDIDATES / parts), (value) => clearance(region, axis, linesFrom(value)));
  const rangeAt = (value: () => number): Range => {
    const from = start + step * Math.floor((value() - start) / step);
    return [from - MARGIN, from + step + MARGIN];
  };
  return { lines: linesFrom(start), rangeAt };
}

function isClear(region: Region, axis: Axis, value: number): boolean {
  if (region.crossings(axis, value).length > 0) return false;
  const [low, high] = region.window()[otherAxis(axis)];
  const other = low + OFF_CENTRE * (high - low);
  return region.windingAt(axis === 0 ? [value, other] : [other, value]) <= 0;
}

/** How far the lines keep from vertices, and from the points where an edge turns back. */
function clearance({ borders }: Region, axis: Axis, lines: readonly number[]): number {
  let least = Infinity;
  for (const { from, to } of borders) {
    for (const line of lines) least = Math.min(least, Math.abs(from[axis] - line), Math.abs(to[axis] - line));
  }
  return least;
}

function best(values: readonly number[], score: (value: number) => number): number {
  const scores = values.map(score);
  return values[scores.indexOf(Math.max(...scores))];
}
