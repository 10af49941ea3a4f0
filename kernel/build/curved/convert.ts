import { PlaneSurface } from '../../geometry/analytic/index.js';
import { Frame } from '../../geometry/frame.js';
import { CurvedBody } from '../../topology/body.js';
import { Edge, Vertex, type Coedge } from '../../topology/edge.js';
import { Face } from '../../topology/face.js';
import { polygonsOf } from '../../topology/polygons.js';
import type { Solid } from '../../topology/solid.js';
import { withFittedTolerances } from '../../topology/tolerances.js';

/** Any solid in the form that curved operations take. */
export function curvedBodyOf(solid: Solid): CurvedBody {
  if (solid.body.kind === 'curved') return solid.body;
  const { vertices, faces } = polygonsOf(solid);
  const corners = vertices.map((point) => new Vertex(point));
  const edges = new Map<number, Edge>();
  const coedgeOf = (from: number, to: number): Coedge => {
    const [low, high] = from < to ? [from, to] : [to, from];
    const key = low * vertices.length + high;
    let edge = edges.get(key);
    if (!edge) edges.set(key, (edge = Edge.straight(corners[low], corners[high])));
    return { edge, sense: from < to };
  };
  const flats = faces.map(({ loops, normal }) => {
    const coedges = loops.map((ring) => ring.map((index, i) => coedgeOf(index, ring[(i + 1) % ring.length])));
    return new Face(new PlaneSurface(Frame.about(vertices[loops[0][0]], normal)), true, coedges);
  });
  return new CurvedBody(solid.body.tolerance > 0 ? withFittedTolerances(flats) : flats, solid.body.tolerance);
}
