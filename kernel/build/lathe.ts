import { sinCosDegrees } from '../math/angles.js';
import type { Vec2 } from '../math/vec3.js';
import { fitPlanes } from '../polyhedra/from-polygons.js';
import type { Polyhedron } from '../polyhedra/polyhedron.js';
import type { OrientedProfile } from './regions.js';

/**
 * The polygons swept by regions of [r, z], turned about +z in equal steps from +x. In a full turn a level edge sweeps one
 * disc or annulus.
 */
export function lathe(regions: readonly OrientedProfile[], degrees: number, segments: number): Polyhedron {
  const turning = new Turning(regions.flat(), degrees, segments);
  for (const region of regions) {
    const rings = region.map((ring) =>
      ring.map((point, i) => turning.addCircle(point, degrees !== 360 || isSwept(ring, i))),
    );
    for (const ring of rings) ring.forEach((circle, i) => turning.addBand(circle, ring[(i + 1) % ring.length]));
    if (degrees !== 360) turning.addEnds(rings);
  }
  return turning.finish();
}

/** In a full turn, a point on the axis is a vertex only if it is the tip of a cone. */
function isSwept(ring: readonly Vec2[], i: number): boolean {
  const [radius, z] = ring[i];
  const slopesUpTo = (other: Vec2): boolean => other[0] > 0 && other[1] !== z;
  return radius > 0 || slopesUpTo(ring[(i + 1) % ring.length]) || slopesUpTo(ring[(i || ring.length) - 1]);
}

/** The vertices that one point of a profile passes through: `first + stride × step`, with stride 0 on the axis. */
interface Circle {
  readonly first: number;
  readonly stride: number;
  readonly radius: number;
  readonly z: number;
}

/** Writes straight into arrays of the greatest size needed, since a fine sphere has a million corners. */
class Turning {
  private readonly closed: boolean;
  private readonly angles: [sin: number, cos: number][];
  private readonly positions: Float64Array;
  private readonly faceLoops: Int32Array;
  private readonly loopCorners: Int32Array;
  private readonly corners: Int32Array;
  private vertexCount = 0;
  private faceCount = 0;
  private loopCount = 0;
  private cornerCount = 0;

  constructor(
    rings: readonly (readonly Vec2[])[],
    degrees: number,
    private readonly segments: number,
  ) {
    this.closed = degrees === 360;
    this.angles = [];
    for (let i = 0; i < (this.closed ? segments : segments + 1); i++) {
      this.angles.push(sinCosDegrees(i === segments ? degrees : (degrees * i) / segments));
    }
    const most = rings.reduce((sum, ring) => sum + ring.length, 0) * (segments + 2);
    this.positions = new Float64Array(3 * most);
    this.faceLoops = new Int32Array(most + 1);
    this.loopCorners = new Int32Array(most + 1);
    this.corners = new Int32Array(4 * most);
  }

  addCircle([radius, z]: Vec2, used: boolean): Circle {
    const { positions, angles } = this;
    const first = this.vertexCount;
    for (let i = 0; i < (radius === 0 ? Number(used) : angles.length); i++) {
      const at = 3 * this.vertexCount++;
      positions[at] = radius * angles[i][1];
      positions[at + 1] = radius * angles[i][0];
      positions[at + 2] = z;
    }
    return { first, stride: radius === 0 ? 0 : 1, radius, z };
  }

  addBand(from: Circle, to: Circle): void {
    if (from.radius === 0 && to.radius === 0) return;
    if (this.closed && from.z === to.z) return this.addLevelFace(from, to);
    const { corners, segments } = this;
    for (let step = 0; step < segments; step++) {
      const next = this.closed && step + 1 === segments ? 0 : step + 1;
      corners[this.cornerCount++] = from.first + from.stride * step;
      if (from.stride !== 0) corners[this.cornerCount++] = from.first + next;
      corners[this.cornerCount++] = to.first + to.stride * next;
      if (to.stride !== 0) corners[this.cornerCount++] = to.first + step;
      this.endLoop();
      this.endFace();
    }
  }

  private addLevelFace(from: Circle, to: Circle): void {
    for (const circle of from.radius > to.radius ? [from, to] : [to, from]) {
      if (circle.radius === 0) continue;
      for (let step = 0; step < this.segments; step++) {
        this.corners[this.cornerCount++] = circle.first + (circle === from ? step : this.segments - 1 - step);
      }
      this.endLoop();
    }
    this.endFace();
  }

  /** The profile itself closes each end of a part turn. */
  addEnds(rings: readonly (readonly Circle[])[]): void {
    for (const step of [0, this.segments]) {
      for (const ring of rings) {
        for (const { first, stride } of step === 0 ? ring : ring.toReversed()) {
          this.corners[this.cornerCount++] = first + stride * step;
        }
        this.endLoop();
      }
      this.endFace();
    }
  }

  private endLoop(): void {
    this.loopCorners[++this.loopCount] = this.cornerCount;
  }

  private endFace(): void {
    this.faceLoops[++this.faceCount] = this.loopCount;
  }

  finish(): Polyhedron {
    return fitPlanes(
      this.positions.subarray(0, 3 * this.vertexCount),
      this.faceLoops.subarray(0, this.faceCount + 1),
      this.loopCorners.subarray(0, this.loopCount + 1),
      this.corners.subarray(0, this.cornerCount),
    );
  }
}
