import { INNER_FRACTIONS, OFF_CENTRE } from '../../math/sampling.js';
import { dot } from '../../math/vec3.js';
import { Edge } from '../../topology/edge.js';
import { Link, type Graph, type Rail, type Side } from './graph.js';

/** Cuts every edge at its sites. Where the operands have a stretch in common, it becomes one link. */
export function cutRails(graph: Graph): void {
  for (const side of [0, 1] as const)
    for (const rail of graph.rails[side].values()) cutRail(rail, side, graph.tolerance);
}

function cutRail(rail: Rail, side: Side, tolerance: number): void {
  const { edge, stops } = rail;
  stops.sort((a, b) => a.t - b.t);
  rail.parts = stops.slice(1).map(({ t: t1, site: end }, i) => {
    const { t: t0, site: start } = stops[i];
    const whole = stops.length === 2 && start.vertex === edge.start && end.vertex === edge.end;
    const part = whole ? edge : edge.part(start.vertex, end.vertex, t0, t1);
    const isTwin = (link: Link): boolean =>
      link.bounds[0].side !== side &&
      link.joins(start, end) &&
      INNER_FRACTIONS.every((s) => link.edge.distanceTo(part.at(s)) <= 2 * tolerance);
    const twin = start.links.find(isTwin);
    const link = twin ?? new Link(part, start, end);
    link.bounds.push(...rail.sheets);
    return { link, sense: !twin || runsWith(part, twin.edge), t0, t1 };
  });
}

function runsWith(edge: Edge, other: Edge): boolean {
  if (edge.start !== edge.end) return edge.start === other.start;
  const t = edge.parameterAt(OFF_CENTRE);
  return dot(edge.curve.velocity(t), other.curve.velocity(other.locate(edge.curve.point(t)))) > 0;
}

/** Lets the edges of each operand cut the faces of the other that they lie in. */
export function imprintRails({ pairs, tolerance }: Graph): void {
  for (const pair of pairs) {
    for (const [own, sheet] of [pair, [pair[1], pair[0]]]) {
      for (const rail of own.rails) {
        for (const { link, t0, t1 } of rail.parts) {
          if (!sheet.sites.has(link.start) || !sheet.sites.has(link.end) || link.isOn(sheet)) continue;
          const lies = rail.contactsWith(sheet.surface, tolerance).some(({ from, to }) => from < t0 && t1 < to);
          if (lies && sheet.face.region.contains(link.edge.at(OFF_CENTRE))) link.cut(sheet);
        }
      }
    }
  }
}
