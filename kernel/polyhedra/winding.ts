import { orient3d } from 'robust-predicates';
import { indices, overlappingPairs } from '../math/box-pairs.js';
import { FaceView } from './face-view.js';
import type { Space } from './space.js';
import { TolerantSpace } from './tolerant-space.js';
import { Triangulator } from './triangulator.js';

/**
 * How many times some faces of the complex wind round each of some points: 1 inside a solid and 0 outside. A point
 * on a face that its ray crosses gets NaN; one on a face along its ray gets no meaningful number.
 *
 * @param counts whether a face takes part for a point, which is given by its place in the list
 */
export function windingNumbers(
  space: Space,
  points: readonly number[],
  faces: Int32Array,
  counts: (face: number, sample: number) => boolean = () => true,
): number[] {
  const { boxes, faceLoops, loopCorners, corners, bounds } = space.complex;
  const rays = new Float64Array(6 * points.length);
  points.forEach((point, i) => {
    const [x, y, z] = space.point(point);
    rays.set([x, y, z, Math.max(x, bounds[3]), y, z], 6 * i);
  });
  const pairs = overlappingPairs({ boxes: rays, ids: indices(0, points.length) }, { boxes, ids: faces }, space.margin);
  const view = new FaceView(space).lookAlong(0);
  const triangulator = new Triangulator(space);
  const windings = points.map(() => 0);
  for (let i = 0; i < pairs.length; i += 2) {
    const [sample, face] = [pairs[i], pairs[i + 1]];
    if (!counts(face, sample)) continue;
    const point = points[sample];
    // Seen along the ray, a face that it leaves through winds once round it, and one that it enters winds backwards.
    let crossing = 0;
    for (let loop = faceLoops[face]; loop < faceLoops[face + 1]; loop++) {
      crossing += view.winding(corners, loopCorners[loop], loopCorners[loop + 1], point);
    }
    const wholeFaceAhead = rays[6 * sample] + space.margin < boxes[6 * face];
    const side = wholeFaceAhead ? 1 : space.side(point, face);
    if (side !== 0) {
      if (wholeFaceAhead || side * crossing < 0) windings[sample] += crossing;
    } else if (faceEncloses(space, face, point)) {
      if (crossing !== 0) windings[sample] = NaN;
    } else if (space instanceof TolerantSpace) {
      // Even when the face as a whole is not crossed, a crossing ahead may be cancelled by one behind.
      windings[sample] += grazingCrossings(view, triangulator, face, point);
    }
  }
  return windings;
}

/** Whether a point in a face's plane is within its outline and outside its holes. */
export function faceEncloses(space: Space, face: number, point: number): boolean {
  const view = new FaceView(space).look(face);
  return space.complex.loopsOf(face).every((loop, i) => view.encloses(loop, point) === (i === 0));
}

/**
 * For a ray that runs in a face's plane but for rounding, the plane cannot say what is ahead. The face's triangles, on
 * the rounded vertices, close up with the neighbouring faces, and each can be asked exactly. A fan would not do: it
 * reaches outside the face, and may catch the point between two of its folds.
 */
function grazingCrossings(view: FaceView, triangulator: Triangulator, face: number, point: number): number {
  const { space } = view;
  const triangles: number[] = [];
  triangulator.face(face, triangles);
  let crossings = 0;
  for (let t = 0; t < triangles.length; t += 3) {
    const crossing = view.winding(triangles, t, t + 3, point);
    if (crossing === 0) continue;
    const [a, b, c] = triangles.slice(t, t + 3).map((corner) => space.point(corner));
    if (crossing * orient3d(...a, ...b, ...c, ...space.point(point)) > 0) crossings += crossing;
  }
  return crossings;
}
