import type { Point, Point2 } from '../format/index.js';

export interface Layer {
  label: string;
  /** `aside` is drawn faintly, and `mark` on top. */
  role: 'input' | 'result' | 'aside' | 'mark';
  points?: readonly Point[];
  polylines?: readonly (readonly Point[])[];
  mesh?: { vertices: readonly Point[]; triangles: readonly (readonly number[])[] };
  boxes?: readonly { min: Point; max: Point }[];
}

export interface Plot {
  label: string;
  x: string;
  y: string;
  points: Point2[];
}

/** A case and an answer to it, as plain JSON that a page can show without knowing their kind. */
export interface Drawing {
  layers: Layer[];
  plots?: Plot[];
  /** What the answer says in place of a result. */
  note?: string;
}
