import { latheOf, ringArea, straighten } from '../../format/index.js';
import type { Lathe, LeafShape, Point, Point2, ShapeOfType, StraightProfile } from '../../format/index.js';
import { JudgeError } from '../reference.js';
import { along, cross, epsilon, largestAxis, minus } from '../space/vectors.js';
import { combine } from './boolean.js';
import { Boundary } from './boundary.js';
import { convexPieces, withoutFlatCorners } from './ears.js';
import { Plane, Vertex } from './elements.js';
import { toIntegers } from './integers.js';
import { Polygon } from './polygon.js';
import { positivePart } from './winding.js';

/** The exact boundary of a primitive with flat faces, before its `transform`. */
export function leafBoundary(shape: LeafShape): Boundary {
  switch (shape.type) {
    case 'box':
      return box(shape.min, shape.max);
    case 'extrude':
      return withHoles(straighten(shape.profile), (ring) => prism(ring, shape.height));
    case 'polyhedron':
      return polyhedron(shape);
    case 'cylinder':
    case 'cone':
    case 'sphere':
    case 'torus':
    case 'revolve': {
      if (shape.segments === undefined) break;
      const lathe = latheOf(shape, shape.segments);
      if (shape.type === 'cylinder') {
        return prism(flatRing(lathe.directions.map(([c, s]) => [shape.radius * c, shape.radius * s])), shape.height);
      }
      return withHoles(lathe.profile, (ring) => turned(ring, lathe, shape.type === 'cone' || shape.type === 'sphere'));
    }
  }
  throw new JudgeError(`the judge has no exact reference for this ${shape.type} shape`);
}

/** Corner numbers have bit 0 set at the greatest x, bit 1 for y and bit 2 for z. */
export const boxFaces = [
  [0, 4, 6, 2],
  [1, 3, 7, 5],
  [0, 1, 5, 4],
  [2, 6, 7, 3],
  [0, 2, 3, 1],
  [4, 5, 7, 6],
];

const boxNeighbours = boxFaces.map((face) =>
  face.map((from, i) =>
    boxFaces.findIndex((other) => other !== face && other.includes(from) && other.includes(face[(i + 1) % 4])),
  ),
);

function box(min: Point, max: Point): Boundary {
  const corners = [0, 1, 2, 3, 4, 5, 6, 7].map((i) =>
    Vertex.at((i & 1 ? max : min)[0], (i & 2 ? max : min)[1], (i & 4 ? max : min)[2]),
  );
  const span = Math.max(...minus(max, min));
  const planes = boxFaces.map(([corner], index) => {
    const [axis, sign] = [index >> 1, index & 1 ? 1 : -1];
    const normal: Point = [axis === 0 ? sign : 0, axis === 1 ? sign : 0, axis === 2 ? sign : 0];
    return new Plane(normal, 0, corners[corner], span, () => {
      const [offset, scale] = toIntegers([-sign * corners[corner].coordinate(axis)]);
      const part = sign > 0 ? scale : -scale;
      return [axis === 0 ? part : 0n, axis === 1 ? part : 0n, axis === 2 ? part : 0n, offset];
    });
  });
  const faces = boxFaces.map(
    (face, index) =>
      new Polygon(
        planes[index],
        1,
        face.map((i) => corners[i]),
        boxNeighbours[index].map((i) => planes[i]),
      ),
  );
  return new Boundary(faces, true);
}

/** A ring at z = 0, counter-clockwise. */
function flatRing(ring: readonly Point2[]): Vertex[] {
  return withoutFlatCorners((ringArea(ring) > 0 ? ring : ring.toReversed()).map(([x, y]) => Vertex.at(x, y, 0)));
}

function withHoles(profile: StraightProfile, sweep: (ring: Vertex[]) => Boundary): Boundary {
  return profile.map((ring) => sweep(flatRing(ring))).reduce((solid, hole) => combine('difference', solid, hole));
}

const fromAbove = { axis: 2, turn: 1 };

function prism(ring: Vertex[], height: number): Boundary {
  const raised = new Map(ring.map((corner) => [corner, Vertex.at(corner.x, corner.y, height)]));
  const top = (corner: Vertex) => raised.get(corner) ?? corner;
  const walls = ring.map((from, i) => {
    const to = ring[(i + 1) % ring.length];
    return [from, to, top(to), top(from)];
  });
  const pieces = convexPieces(ring, fromAbove);
  const caps = pieces.flatMap((piece) => [piece.toReversed(), piece.map(top)]);
  return new Boundary([...caps, ...walls].map(Polygon.of), pieces.length === 1);
}

/** The products r·cos and r·sin are kept exact, which makes each four-sided facet exactly flat. */
function onCircle(r: number, z: number, [cos, sin]: Point2): Vertex {
  if (cos === 0 || sin === 0) return Vertex.at(r * cos, r * sin, z);
  return new Vertex(r * cos, r * sin, z, epsilon * r, () => {
    const [radius, height, c, s, scale] = toIntegers([r, z, cos, sin]);
    return [radius * c, radius * s, height * scale, scale * scale];
  });
}

/** The ring's x is the radius, and its y the height. */
function turned(ring: Vertex[], { directions, fullTurn }: Lathe, convex: boolean): Boundary {
  const circles = new Map(
    ring.map((at) => [at, at.x > 0 ? directions.map((to) => onCircle(at.x, at.y, to)) : [Vertex.at(0, 0, at.y)]]),
  );
  const place = (at: Vertex, step: number): Vertex => {
    const circle = circles.get(at) ?? [];
    return circle[step % circle.length];
  };
  const faces: (readonly Vertex[])[] = [];
  ring.forEach((from, index) => {
    const to = ring[(index + 1) % ring.length];
    if (from.x === 0 && to.x === 0) return;
    if (fullTurn && from.y === to.y && (from.x === 0 || to.x === 0)) {
      const rim = circles.get(from.x === 0 ? to : from) ?? [];
      faces.push(from.x === 0 ? rim.toReversed() : rim);
      return;
    }
    for (let i = 0; i < directions.length - (fullTurn ? 0 : 1); i++) {
      const quad = [place(from, i), place(from, i + 1), place(to, i + 1), place(to, i)];
      faces.push(from.x === 0 ? quad.slice(1) : to.x === 0 ? quad.slice(0, 3) : quad);
    }
  });
  for (const piece of fullTurn ? [] : convexPieces(ring, fromAbove)) {
    faces.push(
      piece.map((at) => place(at, 0)),
      piece.map((at) => place(at, directions.length - 1)).reverse(),
    );
  }
  return new Boundary(faces.map(Polygon.of), convex);
}

/** Twice the area, along the normal. */
export function faceNormal(corners: readonly Point[]): Point {
  let sum: Point = [0, 0, 0];
  for (let i = 2; i < corners.length; i++)
    sum = along(sum, cross(minus(corners[i - 1], corners[0]), minus(corners[i], corners[0])), 1);
  return sum;
}

function polyhedron({ vertices, faces }: ShapeOfType<'polyhedron'>): Boundary {
  const corners = vertices.map(([x, y, z]) => Vertex.at(x, y, z));
  const polygons = faces.flatMap((face) => facePolygons(withoutFlatCorners(face.map((index) => corners[index]))));
  const convex =
    polygons.length <= 64 && polygons.every(({ plane }) => corners.every((corner) => plane.side(corner) <= 0));
  return new Boundary(positivePart(polygons), convex);
}

/** A face that is not exactly flat and convex is taken as triangles. */
function facePolygons(ring: Vertex[]): Polygon[] {
  if (ring.length <= 3) return ring.length === 3 ? [Polygon.of(ring)] : [];
  const normal = faceNormal(ring.map((corner) => corner.point));
  const axis = largestAxis(...normal);
  return convexPieces(ring, { axis, turn: normal[axis] < 0 ? -1 : 1 }).flatMap((piece) => {
    const whole = Polygon.of(piece);
    if (piece.length === 3 || piece.every((corner) => whole.plane.side(corner) === 0)) return [whole];
    return piece.slice(2).map((corner, i) => Polygon.of([piece[0], piece[i + 1], corner]));
  });
}
