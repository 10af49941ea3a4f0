/** A spine as the judge sees it: closely sampled, with a frame carried along it. */
import type { SplineCurve } from '../../format/geometry/splines.js';
import type { Point } from '../../format/index.js';
import { along, cross, dot, minus, norm, normalize, times } from '../space/vectors.js';
import { bendAwareSamples, gap, hollow, Locus, most, sorted, valley, valleys, zero } from './search.js';
import { Curve } from './splines.js';

export interface Section {
  readonly point: Point;
  readonly tangent: Point;
}

export class TrueSpine {
  readonly curve: Curve;
  readonly locus: Locus;
  readonly closed: boolean;
  private readonly sections: Section[];
  /** How far the tangent has turned by each sample. */
  private readonly turned = [0];

  constructor(
    spline: SplineCurve,
    private readonly rounding: number,
  ) {
    this.curve = new Curve(spline);
    this.locus = Locus.of(this.curve, bendAwareSamples(this.curve, 8));
    const sections = (this.sections = this.locus.places.map((t) => this.section(t)));
    const [first, last] = [sections[0], sections[sections.length - 1]];
    this.closed = gap(first.point, last.point) <= rounding && gap(first.tangent, last.tangent) <= 1e-9;
    sections.slice(1).forEach(({ tangent }, i) => this.turned.push(this.turned[i] + gap(tangent, sections[i].tangent)));
  }

  section(t: number): Section {
    const [point, velocity] = this.curve.jet(t);
    return { point, tangent: normalize(velocity) };
  }

  curvatureAt(t: number): number {
    return Math.max(norm(this.curve.bend(t)), norm(this.curve.bend(t, true)));
  }

  /** The least radius at which the discs at two parameters share a point. */
  meetingRadius(s: number, t: number): number {
    const [p, q] = [this.section(s), this.section(t)];
    const chord = minus(q.point, p.point);
    const square = [p, q].every(
      ({ tangent }) => Math.abs(dot(chord, tangent)) <= 1e-6 * norm(chord) + 100 * this.rounding,
    );
    return square ? norm(chord) / 2 : discsMeet(p, q);
  }

  /** The least radius that the judge finds to be unsafe. It can err only upwards. */
  safeRadius(): number {
    const local = 1 / most(this.locus.places.map((t) => this.curvatureAt(t)));
    const bodies = Math.min(local, ...this.nearestApproaches(local));
    return this.closed ? bodies : Math.min(bodies, ...this.endRadii(0), ...this.endRadii(this.sections.length - 1));
  }

  private nearestApproaches(limit: number): number[] {
    const { points, places } = this.locus;
    const { from, to } = this.curve;
    const whole = this.turned[points.length - 1];
    const hollows = points.flatMap((p, i) =>
      points.flatMap((q, j) => {
        const turn = this.turned[j] - this.turned[i];
        if (turn < 2.8 || (this.closed && whole - turn < 2.8) || gap(p, q) > 4 * limit + 2 * gap(q, points[j - 1]))
          return [];
        const lowest = [-1, 0, 1].every((k) =>
          [-1, 0, 1].every((l) => gap(points[i + k] ?? p, points[j + l] ?? q) >= gap(p, q)),
        );
        return lowest ? [{ i, j, distance: gap(p, q) }] : [];
      }),
    );
    const at = (share: number) => from + share * (to - from);
    return hollows
      .sort((a, b) => a.distance - b.distance)
      .slice(0, 3)
      .map(({ i, j }) => {
        const [a, b] = [i, j].map((k) => (places[k] - from) / (to - from));
        const [s, t] = hollow(
          ([x, y]) => gap(this.curve.point(at(x)), this.curve.point(at(y))),
          [a, b],
          0.5 / points.length,
          1e-9,
        ).map(at);
        return Math.abs(s - t) < 1e-3 * (to - from) || (this.closed && Math.abs(s - t) > 0.999 * (to - from))
          ? Infinity
          : this.meetingRadius(s, t);
      });
  }

  private endRadii(index: number): number[] {
    const end = this.sections[index];
    const far = this.locus.places.filter((_, i) => Math.abs(this.turned[i] - this.turned[index]) > 1.4);
    // Also where the spine passes through the end's plane, near which the discs meet if they do at all.
    const height = (t: number) => dot(minus(this.curve.point(t), end.point), end.tangent);
    const heights = far.map(height);
    const passes = far.slice(1).flatMap((t, i) => (heights[i] * heights[i + 1] < 0 ? [zero(height, far[i], t)] : []));
    const radiusAt = (t: number) => discsMeet(end, this.section(t));
    return valleys(radiusAt, sorted([...far, ...passes]), 1e3 * this.rounding).map(radiusAt);
  }
}

/** Walks along the line in which the discs' planes meet, to the point whose farther centre is nearest. */
function discsMeet(p: Section, q: Section): number {
  const line = cross(p.tangent, q.tangent);
  if (norm(line) < 1e-7) return Infinity;
  const [way, chord] = [normalize(line), minus(q.point, p.point)];
  const aside = cross(way, p.tangent);
  const start = times(aside, dot(chord, q.tangent) / dot(aside, q.tangent));
  const [near, far] = [norm(start), gap(along(start, way, dot(chord, way)), chord)];
  const length = Math.abs(dot(chord, way));
  const farther = (x: number) => Math.max(Math.sqrt(near * near + x * x), Math.sqrt(far * far + (length - x) ** 2));
  return farther(valley(farther, 0, length / 2, length, 36));
}

/** The frame that does not turn about the tangent, by Runge and Kutta. Round a closed spine its lag is spread by length. */
export class Frames {
  readonly length: number;
  private readonly states: { across: Point; length: number }[];
  private readonly lag: number;

  constructor(
    private readonly spine: TrueSpine,
    across: Point,
  ) {
    const { places } = spine.locus;
    const { tangent } = spine.section(places[0]);
    this.states = [{ across: normalize(along(across, tangent, -dot(across, tangent))), length: 0 }];
    places.slice(1).forEach((t, i) => this.states.push(this.advance(i, t)));
    const [first, last] = [this.states[0], this.states[places.length - 1]];
    this.length = last.length;
    this.lag = spine.closed
      ? Math.atan2(dot(cross(last.across, first.across), tangent), dot(last.across, first.across))
      : 0;
  }

  /** The section's x and y axes. */
  axes(t: number): [Point, Point] {
    const { across, length } = this.advance(
      Math.max(
        0,
        this.spine.locus.places.findLastIndex((place) => place <= t),
      ),
      t,
    );
    const { tangent } = this.spine.section(t);
    const angle = (this.lag * length) / this.length;
    const x = normalize(along(times(across, Math.cos(angle)), cross(tangent, across), Math.sin(angle)));
    return [x, cross(tangent, x)];
  }

  private advance(index: number, to: number): { across: Point; length: number } {
    const from = this.spine.locus.places[index];
    const { across, length } = this.states[index];
    const jets = [this.spine.curve.jet(from), this.spine.curve.jet((from + to) / 2), this.spine.curve.jet(to, true)];
    const rate = ([, velocity, second]: Point[], x: Point) =>
      cross(times(cross(velocity, second), 1 / dot(velocity, velocity)), x);
    const h = to - from;
    const a = rate(jets[0], across);
    const b = rate(jets[1], along(across, a, h / 2));
    const c = rate(jets[1], along(across, b, h / 2));
    const d = rate(jets[2], along(across, c, h));
    const speeds = jets.map(([, velocity]) => norm(velocity));
    return {
      across: along(across, along(along(a, d, 1), along(b, c, 1), 2), h / 6),
      length: length + (h * (speeds[0] + 4 * speeds[1] + speeds[2])) / 6,
    };
  }
}
