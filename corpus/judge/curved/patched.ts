import type { Point, ShapeOfType } from '../../format/index.js';
import type { Patch } from '../geometry/splines.js';
import { MovedField, type Face, type Field, type Placement } from '../solid/field.js';
import { BoxTree } from '../space/box-tree.js';
import { boxAround, diagonal, widen, type Box } from '../space/box.js';
import { along, cross, dot, epsilon, minus, norm, normalize, times } from '../space/vectors.js';
import { footOnPatch, nearestOnTile, parametersOf, pierce, pointOf, tilesOf, type Tile } from './patch-grid.js';

const parityDirections: Point[] = [
  [0.97, 0.19, 0.13],
  [-0.11, -0.96, 0.23],
  [0.17, -0.15, 0.98],
];

/** The solid that NURBS patches enclose. They may face either way, so inside is told by the parity of crossings. */
export class Patched implements Field {
  readonly box: Box;
  readonly cost = 1000;
  /** How far the tiles are from the patches. */
  readonly stray: number;
  private readonly tree: BoxTree<Tile>;
  private readonly outward = new Map<Patch, number>();

  constructor({ patches }: ShapeOfType<'nurbs'>) {
    const across = Math.max(6, Math.min(40, 70 / Math.sqrt(patches.length)));
    const covers = patches.map((patch) => tilesOf(patch, across));
    this.tree = new BoxTree(covers.flatMap(({ tiles }) => tiles));
    this.stray = covers.reduce((most, { stray }) => Math.max(most, stray), 1e-7 * diagonal(this.tree.box));
    this.box = widen(this.tree.box, this.stray);
    for (const { tiles } of covers) this.outward.set(tiles[0].patch, this.facingOf(tiles));
  }

  /** Where a line crosses the patches, in order. Nothing if it slipped through a crack between tiles. */
  crossings(from: Point, direction: Point): number[] | undefined {
    const found = this.hits(from, direction).map(({ tile, t, a, b }) => {
      const normal = cross(...tile.sides);
      const shift =
        dot(minus(tile.patch.point(...parametersOf(tile, a, b)), pointOf(tile, a, b)), normal) / dot(direction, normal);
      // A grazing line meets the tile's plane much further on than it meets the patch.
      const most = Math.sqrt(this.stray * diagonal(this.box)) / (2 * norm(direction));
      return t + Math.max(-most, Math.min(most, shift));
    });
    return found.length % 2 === 0 ? found.sort((a, b) => a - b) : undefined;
  }

  at(x: number, y: number, z: number): number {
    const point: Point = [x, y, z];
    const rough = this.tree.least(x, y, z, (tile) => nearestOnTile(tile, point).distance);
    if (rough > 3 * this.stray) return this.tilesHold(point) ? this.stray - rough : rough - this.stray;
    const { offset, normal } = this.feet(point, rough + this.stray, true).reduce((a, b) =>
      norm(b.offset) < norm(a.offset) ? b : a,
    );
    // Where the foot is on a crease or a pole, the side is in doubt, and 0 says so.
    const height = dot(offset, normal);
    return Math.abs(height) > 0.99 * norm(offset) ? height : 0;
  }

  facesNear(point: Point, distance: number): Face[][] {
    const offset = (of: Point): Point => (this.at(...of) === 0 ? [0, 0, 0] : [this.at(...of), 0, 0]);
    const near = this.feet(point, distance + this.stray, false).filter((foot) => norm(foot.offset) <= distance);
    return [near.map(({ normal }) => ({ normal, curved: true, offset }))];
  }

  placed(placement: Placement): Field {
    return new MovedField(this, placement);
  }

  /** The feet of a point on the patches near it, from the nearest tile of each and from a few more. */
  private feet(point: Point, reach: number, stopIfOn: boolean): { offset: Point; normal: Point }[] {
    const near = this.tree.search(boxAround(...point, reach)).map((tile) => ({ tile, ...nearestOnTile(tile, point) }));
    const tries = new Map<Patch, number>();
    const feet: { offset: Point; normal: Point }[] = [];
    for (const { tile, distance } of near.sort((a, b) => a.distance - b.distance)) {
      const { patch } = tile;
      const tried = tries.get(patch) ?? 0;
      if (distance > reach || tried === 4) continue;
      tries.set(patch, tried + 1);
      const { at, offset } = footOnPatch(tile, point);
      feet.push({ offset, normal: times(patch.shape(...at).normal, this.outward.get(patch) ?? 0) });
      if (stopIfOn && norm(offset) < 64 * epsilon * diagonal(this.box)) break;
    }
    return feet;
  }

  private hits(from: Point, direction: Point) {
    return this.tree.searchAlong(from, direction).flatMap((tile) => {
      const hit = pierce(tile, from, direction);
      return hit ? [{ tile, ...hit }] : [];
    });
  }

  private tilesHold(point: Point): boolean {
    const isOdd = (direction: Point) => this.hits(point, direction).filter(({ t }) => t > 0).length % 2 === 1;
    return parityDirections.filter(isOdd).length >= 2;
  }

  /** 1 if a patch's own normal points out of the solid, -1 if into it, and 0 if a vote of its tiles is tied. */
  private facingOf(tiles: readonly Tile[]): number {
    let votes = 0;
    for (let i = 0; i < 9; i++) {
      const tile = tiles[Math.floor(((i * 0.618 + 0.3) % 1) * tiles.length)];
      const beside = (side: number) =>
        along(pointOf(tile, 0.3, 0.3), normalize(cross(...tile.sides)), (side * this.stray) / 100);
      votes += Number(this.tilesHold(beside(-1))) - Number(this.tilesHold(beside(1)));
    }
    return Math.sign(votes);
  }
}
