import type { Bounds } from '../geometry/bounds.js';
import type { Solid } from '../topology/solid.js';

export function isEmpty({ body }: Solid): boolean {
  return (body.kind === 'planar' ? body.polyhedron.faceCount : body.faces.length) === 0;
}

/** The least box along the axes that holds the solid. Both corners of the empty solid's are the origin. */
export function boundingBox(solid: Solid): Bounds {
  const { body } = solid;
  if (isEmpty(solid)) return { min: [0, 0, 0], max: [0, 0, 0] };
  if (body.kind !== 'planar') return body.box;
  const [x0, y0, z0, x1, y1, z1] = body.polyhedron.bounds;
  return { min: [x0, y0, z0], max: [x1, y1, z1] };
}
