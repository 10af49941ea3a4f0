import { applyMatrix, type Point, type Point2 } from '../../format/index.js';
import type { Patch } from '../solid/truth.js';
import { boxesMeet } from '../space/box.js';
import { along, cross, dot, mapNormal, minus, norm, times } from '../space/vectors.js';
import type { Face, Facet } from './body.js';
import { apart, between } from './frame.js';
import { gapUnder, pointOn, type Gap } from './gap.js';
import { largestOfRuns } from './groups.js';
import { seenFrom, type Instance, type Layout } from './layout.js';
import { Neighbour, type Crossing, type Meeting } from './meeting.js';
import { parametersAt, parametersNear } from './nearest.js';
import { measurePiece, piecesOf, wholeTriangle } from './pieces.js';
import { mix } from './region.js';
import { heightOver, type Foot } from './surfaces.js';

/** Sums over the result's boundary, measured from the layout's origin. */
export class Totals {
  volume = 0;
  volumeError = 0;
  moment: Point = [0, 0, 0];
  /** The sum of the pieces' normals times their areas, which is nothing if they close. */
  leak: Point = [0, 0, 0];
  area = 0;
  areaError = 0;
  /** The area over which the nudges may have moved the boundary. */
  nudgedArea = 0;
  perimeter = 0;
  readonly patches: Patch[] = [];
}

/** A piece of a facet that is on the result's boundary. */
interface Kept {
  facet: Facet;
  probe: Point2;
  area: number;
  meetings: Meeting[];
}

/** How a piece lies against the faces that run close along it, by the true surfaces. */
interface Sides {
  /** 1 if the result is behind it only, -1 if in front only, else 0. */
  sign: number;
  /** The faces that coincide there, its own included. */
  faces: Face[];
  /** Whether the nudges could make or unmake a sheet here. */
  mayBeSheet: boolean;
  /** How far the nearest surface is, if its mesh is on the wrong side of the piece. */
  misplaced: number;
}

/** So many of a face's pieces give a patch each: of its whole facets, and of those that are cut. */
const patchesOfFace = { whole: 4, cut: 12 };
/** A piece with less than this share of its facet is a sliver between nudged meshes, or as good as one. */
const sliver = 1e-5;

/** A set of small whole numbers is kept as bits. */
const bitOf = (winding: number): number => 1 << (winding + 4);

const wholeGaps = new WeakMap<Facet, Gap>();

/** Adds up the part of one instance's boundary that bounds the result. */
export class Overlay {
  private readonly neighbours: Neighbour[];
  private readonly windings: Int32Array;

  /** Surfaces nearer than `flush` coincide. */
  constructor(
    private readonly layout: Layout,
    private readonly own: Instance,
    private readonly flush: number,
    private readonly totals: Totals,
  ) {
    const near = layout.instances.filter((other) => other !== own && boxesMeet(other.box, own.box));
    this.neighbours = near.map((other) => new Neighbour(own, other, flush));
    this.windings = new Int32Array(layout.instances.length);
  }

  addFace(face: Face): void {
    const { own, totals } = this;
    const [whole, cut]: Kept[][] = [[], []];
    let [flat, placed, firm] = [0, 0, 0];
    for (const facet of face.facets) {
      const added = this.addFacet(facet, whole, cut);
      flat += norm(facet.normal) / 2;
      placed += added.area;
      firm += added.firm;
    }
    if (firm === 0) return;
    // The true area is shared out as the mesh's is. That is exact for a whole face, unless it has been distorted.
    const { area, error } = own.operand.solid.measure([face.definition]);
    const isExact = Math.abs(firm - placed) <= 1e-9 * placed && own.stretch <= (1 + 1e-7) * own.shrink;
    const unshared = isExact ? 0 : 2 * face.lunes + Math.abs(area - flat);
    totals.area += (area * firm) / flat;
    totals.areaError += (error + unshared) * own.stretch ** 2;
    const patches = [...this.patchesFrom(whole, patchesOfFace.whole), ...this.patchesFrom(cut, patchesOfFace.cut)];
    totals.patches.push(...patches);
  }

  /** Gives the facet's area in its place, and how much of that is on the true boundary. */
  private addFacet(facet: Facet, whole: Kept[], cut: Kept[]): { area: number; firm: number } {
    const { own, totals, windings } = this;
    const [a, b, c] = [
      applyMatrix(own.nudged, facet.a),
      applyMatrix(own.nudged, facet.b),
      applyMatrix(own.nudged, facet.c),
    ];
    const vector = times(cross(minus(b, a), minus(c, a)), Math.sign(own.scale) / 2);
    const area = norm(vector);
    const meetings = this.neighbours.flatMap((neighbour) => neighbour.meet(facet) ?? []);
    const cuts = meetings.flatMap(({ crossings, shadows }) => [...crossings, ...shadows]);
    const isClose = meetings.some(({ close }) => close.size > 0);
    const pieces = cuts.length > 0 ? piecesOf(cuts.map((each) => each.cut)) : [wholeTriangle];
    const coincident = new Set<Face>();
    let [firm, weights, signs] = [0, 0, 0];
    for (const piece of pieces) {
      const { share, centre, probe } = measurePiece(piece);
      windings.fill(0);
      for (const meeting of meetings) windings[meeting.neighbour.other.index] = meeting.winding(...probe);
      const weight = this.jump(windings, windings);
      const sides = isClose && share > sliver ? this.trueSides(facet, probe, meetings) : undefined;
      if (weight !== 0)
        this.addVolume(facet, piece, share, pointOn({ a, b, c }, ...centre), times(vector, share), weight);
      const sign = sides?.sign ?? (isClose ? 0 : weight);
      firm += (Math.abs(sign) * share * area) / (sides?.faces.length ?? 1);
      [weights, signs] = [weights | bitOf(weight), signs | bitOf(sign)];
      if (weight !== 0 || sides?.mayBeSheet) totals.nudgedArea += share * area;
      const misplaced = sides && sign !== weight ? sides.misplaced : 0;
      if (isClose && (!sides || misplaced > 0)) totals.areaError += share * area;
      totals.volumeError += misplaced * share * area;
      for (const face of sides?.faces ?? []) coincident.add(face);
      if (sign !== 0 && share > sliver)
        (pieces.length > 1 ? cut : whole).push({
          facet,
          probe,
          area: (share * area) / (sides?.faces.length ?? 1),
          meetings,
        });
    }
    const corners = { a, b, c };
    const isParted = (bits: number) => (bits & (bits - 1)) !== 0;
    if (isParted(weights) || isParted(signs))
      for (const meeting of meetings) this.addCutErrors(meeting, facet, corners, coincident);
    if (weights !== bitOf(0) || firm > 0) this.addRim(facet);
    return { area, firm };
  }

  /** Between a chord of an edge, the edge, and the chord's shadow on a face lies a wedge that no gap holds. */
  private addRim({ a, b, c, rim, face, uvs }: Facet): void {
    const { own, totals } = this;
    const corners = [a, b, c];
    corners.forEach((from, k) => {
      if (!(rim & (1 << k))) return;
      const to = corners[(k + 1) % 3];
      const middle = between(from, to, 0.5);
      const height = face.sag > 0 ? heightOver(face.foot(middle, mix(uvs[k], uvs[(k + 1) % 3], 0.5)), middle) : 0;
      totals.perimeter += apart(from, to) * own.stretch;
      totals.volumeError += (apart(from, to) * Math.abs(height * own.scale) * face.sag) / 3;
    });
  }

  /** The result's winding just behind a piece, less that just in front. The other instances' windings are given. */
  private jump(behind: Int32Array, ahead: Int32Array): number {
    const { layout, own } = this;
    behind[own.index] = 1;
    const within = layout.evaluate(behind);
    ahead[own.index] = 0;
    return within - layout.evaluate(ahead);
  }

  /** The cone from the origin to a piece, and the gap from there to the surface. */
  private addVolume(
    facet: Facet,
    piece: readonly Point2[],
    share: number,
    centre: Point,
    vector: Point,
    weight: number,
  ): void {
    const { own, totals } = this;
    const cone = (weight * dot(centre, vector)) / 3;
    let gap = piece === wholeTriangle ? wholeGaps.get(facet) : undefined;
    if (!gap) {
      // A gap that is thinner than the nudges is not worth measuring.
      const depth = facet.face.stray * share;
      const isSlight = depth * own.stretch < 1e-4 * this.flush;
      gap = isSlight ? { volume: 0, error: (depth * norm(facet.normal)) / 2, height: 0 } : gapUnder(facet, piece);
      if (piece === wholeTriangle && !isSlight) wholeGaps.set(facet, gap);
    }
    const layer = weight * gap.volume * Math.abs(own.scale);
    totals.volume += cone + layer;
    totals.volumeError += gap.error * Math.abs(own.scale);
    totals.moment = along(totals.moment, centre, 0.75 * cone + layer);
    totals.leak = along(totals.leak, vector, weight);
  }

  /** Where meshes cross, the true surfaces cross a little aside, and the more so the shallower the angle. */
  private addCutErrors(
    { neighbour, crossings, shadows }: Meeting,
    facet: Facet,
    corners: Pick<Facet, 'a' | 'b' | 'c'>,
    coincident: Set<Face>,
  ): void {
    const { own, totals } = this;
    const { other } = neighbour;
    const ends = ({ cut }: Crossing) => cut.map(([s, t]) => pointOn(corners, s, t));
    const lengthOf = (crossing: Crossing) => apart(ends(crossing)[0], ends(crossing)[1]);
    const widthOf = ({ normal, a, b, c }: Facet) => norm(normal) / Math.max(apart(a, b), apart(b, c), apart(c, a));
    const heightOf = (of: Facet) => {
      if (of.face.stray === 0) return 0;
      const gap = wholeGaps.get(of) ?? gapUnder(of, wholeTriangle);
      wholeGaps.set(of, gap);
      return gap.height;
    };
    for (const crossing of crossings) {
      const { by, sine } = crossing;
      if (coincident.has(by.face)) continue;
      const [length, height] = [lengthOf(crossing), heightOf(facet) * own.stretch + heightOf(by) * other.stretch];
      const aside = Math.min(height / sine || 0, widthOf(facet) * own.stretch, widthOf(by) * other.stretch);
      totals.perimeter += length;
      totals.areaError += length * Math.max(aside, height);
      // Both facets of a crossing come here, and the wedge between them is a triangle under two parabolas.
      totals.volumeError += (length * aside * height) / 6;
    }
    for (const shadow of shadows)
      totals.areaError += lengthOf(shadow) * (shadow.by.face.sag * other.stretch + facet.face.stray * own.stretch);
  }

  /** Expects `windings` to hold what the meshes say. */
  private trueSides(facet: Facet, probe: Point2, meetings: readonly Meeting[]): Sides {
    const { own } = this;
    const foot = this.footOf(facet, probe);
    const [behind, ahead] = [this.windings.slice(), this.windings.slice()];
    const sides: Sides = { sign: 0, faces: [facet.face], mayBeSheet: false, misplaced: 0 };
    for (const { neighbour, close } of meetings) {
      const { other } = neighbour;
      const point = seenFrom(other, own, foot.point);
      let nearest: { face: Face; height: number; normal: Point } | undefined;
      for (const [face, near] of close) {
        const found = face.foot(point, face.surface.isSearched ? parametersNear(near, point) : undefined);
        const height = heightOver(found, point);
        const limit = nearest ? Math.abs(nearest.height) : neighbour.doubtBetween(facet.face, face.stray);
        if (apart(found.point, point) <= limit && face.region.contains(found.uv))
          nearest = { face, height, normal: found.normal };
      }
      if (!nearest) continue;
      const distance = Math.abs(nearest.height) * other.stretch;
      if (distance <= this.flush) {
        const agree = dot(mapNormal(own.inverse, foot.normal), mapNormal(other.inverse, nearest.normal)) > 0;
        [behind[other.index], ahead[other.index]] = agree ? [1, 0] : [0, 1];
        sides.faces.push(nearest.face);
      } else {
        const winding = Number(nearest.height < 0);
        if (winding !== behind[other.index]) sides.misplaced = Math.max(sides.misplaced, distance);
        behind[other.index] = ahead[other.index] = winding;
      }
    }
    sides.sign = this.jump(behind, ahead);
    sides.mayBeSheet = sides.faces.length > 1 && [behind, ahead].some((each) => this.jump(each, each) !== 0);
    return sides;
  }

  private footOf(facet: Facet, [s, t]: Point2): Foot {
    return facet.face.foot(pointOn(facet, s, t), parametersAt(facet, s, t));
  }

  /** From pieces spread evenly through a list, each the largest of its run. They share the area of all. */
  private patchesFrom(pieces: readonly Kept[], most: number): Patch[] {
    return largestOfRuns(pieces, most, ({ area }) => area).flatMap(({ largest, total }) => {
      const patch = this.patchAt(largest);
      return patch ? [{ ...patch, area: total, corners: () => [] }] : [];
    });
  }

  /** A point over a piece, unless the true surfaces put it off the result's boundary. */
  private patchAt({ facet, probe, meetings }: Kept): Pick<Patch, 'point' | 'normal'> | undefined {
    const { own, windings, flush } = this;
    const foot = this.footOf(facet, probe);
    if (!facet.face.region.contains(foot.uv)) return undefined;
    const [behind, ahead] = [-2 * flush, 2 * flush].map((step) => {
      const point = along(foot.point, foot.normal, step / own.shrink);
      return { point, windings: windings.map(() => 0) };
    });
    for (const meeting of meetings) {
      const { other } = meeting.neighbour;
      if (!meeting.isLoose && meeting.close.size === 0) {
        behind.windings[other.index] = ahead.windings[other.index] = meeting.winding(...probe);
        continue;
      }
      const value = other.operand.field.at(...seenFrom(other, own, behind.point));
      const isClear = Math.abs(value) * other.shrink > (4 * flush * own.stretch) / own.shrink;
      const values = [value, isClear ? value : other.operand.field.at(...seenFrom(other, own, ahead.point))];
      if (values.includes(0)) return undefined;
      [behind.windings[other.index], ahead.windings[other.index]] = values.map((each) => Number(each < 0));
    }
    const sign = Math.sign(this.jump(behind.windings, ahead.windings));
    if (sign === 0) return undefined;
    return { point: applyMatrix(own.matrix, foot.point), normal: times(mapNormal(own.inverse, foot.normal), sign) };
  }
}
