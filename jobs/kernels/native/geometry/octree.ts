import type { OctreeCase, OctreePayload } from '../../../../corpus/format/geometry/octree-case.js';
import { foldModel, isCurvedModel, type Answer } from '../../../../corpus/format/index.js';
import { classifyCsg, Octree, Solid, toHalfSpaces, type Transform } from '../../../../kernel/index.js';
import { buildSolid, transformOf } from '../build-solid.js';
import { answerOf } from './answer.js';

/** A CSG tree whose leaves are all solids. */
type Tree = Solid | { operation: 'union' | 'intersection' | 'difference'; of: Tree[] };

const moved = (tree: Tree, map: Transform): Tree =>
  tree instanceof Solid ? tree.transform(map) : { ...tree, of: tree.of.map((part) => moved(part, map)) };

export function evaluateOctree({ octree: { solid: model, points = [], ...grid } }: OctreeCase): Answer {
  const combined = (tree: Tree): Octree =>
    tree instanceof Solid ? Octree.of(tree, grid) : tree.of.map(combined).reduce((a, b) => a[tree.operation](b));
  const spelt = (octree: Octree) => ({ cells: octree.toString(), volume: octree.volumeBounds() });
  return answerOf((stopwatch) => {
    const payload = stopwatch.time((): OctreePayload => {
      const tree = foldModel<Tree>(
        { model },
        {
          leaf: (shape) => buildSolid({ model: { ...shape, transform: undefined } }),
          combine: (operation, of) => ({ operation, of }),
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
