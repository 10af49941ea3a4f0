import { Ellipse } from '../../geometry/conics.js';
import { periodFrom } from '../../geometry/edge-curve.js';
import { append } from '../../math/collections.js';
import { INNER_FRACTIONS } from '../../math/sampling.js';
import { distance } from '../../math/vec3.js';
import { Edge, Vertex, type Coedge } from '../../topology/edge.js';
import { Face } from '../../topology/face.js';
import type { FaceGroup } from './sew.js';

interface GroupCoedge {
  readonly group: FaceGroup;
  readonly coedge: Coedge;
}

/**
 * Joins edges that continue each other at a vertex where nothing else happens.
 * @returns each coedge that went, with the one that took its place, in order
 */
export function joinEdges(
  groups: readonly FaceGroup[],
  untouched: readonly Face[],
  tolerance: number,
): [Coedge, Coedge][] {
  const coedgesOf = new Map<Edge, GroupCoedge[]>();
  for (const group of groups) for (const coedge of group.coedges) append(coedgesOf, coedge.edge, { group, coedge });
  const edgesAt = new Map<Vertex, Edge[]>();
  for (const edge of coedgesOf.keys()) for (const vertex of [edge.start, edge.end]) append(edgesAt, vertex, edge);
  for (const { loops } of untouched) {
    for (const loop of loops)
      for (const { edge } of loop) for (const vertex of [edge.start, edge.end]) edgesAt.delete(vertex);
  }
  const replaced: [Coedge, Coedge][] = [];
  for (const [vertex, edges] of edgesAt) {
    const [first, second] = edges;
    const [kept, gone] = [coedgesOf.get(first) ?? [], coedgesOf.get(second) ?? []];
    if (edges.length !== 2 || first === second || kept.length !== gone.length) continue;
    const isAtPole = ({ group }: GroupCoedge): boolean =>
      group.surface.poles.some(({ point }) => distance(point, vertex.point) <= 2 * (tolerance + vertex.tolerance));
    const whole = kept.some(isAtPole) ? undefined : extended(first, second, vertex, tolerance);
    if (!whole) continue;
    coedgesOf.delete(first);
    coedgesOf.delete(second);
    for (const { group, coedge } of kept) {
      const joined = { edge: whole, sense: coedge.sense };
      append(coedgesOf, whole, { group, coedge: joined });
      replaced.push([coedge, joined]);
      for (const other of gone) if (other.group === group) replaced.push([other.coedge, joined]);
    }
    for (const end of [whole.start, whole.end]) {
      edgesAt.get(end)?.forEach((edge, i, list) => (list[i] = edge === first || edge === second ? whole : edge));
    }
  }
  if (replaced.length === 0) return replaced;
  for (const group of groups) group.coedges = [];
  for (const list of coedgesOf.values()) for (const { group, coedge } of list) group.coedges.push(coedge);
  return replaced;
}

/** `edge` carried on past one of its vertices to the far end of `next`, if its curve goes that way. */
function extended(edge: Edge, next: Edge, vertex: Vertex, tolerance: number): Edge | undefined {
  const far = next.start === vertex ? next.end : next.start;
  const onward = edge.end === vertex;
  const [start, end] = onward ? [edge.start, far] : [far, edge.end];
  const { curve, t0, t1 } = edge;
  let whole: Edge;
  if (curve.kind === 'line' && next.curve.kind === 'line' && start.tolerance + end.tolerance === 0) {
    if (start === end) return undefined;
    whole = Edge.straight(start, end);
  } else if (curve === next.curve) {
    if (onward !== (next.start === vertex)) return undefined;
    if (curve.period === Infinity && (onward ? next.t0 !== t1 : next.t1 !== t0)) return undefined;
    const length = next.t1 - next.t0;
    whole = onward ? edge.part(start, end, t0, t1 + length) : edge.part(start, end, t0 - length, t1);
  } else if (curve instanceof Ellipse && next.curve instanceof Ellipse) {
    const t = start === end ? t0 + curve.period : periodFrom(curve, curve.locate(far.point), t1);
    whole = onward ? edge.part(start, end, t0, t) : edge.part(start, end, (start === end ? t1 : t) - curve.period, t1);
  } else if (curve.kind === 'line' && next.curve.kind === 'line') {
    const t = curve.locate(far.point);
    whole = onward ? edge.part(start, end, t0, t) : edge.part(start, end, t, t1);
  } else return undefined;
  const follows = [0, ...INNER_FRACTIONS, 1].every((s) => whole.distanceTo(next.at(s)) <= tolerance);
  return follows ? whole : undefined;
}
