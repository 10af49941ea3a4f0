import { commonBox, diagonalOf, grown, inBox } from '../../geometry/boxes/box.js';
import type { Vec3 } from '../../math/vec3.js';
import { Edge, Vertex } from '../../topology/edge.js';
import { GraphNode, IntersectionGraph, Link, OperandFace } from './graph.js';
import { SurfacePair } from './section/pair.js';

/** Curves are followed beyond the box that two faces share by this much of it, and this much of the smaller operand. */
const OVERRUN = [0.02, 1e-4];

/** A face of each operand, on different surfaces, and what the graph holds of where they meet. */
export class FacePair {
  readonly surfaces: SurfacePair;

  constructor(
    readonly graph: IntersectionGraph,
    readonly a: OperandFace,
    readonly b: OperandFace,
  ) {
    const tight = commonBox(a.box, b.box, graph.tolerance);
    const box = grown(tight, OVERRUN[0] * diagonalOf(tight) + OVERRUN[1] * graph.size);
    // Curves are laid on the first surface, so it had better be the simpler.
    const [first, second] = a.surface.implicitDegree <= b.surface.implicitDegree ? [a, b] : [b, a];
    this.surfaces = new SurfacePair(first.surface, second.surface, box, graph.tolerance, graph.magnitude);
  }

  /** Those on both faces. */
  nodes(): GraphNode[] {
    const { a, b } = this;
    const [few, many] = a.nodes.size <= b.nodes.size ? [a, b] : [b, a];
    return [...few.nodes].filter((node) => many.nodes.has(node));
  }

  /** Those on both faces. */
  links(): Link[] {
    return [...new Set(this.nodes().flatMap((node) => node.links))].filter((link) => this.has(link));
  }

  has(link: Link): boolean {
    return link.isOn(this.a) && link.isOn(this.b);
  }

  addNode(point: Vec3): GraphNode {
    const node = this.graph.addNode(new Vertex(point));
    node.enter(this.a);
    node.enter(this.b);
    return node;
  }

  addLink(edge: Edge, start: GraphNode, end: GraphNode): void {
    const link = new Link(edge, start, end);
    link.cut(this.a);
    link.cut(this.b);
  }

  /** For a point of a section curve, which may be as far from the surfaces as the nodes that it was laid through. */
  contains(point: Vec3, looseness: number): boolean {
    const { a, b, surfaces } = this;
    return (
      inBox(surfaces.box, point) &&
      surfaces.holds(point, 8 * surfaces.tolerance + 2 * surfaces.bend + looseness) &&
      a.contains(point) &&
      b.contains(point)
    );
  }

  hasEdgeNear(point: Vec3, reach: number): boolean {
    return this.a.hasEdgeNear(point, reach) || this.b.hasEdgeNear(point, reach);
  }

  /** Whether a point of both surfaces is clearly off one of the faces, so that a curve through it is too. */
  isOutside(point: Vec3): boolean {
    return [this.a, this.b].some((face) => !face.contains(point) && !face.hasEdgeNear(point, this.graph.slackAt()));
  }

  /** Whether the surfaces never part between a point and one of some links, which then stands for it. */
  isBeside(point: Vec3, links: readonly Link[]): boolean {
    const { surfaces, graph } = this;
    return links.some(
      ({ edge, looseness }) =>
        inBox(edge.box, point, graph.slackAt(looseness)) &&
        surfaces.isInContact(point, edge.curve.point(edge.locate(point)), surfaces.tolerance + looseness),
    );
  }
}
