import { boxExtent, indices } from '../math/box-pairs.js';
import { boxOfPositions, Polyhedron } from './polyhedron.js';

/** Collects polygons into a `Polyhedron`, fitting a plane to each. It checks nothing. */
export class PolygonList {
  private readonly faceLoops = [0];
  private readonly loopCorners = [0];
  private readonly corners: number[] = [];

  /** @param loops the outer loop, then any holes */
  add(...loops: readonly (readonly number[])[]): void {
    this.addFace(loops);
  }

  addFace(loops: readonly (readonly number[])[]): void {
    for (const loop of loops) {
      for (const vertex of loop) this.corners.push(vertex);
      this.loopCorners.push(this.corners.length);
    }
    this.faceLoops.push(this.loopCorners.length - 1);
  }

  build(positions: Float64Array): Polyhedron {
    const [faceLoops, loopCorners, corners] = [this.faceLoops, this.loopCorners, this.corners];
    return fitPlanes(positions, new Int32Array(faceLoops), new Int32Array(loopCorners), new Int32Array(corners));
  }
}

/** A polyhedron whose planes and precision are worked out from its loops. */
export function fitPlanes(
  positions: Float64Array,
  faceLoops: Int32Array,
  loopCorners: Int32Array,
  corners: Int32Array,
): Polyhedron {
  const faceCount = faceLoops.length - 1;
  const planes = new Float64Array(4 * faceCount);
  let detail = Infinity;
  for (let face = 0; face < faceCount; face++) {
    const loop = faceLoops[face];
    detail = Math.min(detail, fitPlane(positions, corners, loopCorners[loop], loopCorners[loop + 1], planes, 4 * face));
  }
  const precision = { size: boxExtent(boxOfPositions(positions)), detail, slack: 0, noise: 0 };
  const sources = indices(0, faceCount);
  return new Polyhedron({ positions, planes, faceLoops, loopCorners, corners, sources, precision });
}

/** Writes the plane of a loop, and returns the lesser of its shortest edge and its width; 0 if it has no area. */
function fitPlane(
  positions: Float64Array,
  corners: Int32Array,
  start: number,
  end: number,
  planes: Float64Array,
  offset: number,
): number {
  const origin = 3 * corners[start];
  const ox = positions[origin];
  const oy = positions[origin + 1];
  const oz = positions[origin + 2];
  let [nx, ny, nz, px, py, pz, fx, fy, fz] = [0, 0, 0, 0, 0, 0, 0, 0, 0];
  let furthest = 0;
  let shortest = Infinity;
  for (let c = start + 1; c <= end; c++) {
    const at = c < end ? 3 * corners[c] : origin;
    const x = positions[at] - ox;
    const y = positions[at + 1] - oy;
    const z = positions[at + 2] - oz;
    nx += py * z - pz * y;
    ny += pz * x - px * z;
    nz += px * y - py * x;
    const edge = (x - px) * (x - px) + (y - py) * (y - py) + (z - pz) * (z - pz);
    if (edge < shortest) shortest = edge;
    const reach = x * x + y * y + z * z;
    if (reach > furthest) {
      furthest = reach;
      fx = x;
      fy = y;
      fz = z;
    }
    px = x;
    py = y;
    pz = z;
  }
  // Cancellation tilts the normal of a sliver; taking out the tilt along its length keeps its corners on the plane.
  const tilt = (nx * fx + ny * fy + nz * fz) / furthest;
  nx -= tilt * fx;
  ny -= tilt * fy;
  nz -= tilt * fz;
  const length = Math.sqrt(nx * nx + ny * ny + nz * nz);
  if (!(length > 0)) return 0;
  planes[offset] = nx /= length;
  planes[offset + 1] = ny /= length;
  planes[offset + 2] = nz /= length;
  planes[offset + 3] = nx * ox + ny * oy + nz * oz;
  return Math.min(Math.sqrt(shortest), length / Math.sqrt(furthest));
}
