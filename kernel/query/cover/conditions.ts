import { add, scale, type Vec3 } from '../../math/vec3.js';
import { boundsOverlap, type Bounds } from '../../geometry/bounds.js';
import { boxAround, centreOf, commonBox, grown, overlaps } from '../../geometry/boxes/box.js';
import { splitPolygon } from '../../geometry/boxes/overlap.js';
import type { Boundary, DiskFault } from './boundary.js';

/**
 * A breach of one of the conditions of Sakkalis, Shen and Patrikalakis (2000). C1: the interiors of the boxes cover the
 * boundary. C2: each box cuts it in one disk. C3: where two boxes meet, their common part is a box that does so too.
 */
export interface CoverFailure {
  /** `closed` is for a model whose gaps are too wide for it to bound any solid. */
  readonly condition: 'closed' | 'C1' | 'C2' | 'C3';
  /** The boxes at fault, by index: none for C1, one for C2, two for C3. */
  readonly boxes: readonly number[];
  readonly near: Vec3;
  readonly reason: string;
}

const WORDS: Record<DiskFault, string> = {
  misses: 'misses the boundary',
  pieces: 'cuts the boundary in several pieces',
  holes: 'cuts the boundary in a piece that is not a disk',
  grazes: 'only grazes the boundary',
};

/** The failure of one box, or of the part that two have in common. */
export function diskFailure(boxes: readonly number[], part: Bounds, fault: DiskFault): CoverFailure {
  const single = boxes.length === 1;
  const subject = single ? `box ${boxes[0]}` : `the common part of boxes ${boxes.join(' and ')}`;
  return { condition: single ? 'C2' : 'C3', boxes, near: centreOf(part), reason: `${subject} ${WORDS[fault]}` };
}

/** The first of the three conditions that the boxes break, if any. */
export function firstFailure(boundary: Boundary, boxes: readonly Bounds[]): CoverFailure | undefined {
  const roomy = boxes.map((box) => grown(box, 2 * boundary.noise));
  const triangleBoxes = boundary.all.map((t) => boxAround(boundary.corners(t)));
  const trianglesOf = overlaps(roomy, triangleBoxes).map((list, i) => boundary.meeting(roomy[i], list));
  const bare = uncoveredPoint(boundary, boxes, trianglesOf);
  if (bare) return { condition: 'C1', boxes: [], near: bare, reason: 'a point of the boundary is inside no box' };
  for (const [i, box] of boxes.entries()) {
    const fault = boundary.diskFault(box, trianglesOf[i]);
    if (fault) return diskFailure([i], box, fault);
  }
  for (const [i, others] of overlaps(boxes, boxes).entries()) {
    for (const j of others.filter((other) => other > i)) {
      const common = commonBox(boxes[i], boxes[j]);
      const fault = boundary.diskFault(common, trianglesOf[i]);
      if (fault) return diskFailure([i, j], common, fault);
    }
  }
  return undefined;
}

function uncoveredPoint(boundary: Boundary, boxes: readonly Bounds[], trianglesOf: number[][]): Vec3 | undefined {
  const boxesOf = boundary.all.map((): Bounds[] => []);
  trianglesOf.forEach((triangles, i) => {
    for (const t of triangles) boxesOf[t].push(grown(boxes[i], -boundary.noise));
  });
  for (const t of boundary.all) {
    const pending = [{ polygon: boundary.corners(t), candidates: boxesOf[t] }];
    for (let item = pending.pop(); item; item = pending.pop()) {
      const bounds = boxAround(item.polygon);
      const candidates = item.candidates.filter((box) => boundsOverlap(box, bounds));
      if (candidates.length === 0) return scale(item.polygon.reduce(add), 1 / item.polygon.length);
      // Boxes in order of place are thus halved at each step.
      const [box] = candidates.splice(candidates.length >> 1, 1);
      for (const polygon of partsOutside(item.polygon, box)) pending.push({ polygon, candidates });
    }
  }
  return undefined;
}

function partsOutside(polygon: Vec3[], box: Bounds): Vec3[][] {
  const parts: Vec3[][] = [];
  let rest = polygon;
  for (let axis = 0; axis < 3; axis++) {
    const [below, above] = splitPolygon(rest, axis, box.min[axis]);
    const [within, beyond] = splitPolygon(above, axis, box.max[axis]);
    if (within.length === 0) return [polygon];
    parts.push(below, beyond);
    rest = within;
  }
  return parts.filter((part) => part.length > 0);
}
