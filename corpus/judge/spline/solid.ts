import type { Point, ShapeOfType } from '../../format/index.js';
import type { SweptFace } from '../curved/faces.js';
import { planeThrough, segment } from '../curved/implicit.js';
import { flatFace, MovedField, type Face, type Field, type Placement } from '../solid/field.js';
import { BoxTree } from '../space/box-tree.js';
import { boxAround, diagonal, distanceToBox, type Box } from '../space/box.js';
import { along, dot, minus, norm, times } from '../space/vectors.js';
import { CellFace } from './cell-face.js';
import type { Foot } from './foot.js';
import { SplineSheet } from './sheet.js';

/** A patch of the solid. */
interface Wall {
  sheet: SplineSheet;
  box: Box;
  flat: boolean;
  /** 1 if du × dv points out of the solid, and -1 if into it. */
  outward: number;
}

/** Near each axis, and in no plane that a model is likely to have. */
const ways: Point[] = [
  [1, 0.1913, 0.1307],
  [-0.1129, 1, 0.2311],
  [0.1721, -0.1493, 1],
];

/** How far from a patch its sides are told apart, as a share of the solid's size: far less than any wall is thick. */
const beside = 1e-11;

/** The solid that NURBS patches enclose. They may face either way, so inside is told by the parity of crossings. */
export class SplineSolid implements Field {
  readonly box: Box;
  readonly cost = 1000;
  private readonly walls: Wall[];
  private readonly tree: BoxTree<Wall>;

  constructor({ patches }: ShapeOfType<'nurbs'>) {
    const sheets = patches.map((patch, index) => new SplineSheet(patch, `patch ${index}`));
    this.walls = sheets
      .filter(({ cells }) => cells.length > 0)
      .map((sheet) => ({ sheet, box: sheet.box, flat: sheet.flat, outward: 1 }));
    this.tree = new BoxTree(this.walls);
    this.box = this.tree.box;
    for (const wall of this.walls) wall.outward = this.facingOf(wall.sheet);
  }

  get field(): Field {
    return this;
  }

  /** By the shortest way out of the box. */
  contains(point: Point): boolean {
    const clear = distanceToBox(this.box, point[0], point[1], point[2]);
    if (clear > 0) return false;
    const side = this.box.findIndex((bound, k) => Math.abs(bound - point[k % 3]) === -clear);
    return this.isOdd(point, side);
  }

  faces(): SweptFace[] {
    return this.walls.flatMap(({ sheet, flat, outward }) => {
      const [{ middle, normal }] = sheet.cells;
      const surface = flat ? planeThrough(middle.point, normal) : sheet;
      return sheet.cells.map((cell) => new CellFace(cell, surface, outward));
    });
  }

  at(x: number, y: number, z: number): number {
    const point: Point = [x, y, z];
    let nearest: { foot: Foot; outward: number } | undefined;
    let distance = Infinity;
    this.tree.least(x, y, z, ({ sheet, outward }) => {
      const foot = sheet.nearest(point, distance);
      if (foot) [nearest, distance] = [{ foot, outward }, norm(foot.offset)];
      return distance;
    });
    if (!nearest) return Infinity;
    const height = nearest.outward * dot(nearest.foot.offset, nearest.foot.normal);
    // A foot on an edge does not tell the side.
    const isPlain = Math.abs(height) > 0.999 * distance || distance < beside * diagonal(this.box) * 1e-3;
    return isPlain ? height : this.surelyContains(point) ? -distance : distance;
  }

  facesNear(point: Point, distance: number): Face[][] {
    const faces = this.tree.search(boxAround(...point, distance)).flatMap(({ sheet, flat, outward }): Face[] => {
      const foot = sheet.nearest(point, distance);
      if (!foot) return [];
      const normal = times(foot.normal, outward);
      if (flat) return [flatFace(foot.jet.point, normal)];
      return [{ normal, curved: true, offset: (of) => sheet.nearest(of)?.offset ?? minus(of, foot.jet.point) }];
    });
    return [faces];
  }

  placed(placement: Placement): Field {
    return new MovedField(this, placement);
  }

  /** A line may slip through a crack between patches, so three of them vote. */
  private surelyContains(point: Point): boolean {
    const [first, second] = [this.isOdd(point, 0), this.isOdd(point, 4)];
    return first === second ? first : this.isOdd(point, 5);
  }

  /** Whether a line from a point to one of the six sides of the box crosses an odd number of times. */
  private isOdd(point: Point, side: number): boolean {
    const way = ways[side % 3];
    const beyond = ((side < 3 ? -1 : 1) * diagonal(this.box)) / 100;
    const ray = segment(point, along(point, way, this.box[side] + beyond - point[side % 3]));
    return (
      this.tree.searchAlong(point, way).reduce((sum, { sheet }) => sum + sheet.crossings(ray, 0).length, 0) % 2 === 1
    );
  }

  private facingOf({ cells }: SplineSheet): number {
    let votes = 0;
    for (const share of [0.13, 0.47, 0.82]) {
      const { middle, normal } = cells[Math.floor(share * cells.length)];
      const step = beside * (diagonal(this.box) + norm(middle.point));
      const holds = (side: number) => Number(this.surelyContains(along(middle.point, normal, side * step)));
      votes += holds(-1) - holds(1);
    }
    return votes < 0 ? -1 : 1;
  }
}
