import { indices, overlappingPairs } from '../../math/box-pairs.js';
import { memoised } from '../../math/collections.js';
import { cross, dot, normalize, sub, type Vec3 } from '../../math/vec3.js';
import { spaceOf } from '../exact-space.js';
import type { Polyhedron } from '../polyhedron.js';
import { Triangulator } from '../triangulator.js';
import type { FaceSource } from './report.js';

/** The operands' faces are numbered on from one to the next, and `firstFaces` holds the number of each one's first. */
export function sourceNumbered(number: number, firstFaces: readonly number[]): FaceSource {
  const operand = firstFaces.findLastIndex((first) => first <= number);
  return { operand, face: number - firstFaces[operand] };
}

type Triangle = readonly Vec3[];

/**
 * For each face of a Boolean's result, the operands' faces that share area with it and face its way. The Boolean records one
 * of them, which comes first; the others were merged with that one, or lay on it.
 * @param turnedFrom the first operand whose faces the result has turned over
 */
export function sourcesOfFaces(
  result: Polyhedron,
  operands: readonly Polyhedron[],
  turnedFrom: number,
  tolerance: number,
): FaceSource[][] {
  let count = 0;
  const firstFaces = operands.map(({ faceCount }) => (count += faceCount) - faceCount);
  const sources = Array.from(result.sources, (number) => [sourceNumbered(number, firstFaces)]);
  const facesOf = ({ boxes, faceCount }: Polyhedron) => ({ boxes, ids: indices(0, faceCount) });
  const trianglesOfResult = trianglesIn(result);
  operands.forEach((given, operand) => {
    const trianglesOfGiven = trianglesIn(given);
    const pairs = overlappingPairs(facesOf(result), facesOf(given), tolerance);
    for (let i = 0; i < pairs.length; i += 2) {
      const [made, face] = [pairs[i], pairs[i + 1]];
      const normal = result.normal(made);
      const agreement = dot(normal, given.normal(face)) * (operand < turnedFrom ? 1 : -1);
      if (agreement <= 0 || result.sources[made] === firstFaces[operand] + face) continue;
      if (!liesIn(result, made, given, face, tolerance) && !liesIn(given, face, result, made, tolerance)) continue;
      const others = trianglesOfGiven(face);
      if (trianglesOfResult(made).some((a) => others.some((b) => shareArea(a, b, normal, tolerance))))
        sources[made].push({ operand, face });
    }
  });
  const inOrder = (a: FaceSource, b: FaceSource): number => a.operand - b.operand || a.face - b.face;
  return sources.map(([first, ...rest]) => [first, ...rest.sort(inOrder)]);
}

/** Whether a face's corners lie in the plane of another's. */
function liesIn(polyhedron: Polyhedron, face: number, host: Polyhedron, hostFace: number, tolerance: number): boolean {
  const [normal, offset] = [host.normal(hostFace), host.planes[4 * hostFace + 3]];
  for (let c = polyhedron.firstCorner(face); c < polyhedron.firstCorner(face + 1); c++)
    if (!(Math.abs(dot(normal, polyhedron.point(polyhedron.corners[c])) - offset) <= tolerance)) return false;
  return true;
}

function trianglesIn(polyhedron: Polyhedron): (face: number) => Triangle[] {
  let triangulator: Triangulator | undefined;
  return memoised((face: number) => {
    const corners: number[] = [];
    (triangulator ??= new Triangulator(spaceOf(polyhedron))).face(face, corners);
    return Array.from({ length: corners.length / 3 }, (_, i) =>
      corners.slice(3 * i, 3 * i + 3).map((v) => polyhedron.point(v)),
    );
  });
}

/** Two triangles in one plane do, unless the line of one of their sides parts them, within the tolerance. */
function shareArea(a: Triangle, b: Triangle, normal: Vec3, tolerance: number): boolean {
  return [a, b].every((triangle) =>
    triangle.every((corner, i) => {
      const across = normalize(cross(normal, sub(triangle[(i + 1) % 3], corner)));
      const [p, q] = [a, b].map((each) => each.map((point) => dot(sub(point, corner), across)));
      return Math.min(Math.max(...p), Math.max(...q)) - Math.max(Math.min(...p), Math.min(...q)) > tolerance;
    }),
  );
}
