import { append } from '../math/collections.js';
import { KernelError } from '../math/errors.js';
import type { Vec3 } from '../math/vec3.js';
import type { Edge } from '../topology/edge.js';
import { Face } from '../topology/face.js';

/**
 * A face as it comes from outside. It may have seams, edges of its own where it should share its neighbours', gaps in its
 * loops, and the wrong side out.
 */
export class DraftFace extends Face {
  /** @param source the caller's number for it, under which its faults and repairs are reported */
  constructor(
    readonly source: number,
    { surface, sense, loops }: Pick<Face, 'surface' | 'sense' | 'loops'>,
  ) {
    super(surface, sense, loops);
  }

  with({ surface = this.surface, sense = this.sense, loops = this.loops }: Partial<Face>): DraftFace {
    return new DraftFace(this.source, { surface, sense, loops });
  }

  override reversed(): DraftFace {
    return this.with(super.reversed());
  }
}

/** Takes note of a repair. */
export type NoteRepair = (source: number, note: string) => void;

/** A face cannot be made part of a solid. `problem` goes on from "this face". */
export class SewingError extends KernelError {
  constructor(
    readonly source: number,
    readonly problem: string,
  ) {
    super(`face ${source} ${problem}`);
  }
}

export const placeOf = (point: Vec3): string => `(${point.map((x) => Number(x.toPrecision(9))).join(', ')})`;

export interface DraftCoedge {
  readonly face: DraftFace;
  readonly sense: boolean;
}

export function coedgesOf(faces: readonly DraftFace[]): Map<Edge, DraftCoedge[]> {
  const coedges = new Map<Edge, DraftCoedge[]>();
  for (const face of faces)
    for (const loop of face.loops) for (const { edge, sense } of loop) append(coedges, edge, { face, sense });
  return coedges;
}
