/** The offset of a plane path by its definition: each point moved along its normal, and an arc round each corner. */
import type { SplineCurve } from '../../format/geometry/splines.js';
import { ringArea, type Point, type Point2 } from '../../format/index.js';
import { along, dot, normalize, times } from '../space/vectors.js';
import { bendAwareSamples, evenly, gap, Locus, most, sorted, zero } from './search.js';
import { Curve } from './splines.js';

/** A smooth part of the progenitor, or a corner of it. */
export interface Part {
  /** Which curve of the path it lies on, or ends. */
  readonly of: number;
  readonly corner: boolean;
  readonly places: readonly number[];
  /** The point, the unit normal on the offset's side, and how the point and the normal move. */
  at(t: number, below?: boolean): { foot: Point; normal: Point; velocity: Point; swing: Point };
  /** Positive where the offset runs forwards, for a distance that is not negative. */
  stretch(t: number, distance: number, below?: boolean): number;
}

export const sideOf = (a: Point, b: Point): number => a[0] * b[1] - a[1] * b[0];

export class TrueOffset {
  readonly parts: Part[] = [];
  readonly curves: Curve[];
  readonly loci: Locus[];
  readonly progenitor: Locus[];

  /** @param side 1 for the right of the direction of travel, and -1 for the left */
  constructor(
    path: readonly SplineCurve[],
    readonly side: number,
    readonly distance: number,
    rounding: number,
  ) {
    const curves = (this.curves = path.map((spline) => new Curve(spline)));
    const samples = curves.map((curve) => bendAwareSamples(curve, curve.basis.degree === 1 ? 6 : 12));
    this.progenitor = curves.map((curve, i) => Locus.of(curve, samples[i]));
    const last = curves[curves.length - 1];
    const closed = gap(curves[0].point(curves[0].from), last.point(last.to)) <= rounding;
    curves.forEach((curve, of) => {
      let from = curve.from;
      for (const knot of curve.basis.breaks.slice(1)) {
        const next = knot < curve.to ? curve : closed ? curves[(of + 1) % curves.length] : curves.at(of + 1);
        const corner = next && this.corner(of, curve.jet(knot, true), next.jet(knot < curve.to ? knot : next.from)[1]);
        if (!corner && knot < curve.to) continue;
        this.parts.push(
          this.smooth(
            of,
            samples[of].filter((t) => t >= from && t <= knot),
          ),
          ...(corner ? [corner] : []),
        );
        from = knot;
      }
    });
    this.loci = this.parts.map((part) => new Locus((t, below) => this.motion(part, t, below), part.places));
  }

  /** The point of the offset, and its velocity. */
  motion(part: Part, t: number, below = false, distance = this.distance): Point[] {
    const { foot, normal, velocity, swing } = part.at(t, below);
    return [along(foot, normal, distance), along(velocity, swing, distance)];
  }

  /** The greatest curvature towards the offset's side, or 0. */
  sharpest(): number {
    const smooth = this.parts.filter(({ corner }) => !corner);
    return Math.max(
      0,
      most(
        smooth.flatMap((part) => part.places.flatMap((t) => [1 - part.stretch(t, 1), 1 - part.stretch(t, 1, true)])),
      ),
    );
  }

  /** The ranges of a part's parameter in which the offset at some distance runs backwards. */
  folds(part: Part, distance: number): Point2[] {
    const f = (t: number) => part.stretch(t, distance);
    const backwards = part.places.map((t) => f(t) < 0);
    const ends = part.places.flatMap((t, i) => {
      const change = i > 0 && backwards[i] !== backwards[i - 1] ? [zero(f, part.places[i - 1], t)] : [];
      return backwards[i] && (i === 0 || i === part.places.length - 1) ? [...change, t] : change;
    });
    return ends.flatMap((t, i): Point2[] => (i % 2 === 1 ? [[ends[i - 1], t]] : []));
  }

  private smooth(of: number, places: number[]): Part {
    const { side } = this;
    const curve = this.curves[of];
    const fromBelow = (t: number, below = false) => t > places[0] && (below || t >= places[places.length - 1]);
    const at = (t: number, below?: boolean) => {
      const [foot, velocity, second] = curve.jet(t, fromBelow(t, below));
      const [x, y] = normalize(velocity);
      const bend = sideOf(velocity, second) / dot(velocity, velocity) ** 1.5;
      return { foot, normal: times([y, -x, 0], side), velocity, swing: times(velocity, side * bend), bend };
    };
    return { of, corner: false, places, at, stretch: (t, distance, below) => 1 + side * distance * at(t, below).bend };
  }

  private corner(of: number, [foot, arriving]: Point[], leaving: Point): Part | undefined {
    const { side } = this;
    const angle = Math.atan2(sideOf(arriving, leaving), dot(arriving, leaving));
    if (Math.abs(angle) < 1e-10) return undefined;
    const turn = Math.PI - Math.abs(angle) < 1e-10 ? side * Math.PI : angle;
    const at = (share: number) => {
      const heading = Math.atan2(arriving[1], arriving[0]) + share * turn;
      const [x, y] = [Math.cos(heading), Math.sin(heading)];
      return {
        foot,
        normal: times([y, -x, 0], side),
        velocity: [0, 0, 0] as const,
        swing: times([x, y, 0], side * turn),
      };
    };
    return { of, corner: true, places: sorted(evenly(Math.ceil(Math.abs(turn) * 5))), at, stretch: () => side * turn };
  }
}

/** The offset of each ring of a region, on the side that grows the region if `distance` is positive. */
export function ringOffsets(profile: readonly SplineCurve[][], distance: number, rounding: number): TrueOffset[] {
  return profile.map((ring, i) => {
    const points = ring
      .map((spline) => new Curve(spline))
      .flatMap((curve) => curve.basis.samples(8).map((t) => curve.point(t)));
    const side = Math.sign(ringArea(points.map(([x, y]) => [x, y]))) * (i === 0 ? 1 : -1) * Math.sign(distance);
    return new TrueOffset(ring, side, Math.abs(distance), rounding);
  });
}
