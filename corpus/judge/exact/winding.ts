import { JudgeError } from '../reference.js';
import type { BoxTree } from '../space/box-tree.js';
import { boxAround } from '../space/box.js';
import { keepPieces, meetsInLine } from './boolean.js';
import { Boundary } from './boundary.js';
import { Plane, turnAbout, Vertex } from './elements.js';
import { isPierced, Polygon } from './polygon.js';

/**
 * The boundary of the points that closed polygons wind round a positive number of times. The polygons may cross and
 * overlap, and their corners must be doubles. Each is cut by the planes of those that reach it, and each piece is kept
 * or dropped by a ray of its own, so that no decision rests on another.
 */
export function positivePart(polygons: readonly Polygon[]): Polygon[] {
  const { tree } = new Boundary(polygons);
  const ranks = new Map(polygons.map((polygon, rank) => [polygon, rank]));
  const kept: Polygon[] = [];
  for (const polygon of polygons) {
    const cutters = tree
      .searchAround(polygon)
      .filter((other) => mayCut(other, polygon))
      .flatMap((other) => cuttersOf(polygon, other));
    keepPieces(polygon, cutters, (piece) => bounds(piece, polygon, tree, ranks), kept);
  }
  return kept;
}

function mayCut(other: Polygon, polygon: Polygon): boolean {
  const { axis } = polygon;
  return other !== polygon && !hasPartingEdge(polygon, other, axis) && !hasPartingEdge(other, polygon, axis);
}

function cuttersOf(polygon: Polygon, other: Polygon): Polygon[] {
  const { axis, plane } = polygon;
  if (!other.liesIn(plane)) return meetsInLine(other, plane) ? [other] : [];
  // In one plane it is the edges that cut, each as a wall along the axis.
  return other.corners.map((from, i) => {
    const to = other.corners[(i + 1) % other.corners.length];
    const [x, y, z] = from.point.map((value, k) => (k === axis ? value + from.reach + plane.span : value));
    return new Polygon(Plane.through(from, to, Vertex.at(x, y, z)), 1, [from, to]);
  });
}

/** Whether, seen along an axis, one of a polygon's edges has all of another on its outside. */
function hasPartingEdge({ corners, plane }: Polygon, other: Polygon, axis: number): boolean {
  const inwards = plane.facing(axis);
  edges: for (let i = 0, from = corners[corners.length - 1]; inwards !== 0 && i < corners.length; from = corners[i++]) {
    const to = corners[i];
    for (const at of other.corners)
      if (at !== from && at !== to && turnAbout(axis, from, to, at) === inwards) continue edges;
    return true;
  }
  return false;
}

/** Whether a piece has material behind it and none in front. Of coincident pieces, the first polygon's speaks for all. */
function bounds(piece: Polygon, owner: Polygon, tree: BoxTree<Polygon>, ranks: ReadonlyMap<Polygon, number>): boolean {
  const { axis } = owner;
  const way = owner.plane.facing(axis);
  attempts: for (let attempt = 0; attempt < 64; attempt++) {
    const point = piece.interior(attempt);
    const ray = boxAround(point.x, point.y, point.z, 2 * point.error);
    ray[way > 0 ? axis + 3 : axis] = way * Infinity;
    let [front, step] = [0, 1];
    for (const other of tree.search(ray)) {
      if (other === owner || !isPierced(other.corners, point, axis)) continue;
      const [side, leaving] = [other.plane.side(point), way * other.plane.facing(axis)];
      if (side === -leaving) front += leaving;
      if (side !== 0) continue;
      if (!other.liesIn(owner.plane)) continue attempts;
      if (leaving > 0 && (ranks.get(other) ?? 0) < (ranks.get(owner) ?? 0)) return false;
      step += leaving;
    }
    return front <= 0 && front + step > 0;
  }
  throw new JudgeError('the reference found no point of a face that is clear of the other faces');
}
