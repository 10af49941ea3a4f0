import { distance, sub } from '../../math/vec3.js';
import { append, type Face } from '../../topology/curved/body.js';
import { Edge, type Vertex } from '../../topology/curved/edge.js';
import { LinePath, periodFrom } from '../../topology/curved/paths.js';
import type { Sheaf } from './sew.js';

/** Joins edges that continue each other at a vertex where nothing else happens. */
export function joinEdges(sheaves: readonly Sheaf[], untouched: readonly Face[], tolerance: number): void {
  const usesOf = new Map<Edge, { sheaf: Sheaf; forward: boolean }[]>();
  for (const sheaf of sheaves) for (const { edge, forward } of sheaf.uses) append(usesOf, edge, { sheaf, forward });
  const edgesAt = new Map<Vertex, Edge[]>();
  for (const edge of usesOf.keys()) for (const vertex of [edge.start, edge.end]) append(edgesAt, vertex, edge);
  for (const { loops } of untouched) {
    for (const loop of loops)
      for (const { edge } of loop) for (const vertex of [edge.start, edge.end]) edgesAt.delete(vertex);
  }
  let changed = false;
  for (const [vertex, edges] of edgesAt) {
    const [first, second] = edges;
    const uses = usesOf.get(first) ?? [];
    if (edges.length !== 2 || first === second || uses.length !== usesOf.get(second)?.length) continue;
    if (
      uses.some(({ sheaf }) => sheaf.carrier.poles.some(({ point }) => distance(point, vertex.point) <= 2 * tolerance))
    )
      continue;
    const whole = extended(first, second, vertex, tolerance);
    if (!whole) continue;
    changed = true;
    usesOf.delete(first);
    usesOf.delete(second);
    usesOf.set(whole, uses);
    for (const end of [whole.start, whole.end]) {
      edgesAt.get(end)?.forEach((edge, i, list) => (list[i] = edge === first || edge === second ? whole : edge));
    }
  }
  if (!changed) return;
  for (const sheaf of sheaves) sheaf.uses = [];
  for (const [edge, uses] of usesOf) for (const { sheaf, forward } of uses) sheaf.uses.push({ edge, forward });
}

/** `edge` carried on past one of its vertices to the far end of `next`, if its path goes that way. */
function extended(edge: Edge, next: Edge, vertex: Vertex, tolerance: number): Edge | undefined {
  const far = next.start === vertex ? next.end : next.start;
  const onward = edge.end === vertex;
  const [start, end] = onward ? [edge.start, far] : [far, edge.end];
  const { path, t0, t1 } = edge;
  let whole: Edge;
  if (path.kind === 'line' && next.path.kind === 'line') {
    if (start === end) return undefined;
    whole = new Edge(new LinePath(start.point, sub(end.point, start.point)), 0, 1, start, end);
  } else if (path === next.path) {
    if (onward !== (next.start === vertex)) return undefined;
    const length = next.t1 - next.t0;
    whole = onward ? new Edge(path, t0, t1 + length, start, end) : new Edge(path, t0 - length, t1, start, end);
    if (path.period === Infinity && (onward ? next.t0 !== t1 : next.t1 !== t0)) return undefined;
  } else if (path.kind === 'conic' && next.path.kind === 'conic') {
    const t = start === end ? t0 + path.period : periodFrom(path, path.locate(far.point), t1);
    whole = onward
      ? new Edge(path, t0, t, start, end)
      : new Edge(path, (start === end ? t1 : t) - path.period, t1, start, end);
  } else return undefined;
  const follows = [0, 0.2113, 0.4637, 0.7591, 1].every((s) => whole.distanceTo(next.at(s)) <= tolerance);
  return follows ? whole : undefined;
}
