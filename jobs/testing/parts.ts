import type { SolidCase } from '../../corpus/format/index.js';
import { solidFile } from '../kernels/native/files.js';

/** The STEP text of a solid, as the native kernel writes it. */
export const stepOf = (model: SolidCase['model']): string =>
  new TextDecoder().decode(solidFile({ name: 'part', model }, 'step', 'part.step'));

/** A plate of 40 × 30 × 10 with a bore of radius 5 through (10, 15). */
export const boredPlate: SolidCase['model'] = {
  type: 'difference',
  of: [
    { type: 'box', min: [0, 0, 0], max: [40, 30, 10] },
    { type: 'cylinder', radius: 5, height: 12, transform: [{ translate: [10, 15, -1] }] },
  ],
};

export const BORED_PLATE_VOLUME = 12_000 - 250 * Math.PI;
