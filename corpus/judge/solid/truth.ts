import type { Point, Stage } from '../../format/index.js';
import type { Field } from './field.js';

export interface TrueMeasures {
  volume: number;
  volumeError: number;
  /** Of a curved solid, without sheets or gaps thinner than about 1e-7 of its size. */
  area: number;
  areaError: number;
  /** The length of the edges, which says how much the area changes when the boundary moves. */
  perimeter: number;
  centroid: Point;
}

/** A piece of the true boundary. */
export interface Patch {
  /** A point within it. */
  point: Point;
  /** The outward unit normal there. */
  normal: Point;
  area: number;
  corners(): Point[];
  /** Further points of its border, where `corners` do not go all round it. */
  rim?(): Point[];
  /** True for a side of a sheet that is too thin to count towards the area. */
  faint?: boolean;
}

/** The right answer to a solid case. */
export interface Truth {
  measures: TrueMeasures;
  /** They cover the boundary. */
  patches: readonly Patch[];
  /** A point on each face of each primitive, whether it bounds the result or not. They show features that `blur` hides. */
  probes?: readonly Point[];
  field: Field;
  /** How far the patches may lie from the true boundary, if further than rounding. */
  blur?: number;
  /** A sheet or gap thinner than this may be missing from the area. */
  thinnestSheet?: number;
  /** The radius of the widest tube round an operand's loose edge. The field is 0 within each. */
  looseness?: number;
  /** For measures that are not exact: a slower, independent computation, to be made before an answer is blamed. */
  secondOpinion?(): Truth;
  /** Whether a point is within a distance of the boundary. Only given where it is quicker than asking the field. */
  isNear?(x: number, y: number, z: number, distance: number): boolean;
}

/** Something wrong with an answer. */
export interface Fault {
  verdict: 'wrong' | 'invalid';
  check: string;
  reason: string;
  witness?: Point;
  stage?: Stage;
}

export function figure(value: number): string {
  return String(Number(value.toPrecision(3)).toExponential()).replace(/e\+0$/, '');
}

export function place(point: Point): string {
  return `(${point.map((x) => Number(x.toPrecision(15))).join(', ')})`;
}
