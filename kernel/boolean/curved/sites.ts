import { boundsOverlap } from '../../geometry/bounds.js';
import { inBox } from '../../geometry/boxes/box.js';
import { steepness, type Contact } from '../../intersect/contacts.js';
import { distance, type Vec3 } from '../../math/vec3.js';
import { isOnFace } from '../../query/curved/membership.js';
import { Vertex } from '../../topology/edge.js';
import type { Graph, Rail, Sheet, Site } from './graph.js';

/** Finds every vertex of either operand on the edges and faces of the other. */
export function placeVertices(graph: Graph): void {
  const { tolerance } = graph;
  for (const side of [0, 1] as const) {
    for (const point of graph.bodies[side].contacts) {
      if (!inBox(graph.bodies[1 - side].box, point, tolerance)) continue;
      const site =
        graph.sites.find((each) => distance(each.point, point) <= tolerance) ?? graph.addSite(new Vertex(point));
      for (const sheet of graph.sheets[side]) place(site, sheet, tolerance);
    }
  }
  for (const site of graph.sites) spread(site, tolerance);
}

/** Tries a site on every face that could meet one that it lies on. */
export function spread(site: Site, tolerance: number): void {
  const tried = new Set<Sheet>();
  for (const { partners } of [...site.sheets]) {
    for (const sheet of partners) {
      if (!inBox(sheet.face.box, site.point, tolerance) || tried.has(sheet)) continue;
      tried.add(sheet);
      place(site, sheet, tolerance);
    }
  }
}

function place(site: Site, sheet: Sheet, tolerance: number): void {
  const { point } = site;
  if (!inBox(sheet.face.box, point, tolerance) || Math.abs(sheet.surface.distance(point)) > tolerance) return;
  for (const rail of sheet.rails) {
    const { edge } = rail;
    if (!inBox(edge.box, point, tolerance) || rail.passes(site)) continue;
    const t = edge.locate(point);
    if (t > edge.t0 && t < edge.t1 && distance(edge.curve.point(t), point) <= tolerance) rail.stopAt(t, site);
  }
  if (!sheet.sites.has(site) && sheet.face.region.contains(point)) site.enter(sheet);
}

interface Meeting {
  readonly rail: Rail;
  readonly sheet: Sheet;
  readonly contact: Contact;
  readonly point: Vec3;
  readonly sharpness: number;
}

/**
 * Finds where the edges of each operand meet the faces of the other. One point is often found several ways, so the ways that
 * fix it best go first, and the others take the site that is already there.
 */
export function crossEdges(graph: Graph): void {
  const { tolerance } = graph;
  const meetings = [...meetingsOf(graph)].sort((a, b) => b.sharpness - a.sharpness);
  for (const { rail, sheet, contact, point } of meetings) {
    const isThere = ({ t, site }: Rail['stops'][number]): boolean =>
      t > contact.from && t < contact.to && Math.abs(sheet.surface.distance(site.point)) <= tolerance;
    if (rail.stops.some(isThere) || !isOnFace(sheet.face, point, tolerance)) continue;
    const site =
      [...sheet.sites].find((each) => distance(each.point, point) <= tolerance) ?? graph.addSite(new Vertex(point));
    if (!rail.passes(site)) rail.stopAt(contact.t, site);
    site.enter(sheet);
    spread(site, tolerance);
  }
}

function* meetingsOf({ rails, tolerance }: Graph): Generator<Meeting> {
  for (const rail of [...rails[0].values(), ...rails[1].values()]) {
    const { curve, box } = rail.edge;
    for (const sheet of rail.sheets[0].partners) {
      if (!boundsOverlap(box, sheet.face.box, tolerance)) continue;
      for (const contact of rail.contactsWith(sheet.surface, tolerance)) {
        if (contact.kind === 'along' || contact.kind === 'end') continue;
        const point = curve.point(contact.t);
        if (!inBox(sheet.face.box, point, tolerance)) continue;
        // A touch is found from a derivative, and so is fixed better than a crossing at a small angle.
        const sharpness = contact.kind === 'touch' ? 1e-5 : Math.abs(steepness(curve, contact.t, sheet.surface));
        yield { rail, sheet, contact, point, sharpness };
      }
    }
  }
}
