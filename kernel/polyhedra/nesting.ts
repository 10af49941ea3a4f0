import { overlappingPairs } from '../math/box-pairs.js';
import type { FaceView } from './face-view.js';
import { boxesOfLoops } from './polyhedron.js';

/** Sorts the loops of one plane into faces: each outline, followed by the holes directly inside it. */
export function nestLoops(view: FaceView, loops: readonly number[][]): number[][][] {
  const faces: number[][][] = [];
  const holes: number[][] = [];
  for (const loop of loops) {
    if (view.isOutline(loop)) faces.push([loop]);
    else holes.push(loop);
  }
  if (holes.length === 0) return faces;
  const hosts = faces.length === 1 ? holes.map(() => 0) : findHosts(view, faces.flat(), holes);
  holes.forEach((hole, i) => {
    if (hosts[i] < 0) throw view.space.contradiction('a hole lies in no face', hole[0]);
    faces[hosts[i]].push(hole);
  });
  return faces;
}

function findHosts(view: FaceView, outlines: readonly number[][], holes: readonly number[][]): number[] {
  const hosts = holes.map(() => -1);
  const { positions, margin } = view.space;
  const pairs = overlappingPairs(boxesOfLoops(positions, outlines), boxesOfLoops(positions, holes), margin);
  // Loops that share a vertex were traced apart, so neither is a hole of the other.
  const within = (inner: readonly number[], outer: readonly number[]): boolean =>
    !outer.includes(inner[0]) && view.encloses(outer, inner[0]);
  for (let i = 0; i < pairs.length; i += 2) {
    const [outline, hole] = [pairs[i], pairs[i + 1]];
    if (!within(holes[hole], outlines[outline])) continue;
    if (hosts[hole] < 0 || within(outlines[outline], outlines[hosts[hole]])) hosts[hole] = outline;
  }
  return hosts;
}
