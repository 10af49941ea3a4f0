import type { Point2 } from '../../format/index.js';
import { BoxTree } from '../space/box-tree.js';
import type { Box } from '../space/box.js';
import { inRange, type Range } from './curves.js';
import { stopsAcross, type Fineness } from './fineness.js';
import { between } from './frame.js';
import { sumOf } from './groups.js';
import type { Surface } from './surfaces.js';
import type { Node, Side } from './trace.js';

/** A boundary that encloses less than this share of what its bulges do, one way or the other, has no clear direction. */
const sliver = 0.05;
/** Each halving of a side brings its chords four times nearer. */
const deepestLook = 12;

/**
 * A face as a region of the plane of its parameters, which lies to the left of each side. Periodic surfaces are cut
 * open wherever suits, and the sides that a file leaves unsaid, along those cuts and along poles, are added.
 */
export class Region {
  readonly sides: Side[];
  /** 1 if du × dv points out of the solid, and -1 if into it, as the loops have it. */
  readonly sense: number;
  readonly low: Point2;
  readonly high: Point2;
  private readonly ranges: Range[];
  private tree: BoxTree<Piece> | undefined = undefined;

  /** The traced sides run counter-clockwise as seen from outside. `sense` is believed where either would do. */
  constructor(
    private readonly surface: Surface,
    traced: readonly Side[],
    sense: number,
    fineness: Fineness,
  ) {
    this.ranges = surface.ranges.map((range, axis) => (range.period ? cutOpen(range, traced, axis) : range));
    const sides = [0, 1].reduce((each, axis) => this.cutAlong(each, axis), [...traced]);
    const border = this.borderFor(sides);
    const whole = (this.ranges[0].to - this.ranges[0].from) * (this.ranges[1].to - this.ranges[1].from);
    const free = border.find(({ kind }) => kind === 'free');
    let base = sides.length === 0 && Number.isFinite(whole) ? sense || 1 : -(free?.cover ?? 0);
    const area =
      sumOf(sides, areaUnder) +
      sumOf(border, (side) => (side.cover + base ? (side.cover + base) * areaUnder(side) : 0));
    const doubt = sliver * sumOf(sides, (side) => Math.abs(luneOf(side))) + (free ? 0 : 1e-13 * whole);
    if (free || sides.length === 0) this.sense = Math.abs(area) > doubt ? Math.sign(area) : sense || 1;
    else {
      // On a closed surface the same loops bound two faces, one for each sense.
      const turns = Math.round(area / whole);
      const least = area - turns * whole;
      this.sense = sense || Math.sign(least) || 1;
      base = -turns + (this.sense * least < -doubt ? this.sense : 0);
    }
    const added = border.flatMap((side) => {
      const cover = side.kind === 'free' && sides.length > 0 ? 0 : side.cover + base;
      return cover === 0 ? [] : this.inSteps(cover > 0 ? side : reversed(side), fineness);
    });
    this.sides = this.sense > 0 ? [...sides, ...added] : [...sides, ...added].map(reversed);
    const extreme = (pick: (a: number, b: number) => number, k: number) =>
      this.sides.reduce((best, { from }) => pick(best, from.uv[k]), this.sides.at(0)?.from.uv[k] ?? 0);
    this.low = [extreme(Math.min, 0), extreme(Math.min, 1)];
    this.high = [extreme(Math.max, 0), extreme(Math.max, 1)];
  }

  /** Whether the true face holds a point of its surface. A side is followed as closely as that takes. */
  contains(given: Point2): boolean {
    const u = wellWithin(this.ranges[0], given[0]);
    const v = wellWithin(this.ranges[1], given[1]);
    this.tree ??= new BoxTree(this.sides.map(pieceOf));
    const above = this.tree.search([u, v, 0, u, Infinity, 0]);
    return sumOf(above, (piece) => this.crossings(piece, u, v, 0)) > 0;
  }

  /** How often a piece passes over a point from right to left, less the times that it does so from left to right. */
  private crossings(piece: Piece, u: number, v: number, depth: number): number {
    const {
      from: { uv: a },
      to: { uv: b },
      bulge,
    } = piece.side;
    const du = b[0] - a[0];
    const dv = b[1] - a[1];
    const left = du * (v - a[1]) - dv * (u - a[0]);
    const { box } = piece;
    const isNear = u >= box[0] && u <= box[3] && v >= box[1] && v <= box[4];
    const reach = bulge ? 3 * (Math.abs(du * bulge[1]) + Math.abs(dv * bulge[0])) : 0;
    if (isNear && depth < deepestLook && Math.abs(left) < reach) {
      piece.halves ??= this.split(piece.side, 0.5).map(pieceOf);
      return sumOf(piece.halves, (half) => this.crossings(half, u, v, depth + 1));
    }
    return a[0] > u === b[0] > u || left * du > 0 ? 0 : -Math.sign(du);
  }

  /** The parameters at a share of the way along a side. */
  private follow({ from, to, stretch }: Side, share: number): Point2 {
    const guess = mix(from.uv, to.uv, share);
    return stretch
      ? this.surface.foot(stretch.curve.jet(stretch.from + share * (stretch.to - stretch.from))[0], guess).uv
      : guess;
  }

  private split(side: Side, share: number, uv = this.follow(side, share)): Side[] {
    const { from, to, stretch } = side;
    const node = { uv, point: between(from.point, to.point, share) };
    const t = stretch ? stretch.from + share * (stretch.to - stretch.from) : 0;
    const halves = [
      { from, to: node, stretch: stretch && { ...stretch, to: t } },
      { from: node, to, stretch: stretch && { ...stretch, from: t } },
    ];
    return halves.map((half) => {
      const [middle, mean] = [this.follow(half, 0.5), mix(half.from.uv, half.to.uv, 0.5)];
      return { ...half, bulge: [middle[0] - mean[0], middle[1] - mean[1]] };
    });
  }

  /** Brings each node into the range, and parts the sides that pass from one end of it to the other. */
  private cutAlong(sides: Side[], axis: number): Side[] {
    const range = this.ranges[axis];
    if (!range.period) return sides;
    const placed = (uv: Point2, value: number): Point2 => (axis === 0 ? [value, uv[1]] : [uv[0], value]);
    for (const node of sides.flatMap(({ from, to }) => [from, to]))
      node.uv = placed(node.uv, inRange(range, node.uv[axis]));
    return sides.flatMap((side) => {
      const [start, end] = [side.from.uv[axis], side.to.uv[axis]];
      if (Math.abs(end - start) <= range.period / 2) return [side];
      const [exit, entry] = end < start ? [range.to, range.from] : [range.from, range.to];
      const unrolled = { ...side, to: { ...side.to, uv: placed(side.to.uv, end + exit - entry) } };
      let [low, high] = [
        { share: 0, miss: start - exit },
        { share: 1, miss: end - entry },
      ];
      let [share, uv] = [0.5, side.from.uv];
      for (let round = 0; round < 12; round++) {
        share = low.share + ((high.share - low.share) * low.miss) / (low.miss - high.miss) || 0;
        uv = this.follow(unrolled, share);
        const found = { share, miss: uv[axis] - exit };
        if (Math.abs(found.miss) < 1e-13 * range.period) break;
        if (found.miss * low.miss > 0) low = found;
        else high = found;
      }
      const [first, second] = this.split(unrolled, share, placed(uv, exit));
      return [first, { ...second, from: { ...first.to, uv: placed(uv, entry) }, to: side.to }];
    });
  }

  /**
   * The rectangle's border, counter-clockwise, parted wherever a side starts or ends on it. `cover` is how often the
   * region covers the points just within it, but for a constant.
   */
  private borderFor(sides: readonly Side[]): BorderSide[] {
    const surplus = new Map<Node, number>();
    for (const { from, to } of sides) {
      surplus.set(from, (surplus.get(from) ?? 0) - 1);
      surplus.set(to, (surplus.get(to) ?? 0) + 1);
    }
    const ends = new Map([...surplus].filter(([, count]) => count !== 0));
    const [u, v] = this.ranges;
    const corners: Point2[] = [
      [u.from, v.from],
      [u.to, v.from],
      [u.to, v.to],
      [u.from, v.to],
    ];
    const poleAt = (axis: number, value: number) =>
      this.surface.poles.find((pole) => pole.axis === axis && pole.value === value);
    const nodes = corners.map((uv): Node => {
      const pole = poleAt(0, uv[0]) ?? poleAt(1, uv[1]);
      return { uv, point: pole?.point ?? this.surface.jet(...uv).point, pole };
    });
    let cover = 0;
    return corners.flatMap((corner, i) => {
      const [axis, onwards] = [1 - (i % 2), i < 2 ? 1 : -1];
      const kind = this.ranges[axis].period ? 'cut' : poleAt(axis, corner[axis]) ? 'pole' : 'free';
      const met = [...ends.keys()].filter(
        ({ uv, pole }) => uv[axis] === corner[axis] && kind === (pole ? 'pole' : 'cut'),
      );
      met.sort((a, b) => onwards * (a.uv[1 - axis] - b.uv[1 - axis]));
      const stops = [nodes[i], ...met, nodes[(i + 1) % 4]];
      return stops.slice(1).map((to, k) => {
        cover += ends.get(stops[k]) ?? 0;
        ends.delete(stops[k]);
        return { from: stops[k], to, cover, kind };
      });
    });
  }

  /** The two edges of a cut get the same steps, as both are measured from the lower end. */
  private inSteps({ from, to }: Side, fineness: Fineness): Side[] {
    const axis = from.uv[0] === to.uv[0] ? 1 : 0;
    if (from.uv[axis] === to.uv[axis]) return [{ from, to }];
    if (from.uv[axis] > to.uv[axis]) return this.inSteps({ from: to, to: from }, fineness).map(reversed);
    const pole = from.pole === to.pole ? from.pole : undefined;
    const { from: first, to: last } = this.ranges[axis];
    const count = Math.ceil((2 * Math.PI * (to.uv[axis] - from.uv[axis])) / (last - first) / fineness.angle);
    const stops = pole
      ? Array.from({ length: count + 1 }, (_, i) => mix(from.uv, to.uv, i / count)[axis])
      : stopsAcross(this.surface, from.uv, to.uv, axis, fineness);
    const within = stops.slice(1, -1).map((t): Node => {
      const uv: Point2 = axis === 0 ? [t, from.uv[1]] : [from.uv[0], t];
      return { uv, point: pole?.point ?? this.surface.jet(...uv).point, pole };
    });
    return [...within, to].map((node, i) => ({ from: within[i - 1] ?? from, to: node }));
  }
}

/** A point on a cut or a pole belongs to the face as much as the points beside it. */
function wellWithin(range: Range, t: number): number {
  const margin = Number.isFinite(range.to - range.from) ? 1e-12 * (range.to - range.from) : 0;
  return Math.max(range.from + margin, Math.min(range.to - margin, inRange(range, t)));
}

interface BorderSide extends Side {
  cover: number;
  kind: 'cut' | 'pole' | 'free';
}

interface Piece {
  side: Side;
  box: Box;
  halves?: Piece[];
}

function pieceOf(side: Side): Piece {
  const { from, to, bulge = [0, 0] } = side;
  const bound = (k: number, sign: number) =>
    sign * (Math.max(sign * from.uv[k], sign * to.uv[k]) + 2 * Math.abs(bulge[k]));
  return { side, box: [bound(0, -1), bound(1, -1), 0, bound(0, 1), bound(1, 1), 0] };
}

export function mix(a: Point2, b: Point2, share: number): Point2 {
  return [a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])];
}

function reversed({ from, to, stretch, bulge }: Side): Side {
  return {
    from: to,
    to: from,
    bulge,
    stretch: stretch && { curve: stretch.curve, from: stretch.to, to: stretch.from },
  };
}

/** The area between a side and its chord, if it is a parabola. Positive on the right. */
function luneOf({ from, to, bulge = [0, 0] }: Side): number {
  return (2 / 3) * ((to.uv[1] - from.uv[1]) * bulge[0] - (to.uv[0] - from.uv[0]) * bulge[1]);
}

/** A side's share of the area that a counter-clockwise boundary encloses. */
export function areaUnder(side: Side): number {
  const [a, b] = [side.from.uv, side.to.uv];
  return ((a[0] - b[0]) * (a[1] + b[1])) / 2 + luneOf(side);
}

/** One period, from the middle of the widest gap between the nodes. Most faces are then not cut at all. */
function cutOpen(range: Range, sides: readonly Side[], axis: number): Range {
  const values = sides.map(({ from }) => inRange(range, from.uv[axis])).sort((a, b) => a - b);
  let [from, widest] = [range.from, 0];
  values.forEach((value, i) => {
    const gap = (values[i + 1] ?? values[0] + range.period) - value;
    if (gap > widest) [from, widest] = [value + 0.47 * gap, gap];
  });
  return { ...range, from, to: from + range.period };
}
