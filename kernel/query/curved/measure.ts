import { centreOf, joinBoxes } from '../../geometry/boxes/box.js';
import { add, addScaled, scale, sub, type Vec3 } from '../../math/vec3.js';
import type { CurvedBody } from '../../topology/body.js';
import { Face } from '../../topology/face.js';
import { shellsOf } from '../../topology/shells.js';
import { momentsOf, type Moments } from '../../topology/moments.js';

export interface MeasuredShell {
  readonly faces: readonly Face[];
  /** Near the shell, so that a small shell far away loses no digits. */
  readonly origin: Vec3;
  readonly moments: Moments;
  /** Negative for a cavity. */
  readonly volume: number;
}

const measured = new WeakMap<CurvedBody, MeasuredShell[]>();

export function measuredShells(body: CurvedBody): readonly MeasuredShell[] {
  let shells = measured.get(body);
  if (shells) return shells;
  shells = shellsOf(body).map((faces) => {
    const origin = centreOf(joinBoxes(faces));
    const moments = momentsOf(faces, origin);
    return { faces, origin, moments, volume: moments[1] };
  });
  measured.set(body, shells);
  return shells;
}

const firstMoment = (moments: Moments): Vec3 => [moments[2], moments[3], moments[4]];

export function measureCurved(body: CurvedBody): { volume: number; area: number; centroid: Vec3 } {
  let [volume, area] = [0, 0];
  let moment: Vec3 = [0, 0, 0];
  for (const shell of measuredShells(body)) {
    area += shell.moments[0];
    volume += shell.volume;
    moment = addScaled(add(moment, firstMoment(shell.moments)), shell.origin, shell.volume);
  }
  return { volume, area, centroid: volume === 0 ? [0, 0, 0] : scale(moment, 1 / volume) };
}

/** The integrals over the volume of the products of two coordinates, measured from a point: a symmetric matrix. */
export function secondMomentsCurved(body: CurvedBody, about: Vec3): number[][] {
  const shells = measuredShells(body);
  const entry = (i: number, j: number): number => {
    const index = i === j ? 5 + i : [8, 10, 9][i + j - 1];
    return shells.reduce((sum, { origin, moments, volume }) => {
      const [shift, first] = [sub(origin, about), firstMoment(moments)];
      return sum + moments[index] + shift[i] * first[j] + shift[j] * first[i] + shift[i] * shift[j] * volume;
    }, 0);
  };
  return [0, 1, 2].map((i) => [0, 1, 2].map((j) => entry(i, j)));
}

export function countCurved(body: CurvedBody): { solids: number; faces: number; edges: number; vertices: number } {
  const vertices = new Set([...body.coedges.keys()].flatMap((edge) => [edge.start, edge.end]));
  const solids = measuredShells(body).filter((shell) => shell.volume > 0).length;
  return { solids, faces: body.faces.length, edges: body.coedges.size, vertices: vertices.size };
}
