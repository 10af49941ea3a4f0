import type { Operation } from '../../format/index.js';
import { boxesMeet, type Box } from '../space/box.js';
import { Boundary, type Location } from './boundary.js';
import type { Plane } from './elements.js';
import type { Polygon } from './polygon.js';

type Wanted = readonly Location[];

/** Which pieces of each operand's boundary bound the result. Where the two coincide, the first speaks for both. */
const rules: Record<Operation, [first: Wanted, second: Wanted]> = {
  union: [['outside', 'same'], ['outside']],
  intersection: [['inside', 'same'], ['inside']],
  difference: [['outside', 'opposite'], ['inside']],
};

/** Up to this many faces, clipping by all of a convex solid's planes is cheaper than searching for the near ones. */
const fewFaces = 24;

/** The regularized Boolean, with every decision exact. */
export function combine(operation: Operation, first: Boundary, second: Boundary): Boundary {
  const polygons = select(first, second, rules[operation][0]);
  for (const polygon of select(second, first, rules[operation][1])) {
    polygons.push(operation === 'difference' ? polygon.flipped() : polygon);
  }
  return new Boundary(polygons, operation === 'intersection' && first.convex && second.convex);
}

/** The pieces of one boundary that lie in the wanted parts of another solid. */
function select(subject: Boundary, solid: Boundary, wanted: Wanted): Polygon[] {
  const kept: Polygon[] = [];
  let near: Boundary | undefined;
  for (const polygon of subject.polygons) {
    if (!boxesMeet(polygon.box, solid.box)) {
      if (wanted.includes('outside')) kept.push(polygon);
      continue;
    }
    near ??= solid.polygons.length <= fewFaces ? solid : partInReach(solid, subject.box);
    if (solid.convex)
      selectByClipping(polygon, near, near === solid && solid.polygons.length <= fewFaces, wanted, kept);
    else selectBySplitting(polygon, near, wanted, kept);
  }
  return kept;
}

/** The polygons that a ray along a positive axis from within a box can meet. A small tool sees little of a large part. */
function partInReach(solid: Boundary, box: Box): Boundary {
  const [x, y, z] = [3, 4, 5].map((end) => box.with(end, Infinity));
  const part = solid.polygons.filter(({ box: own }) => boxesMeet(own, x) || boxesMeet(own, y) || boxesMeet(own, z));
  return 2 * part.length > solid.polygons.length ? solid : new Boundary(part);
}

/** What a convex solid holds of a polygon is one convex core. The rest is cut only along the core's edges. */
function selectByClipping(polygon: Polygon, solid: Boundary, byAll: boolean, wanted: Wanted, kept: Polygon[]): void {
  const keepOutside = wanted.includes('outside');
  const clipped = clip(polygon, byAll ? solid.polygons : solid.tree.search(polygon.box), byAll);
  const location = !clipped ? 'outside' : byAll ? clipped.location : solid.locate(clipped.core);
  if (!clipped || location === 'outside' || (keepOutside && wanted.includes(location))) {
    if (keepOutside) kept.push(polygon);
    return;
  }
  const { core, offcuts } = clipped;
  if (wanted.includes(location)) kept.push(core);
  if (!keepOutside) return;
  const needed = offcuts.filter(({ face }) => core.edges.includes(face.plane));
  const outside =
    needed.length === offcuts.length
      ? offcuts
      : (clip(
          polygon,
          needed.map(({ face }) => face),
          true,
        )?.offcuts ?? offcuts);
  for (const { piece } of outside) kept.push(piece);
}

interface Clipped {
  core: Polygon;
  location: Location;
  offcuts: { piece: Polygon; face: Polygon }[];
}

/** Cuts away what lies outside each face's plane. Unless `byAll`, a face that is clear of what remains is passed over. */
function clip(polygon: Polygon, faces: readonly Polygon[], byAll: boolean): Clipped | undefined {
  const result: Clipped = { core: polygon, location: 'inside', offcuts: [] };
  for (const face of faces) {
    if (!byAll && !boxesMeet(face.box, result.core.box)) continue;
    const sides = face.plane === polygon.plane ? [] : result.core.sides(face.plane);
    const reachesIn = sides.includes(-face.outward);
    if (sides.includes(face.outward)) {
      if (!reachesIn) return undefined;
      const [front, back] = result.core.split(face.plane, sides);
      result.core = face.outward > 0 ? back : front;
      result.offcuts.push({ piece: face.outward > 0 ? front : back, face });
    } else if (!reachesIn) result.location = face.facesLike(polygon) ? 'same' : 'opposite';
  }
  return result;
}

interface Cell {
  piece: Polygon;
  cutters: readonly Polygon[];
  /** Where the first of its two halves is in the list of cells, if it was split. */
  halves?: number;
  kept?: 'all' | 'none' | 'some';
}

/** Faces in the polygon's own plane need not cut it: the faces next to them do. */
function selectBySplitting(polygon: Polygon, solid: Boundary, wanted: Wanted, kept: Polygon[]): void {
  const cutters = solid.tree.search(polygon.box).filter((face) => meetsInLine(face, polygon.plane));
  keepPieces(polygon, cutters, (piece) => wanted.includes(solid.locate(piece)), kept);
}

/** Splits a polygon until no cutter crosses a piece, asks about each, and undoes each split of which both halves are kept. */
export function keepPieces(
  polygon: Polygon,
  cutters: Polygon[],
  isKept: (piece: Polygon) => boolean,
  kept: Polygon[],
): void {
  const cells: Cell[] = [{ piece: polygon, cutters: scatter(cutters) }];
  for (const cell of cells) {
    const halves = splitCell(cell);
    cell.cutters = [];
    if (halves) cell.halves = cells.push(...halves) - 2;
    else cell.kept = isKept(cell.piece) ? 'all' : 'none';
  }
  for (let i = cells.length - 1; i >= 0; i--) {
    const { halves } = cells[i];
    if (halves === undefined) continue;
    const [front, back] = [cells[halves], cells[halves + 1]];
    cells[i].kept = front.kept === back.kept ? front.kept : 'some';
    if (cells[i].kept !== 'some') continue;
    if (front.kept === 'all') kept.push(front.piece);
    if (back.kept === 'all') kept.push(back.piece);
  }
  if (cells[0].kept === 'all') kept.push(polygon);
}

export function meetsInLine(face: Polygon, plane: Plane): boolean {
  if (face.plane === plane) return false;
  const sides = face.sides(plane);
  return (sides.includes(1) && sides.includes(-1)) || sides.filter((side) => side === 0).length === 2;
}

function splitCell({ piece, cutters }: Cell): Cell[] | undefined {
  for (const [index, { plane }] of cutters.entries()) {
    const sides = piece.sides(plane);
    if (!sides.includes(1) || !sides.includes(-1)) continue;
    const later = cutters.slice(index + 1).filter((face) => face.plane !== plane);
    return piece.split(plane, sides).map((half, which) => ({
      piece: half,
      cutters: later.filter((face) => boxesMeet(face.box, half.box) && mayReach(face, plane, which === 0 ? 1 : -1)),
    }));
  }
  return undefined;
}

/** False only if no part of the face is strictly on that side of the plane. */
function mayReach(face: Polygon, plane: Plane, side: number): boolean {
  return face.corners.some((corner) => side * plane.offset(corner.x, corner.y, corner.z) > -plane.doubt(corner));
}

/** Neighbours in a row would each shave a little off one piece; a scattered order halves the pieces instead. */
function scatter<T>(items: T[]): T[] {
  for (let i = items.length - 1; i > 0; i--) {
    const j = (Math.imul(i, 0x9e3779b1) >>> 8) % (i + 1);
    [items[i], items[j]] = [items[j], items[i]];
  }
  return items;
}
