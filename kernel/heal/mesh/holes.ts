import { distance, norm } from '../../math/vec3.js';
import { triangulated } from '../../polyhedra/flatten.js';
import { PolygonList } from '../../polyhedra/from-polygons.js';
import { forEachEdge } from '../../polyhedra/resolve/cells.js';
import type { MeshFace, MeshSurface } from './surface.js';

export interface Hole {
  /** Its rim, the way that a face which closed it would run. */
  readonly corners: readonly number[];
  /** The number in the file of a face on the rim. */
  readonly source: number;
  /** Triangles that close it, on the rim's own vertices. */
  readonly patch: readonly MeshFace[];
  /** Twice the patch's area over the rim's length: about how wide the hole is. */
  readonly width: number;
}

/** The loops along which a surface is open. None passes a vertex twice. */
export function holesOf(surface: MeshSurface): Hole[] {
  const { edges, balances } = surface;
  const ways = new Map<number, number[]>();
  balances.forEach((balance, edge) => {
    if (balance === 0) return;
    const [from, to] = balance > 0 ? [edges.second[edge], edges.first[edge]] : [edges.first[edge], edges.second[edge]];
    const known = ways.get(from) ?? [];
    for (let i = Math.abs(balance); i > 0; i--) known.push(to);
    ways.set(from, known);
  });
  const loops: number[][] = [];
  for (const start of ways.keys()) {
    const path = [start];
    const places = new Map([[start, 0]]);
    // As many ways lead out of a vertex as into it, so the walk can end only where it began.
    for (let next = ways.get(start)?.pop(); next !== undefined; next = ways.get(next)?.pop()) {
      const earlier = places.get(next);
      if (earlier !== undefined) {
        const loop = path.splice(earlier);
        for (const vertex of loop) places.delete(vertex);
        loops.push(loop);
      }
      places.set(next, path.push(next) - 1);
    }
  }
  return measured(surface, loops);
}

function measured(surface: MeshSurface, loops: readonly number[][]): Hole[] {
  const list = new PolygonList();
  for (const loop of loops) list.add(loop);
  const triangles = triangulated(list.build(surface.positions));
  const patches = loops.map((): number[][] => []);
  triangles.sources.forEach((loop, triangle) => patches[loop].push(triangles.loopsOf(triangle)[0]));
  return loops.map((corners, i) => {
    const [{ face }] = surface.wingsOf(surface.edges.findUnordered(corners[0], corners[1]));
    const { source } = surface.faces[face];
    let length = 0;
    forEachEdge([corners], (u, v) => (length += distance(surface.point(u), surface.point(v))));
    const twiceArea = patches[i].reduce((sum, triangle) => sum + norm(surface.areaVector(triangle)), 0);
    const patch = patches[i].map((triangle) => ({ corners: triangle, source }));
    return { corners, source, patch, width: twiceArea / length };
  });
}
