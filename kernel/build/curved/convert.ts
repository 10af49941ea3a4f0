import { Frame } from '../../geometry/frame.js';
import { Plane } from '../../topology/curved/analytic.js';
import { CurvedBody, Face } from '../../topology/curved/body.js';
import type { Edge, Use } from '../../topology/curved/edge.js';
import { polygonsOf } from '../../topology/polygons.js';
import type { Solid } from '../../topology/solid.js';
import { straightEdge } from './outline.js';

/** Any solid in the form that curved operations take. */
export function curvedBodyOf(solid: Solid): CurvedBody {
  if (solid.body.kind === 'curved') return solid.body;
  const { vertices, faces } = polygonsOf(solid);
  const corners = vertices.map((point) => ({ point }));
  const edges = new Map<number, Edge>();
  const useOf = (from: number, to: number): Use => {
    const [low, high] = from < to ? [from, to] : [to, from];
    const key = low * vertices.length + high;
    let edge = edges.get(key);
    if (!edge) edges.set(key, (edge = straightEdge(corners[low], corners[high])));
    return { edge, forward: from < to };
  };
  const flats = faces.map(({ loops, normal }) => {
    const uses = loops.map((ring) => ring.map((index, i) => useOf(index, ring[(i + 1) % ring.length])));
    return new Face(new Plane(Frame.about(vertices[loops[0][0]], normal)), false, uses);
  });
  return new CurvedBody(flats, solid.body.tolerance);
}
