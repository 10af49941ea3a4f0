import { z } from 'zod';
import { CaseError, within } from '../errors.js';
import { leavesOf } from '../fold.js';
import { count, nonNegative, point, positive, type Point } from '../fields.js';
import { checkedApart, defineKind } from '../kind.js';
import { checkShapes, type Shape } from '../shapes.js';
import type { ValueOf } from '../variant.js';
import { geometryLimits, pointList } from './splines.js';

const octree = z.strictObject({
  solid: checkedApart<Shape>(),
  min: point,
  side: positive,
  depth: count.max(geometryLimits.depth),
  points: pointList.optional(),
});

export const octreeKind = defineKind({
  name: 'octree',
  key: 'octree',
  fields: { octree },
  check: ({ octree: { solid } }) =>
    within(['octree'], () => {
      checkShapes({ solid });
      const part = leavesOf({ model: solid }).find(({ type }) => type === 'file' || type === 'step');
      if (part) throw new CaseError(`cannot hold a "${part.type}" shape`, ['solid']);
    }),
});

export type OctreeCase = ValueOf<typeof octreeKind>;

/** A plane stands for the half-space behind it. */
export type HalfSpaceTree =
  | { readonly normal: Point; readonly point: Point }
  | { readonly operation: 'union' | 'intersection'; readonly of: readonly HalfSpaceTree[] };

const halfSpaceTree: z.ZodType<HalfSpaceTree> = z.lazy(() =>
  z.union([
    z.object({ normal: point, point }),
    z.object({ operation: z.enum(['union', 'intersection']), of: z.array(halfSpaceTree) }),
  ]),
);

/** `cells` has a character for each node, parents first: `0` empty, `1` full, `?` partial, `(` eight children, x fastest. */
const tree = z.object({ cells: z.string().regex(/^[01?(]+$/), volume: z.tuple([nonNegative, nonNegative]).readonly() });

export const octreePayload = z.object({
  ofResult: tree,
  ofOperands: tree,
  /** The same bounds as `ofResult`, counted from its voxels. */
  voxelVolume: z.tuple([nonNegative, nonNegative]).readonly(),
  membership: z.array(z.enum(['in', 'on', 'out'])),
  /** Absent for a curved solid. */
  halfSpaces: halfSpaceTree.optional(),
});

export type OctreePayload = z.infer<typeof octreePayload>;

export interface Cell {
  readonly min: Point;
  readonly side: number;
  readonly level: number;
  readonly mark: string;
  readonly children: readonly Cell[];
}

/** The tree that a payload's `cells` spell, or nothing if they spell none within the case's depth. */
export function readCells(cells: string, job: OctreeCase['octree']): Cell | undefined {
  let at = 0;
  const read = (min: Point, side: number, level: number): Cell => {
    const mark = cells.charAt(at++);
    if (mark !== '(') return { min, side, level, mark, children: [] };
    if (level === job.depth) at = Infinity;
    return {
      min,
      side,
      level,
      mark,
      children: octantsOf({ min, side }).map((corner) => read(corner, side / 2, level + 1)),
    };
  };
  const root = read(job.min, job.side, 0);
  return at === cells.length ? root : undefined;
}

export const leafCells = (cell: Cell): Cell[] => (cell.mark === '(' ? cell.children.flatMap(leafCells) : [cell]);

/** The least corners of a cell's eight children. */
export function octantsOf({ min: [x, y, z], side }: Pick<Cell, 'min' | 'side'>): Point[] {
  return [z, z + side / 2].flatMap((c) =>
    [y, y + side / 2].flatMap((b) => [x, x + side / 2].map((a): Point => [a, b, c])),
  );
}
