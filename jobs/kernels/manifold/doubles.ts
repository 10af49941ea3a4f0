// Since version 3 Manifold computes in doubles, but meshes enter and leave it as float32. `warp` sees the doubles. So a
// mesh crosses the border with stand-in positions that name its vertices, and the true ones cross through `warp`.
import type { Manifold } from 'manifold-3d';

const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));

/** Spread evenly over a sphere, no three stand-ins are near a line, so Manifold finds no triangle to tidy away. */
export function writeStandIn(target: Record<number, number>, at: number, index: number, count: number): void {
  const z = (2 * index + 1) / count - 1;
  const radius = Math.sqrt(1 - z * z);
  target[at] = radius * Math.cos(index * GOLDEN_ANGLE);
  target[at + 1] = radius * Math.sin(index * GOLDEN_ANGLE);
  target[at + 2] = z;
}

export function indexOfStandIn(z: number, count: number): number {
  return Math.round(((z + 1) * count - 1) / 2);
}

/** A copy in which `move` has rewritten each vertex, whose coordinates begin at `at`. */
export function moveVertices(
  solid: Manifold,
  move: (coordinates: Record<number, number>, at: number) => void,
): Manifold {
  if (typeof solid.warpBatch !== 'function') return solid.warp((vertex) => move(vertex, 0));
  return solid.warpBatch((coordinates, count) => {
    for (let vertex = 0; vertex < count; vertex++) move(coordinates, 3 * vertex);
  });
}
