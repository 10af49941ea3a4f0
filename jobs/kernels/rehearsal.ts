import type { SolidCase } from '../../corpus/format/index.js';

/**
 * An easy case that goes through each of an adapter's calls. An adapter runs it as it loads, so that a release with
 * another API fails to load, and is not charged with a crash on every case.
 */
export const rehearsal: SolidCase = {
  name: 'rehearsal',
  model: {
    type: 'difference',
    of: [
      { type: 'box', min: [0, 0, 0], max: [1, 1, 1] },
      { type: 'cylinder', radius: 0.5, height: 1, segments: 3, transform: [{ translate: [0.1, 0.2, 0.3] }] },
      { type: 'cone', radius1: 0.4, radius2: 0, height: 1, segments: 5, transform: [{ translate: [0.9, 0.8, 0.7] }] },
    ],
  },
};
