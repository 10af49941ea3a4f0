import type { NurbsPatch, Point } from '../../format/index.js';
import { Patch, type Basis } from '../geometry/splines.js';
import { boxOfPoints, type Box } from '../space/box.js';
import { along, cross, dot, minus, norm, times } from '../space/vectors.js';

export type Parameters = readonly [u: number, v: number];

/** A triangle with its corners on a patch. It only says where to look: positions come from the patch itself. */
export interface Tile {
  patch: Patch;
  corner: Point;
  sides: readonly [Point, Point];
  /** The parameters at the corner, and how they change along each side. */
  at: Parameters;
  steps: Parameters;
  box: Box;
}

/** Covers a patch with about `across` tiles each way, and says how far they stray from it. */
export function tilesOf(spline: NurbsPatch, across: number): { tiles: Tile[]; stray: number } {
  const patch = new Patch(spline);
  const samples = (basis: Basis) => basis.samples(Math.max(3, Math.ceil(across / (basis.breaks.length - 1) ** 0.7)));
  const [us, vs] = [samples(patch.u), samples(patch.v)];
  const grid = us.map((u) => vs.map((v) => patch.point(u, v)));
  const tile = (i: number, j: number, step: number): Tile => {
    const [corner, a, b] = [grid[i][j], grid[i + step][j], grid[i][j + step]];
    const steps = [us[i + step] - us[i], vs[j + step] - vs[j]] as const;
    return {
      patch,
      corner,
      sides: [minus(a, corner), minus(b, corner)],
      at: [us[i], vs[j]],
      steps,
      box: boxOfPoints([corner, a, b]),
    };
  };
  const tiles = us.slice(1).flatMap((_, i) => vs.slice(1).flatMap((_, j) => [tile(i, j, 1), tile(i + 1, j + 1, -1)]));
  let stray = 0;
  for (const each of tiles) {
    const [a, b] = each.steps[0] > 0 ? [0.5, 0.5] : [0.5, 0];
    stray = Math.max(stray, norm(minus(patch.point(...parametersOf(each, a, b)), pointOf(each, a, b))));
  }
  return { tiles, stray: 2 * stray };
}

export function parametersOf({ at, steps }: Tile, a: number, b: number): Parameters {
  return [at[0] + a * steps[0], at[1] + b * steps[1]];
}

export function pointOf({ corner, sides }: Tile, a: number, b: number): Point {
  return along(along(corner, sides[0], a), sides[1], b);
}

/** Where the line `from` + t·`direction` passes through a tile. */
export function pierce(
  { corner, sides }: Tile,
  from: Point,
  direction: Point,
): { t: number; a: number; b: number } | undefined {
  const across = cross(direction, sides[1]);
  const scale = 1 / dot(sides[0], across);
  const offset = minus(from, corner);
  const a = dot(offset, across) * scale;
  if (!(a >= 0 && a <= 1)) return undefined;
  const other = cross(offset, sides[0]);
  const b = dot(direction, other) * scale;
  return b >= 0 && a + b <= 1 ? { t: dot(sides[1], other) * scale, a, b } : undefined;
}

/** The point of a tile that is nearest to another, as shares of its two sides. */
export function nearestOnTile(tile: Tile, point: Point): { a: number; b: number; distance: number } {
  const { corner, sides } = tile;
  const offset = minus(point, corner);
  const share = (vector: Point, side: Point) => Math.max(0, Math.min(1, dot(vector, side) / dot(side, side) || 0));
  const third = share(minus(offset, sides[0]), minus(sides[1], sides[0]));
  const [a, b] = solve(sides[0], sides[1], offset);
  const inside = a >= 0 && b >= 0 && a + b <= 1;
  const candidates = inside
    ? [[a, b]]
    : [
        [share(offset, sides[0]), 0],
        [0, share(offset, sides[1])],
        [1 - third, third],
      ];
  return candidates
    .map(([p, q]) => ({ a: p, b: q, distance: norm(minus(pointOf(tile, p, q), point)) }))
    .reduce((best, next) => (next.distance < best.distance ? next : best));
}

/** The least-squares a and b in a·first + b·second = target. */
function solve(first: Point, second: Point, target: Point): [number, number] {
  const normal = cross(first, second);
  const scale = 1 / dot(normal, normal);
  return [dot(cross(target, second), normal) * scale, dot(cross(first, target), normal) * scale];
}

/** Walks on the patch from a point of a tile to the foot of `point`, by the method of Gauss and Newton. */
export function footOnPatch(tile: Tile, point: Point): { at: Parameters; offset: Point } {
  const { patch } = tile;
  const [low, high] = [patch.place(0, 0), patch.place(1, 1)];
  const start = nearestOnTile(tile, point);
  // A little way into the tile, as a corner may be a pole.
  let at = parametersOf(tile, 0.001 + 0.997 * start.a, 0.001 + 0.997 * start.b);
  let offset = minus(point, patch.point(...at));
  for (let round = 0; round < 30; round++) {
    const slope = (k: number) => {
      const step = 1e-6 * Math.abs(tile.steps[k]) * (at[k] < (low[k] + high[k]) / 2 ? 1 : -1);
      const moved = patch.point(at[0] + (k === 0 ? step : 0), at[1] + (k === 1 ? step : 0));
      return times(minus(minus(point, moved), offset), -1 / step);
    };
    const slopes = [slope(0), slope(1)];
    const alone = slopes.map((each) => dot(each, offset) / dot(each, each));
    const moves = [solve(slopes[0], slopes[1], offset), [alone[0], 0], [0, alone[1]], [alone[0] / 4, alone[1] / 4]];
    const before = norm(offset);
    for (const move of moves) {
      const [u, v] = move.map((part, k) => Math.max(low[k], Math.min(high[k], at[k] + (part || 0))));
      const next = minus(point, patch.point(u, v));
      if (norm(next) < norm(offset)) [at, offset] = [[u, v], next];
      if (norm(offset) < before / 2) break;
    }
    if (norm(offset) > before * (1 - 1e-4)) break;
  }
  return { at, offset };
}
