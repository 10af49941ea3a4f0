import type { Bounds } from '../geometry/bounds.js';
import { boxAround } from '../geometry/boxes/box.js';
import type { FaceSurface } from '../geometry/face-surface.js';
import { NurbsFaceSurface } from '../geometry/nurbs-face-surface.js';
import { AXES, scale, type Vec3 } from '../math/vec3.js';
import { reversedLoop, type Loop } from './edge.js';
import { Region } from './region.js';

/**
 * A connected region of a surface, which it keeps to exactly. Its loops come in no order, none is the outer one, and there
 * are no seams: a cylinder's wall has two circles, and a whole sphere or torus has no loop. An edge along which another face
 * merely touches is used in both directions.
 */
export class Face {
  private knownRegion?: Region;
  private knownBox?: Bounds;
  private knownLooseness?: number;

  /** @param sense whether the solid's outward normal is the surface's */
  constructor(
    readonly surface: FaceSurface,
    readonly sense: boolean,
    readonly loops: readonly Loop[],
  ) {}

  get region(): Region {
    return (this.knownRegion ??= new Region(this.surface, this.sense, this.loops));
  }

  /** The largest tolerance of its edges and vertices. */
  get looseness(): number {
    if (this.knownLooseness !== undefined) return this.knownLooseness;
    let most = 0;
    for (const loop of this.loops)
      for (const { edge } of loop) most = Math.max(most, edge.tolerance, edge.start.tolerance, edge.end.tolerance);
    return (this.knownLooseness = most);
  }

  /** It holds the face, though not all of the tubes of its edges. */
  get box(): Bounds {
    if (this.knownBox) return this.knownBox;
    const { surface } = this;
    const points = this.poles();
    for (const loop of this.loops) for (const { edge } of loop) points.push(edge.box.min, edge.box.max);
    for (const axis of AXES) points.push(...surface.extremes(axis).filter((point) => this.region.contains(point)));
    if (surface instanceof NurbsFaceSurface) {
      for (const { min, max } of surface.boxesOver(this.region.window())) points.push(min, max);
    } else if (surface.kind === 'torus' || surface.kind === 'stretched') points.push(this.region.samplePoint(0));
    return (this.knownBox = boxAround(points));
  }

  /** The surface's poles that are in the face or on its boundary. */
  poles(): Vec3[] {
    if (this.surface.poles.length === 0) return [];
    const [low, high] = this.region.window()[1];
    return this.surface.poles.filter(({ v }) => v >= low && v <= high).map(({ point }) => point);
  }

  outwardNormal(point: Vec3): Vec3 {
    const normal = this.surface.normal(point);
    return this.sense ? normal : scale(normal, -1);
  }

  reversed(): Face {
    const face = new Face(this.surface, !this.sense, this.loops.map(reversedLoop));
    face.knownBox = this.knownBox;
    return face;
  }
}
