import { centreOf, commonBox, diagonalOf, inBox } from '../../geometry/boxes/box.js';
import { Line } from '../../geometry/conics.js';
import { periodFrom, type EdgeCurve } from '../../geometry/edge-curve.js';
import { RefusalError } from '../../math/errors.js';
import { OFF_CENTRE } from '../../math/sampling.js';
import { distance, sub, type Vec3 } from '../../math/vec3.js';
import { isNearEdge, isOnFace } from '../../query/curved/membership.js';
import { Edge, Vertex } from '../../topology/edge.js';
import { liesOn } from './coincide.js';
import { Link, type Graph, type Sheet, type Site } from './graph.js';
import { exactSection, type ExactSection } from './section/exact.js';
import { fitBranch } from './section/fit.js';
import { between } from './section/march.js';
import { SurfacePair } from './section/pair.js';
import { Survey } from './section/survey.js';
import { traceArcs, type Arc, type Stop } from './section/trace.js';
import { spread } from './sites.js';

/** A refusal that no other tolerance would avoid. */
export class FinalRefusal extends RefusalError {}

/** Makes sites of the points where faces are tangent, which no edge need pass, and readies each pair for its curves. */
export function findNodes(graph: Graph): FaceCrossing[] {
  return graph.pairs.flatMap(([a, b]) => (a.twins.includes(b) ? [] : [new FaceCrossing(graph, a, b)]));
}

/** A node outside the faces is a stop for tracing, but has no site. */
interface SitedStop extends Stop {
  readonly site?: Site;
}

/** Where two faces on different surfaces meet. */
export class FaceCrossing {
  private readonly pair: SurfacePair;
  private readonly exact?: ExactSection;
  private readonly survey?: Survey;
  private readonly nodes: readonly Vec3[];
  private readonly stops: SitedStop[] = [];

  constructor(
    private readonly graph: Graph,
    private readonly a: Sheet,
    private readonly b: Sheet,
  ) {
    const tight = commonBox(a.face.box, b.face.box, graph.tolerance);
    const box = commonBox(tight, tight, 0.02 * diagonalOf(tight) + 1e-4 * graph.size);
    // Curves are laid on the first surface, so it had better be the simpler.
    const [first, second] = a.surface.implicitDegree <= b.surface.implicitDegree ? [a, b] : [b, a];
    this.pair = new SurfacePair(first.surface, second.surface, box, graph.tolerance, graph.magnitude);
    this.exact = exactSection(this.pair);
    if (!this.exact) this.refuseNearTwins();
    this.survey = this.exact ? undefined : new Survey(this.pair);
    if (this.survey) this.refuseStrays(this.survey);
    this.nodes = this.exact?.nodes ?? this.survey?.nodes ?? [];
    for (const point of this.nodes) {
      if (this.siteAt(point) || ![a, b].every(({ face }) => isOnFace(face, point, graph.tolerance))) continue;
      spread(this.newSite(point), graph.tolerance);
    }
  }

  /** The curves run between the sites already found; only a closed one that passes none makes its own. */
  addCurves(): void {
    const { pair, stops, survey } = this;
    for (const site of this.commonSites()) stops.push({ point: site.point, isNode: false, site });
    for (const point of this.nodes) {
      const site = this.siteAt(point);
      const index = stops.findIndex((stop) => stop.site === site && !stop.isNode);
      if (index >= 0) stops[index] = { point, isNode: true, site };
      else if (!site) stops.push({ point, isNode: true });
    }
    for (const curve of this.exact?.curves ?? survey?.tangents ?? []) this.addPath(curve);
    if (!survey) return;
    for (const point of [...pair.a.poles, ...pair.b.poles].map((pole) => pole.point)) {
      const known = stops.some((stop) => distance(stop.point, point) <= 2 * pair.tolerance);
      if (!known && inBox(pair.box, point) && pair.holds(point)) stops.push({ point, isNode: true });
    }
    for (const arc of traceArcs(pair, survey, stops)) this.addArc(arc);
  }

  /** Surfaces that part by only a few tolerances seem tangent almost anywhere. At another tolerance they are one, or two. */
  private refuseNearTwins(): void {
    const { a, b, pair } = this;
    const margin = 6 * pair.tolerance;
    if (liesOn(a.face, b.surface, margin) || liesOn(b.face, a.surface, margin))
      throw new RefusalError('two surfaces are too close to tell apart', centreOf(pair.box));
  }

  /** Without its curve of tangency the result would have the right shape, but could count too few solids. */
  private refuseStrays(survey: Survey): void {
    const isOnEdge = (point: Vec3): boolean => [this.a, this.b].some(({ face }) => isNearEdge(face, point, this.slack));
    const strays = survey.strays.filter(
      (point) => !survey.isOnTangent(point) && this.isInBoth(point) && !isOnEdge(point),
    );
    if (strays.every((point) => this.pair.together(point, strays[0]))) return;
    const Refusal = this.pair.b.kind === 'nurbs' ? FinalRefusal : RefusalError;
    throw new Refusal('faces are tangent along a free-form curve', strays[0]);
  }

  private isInBoth(point: Vec3): boolean {
    const { a, b, pair } = this;
    return (
      inBox(pair.box, point) &&
      pair.holds(point, 8 * pair.tolerance) &&
      a.face.region.contains(point) &&
      b.face.region.contains(point)
    );
  }

  private newSite(point: Vec3): Site {
    const site = this.graph.addSite(new Vertex(point));
    site.enter(this.a);
    site.enter(this.b);
    return site;
  }

  private commonSites(): Site[] {
    const { a, b } = this;
    const [few, many] = a.sites.size <= b.sites.size ? [a, b] : [b, a];
    return [...few.sites].filter((site) => many.sites.has(site));
  }

  private siteAt(node: Vec3): Site | undefined {
    return this.commonSites()
      .filter(({ point }) => distance(point, node) <= this.slack && this.pair.together(point, node))
      .sort((p, q) => distance(p.point, node) - distance(q.point, node))
      .at(0);
  }

  /** How far along tangent surfaces a point can move and stay within the tolerance of both. */
  private get slack(): number {
    return 4 * Math.sqrt(this.graph.tolerance * this.graph.size);
  }

  private addPath(curve: EdgeCurve): void {
    const { pair } = this;
    const cuts: { t: number; site: Site }[] = [];
    for (const { site } of this.stops) {
      if (!site) continue;
      const t = periodFrom(curve, curve.locate(site.point), 0);
      const foot = curve.point(t);
      if (pair.b.kind !== 'plane' && !pair.together(site.point, foot)) continue;
      if (distance(site.point, foot) > this.slack)
        throw new RefusalError('surfaces are too close to tell where they cross', foot);
      cuts.push({ t, site });
    }
    cuts.sort((p, q) => p.t - q.t);
    if (curve.period < Infinity) {
      if (cuts.length === 0 && this.isInBoth(curve.point(1))) cuts.push({ t: 0, site: this.newSite(curve.point(0)) });
      if (cuts.length > 0) cuts.push({ t: cuts[0].t + curve.period, site: cuts[0].site });
    }
    cuts.slice(1).forEach(({ t: t1, site: end }, i) => {
      const { t: t0, site: start } = cuts[i];
      this.addLink(start, end, curve.point(t0 + OFF_CENTRE * (t1 - t0)), () =>
        curve.kind === 'line' && pair.b.kind === 'plane'
          ? new Edge(new Line(start.point, sub(end.point, start.point)), 0, 1, start.vertex, end.vertex)
          : new Edge(curve, t0, t1, start.vertex, end.vertex),
      );
    });
  }

  private addArc({ marks, closed }: Arc): void {
    const inner = this.innerPoint(marks);
    const [from, to] = [marks[0].stop, marks[marks.length - 1].stop];
    const free = from === undefined && this.isInBoth(inner) ? this.newSite(marks[0].point) : undefined;
    const [start, end] =
      from === undefined || to === undefined ? [free, free] : [this.stops[from].site, this.stops[to].site];
    if (!start || !end) return;
    this.addLink(start, end, inner, () => {
      const curve = fitBranch(this.pair, marks, closed);
      return new Edge(curve, 0, curve.pieces.length, start.vertex, end.vertex);
    });
  }

  /** A point of an arc that is well away from both its ends. */
  private innerPoint(marks: Arc['marks']): Vec3 {
    const lengths = marks.slice(1).map((mark, i) => distance(mark.point, marks[i].point));
    let rest = OFF_CENTRE * lengths.reduce((sum, length) => sum + length);
    let i = 0;
    while (i < lengths.length - 1 && rest > lengths[i]) rest -= lengths[i++];
    const guess = between(marks[i], marks[i + 1], rest / lengths[i]);
    if (marks[i + 1].leap) return marks[i].stop === undefined ? marks[i].point : marks[i + 1].point;
    return this.pair.settle(guess, sub(marks[i + 1].point, marks[i].point))?.point ?? guess;
  }

  /** Between two sites a curve is wholly inside both faces or not at all, so one point decides. */
  private addLink(start: Site, end: Site, inner: Vec3, makeEdge: () => Edge): void {
    const { a, b, pair } = this;
    const known = start.links.find((link) => {
      if (!link.joins(start, end)) return false;
      const foot = link.edge.curve.point(link.edge.locate(inner));
      return (
        pair.holds(foot, 2 * pair.tolerance) &&
        pair.together(inner, foot) &&
        distance(inner, foot) < 0.2 * distance(inner, start.point)
      );
    });
    if (known) {
      for (const sheet of [a, b])
        if (!known.isOn(sheet) && sheet.face.region.contains(known.edge.at(OFF_CENTRE))) known.cut(sheet);
    } else if (this.isInBoth(inner)) {
      const link = new Link(makeEdge(), start, end);
      link.cut(a);
      link.cut(b);
    }
  }
}
