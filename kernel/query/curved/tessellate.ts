import type { Vec3 } from '../../math/vec3.js';
import { append, Face, memoised, type CurvedBody } from '../../topology/curved/body.js';
import type { Edge, Vertex } from '../../topology/curved/edge.js';
import { traceLoops } from '../../topology/curved/loops.js';
import { FaceMesher } from './mesh/cells.js';
import { Grid } from './mesh/grid.js';
import { matchSamples, Polyline } from './mesh/polylines.js';

/** A watertight mesh whose vertices lie on the boundary, and whose triangles stay within `chord` of it. */
export function tessellate(body: CurvedBody, chord: number): { positions: Float64Array; triangles: Uint32Array } {
  const faces = body.faces.map(withoutSlits);
  const sag = 0.45 * chord;
  const grids = faces.map((face) => new Grid(face.region, sag));
  const polylineOf = memoised((edge: Edge) => new Polyline(edge));
  const crossed = new Map<Edge, number[]>();
  for (const { border, t } of grids.flatMap((grid) => grid.crossings.flat(2))) append(crossed, border.edge, t);
  for (const [edge, ts] of crossed) polylineOf(edge).add(ts);
  for (const edge of body.uses.keys()) polylineOf(edge).refine(sag);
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
  faces.forEach((face, i) => new FaceMesher(grids[i], face.loops, face.flipped, { points, triangles, sampled }).run());
  return { positions: Float64Array.from(points.flat()), triangles: Uint32Array.from(triangles) };
}

/** An edge that has the face on both sides adds nothing to its mesh. */
function withoutSlits(face: Face): Face {
  const uses = face.loops.flat();
  const [forward, backward] = [true, false].map(
    (way) => new Set(uses.filter((use) => use.forward === way).map((use) => use.edge)),
  );
  const kept = uses.filter(({ edge }) => !(forward.has(edge) && backward.has(edge)));
  return kept.length === uses.length
    ? face
    : new Face(face.carrier, face.flipped, traceLoops(kept, face.carrier, face.flipped));
}
