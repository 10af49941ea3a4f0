import {
  isAnalytic,
  PlaneSurface,
  RoundRevolution,
  RuledRevolution,
  type AnalyticSurface,
} from '../../../geometry/analytic/index.js';
import { boxAround, centreOf } from '../../../geometry/boxes/box.js';
import { Circle, Ellipse, Line } from '../../../geometry/conics.js';
import type { EdgeCurve } from '../../../geometry/edge-curve.js';
import { Frame } from '../../../geometry/frame.js';
import { StretchedSurface } from '../../../geometry/stretched.js';
import { contactsOf } from '../../../intersect/contacts.js';
import { meet, type Figure } from '../../../intersect/figures.js';
import {
  add,
  addScaled,
  AXES,
  cross,
  distance,
  dot,
  lerp,
  norm,
  normalize,
  scale,
  sub,
  type Vec2,
  type Vec3,
} from '../../../math/vec3.js';
import { SurfacePair } from './pair.js';

/** Whole curves, and the points where they cross each other or the surfaces only touch. */
export interface ExactSection {
  readonly curves: readonly EdgeCurve[];
  readonly singularities: readonly Vec3[];
}

/** A longer ellipse loses digits to its distant centre, and is traced instead. */
const MAX_ASPECT = 300;

/** The intersection as lines and ellipses, where the surfaces' parameters say that it is that, within the tolerance. */
export function exactSection(pair: SurfacePair): ExactSection | undefined {
  const [a, b] = pair.a.implicitDegree <= pair.b.implicitDegree ? [pair.a, pair.b] : [pair.b, pair.a];
  if (!isAnalytic(a) || !isAnalytic(b)) return unstretchedSection(pair);
  if (a instanceof PlaneSurface && b instanceof PlaneSurface) return planesSection(pair, a, b);
  return (
    coaxialSection(pair, a, b) ??
    parallelSection(pair, a, b) ??
    apexSection(pair, a, b) ??
    (a instanceof PlaneSurface ? planeSection(pair, a, b) : equalCylindersSection(pair, a, b))
  );
}

/** The pair as it was before a stretch, if both surfaces were analytic then. */
export function unstretched(pair: SurfacePair): { source: SurfacePair; stretched: StretchedSurface } | undefined {
  const [stretched, other] = pair.a instanceof StretchedSurface ? [pair.a, pair.b] : [pair.b, pair.a];
  if (!(stretched instanceof StretchedSurface) || other.kind === 'nurbs') return undefined;
  const second = other.image(stretched.inverse);
  if (!isAnalytic(second)) return undefined;
  const { min, max } = pair.box;
  const corners = Array.from({ length: 8 }, (_, i): Vec3 => [
    (i & 1 ? max : min)[0],
    (i & 2 ? max : min)[1],
    (i & 4 ? max : min)[2],
  ]);
  const box = boxAround(corners.map((corner) => stretched.inverse.point(corner)));
  const growth = Math.max(...AXES.map((axis) => norm(stretched.map.vector(axis))));
  return { source: new SurfacePair(stretched.base, second, box, pair.tolerance / growth), stretched };
}

function unstretchedSection(pair: SurfacePair): ExactSection | undefined {
  const before = unstretched(pair);
  const section = before && exactSection(before.source);
  if (!section) return undefined;
  const { map } = before.stretched;
  return {
    curves: section.curves.map((curve) => curve.transform(map)),
    singularities: section.singularities.map((singularity) => map.point(singularity)),
  };
}

function planesSection(pair: SurfacePair, a: PlaneSurface, b: PlaneSurface): ExactSection {
  const direction = cross(a.frame.z, sub(b.frame.z, scale(a.frame.z, Math.sign(dot(a.frame.z, b.frame.z)))));
  if (norm(direction) * pair.size <= pair.noise) return { curves: [], singularities: [] };
  const centre = centreOf(pair.box);
  const foot = addScaled(centre, a.frame.z, -a.distance(centre));
  const across = cross(direction, a.frame.z);
  return {
    curves: [new Line(addScaled(foot, across, -b.distance(foot) / dot(direction, direction)), normalize(direction))],
    singularities: [],
  };
}

const hasAxis = (surface: AnalyticSurface): boolean => surface.kind !== 'plane' && surface.kind !== 'sphere';

/** Surfaces about one axis meet in circles. A sphere is about any axis through its centre, a plane about any normal. */
function coaxialSection(pair: SurfacePair, a: AnalyticSurface, b: AnalyticSurface): ExactSection | undefined {
  let { frame } = hasAxis(a) ? a : b;
  if (!hasAxis(a) && !hasAxis(b)) {
    const axis = a instanceof PlaneSurface ? a.frame.z : sub(a.frame.origin, b.frame.origin);
    if (norm(axis) === 0) return { curves: [], singularities: [] };
    frame = Frame.about(b.frame.origin, axis);
  }
  const [first, second] = [meridianIn(frame, a, pair), meridianIn(frame, b, pair)];
  if (!first || !second) return undefined;
  const found = meet(first, second, pair.tolerance);
  const circle = ([radius, height]: Vec2): EdgeCurve => new Circle(frame.raised(height), radius);
  return {
    curves: found.filter(([radius]) => radius > pair.tolerance).map(circle),
    singularities: found
      .filter(([radius]) => Math.abs(radius) <= pair.tolerance)
      .map(([, height]) => frame.point(0, 0, height)),
  };
}

/** In (radius, height), if the surface is about the frame's axis. */
function meridianIn(frame: Frame, surface: AnalyticSurface, pair: SurfacePair): Figure | undefined {
  const { origin, z } = surface.frame;
  const centre = centreOf(pair.box);
  const [x, y, level] = frame.local(centre);
  const tilt = surface.kind === 'sphere' ? 0 : norm(cross(z, frame.z)) * (pair.size / 2 + Math.hypot(x, y));
  const way = Math.sign(dot(z, frame.z));
  if (tilt > pair.tolerance / 2) return undefined;
  if (surface instanceof PlaneSurface) {
    return { through: [0, level - way * surface.distance(frame.point(0, 0, level))], normal: [0, 1] };
  }
  const shift = surface instanceof RuledRevolution ? surface.heightOf(centre) : 0;
  const [p, q, height] = frame.local(addScaled(origin, z, shift));
  if (tilt + Math.hypot(p, q) > pair.tolerance / 2) return undefined;
  if (surface instanceof RoundRevolution) return { centre: [surface.major, height], radius: surface.minor };
  return { through: [surface.radius, height - way * shift], normal: [surface.cos, -way * surface.sin] };
}

/** Cylinders and planes along one direction meet in lines. */
function parallelSection(pair: SurfacePair, a: AnalyticSurface, b: AnalyticSurface): ExactSection | undefined {
  if (!(b instanceof RuledRevolution) || b.kind !== 'cylinder') return undefined;
  const frame = b.frame.raised(b.heightOf(centreOf(pair.box)));
  const flat = (vector: Vec3): Vec2 => [dot(vector, frame.x), dot(vector, frame.y)];
  let figure: Figure;
  if (a instanceof PlaneSurface && Math.abs(dot(a.frame.z, frame.z)) * pair.size <= pair.tolerance) {
    figure = { through: flat(scale(a.frame.z, -a.distance(frame.origin))), normal: flat(a.frame.z) };
  } else if (
    a instanceof RuledRevolution &&
    a.kind === 'cylinder' &&
    norm(cross(a.frame.z, frame.z)) * pair.size <= pair.tolerance
  ) {
    figure = { centre: flat(sub(a.frame.point(0, 0, a.heightOf(frame.origin)), frame.origin)), radius: a.radius };
  } else return undefined;
  const found = meet(figure, { centre: [0, 0], radius: b.radius }, pair.tolerance);
  return { curves: found.map(([x, y]) => new Line(frame.point(x, y), frame.z)), singularities: [] };
}

/** A cone meets a plane through its apex, or a cone with the same apex, in rulings. */
function apexSection(pair: SurfacePair, a: AnalyticSurface, b: AnalyticSurface): ExactSection | undefined {
  if (b.kind !== 'cone' || (a.kind !== 'plane' && a.kind !== 'cone')) return undefined;
  const apex = b.poles[0];
  const miss = a instanceof PlaneSurface ? Math.abs(a.distance(apex.point)) : distance(a.poles[0].point, apex.point);
  if (miss > pair.tolerance) return undefined;
  const [turn, [, far]] = b.window(pair.box);
  if (far <= apex.v) return { curves: [], singularities: [] };
  const contacts = contactsOf(b.isoline(1, far, turn).curve, turn, a, pair.tolerance);
  if (contacts.some(({ kind }) => kind === 'along')) return undefined;
  return { curves: contacts.map(({ t }) => b.ruling(t)), singularities: [] };
}

function planeSection(pair: SurfacePair, plane: PlaneSurface, other: AnalyticSurface): ExactSection | undefined {
  if (other instanceof RuledRevolution) {
    const ellipse = obliqueEllipse(plane, other);
    return ellipse && { curves: [ellipse], singularities: [] };
  }
  if (!(other instanceof RoundRevolution)) return undefined;
  const { frame } = other;
  const lean = Math.abs(dot(plane.frame.z, frame.z)) * pair.size + Math.abs(plane.distance(frame.origin));
  if (lean > pair.tolerance / 2) return undefined;
  const longitude = Math.atan2(dot(plane.frame.z, frame.x), -dot(plane.frame.z, frame.y));
  return { curves: [other.tubeAt(longitude), other.tubeAt(longitude + Math.PI)], singularities: [] };
}

/** Its long axis joins the two rulings that lie in the plane of symmetry. */
function obliqueEllipse(plane: PlaneSurface, wall: RuledRevolution): Ellipse | undefined {
  const { frame } = wall;
  const normal = plane.frame.z;
  const longitude = Math.atan2(dot(normal, frame.y), dot(normal, frame.x));
  const ends: Vec3[] = [];
  for (const u of [longitude, longitude + Math.PI]) {
    const { point, dv } = wall.jet(u, 0);
    const v = -plane.distance(point) / dot(dv, normal);
    if (!(v > wall.ranges[1][0]) || Math.abs(dot(dv, normal)) * MAX_ASPECT < 1) return undefined;
    ends.push(addScaled(point, dv, v));
  }
  const minor = Math.sqrt(wall.radiusOf(ends[0]) * wall.radiusOf(ends[1]));
  const centre = lerp(ends[0], ends[1], 0.5);
  return Ellipse.fromConjugates(
    centre,
    sub(ends[0], centre),
    frame.vector(-minor * Math.sin(longitude), minor * Math.cos(longitude)),
  );
}

/** Equal cylinders whose axes cross meet in two ellipses, which cross where the cylinders are tangent. */
function equalCylindersSection(pair: SurfacePair, a: AnalyticSurface, b: AnalyticSurface): ExactSection | undefined {
  if (!(a instanceof RuledRevolution && b instanceof RuledRevolution) || a.kind !== 'cylinder' || b.kind !== 'cylinder')
    return undefined;
  const across = cross(a.frame.z, b.frame.z);
  const offset = sub(b.frame.origin, a.frame.origin);
  if (norm(across) * MAX_ASPECT < 2) return undefined;
  const common = normalize(across);
  if (Math.abs(dot(offset, common)) + Math.abs(a.radius - b.radius) > pair.tolerance) return undefined;
  const centre = a.frame.point(0, 0, dot(cross(offset, b.frame.z), common) / norm(across));
  const minor = scale(common, a.radius);
  const majors = [add(a.frame.z, b.frame.z), sub(a.frame.z, b.frame.z)].map((sum) =>
    scale(sum, a.radius / norm(across)),
  );
  return {
    curves: majors.map((major) => Ellipse.fromConjugates(centre, major, minor)),
    singularities: [add(centre, minor), sub(centre, minor)],
  };
}
