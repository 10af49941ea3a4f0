import { describe, expect, it } from 'vitest';
import { cuboid } from '../../families/geometry/meshes.js';
import { parseCase } from '../index.js';

const line = {
  points: [
    [0, 0, 0],
    [1, 0, 0],
  ],
};
const cube = cuboid([0, 0, 0], [1, 1, 1]);
const space = { min: [0, 0, 0], side: 1, depth: 3 };

describe('a bad case of a further kind', () => {
  it.each([
    [{ offset: { distance: 1, accuracy: 0.1 } }, 'offset: needs one of the keys "curves", "profile", "surface"'],
    [{ offset: { curves: [line], distanse: 1, accuracy: 0.1 } }, 'the nearest known key is "distance"'],
    [
      {
        offset: {
          curves: [
            {
              points: [
                [0, 0, 0],
                [1, 0, 2],
              ],
            },
          ],
          distance: 1,
          accuracy: 0.1,
        },
      },
      'offset.curves[0].points[1][2]: must be 0',
    ],
    [
      { pipe: { spine: { ...line, degree: 1, knots: [0, 1] }, radius: 1, accuracy: 0.1 } },
      'pipe.spine.knots: must have 4 knots',
    ],
    [
      {
        pipe: {
          spine: line,
          profile: [
            [
              [0, 0],
              [1, 0],
              [0, 1],
            ],
          ],
          accuracy: 0.1,
        },
      },
      'pipe.across: is missing',
    ],
    [{ fit: { points: [[0, 0, 0]] } }, 'fit.points: must have at least 2 entries'],
    [{ fit: { ...line, accuracy: 1, controlPoints: 4 } }, 'fit.controlPoints: cannot go with "accuracy"'],
    [{ fit: { grid: [line.points, [...line.points, [2, 0, 0]]] } }, 'fit.grid[1]: must have as many points'],
    [
      { patches: { ...cube, edits: [{ smooth: true }, { splitEdge: [0, 7], at: 0.5 }] } },
      'patches.edits[1]: there must be one edge from 0 to 7',
    ],
    [{ patches: { ...cube, edits: [{ joinEdges: 0 }] } }, 'patches.edits[0]: vertex 0 has 3 edges, not 2'],
    [
      {
        cover: {
          vertices: cube.vertices,
          triangles: [
            [0, 1, 2],
            [0, 1, 3],
            [0, 2, 3],
            [1, 2, 8],
          ],
          size: 1,
        },
      },
      'cover.triangles[3][2]: there is no vertex 8',
    ],
    [{ octree: { ...space, solid: { type: 'sphere', radius: -1 } } }, 'octree.solid.radius: must be more than 0'],
    [{ octree: { ...space, depth: 40, solid: { type: 'sphere', radius: 1 } } }, 'octree.depth: must be at most'],
  ])('is refused with its place and cause: %j', (job, message) => {
    expect(() => parseCase({ name: 'bad', ...job })).toThrow(message);
  });
});
