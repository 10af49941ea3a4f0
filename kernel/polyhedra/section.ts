import type { Space } from './space.js';

/** Bits of a face's state along a line: it extends to the outside of the other plane, to its inside, or has a slit. */
export const OUTER_WING = 1;
export const INNER_WING = 2;
export const BOTH_WINGS = 3;
const SLIT = 4;

/**
 * Where one face meets another's plane: the points at which its boundary touches or crosses that plane, in order along
 * the common line, and how the face's state changes at each. The state is 0 outside the face, exactly `BOTH_WINGS` in
 * its interior, and anything else along one of its edges.
 */
export class Section {
  count = 0;
  readonly points: number[] = [];
  /** The ends of the edge that crosses at each point; -1 where the point is a vertex. */
  readonly edgeStarts: number[] = [];
  readonly edgeEnds: number[] = [];
  readonly toggles: number[] = [];

  constructor(
    private readonly space: Space,
    /** The side of the other plane that each corner is on. */
    private readonly signs: Int8Array,
  ) {}

  /** The space must be following the common line. */
  take(face: number, plane: number): void {
    const { faceLoops, loopCorners, corners } = this.space.complex;
    const signs = this.signs;
    this.count = 0;
    for (let loop = faceLoops[face]; loop < faceLoops[face + 1]; loop++) {
      const start = loopCorners[loop];
      const end = loopCorners[loop + 1];
      let previous = end - 1;
      let before = signs[previous];
      for (let corner = start; corner < end; corner++) {
        const sign = signs[corner];
        if (sign === 0) {
          const next = corner + 1 < end ? corner + 1 : start;
          const leaving = toggleOf(signs[next], corners[corner], corners[next]);
          this.add(corners[corner], -1, -1, toggleOf(before, corners[previous], corners[corner]) ^ leaving);
        } else if (sign === -before) {
          const u = corners[previous];
          const v = corners[corner];
          this.add(this.space.addCrossing(u, v, face, plane), u, v, BOTH_WINGS);
        }
        previous = corner;
        before = sign;
      }
    }
    this.sort();
  }

  private add(point: number, u: number, v: number, toggle: number): void {
    const i = this.count++;
    this.points[i] = point;
    this.edgeStarts[i] = u;
    this.edgeEnds[i] = v;
    this.toggles[i] = toggle;
  }

  private sort(): void {
    const { space, points, count } = this;
    if (count === 2 && points[0] !== points[1]) {
      if (space.along(points[0], points[1]) > 0) this.swapFirstTwo();
    } else if (count >= 2) {
      this.sortAndCoalesce();
    }
  }

  private swapFirstTwo(): void {
    swapFirstTwo(this.points);
    swapFirstTwo(this.edgeStarts);
    swapFirstTwo(this.edgeEnds);
    swapFirstTwo(this.toggles);
  }

  /** A vertex that the boundary passes twice, or a slit that is crossed, gives one point. */
  private sortAndCoalesce(): void {
    const space = this.space;
    const events = [];
    for (let i = 0; i < this.count; i++) {
      events.push({ point: this.points[i], u: this.edgeStarts[i], v: this.edgeEnds[i], toggle: this.toggles[i] });
    }
    events.sort((a, b) => space.along(a.point, b.point) || a.point - b.point);
    this.count = 0;
    for (const { point, u, v, toggle } of events) {
      const last = this.count - 1;
      const again =
        last >= 0 && (u < 0 ? this.points[last] === point : this.edgeStarts[last] === v && this.edgeEnds[last] === u);
      if (again) this.toggles[last] ^= toggle;
      else this.add(point, u, v, toggle);
    }
  }
}

/** What the edge from u to v changes at an end that is on the line, given the side of its other end. */
function toggleOf(otherEnd: number, u: number, v: number): number {
  // Of the two half-edges of a slit exactly one runs upwards, so they do not cancel.
  return otherEnd > 0 ? OUTER_WING : otherEnd < 0 ? INNER_WING : u < v ? SLIT : 0;
}

function swapFirstTwo(list: number[]): void {
  const first = list[0];
  list[0] = list[1];
  list[1] = first;
}
