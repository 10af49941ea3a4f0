import { diagonalOf } from '../../geometry/boxes/box.js';
import type { FaceSurface } from '../../geometry/face-surface.js';
import { INNER_FRACTIONS, OFF_CENTRE } from '../../math/sampling.js';
import { dot } from '../../math/vec3.js';
import { Edge } from '../../topology/edge.js';
import { gapOfEdge } from '../../topology/tolerances.js';
import { GraphNode, IntersectionGraph, Link, OperandEdge, type OperandIndex } from './graph.js';

/** Splits every edge at its paves. Where the operands have a stretch in common, it becomes one link. */
export function splitEdges(graph: IntersectionGraph): void {
  for (const operand of [0, 1] as const)
    for (const edge of graph.edges[operand].values()) split(edge, operand, graph.tolerance);
}

function split(edge: OperandEdge, operand: OperandIndex, tolerance: number): void {
  const { source, paves } = edge;
  paves.sort((a, b) => a.t - b.t);
  edge.parts = paves.slice(1).flatMap(({ t: t1, node: end }, i) => {
    const { t: t0, node: start } = paves[i];
    const whole = paves.length === 2 && start.vertex === source.start && end.vertex === source.end;
    const part = whole ? source : source.part(start.vertex, end.vertex, t0, t1);
    if (start === end && diagonalOf(part.box) <= 2 * (tolerance + start.tolerance)) return [];
    const gapTo = (link: Link): number => Math.max(...INNER_FRACTIONS.map((s) => link.edge.distanceTo(part.at(s))));
    // Two edges of one operand become one as well, where the other has pinched the sliver between them.
    const isTwin = (link: Link): boolean =>
      link.joins(start, end) &&
      (link.bounds[0].operand !== operand || isPinched(start) || isPinched(end)) &&
      gapTo(link) <= 2 * (tolerance + (link.bounds[0].operand === operand && whole ? 0 : link.looseness));
    const twin = start.links.find(isTwin);
    const link = twin ?? new Link(part, start, end);
    link.tolerance = Math.max(link.tolerance, edge.tolerance);
    link.sources.push(edge);
    link.bounds.push(...edge.faces);
    return { link, sense: !twin || runsWith(part, twin.edge), range: [t0, t1] as const };
  });
}

const isPinched = (node: GraphNode): boolean => new Set([...node.faces].map(({ operand }) => operand)).size > 1;

function runsWith(edge: Edge, other: Edge): boolean {
  if (edge.start !== edge.end) return edge.start === other.start;
  const t = edge.parameterAt(OFF_CENTRE);
  return dot(edge.curve.velocity(t), other.curve.velocity(other.locate(edge.curve.point(t)))) > 0;
}

/** Lets the edges of each operand cut the faces of the other that they lie in. */
export function imprintEdges({ pairs, tolerance }: IntersectionGraph): void {
  for (const pair of pairs) {
    for (const [own, face] of [pair, [pair[1], pair[0]]]) {
      for (const edge of own.edges) {
        for (const {
          link,
          range: [t0, t1],
        } of edge.parts) {
          if (!face.nodes.has(link.start) || !face.nodes.has(link.end) || link.isOn(face)) continue;
          const lies =
            edge.contactsWith(face.surface, tolerance).some(({ from, to }) => from < t0 && t1 < to) ||
            // Between ends that are on the face only by their looseness, an edge need come no nearer than they do.
            (link.looseness > 0 && keepsWithin(link.edge, face.surface, tolerance + link.looseness));
          if (lies && face.contains(link.edge.at(OFF_CENTRE))) link.cut(face);
        }
      }
    }
  }
}

const keepsWithin = (edge: Edge, surface: FaceSurface, reach: number): boolean =>
  Math.abs(surface.distance(edge.at(OFF_CENTRE))) <= reach && gapOfEdge(edge, [surface]) <= reach;
