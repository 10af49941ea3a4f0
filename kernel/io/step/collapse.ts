import { straightEdge } from '../../build/curved/outline.js';
import { RefusalError } from '../../math/errors.js';
import { CurvedBody, Face, memoised } from '../../topology/curved/body.js';
import { diagonalOf } from '../../geometry/boxes/box.js';
import { Edge, type Loop, type Use, type Vertex } from '../../topology/curved/edge.js';
import { Partition } from '../../topology/curved/partition.js';
import { wedgesAt } from '../../topology/curved/shells.js';

/** Readers hold points that are 1e-7 apart to be one, and may take a face that loses its edges for an endless one. */
export const LEAST_LENGTH = 3e-7;

/** The shell without edges that are too short for a reader, and without the faces that vanish with them. */
export function withoutShortEdges(shell: CurvedBody, least: number): CurvedBody {
  const short = new Set([...shell.uses.keys()].filter((edge) => diagonalOf(edge.box) < least));
  if (short.size === 0) return shell;
  const useOf = rejoiner(short);
  const faces = shell.faces.flatMap(({ carrier, flipped, loops }) => {
    const kept = loops.map((loop) =>
      withoutSpurs(loop.flatMap((use) => (short.has(use.edge) ? [] : (useOf(use) ?? [])))),
    );
    const rest = kept.filter((loop) => loop.length > 0);
    return rest.length > 0 || loops.length === 0 ? new Face(carrier, flipped, rest) : [];
  });
  const collapsed = new CurvedBody(faces, shell.tolerance);
  return closesUp(collapsed) ? collapsed : shell;
}

/** Gives each use its edge between the merged vertices. Straight edges that now have the same ends are one. */
function rejoiner(short: ReadonlySet<Edge>): (use: Use) => Use | undefined {
  const clusters = new Partition<Vertex>();
  for (const { start, end } of short) clusters.join(start, end);
  const linesFrom = memoised<Vertex, Map<Vertex, Use>>(() => new Map());
  const forwardUse = memoised((edge: Edge): Use | undefined => {
    const [start, end] = [clusters.find(edge.start), clusters.find(edge.end)];
    if (edge.path.kind !== 'line') return { edge: new Edge(edge.path, edge.t0, edge.t1, start, end), forward: true };
    if (start !== end && !linesFrom(start).has(end)) {
      const line = straightEdge(start, end);
      linesFrom(start).set(end, { edge: line, forward: true });
      linesFrom(end).set(start, { edge: line, forward: false });
    }
    return linesFrom(start).get(end);
  });
  return ({ edge, forward }) => {
    const use = forwardUse(edge);
    return use && { edge: use.edge, forward: use.forward === forward };
  };
}

/** Leaves out each edge that the loop runs out along and straight back. */
function withoutSpurs(loop: Loop): Loop {
  const cancel = (a: Use | undefined, b: Use): boolean => a?.edge === b.edge && a.forward !== b.forward;
  const kept: Use[] = [];
  for (const use of loop) {
    if (cancel(kept.at(-1), use)) kept.pop();
    else kept.push(use);
  }
  while (kept.length > 1 && cancel(kept.at(-1), kept[0])) kept.splice(0, kept.length, ...kept.slice(1, -1));
  return kept;
}

/** A wall thinner than the least length collapses into two faces back to back, which have no order round their edges. */
function closesUp(shell: CurvedBody): boolean {
  try {
    for (const [edge, uses] of shell.uses) wedgesAt(edge, uses);
    return true;
  } catch (error) {
    if (error instanceof RefusalError) return false;
    throw error;
  }
}
