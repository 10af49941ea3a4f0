/** Turns chains of arcs into the vertices and branches of the result, back in the caller's coordinates. */
import { isAnalytic } from '../../geometry/analytic/index.js';
import { arcLength, clamp } from '../../geometry/curve.js';
import { NurbsCurve } from '../../geometry/nurbs-curve.js';
import type { Surface } from '../../geometry/nurbs-surface.js';
import { findSpan } from '../../geometry/spline.js';
import { ROUNDOFF } from '../../math/bernstein.js';
import { gaussIntegral } from '../../math/gauss.js';
import { valueAt } from '../../math/univariate.js';
import { add, distance, lerp, norm, type Vec2, type Vec3 } from '../../math/vec3.js';
import { closedForm } from '../conic-fit.js';
import { ImplicitSurface } from '../implicit.js';
import { kindOfVertex, type IntersectionBranch, type IntersectionVertex, type Unproved } from '../result.js';
import type { Scales } from '../scales.js';
import { ARC_DEGREE, controlPoint, sampleOf, spanOf, type IntersectionArc, type SingularBall } from './arc.js';
import type { Chain } from './assemble.js';
import { overshoot } from './balls.js';
import { pointOf, type PatchPair, type Sample } from './pair.js';
import type { BezierPatch } from './patch.js';

type Preimage = ReturnType<IntersectionBranch['preimage']>;

interface Spline {
  curve: NurbsCurve;
  errorBound: number;
  length: number;
  /** The parameters at which its arcs begin and end. */
  joints: number[];
}

export class BranchGraphBuilder {
  readonly vertices: IntersectionVertex[] = [];
  readonly branches: IntersectionBranch[] = [];
  /** Joints whose two arcs were farther apart than their bounds explain. */
  readonly bridged: Unproved[] = [];
  private readonly places: Vec3[] = [];
  private readonly ends: number[] = [];

  constructor(
    private readonly first: Surface,
    private readonly second: Surface | ImplicitSurface,
    private readonly scales: Scales,
  ) {}

  build(chains: readonly Chain[], spots: readonly SingularBall[]): this {
    const ofSpot = new Map(spots.map((spot) => [spot, this.addVertex(spot.pair, spot.sample, spot.point)]));
    const atEnd = (arc: IntersectionArc, t: number): number => this.addVertex(arc.pair, sampleOf(arc, t));
    for (const { arcs, closed, from, to } of chains) {
      const start = (from && ofSpot.get(from)) ?? atEnd(arcs[0], 0);
      const end = closed ? start : ((to && ofSpot.get(to)) ?? atEnd(arcs[arcs.length - 1], 1));
      for (let first = 0, next = 1, at = start; next <= arcs.length; next++) {
        if (next < arcs.length && (arcs[next].band === undefined) === (arcs[first].band === undefined)) continue;
        const reached = next === arcs.length ? end : atEnd(arcs[next], 0);
        this.addBranch(arcs.slice(first, next), at, reached);
        [first, at] = [next, reached];
      }
    }
    this.vertices.forEach((vertex, i) => (vertex.kind = kindOfVertex(this.ends[i])));
    return this;
  }

  private addVertex(pair: PatchPair, sample: Sample, point = pointOf(sample)): number {
    const [uvA, uvB] = this.preimage(pair, sample);
    this.places.push(point);
    this.ends.push(0);
    return this.vertices.push({ point: add(point, this.scales.origin), uvA, uvB, kind: 'touch' }) - 1;
  }

  private preimage({ a, b }: PatchPair, sample: Sample): Preimage {
    const { first, second } = this;
    const on = (surface: Surface, patch: BezierPatch, u: number, v: number): Vec2 => {
      const [s, t] = patch.global(u, v);
      return surface.fromNurbsParameters(clamp(s, patch.bezier.domain.u), clamp(t, patch.bezier.domain.v));
    };
    const uvA = on(first, a, sample[3], sample[4]);
    if (second instanceof ImplicitSurface) return [uvA, undefined];
    return [
      uvA,
      b ? on(second, b, sample[5], sample[6]) : parametersOn(second, add(pointOf(sample), this.scales.origin)),
    ];
  }

  private addBranch(arcs: IntersectionArc[], start: number, end: number): void {
    const { first, second, scales } = this;
    this.ends[start]++;
    this.ends[end]++;
    const { curve, errorBound, joints, length } = this.spline(arcs, this.places[start], this.places[end]);
    const branch: IntersectionBranch = {
      curve,
      start,
      end,
      contact: arcs[0].band === undefined ? 'crossing' : 'tangent',
      length,
      errorBound,
      preimage: (t) => {
        const i = findSpan(0, joints, t);
        return this.preimage(arcs[i].pair, sampleOf(arcs[i], (t - joints[i]) / (joints[i + 1] - joints[i])));
      },
    };
    const analytic = !(second instanceof ImplicitSurface) && isAnalytic(first) && isAnalytic(second);
    const exact =
      analytic &&
      closedForm(
        curve,
        this.truePoints(arcs, start, end),
        start === end,
        Math.min(4 * errorBound, 100 * scales.accuracy),
      );
    if (exact) {
      branch.curve = exact.curve;
      branch.length = arcLength(exact.curve);
      branch.errorBound += exact.error;
      branch.preimage = (t) => [parametersOn(first, exact.curve.point(t)), parametersOn(second, exact.curve.point(t))];
    }
    this.branches.push(branch);
  }

  /** One spline through the arcs, whose parameter is about its length. Moving an arc's end moves no point of it more. */
  private spline(arcs: IntersectionArc[], from: Vec3, to: Vec3): Spline {
    const { origin, margin } = this.scales;
    const between = arcs.slice(1).map((arc, i) => {
      const [before, after] = [controlPoint(arcs[i], ARC_DEGREE), controlPoint(arc, 0)];
      const gap = distance(before, after);
      if (gap > 4 * (arc.bound + arcs[i].bound) + 40 * margin) {
        this.bridged.push({ point: add(after, origin), radius: gap, reason: 'a gap between two arcs was bridged' });
      }
      return lerp(before, after, 0.5);
    });
    const corners = [from, ...between, to];
    const points = [from];
    const joints = [0];
    let errorBound = 0;
    arcs.forEach((arc, i) => {
      for (let k = 1; k < ARC_DEGREE; k++) points.push(controlPoint(arc, k));
      points.push(corners[i + 1]);
      joints.push(joints[i] + Math.max(spanOf(arc), 1e-12 * joints[i], Number.MIN_VALUE));
      const moved = Math.max(
        distance(corners[i], controlPoint(arc, 0)),
        distance(corners[i + 1], controlPoint(arc, ARC_DEGREE)),
      );
      errorBound = Math.max(errorBound, arc.bound + moved + (arc.isArm ? 0 : overshoot(arc, true)));
    });
    const knots = [0, ...joints.flatMap((joint) => new Array<number>(ARC_DEGREE).fill(joint)), joints[arcs.length]];
    const curve = NurbsCurve.of({ points: points.map((point) => add(point, origin)), degree: ARC_DEGREE, knots });
    const length = arcs.reduce(
      (sum, _, i) => sum + lengthOf(points.slice(ARC_DEGREE * i, ARC_DEGREE * (i + 1) + 1)),
      0,
    );
    return { curve, length, errorBound: errorBound + 2 * margin + 8 * ROUNDOFF * norm(origin), joints };
  }

  /** Points along a branch, each as near to the true curve as Newton's method can bring it. */
  private truePoints(arcs: IntersectionArc[], start: number, end: number): Vec3[] {
    const long = arcs.filter((arc) => !arc.isArm);
    const each = Math.ceil(12 / Math.max(1, long.length));
    const inner = long.flatMap((arc) =>
      Array.from({ length: each }, (_, k) => {
        const rough = sampleOf(arc, (k + 0.5) / each);
        const [du, dv] = [3, 4].map((c) => Math.abs(arc.channels[c][ARC_DEGREE] - arc.channels[c][0]));
        const sample = [...rough];
        return add(pointOf(arc.proved && arc.pair.solve(sample, du > dv ? 0 : 1) ? sample : rough), this.scales.origin);
      }),
    );
    return [this.vertices[start].point, ...inner, this.vertices[end].point];
  }
}

function lengthOf(controls: readonly Vec3[]): number {
  const [x, y, z] = [0, 1, 2].map((c) =>
    new Float64Array(ARC_DEGREE).map((_, i) => ARC_DEGREE * (controls[i + 1][c] - controls[i][c])),
  );
  return gaussIntegral((t) => Math.sqrt(valueAt(x, t) ** 2 + valueAt(y, t) ** 2 + valueAt(z, t) ** 2), 0, 1);
}

function parametersOn(surface: Surface, point: Vec3): Vec2 | undefined {
  if (!isAnalytic(surface)) return undefined;
  const [u, v] = surface.parametersOf(point);
  return [clamp(u, surface.domain.u), clamp(v, surface.domain.v)];
}
