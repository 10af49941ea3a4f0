import type { Bounds } from '../../geometry/bounds.js';
import { centreOf, inBox } from '../../geometry/boxes/box.js';
import { Line } from '../../geometry/conics.js';
import { periodFrom, type EdgeCurve } from '../../geometry/edge-curve.js';
import { RefusalError } from '../../math/errors.js';
import { OFF_CENTRE } from '../../math/sampling.js';
import { distance, sub, type Vec3 } from '../../math/vec3.js';
import { clipLine } from '../../query/curved/membership.js';
import { Edge } from '../../topology/edge.js';
import { gapOfFace } from './coincide.js';
import { FacePair } from './face-pair.js';
import { GraphNode, IntersectionGraph, Link, type Pave } from './graph.js';
import { spread } from './interfere.js';
import { exactSection, type ExactSection } from './section/exact.js';
import { fitBranch } from './section/fit.js';
import { between, type Interest } from './section/march.js';
import { SurfacePair } from './section/pair.js';
import { Survey } from './section/survey.js';
import { traceBranches, type Branch, type Stop } from './section/trace.js';

/** Makes nodes of the points where faces are tangent, which no edge need pass, and readies each pair for its curves. */
export function findSingularities(graph: IntersectionGraph): FaceSection[] {
  return graph.pairs.flatMap(([a, b]) => (a.twins.includes(b) ? [] : [new FaceSection(new FacePair(graph, a, b))]));
}

/** A singular point outside the faces is a stop for tracing, but has no node. */
interface NodeStop extends Stop {
  readonly node?: GraphNode;
}

/** Surfaces that part by only this many tolerances seem tangent almost anywhere. */
const NEAR_TWINS = 6;

/** A curve between the same nodes as a link is that link only if it strays by less than this share of its length. */
const SAME_CURVE = 0.2;

/** The curves in which two faces on different surfaces meet. */
export class FaceSection {
  private readonly exact?: ExactSection;
  private readonly survey?: Survey;
  private readonly singularities: readonly Vec3[];
  private readonly stops: NodeStop[] = [];
  /** The largest tolerance of a node on both faces. */
  private looseness = 0;

  constructor(readonly faces: FacePair) {
    const { a, b, graph, surfaces } = faces;
    this.exact = exactSection(surfaces);
    this.survey = this.exact ? undefined : this.surveyed();
    this.singularities = this.exact?.singularities ?? this.survey?.singularities ?? [];
    for (const point of this.singularities) {
      if (this.nodeAt(point) || ![a, b].every((face) => face.holds(point, graph.tolerance))) continue;
      spread(faces.addNode(point), graph.tolerance);
    }
  }

  /** The curves run between the nodes already found; only a closed one that passes none makes its own. */
  addCurves(): void {
    const { faces, stops, survey } = this;
    const { surfaces } = faces;
    for (const node of faces.nodes()) {
      stops.push({ point: node.point, tolerance: node.tolerance, isSingular: false, node });
      this.looseness = Math.max(this.looseness, node.tolerance);
    }
    for (const point of this.singularities) {
      const node = this.nodeAt(point);
      const index = stops.findIndex((stop) => stop.node === node && !stop.isSingular);
      if (index >= 0) stops[index] = { ...stops[index], point, isSingular: true };
      else if (!node) stops.push({ point, tolerance: 0, isSingular: true });
    }
    for (const curve of this.exact?.curves ?? survey?.tangents ?? []) this.addCurve(curve);
    if (!survey) return;
    for (const { point } of [...surfaces.a.poles, ...surfaces.b.poles]) {
      if (!inBox(surfaces.box, point) || !surfaces.holds(point)) continue;
      const known = stops.some((stop) => distance(stop.point, point) <= 2 * (surfaces.tolerance + stop.tolerance));
      if (!known) stops.push({ point, tolerance: 0, isSingular: true });
    }
    const interest = this.interestBeside(faces.links().filter(({ bounds }) => bounds.length > 0));
    for (const branch of traceBranches(surfaces, survey, stops, interest)) this.addBranch(branch);
  }

  /** A curve whose ends found no nodes has made no link, and nothing later would miss a part that it cuts off. */
  checkCurves(): void {
    const { faces, looseness } = this;
    const { surfaces, graph } = faces;
    const samples = this.survey?.seeds ?? this.exact?.curves.flatMap((curve) => samplesOf(curve, surfaces.box)) ?? [];
    const slack = graph.slackAt(looseness);
    let links: Link[] | undefined;
    for (const point of samples) {
      if (!faces.contains(point, looseness)) continue;
      const passes = ({ edge }: Link): boolean => inBox(edge.box, point, slack) && edge.distanceTo(point) <= slack;
      if ((links ??= faces.links()).some(passes) || faces.hasEdgeNear(point, slack)) continue;
      if (!surfaces.isWithin(surfaces.sectionPointAt(point), surfaces.tolerance + looseness))
        throw new RefusalError('a curve in which two faces cross has no ends', point);
    }
  }

  private surveyed(): Survey {
    const { faces } = this;
    const { a, b, surfaces, graph } = faces;
    const margin = NEAR_TWINS * surfaces.tolerance;
    if (Math.min(gapOfFace(a.source, b.surface, margin), gapOfFace(b.source, a.surface, margin)) < Infinity)
      throw new RefusalError('two surfaces are too close to tell apart', centreOf(surfaces.box));
    // Beside a loose edge, or a spline's, the surfaces touch and cross at random, which makes no feature.
    const rough = faces.links().filter((link) => link.looseness > 0 || surfaces.b.kind === 'nurbs');
    const survey = new Survey(surfaces, this.interestBeside(rough));
    // Without its curve of tangency the result would have the right shape, but could count too few solids.
    const strays = survey.strays.filter(
      (point) => !survey.isOnTangent(point) && faces.contains(point, 0) && !faces.hasEdgeNear(point, graph.slackAt()),
    );
    if (strays.every((point) => surfaces.together(point, strays[0]))) return survey;
    throw new RefusalError('faces are tangent along a curve that cannot be followed', strays[0]);
  }

  private interestBeside(links: readonly Link[]): Interest {
    const { faces } = this;
    return { isOutside: (point) => faces.isOutside(point), isKnown: (point) => faces.isBeside(point, links) };
  }

  private nodeAt(singularity: Vec3): GraphNode | undefined {
    const { graph, surfaces } = this.faces;
    const isThere = ({ point, tolerance }: GraphNode): boolean =>
      distance(point, singularity) <= graph.blurAt(tolerance) && surfaces.together(point, singularity, tolerance);
    return this.faces
      .nodes()
      .filter(isThere)
      .sort((p, q) => distance(p.point, singularity) - distance(q.point, singularity))
      .at(0);
  }

  private addCurve(curve: EdgeCurve): void {
    const { faces } = this;
    const paves = this.pavesOn(curve).sort((p, q) => p.t - q.t);
    if (curve.period < Infinity) {
      if (paves.length === 0 && faces.contains(curve.point(1), this.looseness))
        paves.push({ t: 0, node: faces.addNode(curve.point(0)) });
      if (paves.length > 0) paves.push({ t: paves[0].t + curve.period, node: paves[0].node });
    }
    paves.slice(1).forEach(({ t: t1, node: end }, i) => {
      const { t: t0, node: start } = paves[i];
      const isStraight = faces.surfaces.b.kind === 'plane' && start.tolerance + end.tolerance === 0;
      this.addLink(start, end, curve.point(t0 + OFF_CENTRE * (t1 - t0)), () =>
        isStraight ? Edge.straight(start.vertex, end.vertex) : new Edge(curve, t0, t1, start.vertex, end.vertex),
      );
    });
  }

  /** A node beside the curve, in the same contact, stands in only where no nearer one does. */
  private pavesOn(curve: EdgeCurve): Pave[] {
    const { surfaces, graph } = this.faces;
    const candidates = this.stops.flatMap(({ node }) => {
      if (!node) return [];
      const t = periodFrom(curve, curve.locate(node.point), 0);
      const foot = curve.point(t);
      const gap = distance(node.point, foot);
      if (gap > graph.slackAt(node.tolerance)) return [];
      return surfaces.b.kind === 'plane' || surfaces.together(node.point, foot, node.tolerance)
        ? [{ t, node, foot, gap }]
        : [];
    });
    const paves: typeof candidates = [];
    for (const pave of candidates.sort((p, q) => p.gap - q.gap)) {
      const { gap, node, foot } = pave;
      const room = gap <= graph.blurAt(node.tolerance) ? gap : graph.slackAt(node.tolerance);
      const isOn = gap <= 2 * (graph.tolerance + node.tolerance);
      if (isOn || paves.every((other) => distance(other.foot, foot) > room)) paves.push(pave);
    }
    return paves;
  }

  private addBranch({ points, closed }: Branch): void {
    const { faces, stops } = this;
    const inner = innerPointOf(faces.surfaces, points);
    const [from, to] = [points[0].stop, points[points.length - 1].stop];
    const free =
      from === undefined && faces.contains(inner, this.looseness) ? faces.addNode(points[0].point) : undefined;
    const [start, end] = from === undefined || to === undefined ? [free, free] : [stops[from].node, stops[to].node];
    if (!start || !end) return;
    this.addLink(start, end, inner, () => {
      const curve = fitBranch(faces.surfaces, points, closed);
      return new Edge(curve, ...curve.domain, start.vertex, end.vertex);
    });
  }

  /** Between two nodes a curve is wholly inside both faces or not at all, so one point decides. */
  private addLink(start: GraphNode, end: GraphNode, inner: Vec3, makeEdge: () => Edge): void {
    const { faces } = this;
    const { a, b, surfaces } = faces;
    const known = start.links.find((link) => {
      if (!link.joins(start, end)) return false;
      const { looseness, edge } = link;
      const foot = edge.curve.point(edge.locate(inner));
      return (
        surfaces.holds(foot, 2 * (surfaces.tolerance + looseness)) &&
        surfaces.together(inner, foot, looseness) &&
        distance(inner, foot) < SAME_CURVE * distance(inner, start.point) + 4 * looseness
      );
    });
    if (known) {
      for (const face of [a, b]) if (!known.isOn(face) && face.contains(known.edge.at(OFF_CENTRE))) known.cut(face);
    } else if (faces.contains(inner, this.looseness) && !this.isDoubled(start, end, inner)) {
      faces.addLink(makeEdge(), start, end);
    }
  }

  /** Whether a link on both faces is the same curve, though it ends at other nodes of the same contacts. */
  private isDoubled(start: GraphNode, end: GraphNode, inner: Vec3): boolean {
    const { faces } = this;
    const slack = faces.graph.slackAt();
    if (Math.min(distance(inner, start.point), distance(inner, end.point)) <= slack) return false;
    const nodes = this.stops.flatMap(({ node }) => (node && distance(node.point, start.point) <= slack ? node : []));
    // Surfaces that nearly coincide can be in contact all the way from one of their curves to another.
    const isNear = (link: Link): boolean =>
      faces.has(link) && link.edge.distanceTo(inner) <= faces.graph.slackAt(link.looseness);
    return faces.isBeside(
      inner,
      nodes.flatMap(({ links }) => links.filter(isNear)),
    );
  }
}

/** A point of a branch that is well away from both its ends. */
function innerPointOf(surfaces: SurfacePair, points: Branch['points']): Vec3 {
  const lengths = points.slice(1).map(({ point }, i) => distance(point, points[i].point));
  let rest = OFF_CENTRE * lengths.reduce((sum, length) => sum + length);
  let i = 0;
  while (i < lengths.length - 1 && rest > lengths[i]) rest -= lengths[i++];
  const [from, to] = [points[i], points[i + 1]];
  if (to.leap) return from.stop === undefined ? from.point : to.point;
  const guess = between(from, to, rest / lengths[i]);
  return surfaces.settle(guess, sub(to.point, from.point))?.point ?? guess;
}

/** Points of a curve that may be in a box. */
function samplesOf(curve: EdgeCurve, box: Bounds): Vec3[] {
  const [from, to] = curve instanceof Line ? clipLine(curve, box, 0) : curve.domain;
  const count = from < to ? (curve instanceof Line ? 2 : 5) : 0;
  return Array.from({ length: count }, (_, i) => curve.point(from + ((i + OFF_CENTRE) / count) * (to - from)));
}
