import { append, memoised } from '../../math/collections.js';
import type { Vec3 } from '../../math/vec3.js';
import type { FacedTriangles } from '../../polyhedra/query/triangulate.js';
import type { CurvedBody } from '../../topology/body.js';
import type { Edge, Vertex } from '../../topology/edge.js';
import { withoutSlits } from '../../topology/loops.js';
import { FaceMesher } from './mesh/cells.js';
import { Grid } from './mesh/grid.js';
import { matchSamples, Polyline } from './mesh/polylines.js';

/** A watertight mesh whose vertices lie on the boundary, and whose triangles stay within `chord` of it. */
export function tessellate(body: CurvedBody, chord: number): FacedTriangles {
  const faces = body.faces.map(withoutSlits);
  const sag = 0.45 * chord;
  const grids = faces.map((face) => new Grid(face.region, sag));
  const polylineOf = memoised((edge: Edge) => new Polyline(edge));
  const crossed = new Map<Edge, number[]>();
  for (const { border, t } of grids.flatMap((grid) => grid.crossings.flat(2))) append(crossed, border.edge, t);
  for (const [edge, ts] of crossed) polylineOf(edge).add(ts);
  for (const edge of body.coedges.keys()) polylineOf(edge).refine(sag);
  const outlines = faces.map((face) => face.loops.flat().map(({ edge }) => polylineOf(edge)));
  for (let round = 0; round < 4; round++) if (outlines.filter((lines) => matchSamples(lines, sag)).length === 0) break;

  const points: Vec3[] = [];
  const triangles: number[] = [];
  const numberOf = memoised((vertex: Vertex) => points.push(vertex.point) - 1);
  const sampled = memoised((edge: Edge) => {
    const polyline = polylineOf(edge);
    const inner = polyline.points.slice(1, -1).map((point) => points.push(point) - 1);
    return { polyline, vertices: [numberOf(edge.start), ...inner, numberOf(edge.end)] };
  });
  const faceEnds = faces.map((face, i) => {
    new FaceMesher(grids[i], face.loops, face.sense, { points, triangles, sampled }).run();
    return triangles.length / 3;
  });
  return { positions: Float64Array.from(points.flat()), triangles: Uint32Array.from(triangles), faceEnds };
}
