import { composeMatrices, invertMatrix, matrixOf } from '../../format/index.js';
import type { Matrix, Operation, Point, TransformStep } from '../../format/index.js';
import { ExactMap, isShort } from '../exact/affine.js';
import type { Boundary } from '../exact/boundary.js';
import type { Polygon } from '../exact/polygon.js';
import { boxAround, boxOfAll, distanceToBox, transformBox, type Box } from '../space/box.js';
import { dot, greatestStretch, mapNormal, minus, norm, times } from '../space/vectors.js';

/** A face of a primitive, as seen from a point near it. */
export interface Face {
  /** The primitive's outward unit normal. */
  normal: Point;
  curved: boolean;
  /** To any point from the nearest point of the face's whole, untrimmed surface. */
  offset(point: Point): Point;
  /** A polygon in the face's plane, if every kernel knows that plane without any rounding. */
  polygon?(): Polygon | undefined;
}

export function flatFace(through: Point, normal: Point, polygon?: Face['polygon']): Face {
  return { normal, curved: false, offset: (point) => times(normal, dot(normal, minus(point, through))), polygon };
}

export interface Placement {
  matrix: Matrix;
  /** True if no kernel need round the matrix. */
  exact: boolean;
}

/**
 * The signed distances to a model's primitives, combined by least and greatest through its tree. It is negative inside.
 * Where its size is more than t, no movement of the primitives' faces by t changes which side the point is on; where it
 * is less, a kernel with that tolerance may put a boundary. So thin sheets and gaps need no rules of their own.
 */
export interface Field {
  /** Holds every point at which the field is not positive. */
  readonly box: Box;
  /** Roughly, the number of planes that one evaluation tests. */
  readonly cost: number;
  at(x: number, y: number, z: number): number;
  /** The faces within a distance of a point: one list for each primitive that has any. */
  facesNear(point: Point, distance: number): Face[][];
  placed(placement: Placement): Field;
}

export function placementOf(steps: readonly TransformStep[]): Placement {
  return { matrix: matrixOf(steps), exact: steps.every(isExactStep) };
}

function isExactStep(step: TransformStep): boolean {
  const onAxis = (vector: Point) => vector.filter((part) => part !== 0).length === 1;
  if ('rotate' in step && !(onAxis(step.rotate.axis) && step.rotate.degrees % 90 === 0)) return false;
  if ('mirror' in step && !onAxis(step.mirror.normal)) return false;
  return matrixOf([step]).every(isShort);
}

function unrounded(polygon: Polygon): Polygon | undefined {
  return polygon.corners.every((corner) => corner.error === 0) ? polygon : undefined;
}

export class PolyhedronField implements Field {
  readonly box: Box;
  readonly cost: number;
  private readonly byPlanes: boolean;

  constructor(
    readonly boundary: Boundary,
    private readonly exact: boolean,
  ) {
    this.box = boundary.box;
    this.byPlanes = boundary.convex && boundary.polygons.length > 0 && boundary.polygons.length <= 200;
    this.cost = this.byPlanes ? boundary.polygons.length : 400;
  }

  at(x: number, y: number, z: number): number {
    if (!this.byPlanes) return this.boundary.signedDistance(x, y, z);
    let most = -Infinity;
    for (const { plane, outward } of this.boundary.polygons) most = Math.max(most, outward * plane.offset(x, y, z));
    return most;
  }

  contains(x: number, y: number, z: number): boolean {
    return this.byPlanes ? this.at(x, y, z) < 0 : this.boundary.contains(x, y, z);
  }

  facesNear([x, y, z]: Point, distance: number): Face[][] {
    const near = this.boundary.tree
      .search(boxAround(x, y, z, distance))
      .filter((face) => face.distanceTo(x, y, z) <= distance);
    const faceOf = (face: Polygon) =>
      flatFace(face.plane.anchor.point, face.normal, () => (this.exact ? unrounded(face) : undefined));
    return near.length === 0 ? [] : [near.map(faceOf)];
  }

  placed({ matrix, exact }: Placement): PolyhedronField {
    return new PolyhedronField(this.boundary.transformed(matrix), this.exact && exact);
  }
}

/** One Boolean. Its first operand is often another, so a chain of them is walked in a loop, whatever its length. */
export class BooleanField implements Field {
  readonly box: Box;
  readonly cost: number;
  private chain: { start: Field; steps: BooleanField[] } | undefined = undefined;
  /** A named shape that is used twice in one place is asked about the same point twice. */
  private readonly last = Float64Array.of(NaN, NaN, NaN, NaN);
  private readonly images = new WeakMap<Placement, Field>();

  constructor(
    private readonly operation: Operation,
    private readonly first: Field,
    private readonly second: Field,
  ) {
    this.box = operation === 'union' ? boxOfAll([first, second]) : first.box;
    this.cost = first.cost + second.cost;
  }

  at(x: number, y: number, z: number): number {
    const { last } = this;
    if (last[0] === x && last[1] === y && last[2] === z) return last[3];
    const { start, steps } = this.unroll();
    let value = start.at(x, y, z);
    for (const { operation, second } of steps) {
      if (operation === 'intersection') value = Math.max(value, second.at(x, y, z));
      else {
        const clear = distanceToBox(second.box, x, y, z);
        if (clear > 0 && clear >= (operation === 'union' ? value : -value)) continue;
        const other = second.at(x, y, z);
        value = operation === 'union' ? Math.min(value, other) : Math.max(value, -other);
      }
    }
    last[0] = x;
    last[1] = y;
    last[2] = z;
    return (last[3] = value);
  }

  facesNear(point: Point, distance: number): Face[][] {
    const { start, steps } = this.unroll();
    const parts = [start, ...steps.map(({ second }) => second)];
    return parts.flatMap((part) => (touches(part, point, distance) ? part.facesNear(point, distance) : []));
  }

  /** A map that keeps shapes is applied to the points asked about; any other must reach the primitives. */
  placed(placement: Placement): Field {
    const { matrix } = placement;
    if (greatestStretch(matrix) * greatestStretch(invertMatrix(matrix)) < 1.001) return new MovedField(this, placement);
    let image = this.images.get(placement);
    if (!image) {
      const { start, steps } = this.unroll();
      image = steps.reduce(
        (field, step) => new BooleanField(step.operation, field, step.second.placed(placement)),
        start.placed(placement),
      );
      this.images.set(placement, image);
    }
    return image;
  }

  private unroll(): { start: Field; steps: BooleanField[] } {
    if (this.chain) return this.chain;
    const steps: BooleanField[] = [this];
    let start = this.first;
    for (; start instanceof BooleanField; start = start.first) steps.push(start);
    return (this.chain = { start, steps: steps.reverse() });
  }
}

function touches(field: Field, [x, y, z]: Point, distance: number): boolean {
  return distanceToBox(field.box, x, y, z) <= distance && Math.abs(field.at(x, y, z)) <= distance;
}

/** Another field under an affine map. Its values are scaled by the map's least stretch, so none is too large. */
export class MovedField implements Field {
  readonly box: Box;
  readonly cost: number;
  private readonly inverse: Matrix;
  private readonly stretch: number;

  constructor(
    private readonly inner: Field,
    private readonly placement: Placement,
  ) {
    this.box = transformBox(inner.box, placement.matrix);
    this.cost = inner.cost + 2;
    this.inverse = invertMatrix(placement.matrix);
    this.stretch = 1 / greatestStretch(this.inverse);
  }

  at(x: number, y: number, z: number): number {
    const local = this.local([x, y, z]);
    return this.stretch * this.inner.at(local[0], local[1], local[2]);
  }

  facesNear(point: Point, distance: number): Face[][] {
    const near = this.inner.facesNear(this.local(point), distance / this.stretch);
    return near.map((faces) => faces.map((face) => this.image(face)));
  }

  private local(point: Point): Point {
    const [m, { matrix }] = [this.inverse, this.placement];
    const [u, v, w] = minus(point, [matrix[3], matrix[7], matrix[11]]);
    return [m[0] * u + m[1] * v + m[2] * w, m[4] * u + m[5] * v + m[6] * w, m[8] * u + m[9] * v + m[10] * w];
  }

  private image(face: Face): Face {
    const { inverse, placement } = this;
    return {
      normal: mapNormal(inverse, face.normal),
      curved: face.curved,
      offset: (point) => {
        const offset = face.offset(this.local(point));
        return times(mapNormal(inverse, offset), this.stretch * norm(offset));
      },
      polygon() {
        const polygon = placement.exact ? face.polygon?.() : undefined;
        return polygon && unrounded(new ExactMap(placement.matrix).polygon(polygon));
      },
    };
  }

  placed({ matrix, exact }: Placement): Field {
    return this.inner.placed({
      matrix: composeMatrices(this.placement.matrix, matrix),
      exact: exact && this.placement.exact,
    });
  }
}
