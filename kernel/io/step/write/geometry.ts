import { PlaneSurface, RoundRevolution, roundSurface, RuledRevolution } from '../../../geometry/analytic/index.js';
import { Circle, Line } from '../../../geometry/conics.js';
import type { Range } from '../../../geometry/curve.js';
import type { EdgeCurve } from '../../../geometry/edge-curve.js';
import { Frame } from '../../../geometry/frame.js';
import { NurbsCurve, type Curve } from '../../../geometry/nurbs-curve.js';
import { NurbsFaceSurface } from '../../../geometry/nurbs-face-surface.js';
import type { NurbsSurface } from '../../../geometry/nurbs-surface.js';
import { projected } from '../../../geometry/spline.js';
import { StretchedSurface } from '../../../geometry/stretched.js';
import { RevolutionSurface } from '../../../geometry/swept.js';
import { RefusalError } from '../../../math/errors.js';
import type { Transform } from '../../../math/transform.js';
import { addScaled, distance, dot, norm, normalize, scale, sub, type Vec3 } from '../../../math/vec3.js';
import type { Edge } from '../../../topology/edge.js';
import { list, real, type Entities, type Ref } from './entities.js';
import type { Tile } from './layout.js';

/** Splines from other files are seldom of a higher degree, and traced curves nearly always. */
const MOST_DEGREE = 9;

/** The curve of an edge, running the same way. Traced curves become cubic splines within `accuracy`. */
export function writeCurve(out: Entities, edge: Edge, accuracy: number): Ref {
  const { curve } = edge;
  if (curve.kind === 'chebyshev') {
    const exact = curve.toNurbs(edge.range);
    return writeSpline(out, exact.degree <= MOST_DEGREE ? exact.trimmed(edge.range) : cubicAlong(edge, accuracy));
  }
  if (curve.kind === 'line') {
    const vector = out.item('VECTOR', out.direction(normalize(curve.direction)), real(1));
    return out.item('LINE', out.point(curve.point(edge.t0)), vector);
  }
  if (curve instanceof Circle) return out.item('CIRCLE', out.placement(curve.frame), real(curve.radius));
  const { frame, radiusX, radiusY } = curve;
  const placement = out.placement(radiusX >= radiusY ? frame : { origin: frame.origin, z: frame.z, x: frame.y });
  return out.item('ELLIPSE', placement, real(Math.max(radiusX, radiusY)), real(Math.min(radiusX, radiusY)));
}

interface Sample {
  readonly t: number;
  readonly point: Vec3;
  readonly tangent: Vec3;
}

const MAX_HALVINGS = 10;

/** A break this near an end of an edge, as a share of a piece, would leave a span too short to have a sound tangent. */
const LEAST_SPAN = 1e-3;

/** Unit tangents over knots spaced by chord length make the spline C¹, whatever the curve's own speed. */
function cubicAlong({ curve, t0, t1 }: Edge, accuracy: number): NurbsCurve {
  const sampleAt = (t: number): Sample => ({ t, point: curve.point(t), tangent: normalize(curve.velocity(t)) });
  const refine = (a: Sample, b: Sample, depth: number): Sample[] => {
    if (depth === MAX_HALVINGS || [0.25, 0.5].every((s) => strayOf(curve, a, b, s) <= accuracy)) return [b];
    const middle = sampleAt((a.t + b.t) / 2);
    return [...refine(a, middle, depth + 1), ...refine(middle, b, depth + 1)];
  };
  const breaks = curve.subdivision(t0, t1).filter((t) => t === t0 || t === t1 || Math.min(t - t0, t1 - t) > LEAST_SPAN);
  const ends = breaks.map(sampleAt);
  const samples = [ends[0], ...ends.slice(1).flatMap((end, i) => refine(ends[i], end, 0))];
  const knots = [0];
  const controls = [samples[0].point];
  samples.slice(1).forEach((sample, i) => {
    knots.push(knots[i] + distance(samples[i].point, sample.point));
    controls.push(...innerControls(samples[i], sample));
  });
  controls.push(samples[samples.length - 1].point);
  const doubled = [0, 0, ...knots.flatMap((knot) => [knot, knot]), knots[knots.length - 1], knots[knots.length - 1]];
  return NurbsCurve.of({ points: controls, degree: 3, knots: doubled });
}

/** The multiplicities of the distinct knots, and those. */
function knotLists(knots: readonly number[]): [string, string] {
  const counts = new Map<number, number>();
  for (const knot of knots) counts.set(knot, (counts.get(knot) ?? 0) + 1);
  return [list([...counts.values()]), list([...counts.keys()].map(real))];
}

function writeSpline(out: Entities, { degree, points, knots }: NurbsCurve): Ref {
  const controls = list(points.map((point) => out.point(point)));
  const shape = [degree, controls, '.UNSPECIFIED.', '.U.', '.F.'];
  return out.item('B_SPLINE_CURVE_WITH_KNOTS', ...shape, ...knotLists(knots), '.UNSPECIFIED.');
}

function innerControls(a: Sample, b: Sample): Vec3[] {
  const third = distance(a.point, b.point) / 3;
  return [addScaled(a.point, a.tangent, third), addScaled(b.point, b.tangent, -third)];
}

/** How far from the curve the cubic between two samples is at the fraction s. */
function strayOf(curve: EdgeCurve, a: Sample, b: Sample, s: number): number {
  const weights = [(1 - s) ** 3, 3 * s * (1 - s) ** 2, 3 * s * s * (1 - s), s ** 3];
  const controls = [a.point, ...innerControls(a, b), b.point];
  const point = controls.reduce((sum, control, i) => addScaled(sum, control, weights[i]), [0, 0, 0]);
  let t = a.t + s * (b.t - a.t);
  for (let round = 0; round < 3; round++) {
    const velocity = curve.velocity(t);
    t += dot(sub(point, curve.point(t)), velocity) / norm(velocity) ** 2;
  }
  return distance(point, curve.point(t));
}

/** The surface of a tile, with the surface's normal, and with its seam and poles out of the tile's way. */
export function writeSurface(out: Entities, { chart, ranges, isLune }: Tile): Ref {
  const [base, map] = chart instanceof StretchedSurface ? [chart.base, chart.map] : [chart, undefined];
  if (base instanceof PlaneSurface) return out.item('PLANE', out.placement(base.frame));
  if (base instanceof RoundRevolution && isLune) {
    // A lune lies along the equator of a chart whose axis runs across it.
    const middle = (ranges[0][0] + ranges[0][1]) / 2;
    const [cos, sin] = [Math.cos(middle), Math.sin(middle)];
    const frame = Frame.about(base.frame.origin, base.frame.vector(-sin, cos), base.frame.vector(cos, sin));
    return writeRevolved(
      out,
      roundSurface(frame, 0, base.minor),
      [
        [-1.9, 1.9],
        [-1.25, 1.25],
      ],
      map,
    );
  }
  if (base instanceof RoundRevolution || base instanceof RuledRevolution) return writeRevolved(out, base, ranges, map);
  if (base instanceof NurbsFaceSurface) return writeNurbs(out, base);
  throw new RefusalError(`a ${base.kind} surface has no form in STEP`);
}

function writeRevolved(
  out: Entities,
  base: RoundRevolution | RuledRevolution,
  [u, v]: readonly [Range, Range],
  map?: Transform,
): Ref {
  const { frame } = base;
  if (map || (base.kind === 'torus' && !base.periodic[1])) {
    const rational = new RevolutionSurface(frame, meridianOf(base, v), u).toNurbs();
    return writeNurbs(out, map ? rational.transform(map) : rational);
  }
  const middle = (u[0] + u[1]) / 2;
  const x = scale(frame.vector(Math.cos(middle), Math.sin(middle)), -1);
  if (base instanceof RoundRevolution) {
    const placement = out.placement({ origin: frame.origin, z: frame.z, x });
    if (base.kind === 'sphere') return out.item('SPHERICAL_SURFACE', placement, real(base.minor));
    return out.item('TOROIDAL_SURFACE', placement, real(base.major), real(base.minor));
  }
  const [radius, height] = base.meridian((v[0] + v[1]) / 2);
  const placement = out.placement({ origin: frame.point(0, 0, height), z: frame.z, x });
  if (base.kind === 'cylinder') return out.item('CYLINDRICAL_SURFACE', placement, real(radius));
  return out.item('CONICAL_SURFACE', placement, real(radius), real(Math.atan2(base.sin, base.cos)));
}

function meridianOf(base: RoundRevolution | RuledRevolution, v: Range): Curve {
  if (base instanceof RuledRevolution) return new Line([base.radius, 0, 0], [base.slope, 0, 1], v);
  return new Circle(Frame.about([base.major, 0, 0], [0, -1, 0], [1, 0, 0]), base.minor, v);
}

function writeNurbs(out: Entities, { degree, knots, counts, net }: NurbsSurface): Ref {
  const grid = (entry: (offset: number) => string): string =>
    list(
      Array.from({ length: counts[0] }, (_, i) =>
        list(Array.from({ length: counts[1] }, (_, j) => entry(4 * (i * counts[1] + j)))),
      ),
    );
  const points = grid((offset) => out.point(projected(net, offset)));
  const [u, v] = knots.map(knotLists);
  return out.complex(
    'BOUNDED_SURFACE()',
    `B_SPLINE_SURFACE${list([...degree, points, '.UNSPECIFIED.', '.U.', '.U.', '.F.'])}`,
    `B_SPLINE_SURFACE_WITH_KNOTS${list([u[0], v[0], u[1], v[1], '.UNSPECIFIED.'])}`,
    'GEOMETRIC_REPRESENTATION_ITEM()',
    `RATIONAL_B_SPLINE_SURFACE(${grid((offset) => real(net[offset + 3]))})`,
    "REPRESENTATION_ITEM('')",
    'SURFACE()',
  );
}
