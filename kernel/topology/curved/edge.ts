import type { Bounds } from '../../geometry/bounds.js';
import { AXES, distance, type Vec2, type Vec3 } from '../../math/vec3.js';
import { boxAround } from '../../geometry/boxes/box.js';
import type { Carrier } from './carrier.js';
import { periodFrom, type Path } from './paths.js';

/** Vertices are told apart by identity, never by position. */
export interface Vertex {
  readonly point: Vec3;
}

/** A stretch of an edge along which u and v are both monotone, and which crosses no cut of the chart. */
export interface Span {
  readonly t0: number;
  readonly t1: number;
  readonly from: Vec2;
  readonly to: Vec2;
}

/** A path from t0 up to t1. A closed edge starts and ends at one vertex. */
export class Edge {
  /** Its images in the charts that have asked for them. */
  readonly tracks: { readonly chart: Carrier; readonly spans: readonly Span[] }[] = [];
  private bounds?: Bounds;

  constructor(
    readonly path: Path,
    readonly t0: number,
    readonly t1: number,
    readonly start: Vertex,
    readonly end: Vertex,
  ) {}

  get box(): Bounds {
    if (this.bounds) return this.bounds;
    const points = [this.start.point, this.end.point];
    for (const axis of AXES)
      for (const t of this.path.extremes(axis, this.t0, this.t1)) points.push(this.path.point(t));
    return (this.bounds = boxAround(points));
  }

  /** The point at a fraction of the range of parameters. */
  at(fraction: number): Vec3 {
    return this.path.point(this.parameterAt(fraction));
  }

  parameterAt(fraction: number): number {
    return this.t0 + fraction * (this.t1 - this.t0);
  }

  /** The parameter of the edge's point nearest to a target that is close to it. */
  locate(target: Vec3): number {
    const t = periodFrom(this.path, this.path.locate(target), this.t0);
    if (t >= this.t0 && t <= this.t1) return t;
    return distance(target, this.start.point) < distance(target, this.end.point) ? this.t0 : this.t1;
  }

  distanceTo(target: Vec3): number {
    return distance(target, this.path.point(this.locate(target)));
  }
}

/** One use of an edge by a face. Seen from outside the solid, the face is on its left. */
export interface Use {
  readonly edge: Edge;
  readonly forward: boolean;
}

export type Loop = readonly Use[];

export const tailOf = (use: Use): Vertex => (use.forward ? use.edge.start : use.edge.end);

export const headOf = (use: Use): Vertex => (use.forward ? use.edge.end : use.edge.start);

export const opposite = ({ edge, forward }: Use): Use => ({ edge, forward: !forward });

export const reversedLoop = (loop: Loop): Loop => loop.map(opposite).reverse();
