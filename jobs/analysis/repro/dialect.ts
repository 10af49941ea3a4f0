import {
  matrixOf,
  type LeafShape,
  type Operation,
  type Point,
  type TransformStep,
} from '../../../corpus/format/index.js';
import { inlineJson } from '../formats/case.js';

/** How a solid is written in one kernel's own API. Every string is JavaScript, and none holds text of a user's. */
export interface Dialect {
  imports: string;
  /** Definitions by the name that they define. A script gets those that it uses; one may use any before it. */
  helpers: Record<string, string>;
  leaf(shape: LeafShape): string;
  /** A STEP part, from an expression for its text. */
  part?(text: string, body?: number): string;
  combine(operation: Operation, operands: string[]): string;
  hull?(operands: string[]): string;
  transform(solid: string, steps: readonly TransformStep[]): string;
  /** Expressions in `result`. The last gives a list of triangles, each of three points. */
  volume: string;
  area: string;
  triangles: string;
  /** For a kernel whose faces are meshed apart: its own check, which stands in for that of a closed mesh. */
  valid?: string;
  /** For such a kernel, too: where `witness` is in the solid itself, as 'inside', 'outside' or 'on the boundary of'. */
  side?(reach: number): string;
  /** Whether it takes half-spaces as they are. */
  halfSpaces?: boolean;
}

export interface DialectOptions {
  name: string;
  version: string;
  tolerance?: number;
  /**
   * Whether to give the kernel the very numbers that its adapter does. Its own primitives and turns read better, but
   * round differently, which may hide the fault.
   */
  literal: boolean;
}

/** A call, with its arguments as literals. */
export const call = (name: string, ...values: unknown[]): string =>
  `${name}(${values
    .map(inlineJson)
    .join(', ')
    .replace(/"(\w+)":/g, '$1:')})`;

/** The 4 × 4 matrix of some steps, column after column. */
export function columnsOf(steps: readonly TransformStep[]): number[] {
  const m = matrixOf(steps);
  return [0, 1, 2, 3].flatMap((column) => [m[column], m[4 + column], m[8 + column], Number(column === 3)]);
}

/** A turn about a coordinate axis through the origin, as degrees about x, y and z. */
export function axisTurn(step: TransformStep): Point | undefined {
  if (!('rotate' in step) || step.rotate.about?.some((x) => x !== 0)) return undefined;
  const { axis, degrees } = step.rotate;
  if (axis.filter((x) => x !== 0).length !== 1) return undefined;
  const about = (index: number) => Math.sign(axis[index]) * degrees || 0;
  return [about(0), about(1), about(2)];
}

export const factorsOf = (scale: number | Point): Point => (typeof scale === 'number' ? [scale, scale, scale] : scale);

export const meshTriangles = `/** Triangles of points, from flat lists of coordinates and of indices. */
function meshTriangles(coordinates, indices) {
  const point = (at) => [0, 1, 2].map((axis) => coordinates[3 * indices[at] + axis]);
  return Array.from({ length: indices.length / 3 }, (_, t) => [point(3 * t), point(3 * t + 1), point(3 * t + 2)]);
}`;
