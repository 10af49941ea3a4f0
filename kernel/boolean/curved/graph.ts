import { boundsOverlap } from '../../geometry/bounds.js';
import { diagonalOf, inBox } from '../../geometry/boxes/box.js';
import { BoxTree } from '../../geometry/boxes/tree.js';
import type { FaceSurface } from '../../geometry/face-surface.js';
import { contactsOf, type Contact } from '../../intersect/contacts.js';
import { memoised } from '../../math/collections.js';
import { distance, dot, type Vec3 } from '../../math/vec3.js';
import type { CurvedBody } from '../../topology/body.js';
import { Vertex, type Edge } from '../../topology/edge.js';
import { Face } from '../../topology/face.js';

/** Which operand. */
export type Side = 0 | 1;

/** A vertex of either operand, or one found where they meet. */
export class Site {
  /** The faces that it lies on, of both operands. */
  readonly sheets = new Set<Sheet>();
  readonly links: Link[] = [];

  constructor(readonly vertex: Vertex) {}

  get point(): Vec3 {
    return this.vertex.point;
  }

  enter(sheet: Sheet): void {
    this.sheets.add(sheet);
    sheet.sites.add(this);
  }
}

/** An edge of an operand, with the sites that cut it. */
export class Rail {
  readonly sheets: Sheet[] = [];
  readonly stops: { readonly t: number; readonly site: Site }[] = [];
  /** Its parts in order. `sense` is false where a link of the other operand stands in and runs the other way. */
  parts: { readonly link: Link; readonly sense: boolean; readonly t0: number; readonly t1: number }[] = [];
  private readonly known = new Map<FaceSurface, Contact[]>();

  constructor(readonly edge: Edge) {}

  stopAt(t: number, site: Site): void {
    this.stops.push({ t, site });
    for (const sheet of this.sheets) site.enter(sheet);
  }

  passes(site: Site): boolean {
    return this.stops.some((stop) => stop.site === site);
  }

  contactsWith(surface: FaceSurface, tolerance: number): Contact[] {
    let contacts = this.known.get(surface);
    if (contacts) return contacts;
    const { curve, t0, t1 } = this.edge;
    contacts = this.sheets.some((sheet) => sheet.surface === surface)
      ? [{ t: t0, from: -Infinity, to: Infinity, kind: 'along' }]
      : contactsOf(curve, [t0, t1], surface, tolerance);
    this.known.set(surface, contacts);
    return contacts;
  }
}

/** An edge of the arrangement: a part of a rail, or a curve in which two faces meet. No site lies inside it. */
export class Link {
  /** The faces that it bounds, and those that it cuts. */
  readonly bounds: Sheet[] = [];
  readonly cuts: Sheet[] = [];

  constructor(
    public edge: Edge,
    public start: Site,
    public end: Site,
  ) {
    start.links.push(this);
    if (end !== start) end.links.push(this);
  }

  joins(a: Site, b: Site): boolean {
    return (this.start === a && this.end === b) || (this.start === b && this.end === a);
  }

  isOn(sheet: Sheet): boolean {
    return this.bounds.includes(sheet) || this.cuts.includes(sheet);
  }

  /** Whether it lies on the boundaries of both operands. */
  get isShared(): boolean {
    const sheets = [...this.bounds, ...this.cuts];
    return sheets.some(({ side }) => side !== sheets[0].side);
  }

  cut(sheet: Sheet): void {
    if (this.isOn(sheet)) return;
    this.cuts.push(sheet);
    sheet.cuts.push(this);
  }
}

/** A face of an operand. Faces on coincident surfaces are given one surface. */
export class Sheet {
  surface: FaceSurface;
  sense: boolean;
  readonly rails: Rail[] = [];
  readonly sites = new Set<Site>();
  /** The faces of the other operand whose boxes meet its own. */
  readonly partners: Sheet[] = [];
  /** Those partners that lie on the same surface, in whole or in part. */
  readonly twins: Sheet[] = [];
  cuts: Link[] = [];

  constructor(
    readonly face: Face,
    readonly side: Side,
  ) {
    this.surface = face.surface;
    this.sense = face.sense;
  }
}

/** Two operands, and all that is known so far of where they meet. */
export class Graph {
  readonly sheets: readonly [Sheet[], Sheet[]] = [[], []];
  readonly rails: readonly [Map<Edge, Rail>, Map<Edge, Rail>] = [new Map(), new Map()];
  readonly pairs: [Sheet, Sheet][] = [];
  readonly sites: Site[] = [];
  /** The most by which a repair has put a vertex off a surface. */
  looseness = 0;
  /** The diagonal of the smaller operand, and the largest coordinate of either. */
  readonly size: number;
  readonly magnitude: number;

  constructor(
    readonly bodies: readonly [CurvedBody, CurvedBody],
    readonly tolerance: number,
  ) {
    this.size = Math.min(...bodies.map(({ box }) => diagonalOf(box)));
    this.magnitude = Math.max(...bodies.map((body) => body.magnitude));
    this.enlist(0, (vertex) => this.addSite(vertex));
    const twinOf = twinFinder(
      this.sites.filter(({ point }) => inBox(bodies[1].box, point, tolerance)),
      tolerance,
    );
    this.enlist(1, (vertex) => twinOf(vertex.point) ?? this.addSite(vertex));
    const [first, second] = [0, 1].map((side) =>
      this.sheets[side].filter(({ face }) => boundsOverlap(face.box, bodies[1 - side].box, tolerance)),
    );
    const tree = new BoxTree(second.map((sheet) => ({ sheet, box: sheet.face.box })));
    for (const a of first) {
      for (const { sheet: b } of tree.find((box) => boundsOverlap(a.face.box, box, tolerance))) {
        this.pairs.push([a, b]);
        a.partners.push(b);
        b.partners.push(a);
      }
    }
  }

  addSite(vertex: Vertex): Site {
    const site = new Site(vertex);
    this.sites.push(site);
    return site;
  }

  private enlist(side: Side, makeSite: (vertex: Vertex) => Site): void {
    const siteOf = memoised(makeSite);
    const rails = this.rails[side];
    for (const face of this.bodies[side].faces) {
      const sheet = new Sheet(face, side);
      this.sheets[side].push(sheet);
      for (const loop of face.loops) {
        for (const { edge } of loop) {
          let rail = rails.get(edge);
          if (!rail) rails.set(edge, (rail = new Rail(edge)));
          if (rail.sheets.includes(sheet)) continue;
          rail.sheets.push(sheet);
          sheet.rails.push(rail);
        }
      }
    }
    for (const [edge, rail] of rails) {
      rail.stopAt(edge.t0, siteOf(edge.start));
      rail.stopAt(edge.t1, siteOf(edge.end));
    }
    // A pole is a vertex for as long as the operation lasts, so that no edge runs through one.
    for (const sheet of this.sheets[side]) {
      for (const point of sheet.face.poles()) {
        const known = this.sites.find((site) => distance(site.point, point) <= this.tolerance);
        (known ?? siteOf(new Vertex(point))).enter(sheet);
      }
    }
  }
}

/** Finds the nearest of some sites within the tolerance of a point. */
function twinFinder(sites: readonly Site[], tolerance: number): (point: Vec3) => Site | undefined {
  const keyOf = (point: Vec3): number => dot(point, [0.3719, 0.5347, 0.7587]);
  const sorted = sites.map((site) => ({ site, key: keyOf(site.point) })).sort((a, b) => a.key - b.key);
  return (point) => {
    const key = keyOf(point);
    let [low, high] = [0, sorted.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (sorted[middle].key < key - tolerance) low = middle + 1;
      else high = middle;
    }
    let twin: Site | undefined;
    for (let least = tolerance; low < sorted.length && sorted[low].key <= key + tolerance; low++) {
      const apart = distance(sorted[low].site.point, point);
      if (apart <= least) [twin, least] = [sorted[low].site, apart];
    }
    return twin;
  };
}
