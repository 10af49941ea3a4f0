import type { Case, Shape, SolidCase } from '../../corpus/format/index.js';

/** An easy case with an adapter's commonest calls. Run as the adapter loads, it spares the first case a cold start. */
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

const cube: Shape = { type: 'box', min: [0, 0, 0], max: [1, 1, 1] };
const moved: Shape = { ...cube, transform: [{ translate: [0.25, 0.5, 0.75] }] };
// prettier-ignore
const frame: Shape = {
  type: 'extrude',
  profile: [[[0, 0], [3, 0], [3, 3], [0, 3]], [[1, 1], [2, 1], [2, 2], [1, 2]]],
  height: 1,
};

/** Easy cases that between them go down each path of the peers' adapters. A peer may decline any, but crash on none. */
export const rehearsals: readonly Case[] = [
  rehearsal,
  { name: 'union', model: { type: 'union', of: [cube, moved] } },
  { name: 'tolerance', model: { type: 'intersection', of: [cube, moved] }, tolerance: 1e-6 },
  { name: 'empty', model: { type: 'difference', of: [cube, cube] } },
  { name: 'hole', model: frame },
  { name: 'curved', model: { type: 'difference', of: [cube, { type: 'sphere', radius: 0.5 }] } },
  {
    name: 'surfaces',
    intersect: [
      { type: 'cylinder', radius: 1, height: 2 },
      { type: 'plane', point: [0, 0, 0.9], normal: [0.1, 0.2, 1] },
    ],
    tolerance: 1e-4,
  },
];
