/** Whether a face's curves make a corner of half a turn or more. No patch can fill one without folding. */
import { ringFrom } from '../../format/geometry/net.js';
import type { Point } from '../../format/index.js';
import { along, cross, dot, minus, norm, normalize } from '../space/vectors.js';
import { reject } from './findings.js';
import { cubicSlope } from './gregory.js';
import { most } from './search.js';
import type { EdgeOf, Strands } from './strands.js';

/** A corner whose sine is within this of 0 may be called either convex or reflex. */
const straightWithin = 1e-8;

/** Tangents between these distances from one plane may be taken either as smooth or as a sharp vertex. */
const [surelySmooth, surelySharp] = [1e-10, 1e-7];

/** Of the polygon through some points, on the side from which it runs counter-clockwise. */
const normalOf = (ring: readonly Point[]): Point =>
  ring.reduce<Point>(
    (sum, point, i) => along(sum, cross(minus(point, ring[0]), minus(ring[(i + 1) % ring.length], ring[0])), 1),
    [0, 0, 0],
  );

/** The corner of a face at the first vertex of its ring. */
class Corner {
  readonly point: Point;
  private readonly polygon: Point[];

  constructor(
    private readonly truth: Strands,
    private readonly ring: readonly number[],
    private readonly edgeOf: EdgeOf,
  ) {
    this.polygon = ring.map((from, i) => edgeOf(from, ring[(i + 1) % ring.length]).points[0]);
    this.point = this.polygon[0];
  }

  get exists(): boolean {
    const { ring } = this;
    return !this.truth.runsThrough(ring[ring.length - 1], ring[0], ring[1]);
  }

  /** The sine of its angle: in the tangent plane at a smooth vertex, and in the face's at a sharp one. Both if in doubt. */
  sines(): number[] {
    const { ring } = this;
    const tangentTo = (to: number) => normalize(cubicSlope(this.edgeOf(ring[0], to).points, 0));
    const turn = cross(tangentTo(ring[1]), tangentTo(ring[ring.length - 1]));
    const fan = this.truth.net.fan(ring[0]);
    const tangents = fan.map(tangentTo);
    const plane = normalOf(tangents);
    const tilt = norm(plane) > 0 ? most(tangents.map((tangent) => Math.abs(dot(tangent, normalize(plane))))) : 1;
    // Where a curve runs through the vertex, the tangents cannot tell which side of their plane is the outside.
    const mayBeSharp =
      tilt > surelySmooth ||
      fan.some((from) => fan.some((to) => from !== to && this.truth.runsThrough(from, ring[0], to)));
    const normals = [...(tilt <= surelySharp ? [plane] : []), ...(mayBeSharp ? [normalOf(this.polygon)] : [])];
    return normals.map((normal) => dot(turn, normalize(normal)));
  }

  /** The same between the chords of its two curves, which no smoothing changes. */
  plainSine(): number {
    const { ring } = this;
    const [ahead, behind] = [ring[1], ring[ring.length - 1]].map((next) => {
      const end = this.truth.endBeyond(ring[0], next);
      return normalize(minus(this.edgeOf(end, this.truth.net.neighbours(end)[0]).points[0], this.point));
    });
    return dot(cross(ahead, behind), normalize(normalOf(this.polygon)));
  }
}

/** An answer that fills every face must have had no reflex corner to fill. */
export function checkCorners(truth: Strands, edgeOf: EdgeOf): void {
  for (const face of truth.net.faces) {
    for (const vertex of face) {
      const corner = new Corner(truth, ringFrom(face, vertex), edgeOf);
      if (corner.exists && corner.sines().every((sine) => sine < -straightWithin))
        reject('degenerate', `a patch folds in the reflex corner at vertex ${vertex}`, corner.point);
    }
  }
}

/** A corner that is said to be reflex must be so, and not only because of how the kernel chose to smooth it. */
export function checkReflex(truth: Strands, face: readonly number[] | undefined, vertex: number, edgeOf: EdgeOf): void {
  if (!face?.includes(vertex)) reject('degenerate', `the face that is named has no vertex ${vertex}`);
  const corner = new Corner(truth, ringFrom(face, vertex), edgeOf);
  if (!corner.exists || corner.sines().every((sine) => sine > straightWithin))
    reject('degenerate', `the corner at vertex ${vertex} is said to be reflex, but is not`, corner.point);
  if (truth.smoothed && corner.plainSine() > straightWithin)
    reject('gave-up', `smoothing has made the convex corner at vertex ${vertex} reflex`, corner.point);
}
