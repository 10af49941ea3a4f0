import type { Bounds } from '../geometry/bounds.js';
import { boxAround } from '../geometry/boxes/box.js';
import type { FaceSurface } from '../geometry/face-surface.js';
import { NurbsFaceSurface } from '../geometry/nurbs-face-surface.js';
import { AXES, scale, type Vec3 } from '../math/vec3.js';
import { reversedLoop, type Coedge, type Loop } from './edge.js';
import { momentsOf } from './moments.js';
import { Region } from './region.js';

/** What follows from a face's surface and loops, as far as it has been asked for. */
export class FaceCache {
  surface: FaceSurface | undefined;
  region: Region | undefined;
  box: Bounds | undefined;
  looseness: number | undefined;
  area: number | undefined;
}

/**
 * A connected region of a surface, which it keeps to exactly. A solid's loops come in no order, none is the outer one, and
 * there are no seams: a cylinder's wall has two circles, and a whole sphere or torus has no loop. An edge along which another
 * face merely touches is used in both directions.
 */
export class Face<FaceLoop extends Iterable<Coedge> = Loop> {
  protected cache = new FaceCache();

  /** @param sense whether the solid's outward normal is the surface's */
  constructor(
    /** @internal */
    readonly givenSurface: FaceSurface,
    readonly sense: boolean,
    readonly loops: readonly FaceLoop[],
  ) {}

  get surface(): FaceSurface {
    return this.givenSurface;
  }

  get area(): number {
    return (this.known.area ??= momentsOf([this], [0, 0, 0])[0]);
  }

  /** @internal The loops that have edges, as arrays. */
  get boundary(): Loop[] {
    return this.loops.map((loop) => [...loop]).filter((loop) => loop.length > 0);
  }

  /** @internal */
  get region(): Region {
    return (this.known.region ??= new Region(this.surface, this.sense, this.boundary));
  }

  /** @internal The largest tolerance of its edges and vertices. */
  get looseness(): number {
    const { known } = this;
    if (known.looseness !== undefined) return known.looseness;
    let most = 0;
    for (const loop of this.loops)
      for (const { edge } of loop) most = Math.max(most, edge.tolerance, edge.start.tolerance, edge.end.tolerance);
    return (known.looseness = most);
  }

  /** It holds the face, though not all of the tubes of its edges. */
  get box(): Bounds {
    const { known } = this;
    if (known.box) return known.box;
    const { surface } = this;
    const points = this.poles();
    for (const loop of this.loops) for (const { edge } of loop) points.push(edge.box.min, edge.box.max);
    for (const axis of AXES) points.push(...surface.extremes(axis).filter((point) => this.region.contains(point)));
    if (surface instanceof NurbsFaceSurface) {
      for (const { min, max } of surface.boxesOver(this.region.window())) points.push(min, max);
    } else if (surface.kind === 'torus' || surface.kind === 'stretched') points.push(this.region.samplePoint(0));
    return (known.box = boxAround(points));
  }

  /** @internal The surface's poles that are in the face or on its boundary. */
  poles(): Vec3[] {
    if (this.surface.poles.length === 0) return [];
    const [low, high] = this.region.window()[1];
    return this.surface.poles.filter(({ v }) => v >= low && v <= high).map(({ point }) => point);
  }

  /** Of unit length, at a point of the face. */
  outwardNormal(point: Vec3): Vec3 {
    const normal = this.surface.normal(point);
    return this.sense ? normal : scale(normal, -1);
  }

  /** @internal */
  reversed(): Face {
    const face = new Face(this.surface, !this.sense, this.boundary.map(reversedLoop));
    face.cache.box = this.known.box;
    return face;
  }

  /** A face that can be edited empties it when it is out of date. */
  protected get known(): FaceCache {
    return this.cache;
  }
}
