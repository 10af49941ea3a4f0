/** Generalized cylinders (Patrikalakis 2003, lecture 8). */
import { stepsOver } from '../../geometry/bending/spans.js';
import type { Curve } from '../../geometry/nurbs-curve.js';
import { InputError, RefusalError, requireFinite, requirePositive } from '../../math/errors.js';
import {
  addScaled,
  cross,
  dot,
  norm,
  normalize,
  perpendicular,
  scale,
  sub,
  type Vec2,
  type Vec3,
} from '../../math/vec3.js';
import type { Solid } from '../../topology/solid.js';
import { polyhedron, type FaceIndices } from '../polyhedron.js';
import { extrude } from '../primitives.js';
import { orientedRings, type Profile } from '../profile.js';
import { limitOf, type PipeLimit } from './limits.js';
import { Spine, type Leg, type SpinePoint } from './spine.js';

export interface PipeOptions {
  /** How far the facets may be from the true pipe. By default a hundredth of the section's reach. */
  tolerance?: number;
  /** The direction of the section's x axis at the start; its part along the spine is ignored. */
  across?: Vec3;
}

/** The section reaches as far as the pipe's safe radius, or farther. */
export class PipeError extends InputError {
  override name = 'PipeError';

  constructor(
    parameter: string,
    reach: number,
    readonly limit: PipeLimit,
  ) {
    const where =
      limit.kind === 'local' ? `folds at t = ${limit.at[0]}` : `touches itself at t = ${limit.at.join(' and ')}`;
    super(parameter, `reaches ${reach}, but from ${limit.radius} the pipe ${where}`);
  }
}

const MAX_VERTICES = 2_000_000;
/** The most that the spine may turn between two rings, in radians, whatever the tolerance. */
const MAX_TURN = 0.3;

/**
 * A circle of some radius, or a profile, swept along a smooth spine: a polyhedron within `tolerance` of the true pipe.
 * The section does not turn about the spine, so inflections and straight parts do not disturb it. On a closed spine it
 * turns evenly by just enough to meet itself.
 *
 * @throws PipeError if the circle round the section would make a pipe that meets itself
 */
export function pipe(spine: Curve, section: number | Profile, options: PipeOptions = {}): Solid {
  if (typeof section === 'number') requirePositive('radius', section);
  const profile = typeof section === 'number' ? undefined : aboutSection(() => orientedRings(section));
  const reach = profile
    ? profile[0].reduce((most, [x, y]) => Math.max(most, Math.hypot(x, y)), 0)
    : (section as number);
  const { tolerance = reach / 100 } = options;
  requirePositive('tolerance', tolerance);
  // Extruding it shows whether its rings cross.
  if (profile) aboutSection(() => extrude(profile, reach));
  const path = new Spine(spine);
  const limit = limitOf(path);
  if (reach >= limit.radius) throw new PipeError(profile ? 'section' : 'radius', reach, limit);
  // Facets stand off the inside of a bend, so may touch where the true pipe only comes near. Finer ones stand off less,
  // and a section that is drawn in by that much keeps them within the true pipe.
  for (const share of [1, 1 / 4, 1 / 16]) {
    const factor = share === 1 ? 1 : 1 - 0.15 * Math.min(1, tolerance / reach);
    const rings = (profile ?? [circleWithin(reach, tolerance / 2)]).map((ring) =>
      ring.map(([x, y]): Vec2 => [factor * x, factor * y]),
    );
    const sections = sectionsAlong(path, reach, rings, share * tolerance, options.across);
    try {
      return skin(sections, rings, path.closed);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }
  const near = spine.point(limit.at[0]);
  throw new RefusalError(`the section is too near the safe radius of ${limit.radius} to be faceted`, near);
}

function aboutSection<T>(check: () => T): T {
  try {
    return check();
  } catch (error) {
    throw error instanceof InputError ? new InputError('section', error.problem) : error;
  }
}

function circleWithin(radius: number, tolerance: number): Vec2[] {
  const sides = Math.max(6, Math.ceil(Math.PI / Math.acos(Math.max(0, 1 - tolerance / radius))));
  if (!(sides <= MAX_VERTICES / 2)) throw new InputError('tolerance', `would need more than ${MAX_VERTICES} vertices`);
  return stepsOver(0, 2 * Math.PI, sides)
    .slice(1)
    .map((angle) => [radius * Math.cos(angle), radius * Math.sin(angle)]);
}

interface Section extends SpinePoint {
  readonly across: Vec3;
}

function sectionsAlong(
  spine: Spine,
  reach: number,
  rings: readonly Vec2[][],
  tolerance: number,
  across?: Vec3,
): Section[] {
  // The outermost fibre sags most between two rings, and a twist both bends the fibres and warps the facets.
  const legsFor = (twist: number): Leg[] =>
    spine.legs(({ length, curvature }) => {
      const sag = (length * length * curvature * (1 + curvature * reach)) / 8;
      return length * curvature <= MAX_TURN && sag <= 0.4 * tolerance && length * twist * widest <= 0.2 * tolerance;
    }, MAX_VERTICES / rings.flat().length);
  const sides = rings.flatMap((ring) =>
    ring.map(([x, y], i) => Math.hypot(x - ring[(i + 1) % ring.length][0], y - ring[(i + 1) % ring.length][1])),
  );
  const widest = sides.reduce((a, b) => Math.max(a, b)) / 2;
  const lengthOf = (legs: readonly Leg[]): number => legs.reduce((sum, { length }) => sum + length, 0);
  const lagOf = ([first, ...rest]: readonly Section[]): number => {
    const last = rest[rest.length - 1].across;
    return Math.atan2(dot(cross(last, first.across), first.tangent), dot(last, first.across));
  };
  const plain = legsFor(0);
  if (!spine.closed) return carried(plain, across);
  const legs = legsFor(Math.abs(lagOf(carried(plain, across))) / lengthOf(plain));
  const sections = carried(legs, across);
  const twist = lagOf(sections) / lengthOf(legs);
  let angle = 0;
  return legs.map(({ length }, i) => {
    const { across: x, tangent } = sections[i];
    const turned = addScaled(scale(x, Math.cos(angle)), cross(tangent, x), Math.sin(angle));
    angle += twist * length;
    return { ...sections[i], across: turned };
  });
}

/** The frame that turns least, carried from station to station by two reflections. */
function carried(legs: readonly Leg[], given?: Vec3): Section[] {
  const { start } = legs[0];
  const level = (vector: Vec3, tangent: Vec3): Vec3 => addScaled(vector, tangent, -dot(vector, tangent));
  if (given) requireFinite('across', ...given);
  if (given && !(norm(level(given, start.tangent)) > 1e-9 * norm(given)))
    throw new InputError('across', 'must not lie along the spine');
  const reflect = (vector: Vec3, normal: Vec3): Vec3 =>
    dot(normal, normal) > 0 ? addScaled(vector, normal, (-2 * dot(vector, normal)) / dot(normal, normal)) : vector;
  const sections = [
    { ...start, across: given ? normalize(level(given, start.tangent)) : perpendicular(start.tangent) },
  ];
  for (const { end } of legs) {
    const last = sections[sections.length - 1];
    const chord = sub(end.point, last.point);
    const across = reflect(reflect(last.across, chord), sub(end.tangent, reflect(last.tangent, chord)));
    sections.push({ ...end, across: normalize(level(across, end.tangent)) });
  }
  return sections;
}

function skin(sections: readonly Section[], rings: readonly Vec2[][], closed: boolean): Solid {
  const outline = rings.flat();
  const vertices = sections.flatMap(({ point, tangent, across }) => {
    const up = cross(tangent, across);
    return outline.map(([x, y]) => addScaled(addScaled(point, across, x), up, y));
  });
  let count = 0;
  const loops = rings.map((ring) => ring.map(() => count++));
  const faces: FaceIndices[] = [];
  for (let i = 0; i < sections.length - (closed ? 0 : 1); i++) {
    const [here, next] = [i * count, ((i + 1) % sections.length) * count];
    for (const loop of loops) {
      loop.forEach((a, k) => {
        const b = loop[(k + 1) % loop.length];
        faces.push([here + a, here + b, next + b], [here + a, next + b, next + a]);
      });
    }
  }
  const end = (sections.length - 1) * count;
  if (!closed)
    faces.push(
      loops.map((loop) => loop.toReversed()),
      loops.map((loop) => loop.map((k) => end + k)),
    );
  return polyhedron(vertices, faces);
}
