import type { Bounds } from '../geometry/bounds.js';
import { boxAround } from '../geometry/boxes/box.js';
import { ChebyshevCurve } from '../geometry/chebyshev-curve.js';
import { Line, type Ellipse } from '../geometry/conics.js';
import { arcLength, clamp, type Range } from '../geometry/curve.js';
import { periodFrom, type CurveSegment, type EdgeCurve } from '../geometry/edge-curve.js';
import type { FaceSurface } from '../geometry/face-surface.js';
import type { NurbsCurve } from '../geometry/nurbs-curve.js';
import { AXES, distance, type Vec3 } from '../math/vec3.js';
import { Pcurve } from './pcurve.js';

/** A ball that holds the ends of its edges, and meets the surfaces of its faces. Vertices are told apart by identity. */
export class Vertex {
  constructor(
    readonly point: Vec3,
    readonly tolerance = 0,
  ) {}
}

/**
 * A tube about a curve from t0 up to t1, which meets the surfaces of its faces all along. A closed edge starts and ends at
 * one vertex.
 */
export class Edge implements CurveSegment {
  private readonly pcurves: Pcurve[] = [];
  private knownBox?: Bounds;

  constructor(
    readonly curve: EdgeCurve,
    readonly t0: number,
    readonly t1: number,
    readonly start: Vertex,
    readonly end: Vertex,
    readonly tolerance = 0,
  ) {}

  /** @internal */
  static straight(start: Vertex, end: Vertex): Edge {
    return new Edge(Line.between(start.point, end.point), 0, 1, start, end);
  }

  get range(): Range {
    return [this.t0, this.t1];
  }

  get length(): number {
    const { curve, t0, t1 } = this;
    if (curve.kind === 'line') return distance(curve.point(t0), curve.point(t1));
    const derivatives = (t: number, order: number): Vec3[] => curve.derivatives(t, order);
    return arcLength({ domain: this.range, derivatives, breaks: curve.subdivision(t0, t1) });
  }

  /** Its curve from its start to its end and no further, with the same parameter. A series comes in its NURBS form. */
  trimmedCurve(): Line | Ellipse | NurbsCurve {
    const { curve, range } = this;
    if (!(curve instanceof ChebyshevCurve)) return curve.trimmed(range);
    const nurbs = curve.toNurbs(range);
    return nurbs.trimmed([clamp(range[0], nurbs.domain), clamp(range[1], nurbs.domain)]);
  }

  /** Of its curve and its vertices' points, without their tolerances. */
  get box(): Bounds {
    if (this.knownBox) return this.knownBox;
    const points = [this.start.point, this.end.point];
    for (const axis of AXES)
      for (const t of this.curve.extremes(axis, this.t0, this.t1)) points.push(this.curve.point(t));
    return (this.knownBox = boxAround(points));
  }

  /** @internal Its image in the parameters of a surface that it lies on. */
  pcurveOn(surface: FaceSurface): Pcurve {
    const known = this.pcurves.find((pcurve) => pcurve.surface === surface);
    return known ?? this.pcurves[this.pcurves.push(new Pcurve(this, surface)) - 1];
  }

  /** The point at a fraction of the range of parameters. */
  at(fraction: number): Vec3 {
    return this.curve.point(this.parameterAt(fraction));
  }

  parameterAt(fraction: number): number {
    return this.t0 + fraction * (this.t1 - this.t0);
  }

  /** The parameter of the edge's point nearest to a target that is close to it. */
  locate(target: Vec3): number {
    const t = periodFrom(this.curve, this.curve.locate(target), this.t0);
    if (t >= this.t0 && t <= this.t1) return t;
    return distance(target, this.start.point) < distance(target, this.end.point) ? this.t0 : this.t1;
  }

  distanceTo(target: Vec3): number {
    return distance(target, this.curve.point(this.locate(target)));
  }

  /** @internal The part from t0 to t1, or all of it between other vertices. */
  part(start: Vertex, end: Vertex, t0 = this.t0, t1 = this.t1): Edge {
    return new Edge(this.curve, t0, t1, start, end, this.tolerance);
  }

  /** @internal An edge that can be edited calls it after each change. */
  forget(): void {
    this.pcurves.length = 0;
    this.knownBox = undefined;
  }
}

/** One use of an edge by a face. Seen from outside the solid, the face is on its left. */
export interface Coedge {
  readonly edge: Edge;
  /** Whether it runs from the edge's start to its end. */
  readonly sense: boolean;
}

/** Coedges head to tail. */
export type Loop = readonly Coedge[];

export const along = (edge: Edge): Coedge => ({ edge, sense: true });

export const against = (edge: Edge): Coedge => ({ edge, sense: false });

export const tailOf = ({ edge, sense }: Coedge): Vertex => (sense ? edge.start : edge.end);

export const headOf = ({ edge, sense }: Coedge): Vertex => (sense ? edge.end : edge.start);

export const opposite = ({ edge, sense }: Coedge): Coedge => ({ edge, sense: !sense });

export const reversedLoop = (loop: Loop): Loop => loop.map(opposite).reverse();
