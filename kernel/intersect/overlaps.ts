/** What is left to find of two patches that lie on one surface: a region, a shared edge, a corner, or nothing. */
import { isAnalytic } from '../geometry/analytic/index.js';
import { boundsOverlap } from '../geometry/bounds.js';
import { closestPointOnCurve, closestPointOnSurface } from '../geometry/closest.js';
import { tangentAt } from '../geometry/curve.js';
import type { NurbsCurve } from '../geometry/nurbs-curve.js';
import type { Surface } from '../geometry/nurbs-surface.js';
import { normalAt } from '../geometry/surface.js';
import { Transform } from '../math/transform.js';
import { addScaled, cross, norm, scale, type Vec3 } from '../math/vec3.js';
import { intersectCurveSurface } from './curves.js';
import { ImplicitSurface } from './implicit.js';
import { connectedGroups, type Overlap } from './result.js';
import { isBounded, type Scales } from './scales.js';
import { fit, unprovedArc, type IntersectionArc, type SingularBall } from './trace/arc.js';
import type { PatchPair, Sample } from './trace/pair.js';
import type { BezierPatch } from './trace/patch.js';
import { rimOf } from './trace/sheet.js';

interface Piece {
  patches: BezierPatch[];
  /** The patches as surfaces, and the second surface if it is analytic. One that holds all of the first is left out. */
  sides: Surface[];
  /** The parts of each side's edges that lie on the other. */
  rim: NurbsCurve[];
  corners: Vec3[];
  inside?: Vec3;
}

const middleOf = (curve: NurbsCurve): number => (curve.domain[0] + curve.domain[1]) / 2;

export class Coincidence {
  private readonly regions: Piece[];
  private readonly slivers: (Piece & { pair: PatchPair })[];

  /** Works about the origin of `scales`, as the pairs do. */
  constructor(
    pairs: readonly PatchPair[],
    buried: readonly BezierPatch[],
    second: Surface | ImplicitSurface,
    private readonly scales: Scales,
  ) {
    const centring = Transform.translation(scale(scales.origin, -1));
    const whole = !(second instanceof ImplicitSurface) && isAnalytic(second) ? [second.transform(centring)] : [];
    const pieces = pairs.map((pair) => ({
      ...(pair.b ? this.pieceOf([pair.a, pair.b]) : this.pieceOf([pair.a], whole)),
      pair,
    }));
    this.regions = [...buried.map((patch) => this.pieceOf([patch])), ...pieces].filter(({ inside }) => inside);
    this.slivers = pieces.filter(({ inside }) => !inside);
  }

  /** Whether a point lies in an overlap, or within `reach` of one. */
  covers(point: Vec3, reach = 0): boolean {
    return this.regions.some((piece) => this.holds(piece, point, reach));
  }

  /** The edges and corners at which patches only abut. */
  abutments(): { arcs: IntersectionArc[]; spots: SingularBall[] } {
    const { tolerance } = this.scales;
    const arcs: IntersectionArc[] = [];
    const done: NurbsCurve[] = [];
    for (const { pair, rim } of this.slivers) {
      for (const edge of rim) {
        const middle = edge.point(middleOf(edge));
        if (this.covers(middle) || done.some((other) => closestPointOnCurve(other, middle).distance <= 4 * tolerance))
          continue;
        done.push(edge);
        arcs.push(...this.arcsAlong(pair, edge, ...edge.domain));
      }
    }
    const spots = this.slivers.flatMap(({ pair, corners }) =>
      corners
        .filter(
          (point) =>
            !this.covers(point) && done.every((edge) => closestPointOnCurve(edge, point).distance > 4 * tolerance),
        )
        .map((point) => ({ point, radius: 4 * tolerance, pair, sample: sampleAt(pair, point), located: true })),
    );
    return { arcs, spots };
  }

  /** `places` are the graph's vertices, about the origin of the work. */
  overlaps(places: readonly Vec3[]): Overlap[] {
    const { regions, scales } = this;
    const back = Transform.translation(scales.origin);
    const touch = (a: Piece, b: Piece): boolean =>
      a.rim.some((edge) => edge.domain.some((t) => this.holds(b, edge.point(t))));
    const links = regions.flatMap((a, i) =>
      regions.flatMap((b, j) => (j < i && (touch(a, b) || touch(b, a)) ? [[i, j] as const] : [])),
    );
    return connectedGroups(regions.length, links).map((group) => {
      const pieces = group.map((i) => regions[i]);
      const outer = pieces.flatMap((piece) =>
        piece.rim.filter((edge) => !this.sidesOf(piece, edge).every((point) => this.covers(point))),
      );
      return {
        point: back.point(pieces[0].inside ?? [0, 0, 0]),
        boundary: outer.map((edge) => edge.transform(back)),
        vertices: [...places.keys()].filter((i) =>
          pieces.some((piece) => this.holds(piece, places[i], 1e-4 * scales.size)),
        ),
      };
    });
  }

  private pieceOf(patches: BezierPatch[], others: Surface[] = []): Piece {
    const sides = [...patches.map(({ bezier }) => bezier), ...others];
    const { tolerance } = this.scales;
    const piece: Piece = { patches, sides, rim: [], corners: [] };
    sides.forEach((side, k) => {
      for (const edge of isBounded(side) ? rimOf(side.toNurbs(), tolerance) : []) {
        const met =
          sides.length > 1
            ? intersectCurveSurface(edge, sides[1 - k], { tolerance })
            : { points: [], overlaps: [edge.domain] };
        const isNew = (part: NurbsCurve): boolean =>
          piece.rim.every((other) => closestPointOnCurve(other, part.point(middleOf(part))).distance > 4 * tolerance);
        piece.rim.push(...met.overlaps.map((range) => edge.trimmed(range)).filter(isNew));
        piece.corners.push(...met.points.map(({ point }) => point));
      }
    });
    piece.inside = piece.rim.flatMap((edge) => this.sidesOf(piece, edge)).find((point) => this.holds(piece, point));
    return piece;
  }

  /** A point just to each side of an edge, near enough to the surface to count as on it. */
  private sidesOf({ sides: [surface] }: Piece, edge: NurbsCurve): Vec3[] {
    const t = middleOf(edge);
    const across = cross(normalAt(surface, ...closestPointOnSurface(surface, edge.point(t)).uv), tangentAt(edge, t));
    return [40, -40].map((steps) => addScaled(edge.point(t), across, (steps * this.scales.tolerance) / norm(across)));
  }

  private holds({ sides, patches }: Piece, point: Vec3, reach = 0): boolean {
    const within = 4 * this.scales.tolerance + reach;
    const near = patches.every((patch) => boundsOverlap(patch.bounds, { min: point, max: point }, within));
    return near && sides.every((side) => closestPointOnSurface(side, point).distance <= within);
  }

  private arcsAlong(pair: PatchPair, edge: NurbsCurve, from: number, to: number, depth = 6): IntersectionArc[] {
    const { accuracy, tolerance } = this.scales;
    const fitted = fit((t) => sampleAt(pair, edge.point(from + t * (to - from))), pair.size);
    if (fitted && (fitted.tail <= accuracy / 10 || depth === 0))
      return [{ ...unprovedArc(pair, fitted.channels), band: 4 * tolerance }];
    const middle = (from + to) / 2;
    return depth > 0
      ? [...this.arcsAlong(pair, edge, from, middle, depth - 1), ...this.arcsAlong(pair, edge, middle, to, depth - 1)]
      : [];
  }
}

function sampleAt({ a, b }: PatchPair, point: Vec3): Sample {
  return [...point, ...a.project(point, [0.5, 0.5], 0), ...(b?.project(point, [0.5, 0.5], 0) ?? [0, 0])];
}
