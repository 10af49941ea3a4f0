/** Turns loops, faces and shells the right way: each face to the left of its loops, and the material behind every face. */
import { RefusalError } from '../math/errors.js';
import { measuredShells } from '../query/curved/measure.js';
import { windingNumber } from '../query/curved/membership.js';
import { CurvedBody } from '../topology/body.js';
import { reversedLoop, type Edge, type Loop } from '../topology/edge.js';
import type { Face } from '../topology/face.js';
import { coedgesOf, SewingError, type DraftCoedge, type DraftFace, type NoteRepair } from './draft.js';

function boundsRegion(face: Face): boolean {
  try {
    const { region } = face;
    return face.loops.every((_, loop) => region.windingAt(region.sample(loop)) === 1);
  } catch (error) {
    if (error instanceof RefusalError) return false;
    throw error;
  }
}

/**
 * Where a face is not to the left of its loops, the neighbours tell what is wrong: a loop that runs with all of theirs, or
 * else the face's sense. On a closed surface both sides of a loop are regions, and the given one stands.
 */
export function withRegions(faces: readonly DraftFace[], mend: NoteRepair): DraftFace[] {
  const coedges = coedgesOf(faces);
  const isContrary = (loop: Loop): boolean => loop.every(({ edge }) => runTogether(coedges.get(edge) ?? []));
  return faces.map((face) => {
    if (boundsRegion(face)) return face;
    const { source, sense, loops } = face;
    const turned = loops.map((loop) => (isContrary(loop) ? reversedLoop(loop) : loop));
    const mended = [face.with({ loops: turned }), face.with({ sense: !sense })].find(boundsRegion);
    if (!mended) throw new SewingError(source, 'has loops that bound no region of its surface');
    mend(source, mended.sense === sense ? 'turned a loop that ran the wrong way' : 'turned a face to suit its loops');
    return mended;
  });
}

const runTogether = (coedges: readonly DraftCoedge[]): boolean =>
  coedges.length === 2 && coedges[0].sense === coedges[1].sense;

/** Turns over as few faces as will make neighbours use their common edges in opposite directions. */
export function facingAlike(faces: readonly DraftFace[], mend: NoteRepair): DraftFace[] {
  const coedges = coedgesOf(faces);
  const turns = new Map<DraftFace, boolean>();
  const edgesOf = ({ loops }: DraftFace): Edge[] => loops.flat().map(({ edge }) => edge);
  for (const first of faces) {
    if (turns.has(first)) continue;
    turns.set(first, false);
    const sheet: DraftFace[] = [first];
    for (const face of sheet) {
      for (const pair of edgesOf(face).map((edge) => coedges.get(edge) ?? [])) {
        if (pair.length !== 2) continue;
        const other = pair[0].face === face ? pair[1].face : pair[0].face;
        const turn = turns.get(face) !== runTogether(pair);
        if (!turns.has(other)) sheet.push(other);
        else if (turns.get(other) !== turn) throw new SewingError(other.source, 'makes the surface one-sided');
        turns.set(other, turn);
      }
    }
    if (2 * sheet.filter((face) => turns.get(face)).length > sheet.length)
      for (const face of sheet) turns.set(face, !turns.get(face));
  }
  return faces.map((face) => {
    if (!turns.get(face)) return face;
    mend(face.source, 'turned a face over to suit its neighbours');
    return face.reversed();
  });
}

/** A shell within an even number of others faces outwards, and any other is a cavity. */
export function facingOutwards(body: CurvedBody, onTurning: () => void): CurvedBody {
  const shells = measuredShells(body);
  const enclosures = shells.map(({ faces }) => new CurvedBody(faces, body.resolution));
  const isWrong = shells.map(({ faces, volume }) => {
    const encloses = (other: CurvedBody, j: number): boolean =>
      Math.abs(shells[j].volume) > Math.abs(volume) && windingNumber(other, faces[0].region.samplePoint(0)) !== 0;
    return volume > 0 !== (enclosures.filter(encloses).length % 2 === 0);
  });
  if (!isWrong.includes(true)) return body;
  onTurning();
  const faces = shells.flatMap((shell, i) => (isWrong[i] ? shell.faces.map((face) => face.reversed()) : shell.faces));
  return new CurvedBody(faces, body.resolution);
}
