import type { OctreeCase, OctreePayload } from '../../../../corpus/format/geometry/octree-case.js';
import { foldModel, isCurvedModel, type Answer } from '../../../../corpus/format/index.js';
import { classifyCsg, Octree, Solid, toHalfSpaces, type Csg, type Transform } from '../../../../kernel/index.js';
import { buildSolid, transformOf } from '../build-solid.js';
import { answerOf } from './answer.js';

function moved(tree: Csg, map: Transform): Csg {
  if (tree instanceof Solid) return tree.transform(map);
  if ('operation' in tree) return { ...tree, of: tree.of.map((part) => moved(part, map)) };
  // Normals go by the transpose of the inverse.
  const { rows } = map.inverse();
  const part = (k: number): number => tree.normal.reduce((sum, n, row) => sum + n * rows[4 * row + k], 0);
  return { point: map.point(tree.point), normal: [part(0), part(1), part(2)] };
}

export function evaluateOctree({ octree: { solid: model, points = [], ...grid } }: OctreeCase): Answer {
  const combined = (tree: Csg): Octree =>
    'operation' in tree ? tree.of.map(combined).reduce((a, b) => a[tree.operation](b)) : Octree.of(tree, grid);
  const spelt = (octree: Octree) => ({ cells: octree.toString(), volume: octree.volumeBounds() });
  return answerOf((stopwatch) => {
    const payload = stopwatch.time((): OctreePayload => {
      const tree = foldModel<Csg>(
        { model },
        {
          leaf: (shape) =>
            shape.type === 'halfspace'
              ? { point: shape.point, normal: shape.normal }
              : buildSolid({ model: { ...shape, transform: undefined } }),
          combine: (operation, of) => ({ operation, of }),
          hull: (_, shape) => buildSolid({ model: { ...shape, transform: undefined } }),
          transform: (value, steps) => steps.map(transformOf).reduce(moved, value),
        },
      );
      const solid = buildSolid({ model });
      const octree = Octree.of(solid, grid);
      return {
        ofResult: spelt(octree),
        ofOperands: spelt(combined(tree)),
        voxelVolume: octree.toVoxels().volumeBounds(),
        membership: points.map((point) => classifyCsg(tree, point)),
        halfSpaces: isCurvedModel({ model }) ? undefined : toHalfSpaces(solid),
      };
    });
    return { payload, measures: { leastVolume: payload.ofResult.volume[0], mostVolume: payload.ofResult.volume[1] } };
  });
}
