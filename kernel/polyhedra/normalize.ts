import { indices } from '../math/box-pairs.js';
import { PairTable } from '../math/pair-table.js';
import { assemble } from './assemble.js';
import { Contacts, IN_CONTACT } from './contacts.js';
import type { Polyhedron } from './polyhedron.js';
import { Shells } from './shells.js';
import { crossingDefects, neighbouringPairs, shellDefects, type Defect } from './soundness.js';
import { Contradiction, type Space } from './space.js';
import { Subdivision } from './subdivision.js';

/** Polygons that were to be normalised do not bound a solid. */
export class Unsound extends Contradiction {
  constructor(readonly defect: Defect) {
    super(`${defect.element} ${defect.cause}`, defect.at);
  }
}

/** Polygons bound a solid only by the luck of their rounding, which would not survive a move. Never so in exact space. */
export class Folded extends Contradiction {}

/**
 * Makes a closed set of flat polygons into a proper `Polyhedron`: where sheets touch they come to share vertices and
 * edges, and coplanar neighbours merge.
 *
 * @param spaceFor gives the space in which to check the result
 * @param touching the faces that may meet others than as neighbours, if that is known
 * @throws Contradiction, and `Unsound` when the polygons cross or are inside out
 */
export function normalizePolyhedron(
  space: Space,
  spaceFor: (result: Polyhedron) => Space,
  touching?: Int32Array,
): Polyhedron {
  const { faceCount } = space.complex;
  const contacts = new Contacts(space, space.complex.vertexCount);
  const pairs = neighbouringPairs(space, touching);
  for (let i = 0; i < pairs.length; i += 2) contacts.intersect(pairs[i], pairs[i + 1]);
  const [crossing] = crossingDefects(contacts);
  if (crossing) throw new Unsound(crossing);
  markFlatEdges(contacts);
  contacts.finish();
  const cut = new Subdivision(contacts, indices(0, faceCount));
  const faces = new Uint8Array(faceCount).map((_, face) => Number(cut.slotOf[face] === 0));
  const result = assemble(cut, { faces, loops: new Uint8Array(cut.loops.count).fill(1), turnedFrom: faceCount });
  const shells = new Shells(spaceFor(result));
  const [defect] = shellDefects(shells);
  if (defect) throw new Unsound(defect);
  const [fold] = shells.foldedEdges;
  if (fold !== undefined) throw new Folded('two faces lie back to back', result.point(shells.edges.first[fold]));
  return result;
}

/** Hands to assembly the edges between coplanar faces, and the vertices that split an edge or pinch a face. */
function markFlatEdges({ space, marks }: Contacts): void {
  const { faceCount, faceLoops, loopCorners, corners, vertexCount } = space.complex;
  const edges = new PairTable(corners.length >> 1);
  const firstFace: number[] = [];
  const cornerCounts = new Int32Array(vertexCount);
  const lastFace = new Int32Array(vertexCount).fill(-1);
  for (let face = 0; face < faceCount; face++) {
    for (let loop = faceLoops[face]; loop < faceLoops[face + 1]; loop++) {
      const end = loopCorners[loop + 1];
      for (let c = loopCorners[loop], u = corners[end - 1]; c < end; u = corners[c++]) {
        const v = corners[c];
        cornerCounts[v]++;
        if (lastFace[v] === face) marks[v] |= IN_CONTACT;
        lastFace[v] = face;
        const edge = edges.addUnordered(u, v);
        if (edge === firstFace.length) firstFace.push(face);
        else if (u !== v && space.coplanar(firstFace[edge], face, u, v)) {
          marks[u] |= IN_CONTACT;
          marks[v] |= IN_CONTACT;
        }
      }
    }
  }
  for (let vertex = 0; vertex < vertexCount; vertex++) if (cornerCounts[vertex] === 2) marks[vertex] |= IN_CONTACT;
}
