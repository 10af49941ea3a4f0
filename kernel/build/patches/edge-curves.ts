import { closestPointOnCurve } from '../../geometry/closest.js';
import { NurbsCurve } from '../../geometry/nurbs-curve.js';
import type { NurbsSurface } from '../../geometry/nurbs-surface.js';
import { InputError, requireFinite } from '../../math/errors.js';
import { add, distance, norm, sub, type Vec3 } from '../../math/vec3.js';
import type { Brep, BrepAttribute, BrepChange, BrepEdge, BrepFace, BrepVertex } from '../../topology/brep/index.js';
import { archBetween, meanNormal, turnedInto } from './arches.js';
import { coonsPatch } from './coons.js';
import { anchored, backwards, handleAt, joined, partOfCubic, pointOnCubic, straight, type Cubic } from './cubic.js';
import { fillFaces, gregoryPatchOf } from './fill.js';
import type { GregoryPatch } from './gregory.js';
import { leftOf, normalAlong, Runs, type Run, type Share } from './runs.js';

export interface Patchwork<Patch> {
  readonly patches: { readonly face: BrepFace; readonly patch: Patch }[];
  /** The edges across which the tangent plane may jump, because the curves at an end do not leave in one plane. */
  readonly creases: BrepEdge[];
}

/**
 * Cubic curves on the edges of a B-rep, which stay in step with it under every Euler operator, and under undo and redo
 * (Wang 2004). An edge is straight until it is given a curve.
 *
 * - `semv` at a point of the curve leaves its shape alone, and `jekv` gives it back exactly. A face whose side was split
 *   still counts it as one side.
 * - `mef` between smooth vertices makes a curve that is tangent to the surface at both.
 * - Where an end moves, its handle moves with it, and so do the vertices that splitting left on the curve.
 */
export class EdgeCurves {
  private readonly shares: BrepAttribute<BrepEdge, Share>;
  /** Curves whose vertices are being moved onto them, and which must not follow those vertices. */
  private readonly settling = new Set<Cubic>();

  constructor(readonly brep: Brep) {
    this.shares = brep.attribute();
    brep.onChange((change) => this.follow(change));
  }

  /** The edge's Bézier curve, from its start to its end. */
  curveOf(edge: BrepEdge): NurbsCurve {
    return NurbsCurve.bezier(this.cubicOf(edge));
  }

  /** Gives an edge the curve with these two inner control points, the first of them next to its start. */
  set(edge: BrepEdge, first: Vec3, second: Vec3): void {
    this.requireMember(edge);
    requireFinite('handles', ...first, ...second);
    if (distance(first, edge.start.point) === 0 || distance(second, edge.end.point) === 0) {
      throw new InputError('handles', `must not lie on the ends of ${edge}, which would leave it no tangent`);
    }
    this.own(edge, [edge.start.point, first, second, edge.end.point]);
  }

  straighten(edge: BrepEdge): void {
    this.requireMember(edge);
    this.shares.set(edge, undefined);
  }

  /** `semv` at a parameter of the edge's curve. Returns the new vertex. */
  split(edge: BrepEdge, t: number): BrepVertex {
    if (!(t > 0 && t < 1)) throw new InputError('t', `must lie between 0 and 1, but is ${t}`);
    return this.brep.semv(edge, pointOnCubic(this.cubicOf(edge), t)).origin;
  }

  /** Bends every edge so that the curves at each vertex leave in one plane: the mean of its faces'. One step for undo. */
  smooth(): void {
    const done = new Set<BrepEdge | undefined>();
    const normals = new Map(this.brep.vertices().map((vertex) => [vertex, meanNormal(vertex, this.view())]));
    const normalAt = (vertex: BrepVertex): Vec3 | undefined => {
      const host = this.view().runThrough(vertex);
      if (!host) return normals.get(vertex);
      // A vertex that lies on another curve takes its plane from the ends of that.
      bend(host);
      const run = this.view().runOf(host.halfEdges[0]);
      const [start, end] = [run.vertices[0], run.vertices[run.vertices.length - 1]].map(normalAt);
      return start && end && normalAlong(run, leftOf(run, start, end), vertex);
    };
    const bend = (run: Run): void => {
      if (done.has(run.halfEdges[0].edge)) return;
      for (const { edge } of run.halfEdges) done.add(edge);
      const [start, end] = [run.vertices[0], run.vertices[run.vertices.length - 1]];
      const planes = [normalAt(start), normalAt(end)];
      this.reshape(run, archBetween(start.point, end.point, planes[0], planes[1]));
    };
    this.brep.transaction(() => {
      for (const edge of this.brep.edges()) bend(this.view().runOf(edge.halfEdges[0]));
    });
  }

  /** Fills every face with patches: one for a face of four sides, and otherwise one for each corner. */
  gregoryPatches(): Patchwork<GregoryPatch> {
    const runs = this.view();
    const creases = this.brep.edges().filter((edge) => !runs.isSmooth(runs.runOf(edge.halfEdges[0])));
    return { patches: fillFaces(this.brep, runs, gregoryPatchOf), creases };
  }

  /** The same layout in bicubic Coons patches. They are NURBS, and meet without gaps, but not in general smoothly. */
  coonsPatches(): Patchwork<NurbsSurface>['patches'] {
    return fillFaces(this.brep, this.view(), (sides) => coonsPatch(sides.map(({ curve }) => NurbsCurve.bezier(curve))));
  }

  private view(ignored?: BrepEdge): Runs {
    return new Runs(this.shares, ignored);
  }

  private cubicOf(edge: BrepEdge): Cubic {
    this.requireMember(edge);
    return this.view().curveOf(edge.halfEdges[0]);
  }

  private requireMember(edge: BrepEdge): void {
    if (!this.brep.has(edge)) throw new InputError('edge', `${edge} is not a part of this B-rep`);
  }

  private own(edge: BrepEdge, whole: Cubic): void {
    this.shares.set(edge, { whole, from: 0, to: 1 });
  }

  private follow({ operator, made, killed, reshaped }: BrepChange): void {
    const fresh = made.find((element) => element.kind === 'edge');
    const gone = killed.find((element) => element.kind === 'edge');
    if (operator === 'semv' && fresh) this.divide(reshaped[0], fresh);
    else if (operator === 'jekv' && gone) this.merge(reshaped[0], gone, killed);
    else if (operator === 'mef' && fresh) this.drape(fresh);
    else for (const edge of reshaped) this.anchor(edge);
  }

  private divide(first: BrepEdge, second: BrepEdge): void {
    const share = this.shares.get(first) ?? { whole: straight(first.start.point, second.end.point), from: 0, to: 1 };
    const curve = partOfCubic(share.whole, share.from, share.to);
    const { t, distance: miss } = closestPointOnCurve(NurbsCurve.bezier(curve), second.start.point);
    if (miss > roundingOf(curve) || t === 0 || t === 1) {
      // A vertex off the curve pulls it along; one off a straight edge leaves two straight edges.
      if (!this.shares.get(first)) return;
      const at = Math.min(0.9, Math.max(0.1, t));
      this.own(first, anchored(partOfCubic(curve, 0, at), first.start.point, first.end.point));
      this.own(second, anchored(partOfCubic(curve, at, 1), second.start.point, second.end.point));
      return;
    }
    const middle = share.from + t * (share.to - share.from);
    this.shares.set(first, { ...share, to: middle });
    this.shares.set(second, { ...share, from: middle });
  }

  private merge(kept: BrepEdge, gone: BrepEdge, killed: BrepChange['killed']): void {
    const [a, b] = [this.shares.get(kept), this.shares.get(gone)];
    if (a && b && a.whole === b.whole) {
      const beyond = (t: number): number => (t === b.from ? b.to : t === b.to ? b.from : t);
      this.shares.set(kept, { whole: a.whole, from: beyond(a.from), to: beyond(a.to) });
      return;
    }
    const joint = killed.find((element) => element.kind === 'vertex')?.point;
    if (!joint || !(a || b)) return;
    const [start, end] = [kept.start.point, kept.end.point];
    const halves = [a, b].flatMap((share) => (share ? [partOfCubic(share.whole, share.from, share.to)] : []));
    const leaving = (point: Vec3): Cubic =>
      [...halves, ...halves.map(backwards)].find((half) => distance(half[0], point) <= roundingOf(half)) ??
      straight(point, joint);
    this.own(kept, joined(leaving(start), backwards(leaving(end))));
  }

  private drape(edge: BrepEdge): void {
    const runs = this.view(edge);
    const planes = [runs.normalAt(edge.start), runs.normalAt(edge.end)];
    if (edge.start === edge.end || !(planes[0] || planes[1])) return;
    const [start, first, second, end] = archBetween(edge.start.point, edge.end.point, planes[0], planes[1]);
    const [p, q] = [first, second].map((handle, k) => {
      const [h, normal] = [edge.halfEdges[k], planes[k]];
      if (!normal) return handle;
      const [from, to] = [h.twin.next, h.previous.twin].map((side) => handleAt(runs.curveOf(side), 0));
      return add(h.origin.point, turnedInto(sub(handle, h.origin.point), from, to, normal));
    });
    this.own(edge, [start, p, q, end]);
  }

  /** Brings an edge's curve back to its ends. If the end of a whole run has moved, the run follows as one curve. */
  private anchor(edge: BrepEdge): void {
    const share = this.shares.get(edge);
    if (!share || this.settling.has(share.whole)) return;
    const curve = partOfCubic(share.whole, share.from, share.to);
    const moved = [edge.start, edge.end].filter(({ point }, k) => distance(point, curve[3 * k]) > roundingOf(curve));
    if (moved.length === 0) return;
    const run = this.view().runOf(edge.halfEdges[0]);
    const [start, end] = [run.vertices[0], run.vertices[run.vertices.length - 1]];
    const bodily = moved.every((vertex) => vertex === start || vertex === end);
    if (bodily) this.reshape(run, anchored(run.curve, start.point, end.point));
    else this.own(edge, anchored(curve, edge.start.point, edge.end.point));
  }

  private reshape({ halfEdges, vertices, parameters }: Run, whole: Cubic): void {
    halfEdges.forEach((h, i) => {
      const [from, to] = h.edge?.halfEdges[0] === h ? [i, i + 1] : [i + 1, i];
      if (h.edge) this.shares.set(h.edge, { whole, from: parameters[from], to: parameters[to] });
    });
    this.settling.add(whole);
    try {
      vertices
        .slice(1, -1)
        .forEach((vertex, i) => this.brep.moveVertex(vertex, pointOnCubic(whole, parameters[i + 1])));
    } finally {
      this.settling.delete(whole);
    }
  }
}

const roundingOf = (curve: Cubic): number => 1e-13 * Math.max(...curve.map(norm));
