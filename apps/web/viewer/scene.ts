import type { Drawing } from '../lib/types.js';

export type Layer = Drawing['layers'][number] & { colour: string };
type Fault = Drawing['marks'][number];
export type Mark = Omit<Fault, 'kind'> & { kind: Fault['kind'] | 'small loop' };
export type Mesh = NonNullable<Layer['mesh']>;
export type Point = readonly number[];
export type Segment = readonly [Point, Point];

/** What the viewer's controls choose, besides the view. */
export interface Display {
  /** Hides all that lies above `at` on this axis, or with a `side` of -1 below it. */
  section: { axis: number; at: number; side: 1 | -1 } | undefined;
  allEdges: boolean;
  dark: boolean;
}
