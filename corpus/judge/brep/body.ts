import type { Point, Point2 } from '../../format/index.js';
import { crossingAhead, type Triangle } from '../mesh/surface.js';
import { BoxTree } from '../space/box-tree.js';
import { boxAround, boxOfPoints } from '../space/box.js';
import { cross, minus, times } from '../space/vectors.js';
import { pointAlong } from './curves.js';
import { negligible, stopsOfStretch, type Fineness } from './fineness.js';
import { apart, between, distanceToSegment } from './frame.js';
import { remembered, sumOf } from './groups.js';
import { next } from './loops.js';
import { Region } from './region.js';
import type { Foot, Surface } from './surfaces.js';
import { boundaryOf, netUses, type Coedge, type Edge, type FaceDefinition, type Shell } from './topology.js';
import { Tracer, type Polyline } from './trace.js';
import { Triangulation } from './triangulate.js';

/** A triangle that stands for part of a face. It only says where to look: places come from the surface. */
export interface Facet extends Triangle {
  face: Face;
  uvs: readonly Point2[];
  /** Bit k is set if the side from corner k to the next is on the face's boundary. */
  rim: number;
}

/** An edge with what its faces have found out about it. */
export interface TracedEdge extends Polyline {
  edge: Edge;
  faces: Face[];
  length: number;
  /** The furthest that its curve is from its chords. */
  sag: number;
  /** The furthest that its curve is from any of them, or from its vertices. */
  gap: number;
}

export class Face {
  readonly surface: Surface;
  readonly region: Region;
  readonly coedges: Coedge[];
  /** The furthest that its edges are from their chords. */
  readonly sag: number;
  /** About how much area lies between its edges and their chords. */
  readonly lunes: number;
  private covered: { facets: Facet[]; stray: number } | undefined = undefined;

  constructor(
    readonly definition: FaceDefinition,
    readonly shell: Shell,
    readonly fineness: Fineness,
    trace: (edge: Edge) => TracedEdge,
  ) {
    this.surface = definition.surface;
    this.coedges = boundaryOf(definition);
    const tracer = new Tracer(this.surface, fineness);
    for (const coedge of this.coedges) tracer.add(coedge, trace(coedge.edge));
    // A seam bounds nothing, but may be as loose as any edge.
    const seams = new Tracer(this.surface, fineness);
    for (const [edge, uses] of netUses(definition.loops))
      if (uses === 0) seams.add({ edge, direction: 1 }, trace(edge));
    for (const [edge, gap] of [...tracer.gaps, ...seams.gaps]) {
      const traced = trace(edge);
      traced.faces.push(this);
      traced.gap = Math.max(traced.gap, gap);
    }
    this.region = new Region(this.surface, tracer.sides, definition.sense, fineness);
    const traced = this.coedges.map(({ edge }) => trace(edge));
    this.sag = traced.reduce((most, { sag }) => Math.max(most, sag), 0);
    this.lunes = sumOf(traced, ({ sag, length }) => (2 / 3) * sag * length);
  }

  /** Counter-clockwise from outside. */
  get facets(): Facet[] {
    return (this.covered ??= this.cover()).facets;
  }

  /** No point of a facet is further than this from the surface. */
  get stray(): number {
    return (this.covered ??= this.cover()).stray;
  }

  /** On the whole surface, with the normal out of the solid. */
  foot(point: Point, near?: Point2): Foot {
    const foot = this.surface.foot(point, near);
    return this.region.sense > 0 ? foot : { uv: foot.uv, point: foot.point, normal: times(foot.normal, -1) };
  }

  private cover(): { facets: Facet[]; stray: number } {
    const { surface, region } = this;
    const { nodes, corners, twins, stray } = new Triangulation(surface, region, this.fineness);
    const facets: Facet[] = [];
    for (let first = 0; first < corners.length; first += 3) {
      const halves = region.sense > 0 ? [first, first + 1, first + 2] : [first, first + 2, first + 1];
      const [a, b, c] = halves.map((half) => nodes[corners[half]].point);
      const normal = cross(minus(b, a), minus(c, a));
      if (!normal.some(Boolean)) continue;
      const isRim = (half: number) => twins[region.sense > 0 ? half : next(next(half))] < 0;
      const rim = halves.reduce((bits, half, k) => bits | (Number(isRim(half)) << k), 0);
      const uvs = halves.map((half) => nodes[corners[half]].uv);
      facets.push({ a, b, c, normal, box: boxOfPoints([a, b, c]), face: this, uvs, rim });
    }
    const offSurface = region.sides.reduce((most, { from, to }) => {
      const away = (point: Point) => apart(surface.foot(point, from.pole ? to.uv : from.uv).point, point);
      return Math.max(most, away(from.point), away(between(from.point, to.point, 0.5)));
    }, 0);
    // The middle of a triangle strays a third more than the middles of its sides.
    return { facets, stray: 1.5 * Math.max(stray, offSurface) };
  }
}

/** A solid's shells, traced and meshed to one fineness. */
export class Body {
  readonly faces: Face[];
  readonly edges = new Map<Edge, TracedEdge>();
  private furthest: number | undefined = undefined;
  private index: BoxTree<Facet> | undefined = undefined;

  constructor(
    readonly shells: readonly Shell[],
    readonly fineness: Fineness,
  ) {
    const trace = (edge: Edge) => this.trace(edge);
    this.faces = shells.flatMap((shell) => shell.faces.map((face) => new Face(face, shell, fineness, trace)));
  }

  trace(edge: Edge): TracedEdge {
    return remembered(this.edges, edge, () => chordsOf(edge, this.fineness));
  }

  get tree(): BoxTree<Facet> {
    return (this.index ??= new BoxTree(this.faces.flatMap(({ facets }) => facets)));
  }

  /** The furthest that the mesh and the true boundary are from each other. */
  get stray(): number {
    return (this.furthest ??= this.faces.reduce((most, { stray, sag }) => Math.max(most, stray, sag), 0));
  }

  /** How many times the mesh wraps a point, as counted along an axis. */
  winding(point: Point, axis = 0): number {
    const ray = boxAround(point[0], point[1], point[2], 0);
    ray[axis + 3] = Infinity;
    return sumOf(this.tree.search(ray), (facet) => crossingAhead(facet, point, axis));
  }
}

function chordsOf(edge: Edge, fineness: Fineness): TracedEdge {
  const stops = stopsOfStretch(edge, fineness);
  const points = [edge.start, ...stops.slice(1, -1).map((t) => edge.curve.jet(t)[0]), edge.end];
  let [length, sag] = [0, 0];
  for (let i = 1; i < stops.length; i++) {
    length += apart(points[i - 1], points[i]);
    sag = Math.max(sag, distanceToSegment(points[i - 1], points[i], edge.curve.jet((stops[i - 1] + stops[i]) / 2)[0]));
  }
  const gap = Math.max(apart(pointAlong(edge, 0), edge.start), apart(pointAlong(edge, 1), edge.end));
  // A spline's chord need not stray furthest at its middle.
  const margin = edge.curve.range.breaks.length > 0 && sag > negligible * fineness.chord ? 1.5 : 1;
  return { edge, stops, points, faces: [], length, sag: margin * sag, gap };
}
