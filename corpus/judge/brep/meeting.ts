import {
  applyMatrix,
  composeMatrices,
  invertMatrix,
  type Matrix,
  type Point,
  type Point2,
} from '../../format/index.js';
import { boxesMeet, boxOfPoints, widen, type Box } from '../space/box.js';
import { cross, dot, largestAxis, minus, norm, times } from '../space/vectors.js';
import type { Face, Facet } from './body.js';
import { apart, between } from './frame.js';
import { pointOn } from './gap.js';
import type { Instance } from './layout.js';
import { sharesOn } from './nearest.js';
import { withinTriangle, type Cut } from './pieces.js';

/** Facets whose normals agree to this cosine may stand for surfaces that touch or coincide. */
const alongside = 0.9;
/** A facet narrower than this share of its length has no sure plane, and may be crossed unseen. */
const needle = 1e-6;

/** Where another's facet crosses this one. */
export interface Crossing {
  cut: Cut;
  by: Facet;
  /** Of the angle between the two. */
  sine: number;
}

/** What one facet meets of another instance. */
export interface Meeting {
  neighbour: Neighbour;
  crossings: Crossing[];
  /** For each face that runs so close along the facet that the meshes cannot tell which is in front, a facet of it. */
  close: Map<Face, Facet>;
  /** The shadows of those faces' edges. */
  shadows: Crossing[];
  /** Whether the true faces may meet the facet's where the meshes do not. */
  isLoose: boolean;
  /** How many times the other's mesh wraps a point of the facet. */
  winding(s: number, t: number): number;
}

/** Another instance, as the facets of one see it. All is worked out in the other's coordinates. */
export class Neighbour {
  private readonly matrix: Matrix;
  /** A facet that nothing cuts is wrapped as often as its corners are. */
  private readonly windings = new Map<Point, number>();

  /** Surfaces nearer than `flush` coincide. */
  constructor(
    private readonly own: Instance,
    readonly other: Instance,
    private readonly flush: number,
  ) {
    this.matrix = composeMatrices(own.nudged, invertMatrix(other.nudged));
  }

  /** How far apart a face of the other and one of this may seem by their meshes, though they touch. */
  doubtBetween(face: Face, otherStray: number): number {
    return otherStray + (face.stray * this.own.stretch + this.flush) / this.other.shrink;
  }

  meet(facet: Facet): Meeting | undefined {
    const { field } = this.other.operand;
    const [a, b, c] = [
      applyMatrix(this.matrix, facet.a),
      applyMatrix(this.matrix, facet.b),
      applyMatrix(this.matrix, facet.c),
    ];
    const reach = this.doubtBetween(facet.face, field.body.stray);
    const box = widen(boxOfPoints([a, b, c]), reach);
    if (!boxesMeet(box, field.box)) return undefined;
    const triangle = { a, b, c, normal: cross(minus(b, a), minus(c, a)) };
    const unit = times(triangle.normal, 1 / norm(triangle.normal));
    const axis = largestAxis(...unit);
    const isNeedle = !(norm(triangle.normal) > needle * Math.max(apart(a, b), apart(a, c)) ** 2);
    const meeting: Meeting = {
      neighbour: this,
      crossings: [],
      close: new Map(),
      shadows: [],
      isLoose: false,
      winding: (s, t) => {
        if (meeting.crossings.length > 0 || isNeedle) return field.body.winding(pointOn(triangle, s, t), axis);
        const { windings } = this;
        const known = windings.get(facet.a) ?? windings.get(facet.b) ?? windings.get(facet.c);
        const winding = known ?? field.body.winding(pointOn(triangle, 0.31, 0.37), axis);
        windings.set(facet.a, winding).set(facet.b, winding).set(facet.c, winding);
        return winding;
      },
    };
    const sides = [minus(b, a), minus(c, b), minus(a, c)].map((side) => times(cross(side, unit), 1 / norm(side)));
    const mayMeet = (bounds: Box) =>
      boxesMeet(bounds, box) &&
      lowest(bounds, unit, a, 1) <= reach &&
      lowest(bounds, unit, a, -1) <= reach &&
      lowest(bounds, sides[0], a, 1) <= reach &&
      lowest(bounds, sides[1], b, 1) <= reach &&
      lowest(bounds, sides[2], c, 1) <= reach;
    for (const near of field.body.tree.searchWhere(mayMeet)) this.compare(facet, triangle, unit, near, meeting);
    return meeting;
  }

  private compare(
    facet: Facet,
    triangle: Pick<Facet, 'a' | 'b' | 'c' | 'normal'>,
    unit: Point,
    near: Facet,
    meeting: Meeting,
  ): void {
    const corners = [near.a, near.b, near.c];
    const heights = [
      dot(minus(near.a, triangle.a), unit),
      dot(minus(near.b, triangle.a), unit),
      dot(minus(near.c, triangle.a), unit),
    ];
    const doubt = this.doubtBetween(facet.face, near.face.stray);
    if (Math.min(heights[0], heights[1], heights[2]) > doubt + near.face.sag) return;
    if (Math.max(heights[0], heights[1], heights[2]) < -doubt - near.face.sag) return;
    meeting.isLoose ||=
      doubt + near.face.sag > 2 * this.doubtBetween(facet.face, 0) || facet.face.stray * this.own.stretch > this.flush;
    const cosine = Math.abs(dot(near.normal, unit)) / norm(near.normal);
    const ends: Point2[] = [];
    for (let i = 0; i < 3; i++) {
      const k = (i + 1) % 3;
      if (heights[i] > 0 !== heights[k] > 0)
        ends.push(sharesOn(triangle, between(corners[i], corners[k], heights[i] / (heights[i] - heights[k]))));
    }
    const cut = ends.length === 2 ? withinTriangle([ends[0], ends[1]]) : undefined;
    if (cut) meeting.crossings.push({ cut, by: near, sine: Math.sqrt(Math.max(0, 1 - cosine * cosine)) });
    if (cosine < alongside || heights.every((height) => height > doubt) || heights.every((height) => height < -doubt))
      return;
    const shadow = corners.map((corner) => sharesOn(triangle, corner));
    if (shadow.every(([s]) => s <= 0) || shadow.every(([, t]) => t <= 0) || shadow.every(([s, t]) => s + t >= 1))
      return;
    meeting.close.set(near.face, near);
    for (let i = 0; i < 3; i++) {
      const edge = near.rim & (1 << i) ? withinTriangle([shadow[i], shadow[(i + 1) % 3]]) : undefined;
      if (edge) meeting.shadows.push({ cut: edge, by: near, sine: 1 });
    }
  }
}

/** The least height of a box over the plane through a point, taken along `sign` times its normal. */
function lowest(box: Box, normal: Point, through: Point, sign: number): number {
  let height = 0;
  for (let k = 0; k < 3; k++) {
    const part = sign * normal[k];
    height += part * (box[part > 0 ? k : k + 3] - through[k]);
  }
  return height;
}
