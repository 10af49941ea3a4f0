import { isAnalytic, PlaneSurface } from '../../../geometry/analytic/index.js';
import { inBox } from '../../../geometry/boxes/box.js';
import { Ellipse } from '../../../geometry/conics.js';
import type { CurveSegment, EdgeCurve } from '../../../geometry/edge-curve.js';
import type { Axis, FaceSurface } from '../../../geometry/face-surface.js';
import { Frame } from '../../../geometry/frame.js';
import { contactsOf, type Contact } from '../../../intersect/contacts.js';
import { OFF_CENTRE, steps } from '../../../math/sampling.js';
import { rootBetween } from '../../../math/univariate.js';
import { cross, distance, dot, norm, normalize, sub, type Vec3 } from '../../../math/vec3.js';
import { exactSection } from './exact.js';
import type { Interest } from './march.js';
import { SurfacePair } from './pair.js';
import { probesOf, type Probe } from './probes.js';
import { searchBySubdivision, type Finding } from './subdivide.js';
import { traceTangency } from './tangency.js';

/** Surfaces that meet at a smaller angle than this, where a probe touches, are taken to be tangent. */
const TANGENT = 1e-4;

/** Surfaces that part by less than this share of the resolution before they cross back are tangent. */
const SINGULAR = 0.01;

/** A parallel that is shorter than this share of the size lies about a pole, and within an isolated contact. */
const LEAST_TANGENT = 1e-3;

/** A range that is this near to a period goes all the way round. */
const WHOLE_PERIOD = 1 - 1e-9;

/** A closed line is searched from this share past its start, so that a zero there is met once. */
const PAST_START = 1e-6;

/** What must be known of an intersection before it is traced: a point on every branch, and where tracing cannot go. */
export class Survey {
  readonly seeds: Vec3[] = [];
  /** Points of tangency. */
  readonly singularities: Vec3[] = [];
  /** Curves of tangency. */
  readonly tangents: EdgeCurve[] = [];
  /** Points of tangency met by chance, and so on a curve of tangency that has no closed form. */
  readonly strays: Vec3[] = [];
  private readonly touches: Vec3[] = [];

  constructor(
    private readonly pair: SurfacePair,
    private readonly interest: Interest,
  ) {
    if (isAnalytic(pair.a) && isAnalytic(pair.b)) for (const probe of probesOf(pair)) this.follow(probe);
    else for (const finding of searchBySubdivision(pair)) this.consider(finding);
    if (this.strays.length > 2) this.findTangentEllipse();
    for (const point of this.strays)
      if (pair.covers(point) && !interest.isOutside(point) && !this.isOnTangent(point)) this.addTraced(point);
    for (const point of this.touches) if (!this.isOnTangent(point)) this.addSingularity(point);
  }

  isOnTangent(point: Vec3): boolean {
    return this.tangents.some((curve) => this.passes(curve, point));
  }

  private passes(curve: EdgeCurve, point: Vec3): boolean {
    return this.pair.together(point, curve.point(curve.locate(point)));
  }

  private addSingularity(point: Vec3): void {
    const { pair, singularities } = this;
    if (pair.isInCusp(point) || this.interest.isKnown(point)) return;
    if (inBox(pair.box, point) && !singularities.some((singularity) => pair.together(singularity, point)))
      singularities.push(point);
  }

  private follow({ surface, other, axis, value, critical }: Probe): void {
    const { pair } = this;
    const line = this.lineOf(surface, axis, value);
    if (!line) return;
    const { curve, range } = line;
    let lingers = false;
    for (const { t, kind } of contactsRound(line, other, pair.tolerance)) {
      const point = curve.point(kind === 'along' ? range[0] + OFF_CENTRE * (range[1] - range[0]) : t);
      if (!this.consider({ point, kind, critical })) continue;
      lingers ||= kind === 'along' || (critical && kind !== 'crossing' && !this.isSingular(point));
    }
    // A line that keeps close to the other surface has one contact, however many tangencies lie within it.
    if (!lingers) return;
    for (const point of zerosAlong(line, (s) => dot(this.across(curve.point(s)), curve.velocity(s))))
      if (pair.holds(point) && norm(this.across(point)) < TANGENT) this.touches.push(point);
  }

  /** Returns whether the point told something new. */
  private consider({ point, kind, critical }: Finding): boolean {
    if (this.pair.isInCusp(point) || this.interest.isKnown(point)) return false;
    const grazes = kind !== 'end' && norm(this.across(point)) < TANGENT;
    if (grazes && this.findTangent(point)) return false;
    if (grazes && !critical && kind === 'touch' && this.isSingular(point)) this.strays.push(point);
    const touches = critical && (kind === 'touch' ? grazes : kind === 'crossing' && this.isSingular(point));
    (touches ? this.touches : this.seeds).push(point);
    return true;
  }

  private isSingular(point: Vec3): boolean {
    const found = this.pair.sectionPointAt(point);
    return !(found.strength > 0) || this.pair.isFaint(found, SINGULAR);
  }

  private across(point: Vec3): Vec3 {
    return cross(this.pair.a.normal(point), this.pair.b.normal(point));
  }

  private lineOf(surface: FaceSurface, axis: Axis, value: number): CurveSegment | undefined {
    const range = surface.window(this.pair.box)[1 - axis];
    return range[0] < range[1] ? surface.isoline(axis, value, range) : undefined;
  }

  /** Analytic surfaces are tangent along a curve only if it is a ruling, a meridian or a parallel of one of them. */
  private findTangent(point: Vec3): boolean {
    if (this.isOnTangent(point)) return true;
    for (const surface of [this.pair.a, this.pair.b]) {
      if (surface.kind === 'plane' || surface.kind === 'sphere') continue;
      for (const axis of [0, 1] as const) {
        const line = this.lineOf(surface, axis, surface.uv(point)[axis]);
        if (line && this.addTangent(line)) return true;
      }
    }
    return false;
  }

  /** Stretched quadrics may also be tangent along an ellipse that is no line of either chart. */
  private findTangentEllipse(): void {
    const { pair, strays } = this;
    const best = (score: (point: Vec3) => number): Vec3 => strays.reduce((p, q) => (score(q) > score(p) ? q : p));
    const side = sub(
      best((point) => distance(point, strays[0])),
      strays[0],
    );
    const normalWith = (point: Vec3): Vec3 => cross(side, sub(point, strays[0]));
    const normal = normalWith(best((point) => norm(normalWith(point))));
    if (norm(normal) === 0) return;
    const section = exactSection(
      new SurfacePair(new PlaneSurface(Frame.about(strays[0], normal)), pair.a, pair.box, pair.tolerance),
    );
    for (const curve of section?.curves ?? [])
      if (curve instanceof Ellipse) this.addTangent({ curve, range: [0, curve.period] });
  }

  /** Any other curve of tangency is traced. Where it ends within the faces, other branches may begin. */
  private addTraced(point: Vec3): void {
    const line = traceTangency(this.pair, point);
    if (!line) return;
    const { curve, range } = line;
    if (curve.period === Infinity) for (const t of range) this.addSingularity(curve.point(t));
    this.tangents.push(curve);
  }

  private addTangent(line: CurveSegment): boolean {
    if (!this.isTangent(line)) return false;
    // Where the surfaces change sides along the curve, another branch crosses it.
    for (const junction of zerosAlong(line, (t) => this.partingAcross(line.curve, t))) this.addSingularity(junction);
    for (const other of this.tangents) this.addCrossings(line, other);
    this.tangents.push(line.curve);
    return true;
  }

  /** The surfaces may cross a little to one side, if they part by less than the tolerance before they do. */
  private isTangent({ curve, range: [from, to] }: CurveSegment): boolean {
    const { pair } = this;
    const inner = steps(from, to, (to - from) / 9).slice(1, -1);
    if (!inner.every((t) => pair.holds(curve.point(t)))) return false;
    if (distance(curve.point(inner[0]), curve.point(inner[4])) < LEAST_TANGENT * pair.size) return false;
    const parting = Math.max(...inner.map((t) => Math.abs(this.partingAcross(curve, t))));
    return inner.every((t) => norm(this.across(curve.point(t))) ** 2 <= 2 * pair.tolerance * parting);
  }

  private partingAcross(curve: EdgeCurve, t: number): number {
    const point = curve.point(t);
    const sideways = normalize(cross(this.pair.a.normal(point), curve.velocity(t)));
    return dot(this.pair.parting(point, sideways), sideways);
  }

  private addCrossings(line: CurveSegment, other: EdgeCurve): void {
    const side = (t: number): number => {
      const point = line.curve.point(t);
      const s = other.locate(point);
      const foot = other.point(s);
      const sideways = cross(this.pair.a.normal(foot), other.velocity(s));
      return dot(sideways, point) - dot(sideways, foot);
    };
    for (const point of zerosAlong(line, side)) if (this.passes(other, point)) this.addSingularity(point);
  }
}

/** A closed line is begun again clear of the surface, if need be: a contact across its ends would hide what is within it. */
function contactsRound({ curve, range }: CurveSegment, other: FaceSurface, tolerance: number): Contact[] {
  const contacts = contactsOf(curve, range, other, tolerance);
  const [first] = contacts;
  const isCut = first?.kind === 'end' && first.from === -Infinity && range[1] - range[0] >= WHOLE_PERIOD * curve.period;
  return isCut ? contactsOf(curve, [first.to, first.to + curve.period], other, tolerance) : contacts;
}

/** For functions of low degree, whose zeros are well apart. */
function zerosAlong({ curve, range: [from, to] }: CurveSegment, value: (t: number) => number): Vec3[] {
  const ts = steps(from + PAST_START * (to - from), to, (to - from) / 24);
  const values = ts.map(value);
  return ts.flatMap((t, i) =>
    i > 0 && values[i - 1] * values[i] < 0
      ? [curve.point(rootBetween(value, ts[i - 1], t, values[i - 1], values[i]))]
      : [],
  );
}
