import { diagonalOf } from '../../../geometry/boxes/box.js';
import { memoised } from '../../../math/collections.js';
import { RefusalError } from '../../../math/errors.js';
import { Partition } from '../../../math/partition.js';
import { CurvedBody } from '../../../topology/body.js';
import { Edge, type Coedge, type Loop, type Vertex } from '../../../topology/edge.js';
import { Face } from '../../../topology/face.js';
import { wedgesAt } from '../../../topology/shells.js';

/** Readers hold points that are 1e-7 apart to be one, and may take a face that loses its edges for an endless one. */
export const LEAST_LENGTH = 3e-7;

/** The shell without edges that are too short for a reader, and without the faces that vanish with them. */
export function withoutShortEdges(shell: CurvedBody, least: number): CurvedBody {
  const short = new Set([...shell.coedges.keys()].filter((edge) => diagonalOf(edge.box) < least));
  if (short.size === 0) return shell;
  const coedgeOf = rejoiner(short);
  const faces = shell.faces.flatMap(({ surface, sense, loops }) => {
    const kept = loops.map((loop) =>
      withoutSpurs(loop.flatMap((coedge) => (short.has(coedge.edge) ? [] : (coedgeOf(coedge) ?? [])))),
    );
    const rest = kept.filter((loop) => loop.length > 0);
    return rest.length > 0 || loops.length === 0 ? new Face(surface, sense, rest) : [];
  });
  const collapsed = new CurvedBody(faces, shell.resolution);
  return closesUp(collapsed) ? collapsed : shell;
}

/** Gives each use its edge between the merged vertices. Straight edges that now have the same ends are one. */
function rejoiner(short: ReadonlySet<Edge>): (coedge: Coedge) => Coedge | undefined {
  const clusters = new Partition<Vertex>();
  for (const { start, end } of short) clusters.join(start, end);
  const linesFrom = memoised<Vertex, Map<Vertex, Coedge>>(() => new Map());
  const forwardUse = memoised((edge: Edge): Coedge | undefined => {
    const [start, end] = [clusters.find(edge.start), clusters.find(edge.end)];
    if (edge.curve.kind !== 'line') return { edge: edge.part(start, end), sense: true };
    if (start !== end && !linesFrom(start).has(end)) {
      const line = Edge.straight(start, end);
      linesFrom(start).set(end, { edge: line, sense: true });
      linesFrom(end).set(start, { edge: line, sense: false });
    }
    return linesFrom(start).get(end);
  });
  return ({ edge, sense }) => {
    const coedge = forwardUse(edge);
    return coedge && { edge: coedge.edge, sense: coedge.sense === sense };
  };
}

/** Leaves out each edge that the loop runs out along and straight back. */
function withoutSpurs(loop: Loop): Loop {
  const cancel = (a: Coedge | undefined, b: Coedge): boolean => a?.edge === b.edge && a.sense !== b.sense;
  const kept: Coedge[] = [];
  for (const coedge of loop) {
    if (cancel(kept.at(-1), coedge)) kept.pop();
    else kept.push(coedge);
  }
  while (kept.length > 1 && cancel(kept.at(-1), kept[0])) kept.splice(0, kept.length, ...kept.slice(1, -1));
  return kept;
}

/** A wall thinner than the least length collapses into two faces back to back, which have no order round their edges. */
function closesUp(shell: CurvedBody): boolean {
  try {
    for (const [edge, coedges] of shell.coedges) wedgesAt(edge, coedges);
    return true;
  } catch (error) {
    if (error instanceof RefusalError) return false;
    throw error;
  }
}
