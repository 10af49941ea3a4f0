import type { CurvedBody } from '../../../topology/body.js';
import { diagonalOf, magnitudeOf } from '../../../geometry/boxes/box.js';
import { finishDocument } from './document.js';
import { Entities } from './entities.js';
import { writeSolids } from './topology.js';

/** How closely splines follow traced curves, as a part of the solid's size. */
const ACCURACY = 2e-9;

/** No spline can follow a curve better than its points are rounded, as a share of the largest coordinate. */
const ROUNDING = 1e-14;

export function formatStep(body: CurvedBody, name: string): Uint8Array {
  const out = new Entities();
  if (body.faces.length === 0) return finishDocument(out, [], name, ACCURACY);
  const accuracy = ACCURACY * diagonalOf(body.box) + ROUNDING * magnitudeOf(body.box);
  return finishDocument(out, writeSolids(out, body, accuracy), name, Math.max(2 * accuracy, body.resolution));
}
