import { cross, distance, norm, type Vec3 } from '../../math/vec3.js';
import type { Graph, Link, Site } from './graph.js';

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
export function repairGraph(graph: Graph): Repairs {
  const count = (mend: (graph: Graph, site: Site) => boolean): number =>
    graph.sites.filter((site) => mend(graph, site)).length;
  return { strays: count(gatherStrays), gaps: count(closeGap), spurs: count(dropSpur) };
}

const sharedAt = (site: Site): Link[] => site.links.filter((link) => link.isShared);

const farEnd = (link: Link, site: Site): Site => (link.start === site ? link.end : link.start);

/** The only edge of the intersection at a site, if it ends there. */
function looseAt(site: Site): Link | undefined {
  const links = sharedAt(site);
  return links.length === 1 && links[0].start !== links[0].end ? links[0] : undefined;
}

/** How far off its surfaces an edge can be: errors grow with their degrees. */
function errorOf({ tolerance }: Graph, link: Link): number {
  const degrees = [...link.bounds, ...link.cuts]
    .map(({ surface }) => Math.min(4, surface.implicitDegree))
    .sort((a, b) => b - a);
  return 2 * tolerance * degrees[0] * degrees[1];
}

/** How far along its surfaces that lets its ends be: the further, the smaller the angle between them. */
function reachOf(graph: Graph, link: Link, point: Vec3): number {
  const sheets = [...link.bounds, ...link.cuts];
  const other = sheets.find(({ side }) => side !== sheets[0].side) ?? sheets[0];
  const sine = norm(cross(sheets[0].surface.normal(point), other.surface.normal(point)));
  return Math.min(errorOf(graph, link) / sine, Math.sqrt(graph.tolerance * graph.size));
}

const isWithin = ({ edge }: Link, point: Vec3, reach: number): boolean =>
  [0, 0.3, 0.7, 1].every((share) => distance(edge.at(share), point) <= reach);

/** A curve that should pass through a vertex has crossed two of its edges just beside it. */
function gatherStrays(graph: Graph, corner: Site): boolean {
  if (corner.links.length < 2 || sharedAt(corner).length > 0) return false;
  const neighbours = corner.links.map((link) => farEnd(link, corner));
  const clips = neighbours.flatMap((site) =>
    site.links.filter((link) => {
      if (link.bounds.length > 0 || link.start !== site || !neighbours.includes(link.end)) return false;
      const error = errorOf(graph, link);
      if (link.cuts.some(({ surface }) => Math.abs(surface.distance(corner.point)) > error)) return false;
      return isWithin(link, corner.point, 2 * reachOf(graph, link, corner.point));
    }),
  );
  for (const site of new Set(clips.flatMap(({ start, end }) => [start, end]))) merge(graph, corner, site);
  return clips.length > 0;
}

/** Two curves on one face end beside each other, and neither goes on. */
function closeGap(graph: Graph, site: Site): boolean {
  const link = looseAt(site);
  if (!link) return false;
  const reach = reachOf(graph, link, site.point);
  const other = link.cuts
    .flatMap((sheet) => [...sheet.sites])
    .find(
      (each) =>
        each !== site &&
        distance(each.point, site.point) <= reach &&
        looseAt(each) &&
        !isWithin(link, site.point, reach),
    );
  if (other) mergePair(graph, site, other);
  return other !== undefined;
}

/** Faces that only touch at a point have been given a short curve, which nothing needs to close a loop. */
function dropSpur(graph: Graph, site: Site): boolean {
  const link = looseAt(site);
  if (!link || link.bounds.length > 0 || !isWithin(link, site.point, reachOf(graph, link, site.point))) return false;
  mergePair(graph, site, farEnd(link, site));
  return true;
}

/** The site with more edges was fixed by more, and stays. */
function mergePair(graph: Graph, a: Site, b: Site): void {
  if (a.links.length >= b.links.length) merge(graph, a, b);
  else merge(graph, b, a);
}

function merge(graph: Graph, kept: Site, gone: Site): void {
  const apart = distance(kept.point, gone.point);
  for (const sheet of gone.sheets) {
    sheet.sites.delete(gone);
    kept.enter(sheet);
    graph.looseness = Math.max(graph.looseness, Math.abs(sheet.surface.distance(kept.point)));
  }
  gone.sheets.clear();
  for (const link of gone.links.splice(0)) {
    const wasBetween = kept.links.includes(link);
    if (wasBetween && isWithin(link, kept.point, 2 * apart + graph.tolerance)) {
      remove(link, kept);
      continue;
    }
    if (link.start === gone) link.start = kept;
    if (link.end === gone) link.end = kept;
    link.edge = link.edge.part(link.start.vertex, link.end.vertex);
    if (!wasBetween) kept.links.push(link);
  }
}

function remove(link: Link, site: Site): void {
  site.links.splice(site.links.indexOf(link), 1);
  for (const sheet of link.cuts) sheet.cuts = sheet.cuts.filter((each) => each !== link);
  for (const rail of link.bounds.flatMap((sheet) => sheet.rails))
    rail.parts = rail.parts.filter((part) => part.link !== link);
}
