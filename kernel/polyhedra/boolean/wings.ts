import type { Subdivision } from '../subdivision.js';
import { AGAINST, ALONG, INSIDE, OUTSIDE, UNKNOWN } from './location.js';

/**
 * Where one wing of a seam lies, from the order of the faces round the seam (Mäntylä's neighbourhood classification).
 *
 * A wing that runs the way of its edge has its material on the clockwise side. So a wing is inside the other operand
 * exactly when the first of that operand's wings counter-clockwise from it runs the way of the edge.
 */
export function locateWing(cut: Subdivision, wing: number, secondFace: number): number {
  const { space, faceOf, nextWing } = cut;
  const seam = cut.edgeOf[wing];
  const u = cut.edges.first[seam];
  const v = cut.edges.second[seam];
  const face = faceOf[wing];
  const sense = cut.sense(wing);
  let coincidence = UNKNOWN;
  let nearest = -1;
  let nearestHalf = Infinity;
  for (let other = cut.firstWing[seam]; other >= 0; other = nextWing[other]) {
    if (faceOf[other] < secondFace === face < secondFace) continue;
    const otherSense = cut.sense(other);
    const half = 1 - sense * otherSense * space.turn(face, faceOf[other], u, v);
    if (half === 1 && space.normalsAgree(face, faceOf[other]) === (sense === otherSense)) {
      if (coincidence !== UNKNOWN) throw space.contradiction('an operand is thinner than the tolerance', u);
      coincidence = sense === otherSense ? ALONG : AGAINST;
    }
    if (half > nearestHalf) continue;
    if (half < nearestHalf || otherSense * cut.sense(nearest) * space.turn(faceOf[other], faceOf[nearest], u, v) > 0) {
      nearest = other;
      nearestHalf = half;
    }
  }
  if (coincidence !== UNKNOWN) return coincidence;
  if (nearest < 0) throw space.contradiction('a seam lies in only one operand', u);
  return cut.sense(nearest) > 0 ? INSIDE : OUTSIDE;
}
