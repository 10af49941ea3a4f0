import { TURN, wrapAngle } from '../../../geometry/arcs.js';
import { diagonalOf } from '../../../geometry/boxes/box.js';
import { otherAxis, type Axis, type FaceSurface } from '../../../geometry/face-surface.js';
import { append } from '../../../math/collections.js';
import { distance, normalize, type Vec2 } from '../../../math/vec3.js';
import type { CurvedBody } from '../../../topology/body.js';
import { Edge, opposite, tailOf, Vertex, type Coedge } from '../../../topology/edge.js';
import { Face } from '../../../topology/face.js';
import { groupLoops, traceLoops, withoutSlits } from '../../../topology/loops.js';
import { layoutOf, type Layout, type Tile } from './layout.js';

/*
 * The kernel's faces may go all the way round their surface, and have no seams. Readers of STEP differ in how well they
 * guess a seam, so such faces are cut into tiles that need none.
 */

/** In radians. */
const MOST_TURN = 0.8;

/** A cut that ends this near a vertex, as a share of the solid's size, ends at it: that is a Boolean's own tolerance. */
const AT_VERTEX = 1e-9;

/** A parameter that changes by less along an edge is constant but for rounding. */
const CONSTANT = 1e-9;

/** A vertex on a cutting line, and its other coordinate. */
interface Station {
  readonly vertex: Vertex;
  readonly position: number;
}

export function tilesOf(body: CurvedBody): Tile[] {
  const reach = body.resolution + AT_VERTEX * diagonalOf(body.box);
  return withShortSlantEdges(cutFaces(body.faces, new EdgeSplits(reach)), new EdgeSplits(reach));
}

function cutFaces(faces: readonly Face[], splits: EdgeSplits): Tile[] {
  const plans = faces.map(withoutSlits).map((face) => {
    const layout = layoutOf(face);
    return { face, layout, cuts: cutsOf(face, layout, splits) };
  });
  return plans.flatMap(({ face, layout, cuts }) => {
    const { surface, sense } = face;
    const whole = splits.applyTo(face);
    if (cuts.length === 0) return layout.tileOf(whole);
    const coedges = cuts.flatMap((edge): Coedge[] => [
      { edge, sense: true },
      { edge, sense: false },
    ]);
    return groupLoops(traceLoops([...whole.loops.flat(), ...coedges], surface, sense), surface, sense).map(
      layout.tileOf,
    );
  });
}

/**
 * A reader works out each edge's image in its face's coordinates from a fixed number of points. Unless the edge runs along
 * a coordinate line, that is accurate only if it turns little.
 */
function withShortSlantEdges(tiles: readonly Tile[], splits: EdgeSplits): Tile[] {
  const slant = tiles.flatMap(({ face, chart }) =>
    face.loops.flat().flatMap(({ edge }) => (isSlant(edge, chart) ? edge : [])),
  );
  for (const edge of new Set(slant)) {
    const parts = Math.ceil(turningOf(edge) / MOST_TURN);
    for (let i = 1; i < parts; i++) splits.vertexAt(edge, edge.parameterAt(i / parts));
  }
  return tiles.map((tile) => ({ ...tile, face: splits.applyTo(tile.face) }));
}

function isSlant(edge: Edge, chart: FaceSurface): boolean {
  if (chart.kind === 'plane' || edge.curve.kind === 'line') return false;
  if (chart.kind !== 'cylinder' && chart.kind !== 'cone' && chart.kind !== 'torus') return true;
  const [first, ...rest] = [0.1, 0.45, 0.8].map((fraction) => chart.uv(edge.at(fraction)));
  return [0, 1].every((axis) => rest.some((uv) => Math.abs(uv[axis] - first[axis]) > CONSTANT));
}

function turningOf(edge: Edge): number {
  const tangents = Array.from({ length: 17 }, (_, i) => normalize(edge.curve.velocity(edge.parameterAt(i / 16))));
  return tangents.slice(1).reduce((sum, tangent, i) => sum + distance(tangent, tangents[i]), 0);
}

/** New edges across the face, along the lines of the layout. */
function cutsOf(face: Face, { chart, lines }: Layout, splits: EdgeSplits): Edge[] {
  if (lines[0].length + lines[1].length === 0) return [];
  const nodes = lines[0].map((u) => lines[1].map((v) => new Vertex(chart.jet(u, v).point)));
  const poles = polesOf(face, chart, splits.reach);
  return ([0, 1] as const).flatMap((axis) =>
    lines[axis].flatMap((value, i) => {
      const crossings = face.region.crossings(axis, value);
      const stations = [
        ...crossings.map(({ border, t, position }) => ({ vertex: splits.vertexAt(border.edge, t), position })),
        ...lines[otherAxis(axis)].map((position, j) => ({ vertex: axis === 0 ? nodes[i][j] : nodes[j][i], position })),
        ...(axis === 0 ? poles : []),
      ];
      return edgesAlong(face, axis, value, stations);
    }),
  );
}

function polesOf(face: Face, chart: FaceSurface, reach: number): Station[] {
  if (chart.periodic[1]) return [];
  const corners = face.loops.flat().map(tailOf);
  return chart.ranges[1].filter(Number.isFinite).map((position) => {
    const { point } = chart.jet(0, position);
    return {
      vertex: corners.find((corner) => distance(corner.point, point) <= reach + corner.tolerance) ?? new Vertex(point),
      position,
    };
  });
}

/** Joins the stations between which the line runs inside the face. */
function edgesAlong({ region }: Face, axis: Axis, value: number, stations: Station[]): Edge[] {
  const { chart } = region;
  const along = otherAxis(axis);
  stations.sort((a, b) => a.position - b.position);
  if (chart.periodic[along] && stations.length > 0)
    stations.push({ ...stations[0], position: stations[0].position + TURN });
  return stations.slice(1).flatMap((to, i) => {
    const from = stations[i];
    if (from.vertex === to.vertex && to.position - from.position < 1) return [];
    const middle = (from.position + to.position) / 2;
    const position = chart.periodic[along] ? wrapAngle(middle, chart.ranges[along]) : middle;
    const uv: Vec2 = axis === 0 ? [value, position] : [position, value];
    if (region.windingAt(uv) <= 0) return [];
    const { curve, range } = chart.isoline(axis, value, [from.position, to.position]);
    return new Edge(curve, ...range, from.vertex, to.vertex);
  });
}

/** The points at which cuts end on old edges. All must be known before any edge is asked for its parts. */
class EdgeSplits {
  private readonly marks = new Map<Edge, { t: number; vertex: Vertex }[]>();
  private readonly parts = new Map<Edge, Edge[]>();

  /** @param reach the distance within which two points are one */
  constructor(readonly reach: number) {}

  vertexAt(edge: Edge, t: number): Vertex {
    const point = edge.curve.point(t);
    const known = [edge.start, edge.end, ...(this.marks.get(edge) ?? []).map((mark) => mark.vertex)];
    const near = known.find((vertex) => distance(vertex.point, point) <= this.reach);
    if (near) return near;
    const vertex = new Vertex(point, edge.tolerance);
    append(this.marks, edge, { t, vertex });
    return vertex;
  }

  applyTo({ surface, sense, loops }: Face): Face {
    return new Face(
      surface,
      sense,
      loops.map((loop) => loop.flatMap((coedge) => this.partsOf(coedge))),
    );
  }

  private partsOf(coedge: Coedge): Coedge[] {
    const { edge } = coedge;
    const marks = this.marks.get(edge);
    if (!marks) return [coedge];
    let parts = this.parts.get(edge);
    if (!parts) {
      const ends = [
        { t: edge.t0, vertex: edge.start },
        ...marks.sort((a, b) => a.t - b.t),
        { t: edge.t1, vertex: edge.end },
      ];
      parts = ends.slice(1).map((end, i) => edge.part(ends[i].vertex, end.vertex, ends[i].t, end.t));
      this.parts.set(edge, parts);
    }
    const coedges = parts.map((part) => ({ edge: part, sense: true }));
    return coedge.sense ? coedges : coedges.map(opposite).reverse();
  }
}
