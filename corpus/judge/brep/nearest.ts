import type { Point, Point2 } from '../../format/index.js';
import { BoxTree } from '../space/box-tree.js';
import { boxAround, boxOfPoints, diagonal, widen, type Box } from '../space/box.js';
import { cross, dot, minus } from '../space/vectors.js';
import type { Body, Face, Facet, TracedEdge } from './body.js';
import { footOnCurve } from './curves.js';
import { apart, between, distanceToSegment, shareAlong } from './frame.js';
import { leastBy } from './groups.js';
import type { Foot } from './surfaces.js';

/** Where a trimmed face comes nearest to a point. */
export interface Contact {
  face: Face;
  distance: number;
  /** On the whole surface. */
  foot: Foot;
  /** If the foot is off the face: the nearest point of its edges, and the point of the mesh that stands for that. */
  rim?: { point: Point; onMesh: Point };
}

/** One chord of an edge. Its box holds the curve, and the tube round it. */
interface Chord {
  traced: TracedEdge;
  index: number;
  box: Box;
}

/** A face, its nearest facet, and how far that is. */
interface Lead {
  face: Face;
  facet?: Facet;
  distance: number;
}

const isBare = (face: Face): boolean => face.facets.length === 0;

/** An edge may be anywhere within so many times its gap: a kernel draws it on either face, or between them. */
export const tubeWidth = 2;

/** Distances to the true faces and edges of a body. */
export class Nearest {
  private readonly chords: BoxTree<Chord>;
  private readonly loose: BoxTree<Chord>;
  /** Those of faces that are so narrow that their chords enclose no facet. */
  private readonly bare: BoxTree<Chord>;
  private last: Facet | undefined = undefined;

  /** An edge with a gap no wider than `rounding` is tight. */
  constructor(
    readonly body: Body,
    rounding: number,
  ) {
    const chords = [...body.edges.values()].flatMap((traced) =>
      traced.points.slice(1).map((point, index) => ({
        traced,
        index,
        box: widen(boxOfPoints([traced.points[index], point]), traced.sag + (tubeWidth + 1) * traced.gap),
      })),
    );
    this.chords = new BoxTree(chords);
    this.loose = new BoxTree(chords.filter(({ traced }) => traced.gap > rounding));
    this.bare = new BoxTree(chords.filter(({ traced }) => traced.faces.some(isBare)));
  }

  /** To the mesh. Beyond `far` it may fall short, as the search would spend long on a figure that decides nothing. */
  roughDistance(point: Point, far = Infinity): number {
    // Points come in runs, so the facet that was nearest to the last gives a limit to start from.
    const start = this.last ? distanceToFacet(this.last, point) : Infinity;
    let least = start < far ? start : Infinity;
    const measure = (facet: Facet) => {
      const exact = distanceToFacet(facet, point, least < far ? least : Infinity);
      const distance = exact > far ? far + (exact - far) / 2 : exact;
      if (distance < least) [least, this.last] = [distance, facet];
      return distance;
    };
    return this.body.tree.least(point[0], point[1], point[2], measure, least);
  }

  /** Whether a point is within `reach` of the face that was nearest to the last. */
  isOnLastFace(point: Point, reach: number): boolean {
    const { last } = this;
    if (!last || (last.face.surface.isSearched && distanceToFacet(last, point) > diagonal(last.box))) return false;
    const { face } = last;
    const foot = face.foot(point, face.surface.isSearched ? parametersNear(last, point) : undefined);
    return apart(foot.point, point) <= reach && face.region.contains(foot.uv);
  }

  /** Whether a point is within the tube of a loose edge, of one face or of any. */
  isInTube(point: Point, face?: Face): boolean {
    return this.loose
      .search(boxAround(point[0], point[1], point[2], 0))
      .some(
        (chord) =>
          (!face || chord.traced.faces.includes(face)) &&
          apart(onEdge(chord, point).point, point) <= tubeWidth * chord.traced.gap,
      );
  }

  /** The nearest face within `limit`. One within `enough` is taken without looking further. */
  nearest(point: Point, limit: number, enough = 0): Contact | undefined {
    let best: Contact | undefined;
    for (const lead of this.leadsNear(point, limit)) {
      if (lead.distance - lead.face.stray - lead.face.sag > (best?.distance ?? limit)) continue;
      best = this.contact(lead, point, best?.distance ?? limit) ?? best;
      if (best && best.distance <= enough) break;
    }
    return best;
  }

  within(point: Point, limit: number): Contact[] {
    return this.leadsNear(point, limit).flatMap((lead) => this.contact(lead, point, limit) ?? []);
  }

  /** On a face's whole surface, sought from the nearest of its facets; or from `uv`, if the point is off the face. */
  footOn(face: Face, point: Point, uv: Point2): Foot {
    const own = (facet: Facet) => facet.face === face;
    const near = this.body.tree.search(boxAround(point[0], point[1], point[2], face.stray + face.sag)).filter(own);
    if (near.length === 0) return face.foot(point, uv);
    return face.foot(
      point,
      parametersNear(
        leastBy(near, (facet) => distanceToFacet(facet, point)),
        point,
      ),
    );
  }

  /** Each face that may be within `limit`, nearest first. */
  private leadsNear(point: Point, limit: number): Lead[] {
    const found: Lead[] = [];
    for (const { traced, index } of this.bare.search(boxAround(point[0], point[1], point[2], limit))) {
      const distance = distanceToSegment(traced.points[index], traced.points[index + 1], point);
      for (const face of traced.faces)
        if (isBare(face) && !found.some((lead) => lead.face === face)) found.push({ face, distance });
    }
    for (const facet of this.body.tree.search(boxAround(point[0], point[1], point[2], limit + this.body.stray))) {
      const reach = limit + facet.face.stray + facet.face.sag;
      const distance = distanceToFacet(facet, point, reach);
      if (distance > reach) continue;
      const rival = found.find((each) => each.face === facet.face);
      if (!rival) found.push({ face: facet.face, facet, distance });
      else if (distance < rival.distance) [rival.facet, rival.distance] = [facet, distance];
    }
    return found.sort((a, b) => a.distance - b.distance);
  }

  private contact({ face, facet, distance: rough }: Lead, point: Point, limit: number): Contact | undefined {
    const foot = face.foot(point, facet && face.surface.isSearched ? parametersNear(facet, point) : undefined);
    const distance = apart(foot.point, point);
    // The whole surface is never further than the face, but an edge may be off it.
    if (distance > limit + face.stray) return undefined;
    if (face.region.contains(foot.uv)) return distance <= limit ? { face, distance, foot } : undefined;
    let best: Contact | undefined;
    const reach = Math.min(limit, rough + face.stray + face.sag);
    for (const chord of this.chords.search(boxAround(point[0], point[1], point[2], reach))) {
      const { traced, index } = chord;
      const least = best?.distance ?? limit;
      if (!traced.faces.includes(face)) continue;
      if (distanceToSegment(traced.points[index], traced.points[index + 1], point) > least + traced.sag + traced.gap)
        continue;
      const rim = onEdge(chord, point);
      if (apart(rim.point, point) <= least) best = { face, distance: apart(rim.point, point), foot, rim };
    }
    return best;
  }
}

/** The nearest point of the stretch of an edge over one chord. */
export function onEdge(
  { traced: { edge, stops, points }, index }: Omit<Chord, 'box'>,
  point: Point,
): { point: Point; onMesh: Point } {
  const [from, to] = [stops[index], stops[index + 1]];
  const guess = from + shareAlong(points[index], points[index + 1], point) * (to - from);
  const t = footOnCurve(edge.curve, point, guess, Math.min(from, to), Math.max(from, to));
  return {
    point: edge.curve.jet(t)[0],
    onMesh: between(points[index], points[index + 1], (t - from) / (to - from) || 0),
  };
}

/** How far a point's shadow on a facet's plane is along its sides from a to b, and from a to c. */
export function sharesOn({ a, b, c, normal }: Pick<Facet, 'a' | 'b' | 'c' | 'normal'>, point: Point): Point2 {
  const across = cross(minus(point, a), normal);
  const scale = 1 / dot(normal, normal);
  return [-dot(across, minus(c, a)) * scale, dot(across, minus(b, a)) * scale];
}

export function parametersAt({ uvs: [a, b, c] }: Facet, s: number, t: number): Point2 {
  return [a[0] + s * (b[0] - a[0]) + t * (c[0] - a[0]), a[1] + s * (b[1] - a[1]) + t * (c[1] - a[1])];
}

/** Parameters within a facet, near those of a point. */
export function parametersNear(facet: Facet, point: Point): Point2 {
  const [s, t] = sharesOn(facet, point).map((share) => Math.max(1e-3, share || 0));
  const scale = 1 / Math.max(1, 1.001 * (s + t));
  return parametersAt(facet, s * scale, t * scale);
}

/** Anything beyond `limit` may be given as a less distance that is still beyond it. Most of the judge's time on a part goes here. */
function distanceToFacet({ a, b, c, normal }: Facet, point: Point, limit = Infinity): number {
  const x = point[0] - a[0];
  const y = point[1] - a[1];
  const z = point[2] - a[2];
  const square = normal[0] * normal[0] + normal[1] * normal[1] + normal[2] * normal[2];
  const height = Math.abs(normal[0] * x + normal[1] * y + normal[2] * z) / Math.sqrt(square);
  if (height > limit) return height;
  const acrossX = y * normal[2] - z * normal[1];
  const acrossY = z * normal[0] - x * normal[2];
  const acrossZ = x * normal[1] - y * normal[0];
  const s = acrossX * (a[0] - c[0]) + acrossY * (a[1] - c[1]) + acrossZ * (a[2] - c[2]);
  const t = acrossX * (b[0] - a[0]) + acrossY * (b[1] - a[1]) + acrossZ * (b[2] - a[2]);
  if (s >= 0 && t >= 0 && s + t <= square) return height;
  return Math.min(
    t >= 0 ? Infinity : distanceToSegment(a, b, point),
    s >= 0 ? Infinity : distanceToSegment(a, c, point),
    s + t <= square ? Infinity : distanceToSegment(b, c, point),
  );
}
