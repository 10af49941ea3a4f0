import { INNER_FRACTIONS } from '../../math/sampling.js';
import { cross, distance, norm, type Vec3 } from '../../math/vec3.js';
import type { GraphNode, IntersectionGraph, Link } from './graph.js';

/** How many flaws of each kind were mended. */
export interface Repairs {
  readonly strays: number;
  readonly gaps: number;
  readonly spurs: number;
}

/**
 * Mends the intersection graph, after Huang et al. Being short never condemns an edge: it must also hang loose, or cut off
 * a vertex that is itself on the other surface. So the ends of a shallow groove, which close a loop, are kept.
 */
export function repairGraph(graph: IntersectionGraph): Repairs {
  const count = (mend: (graph: IntersectionGraph, node: GraphNode) => boolean): number =>
    graph.nodes.filter((node) => mend(graph, node)).length;
  return { strays: count(gatherStrays), gaps: count(closeGap), spurs: count(dropSpur) };
}

const sharedAt = (node: GraphNode): Link[] => node.links.filter((link) => link.isShared);

const farEnd = (link: Link, node: GraphNode): GraphNode => (link.start === node ? link.end : link.start);

/** The only edge of the intersection at a node, if it ends there. */
function looseAt(node: GraphNode): Link | undefined {
  const links = sharedAt(node);
  return links.length === 1 && links[0].start !== links[0].end ? links[0] : undefined;
}

/** How far off its surfaces an edge can be: errors grow with their degrees. */
function errorOf({ tolerance }: IntersectionGraph, link: Link): number {
  const degrees = link.faces.map(({ surface }) => Math.min(4, surface.implicitDegree)).sort((a, b) => b - a);
  return 2 * (tolerance + link.looseness) * degrees[0] * degrees[1];
}

/** How far along its surfaces that lets its ends be: the further, the smaller the angle between them. */
function reachOf(graph: IntersectionGraph, link: Link, point: Vec3): number {
  const faces = link.faces;
  const other = faces.find(({ operand }) => operand !== faces[0].operand) ?? faces[0];
  const sine = norm(cross(faces[0].surface.normal(point), other.surface.normal(point)));
  return Math.min(errorOf(graph, link) / sine, graph.slackAt(link.looseness) / 4);
}

const isWithin = ({ edge }: Link, point: Vec3, reach: number): boolean =>
  [0, ...INNER_FRACTIONS, 1].every((share) => distance(edge.at(share), point) <= reach);

/** A curve that should pass through a vertex has crossed two of its edges just beside it. */
function gatherStrays(graph: IntersectionGraph, corner: GraphNode): boolean {
  if (corner.links.length < 2 || sharedAt(corner).length > 0) return false;
  const neighbours = corner.links.map((link) => farEnd(link, corner));
  const clips = neighbours.flatMap((node) =>
    node.links.filter((link) => {
      if (link.bounds.length > 0 || link.start !== node || !neighbours.includes(link.end)) return false;
      const error = errorOf(graph, link);
      if (link.cuts.some(({ surface }) => Math.abs(surface.distance(corner.point)) > error)) return false;
      return isWithin(link, corner.point, 2 * reachOf(graph, link, corner.point));
    }),
  );
  for (const node of new Set(clips.flatMap(({ start, end }) => [start, end]))) merge(graph, corner, node);
  return clips.length > 0;
}

/** Two curves on one face end beside each other, and neither goes on. */
function closeGap(graph: IntersectionGraph, node: GraphNode): boolean {
  const link = looseAt(node);
  if (!link) return false;
  const reach = reachOf(graph, link, node.point);
  const other = link.cuts
    .flatMap((face) => [...face.nodes])
    .find(
      (each) =>
        each !== node &&
        distance(each.point, node.point) <= reach &&
        looseAt(each) &&
        !isWithin(link, node.point, reach),
    );
  if (other) mergePair(graph, node, other);
  return other !== undefined;
}

/** Faces that only touch at a point have been given a short curve, which nothing needs to close a loop. */
function dropSpur(graph: IntersectionGraph, node: GraphNode): boolean {
  const link = looseAt(node);
  if (!link || link.bounds.length > 0 || !isWithin(link, node.point, reachOf(graph, link, node.point))) return false;
  for (const end of [link.start, link.end]) end.links.splice(end.links.indexOf(link), 1);
  remove(link);
  return true;
}

/** The node with more edges was fixed by more, and stays. */
function mergePair(graph: IntersectionGraph, a: GraphNode, b: GraphNode): void {
  if (a.links.length >= b.links.length) merge(graph, a, b);
  else merge(graph, b, a);
}

function merge(graph: IntersectionGraph, kept: GraphNode, gone: GraphNode): void {
  const apart = distance(kept.point, gone.point);
  for (const face of gone.faces) {
    face.nodes.delete(gone);
    kept.enter(face);
    kept.widen(Math.abs(face.surface.distance(kept.point)));
  }
  gone.faces.clear();
  for (const link of gone.links.splice(0)) {
    const wasBetween = kept.links.includes(link);
    if (wasBetween && isWithin(link, kept.point, 2 * apart + graph.tolerance)) {
      kept.links.splice(kept.links.indexOf(link), 1);
      remove(link);
      continue;
    }
    if (link.start === gone) link.start = kept;
    if (link.end === gone) link.end = kept;
    link.edge = link.edge.part(link.start.vertex, link.end.vertex);
    if (!wasBetween) kept.links.push(link);
  }
}

function remove(link: Link): void {
  for (const face of link.cuts) face.cuts = face.cuts.filter((each) => each !== link);
  for (const edge of link.sources) edge.parts = edge.parts.filter((part) => part.link !== link);
}
