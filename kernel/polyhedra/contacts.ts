import { DisjointSets } from '../math/disjoint-sets.js';
import { PairTable } from '../math/pair-table.js';
import { BOTH_WINGS, Section } from './section.js';
import type { Space } from './space.js';

const INSIDE = 1;
const ON = 2;
const OUTSIDE = 4;

/** Bits of `Contacts.marks`. */
export const IN_CONTACT = 1;
export const ENDS_SPLIT_EDGE = 2;

/**
 * Everything that pairs of faces have in common, as points and segments. Each is found once and given to both faces,
 * so that they agree on it. Coplanar faces need no work of their own: each edge of one belongs to a further face, which
 * is not coplanar and leaves the same trace on the other.
 */
export class Contacts {
  /** For each vertex of the complex. */
  readonly marks: Uint8Array;
  /** Points found to be one. A vertex of the complex is always the root. */
  readonly identity: DisjointSets;
  /** Four numbers each: two ends, then for each of the two faces its number if the segment is in its interior, or -1. */
  readonly segments: number[] = [];
  /** Two numbers each: a face, and a point in its interior. */
  readonly interiorPoints: number[] = [];
  readonly splitEdges = new PairTable();
  /** The points inside each split edge, from its lower-numbered end once `finish` has run. */
  readonly splits: number[][] = [];
  private readonly signs: Int8Array;
  private readonly first: Section;
  private readonly second: Section;

  /** @param secondOperand the first vertex of the second operand; two vertices of one operand never merge */
  constructor(
    readonly space: Space,
    private readonly secondOperand: number,
  ) {
    const { vertexCount, corners } = space.complex;
    this.marks = new Uint8Array(vertexCount);
    this.identity = new DisjointSets(vertexCount + 64);
    this.signs = new Int8Array(corners.length);
    this.first = new Section(space, this.signs);
    this.second = new Section(space, this.signs);
  }

  inContact(point: number): boolean {
    return point >= this.marks.length || (this.marks[point] & IN_CONTACT) !== 0;
  }

  intersect(f: number, g: number): void {
    const { space, signs } = this;
    const complex = space.complex;
    const f0 = complex.firstCorner(f);
    const f1 = complex.firstCorner(f + 1);
    const g0 = complex.firstCorner(g);
    const g1 = complex.firstCorner(g + 1);
    // The smaller face is the cheaper way to find that the two are apart.
    const small = f1 - f0 <= g1 - g0;
    if (
      !this.reaches(small ? space.sides(f0, f1, g, signs) : space.sides(g0, g1, f, signs), small ? f : g, small ? g : f)
    )
      return;
    if (
      !this.reaches(small ? space.sides(g0, g1, f, signs) : space.sides(f0, f1, g, signs), small ? g : f, small ? f : g)
    )
      return;
    const pointCount = space.pointCount;
    space.followPlanes(f, g);
    this.first.take(f, g);
    this.second.take(g, f);
    if (!this.overlay(f, g)) space.pointCount = pointCount;
  }

  /** Whether a face, with corners on these sides of another's plane, may have something new in common with it. */
  private reaches(sides: number, face: number, other: number): boolean {
    if (sides === ON && this.secondOperand < this.marks.length) this.space.requireCoplanar(face, other);
    if (sides === INSIDE || sides === ON || sides === OUTSIDE) return false;
    const oneSided = sides === (INSIDE | ON) || sides === (OUTSIDE | ON);
    return !(oneSided && this.secondOperand === this.marks.length && this.touchesOnlyAsNeighbour(face, other));
  }

  /** Whether the corners of a face that are on another's plane are just one of that face's vertices or edges. */
  private touchesOnlyAsNeighbour(face: number, other: number): boolean {
    const { complex } = this.space;
    const { corners } = complex;
    let u = -1;
    let v = -1;
    for (let c = complex.firstCorner(face), end = complex.firstCorner(face + 1); c < end; c++) {
      if (this.signs[c] !== 0) continue;
      if (v >= 0) return false;
      if (u < 0) u = corners[c];
      else v = corners[c];
    }
    for (let loop = complex.faceLoops[other]; loop < complex.faceLoops[other + 1]; loop++) {
      const end = complex.loopCorners[loop + 1];
      for (let c = complex.loopCorners[loop], before = corners[end - 1]; c < end; before = corners[c++]) {
        if (corners[c] === u ? v < 0 || before === v : corners[c] === v && before === u) return true;
      }
    }
    return false;
  }

  /** Walks the two sections together, and records where both faces are. Returns whether there is any such place. */
  private overlay(f: number, g: number): boolean {
    const { first, second } = this;
    let i = 0;
    let j = 0;
    let stateF = 0;
    let stateG = 0;
    let previous = -1;
    while (i < first.count && j < second.count) {
      const order = this.order(i, j);
      const point = order <= 0 ? first.points[i] : second.points[j];
      if (order === 0 || (order < 0 ? stateG : stateF) !== 0) {
        this.touch(point, f, first, i, order <= 0, stateF);
        this.touch(order >= 0 ? second.points[j] : point, g, second, j, order >= 0, stateG);
        if (stateF !== 0 && stateG !== 0) {
          this.segments.push(previous, point, stateF === BOTH_WINGS ? f : -1, stateG === BOTH_WINGS ? g : -1);
        }
        previous = point;
      }
      if (order <= 0) stateF ^= first.toggles[i++];
      if (order >= 0) stateG ^= second.toggles[j++];
    }
    return previous >= 0;
  }

  /** Which of two events comes first. If they are the same point, it makes them so. */
  private order(i: number, j: number): number {
    const { space, first, second } = this;
    const p = first.points[i];
    const q = second.points[j];
    if (p === q) return 0;
    const pu = first.edgeStarts[i];
    const qu = second.edgeStarts[j];
    if ((pu < 0 || qu >= 0) && space.meets(p, q, qu, second.edgeEnds[j])) this.merge(p, q);
    else if (pu >= 0 && space.meets(q, p, pu, first.edgeEnds[i])) this.merge(q, p);
    else return space.along(p, q) || -1;
    return 0;
  }

  /** Records a common point in one face: at its section's next event, or else in the stretch before that. */
  private touch(point: number, face: number, section: Section, next: number, atEvent: boolean, state: number): void {
    if (point < this.marks.length) this.marks[point] |= IN_CONTACT;
    if (atEvent) {
      if (section.edgeStarts[next] >= 0) this.split(section.edgeStarts[next], section.edgeEnds[next], point);
    } else if (state === BOTH_WINGS) {
      this.interiorPoints.push(face, point);
    } else {
      const u = section.points[next - 1];
      const v = section.points[next];
      if (Math.max(u, v) >= this.marks.length) throw this.space.contradiction('a face overlaps its own edge', point);
      this.split(u, v, point);
    }
  }

  private split(u: number, v: number, point: number): void {
    const edge = this.splitEdges.addUnordered(u, v);
    if (edge < this.splits.length) {
      this.splits[edge].push(point);
    } else {
      this.splits.push([point]);
      this.marks[u] |= ENDS_SPLIT_EDGE;
      this.marks[v] |= ENDS_SPLIT_EDGE;
    }
  }

  private merge(preferred: number, other: number): void {
    const p = this.identity.find(preferred);
    const q = this.identity.find(other);
    if (p === q) return;
    const vertexCount = this.marks.length;
    if (p < vertexCount && q < vertexCount && p < this.secondOperand === q < this.secondOperand) {
      throw this.space.contradiction('two vertices of one operand would merge', p);
    }
    const keepQ = q < vertexCount && q < p;
    this.identity.join(keepQ ? q : p, keepQ ? p : q);
    this.space.merged(keepQ ? q : p, keepQ ? p : q);
  }

  /** Orders the points along each split edge, and merges those that several pairs of faces found. */
  finish(): void {
    for (let edge = 0; edge < this.splits.length; edge++) this.mergeAlong(edge);
    for (let edge = 0; edge < this.splits.length; edge++) this.settle(edge);
  }

  /** Each point goes by its own place here: the one that it has merged with may lie far along a shallow crossing. */
  private mergeAlong(edge: number): void {
    const { space, splitEdges } = this;
    const points = this.splits[edge];
    space.followEdge(splitEdges.first[edge], splitEdges.second[edge]);
    sortAlong(space, points);
    for (let i = 1; i < points.length; i++) {
      if (space.meets(points[i - 1], points[i], -1, -1)) this.merge(points[i - 1], points[i]);
    }
  }

  /** Leaves on an edge one point for each set that has merged. */
  private settle(edge: number): void {
    const { space, identity, splitEdges } = this;
    const points = this.splits[edge];
    const u = splitEdges.first[edge];
    const v = splitEdges.second[edge];
    space.followEdge(u, v);
    for (let i = 0; i < points.length; i++) points[i] = identity.find(points[i]);
    sortAlong(space, points);
    const end = identity.find(v);
    let previous = identity.find(u);
    let kept = 0;
    for (let i = 0; i < points.length; i++) {
      const point = points[i];
      if (point === previous || point === end) continue;
      // A chain of merges along a shallow crossing can carry a point off the other edges that it was found on.
      if (!space.straight(u, point, v) || space.along(u, point) >= 0 || space.along(point, v) >= 0) {
        throw space.contradiction('a point would leave the edge that it splits', point);
      }
      previous = points[kept++] = point;
    }
    // Shortening by `pop` is much quicker than setting the length.
    while (points.length > kept) points.pop();
  }
}

/** The built-in sort is slow to start, and most lists hold a handful. */
function sortAlong(space: Space, points: number[]): void {
  if (points.length > 24) {
    points.sort((p, q) => space.along(p, q));
    return;
  }
  for (let i = 1; i < points.length; i++) {
    const point = points[i];
    let j = i;
    for (; j > 0 && space.along(points[j - 1], point) > 0; j--) points[j] = points[j - 1];
    points[j] = point;
  }
}
