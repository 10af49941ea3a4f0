import type { Point } from '../../../format/index.js';
import { along, cross, dot, minus, norm, normalize, times } from '../../space/vectors.js';
import { Ellipse, Line, pointAlong, type Curve } from '../curves.js';
import { apart, coordinatesIn, frameAt, type Frame } from '../frame.js';
import { BSplineSurface, Extrusion, OffsetSurface, Revolution } from '../free-surfaces.js';
import { leastBy, sumOf } from '../groups.js';
import { Lathe, Plane, roundMeridian, straightMeridian, type Surface } from '../surfaces.js';
import type { Entity } from './part21.js';
import { directionOf, frameOf, pointOf, type Units } from './placement.js';
import { checkedWeights, isSpline, knotsOf, readCurve, readStretch, splineFields } from './read-curves.js';

export interface DirectedSurface {
  surface: Surface;
  /** 1 if the file's normal is du × dv, -1 if it is the opposite, and 0 where writers disagree on it. */
  sense: number;
}

/** Points along the edges of the face for which a surface is read. They say which sheet of it is meant. */
export type Outline = () => readonly Point[];

const deepestSurface = 16;
/** A curve that is this near to a plane through the axis, in radians or as a share of its size, is a meridian. */
const inPlane = 1e-11;

export function readSurface(entity: Entity, units: Units, outline: Outline, depth = 0): DirectedSurface {
  if (depth > deepestSurface) entity.fail('is defined by itself');
  if (isSpline(entity, 'SURFACE')) return { surface: readSpline(entity), sense: 1 };
  const fields = entity.type === '' ? entity.unknown('surface') : entity.fields();
  const frame = () => frameOf(fields.entity(1));
  const radius = (at: number) => Math.abs(fields.number(at)) || entity.fail('has no radius');
  const basis = () => readSurface(fields.entity(1), units, outline, depth + 1);
  switch (entity.type) {
    case 'PLANE':
      return { surface: new Plane(frame()), sense: 1 };
    case 'CYLINDRICAL_SURFACE':
      return { surface: new Lathe(frame(), straightMeridian(radius(2), 0, 0)), sense: 1 };
    case 'CONICAL_SURFACE':
      return cone(frame(), fields.number(2), 0, fields.number(3) * units.angle, outline());
    case 'SPHERICAL_SURFACE':
      return { surface: sphere(frame().origin, radius(2), outline()), sense: 1 };
    case 'TOROIDAL_SURFACE':
    case 'DEGENERATE_TOROIDAL_SURFACE': {
      const meant = entity.type === 'TOROIDAL_SURFACE' || fields.flag(4) ? 1 : -1;
      const { surface, sense } = torus(frame(), meant * Math.abs(fields.number(2)), 0, radius(3), outline());
      return { surface, sense: meant > 0 && sense > 0 && fields.number(2) >= 0 ? 1 : 0 };
    }
    case 'SURFACE_OF_LINEAR_EXTRUSION': {
      const { curve, forwards } = readCurve(fields.entity(1), units);
      const direction = directionOf(fields.entity(2).fields().entity(1));
      return { surface: new Extrusion(curve, direction), sense: forwards ? 1 : -1 };
    }
    case 'SURFACE_OF_REVOLUTION': {
      const { curve, forwards } = readCurve(fields.entity(1), units);
      const trimmed = fields.entity(1).is('TRIMMED_CURVE')
        ? [pointAlong(readStretch(fields.entity(1), units), 0.5)]
        : [];
      const { surface, sense } = revolved(curve, frameOf(fields.entity(2)), [...outline(), ...trimmed]);
      return { surface, sense: forwards ? sense : -sense };
    }
    case 'OFFSET_SURFACE': {
      const { surface, sense } = basis();
      return { surface: new OffsetSurface(surface, (sense || 1) * fields.number(2)), sense };
    }
    case 'RECTANGULAR_TRIMMED_SURFACE': {
      const { surface, sense } = basis();
      return { surface, sense: fields.flag(6) === fields.flag(7) ? sense : -sense };
    }
    default:
      return entity.unknown('surface');
  }
}

/** The first, unless the points lie nearer to the second. Then the sense is -1. */
function nearerSheet(first: Surface, second: Surface, points: readonly Point[]): DirectedSurface {
  const miss = (surface: Surface) => sumOf(points, (point) => apart(surface.foot(point).point, point));
  return miss(second) < miss(first) / 2 ? { surface: second, sense: -1 } : { surface: first, sense: 1 };
}

/** One nappe. Either way, the normal points away from the axis. */
function cone(frame: Frame, r: number, z: number, angle: number, points: readonly Point[]): DirectedSurface {
  const nappe = (side: number) => new Lathe(frame, straightMeridian(side * r, z, side * angle));
  return { surface: nearerSheet(nappe(1), nappe(-1), points).surface, sense: 1 };
}

/** A tube that crosses its axis makes two sheets, one within the other. */
function torus(frame: Frame, r: number, z: number, radius: number, points: readonly Point[]): DirectedSurface {
  const sheet = (centre: number) => new Lathe(frame, roundMeridian(centre, z, radius));
  if (Math.abs(r) >= radius) return { surface: sheet(Math.abs(r)), sense: r > 0 ? 1 : -1 };
  return nearerSheet(sheet(r), sheet(-r), points);
}

/** Directions spread over half of a sphere, on a Fibonacci spiral. */
const axes = Array.from({ length: 40 }, (_, i): Point => {
  const z = (i + 0.5) / 40;
  return [Math.sqrt(1 - z * z) * Math.cos(2.39996 * i), Math.sqrt(1 - z * z) * Math.sin(2.39996 * i), z];
});

/** A sphere's poles may lie anywhere, so they are put well away from the edges. */
function sphere(centre: Point, radius: number, points: readonly Point[]): Surface {
  const arms = points.map((point) => normalize(minus(point, centre)));
  const axis = leastBy(axes, (each) => arms.reduce((most, arm) => Math.max(most, Math.abs(dot(arm, each))), 0));
  return new Lathe(frameAt(centre, axis), roundMeridian(0, 0, radius));
}

/** Lines and circles in a plane through the axis may cross it, which only a `Lathe` allows for. */
function revolved(curve: Curve, axis: Frame, points: readonly Point[]): DirectedSurface {
  if (curve instanceof Ellipse && curve.a === curve.b) {
    const { origin, z: normal } = curve.frame;
    const offPlane = Math.abs(dot(normal, axis.z)) + Math.abs(dot(normal, minus(origin, axis.origin))) / curve.a;
    if (offPlane <= inPlane) {
      // In this frame the circle runs from r towards z, so the normal points out of the tube where r is positive.
      const frame = frameAt(axis.origin, axis.z, cross(axis.z, normal));
      const [r, , z] = coordinatesIn(frame, origin);
      return torus(frame, r, z, curve.a, points);
    }
  }
  if (curve instanceof Line) {
    const [arm, rise] = [minus(curve.origin, axis.origin), dot(curve.direction, axis.z)];
    const outwards = along(curve.direction, axis.z, -rise);
    const twist = Math.abs(dot(cross(arm, curve.direction), axis.z));
    if (norm(outwards) > inPlane && twist <= inPlane * norm(arm)) {
      const frame = frameAt(axis.origin, axis.z, times(outwards, rise < 0 ? -1 : 1));
      const [r, , z] = coordinatesIn(frame, curve.origin);
      return { ...cone(frame, r, z, Math.atan2(norm(outwards), Math.abs(rise)), points), sense: rise < 0 ? -1 : 1 };
    }
  }
  return { surface: new Revolution(curve, axis), sense: 1 };
}

function readSpline(entity: Entity): Surface {
  const fields = splineFields(entity, 'SURFACE');
  const points = fields.each(2, (rows, i) => rows.entities(i).map(pointOf));
  const counts = [points.length, points.at(0)?.length ?? 0];
  const rational = 'RATIONAL_B_SPLINE_SURFACE';
  const weights = entity.is(rational)
    ? entity.fields(rational).each(0, (rows, i) => checkedWeights(entity, rows.numbers(i), counts[1]))
    : undefined;
  if (points.some((row) => row.length !== counts[1]) || (weights && weights.length !== counts[0]))
    entity.fail('has rows of different lengths');
  const knots = (k: number) =>
    knotsOf(entity, fields.number(k), counts[k], () => [fields.numbers(7 + k), fields.numbers(9 + k)]);
  return new BSplineSurface({
    points,
    weights,
    degree: [fields.number(0), fields.number(1)],
    knots: [knots(0), knots(1)],
  });
}
