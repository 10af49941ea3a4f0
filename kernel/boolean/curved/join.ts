import { Ellipse, Line } from '../../geometry/conics.js';
import { periodFrom } from '../../geometry/edge-curve.js';
import { append } from '../../math/collections.js';
import { OFF_CENTRE } from '../../math/sampling.js';
import { distance, sub } from '../../math/vec3.js';
import { Edge, type Vertex } from '../../topology/edge.js';
import { Face } from '../../topology/face.js';
import type { Sheaf } from './sew.js';

/** Joins edges that continue each other at a vertex where nothing else happens. */
export function joinEdges(sheaves: readonly Sheaf[], untouched: readonly Face[], tolerance: number): void {
  const coedgesOf = new Map<Edge, { sheaf: Sheaf; sense: boolean }[]>();
  for (const sheaf of sheaves) for (const { edge, sense } of sheaf.coedges) append(coedgesOf, edge, { sheaf, sense });
  const edgesAt = new Map<Vertex, Edge[]>();
  for (const edge of coedgesOf.keys()) for (const vertex of [edge.start, edge.end]) append(edgesAt, vertex, edge);
  for (const { loops } of untouched) {
    for (const loop of loops)
      for (const { edge } of loop) for (const vertex of [edge.start, edge.end]) edgesAt.delete(vertex);
  }
  let changed = false;
  for (const [vertex, edges] of edgesAt) {
    const [first, second] = edges;
    const coedges = coedgesOf.get(first) ?? [];
    if (edges.length !== 2 || first === second || coedges.length !== coedgesOf.get(second)?.length) continue;
    if (
      coedges.some(({ sheaf }) =>
        sheaf.surface.poles.some(({ point }) => distance(point, vertex.point) <= 2 * tolerance),
      )
    )
      continue;
    const whole = extended(first, second, vertex, tolerance);
    if (!whole) continue;
    changed = true;
    coedgesOf.delete(first);
    coedgesOf.delete(second);
    coedgesOf.set(whole, coedges);
    for (const end of [whole.start, whole.end]) {
      edgesAt.get(end)?.forEach((edge, i, list) => (list[i] = edge === first || edge === second ? whole : edge));
    }
  }
  if (!changed) return;
  for (const sheaf of sheaves) sheaf.coedges = [];
  for (const [edge, coedges] of coedgesOf) for (const { sheaf, sense } of coedges) sheaf.coedges.push({ edge, sense });
}

/** `edge` carried on past one of its vertices to the far end of `next`, if its curve goes that way. */
function extended(edge: Edge, next: Edge, vertex: Vertex, tolerance: number): Edge | undefined {
  const far = next.start === vertex ? next.end : next.start;
  const onward = edge.end === vertex;
  const [start, end] = onward ? [edge.start, far] : [far, edge.end];
  const { curve, t0, t1 } = edge;
  let whole: Edge;
  if (curve.kind === 'line' && next.curve.kind === 'line') {
    if (start === end) return undefined;
    whole = new Edge(new Line(start.point, sub(end.point, start.point)), 0, 1, start, end);
  } else if (curve === next.curve) {
    if (onward !== (next.start === vertex)) return undefined;
    const length = next.t1 - next.t0;
    whole = onward ? new Edge(curve, t0, t1 + length, start, end) : new Edge(curve, t0 - length, t1, start, end);
    if (curve.period === Infinity && (onward ? next.t0 !== t1 : next.t1 !== t0)) return undefined;
  } else if (curve instanceof Ellipse && next.curve instanceof Ellipse) {
    const t = start === end ? t0 + curve.period : periodFrom(curve, curve.locate(far.point), t1);
    whole = onward
      ? new Edge(curve, t0, t, start, end)
      : new Edge(curve, (start === end ? t1 : t) - curve.period, t1, start, end);
  } else return undefined;
  const follows = [0, 0.2113, OFF_CENTRE, 0.7591, 1].every((s) => whole.distanceTo(next.at(s)) <= tolerance);
  return follows ? whole : undefined;
}
