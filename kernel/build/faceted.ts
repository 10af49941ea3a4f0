import { sinCosDegrees } from '../math/angles.js';
import { indices } from '../math/box-pairs.js';
import { InputError } from '../math/errors.js';
import type { Vec2, Vec3 } from '../math/vec3.js';
import { PlanarBody } from '../polyhedra/body.js';
import { bodyFromPolygons } from '../polyhedra/from-given.js';
import { Polyhedron } from '../polyhedra/polyhedron.js';
import { lathe } from './lathe.js';
import type { Profile } from './profile.js';
import { regionsOf } from './regions.js';
import { weld } from './weld.js';

/** A faceted shape may have this many faces. */
const MOST_FACES = 20_000_000;

/** Corner i of a box is at its greatest x if bit 0 of i is set, y if bit 1, and z if bit 2. */
const BOX_TOPOLOGY = {
  faceLoops: indices(0, 7),
  loopCorners: indices(0, 7).map((loop) => 4 * loop),
  corners: new Int32Array([0, 4, 6, 2, 1, 3, 7, 5, 0, 1, 5, 4, 2, 6, 7, 3, 0, 2, 3, 1, 4, 5, 7, 6]),
  sources: indices(0, 6),
};

export function boxBody(min: Vec3, max: Vec3): PlanarBody {
  const positions = new Float64Array(24);
  const planes = new Float64Array(24);
  for (let axis = 0; axis < 3; axis++) {
    for (let corner = 0; corner < 8; corner++)
      positions[3 * corner + axis] = (corner >> axis) & 1 ? max[axis] : min[axis];
    planes[8 * axis + axis] = -1;
    planes[8 * axis + 3] = -min[axis];
    planes[8 * axis + 4 + axis] = 1;
    planes[8 * axis + 7] = max[axis];
  }
  const [x, y, z] = [max[0] - min[0], max[1] - min[1], max[2] - min[2]];
  const precision = { size: Math.max(x, y, z), detail: Math.min(x, y, z), slack: 0, noise: 0 };
  const { faceLoops, loopCorners, corners, sources } = BOX_TOPOLOGY;
  return PlanarBody.trusted(new Polyhedron({ positions, planes, faceLoops, loopCorners, corners, sources, precision }));
}

export function facetedCone(radius1: number, radius2: number, height: number, segments: number): PlanarBody {
  requireSegments(segments, 3, 1);
  const rim: Vec2[] = [
    [radius1, 0],
    [radius2, height],
  ];
  const ring: Vec2[] = [
    ...(radius1 > 0 ? [[0, 0] as const] : []),
    ...rim,
    ...(radius2 > 0 ? [[0, height] as const] : []),
  ];
  return PlanarBody.trusted(lathe([[ring]], 360, segments));
}

export function facetedSphere(radius: number, segments: number): PlanarBody {
  const bands = Math.ceil(segments / 2);
  requireSegments(segments, 3, bands);
  const ring = Array.from({ length: bands + 1 }, (_, i): Vec2 => {
    const [sin, cos] = sinCosDegrees((90 * (2 * i - bands)) / bands);
    return [radius * cos, radius * sin];
  });
  return PlanarBody.trusted(lathe([[ring]], 360, segments));
}

export function facetedTorus(major: number, minor: number, segments: number): PlanarBody {
  requireSegments(segments, 3, segments);
  const ring = Array.from({ length: segments }, (_, i): Vec2 => {
    const [sin, cos] = sinCosDegrees((360 * i) / segments);
    // Two steps that mirror each other about the top or the bottom are level, and must be so to the last digit.
    const level = segments % 4 === 2 && Math.abs(4 * (i % (segments / 2)) - segments) === 2;
    return [major + minor * cos, minor * (level ? Math.sign(sin) * sinCosDegrees(180 / segments)[1] : sin)];
  });
  return PlanarBody.trusted(lathe([[ring]], 360, segments));
}

export function facetedRevolution(profile: Profile, degrees: number, segments: number): PlanarBody {
  const regions = regionsOf(profile);
  profile.forEach((ring, index) => {
    const least = ring.reduce((radius, [r]) => Math.min(radius, r), 0);
    if (least < 0) throw new InputError(`profile[${index}]`, `every radius must be at least 0, but one is ${least}`);
  });
  // A step of 180° or more would enclose nothing.
  requireSegments(segments, Math.floor(degrees / 180) + 1, profile.flat().length);
  const polygons = lathe(regions, degrees, segments);
  const faces = Array.from({ length: polygons.faceCount }, (_, face) => polygons.loopsOf(face));
  return bodyFromPolygons(weld(polygons.positions, faces), 'profile');
}

export function prism(profile: Profile, height: number): PlanarBody {
  const coordinates: number[] = [];
  const faces = regionsOf(profile).flatMap((region) => {
    // Each point gives a vertex at the bottom, and the next one above it.
    const bottoms = region.map((ring) => ring.map(([x, y]) => coordinates.push(x, y, 0, x, y, height) / 3 - 2));
    const walls = bottoms.flatMap((ring) =>
      ring.map((from, i) => {
        const to = ring[(i + 1) % ring.length];
        return [[from, to, to + 1, from + 1]];
      }),
    );
    return [
      bottoms.map((ring) => ring.toReversed()),
      bottoms.map((ring) => ring.map((vertex) => vertex + 1)),
      ...walls,
    ];
  });
  return bodyFromPolygons(weld(coordinates, faces), 'profile');
}

function requireSegments(segments: number, least: number, rows: number): void {
  if (!Number.isInteger(segments) || segments < least) {
    throw new InputError('segments', `must be a whole number of at least ${least}, but is ${segments}`);
  }
  if (segments * rows > MOST_FACES) {
    throw new InputError('segments', `gives ${segments * rows} faces; the limit is ${MOST_FACES}`);
  }
}
