import { roundSurface } from '../../geometry/analytic/index.js';
import { Frame } from '../../geometry/frame.js';
import { CurvedBody } from '../../topology/body.js';
import { Face } from '../../topology/face.js';
import { outlineOf } from './outline.js';
import { revolveOutline } from './revolve.js';

/** A cone, a frustum or, with equal radii, a cylinder. */
export function coneBody(radius1: number, radius2: number, height: number): CurvedBody {
  const corners = [
    [0, 0],
    [radius1, 0],
    [radius2, height],
    [0, height],
  ] as const;
  return revolveOutline(outlineOf([corners]), 360);
}

/** A torus or, if `major` is 0, a sphere. */
export function roundBody(major: number, minor: number): CurvedBody {
  return new CurvedBody([new Face(roundSurface(Frame.world, major, minor), true, [])]);
}
