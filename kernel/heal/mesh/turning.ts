import { emptyBox, indices, selfOverlappingPairs } from '../../math/box-pairs.js';
import { DisjointSets } from '../../math/disjoint-sets.js';
import { dot, norm, sub } from '../../math/vec3.js';
import type { Mending, MeshSurface, Wing } from './surface.js';

/** Turns over the faces that disagree with their neighbours: in each sheet, those that have the less area. */
export function agreeWithNeighbours(surface: MeshSurface): Mending {
  const count = surface.faces.length;
  // Face f as it stands is 2f, and turned over it is 2f + 1. Those in one set agree.
  const agreeing = new DisjointSets(2 * count);
  for (let edge = 0; edge < surface.edges.size; edge++) {
    const wings = surface.wingsOf(edge);
    if (wings.length !== 2) continue;
    const [a, b] = wings;
    const [first, second] = [2 * a.face, 2 * b.face + Number(a.sense === b.sense)];
    // A sheet with one side only stays open along this edge.
    if (agreeing.find(first) === agreeing.find(second ^ 1)) continue;
    agreeing.join(first, second);
    agreeing.join(first ^ 1, second ^ 1);
  }
  const areas = new Float64Array(2 * count);
  surface.faces.forEach(({ corners }, face) => (areas[agreeing.find(2 * face)] += norm(surface.areaVector(corners))));
  const turned = surface.faces.map((_, face) => {
    const [asIs, over] = [agreeing.find(2 * face), agreeing.find(2 * face + 1)];
    return areas[over] > areas[asIs] || (areas[over] === areas[asIs] && over < asIs);
  });
  agreeAtCrowdedEdges(surface, turned, (face) => agreeing.find(2 * face) >> 1);
  return turning(surface, (face) => turned[face]);
}

/** A sheet that meets the rest only at edges of more than two faces is turned if that leaves those less open. */
function agreeAtCrowdedEdges(surface: MeshSurface, turned: boolean[], sheetOf: (face: number) => number): void {
  const sheets = new Map<number, Map<number, number>>();
  const balances = new Map<number, number>();
  const senseOf = ({ face, sense }: Wing): number => (turned[face] ? -sense : sense);
  for (let edge = 0; edge < surface.edges.size; edge++) {
    const wings = surface.wingsOf(edge);
    for (const wing of wings.length > 2 ? wings : []) {
      const shares = sheets.get(sheetOf(wing.face)) ?? new Map<number, number>();
      sheets.set(sheetOf(wing.face), shares.set(edge, (shares.get(edge) ?? 0) + senseOf(wing)));
      balances.set(edge, (balances.get(edge) ?? 0) + senseOf(wing));
    }
  }
  const toTurn = new Set<number>();
  for (const [sheet, shares] of [...sheets].sort(([, a], [, b]) => a.size - b.size)) {
    const changes = [...shares].map(([edge, share]) => ({ edge, share, before: balances.get(edge) ?? 0 }));
    if (changes.some(({ share, before }) => share !== 0 && Math.abs(before - 2 * share) >= Math.abs(before))) continue;
    if (changes.some(({ share }) => share !== 0)) toTurn.add(sheet);
    for (const { edge, share, before } of changes) balances.set(edge, before - 2 * share);
  }
  turned.forEach((isTurned, face) => (turned[face] = isTurned !== toTurn.has(sheetOf(face))));
}

/**
 * Turns over each part of a closed surface that encloses less than nothing. Shells whose boxes meet are one part, since
 * one may be a cavity of the other.
 */
export function turnOutwards(surface: MeshSurface): Mending {
  const { faces, positions } = surface;
  const parts = new DisjointSets(positions.length / 3);
  for (const { corners } of faces) for (const vertex of corners) parts.join(corners[0], vertex);
  const boxes = new Map<number, number[]>();
  for (const { corners } of faces) {
    const shell = parts.find(corners[0]);
    const box = boxes.get(shell) ?? emptyBox();
    boxes.set(shell, box);
    for (const vertex of corners) {
      for (let axis = 0; axis < 3; axis++) {
        box[axis] = Math.min(box[axis], positions[3 * vertex + axis]);
        box[axis + 3] = Math.max(box[axis + 3], positions[3 * vertex + axis]);
      }
    }
  }
  const shells = [...boxes.keys()];
  const pairs = selfOverlappingPairs(
    { boxes: new Float64Array([...boxes.values()].flat()), ids: indices(0, shells.length) },
    0,
  );
  for (let i = 0; i < pairs.length; i += 2) parts.join(shells[pairs[i]], shells[pairs[i + 1]]);
  const volumes = new Float64Array(positions.length / 3);
  for (const { corners } of faces) {
    const part = parts.find(corners[0]);
    volumes[part] += dot(sub(surface.point(corners[0]), surface.point(part)), surface.areaVector(corners));
  }
  return turning(surface, (face) => volumes[parts.find(faces[face].corners[0])] < 0);
}

function turning(surface: MeshSurface, isTurned: (face: number) => boolean): Mending {
  const places: number[] = [];
  const faces = surface.faces.map((face, index) => {
    if (!isTurned(index)) return face;
    places.push(face.corners[0]);
    // The first corner stays, and with it the diagonals of a face that is not flat.
    return { corners: [face.corners[0], ...face.corners.slice(1).reverse()], source: face.source };
  });
  return { surface: places.length > 0 ? surface.with(faces) : surface, places };
}
