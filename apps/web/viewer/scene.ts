import type { Drawing } from '../lib/types.js';

export type Layer = Drawing['layers'][number] & { colour: string };
export type Mark = Drawing['marks'][number];
export type Mesh = NonNullable<Layer['mesh']>;
export type Point = readonly number[];
export type Segment = readonly [Point, Point];

/** What the viewer's controls choose, besides the view. */
export interface Display {
  /** Hides all that lies beyond `at` on this axis. */
  section: { axis: number; at: number } | undefined;
  allEdges: boolean;
  dark: boolean;
}
