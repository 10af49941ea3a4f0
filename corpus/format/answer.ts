import type { Point } from './fields.js';

export const statuses = ['ok', 'refused', 'unsupported', 'crash', 'timeout'] as const;
export type Status = (typeof statuses)[number];

export const verdicts = [
  'pass',
  'tolerated',
  'wrong',
  'invalid',
  'refused',
  'unsupported',
  'crash',
  'timeout',
] as const;
export type Verdict = (typeof verdicts)[number];

/** Whether a verdict counts against a kernel. Lacking a feature does not. */
export function isFailure(verdict: Verdict): boolean {
  return verdict !== 'pass' && verdict !== 'tolerated' && verdict !== 'unsupported';
}

/** Where a failure arose: in the operation itself, in the optional tidying of its result, or in making its triangles. */
export const stages = ['boolean', 'clean-up', 'meshing'] as const;
export type Stage = (typeof stages)[number];

/** Three coordinates for each vertex, and three vertex indices for each triangle, counter-clockwise from outside. */
export interface Mesh {
  positions: Float64Array;
  triangles: Uint32Array;
}

/** Figures by the names that `expect` uses: `volume`, `area`, `solids`, `faces`, `length`, `loops` and so on. */
export type Measures = Partial<Record<string, number>>;

/** What a kernel says about a case. All of it survives a structured clone, and all but `mesh` survives JSON. */
export interface Answer {
  status: Status;
  /** Why, when the status is not `ok`. */
  reason?: string;
  /** True for a refusal that came before any work: the kernel could not read a STEP part. */
  unreadable?: boolean;
  /** The distance by which the kernel says its boundary may be off. */
  tolerance?: number;
  /**
   * For curved results: the furthest that `mesh` strays from the kernel's own boundary. The mesh's vertices lie on that
   * boundary, and `measures` are of the true surfaces.
   */
  chordTolerance?: number;
  /** Those that the kernel reports. The judge takes a solid's other measures from its mesh. */
  measures?: Measures;
  centroid?: Point;
  /** The result of the kernel's own validity check. */
  valid?: boolean;
  /** The kernel's time in milliseconds. */
  ms?: number;
  /** The part of `ms` that went into making primitives, for kernels that can tell it from the Booleans. */
  primitivesMs?: number;
  mesh?: Mesh;
  /** Why there is no `mesh`, from a kernel that made the solid and its figures, and then failed to triangulate it. */
  meshError?: string;
  /** The result as the text of a STEP file, in millimetres. It is judged as a B-rep, in place of `mesh`. */
  step?: string;
  /** What an outside kernel calls its version. */
  version?: string;
  /** What the kernel wrote to its standard error, capped, and the signal that it died of. */
  log?: string;
  signal?: string;
  /** Set on a crash or a timeout of a kernel that has answered no case at all, not even the easiest. */
  mute?: boolean;
  /** For kinds other than `solid`: plain JSON whose form only that kind's adapters, judge and drawing know. */
  payload?: unknown;
}

/** The `check` of a ruling on an answer that is `mute`. */
export const MUTE = 'mute';

/** The judge's word on one answer. */
export interface Ruling {
  verdict: Verdict;
  /** The check that failed, or that the answer passed only within its tolerance: `closed`, `volume`, `place`… */
  check?: string;
  /** For a failure on a solid case: the part of the kernel that is to blame. */
  stage?: Stage;
  /** For a crash: the top frames of its stack. `check` is then its kind, such as `heap-buffer-overflow`. */
  stack?: string[];
  /** A sentence with the figures. */
  reason?: string;
  /** How far the answer's boundary is from the true one, as a distance. */
  deviation?: number;
  /** A point at which the fault can be seen. */
  witness?: Point;
  /** The tolerance that the answer was held to: the one that it declared, capped. */
  tolerance?: number;
  /** The diagonal of the box round the operands that matter, to which a deviation can be compared. */
  size?: number;
  /** The answer's measures, with those that it did not report taken from its mesh. */
  measures?: Measures;
}
