/** Checks on what is to be offset, and the offset's pieces as NURBS. */
import { isLevel, spansOf } from '../../geometry/bending/spans.js';
import { boxAround, magnitudeOf } from '../../geometry/boxes/box.js';
import { Circle } from '../../geometry/conics.js';
import { Frame } from '../../geometry/frame.js';
import { NurbsCurve, type Curve } from '../../geometry/nurbs-curve.js';
import { InputError, requireFinite, requirePositive } from '../../math/errors.js';
import { cross, distance as distanceBetween, scale, type Vec3 } from '../../math/vec3.js';
import { approximateCurveOffset, exactCurveOffset } from './approximate.js';
import { cornerBetween, type OffsetArc, type Step } from './arcs.js';

export interface OffsetOptions {
  /** How far the result may be from the true offset. By default 1e-6 of its size for curves, and 1e-4 for surfaces. */
  tolerance?: number;
}

/** The checked tolerance, and the size of rounding. `points` are the progenitor's control points. */
export function offsetAccuracyOf(
  points: readonly Vec3[],
  distance: number,
  options: OffsetOptions,
  relativeDefault: number,
): { tolerance: number; noise: number } {
  requireFinite('distance', distance);
  if (distance === 0) throw new InputError('distance', 'must not be zero');
  const bounds = boxAround(points);
  const size = distanceBetween(bounds.min, bounds.max) + Math.abs(distance);
  const noise = 16 * Number.EPSILON * (magnitudeOf(bounds) + size);
  const least = 1e5 * noise;
  const tolerance = options.tolerance ?? Math.max(least, relativeDefault * size);
  requirePositive('tolerance', tolerance);
  if (tolerance < least) throw new InputError('tolerance', `must be at least ${least} at these coordinates`);
  if (Math.abs(distance) < least) throw new InputError('distance', `must be at least ${least} at these coordinates`);
  return { tolerance: Math.min(tolerance, Math.abs(distance)), noise };
}

export function requireLevel(parameter: string, curves: readonly NurbsCurve[]): void {
  if (curves.length === 0) throw new InputError(parameter, 'needs at least one curve');
  if (!isLevel(curves.flatMap((curve) => curve.points)))
    throw new InputError(parameter, 'must lie in a plane of constant z');
}

export const asNurbs = (curves: Curve | readonly Curve[]): NurbsCurve[] =>
  [curves].flat().map((curve) => curve.toNurbs());

/** Curves that follow one another. */
export class CompositeCurve {
  readonly steps: Step[];
  readonly closed: boolean;

  constructor(
    readonly curves: readonly NurbsCurve[],
    private readonly parameter: string,
    private readonly noise: number,
  ) {
    const place = (i: number): string => (curves.length > 1 ? `${parameter}[${i}]` : parameter);
    const gaps = curves.map((curve, i) => {
      const previous = curves[(i + curves.length - 1) % curves.length];
      return distanceBetween(previous.point(previous.domain[1]), curve.point(curve.domain[0]));
    });
    const torn = gaps.findIndex((gap, i) => i > 0 && gap > noise);
    if (torn > 0) throw new InputError(place(torn), `starts ${gaps[torn]} from the end of the curve before it`);
    this.closed = gaps[0] <= noise;
    this.steps = curves.flatMap((curve, i) => spansOf(curve, place(i)).map((span) => ({ span, curve: i })));
  }

  reversed(): CompositeCurve {
    return new CompositeCurve(this.curves.map((curve) => curve.reversed()).reverse(), this.parameter, this.noise);
  }
}

/** A piece of an untrimmed offset. */
export interface OffsetPiece {
  /** Has the parameters of the curve that it follows, unless it rounds a corner. */
  readonly curve: NurbsCurve;
  /** The index of that curve; for a corner, of the one that arrives there. */
  readonly of: number;
  readonly corner: boolean;
}

/** The arc that carries the offset round the corner at the end of a step, by the angle turned. */
function cornerCircle({ span }: Step, corner: number, distance: number): Circle {
  const [x, y] = span.tangent(span.to);
  const outwards = scale([y, -x, 0], Math.sign(distance));
  const axis: Vec3 = [0, 0, Math.sign(corner)];
  const frame = new Frame(span.bezier.point(span.to), outwards, cross(axis, outwards), axis);
  return new Circle(frame, Math.abs(distance), [0, Math.abs(corner)]);
}

/** The untrimmed offset of paths as NURBS, from which trimmed parts are cut. */
export class Approximation {
  readonly pieces: OffsetPiece[] = [];
  errorBound = 0;
  private readonly curveOf = new Map<Step, NurbsCurve>();

  constructor(
    paths: readonly CompositeCurve[],
    private readonly distance: number,
    tolerance: number,
    private readonly noise: number,
  ) {
    for (const { steps, curves, closed } of paths) {
      let first = 0;
      steps.forEach((step, i) => {
        const next = closed ? steps[(i + 1) % steps.length] : steps.at(i + 1);
        const corner = next ? cornerBetween(step, next, distance) : 0;
        if (corner === 0 && steps.at(i + 1)?.curve === step.curve) return;
        const smooth =
          first === i ? step.span.bezier : curves[step.curve].trimmed([steps[first].span.from, step.span.to]);
        const exact = exactCurveOffset(smooth, distance, noise);
        const { curve, errorBound } = exact
          ? { curve: exact, errorBound: 8 * noise }
          : approximateCurveOffset(smooth, distance, tolerance);
        this.errorBound = Math.max(this.errorBound, errorBound);
        this.pieces.push({ curve, of: step.curve, corner: false });
        for (; first <= i; first++) this.curveOf.set(steps[first], curve);
        if (corner === 0) return;
        this.pieces.push({ curve: cornerCircle(step, corner, distance).toNurbs(), of: step.curve, corner: true });
      });
    }
  }

  /** The curves along a path of arcs, each ending exactly where the next starts, and how far an end was moved for that. */
  along(arcs: readonly OffsetArc[], closed: boolean): { curves: NurbsCurve[]; moved: number } {
    const parts: { source: NurbsCurve | OffsetArc['track']; first: OffsetArc; last: OffsetArc }[] = [];
    for (const arc of arcs) {
      const source = (arc.track.corner === undefined && this.curveOf.get(arc.track.step)) || arc.track;
      const part = parts.at(-1);
      if (part?.source === source && part.last.end.t === arc.start.t) part.last = arc;
      else parts.push({ source, first: arc, last: arc });
    }
    const isPoint = ({ first, last }: (typeof parts)[number]): boolean =>
      first === last && distanceBetween(first.start.point, last.end.point) <= this.noise;
    const kept = parts.filter((part) => !isPoint(part));
    let moved = 0;
    const curves = kept.map(({ source, first, last }, i) => {
      const whole =
        source instanceof NurbsCurve ? source : cornerCircle(source.step, source.corner ?? 0, this.distance);
      const { points, weights, degree, knots } = whole.trimmed([first.start.t, last.end.t]).toNurbs();
      const end = (closed ? kept[(i + 1) % kept.length] : kept.at(i + 1))?.first.start.point ?? last.end.point;
      const shifts = [distanceBetween(points[0], first.start.point), distanceBetween(points[points.length - 1], end)];
      moved = Math.max(moved, ...shifts);
      return NurbsCurve.of({ points: points.with(0, first.start.point).with(-1, end), weights, degree, knots });
    });
    return { curves, moved };
  }
}
