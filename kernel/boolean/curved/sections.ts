import type { Bounds } from '../../geometry/bounds.js';
import { centreOf, commonBox, diagonalOf, grown, inBox } from '../../geometry/boxes/box.js';
import { ChebyshevCurve } from '../../geometry/chebyshev-curve.js';
import { Line } from '../../geometry/conics.js';
import { periodFrom, type EdgeCurve } from '../../geometry/edge-curve.js';
import { dropOnto } from '../../geometry/face-surface.js';
import { RefusalError } from '../../math/errors.js';
import { OFF_CENTRE } from '../../math/sampling.js';
import { distance, lerp, sub, type Vec3 } from '../../math/vec3.js';
import { clipLine } from '../../query/curved/membership.js';
import { Edge, Vertex } from '../../topology/edge.js';
import { gapOfFace } from './coincide.js';
import { GraphNode, IntersectionGraph, Link, OperandFace, type Pave } from './graph.js';
import { spread } from './interfere.js';
import { exactSection, type ExactSection } from './section/exact.js';
import { bridgeBetween, fitBranch } from './section/fit.js';
import { between } from './section/march.js';
import { SurfacePair } from './section/pair.js';
import { Survey } from './section/survey.js';
import { traceBranches, type Branch, type Stop } from './section/trace.js';

/** Makes nodes of the points where faces are tangent, which no edge need pass, and readies each pair for its curves. */
export function findSingularities(graph: IntersectionGraph): FaceSection[] {
  return graph.pairs.flatMap(([a, b]) => (a.twins.includes(b) ? [] : [new FaceSection(graph, a, b)]));
}

/** A singular point outside the faces is a stop for tracing, but has no node. */
interface NodeStop extends Stop {
  readonly node?: GraphNode;
}

/** Curves are followed beyond the box that two faces share by this much of it, and this much of the smaller operand. */
const OVERRUN = [0.02, 1e-4];

/** Where two faces on different surfaces meet. */
export class FaceSection {
  private readonly pair: SurfacePair;
  private readonly exact?: ExactSection;
  private readonly survey?: Survey;
  private readonly singularities: readonly Vec3[];
  private readonly stops: NodeStop[] = [];
  /** The operands' edges that lie on both faces. */
  private contacts: Link[] = [];

  constructor(
    private readonly graph: IntersectionGraph,
    private readonly a: OperandFace,
    private readonly b: OperandFace,
  ) {
    const tight = commonBox(a.box, b.box, graph.tolerance);
    const box = grown(tight, OVERRUN[0] * diagonalOf(tight) + OVERRUN[1] * graph.size);
    // Curves are laid on the first surface, so it had better be the simpler.
    const [first, second] = a.surface.implicitDegree <= b.surface.implicitDegree ? [a, b] : [b, a];
    this.pair = new SurfacePair(first.surface, second.surface, box, graph.tolerance, graph.magnitude);
    this.exact = exactSection(this.pair);
    if (!this.exact) {
      this.refuseNearTwins();
      this.contacts = this.commonLinks();
      this.survey = new Survey(this.pair, {
        isOutside: (point) => this.isOutside(point),
        isKnown: (point) => this.isInLooseContact(point),
      });
      this.refuseStrays(this.survey);
    }
    this.singularities = this.exact?.singularities ?? this.survey?.singularities ?? [];
    for (const point of this.singularities) {
      if (this.nodeAt(point) || ![a, b].every((face) => face.holds(point, graph.tolerance))) continue;
      spread(this.newNode(point), graph.tolerance);
    }
  }

  /** The curves run between the nodes already found; only a closed one that passes none makes its own. */
  addCurves(): void {
    const { pair, stops, survey } = this;
    for (const node of this.commonNodes())
      stops.push({ point: node.point, tolerance: node.tolerance, isSingular: false, node });
    for (const point of this.singularities) {
      const node = this.nodeAt(point);
      const index = stops.findIndex((stop) => stop.node === node && !stop.isSingular);
      if (index >= 0) stops[index] = { ...stops[index], point, isSingular: true };
      else if (!node) stops.push({ point, tolerance: 0, isSingular: true });
    }
    for (const curve of this.exact?.curves ?? survey?.tangents ?? []) this.addCurve(curve);
    if (!survey) return;
    this.contacts = this.commonLinks();
    for (const { point } of [...pair.a.poles, ...pair.b.poles]) {
      const known = stops.some((stop) => distance(stop.point, point) <= 2 * (pair.tolerance + stop.tolerance));
      if (!known && inBox(pair.box, point) && pair.holds(point)) stops.push({ point, tolerance: 0, isSingular: true });
    }
    const interest = {
      isOutside: (point: Vec3) => this.isOutside(point),
      isKnown: (point: Vec3) => this.isInContact(point),
    };
    for (const branch of traceBranches(pair, survey, stops, interest)) this.addBranch(branch);
  }

  /**
   * Where the surfaces keep within the tolerance of each other, no curve can be traced, and any will do. So a node that the
   * curves have left out is joined to the nearest in the same contact.
   */
  bridgeContacts(): void {
    const { a, b, pair } = this;
    const nodes = this.commonNodes();
    const degreeOf = (node: GraphNode): number =>
      node.links.reduce((sum, link) => sum + (link.isOn(a) && link.isOn(b) ? (link.start === link.end ? 2 : 1) : 0), 0);
    const isOnBoundary = (node: GraphNode): boolean =>
      node.links.some(({ bounds }) => bounds.includes(a) || bounds.includes(b));
    for (const node of nodes) {
      const degree = nodes.length > 1 ? degreeOf(node) : 2;
      if (degree > 0 && (degree % 2 === 0 || isOnBoundary(node))) continue;
      const apart = (other: GraphNode): number => distance(other.point, node.point);
      const reaches = (other: GraphNode): boolean => {
        if (other === node || node.links.some((link) => link.joins(node, other))) return false;
        const tolerance = pair.tolerance + Math.max(node.tolerance, other.tolerance);
        const middle = dropOnto(pair.a, lerp(node.point, other.point, OFF_CENTRE));
        return (
          apart(other) <= pair.radiusAt(middle) / 2 &&
          pair.isInContact(node.point, other.point, tolerance) &&
          a.contains(middle) &&
          b.contains(middle)
        );
      };
      const other = nodes.toSorted((p, q) => apart(p) - apart(q)).find(reaches);
      if (!other) continue;
      const curve = new ChebyshevCurve([bridgeBetween(pair, node.point, other.point)], false);
      const link = new Link(new Edge(curve, 0, 1, node.vertex, other.vertex), node, other);
      link.cut(a);
      link.cut(b);
    }
  }

  /** A curve whose ends found no nodes has made no link, and nothing later would miss a part that it cuts off. */
  checkCurves(): void {
    const { graph, pair } = this;
    const samples = this.survey?.seeds ?? this.exact?.curves.flatMap((curve) => samplesOf(curve, pair.box)) ?? [];
    for (const point of samples) {
      if (!this.isInBoth(point)) continue;
      const slack = graph.slackAt(this.loosestStop);
      const passes = (link: Link): boolean =>
        link.isOn(this.b) && inBox(link.edge.box, point, slack) && link.edge.distanceTo(point) <= slack;
      if (this.a.cuts.some(passes) || [this.a, this.b].some((face) => face.hasEdgeNear(point, slack))) continue;
      if (!pair.isWithin(pair.sectionPointAt(point), pair.tolerance + this.loosestStop))
        throw new RefusalError('a curve in which two faces cross has no ends', point);
    }
  }

  /** Surfaces that part by only a few tolerances seem tangent almost anywhere. At another tolerance they are one, or two. */
  private refuseNearTwins(): void {
    const { a, b, pair } = this;
    const margin = 6 * pair.tolerance;
    if (Math.min(gapOfFace(a.source, b.surface, margin), gapOfFace(b.source, a.surface, margin)) < Infinity)
      throw new RefusalError('two surfaces are too close to tell apart', centreOf(pair.box));
  }

  /** Without its curve of tangency the result would have the right shape, but could count too few solids. */
  private refuseStrays(survey: Survey): void {
    const isOnEdge = (point: Vec3): boolean =>
      [this.a, this.b].some((face) => face.hasEdgeNear(point, this.graph.slackAt()));
    const strays = survey.strays.filter(
      (point) => !survey.isOnTangent(point) && this.isInBoth(point) && !isOnEdge(point),
    );
    if (strays.every((point) => this.pair.together(point, strays[0]))) return;
    throw new RefusalError('faces are tangent along a curve that cannot be followed', strays[0]);
  }

  private isInBoth(point: Vec3): boolean {
    const { a, b, pair } = this;
    return (
      inBox(pair.box, point) &&
      pair.holds(point, 8 * pair.tolerance + 2 * pair.bend + this.loosestStop) &&
      a.contains(point) &&
      b.contains(point)
    );
  }

  private get loosestStop(): number {
    return this.stops.reduce((most, stop) => Math.max(most, stop.tolerance), 0);
  }

  /** Whether a point of both surfaces is clearly off one of the faces, so that a curve through it is too. */
  private isOutside(point: Vec3): boolean {
    return [this.a, this.b].some((face) => !face.contains(point) && !face.hasEdgeNear(point, this.graph.slackAt()));
  }

  /** Whether the surfaces never part between a point and an edge that lies on both faces: that edge then stands for it. */
  private isInContact(point: Vec3, links: readonly Link[] = this.contacts): boolean {
    const { pair, graph } = this;
    return links.some(
      ({ edge, looseness }) =>
        inBox(edge.box, point, graph.slackAt(looseness)) &&
        pair.isInContact(point, edge.curve.point(edge.locate(point)), pair.tolerance + looseness),
    );
  }

  /** Beside a loose edge the surfaces touch and cross at random, which makes no feature. */
  private isInLooseContact(point: Vec3): boolean {
    const isLoose = (link: Link): boolean => link.looseness > 0 || this.pair.b.kind === 'nurbs';
    return this.isInContact(point, this.contacts.filter(isLoose));
  }

  private newNode(point: Vec3): GraphNode {
    const node = this.graph.addNode(new Vertex(point));
    node.enter(this.a);
    node.enter(this.b);
    return node;
  }

  private commonNodes(): GraphNode[] {
    const { a, b } = this;
    const [few, many] = a.nodes.size <= b.nodes.size ? [a, b] : [b, a];
    return [...few.nodes].filter((node) => many.nodes.has(node));
  }

  private commonLinks(): Link[] {
    const links = new Set(this.commonNodes().flatMap((node) => node.links));
    return [...links].filter((link) => link.bounds.length > 0 && link.isOn(this.a) && link.isOn(this.b));
  }

  private nodeAt(singularity: Vec3): GraphNode | undefined {
    const { graph, pair } = this;
    return this.commonNodes()
      .filter(
        ({ point, tolerance }) =>
          distance(point, singularity) <= graph.blurAt(tolerance) && pair.together(point, singularity, tolerance),
      )
      .sort((p, q) => distance(p.point, singularity) - distance(q.point, singularity))
      .at(0);
  }

  private addCurve(curve: EdgeCurve): void {
    const { pair } = this;
    const paves = this.pavesOn(curve);
    paves.sort((p, q) => p.t - q.t);
    if (curve.period < Infinity) {
      if (paves.length === 0 && this.isInBoth(curve.point(1))) paves.push({ t: 0, node: this.newNode(curve.point(0)) });
      if (paves.length > 0) paves.push({ t: paves[0].t + curve.period, node: paves[0].node });
    }
    paves.slice(1).forEach(({ t: t1, node: end }, i) => {
      const { t: t0, node: start } = paves[i];
      const isStraight = curve.kind === 'line' && pair.b.kind === 'plane' && start.tolerance + end.tolerance === 0;
      this.addLink(start, end, curve.point(t0 + OFF_CENTRE * (t1 - t0)), () =>
        isStraight ? Edge.straight(start.vertex, end.vertex) : new Edge(curve, t0, t1, start.vertex, end.vertex),
      );
    });
  }

  /** A node beside the curve, in the same contact, stands in only where none lies on it. */
  private pavesOn(curve: EdgeCurve): Pave[] {
    const { pair, graph } = this;
    const candidates = this.stops.flatMap(({ node }) => {
      if (!node) return [];
      const t = periodFrom(curve, curve.locate(node.point), 0);
      const foot = curve.point(t);
      const gap = distance(node.point, foot);
      const isNear =
        gap <= graph.slackAt(node.tolerance) &&
        (pair.b.kind === 'plane' || pair.together(node.point, foot, node.tolerance));
      return isNear ? [{ t, node, foot, gap }] : [];
    });
    const paves: typeof candidates = [];
    for (const pave of candidates.sort((p, q) => p.gap - q.gap)) {
      const isTaken = ({ foot }: typeof pave): boolean =>
        distance(foot, pave.foot) <= graph.slackAt(pave.node.tolerance);
      if (pave.gap <= graph.blurAt(pave.node.tolerance) || !paves.some(isTaken)) paves.push(pave);
    }
    return paves;
  }

  private addBranch({ points, closed }: Branch): void {
    const inner = this.innerPoint(points);
    const [from, to] = [points[0].stop, points[points.length - 1].stop];
    const free = from === undefined && this.isInBoth(inner) ? this.newNode(points[0].point) : undefined;
    const [start, end] =
      from === undefined || to === undefined ? [free, free] : [this.stops[from].node, this.stops[to].node];
    if (!start || !end) return;
    this.addLink(start, end, inner, () => {
      const curve = fitBranch(this.pair, points, closed);
      return new Edge(curve, ...curve.domain, start.vertex, end.vertex);
    });
  }

  /** A point of a branch that is well away from both its ends. */
  private innerPoint(points: Branch['points']): Vec3 {
    const lengths = points.slice(1).map(({ point }, i) => distance(point, points[i].point));
    let rest = OFF_CENTRE * lengths.reduce((sum, length) => sum + length);
    let i = 0;
    while (i < lengths.length - 1 && rest > lengths[i]) rest -= lengths[i++];
    const [from, to] = [points[i], points[i + 1]];
    if (to.leap) return from.stop === undefined ? from.point : to.point;
    const guess = between(from, to, rest / lengths[i]);
    return this.pair.settle(guess, sub(to.point, from.point))?.point ?? guess;
  }

  /** Whether a link on both faces is the same curve, though it ends at other nodes of the same contacts. */
  private runsBeside(start: GraphNode, end: GraphNode, inner: Vec3): boolean {
    const { a, b, pair, graph } = this;
    const [near, far] = [graph.slackAt(), Math.min(distance(inner, start.point), distance(inner, end.point))];
    if (far <= near) return false;
    const links = this.commonNodes()
      .filter(({ point }) => distance(point, start.point) <= near)
      .flatMap((node) => node.links);
    return links.some((link) => {
      if (!link.isOn(a) || !link.isOn(b)) return false;
      const foot = link.edge.curve.point(link.edge.locate(inner));
      return distance(inner, foot) <= near && pair.isInContact(inner, foot, pair.tolerance);
    });
  }

  /** Between two nodes a curve is wholly inside both faces or not at all, so one point decides. */
  private addLink(start: GraphNode, end: GraphNode, inner: Vec3, makeEdge: () => Edge): void {
    const { a, b, pair } = this;
    const known = start.links.find((link) => {
      if (!link.joins(start, end)) return false;
      const foot = link.edge.curve.point(link.edge.locate(inner));
      const { looseness } = link;
      return (
        pair.holds(foot, 2 * (pair.tolerance + looseness)) &&
        pair.together(inner, foot, looseness) &&
        distance(inner, foot) < 0.2 * distance(inner, start.point) + 4 * looseness
      );
    });
    if (known) {
      for (const face of [a, b]) if (!known.isOn(face) && face.contains(known.edge.at(OFF_CENTRE))) known.cut(face);
    } else if (this.isInBoth(inner) && !this.runsBeside(start, end, inner)) {
      const link = new Link(makeEdge(), start, end);
      link.cut(a);
      link.cut(b);
    }
  }
}

/** Points of a curve that may be in a box. */
function samplesOf(curve: EdgeCurve, box: Bounds): Vec3[] {
  const [from, to] = curve instanceof Line ? clipLine(curve, box, 0) : curve.domain;
  const count = curve instanceof Line ? 2 : 8;
  return from < to
    ? Array.from({ length: count }, (_, i) => curve.point(from + ((i + OFF_CENTRE) / count) * (to - from)))
    : [];
}
