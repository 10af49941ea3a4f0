import { PolygonList } from '../polyhedra/from-polygons.js';
import type { Polyhedron } from '../polyhedra/polyhedron.js';

/**
 * Polygons in which equal points are one vertex, and no point is unused. Each face keeps its number as its source; one
 * that this leaves with under three corners is dropped.
 */
export function weld(coordinates: ArrayLike<number>, faces: readonly (readonly (readonly number[])[])[]): Polyhedron {
  const byPlace = new Map<string, number>();
  const renumbered = new Int32Array(coordinates.length / 3).fill(-1);
  const positions: number[] = [];
  const vertexFor = (given: number): number => {
    if (renumbered[given] < 0) {
      const [x, y, z] = [coordinates[3 * given], coordinates[3 * given + 1], coordinates[3 * given + 2]];
      const key = `${x} ${y} ${z}`;
      if (!byPlace.has(key)) byPlace.set(key, positions.push(x, y, z) / 3 - 1);
      renumbered[given] = byPlace.get(key) as number;
    }
    return renumbered[given];
  };
  const list = new PolygonList();
  const sources: number[] = [];
  faces.forEach((rings, face) => {
    const loops = rings.map((ring) => ring.map(vertexFor).filter((vertex, i, all) => vertex !== all.at(i - 1)));
    if (loops[0].length < 3) return;
    list.addFace(loops.filter((loop) => loop.length > 1));
    sources.push(face);
  });
  return list.build(new Float64Array(positions)).with({ sources: new Int32Array(sources) });
}
