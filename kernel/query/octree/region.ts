import type { OrientedPlane } from '../../build/half-space.js';
import type { Bounds } from '../../geometry/bounds.js';
import { grown } from '../../geometry/boxes/box.js';
import { meetsTriangle } from '../../geometry/boxes/overlap.js';
import { distance, lerp, type Vec3 } from '../../math/vec3.js';
import { Solid } from '../../topology/solid.js';
import { classifyPoint } from '../membership.js';
import { EMPTY, FULL, hullOf, isOperation, type Csg } from './csg.js';
import { crossesOddly, Hull, type Corners } from './mesh.js';

/** What is left of a tree within a cell: `EMPTY`, `FULL`, or a way to narrow it to a cell inside that one. */
export type PrunedTree = typeof EMPTY | typeof FULL | ((cell: Bounds) => PrunedTree);

const within = (region: PrunedTree, cell: Bounds): PrunedTree => (typeof region === 'function' ? region(cell) : region);

/** The part of a tree that matters in a cell. Operands that are settled there drop out, so work shrinks with the cell. */
export function regionOf(tree: Csg, cell: Bounds, smallestSide: number): PrunedTree {
  if (tree instanceof Solid) {
    const hull = tree.body.kind === 'curved' ? new Hull(tree, smallestSide / 16) : hullOf(tree);
    const witness = witnessOf(cell);
    const faceted = { solid: tree, margin: hull.margin, smallestSide };
    return meshRegion(hull.triangles, faceted, witness, hull.holds(witness), cell);
  }
  if (!isOperation(tree)) return halfSpaceRegion(tree, cell);
  const parts = tree.of.map((operand) => regionOf(operand, cell, smallestSide));
  if (tree.operation !== 'difference') return combined(parts, tree.operation === 'union' ? FULL : EMPTY);
  return combined([parts.at(0) ?? EMPTY, ...parts.slice(1).map(complement)], EMPTY);
}

function complement(region: PrunedTree): PrunedTree {
  if (typeof region === 'function') return (cell) => complement(region(cell));
  return region === FULL ? EMPTY : FULL;
}

function combined(parts: readonly PrunedTree[], decisive: typeof EMPTY | typeof FULL): PrunedTree {
  if (parts.includes(decisive)) return decisive;
  const open = parts.filter((part) => typeof part === 'function');
  if (open.length <= 1) return open.at(0) ?? complement(decisive);
  return (cell) =>
    combined(
      open.map((part) => within(part, cell)),
      decisive,
    );
}

function halfSpaceRegion(space: OrientedPlane, { min, max }: Bounds): PrunedTree {
  const extreme = (sign: number): number =>
    space.normal.reduce((sum, n, k) => sum + n * ((sign * n > 0 ? max : min)[k] - space.point[k]), 0);
  if (extreme(1) <= 0) return FULL;
  return extreme(-1) >= 0 ? EMPTY : (cell) => halfSpaceRegion(space, cell);
}

/** A point of a cell, off its planes of symmetry. */
function witnessOf({ min, max }: Bounds): Vec3 {
  const side = max[0] - min[0];
  return [min[0] + 0.4142135623730951 * side, min[1] + 0.5772156649015329 * side, min[2] + 0.46364760900080615 * side];
}

/** A solid whose triangles are within `margin` of its boundary. */
interface Faceted {
  readonly solid: Solid;
  readonly margin: number;
  readonly smallestSide: number;
}

/** A triangle that only touches a wall does not count, so a face on the grid leaves no partial cells. */
function meshRegion(
  candidates: readonly Corners[],
  faceted: Faceted,
  witness: Vec3,
  inside: boolean,
  cell: Bounds,
): PrunedTree {
  const { solid, margin, smallestSide } = faceted;
  const reach = margin > 0 ? grown(cell, margin) : cell;
  const { min, max } = reach;
  const triangles = candidates.filter(([a, b, c]) => {
    for (let k = 0; k < 3; k++)
      if (Math.min(a[k], b[k], c[k]) >= max[k] || Math.max(a[k], b[k], c[k]) <= min[k]) return false;
    return meetsTriangle(reach, a, b, c);
  });
  if (triangles.length === 0) return inside ? FULL : EMPTY;
  // Of the smallest cells, those that only the margin leaves in doubt are asked of the true faces.
  if (margin > 0 && cell.max[0] - cell.min[0] < 1.5 * smallestSide) {
    const core = grown(cell, -margin);
    if (!triangles.some(([a, b, c]) => meetsTriangle(core, a, b, c))) {
      const place = classifyPoint(solid, lerp(cell.min, cell.max, 0.5), {
        tolerance: distance(cell.min, cell.max) / 2,
      });
      if (place !== 'on') return place === 'in' ? FULL : EMPTY;
    }
  }
  return (child) => {
    const next = witnessOf(child);
    return meshRegion(triangles, faceted, next, inside !== crossesOddly(triangles, witness, next), child);
  };
}
