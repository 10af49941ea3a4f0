import type { NurbsPatch, Point } from '../../format/index.js';
import type { Implicit, Margin, Ray } from '../curved/implicit.js';
import { BoxTree } from '../space/box-tree.js';
import { diagonal, type Box } from '../space/box.js';
import { dot, epsilon, minus, norm } from '../space/vectors.js';
import { cellsOf, type Cell } from './cells.js';
import { footOn, type Foot } from './foot.js';
import { Scan } from './scan.js';
import { stretchesOf } from './stretches.js';

/** Two crossings in one direction that are nearer than this, in a ray's t, are one that was found twice. */
const sameCrossing = 1e-4;
/** As a share of a cell. */
const flushHem = 1e-4;

/** One NURBS patch, for finding where rays cross it and which of its points is nearest. */
export class SplineSheet implements Implicit {
  readonly cells: Cell[];
  readonly box: Box;
  readonly bounded = true;
  private readonly tree: BoxTree<Cell>;

  constructor(
    spline: NurbsPatch,
    readonly key: string,
  ) {
    this.cells = cellsOf(spline);
    this.tree = new BoxTree(this.cells);
    this.box = this.tree.box;
  }

  /** Whether it lies in one plane, as far as rounding can tell. */
  get flat(): boolean {
    const [{ middle, normal }] = this.cells;
    const rounding = 256 * epsilon * (norm(middle.point) + diagonal(this.box));
    return this.cells.every(
      (cell) => cell.thickness + Math.abs(dot(normal, minus(cell.middle.point, middle.point))) <= rounding,
    );
  }

  /** A ray in a face that is flush with the next patch passes just outside this one, so by default it is taken wider. */
  crossings(ray: Ray, hem = flushHem): number[] {
    const { crossings } = new Scan(ray, stretchesOf(ray, this.tree));
    const found = crossings.filter(({ beyond }) => beyond <= hem).sort((a, b) => a.t - b.t);
    return found
      .filter(({ t, rising }, i) => i === 0 || rising !== found[i - 1].rising || t - found[i - 1].t > sameCrossing)
      .map(({ t }) => t);
  }

  margins(ray: Ray): Margin[] {
    return new Scan(ray, stretchesOf(ray, this.tree)).margins;
  }

  /** The nearest point, if one is nearer than `limit`. */
  nearest(point: Point, limit = Infinity): Foot | undefined {
    let best: Foot | undefined;
    const rounding = 16 * epsilon * (norm(point) + diagonal(this.box));
    const distanceTo = (cell: Cell) => {
      if (Math.abs(dot(cell.normal, minus(point, cell.middle.point))) - cell.thickness >= limit) return Infinity;
      const foot = footOn(cell, point, 0);
      if (norm(foot.offset) < limit) [best, limit] = [foot, norm(foot.offset)];
      return best && limit <= rounding ? -Infinity : limit;
    };
    this.tree.least(point[0], point[1], point[2], distanceTo, limit);
    return best;
  }
}
