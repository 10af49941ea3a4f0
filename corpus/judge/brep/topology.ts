import type { Point } from '../../format/index.js';
import { segmentBetween, type Stretch } from './curves.js';
import { apart } from './frame.js';
import { leastBy } from './groups.js';
import type { Surface } from './surfaces.js';

/** Edges that share a vertex share its very `Point`. The curve need not end exactly there. */
export interface Edge extends Stretch {
  start: Point;
  end: Point;
  /** Its number in the file, or 0. */
  entity: number;
}

/** A use of an edge by a face, which lies to the left of it as seen from outside. */
export interface Coedge {
  edge: Edge;
  /** 1 along the edge, and -1 against it. */
  direction: number;
}

export interface FaceDefinition {
  entity: number;
  surface: Surface;
  /** 1 if du × dv points out of the solid, -1 if into it, and 0 if only the loops can tell. */
  sense: number;
  loops: Coedge[][];
}

export interface Shell {
  entity: number;
  faces: FaceDefinition[];
  isVoid: boolean;
}

export function straightEdge(start: Point, end: Point): Edge {
  return { ...segmentBetween(start, end), start, end, entity: 0 };
}

export function reversedLoop(loop: readonly Coedge[]): Coedge[] {
  return loop.map(({ edge, direction }) => ({ edge, direction: -direction })).reverse();
}

export function reversedFace(face: FaceDefinition): FaceDefinition {
  return { ...face, sense: -face.sense, loops: face.loops.map(reversedLoop) };
}

/** How many more times each edge is run along than against. */
export function netUses(loops: readonly (readonly Coedge[])[]): Map<Edge, number> {
  const uses = new Map<Edge, number>();
  for (const loop of loops) for (const { edge, direction } of loop) uses.set(edge, (uses.get(edge) ?? 0) + direction);
  return uses;
}

/** The coedges that bound a face: without seams, which cancel, and with straight edges across any gaps in its loops. */
export function boundaryOf({ loops }: FaceDefinition): Coedge[] {
  const coedges: Coedge[] = [];
  const arrivals = new Map<Point, number>();
  for (const [edge, uses] of netUses(loops)) {
    if (uses === 0) continue;
    const direction = Math.sign(uses);
    coedges.push({ edge, direction });
    arrivals.set(edge.end, (arrivals.get(edge.end) ?? 0) + direction);
    arrivals.set(edge.start, (arrivals.get(edge.start) ?? 0) - direction);
  }
  const withSurplus = (sign: number) =>
    [...arrivals].flatMap(([vertex, count]) => new Array<Point>(Math.max(0, sign * count)).fill(vertex));
  const starts = withSurplus(-1);
  for (const end of withSurplus(1)) {
    const start = leastBy(starts, (vertex) => apart(vertex, end));
    starts.splice(starts.indexOf(start), 1);
    coedges.push({ edge: straightEdge(end, start), direction: 1 });
  }
  return coedges;
}
