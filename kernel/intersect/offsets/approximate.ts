/** Quintic splines that follow an offset with the progenitor's own parameters, to a proven bound. */
import { ascending, quotientOf, stepsOver, type Quotient } from '../../geometry/bending/spans.js';
import { basisRow, LeastSquares, transpose } from '../../geometry/fitting/least-squares.js';
import { NurbsCurve } from '../../geometry/nurbs-curve.js';
import { NurbsSurface } from '../../geometry/nurbs-surface.js';
import { breaksOf, findSpan } from '../../geometry/spline.js';
import { normalAt } from '../../geometry/surface.js';
import { RefusalError } from '../../math/errors.js';
import { add, addScaled, distance as distanceBetween, dot, norm, scale, sub, type Vec3 } from '../../math/vec3.js';
import { offsetErrorBound, restricted } from './bound.js';

const DEGREE = 5;
const MAX_CELLS = 40_000;
const MAX_ROUNDS = 40;

/** To the right of the direction of travel, seen from +z, when `distance` is positive. */
export function offsetPoint(curve: NurbsCurve, t: number, distance: number): Vec3 {
  const [point, velocity] = curve.derivatives(t, 1);
  return addScaled(point, [velocity[1], -velocity[0], 0], distance / norm(velocity));
}

export const surfaceOffsetPoint = (surface: NurbsSurface, u: number, v: number, distance: number): Vec3 =>
  addScaled(surface.point(u, v), normalAt(surface, u, v), distance);

/** The knots of the approximation in one direction. They start as the progenitor's, and are refined. */
class Axis {
  knots: number[];
  breaks: number[];

  constructor(
    private readonly ownDegree: number,
    private readonly ownKnots: readonly number[],
  ) {
    this.breaks = breaksOf(ownDegree, ownKnots);
    const counts = new Map<number, number>();
    for (const knot of ownKnots) counts.set(knot, (counts.get(knot) ?? 0) + 1);
    // An offset has one continuous derivative fewer than its progenitor.
    const repeats = (knot: number, i: number): number =>
      i === 0 || i === this.breaks.length - 1
        ? DEGREE + 1
        : Math.min(DEGREE, Math.max(1, DEGREE + 1 - ownDegree + (counts.get(knot) ?? 0)));
    this.knots = this.breaks.flatMap((knot, i) => new Array<number>(repeats(knot, i)).fill(knot));
  }

  get cells(): number {
    return this.breaks.length - 1;
  }

  /** Greville's abscissae, at which interpolation is well conditioned. */
  sites(): number[] {
    const { knots } = this;
    const rise = (i: number): number =>
      knots.slice(i + 1, i + 1 + DEGREE).reduce((sum, t) => sum + t - knots[i + 1], 0);
    return Array.from({ length: knots.length - DEGREE - 1 }, (_, i) => knots[i + 1] + rise(i) / DEGREE);
  }

  /** The control points of the spline through `f` at the sites, and how far it misses `f` in each cell. */
  follow(f: (t: number) => Vec3): { controls: Vec3[]; misses: number[] } {
    const controls = this.through(this.sites().map(f));
    const spline = NurbsCurve.of({ points: controls, degree: DEGREE, knots: this.knots });
    const miss = (cell: number, share: number): number => {
      const t = this.breaks[cell] + share * (this.breaks[cell + 1] - this.breaks[cell]);
      return distanceBetween(spline.point(t), f(t));
    };
    return { controls, misses: this.breaks.slice(1).map((_, cell) => Math.max(miss(cell, 0.11), miss(cell, 0.53))) };
  }

  through(values: readonly Vec3[]): Vec3[] {
    const system = new LeastSquares(values.length, DEGREE + 1);
    this.sites().forEach((t, i) => system.add(basisRow(DEGREE, this.knots, t), values[i]));
    return system.solve();
  }

  /** Cuts each cell whose error is more than `goal`, and says whether there was any. */
  refine(errors: readonly number[], goal: number): boolean {
    const added = errors.flatMap((error, cell) => {
      if (error <= goal) return [];
      const parts = Math.min(4, Math.max(2, Math.ceil((error / goal) ** (1 / (DEGREE + 1))) || 2));
      return stepsOver(this.breaks[cell], this.breaks[cell + 1], parts).slice(1, -1);
    });
    this.breaks = ascending([...this.breaks, ...added]);
    this.knots = [...this.knots, ...added].sort((a, b) => a - b);
    return added.length > 0;
  }

  /** For each cell, the progenitor's piece that holds it, and the shares of that piece between which it lies. */
  places(): { piece: number; from: number; to: number }[] {
    const own = breaksOf(this.ownDegree, this.ownKnots);
    const padded = [own[0], ...own, own[own.length - 1]];
    return this.breaks.slice(1).map((end, cell) => {
      const piece = findSpan(1, padded, this.breaks[cell]) - 1;
      const share = (t: number): number => (t - own[piece]) / (own[piece + 1] - own[piece]);
      return { piece, from: share(this.breaks[cell]), to: share(end) };
    });
  }
}

const greatest = (values: readonly number[]): number => values.reduce((a, b) => Math.max(a, b), 0);

/** Coefficients overstate an error that swings to and fro, so samples must do this much better than the tolerance. */
const HEADROOM = 6;

/**
 * Lines and circular arcs have offsets of their own form, which moving each leg of the control polygon gives. The result
 * shares its denominator with the curve, so the miss is of low degree, and a few samples bound it.
 */
export function exactCurveOffset(curve: NurbsCurve, distance: number, noise: number): NurbsCurve | undefined {
  const { degree } = curve;
  if (degree > 2) return undefined;
  const points: Vec3[] = [];
  const weights: number[] = [];
  for (const piece of curve.beziers()) {
    const own = piece.points;
    const [first, last] = piece.domain.map((t) => sub(offsetPoint(piece, t, distance), piece.point(t)));
    const middle = scale(add(first, last), 1 / (1 + dot(first, last) / (distance * distance)));
    const moved = own.map((point, i) => add(point, i === 0 ? first : i === degree ? last : middle));
    if (!moved.flat().every(Number.isFinite)) return undefined;
    const candidate = NurbsCurve.of({ points: moved, weights: piece.weights, degree, knots: piece.knots });
    const misses = (t: number): boolean => distanceBetween(candidate.point(t), offsetPoint(piece, t, distance)) > noise;
    if (stepsOver(...piece.domain, 3 * degree).some(misses)) return undefined;
    if (points.length > 0 && distanceBetween(moved[0], points[points.length - 1]) > noise) return undefined;
    weights.push(...piece.weights.slice(points.length > 0 ? 1 : 0));
    points.push(...moved.slice(points.length > 0 ? 1 : 0));
  }
  const knots = curve.breaks.flatMap((knot) => new Array<number>(degree).fill(knot));
  return NurbsCurve.of({ points, weights, degree, knots: [curve.domain[0], ...knots, curve.domain[1]] });
}

/** `curve` must have no corner. */
export function approximateCurveOffset(
  curve: NurbsCurve,
  distance: number,
  tolerance: number,
): { curve: NurbsCurve; errorBound: number } {
  const axis = new Axis(curve.degree, curve.knots);
  const pieces = curve.beziers().map(quotientOf);
  for (let round = 0; round < MAX_ROUNDS && axis.cells <= MAX_CELLS + 4 * pieces.length; round++) {
    const { controls, misses } = axis.follow((t) => offsetPoint(curve, t, distance));
    if (axis.refine(misses, tolerance / HEADROOM)) continue;
    const result = NurbsCurve.of({ points: controls, degree: DEGREE, knots: axis.knots });
    const cells = result.beziers().map(quotientOf);
    const bounds = axis
      .places()
      .map(({ piece, from, to }, i) => offsetErrorBound(cells[i], restricted(pieces[piece], 0, from, to), distance));
    if (!axis.refine(bounds, tolerance)) return { curve: result, errorBound: greatest(bounds) };
  }
  throw new RefusalError(`the offset cannot be followed to within ${tolerance}`, curve.point(curve.domain[0]));
}

/** `surface` must have a normal everywhere, and no crease. */
export function approximateSurfaceOffset(
  surface: NurbsSurface,
  distance: number,
  tolerance: number,
): { surface: NurbsSurface; errorBound: number } {
  const [u, v] = [0, 1].map((k) => new Axis(surface.degree[k], surface.knots[k]));
  const pieces = surface.beziers().map((row) => row.map(quotientOf));
  const at = (s: number, t: number): Vec3 => surfaceOffsetPoint(surface, s, t, distance);
  const worstOf = (lines: readonly number[][]): number[] => transpose(lines).map(greatest);
  for (let round = 0; round < MAX_ROUNDS && u.cells * v.cells <= MAX_CELLS; round++) {
    // Each direction is judged by lines that run along it, so that only the one at fault is refined.
    const alongU = worstOf(midlines(v).map((t) => u.follow((s) => at(s, t)).misses));
    const alongV = worstOf(midlines(u).map((s) => v.follow((t) => at(s, t)).misses));
    if ([u.refine(alongU, tolerance / HEADROOM / 3), v.refine(alongV, tolerance / HEADROOM / 3)].includes(true))
      continue;
    const sites = v.sites();
    const rows = u.sites().map((s) => v.through(sites.map((t) => at(s, t))));
    const points = transpose(transpose(rows).map((column) => u.through(column)));
    const result = NurbsSurface.of({ points, degree: [DEGREE, DEGREE], knots: [u.knots, v.knots] });
    const bounds = cellBounds(result, pieces, u, v, distance);
    const errorBound = greatest(bounds.flat());
    if (errorBound <= tolerance) return { surface: result, errorBound };
    u.refine(bounds.map(greatest), tolerance);
    v.refine(worstOf(bounds), tolerance);
  }
  throw new RefusalError(`the offset cannot be followed to within ${tolerance} in ${MAX_CELLS} patches`);
}

const midlines = ({ breaks }: Axis): number[] =>
  breaks.length > 4 ? breaks : ascending([...breaks, ...stepsOver(breaks[0], breaks[breaks.length - 1], 3)]);

function cellBounds(result: NurbsSurface, pieces: Quotient[][], u: Axis, v: Axis, distance: number): number[][] {
  const cells = result.beziers();
  const columns = v.places();
  return u.places().map((row, i) => {
    const strip = pieces[row.piece].map((piece) => restricted(piece, 0, row.from, row.to));
    return columns.map(({ piece, from, to }, j) =>
      offsetErrorBound(quotientOf(cells[i][j]), restricted(strip[piece], 1, from, to), distance),
    );
  });
}
