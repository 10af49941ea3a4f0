import type { Vec3 } from '../../math/vec3.js';
import type { BrepFace, BrepShell } from './elements.js';
import { pointOnShell, signedVolume } from './geometry.js';
import { facesJoinedTo, genusOf } from './global-operators.js';
import type { Store } from './store.js';

/** Whether a shell, facing either way, winds round a point that is not on it. */
export type Enclosure = (shell: BrepShell, point: Vec3) => boolean;

/** Parts the faces of `unsorted` into connected shells, and gives each cavity to the innermost solid round it. */
export function sortIntoShells(
  store: Store,
  faces: readonly BrepFace[],
  unsorted: BrepShell,
  encloses: Enclosure,
): void {
  const shells: BrepShell[] = [];
  for (const face of faces) {
    if (face.shell !== unsorted) continue;
    const shell = store.makeShell();
    for (const member of facesJoinedTo(face)) store.moveFace(member, shell);
    store.journal.set(shell, 'genus', genusOf(shell.members));
    shells.push(shell);
  }
  store.detachShell(unsorted);
  if (shells.length === 1) return;
  const measured = shells.map((shell) => ({ shell, volume: signedVolume(shell) }));
  const outers = measured.filter(({ volume }) => volume >= 0).sort((a, b) => a.volume - b.volume);
  for (const { shell, volume } of measured) {
    if (volume >= 0) continue;
    const point = pointOnShell(shell);
    const host = outers.length === 1 ? outers[0] : outers.find((outer) => encloses(outer.shell, point));
    if (host) store.moveShell(shell, host.shell.solid);
  }
}
