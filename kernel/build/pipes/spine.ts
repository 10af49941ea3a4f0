import { angleBetween, ascending, spansOf, type BezierSpan } from '../../geometry/bending/spans.js';
import { curvatureAt } from '../../geometry/curve.js';
import type { Curve } from '../../geometry/nurbs-curve.js';
import { InputError } from '../../math/errors.js';
import { distance, norm, normalize, type Vec3 } from '../../math/vec3.js';

export interface SpinePoint {
  /** The parameter of the spine's NURBS form. */
  readonly t: number;
  readonly point: Vec3;
  readonly tangent: Vec3;
}

/** A stretch of the spine along which its curvature only rises or only falls. */
export interface Leg {
  readonly span: BezierSpan;
  readonly start: SpinePoint;
  readonly end: SpinePoint;
  readonly length: number;
  /** The largest curvature on it. */
  readonly curvature: number;
}

/** Tangents that differ by less than this many radians are the same. */
const LEAST_CORNER = 1e-9;

export function stationOn({ bezier }: BezierSpan, t: number): SpinePoint {
  const [point, velocity] = bezier.derivatives(t, 1);
  return { t, point, tangent: normalize(velocity) };
}

/** A curve with a tangent everywhere. */
export class Spine {
  readonly spans: BezierSpan[];
  /** Whether it comes back to its start, heading the same way. */
  readonly closed: boolean;

  constructor(readonly curve: Curve) {
    const spans = (this.spans = spansOf(curve.toNurbs(), 'spine'));
    const ends = spans.map((span) => [stationOn(span, span.from), stationOn(span, span.to)]);
    const isSmooth = (a: SpinePoint, b: SpinePoint): boolean => angleBetween(a.tangent, b.tangent) <= LEAST_CORNER;
    const corner = ends.find(([start], i) => i > 0 && !isSmooth(ends[i - 1][1], start));
    if (corner) throw new InputError('spine', `has a corner at t = ${curve.fromNurbsParameter(corner[0].t)}`);
    const [first, last] = [ends[0][0], ends[ends.length - 1][1]];
    const size = spans[0].bezier.points.reduce((most, point) => Math.max(most, norm(point)), 0);
    this.closed = distance(first.point, last.point) <= 1e-13 * size && isSmooth(first, last);
  }

  /** Legs from end to end, halved until each is `fine`. */
  legs(fine: (leg: Leg) => boolean, limit = 200_000): Leg[] {
    const legs: Leg[] = [];
    const visit = (span: BezierSpan, start: SpinePoint, end: SpinePoint): void => {
      const middle = stationOn(span, (start.t + end.t) / 2);
      const length = distance(start.point, middle.point) + distance(middle.point, end.point);
      const curvature = Math.max(curvatureAt(span.bezier, start.t), curvatureAt(span.bezier, end.t));
      const leg = { span, start, end, length, curvature };
      if (legs.length >= limit) throw new InputError('tolerance', `would need more than ${Math.floor(limit)} rings`);
      if (fine(leg)) return void legs.push(leg);
      visit(span, start, middle);
      visit(span, middle, end);
    };
    for (const span of this.spans) {
      // A turn of the curvature that is all but at a knot, or at another, would leave a sliver.
      const least = 1e-4 * (span.to - span.from);
      const turns = ascending(span.curvatureTurns());
      const cuts = turns.filter((t, i) => i === 0 || t === span.to || Math.min(t - turns[i - 1], span.to - t) > least);
      const stations = cuts.map((t) => stationOn(span, t));
      stations.slice(1).forEach((end, i) => visit(span, stations[i], end));
    }
    return legs;
  }
}
