import { cosSin, frustumRing, isCurvedLeaf, pointOnArc } from '../../format/index.js';
import type { LeafShape, Point, Point2 } from '../../format/index.js';
import { Vertex } from '../exact/elements.js';
import { leafBoundary } from '../exact/leaves.js';
import { Polygon } from '../exact/polygon.js';
import { JudgeError } from '../reference.js';
import { flatFace, MovedField, PolyhedronField, type Face, type Field, type Placement } from '../solid/field.js';
import { leafBox } from '../solid/scale.js';
import { boxOfPoints, diagonal, widen, type Box } from '../space/box.js';
import { SplineSolid } from '../spline/solid.js';
import { FlatFace, TurnedFace, type SweptFace } from './faces.js';
import { distanceToSide, extremesOf, length, normalOfSide, offsetFromSide, Outline, type Side } from './outline.js';

/** A shape before its `transform`, in the forms that the curved reference needs. */
export interface Primitive {
  readonly field: Field;
  contains(point: Point): boolean;
  faces(): SweptFace[];
}

export function primitiveOf(shape: LeafShape): Primitive {
  if (!isCurvedLeaf(shape)) return polyhedral(shape);
  const outline = outlineOf(shape);
  if (outline && shape.type === 'extrude') return new Extruded(outline, shape.height, leafBox(shape));
  if (outline) return new Revolved(outline, (shape.type === 'revolve' && shape.degrees) || 360, leafBox(shape));
  switch (shape.type) {
    case 'nurbs':
      return new SplineSolid(shape);
    default:
      throw new JudgeError(`the judge cannot rule on a ${shape.type} shape`);
  }
}

function polyhedral(shape: LeafShape): Primitive {
  const boundary = leafBoundary(shape);
  const field = new PolyhedronField(boundary, !('segments' in shape));
  const faces = () =>
    boundary.polygons.flatMap(({ corners, normal }) => {
      const points = corners.map((corner) => corner.point);
      const quads: FlatFace[] = [];
      for (let i = 1; i + 1 < points.length; i += 2) {
        const [a, b, c, d] = [points[0], points[i], points[i + 1], points.at(i + 2)];
        quads.push(new FlatFace(d ? [a, b, c, d] : [a, a, c, b], normal));
      }
      return quads;
    });
  return { field, faces, contains: (point) => field.contains(point[0], point[1], point[2]) };
}

/** What is turned or extruded to make a shape, if it is made so. */
export function outlineOf(shape: LeafShape): Outline | undefined {
  const twoArcs = (r: number, radius: number, back: number) =>
    Outline.of([
      [
        [r, -radius, 1],
        [r, radius, back],
      ],
    ]);
  switch (shape.type) {
    case 'cylinder':
      return Outline.of([frustumRing(shape.radius, shape.radius, shape.height)]);
    case 'cone':
      return Outline.of([frustumRing(shape.radius1, shape.radius2, shape.height)]);
    case 'sphere':
      return twoArcs(0, shape.radius, 0);
    case 'torus':
      return twoArcs(shape.major, shape.minor, 1);
    case 'revolve':
    case 'extrude':
      return Outline.of(shape.profile);
    default:
      return undefined;
  }
}

/** A solid made by moving an outline. It is its own field. */
abstract class Swept implements Primitive, Field {
  readonly cost: number;

  /** `walls` are the sides that make faces. */
  constructor(
    protected readonly outline: Outline,
    protected readonly walls: readonly Side[],
    readonly box: Box,
  ) {
    this.cost = 4 * walls.length;
  }

  get field(): Field {
    return this;
  }

  abstract contains(point: Point): boolean;
  abstract faces(): SweptFace[];
  abstract at(x: number, y: number, z: number): number;
  abstract facesNear(point: Point, distance: number): Face[][];

  placed(placement: Placement): Field {
    return new MovedField(this, placement);
  }

  protected signedDistance(x: number, y: number): number {
    let least = Infinity;
    for (const side of this.walls) least = Math.min(least, distanceToSide(side, x, y));
    return this.outline.contains(x, y) ? -least : least;
  }

  protected wallsNear(x: number, y: number, distance: number): Side[] {
    return this.walls.filter((side) => distanceToSide(side, x, y) <= distance);
  }

  /** The outline itself as a face, put in space by `lift` and taken back by `lower`. */
  protected cap(lift: (x: number, y: number) => Point, lower: (point: Point) => Point2, outward: Point): SweptFace {
    const bounds = boxOfPoints(this.outline.sides.flatMap(extremesOf).map(([x, y]): Point => [x, y, 0]));
    const [left, bottom, , right, top] = widen(bounds, diagonal(bounds) / 50);
    const landmarks = this.outline.sides.map(({ from, to, arc }) =>
      arc ? lift(...pointOnArc(arc, arc.start + arc.sweep / 2)) : lift((from[0] + to[0]) / 2, (from[1] + to[1]) / 2),
    );
    const covers = (point: Point) => this.outline.contains(...lower(point));
    // A revolved cap must stop at the axis, as no wall need mark it.
    const start = bounds[0] >= 0 ? Math.max(0, left) : left;
    return new FlatFace([lift(start, bottom), lift(right, bottom), lift(right, top), lift(start, top)], outward, {
      covers,
      landmarks,
    });
  }
}

class Revolved extends Swept {
  private readonly end: Point2;

  constructor(
    outline: Outline,
    private readonly degrees: number,
    box: Box,
  ) {
    super(
      outline,
      outline.sides.filter(({ from, to, arc }) => arc || from[0] > 0 || to[0] > 0),
      box,
    );
    this.end = cosSin(degrees);
  }

  contains([x, y, z]: Point): boolean {
    return this.beyondEnds(x, y) < 0 && this.outline.contains(length(x, y) || Number.MIN_VALUE, z);
  }

  at(x: number, y: number, z: number): number {
    return Math.max(this.signedDistance(length(x, y) || 1e-300, z), this.beyondEnds(x, y));
  }

  faces(): SweptFace[] {
    const turn = { centre: [0, 0] as const, start: 0, sweep: (this.degrees * Math.PI) / 180 };
    const walls = this.walls.map((side) => new TurnedFace(side, turn));
    const caps = this.ends().map(({ direction: [cos, sin], normal }) =>
      this.cap(
        (r, z) => [r * cos, r * sin, z],
        ([x, y, z]) => [x * cos + y * sin, z],
        normal,
      ),
    );
    return [...walls, ...caps];
  }

  facesNear([x, y, z]: Point, distance: number): Face[][] {
    const walls = this.wallsNear(length(x, y), z, distance).map((side): Face => {
      const { from, to, arc } = side;
      const normal = inMeridian([x, y, z], (r) => normalOfSide(side, r, z));
      if (!arc && from[1] === to[1]) return levelFace(from[1], normal[2]);
      const offset = (point: Point) => inMeridian(point, (r) => offsetFromSide(side, r, point[2]));
      return { normal, curved: true, offset };
    });
    const caps = this.ends().filter(({ normal }) => Math.abs(normal[0] * x + normal[1] * y) <= distance);
    return [[...walls, ...caps.map(({ normal }) => flatFace([0, 0, 0], normal))]];
  }

  private ends(): { direction: Point2; normal: Point }[] {
    const [cos, sin] = this.end;
    return this.degrees === 360
      ? []
      : [
          { direction: [1, 0], normal: [0, -1, 0] },
          { direction: this.end, normal: [-sin, cos, 0] },
        ];
  }

  /** The signed distance to the wedge that a partial turn fills. */
  private beyondEnds(x: number, y: number): number {
    if (this.degrees === 360) return -Infinity;
    const pastEnd = y * this.end[0] - x * this.end[1];
    return this.degrees <= 180 ? Math.max(-y, pastEnd) : Math.min(-y, pastEnd);
  }
}

class Extruded extends Swept {
  constructor(
    outline: Outline,
    private readonly height: number,
    box: Box,
  ) {
    super(outline, outline.sides, box);
  }

  contains([x, y, z]: Point): boolean {
    return z > 0 && z < this.height && this.outline.contains(x, y);
  }

  at(x: number, y: number, z: number): number {
    return Math.max(this.signedDistance(x, y), -z, z - this.height);
  }

  faces(): SweptFace[] {
    const { height } = this;
    const walls = this.walls.map((side) => {
      const { from, to, arc } = side;
      if (arc) return new TurnedFace({ from: [arc.radius, 0], to: [arc.radius, height] }, arc);
      return new FlatFace(
        [
          [...from, 0],
          [...to, 0],
          [...to, height],
          [...from, height],
        ],
        [...normalOfSide(side, 0, 0), 0],
      );
    });
    const caps = [0, height].map((z) =>
      this.cap(
        (x, y) => [x, y, z],
        ([x, y]) => [x, y],
        [0, 0, z > 0 ? 1 : -1],
      ),
    );
    return [...walls, ...caps];
  }

  facesNear([x, y, z]: Point, distance: number): Face[][] {
    const walls = this.wallsNear(x, y, distance).map((side): Face => {
      const { from, to, arc } = side;
      const normal: Point = [...normalOfSide(side, x, y), 0];
      if (arc) return { normal, curved: true, offset: (point) => [...offsetFromSide(side, point[0], point[1]), 0] };
      return flatFace([...from, 0], normal, () => exactTriangle([...from, 0], [...to, 0], [...to, 1]));
    });
    const caps = [0, this.height].filter((level) => Math.abs(z - level) <= distance);
    return [[...walls, ...caps.map((level) => levelFace(level, level > 0 ? 1 : -1))]];
  }
}

/** A vector in the half-plane through the z axis and a point, from its parts outwards and upwards at that radius. */
function inMeridian([x, y]: Point, partsAt: (r: number) => Point2): Point {
  const r = length(x, y);
  const [out, up] = partsAt(r);
  return r > 0 ? [(out * x) / r, (out * y) / r, up] : [out, 0, up];
}

function levelFace(z: number, up: number): Face {
  return flatFace([0, 0, z], [0, 0, up], () => exactTriangle([0, 0, z], [1, 0, z], [0, 1, z]));
}

function exactTriangle(...corners: Point[]): Polygon {
  return Polygon.of(corners.map((corner) => Vertex.at(...corner)));
}
