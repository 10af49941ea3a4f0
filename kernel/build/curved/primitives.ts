import { Frame } from '../../geometry/frame.js';
import type { Vec3 } from '../../math/vec3.js';
import { Plane, Round } from '../../topology/curved/analytic.js';
import { CurvedBody, Face } from '../../topology/curved/body.js';
import type { Edge, Use } from '../../topology/curved/edge.js';
import { outlineOf, straightEdge } from './outline.js';
import { revolveOutline } from './revolve.js';

/** A cone, a frustum or, with equal radii, a cylinder. */
export function coneBody(radius1: number, radius2: number, height: number): CurvedBody {
  const corners = [
    [0, 0],
    [radius1, 0],
    [radius2, height],
    [0, height],
  ] as const;
  return revolveOutline(outlineOf([corners]), 360);
}

/** A torus or, if `major` is 0, a sphere. */
export function roundBody(major: number, minor: number): CurvedBody {
  return new CurvedBody([new Face(new Round(Frame.world, major, minor), false, [])]);
}

interface Polygons {
  readonly vertices: readonly Vec3[];
  readonly faces: readonly { readonly loops: readonly (readonly number[])[]; readonly normal: Vec3 }[];
}

/** A polyhedron in the form that curved Booleans take. */
export function bodyOfPolygons({ vertices, faces }: Polygons): CurvedBody {
  const corners = vertices.map((point) => ({ point }));
  const edges = new Map<number, Edge>();
  const useOf = (from: number, to: number): Use => {
    const [low, high] = from < to ? [from, to] : [to, from];
    const key = low * vertices.length + high;
    let edge = edges.get(key);
    if (!edge) edges.set(key, (edge = straightEdge(corners[low], corners[high])));
    return { edge, forward: from < to };
  };
  return new CurvedBody(
    faces.map(({ loops, normal }) => {
      const uses = loops.map((ring) => ring.map((index, i) => useOf(index, ring[(i + 1) % ring.length])));
      return new Face(new Plane(Frame.about(vertices[loops[0][0]], normal)), false, uses);
    }),
  );
}
