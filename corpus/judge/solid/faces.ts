import type { Point } from '../../format/index.js';
import { pointWithin, type Surface, type Triangle } from '../mesh/surface.js';
import { diagonal, distanceToBox } from '../space/box.js';
import { along, cross, dot, minus, norm, normalize } from '../space/vectors.js';
import type { Face } from './field.js';
import type { Allowance } from './place.js';
import { firmDepth, isExactSheet } from './sheets.js';
import { figure, place, type Fault, type Truth } from './truth.js';

/** A fault, and how far the answer is from the true boundary there. */
export interface Mismatch extends Fault {
  deviation: number;
}

/** One triangle may lie on two faces that run on from each other, if they turn by less than the angle with this sine. */
const smoothTurn = 0.5;

/**
 * Matches a curved answer's triangles with the true faces, both ways. The chord excuses a triangle's straying from the
 * surface that its vertices lie on, and nothing else: so a face that is missing, or is not a true one, is seen however
 * small it is beside the chord. So is a face that has slid along a flush cap, on which the field is 0 all over.
 */
export function checkFaces(surface: Surface, truth: Truth, allowance: Allowance): Mismatch | undefined {
  const matching = new Matching(surface, truth, allowance);
  for (const triangle of surface.triangles) {
    const fault = matching.strayTriangle(triangle);
    if (fault) return fault;
  }
  if (allowance.chord === 0) return undefined;
  for (const point of [...truth.patches.map((patch) => patch.point), ...(truth.probes ?? [])]) {
    const fault = matching.missingFaceNear(point);
    if (fault) return fault;
  }
  return undefined;
}

class Matching {
  /** A vertex on an edge lies between two faces, each of which may be off by the tolerance. */
  private readonly slack: number;
  /** Triangles come face by face, so the last one's face is tried first. */
  private last: Face | undefined = undefined;

  constructor(
    private readonly surface: Surface,
    private readonly truth: Truth,
    private readonly allowance: Allowance,
  ) {
    this.slack = 2 * allowance.distance;
  }

  strayTriangle(triangle: Triangle): Mismatch | undefined {
    const { field } = this.truth;
    const { chord, distance } = this.allowance;
    const point = pointWithin(triangle);
    if (this.last?.curved && this.cornersOn(this.last, triangle) === 3 && norm(this.last.offset(point)) <= chord)
      return undefined;
    const off = Math.abs(field.at(...point));
    if (off <= distance && !isExactSheet(field, triangle, distance)) return undefined;
    const faces = field.facesNear(point, chord + this.slack).flat();
    const isCurvedHere = faces.some(({ curved }) => curved);
    if (off <= distance) {
      if (isCurvedHere) return undefined;
      const reason = `a sheet of no thickness lies at ${place(point)}, between faces that coincide exactly`;
      return { verdict: 'wrong', check: 'place', reason, witness: point, deviation: 0 };
    }
    // A triangle of a flat face leaves it where a chord cuts across a curved edge.
    if (isCurvedHere) {
      this.last =
        faces.find((face) => this.cornersOn(face, triangle) === 3) ?? faces.find((face) => this.runsOn(face, triangle));
      if (this.last) return undefined;
    }
    const finding = `the answer's boundary at ${place(point)} is ${figure(off)} from the true one`;
    const why = isCurvedHere ? 'its triangle has no true face under all three corners' : 'no face is curved there';
    const reason = `${finding}; ${figure(distance)} is allowed, as ${why}`;
    return { verdict: 'wrong', check: 'place', reason, witness: point, deviation: off };
  }

  /** The reference's points are off by its blur, so each is first brought back onto the faces that it may be of. */
  missingFaceNear(point: Point): Mismatch | undefined {
    const { field, blur = 0 } = this.truth;
    const reach = 2 * blur + this.allowance.rounding;
    if (Math.abs(field.at(...point)) > reach) return undefined;
    for (const face of field.facesNear(point, reach).flat()) {
      const fault = this.missingFace(minus(point, face.offset(point)), face.normal);
      if (fault) return fault;
    }
    return undefined;
  }

  private missingFace(point: Point, normal: Point): Mismatch | undefined {
    const { field } = this.truth;
    const { chord, distance } = this.allowance;
    const depth = firmDepth(field, point, normal, distance);
    if (depth === undefined) return undefined;
    const faces = field.facesNear(point, depth + this.slack).flat();
    // Where two faces meet at a shallow angle, a mesh may put their edge well aside and still keep to its chord.
    const aside = Math.sqrt(chord * diagonal(this.surface.box));
    const standsFor = (triangle: Triangle) =>
      distanceToBox(triangle.box, ...point) <= depth + chord + Math.min(aside, diagonal(triangle.box)) &&
      faces.some((face) => {
        // A face that is narrower than the chord may have shrunk to an edge.
        const corners = this.cornersOn(face, triangle);
        return corners >= 2 || (corners === 1 && this.runsOn(face, triangle));
      });
    if (faces.length === 0 || this.surface.tree.someNear(point, depth + chord + aside, standsFor)) return undefined;
    const reason = `the answer lacks the ${faces[0].curved ? 'curved' : 'flat'} face at ${place(point)}: no triangle near there has its corners within ${figure(this.slack)} of it`;
    return { verdict: 'wrong', check: 'face', reason, witness: point, deviation: this.clearance(point, normal) };
  }

  private cornersOn(face: Face, { a, b, c }: Triangle): number {
    const isOn = (corner: Point) => Number(norm(face.offset(corner)) <= this.slack);
    return isOn(a) + isOn(b) + isOn(c);
  }

  /** Whether each corner is on the face, or on another that carries it on smoothly. */
  private runsOn(face: Face, triangle: Triangle): boolean {
    const reach = diagonal(triangle.box);
    return [triangle.a, triangle.b, triangle.c].every((corner) => {
      const offset = face.offset(corner);
      if (norm(offset) <= this.slack) return true;
      const carriesOn = ({ normal }: Face) => {
        const turn = norm(cross(normal, normalize(offset)));
        // Surfaces that touch part no faster than they turn from each other.
        if (turn <= smoothTurn) return norm(offset) <= this.slack + reach * turn;
        // A patch has no surface beyond its border, so the offset then lies along the one that goes on from it.
        return Math.abs(dot(normal, offset)) <= smoothTurn * norm(offset) && isAlongside(normal, face.normal);
      };
      return this.truth.field.facesNear(corner, this.slack).flat().some(carriesOn);
    });
  }

  /** How thick the missing feature is at least: the furthest that a point beside it is on the wrong side. */
  private clearance(point: Point, normal: Point): number {
    const { field } = this.truth;
    let most = this.slack;
    for (let step = 2 * most; step <= 2 * this.allowance.chord; step *= 2) {
      for (const side of [step, -step]) {
        const beside = along(point, normal, side);
        const value = field.at(...beside);
        if (Math.abs(value) > most && this.surface.winding(beside) !== Number(value < 0)) most = Math.abs(value);
      }
    }
    return most;
  }
}

const isAlongside = (a: Point, b: Point): boolean => norm(cross(a, b)) <= smoothTurn;
