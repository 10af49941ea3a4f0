import {
  foldModel,
  mapLeaves,
  matrixOf,
  type Model,
  type Point,
  type Shape,
  type ShapeOfType,
} from '../../format/index.js';
import { combine } from '../exact/boolean.js';
import { Boundary } from '../exact/boundary.js';
import { Plane, Vertex } from '../exact/elements.js';
import { quotients } from '../exact/integers.js';
import { leafBoundary } from '../exact/leaves.js';
import { withoutFlatCorners } from '../exact/ears.js';

interface Side {
  corners: number[];
  plane: Plane;
  /** Every point in front of it. */
  ahead: number[];
}

/** Worked out only for what lies under a hull. */
type Lazy = () => Boundary;

function lazily(make: Lazy): Lazy {
  let known: Boundary | undefined;
  return () => (known ??= make());
}

/** The same solid, with a polyhedron in the place of each hull. The model must be plain otherwise. */
export function withoutHulls<M extends Model>(model: M): M {
  const replacements = new Map<Shape, Shape>();
  foldModel<Lazy>(model, {
    leaf: (shape) => lazily(() => leafBoundary(shape)),
    combine: (operation, operands) =>
      lazily(() => operands.map((each) => each()).reduce((a, b) => combine(operation, a, b))),
    transform: (boundary, steps) => lazily(() => boundary().transformed(matrixOf(steps))),
    hull(operands, shape) {
      const {
        of: [first],
        transform,
      } = shape;
      const polyhedron = hullOf(operands.map((each) => each()));
      // The hull of nothing is as empty as its first operand.
      replacements.set(
        shape,
        polyhedron ? { ...polyhedron, transform } : { type: 'union', of: [first, first], transform },
      );
      return lazily(() => (polyhedron ? leafBoundary(polyhedron) : new Boundary([])));
    },
  });
  return replacements.size > 0 ? mapLeaves(model, (leaf) => leaf, replacements) : model;
}

/** Of the exact corners, each rounded once. */
function hullOf(boundaries: readonly Boundary[]): ShapeOfType<'polyhedron'> | undefined {
  const corners = new Set(boundaries.flatMap(({ polygons }) => polygons.flatMap((polygon) => polygon.corners)));
  const places = new Map([...corners].map(rounded).map((point) => [point.join(), point]));
  // In a scattered order few of the sides that are built on the way are large or many.
  const scattered = [...places.values()]
    .map((point, i) => ({ point, key: Math.imul(i, 0x9e3779b1) }))
    .sort((a, b) => a.key - b.key);
  const points = scattered.map(({ point }) => Vertex.at(...point));
  const faces = wrap(points);
  if (faces.length === 0) return undefined;
  const numbers = new Map([...new Set(faces.flat())].map((point, number) => [point, number]));
  const vertices = [...numbers.keys()].map((point) => points[point].point);
  return { type: 'polyhedron', vertices, faces: faces.map((face) => face.map((point) => numbers.get(point) ?? 0)) };
}

const rounded = (corner: Vertex): Point =>
  corner.error === 0 ? corner.point : quotients(corner.exact, corner.exact[3]);

/** Adds the points one at a time, keeping track of which sides each can see (Clarkson and Shor 1989). */
function wrap(points: readonly Vertex[]): number[][] {
  const all = [...points.keys()];
  const third = points.findIndex((point, i) => i > 1 && withoutFlatCorners([points[0], points[1], point]).length > 0);
  if (third < 0) return [];
  const seenFrom = points.map((): Side[] => []);
  const sideAlong = new Map<number, Side>();
  const edge = (from: number, to: number) => from * points.length + to;
  const sides = new Set<Side>();
  const add = (corners: number[], candidates: Iterable<number>): void => {
    const plane = Plane.through(points[corners[0]], points[corners[1]], points[corners[2]]);
    const ahead = [...candidates].filter((point) => !corners.includes(point) && plane.side(points[point]) > 0);
    const side = { corners, plane, ahead };
    for (const point of ahead) seenFrom[point].push(side);
    corners.forEach((from, i) => sideAlong.set(edge(from, corners[(i + 1) % 3]), side));
    sides.add(side);
  };
  const base = Plane.through(points[0], points[1], points[third]);
  const apex = points.findIndex((point) => base.side(point) !== 0);
  if (apex < 0) return [];
  const floor = base.side(points[apex]) < 0 ? [0, 1, third] : [1, 0, third];
  add(floor, all);
  floor.forEach((from, i) => add([floor[(i + 1) % 3], from, apex], all));
  for (const point of all) {
    const visible = seenFrom[point].filter((side) => sides.delete(side));
    const horizon = visible.flatMap((side) =>
      side.corners.flatMap((from, i) => {
        const to = side.corners[(i + 1) % 3];
        const behind = sideAlong.get(edge(to, from));
        return behind && sides.has(behind) ? [{ from, to, candidates: new Set([...side.ahead, ...behind.ahead]) }] : [];
      }),
    );
    for (const { from, to, candidates } of horizon) add([from, to, point], candidates);
  }
  return [...sides].map(({ corners }) => corners);
}
