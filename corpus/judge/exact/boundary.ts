import type { Matrix } from '../../format/index.js';
import { JudgeError } from '../reference.js';
import { BoxTree } from '../space/box-tree.js';
import { boxAround, boxOfAll, type Box } from '../space/box.js';
import { longFaces, type Flat } from '../space/slabs.js';
import { ExactMap } from './affine.js';
import { Vertex } from './elements.js';
import { isPierced, type Polygon } from './polygon.js';

/** Where a piece of one solid's boundary lies in another: `same` and `opposite` are on its boundary. */
export type Location = 'inside' | 'outside' | 'same' | 'opposite';

const flatOf = ({ corners, normal }: Polygon): Flat => ({
  corners: corners.map(({ point }) => point),
  normal,
  error: corners.reduce((most, { error }) => Math.max(most, error), 0),
});

/** An exact polyhedron, as convex polygons that cover its boundary once. They need not meet edge to edge. */
export class Boundary {
  readonly box: Box;
  private index: BoxTree<Polygon> | undefined = undefined;

  /** `convex` may be false for a convex solid, but is never true for another. */
  constructor(
    readonly polygons: readonly Polygon[],
    readonly convex = false,
  ) {
    this.box = boxOfAll(polygons);
  }

  get tree(): BoxTree<Polygon> {
    return (this.index ??= new BoxTree(this.polygons, longFaces(this.polygons, flatOf)));
  }

  transformed(matrix: Matrix): Boundary {
    const map = new ExactMap(matrix);
    return new Boundary(
      this.polygons.map((polygon) => map.polygon(polygon)),
      this.convex,
    );
  }

  /** The piece must not be crossed by this boundary. A point of it that merely touches the boundary is passed over. */
  locate(piece: Polygon): Location {
    for (let attempt = 0; attempt < 64; attempt++) {
      const found = this.castRay(piece.interior(attempt), piece.axis);
      if (typeof found === 'string') return found;
      if (found.liesIn(piece.plane)) return found.facesLike(piece) ? 'same' : 'opposite';
    }
    throw new JudgeError('the reference found no point of a face that is clear of the other operand');
  }

  /** Negative inside. */
  signedDistance(x: number, y: number, z: number): number {
    const distance = this.distance(x, y, z, Infinity);
    return this.contains(x, y, z) ? -distance : distance;
  }

  contains(x: number, y: number, z: number): boolean {
    return this.castRay(Vertex.at(x, y, z), 0) === 'inside';
  }

  /** The distance to the boundary, or `limit` if that is less. */
  distance(x: number, y: number, z: number, limit: number): number {
    return this.tree.least(x, y, z, (polygon) => polygon.distanceTo(x, y, z), limit);
  }

  /** Counts the crossings of a ray along an axis, unless the point lies on a polygon: then gives that polygon. */
  private castRay(point: Vertex, axis: number): 'inside' | 'outside' | Polygon {
    const ray = boxAround(point.x, point.y, point.z, 2 * point.error);
    ray[axis + 3] = Infinity;
    let winding = 0;
    for (const polygon of this.tree.search(ray)) {
      if (!isPierced(polygon.corners, point, axis)) continue;
      const side = polygon.plane.side(point);
      if (side === 0) return polygon;
      const facing = polygon.plane.facing(axis);
      if (side !== facing) winding += facing * polygon.outward;
    }
    return winding > 0 ? 'inside' : 'outside';
  }
}
