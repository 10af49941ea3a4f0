/** Edges traced in the parameters of a face's surface, from their curves in space. A file's pcurves are not trusted. */
import type { Point, Point2 } from '../../format/index.js';
import { beside, type Stretch } from './curves.js';
import type { Fineness } from './fineness.js';
import { apart, between, distanceToSegment } from './frame.js';
import { Plane, type Foot, type Pole, type Surface } from './surfaces.js';
import type { Coedge, Edge } from './topology.js';

/** A corner of a face's mesh. */
export interface Node {
  uv: Point2;
  /** Its place in the mesh: on a chord of an edge, which the next face shares, or else on the surface. */
  point: Point;
  pole?: Pole;
}

/** A step along the boundary of a face. Without a stretch of an edge, it is straight in the parameters. */
export interface Side {
  from: Node;
  to: Node;
  stretch?: Stretch;
  /** The parameters at the middle of the stretch, less the mean of those at the ends. */
  bulge?: Point2;
}

/** An edge as chords. The first and last points are its vertices. */
export interface Polyline {
  stops: number[];
  points: Point[];
}

/** The most of a period that one side may span. */
const widestStep = 1 / 7;
const deepestSplit = 12;
/** As a share of the chord tolerance, how near to a pole is at it. */
const poleReach = 1e-3;

export class Tracer {
  readonly sides: Side[] = [];
  /** The furthest that each edge was seen to be from the surface. */
  readonly gaps = new Map<Edge, number>();
  private readonly vertices = new Map<Point, Node>();
  private readonly feet = new Map<Node, Foot>();
  private gap = 0;

  constructor(
    private readonly surface: Surface,
    private readonly fineness: Fineness,
  ) {}

  add({ edge, direction }: Coedge, { stops, points }: Polyline): void {
    this.gap = 0;
    const nodes: Node[] = [this.vertex(edge.start)];
    for (const point of points.slice(1, -1)) nodes.push(this.node(point, point, nodes[nodes.length - 1]));
    nodes.push(this.vertex(edge.end, nodes[nodes.length - 1]));
    for (let i = 1; i < nodes.length; i++) {
      const [a, b] = direction > 0 ? [i - 1, i] : [i, i - 1];
      this.addSide(nodes[a], nodes[b], { curve: edge.curve, from: stops[a], to: stops[b] }, 0);
    }
    for (const t of [edge.from, edge.to]) {
      const [end] = edge.curve.jet(t);
      this.node(end, end, nodes[t === edge.from ? 0 : nodes.length - 1]);
    }
    this.gaps.set(edge, this.gap);
  }

  private vertex(point: Point, last?: Node): Node {
    const { gap } = this;
    const node = this.vertices.get(point) ?? this.node(point, point, last);
    this.vertices.set(point, node);
    this.gap = gap;
    return node;
  }

  /** The node for a point of an edge. A foot sought from the last one is believed unless it is much further off. */
  private node(onEdge: Point, point: Point, last?: Node): Node {
    const { surface, fineness } = this;
    const before = last && !last.pole ? this.feet.get(last) : undefined;
    let foot = surface.foot(onEdge, before?.uv);
    if (before && apart(foot.point, onEdge) > 4 * this.gap + poleReach * fineness.chord) {
      const other = surface.foot(onEdge);
      if (apart(other.point, onEdge) < apart(foot.point, onEdge) / 2) foot = other;
    }
    const gap = apart(foot.point, onEdge);
    this.gap = Math.max(this.gap, gap);
    const pole = surface.poles.find((each) => apart(each.point, onEdge) <= 2 * gap + poleReach * fineness.chord);
    const node = { uv: foot.uv, point, pole };
    this.feet.set(node, foot);
    return node;
  }

  /** Halves a side until it is nearly straight in the parameters too. The halves stay on the chord. */
  private addSide(from: Node, to: Node, stretch: Stretch, depth: number): void {
    const { surface } = this;
    const t = (stretch.from + stretch.to) / 2;
    const middle = this.node(stretch.curve.jet(t)[0], between(from.point, to.point, 0.5), from.pole ? to : from);
    if (middle.pole && (from.pole ?? to.pole)) {
      // The side is too short to leave the pole.
      if (from.pole && to.pole) return;
      middle.uv = (from.pole ? to : from).uv;
    }
    const [a, b] = [from, to].map(({ uv, pole }) =>
      this.besideOf(pole ? onPole(pole, (from.pole && to.pole ? middle : from.pole ? to : from).uv) : uv, middle.uv),
    );
    const mean: Point2 = [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2];
    const isWide = surface.ranges.some(
      ({ period }, k) =>
        period > 0 && Math.abs(middle.uv[k] - a[k]) + Math.abs(b[k] - middle.uv[k]) > widestStep * period,
    );
    const strays = () =>
      distanceToSegment(surface.jet(...a).point, surface.jet(...b).point, surface.jet(...mean).point) >
      1.5 * this.fineness.chord;
    const overPole = middle.pole ? !from.pole && !to.pole : Boolean(from.pole && to.pole);
    if (!(surface instanceof Plane) && (overPole || (depth < deepestSplit && (isWide || strays())))) {
      this.addSide(from, middle, { ...stretch, to: t }, depth + 1);
      this.addSide(middle, to, { ...stretch, from: t }, depth + 1);
      return;
    }
    // A pole is a whole line of the parameters, and each side meets it at a place of its own.
    const [start, end] = [from.pole ? { ...from, uv: a } : from, to.pole ? { ...to, uv: b } : to];
    this.sides.push({ from: start, to: end, stretch, bulge: [middle.uv[0] - mean[0], middle.uv[1] - mean[1]] });
  }

  private besideOf(uv: Point2, near: Point2): Point2 {
    const [first, second] = this.surface.ranges;
    return [beside(first, uv[0], near[0]), beside(second, uv[1], near[1])];
  }
}

function onPole({ axis, value }: Pole, [u, v]: Point2): Point2 {
  return axis === 0 ? [value, v] : [u, value];
}
