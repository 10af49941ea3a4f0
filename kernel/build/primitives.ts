import { InputError, requireFinite, requirePositive } from '../math/errors.js';
import type { Vec3 } from '../math/vec3.js';
import { PlanarBody } from '../polyhedra/body.js';
import { EMPTY_POLYHEDRON } from '../polyhedra/polyhedron.js';
import { requireCurvedSize } from '../topology/range.js';
import { Solid } from '../topology/solid.js';
import { checkedMeridian, checkedOutline } from './curved/check-profile.js';
import { extrudeOutline } from './curved/extrude.js';
import { hasArcs, type ArcProfile } from './curved/outline.js';
import { coneBody, roundBody } from './curved/primitives.js';
import { revolveOutline } from './curved/revolve.js';
import { boxBody, facetedCone, facetedRevolution, facetedSphere, facetedTorus, prism } from './faceted.js';
import type { Profile } from './profile.js';

export interface Faceting {
  /** Makes a polyhedron whose vertices lie on the curved surface, at this many equal steps of longitude from +x.
   * Without it the solid is truly curved. */
  readonly segments?: number;
}

export function emptySolid(): Solid {
  return new Solid(PlanarBody.exactly(EMPTY_POLYHEDRON));
}

/** Aligned with the axes. */
export function box(min: Vec3, max: Vec3): Solid {
  requireFinite('min', min[0], min[1], min[2]);
  requireFinite('max', max[0], max[1], max[2]);
  for (let axis = 0; axis < 3; axis++) {
    if (max[axis] > min[axis]) continue;
    throw new InputError(`max[${axis}]`, `must be more than min[${axis}] (${min[axis]}), but is ${max[axis]}`);
  }
  return new Solid(boxBody(min, max));
}

/** About +z, with its base centred on the origin. */
export function cylinder({ radius, height, segments }: { radius: number; height: number } & Faceting): Solid {
  requirePositive('radius', radius);
  return cone({ radius1: radius, radius2: radius, height, segments });
}

/** As the cylinder, with `radius1` at z = 0. One of the radii may be 0. */
export function cone(options: { radius1: number; radius2: number; height: number } & Faceting): Solid {
  const { radius1, radius2, height, segments } = options;
  if (radius1 !== 0) requirePositive('radius1', radius1);
  if (radius2 !== 0 || radius1 === 0) requirePositive('radius2', radius2);
  requirePositive('height', height);
  if (segments !== undefined) return new Solid(facetedCone(radius1, radius2, height, segments));
  requireCurvedSize('radius', Math.max(radius1, radius2));
  requireCurvedSize('height', height);
  return new Solid(coneBody(radius1, radius2, height));
}

/** Centred on the origin. Faceted, it has half as many steps of latitude, rounded up, and a vertex at each pole. */
export function sphere({ radius, segments }: { radius: number } & Faceting): Solid {
  requirePositive('radius', radius);
  if (segments !== undefined) return new Solid(facetedSphere(radius, segments));
  requireCurvedSize('radius', radius);
  return new Solid(roundBody(0, radius));
}

/** Centred on the origin, about z. Faceted, it has as many steps round its tube, from the outer equator. */
export function torus({ major, minor, segments }: { major: number; minor: number } & Faceting): Solid {
  requirePositive('major', major);
  requirePositive('minor', minor);
  if (minor >= major) throw new InputError('minor', `must be less than major (${major}), but is ${minor}`);
  if (segments !== undefined) return new Solid(facetedTorus(major, minor, segments));
  requireCurvedSize('major', major);
  requireCurvedSize('minor', minor);
  return new Solid(roundBody(major, minor));
}

/** A profile of [x, y], from z = 0 up to `height`. */
export function extrude(profile: ArcProfile, height: number): Solid {
  requirePositive('height', height);
  if (!hasArcs(profile)) return new Solid(prism(cornersOf(profile), height));
  requireCurvedSize('profile', reachOf(profile));
  requireCurvedSize('height', height);
  return new Solid(extrudeOutline(checkedOutline(profile), height));
}

/** A profile of [r, z], turned about +z from +x towards +y. Faceted, its steps divide `degrees`. */
export function revolve(profile: ArcProfile, { degrees = 360, segments }: { degrees?: number } & Faceting = {}): Solid {
  requirePositive('degrees', degrees);
  if (degrees > 360) throw new InputError('degrees', `must be at most 360, but is ${degrees}`);
  if (segments === undefined) {
    requireCurvedSize('profile', reachOf(profile));
    return new Solid(revolveOutline(checkedMeridian(profile), degrees));
  }
  if (hasArcs(profile)) throw new InputError('segments', 'cannot be given for a profile with arcs');
  return new Solid(facetedRevolution(cornersOf(profile), degrees, segments));
}

const cornersOf = (profile: ArcProfile): Profile => profile.map((ring) => ring.map(([x, y]) => [x, y]));

/** The largest coordinate of a profile. One that has none, or a bad one, is left for its own check to name. */
function reachOf(profile: ArcProfile): number {
  const reach = profile.flat().reduce((most, [x, y]) => Math.max(most, Math.abs(x), Math.abs(y)), 0);
  return reach > 0 && reach < Infinity ? reach : 1;
}
