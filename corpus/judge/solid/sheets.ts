import type { Point } from '../../format/index.js';
import { pointWithin, type Surface, type Triangle } from '../mesh/surface.js';
import { diagonal } from '../space/box.js';
import { along, dot, minus, norm, normalize } from '../space/vectors.js';
import type { Face, Field } from './field.js';
import type { Truth } from './truth.js';

/** Faces that meet at more than this angle, in radians, enclose nothing that could pass for a sheet. */
export const sheetAngle = 0.05;

/** A triangle or a patch: a point within it, and then points on its border. */
interface Piece {
  area: number;
  points(): Point[];
  /** Those of its points that lie on its own surface. */
  anchors: Point[];
}

/**
 * Whether sheets or gaps thinner than `distance`, kept or healed, can account for so much area. They can only arise
 * where two faces of the operands almost coincide. Faces that coincide exactly, in numbers that no kernel has to round,
 * leave nothing to decide: a wall left between those is a fault.
 *
 * With `onlyShown`, that a sheet could lie somewhere is not enough: the mesh or the reference must have it.
 */
export function sheetsExplain(
  area: number,
  surface: Surface,
  truth: Truth,
  distance: number,
  onlyShown: boolean,
): boolean {
  // A sheet has two sides, and only one of them need be found.
  let missing = area / 4;
  const reach = Math.max(3 * distance, truth.thinnestSheet ?? 0);
  const pieces: Piece[] = [
    ...truth.patches
      .filter(({ faint }) => !(faint && onlyShown))
      .map((patch) => ({
        area: patch.area,
        anchors: [patch.point],
        points: () => [patch.point, ...patch.corners(), ...(patch.rim?.() ?? [])],
      })),
    ...surface.triangles.map((each) => ({
      area: norm(each.normal) / 2,
      anchors: [each.a, each.b, each.c],
      points: () => [pointWithin(each), each.a, each.b, each.c],
    })),
  ];
  const shareOf = (piece: Piece) =>
    onlyShown
      ? sheetShare(truth.field, piece, 2 * reach)
      : Number(piece.points().some((point) => fragileFaces(truth.field, point, reach).length > 0));
  for (const piece of pieces.sort((a, b) => b.area - a.area)) {
    missing -= piece.area * shareOf(piece);
    if (missing <= 0) return true;
  }
  return false;
}

/** A strip along a piece's border that is narrower than this share of it has no area to speak of. */
const narrowestStrip = 1e-6;

/** At least the share of a piece that lies in a sheet. One that ends at its border is followed inwards. */
function sheetShare(field: Field, { points, anchors }: Piece, thickness: number): number {
  const [middle, ...border] = points();
  let most = Number(isInSheet(field, middle, thickness));
  for (const corner of border) {
    if (most >= 1) break;
    // A wall that only ends on a flush cap is no part of a sheet there.
    const faces = fragileFaces(field, corner, thickness).filter((face) =>
      anchors.every((anchor) => norm(face.offset(anchor)) <= thickness),
    );
    for (let share = 1; faces.length > 0 && 4 * share > most && share > narrowestStrip; share /= 2) {
      const onChord = along(corner, minus(middle, corner), share);
      if (faces.some((face) => isInSheet(field, minus(onChord, face.offset(onChord)), thickness))) most = 4 * share;
    }
  }
  return Math.min(1, most);
}

/** Two faces that almost coincide make one plain face if the solid is on just one side of them. Three may hide a sheet. */
function isInSheet(field: Field, point: Point, thickness: number): boolean {
  const faces = fragileFaces(field, point, thickness);
  if (faces.length !== 2) return faces.length > 2;
  const [ahead, behind] = [2, -2].map((side) => field.at(...along(point, faces[0].normal, side * thickness)));
  return ahead < 0 === behind < 0;
}

/**
 * How far to each side of a point of the boundary one must go to be in the solid and out of it by more than `slack`.
 * No movement of the operands' faces by `slack` can then take the boundary away from there. Nothing if it could.
 */
export function firmDepth(field: Field, point: Point, normal: Point, slack: number): number | undefined {
  return [2 * slack, 16 * slack].find((depth) => {
    const [ahead, behind] = [depth, -depth].map((side) => field.at(...along(point, normal, side)));
    return Math.max(ahead, behind) > slack && Math.min(ahead, behind) < -slack;
  });
}

/** Whether a triangle lies between faces that coincide exactly, with the same on both sides of it. */
export function isExactSheet(field: Field, triangle: Triangle, distance: number): boolean {
  const depth = 4 * distance;
  // In a narrow triangle, the point may be so near a sharp edge that the solid is thinner than the depth.
  if (norm(triangle.normal) <= (10 * depth * diagonal(triangle.box)) / sheetAngle) return false;
  const point = pointWithin(triangle);
  if (!partsNothing(field, point, normalize(triangle.normal), depth)) return false;
  const pairs = parallelPairs(field, point, depth);
  return pairs.length > 0 && pairs.every(coincideExactly);
}

/** Whether a point is on two flat faces that cancel. The field is 0 there, though no boundary is near. */
export function isOnFlushCap(field: Field, point: Point, distance: number): boolean {
  return parallelPairs(field, point, distance).some(
    ([a, b]) => !a.curved && !b.curved && partsNothing(field, point, a.normal, 4 * distance),
  );
}

/** Whether the points at a depth on both sides are clearly in the solid, or both clearly out of it. */
function partsNothing(field: Field, point: Point, normal: Point, depth: number): boolean {
  const [ahead, behind] = [depth, -depth].map((side) => field.at(...along(point, normal, side)));
  return ahead < 0 === behind < 0 && Math.min(Math.abs(ahead), Math.abs(behind)) > depth / 4;
}

/** The faces near a point that almost coincide with another, but not exactly. */
function fragileFaces(field: Field, point: Point, distance: number): Face[] {
  const pairs = parallelPairs(field, point, distance).filter((pair) => !coincideExactly(pair));
  return [...new Set(pairs.flat())];
}

function parallelPairs(field: Field, point: Point, distance: number): [Face, Face][] {
  const faces = field.facesNear(point, distance).flatMap((own, owner) => own.map((face) => ({ face, owner })));
  return faces.flatMap((a, i) =>
    faces.slice(i + 1).flatMap((b): [Face, Face][] => {
      const cosine = dot(a.face.normal, b.face.normal);
      return (a.owner === b.owner ? -cosine : Math.abs(cosine)) < Math.cos(sheetAngle) ? [] : [[a.face, b.face]];
    }),
  );
}

function coincideExactly([a, b]: [Face, Face]): boolean {
  const [first, second] = [a.polygon?.(), b.polygon?.()];
  return first !== undefined && second !== undefined && first.liesIn(second.plane);
}
