import type { Point, Point2 } from './fields.js';
import { ringArea, straighten, type Profile, type StraightProfile } from './profile.js';
import type { ShapeOfType } from './shapes.js';
import { cosSin } from './transform.js';

export type RoundShape = ShapeOfType<'cylinder' | 'cone' | 'sphere' | 'torus' | 'revolve'>;

/** A faceted shape as a profile of `[r, z]` that stands at each of a list of directions about +z. */
export interface Lathe {
  /** The outer ring runs counter-clockwise, and holes clockwise. */
  profile: StraightProfile;
  /** Cosine and sine. After a full turn the first is not repeated. */
  directions: Point2[];
  fullTurn: boolean;
}

/** For a profile without arcs: turns the first ring counter-clockwise and the others clockwise. */
export function orientProfile(profile: Profile): StraightProfile {
  return straighten(profile).map((ring, index) => (ringArea(ring) > 0 === (index === 0) ? ring : ring.toReversed()));
}

export function latheOf(shape: RoundShape, segments: number): Lathe {
  const degrees = shape.type === 'revolve' ? (shape.degrees ?? 360) : 360;
  const fullTurn = degrees === 360;
  return { profile: profileOf(shape, segments), directions: steps(degrees, segments, !fullTurn), fullTurn };
}

function steps(degrees: number, count: number, withEnd: boolean): Point2[] {
  return Array.from({ length: withEnd ? count + 1 : count }, (_, i) => cosSin((degrees * i) / count));
}

function profileOf(shape: RoundShape, segments: number): StraightProfile {
  switch (shape.type) {
    case 'cylinder':
      return [frustumRing(shape.radius, shape.radius, shape.height)];
    case 'cone':
      return [frustumRing(shape.radius1, shape.radius2, shape.height)];
    case 'sphere':
      return [steps(180, Math.ceil(segments / 2), true).map(([c, s]) => [shape.radius * s, 0 - shape.radius * c])];
    case 'torus':
      return [steps(360, segments, false).map(([c, s]) => [shape.major + shape.minor * c, shape.minor * s])];
    case 'revolve':
      return orientProfile(shape.profile);
  }
}

/** The profile of a cylinder or cone, counter-clockwise. */
export function frustumRing(bottom: number, top: number, height: number): Point2[] {
  const rim = (r: number, z: number): Point2[] => (r > 0 ? [[r, z]] : []);
  return [[0, 0], ...rim(bottom, 0), ...rim(top, height), [0, height]];
}

/** Each face is a list of rings of vertex indices: the outer one counter-clockwise seen from outside, then any holes. */
export interface Facets {
  vertices: Point[];
  faces: number[][][];
}

/** The polyhedron that a round shape with so many segments stands for, before its `transform`. */
export function facetShape(shape: RoundShape, segments: number): Facets {
  const { profile, directions, fullTurn } = latheOf(shape, segments);
  const vertices: Point[] = [];
  const circles = profile.map((ring) =>
    ring.map(([r, z]) => {
      if (r > 0) return directions.map(([c, s]) => vertices.push([r * c, r * s, z]) - 1);
      return new Array<number>(directions.length).fill(vertices.push([0, 0, z]) - 1);
    }),
  );
  const faces: number[][][] = [];
  for (const ring of circles) {
    ring.forEach((from, index) => {
      const to = ring[(index + 1) % ring.length];
      for (let i = 0; i < segments; i++) {
        const next = (i + 1) % directions.length;
        const corners = [...new Set([from[i], from[next], to[next], to[i]])];
        if (corners.length > 2) faces.push([corners]);
      }
    });
  }
  if (!fullTurn) {
    faces.push(circles.map((ring) => ring.map((circle) => circle[0])));
    faces.push(circles.map((ring) => ring.map((circle) => circle[segments]).reverse()));
  }
  return { vertices, faces };
}
