/** Right answers from native, in the forms that other kernels might give them. */
import type { Random } from '../../corpus/families/index.js';
import { moved, turn, zAxis } from '../../corpus/families/parts.js';
import { isCurvedLeaf, mapLeaves, type Answer, type Point, type SolidCase } from '../../corpus/format/index.js';
import { plainModel } from '../../corpus/judge/solid/plain.js';
import { scaleOf, type Scale } from '../../corpus/judge/solid/scale.js';
import { buildSolid } from '../../jobs/kernels/native/build-solid.js';
import { countElements, measure, toleranceOf, triangulate, type Solid } from '../../kernel/index.js';

export interface MeshAnswer extends Answer {
  tolerance: number;
  measures: { volume: number; area: number; solids: number };
  mesh: NonNullable<Answer['mesh']>;
}

/** A case, and native's solid for it. */
export class Solved {
  readonly scale: Scale;
  private known: MeshAnswer | undefined = undefined;

  constructor(
    readonly subject: SolidCase,
    readonly solid: Solid = buildSolid(subject),
  ) {
    this.scale = scaleOf(plainModel(subject));
  }

  get answer(): MeshAnswer {
    if (this.known) return this.known;
    const { volume, area, centroid } = measure(this.solid);
    const measures = { volume, area, solids: countElements(this.solid).solids };
    const figures = { measures, centroid: volume > 0 ? ([...centroid] as const) : undefined };
    return (this.known = { status: 'ok', tolerance: toleranceOf(this.solid), ...figures, ...this.meshed() });
  }

  /** What the answer may be off by: its own tolerance or the case's, and the rounding of the case's numbers. */
  get tolerance(): number {
    return Math.max(this.answer.tolerance, this.subject.tolerance ?? 0) + this.scale.rounding;
  }

  meshed(chord?: number): Pick<MeshAnswer, 'mesh' | 'chordTolerance'> {
    const { positions, triangles, chord: chordTolerance } = triangulate(this.solid, { chord });
    return { mesh: { positions, triangles }, chordTolerance };
  }
}

export function cornersOf({ positions, triangles }: MeshAnswer['mesh'], triangle: number): Point[] {
  return [0, 1, 2].map((k) => {
    const at = 3 * triangles[3 * triangle + k];
    return [positions[at], positions[at + 1], positions[at + 2]];
  });
}

function soupOf(triangles: Point[][]): MeshAnswer['mesh'] {
  return {
    positions: Float64Array.from(triangles.flat(2)),
    triangles: Uint32Array.from({ length: 3 * triangles.length }, (_, i) => i),
  };
}

const trianglesOf = (mesh: MeshAnswer['mesh']): Point[][] =>
  Array.from({ length: mesh.triangles.length / 3 }, (_, i) => cornersOf(mesh, i));

/** Each gives nothing where it does not apply. */
export const forms: Record<string, (solved: Solved, random: Random) => Answer | undefined> = {
  'as it is': ({ answer }) => answer,
  coarser(solved, random) {
    if (!solved.answer.chordTolerance) return undefined;
    return { ...solved.answer, ...solved.meshed(random.between(0.005, 0.02) * solved.scale.size) };
  },
  finer(solved) {
    const { answer } = solved;
    if (answer.chordTolerance) return { ...answer, ...solved.meshed(answer.chordTolerance / 2) };
    const split = trianglesOf(answer.mesh).flatMap(([a, b, c]) => {
      const mean = (k: number) => a[k] + (b[k] - a[k] + (c[k] - a[k])) / 3;
      const middle: Point = [mean(0), mean(1), mean(2)];
      return [a, b, c].map((from, k) => [from, [b, c, a][k], middle]);
    });
    return { ...answer, mesh: soupOf(split) };
  },
  float32({ answer, scale }) {
    // The figures are still those of the solid before it was rounded.
    const tolerance = answer.tolerance + 2 ** -23 * scale.reach;
    const positions = answer.mesh.positions.map(Math.fround);
    return tolerance > 1e-4 * scale.size ? undefined : { ...answer, tolerance, mesh: { ...answer.mesh, positions } };
  },
  'another seam'({ subject, scale }, random) {
    const spun = mapLeaves(subject, (leaf) => {
      const isRound = ['cylinder', 'cone', 'sphere', 'torus'].includes(leaf.type) && isCurvedLeaf(leaf);
      const spin = turn(zAxis, random.decimal(0, 360));
      return isRound ? moved({ ...leaf, transform: [spin] }, ...(leaf.transform ?? [])) : leaf;
    });
    return scale.curved ? new Solved(spun).answer : undefined;
  },
  'a bare mesh, shuffled'({ answer: { mesh, tolerance, chordTolerance } }, random) {
    const shuffled = trianglesOf(mesh)
      .map(([a, b, c]) => ({ corners: [b, c, a], key: random.next() }))
      .sort((a, b) => a.key - b.key);
    return { status: 'ok', tolerance, chordTolerance, mesh: soupOf(shuffled.map(({ corners }) => corners)) };
  },
};
