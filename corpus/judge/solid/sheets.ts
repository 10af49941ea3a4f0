import type { Point } from '../../format/index.js';
import { pointWithin, type Surface } from '../mesh/surface.js';
import { dot, norm } from '../space/vectors.js';
import type { Face, Field } from './field.js';
import type { Truth } from './truth.js';

/** Faces that meet at more than this angle, in radians, enclose nothing that could pass for a sheet. */
export const sheetAngle = 0.05;

/**
 * Whether sheets or gaps thinner than `distance`, kept or healed, can account for so much area. They can only arise
 * where two faces of the operands almost coincide. Faces that coincide exactly, in numbers that no kernel has to round,
 * leave nothing to decide: a wall left between those is a fault.
 */
export function sheetsExplain(area: number, surface: Surface, truth: Truth, distance: number): boolean {
  // A sheet has two sides, and only one of them need be found.
  let missing = area / 4;
  const reach = Math.max(3 * distance, truth.thinnestSheet ?? 0);
  const anyFragile = (points: readonly Point[]) => points.some((point) => isFragile(truth.field, point, reach));
  const pieces = [
    ...truth.patches.map((patch) => ({ area: patch.area, points: () => [patch.point, ...patch.corners()] })),
    ...surface.triangles.map((each) => ({
      area: norm(each.normal) / 2,
      points: () => [pointWithin(each), each.a, each.b, each.c],
    })),
  ];
  for (const piece of pieces.sort((a, b) => b.area - a.area)) {
    if (anyFragile(piece.points())) missing -= piece.area;
    if (missing <= 0) return true;
  }
  return false;
}

function isFragile(field: Field, point: Point, distance: number): boolean {
  const faces = field.facesNear(point, distance).flatMap((own, owner) => own.map((face) => ({ face, owner })));
  return faces.some((a, i) => faces.some((b, j) => j > i && almostCoincide(a.face, b.face, a.owner === b.owner)));
}

function almostCoincide(a: Face, b: Face, ofOnePrimitive: boolean): boolean {
  const cosine = dot(a.normal, b.normal);
  if ((ofOnePrimitive ? -cosine : Math.abs(cosine)) < Math.cos(sheetAngle)) return false;
  return !(a.polygon && b.polygon && a.polygon.liesIn(b.polygon.plane));
}
