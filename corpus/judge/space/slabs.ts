import type { Point } from '../../format/index.js';
import { boxOfAll, diagonal, type Box } from './box.js';
import { cross, dot, epsilon, minus, norm, times } from './vectors.js';

/** A flat face. Each true corner is within `error` of the one given, along every axis. */
export interface Flat {
  corners: readonly Point[];
  normal: Point;
  error: number;
}

interface Measured extends Flat {
  /** From end to end of its longest side. */
  spine: Point;
}

/** With this many faces that each span an eighth of the whole, boxes tell too little about where a face is. */
const manyLongFaces = 256;

/** Faces in a slender bunch are sorted by their normals first, if those differ by this much. */
const leastTurn = 0.25;
const slenderness = 16;

/** The items' shapes, if slabs are worth having round them. */
export function longFaces<T extends { box: Box }>(
  items: readonly T[],
  flatOf: (item: T) => Flat,
): Map<T, Measured> | undefined {
  if (items.length < manyLongFaces) return undefined;
  const long = diagonal(boxOfAll(items)) / 8;
  if (items.filter(({ box }) => diagonal(box) > long).length < manyLongFaces) return undefined;
  const measured = (item: T): Measured => {
    const { corners, normal, error } = flatOf(item);
    const sides = corners.map((corner, i) => minus(corner, corners[(i + 1) % corners.length]));
    return { corners, normal: unit(normal), error, spine: sides.reduce((a, b) => (norm(b) > norm(a) ? b : a)) };
  };
  return new Map(items.map((item) => [item, measured(item)]));
}

export type LongFaces<T> = ReadonlyMap<T, Measured>;

const unit = (vector: Point): Point => times(vector, 1 / (norm(vector) || Infinity));

/** Two pairs of parallel planes that hold some faces between them, both along the longest face. Any planes would be right. */
export class Slabs {
  private readonly slabs: { direction: Point; low: number; high: number }[];
  private readonly isSlender: boolean;

  constructor(faces: readonly Measured[]) {
    const { spine, normal } = faces.reduce((a, b) => (dot(b.spine, b.spine) > dot(a.spine, a.spine) ? b : a));
    this.slabs = [normal, unit(cross(normal, spine))].map((direction) => {
      const slab = { direction, low: Infinity, high: -Infinity };
      for (const { corners, error } of faces) {
        for (const corner of corners) {
          const doubt = 2 * error + 16 * epsilon * norm(corner);
          slab.low = Math.min(slab.low, dot(direction, corner) - doubt);
          slab.high = Math.max(slab.high, dot(direction, corner) + doubt);
        }
      }
      return slab;
    });
    this.isSlender = this.slabs.every(({ low, high }) => slenderness * (high - low) < norm(spine));
  }

  /** A number for each face that sorts a slender bunch into its sides, if it has any. */
  sidesOf(faces: readonly Measured[]): number[] | undefined {
    for (const { direction } of this.isSlender ? this.slabs : []) {
      const leans = faces.map(({ normal }) => dot(normal, direction));
      const [least, most] = [leans.reduce((a, b) => Math.min(a, b)), leans.reduce((a, b) => Math.max(a, b))];
      if (most - least > leastTurn) return leans.map((lean) => lean - (least + most) / 2);
    }
    return undefined;
  }

  /** No face is nearer than this. */
  distanceTo(x: number, y: number, z: number): number {
    let most = 0;
    for (const { direction, low, high } of this.slabs) {
      const height = direction[0] * x + direction[1] * y + direction[2] * z;
      most = Math.max(most, low - height, height - high);
    }
    return most * (1 - 16 * epsilon);
  }

  /** False only if no face meets `box` within `bounds`. The box is taken as a thick line, since it is often a ray. */
  mayMeetBox(box: Box, bounds: Box): boolean {
    const from = (k: number) => Math.max(box[k], bounds[k]);
    const to = (k: number) => Math.min(box[k + 3], bounds[k + 3]);
    const [x, y, z] = [to(0) - from(0), to(1) - from(1), to(2) - from(2)];
    const axis = x >= y && x >= z ? 0 : y >= z ? 1 : 2;
    const size = Math.max(-bounds[0], -bounds[1], -bounds[2], bounds[3], bounds[4], bounds[5]);
    let [start, end] = [from(axis), to(axis)];
    for (const { direction, low, high } of this.slabs) {
      let [least, most] = [low - 16 * epsilon * size, high + 16 * epsilon * size];
      for (let k = (axis + 1) % 3; k !== axis; k = (k + 1) % 3) {
        least -= Math.max(direction[k] * from(k), direction[k] * to(k));
        most -= Math.min(direction[k] * from(k), direction[k] * to(k));
      }
      const rate = direction[axis];
      if (rate === 0 && (least > 0 || most < 0)) return false;
      if (rate === 0) continue;
      start = Math.max(start, (rate > 0 ? least : most) / rate);
      end = Math.min(end, (rate > 0 ? most : least) / rate);
    }
    return start <= end;
  }

  /** False only if none of these faces meets another. */
  mayMeetFace({ corners, error }: Flat): boolean {
    for (const { direction, low, high } of this.slabs) {
      let [least, most] = [Infinity, -Infinity];
      for (const corner of corners) {
        least = Math.min(least, dot(direction, corner));
        most = Math.max(most, dot(direction, corner));
      }
      if (least - 2 * error > high || most + 2 * error < low) return false;
    }
    return true;
  }
}
