import { steps } from '../math/sampling.js';
import { cross, distance, dot, norm, normalize, perpendicular, sub, type Vec3 } from '../math/vec3.js';
import type { Bounds } from './bounds.js';
import { boxAround, grown } from './boxes/box.js';
import type { Range } from './curve.js';
import type { Axis } from './face-surface.js';
import { Frame } from './frame.js';
import type { NurbsSurface } from './nurbs-surface.js';
import type { Jet } from './surface.js';

/** The most, in radians, that a parameter line turns within one cell. */
const MOST_TURNING = 0.3;

/** The most that its speed changes within one cell, as a logarithm. */
const MOST_SPEEDUP = 0.7;

/** A span that needs more cells than this holds a cusp, which no number would flatten. */
const MOST_PARTS = 24;

/** A curve strays from three samples' polygon by a quarter of what the middle one does from the chord; this is twice that. */
const STRAY = 0.5;

/** Cells from `from` up to `to` along u and along v, in a box that lies along the surface. */
export class CellBlock {
  readonly frame: Frame;
  /** The least and the greatest of the three coordinates in the frame. */
  readonly extent = [Infinity, Infinity, Infinity, -Infinity, -Infinity, -Infinity];
  /** At the middle of the block. */
  readonly uv: readonly [number, number];
  readonly jet: Jet;
  private knownHalves?: readonly CellBlock[];
  private knownRadius?: number;

  constructor(
    private readonly grid: SurfaceCells,
    readonly from: readonly [number, number],
    readonly to: readonly [number, number],
  ) {
    const [us, vs] = grid.lines;
    this.uv = [(us[from[0]] + us[to[0]]) / 2, (vs[from[1]] + vs[to[1]]) / 2];
    this.jet = grid.surface.jet(this.uv[0], this.uv[1]);
    const { point, du, dv } = this.jet;
    const across = cross(du, dv);
    const z = norm(across) > 0 ? normalize(across) : ([0, 0, 1] as const);
    const longer = norm(du) * (us[to[0]] - us[from[0]]) > norm(dv) * (vs[to[1]] - vs[from[1]]) ? du : dv;
    const x = norm(across) > 0 ? normalize(longer) : perpendicular(z);
    this.frame = new Frame(point, x, cross(z, x), z);
    this.enclose();
  }

  get isCell(): boolean {
    return this.to[0] - this.from[0] === 1 && this.to[1] - this.from[1] === 1;
  }

  /** The diagonal of its box. */
  get size(): number {
    const { extent } = this;
    return Math.hypot(extent[3] - extent[0], extent[4] - extent[1], extent[5] - extent[2]);
  }

  /** Split across the direction that has more cells, which is the one that turns more. */
  get halves(): readonly CellBlock[] {
    if (this.knownHalves) return this.knownHalves;
    const { grid, from, to } = this;
    const alongU = to[0] - from[0] >= to[1] - from[1];
    const middle = alongU ? (from[0] + to[0]) >> 1 : (from[1] + to[1]) >> 1;
    return (this.knownHalves = [
      new CellBlock(grid, from, alongU ? [middle, to[1]] : [to[0], middle]),
      new CellBlock(grid, alongU ? [middle, from[1]] : [from[0], middle], to),
    ]);
  }

  /** For a cell: a length over which the normal turns by no more than a radian, in it and just beside it. */
  get radius(): number {
    if (this.knownRadius !== undefined) return this.knownRadius;
    const { grid, from, frame } = this;
    let radius = Infinity;
    for (let i = Math.max(0, 2 * from[0] - 1); i <= Math.min(2 * from[0] + 3, grid.last[0]); i++) {
      for (let j = Math.max(0, 2 * from[1] - 1); j <= Math.min(2 * from[1] + 3, grid.last[1]); j++) {
        const [x, y, z] = frame.local(grid.sample(i, j));
        if (Math.abs(z) > grid.noise) radius = Math.min(radius, (x * x + y * y + z * z) / (3 * Math.abs(z)));
      }
    }
    return (this.knownRadius = radius);
  }

  /** Never more than the distance from a point to the surface in the block. */
  clearance(point: Vec3): number {
    const { extent } = this;
    const { origin, x, y, z } = this.frame;
    const p = point[0] - origin[0];
    const q = point[1] - origin[1];
    const r = point[2] - origin[2];
    const a = p * x[0] + q * x[1] + r * x[2];
    const b = p * y[0] + q * y[1] + r * y[2];
    const c = p * z[0] + q * z[1] + r * z[2];
    const da = Math.max(extent[0] - a, a - extent[3], 0);
    const db = Math.max(extent[1] - b, b - extent[4], 0);
    const dc = Math.max(extent[2] - c, c - extent[5], 0);
    return Math.sqrt(da * da + db * db + dc * dc);
  }

  /** The cells in blocks that pass a test which, if true of a cell, is true of every block around it. */
  cellsWhere(meets: (block: CellBlock) => boolean, found: CellBlock[] = []): CellBlock[] {
    if (!meets(this)) return found;
    if (this.isCell) found.push(this);
    else for (const half of this.halves) half.cellsWhere(meets, found);
    return found;
  }

  private enclose(): void {
    const { grid, from, to, extent, frame } = this;
    let stray = grid.noise;
    for (let i = 2 * from[0]; i <= 2 * to[0]; i++) {
      for (let j = 2 * from[1]; j <= 2 * to[1]; j++) {
        const local = frame.local(grid.sample(i, j));
        for (let k = 0; k < 3; k++) {
          if (local[k] < extent[k]) extent[k] = local[k];
          if (local[k] > extent[k + 3]) extent[k + 3] = local[k];
        }
        if (i & j & 1) stray = Math.max(stray, grid.strayOf(i >> 1, j >> 1));
      }
    }
    for (let k = 0; k < 3; k++) [extent[k], extent[k + 3]] = [extent[k] - stray, extent[k + 3] + stray];
  }
}

/** The rounding of a sample, as a share of its distance from the origin, with room for that of a high degree. */
const SAMPLE_ROUNDING = 1e-14;

/** A NURBS surface cut along its knots, and between them, into cells that are nearly flat. */
export class SurfaceCells {
  /** The values of u, and of v, that bound the cells. */
  readonly lines: readonly number[][];
  /** The last index of a sample along u and along v. Samples lie on the lines and halfway between them. */
  readonly last: readonly number[];
  readonly noise: number;
  readonly root: CellBlock;
  private readonly samples: Vec3[];
  private readonly strays: number[] = [];

  constructor(readonly surface: NurbsSurface) {
    this.lines = [linesOf(surface, 0), linesOf(surface, 1)];
    const [us, vs] = this.lines.map((ends) =>
      ends.flatMap((end, i) => (i === 0 ? end : [(ends[i - 1] + end) / 2, end])),
    );
    this.last = [us.length - 1, vs.length - 1];
    this.samples = us.flatMap((u) => vs.map((v) => surface.point(u, v)));
    this.noise = SAMPLE_ROUNDING * this.samples.reduce((most, point) => Math.max(most, norm(point)), 0);
    this.root = new CellBlock(this, [0, 0], [this.last[0] / 2, this.last[1] / 2]);
  }

  sample(i: number, j: number): Vec3 {
    return this.samples[i * (this.last[1] + 1) + j];
  }

  /** The cell that holds these parameters, or the nearest. */
  cellAt(u: number, v: number): CellBlock {
    let block = this.root;
    while (!block.isCell) {
      const [low, high] = block.halves;
      const isLow = low.to[0] === high.to[0] ? v < this.lines[1][low.to[1]] : u < this.lines[0][low.to[0]];
      block = isLow ? low : high;
    }
    return block;
  }

  rangeOf({ from, to }: CellBlock, axis: Axis): Range {
    return [this.lines[axis][from[axis]], this.lines[axis][to[axis]]];
  }

  boxOf({ from: [i, j] }: CellBlock): Bounds {
    const points = [0, 1, 2].flatMap((a) => [0, 1, 2].map((b) => this.sample(2 * i + a, 2 * j + b)));
    return grown(boxAround(points), this.strayOf(i, j));
  }

  /** How far the surface in a cell can be from the hull of its nine samples. */
  strayOf(i: number, j: number): number {
    return (this.strays[i * this.last[1] + j] ??= this.measureStray(2 * i, 2 * j));
  }

  private measureStray(i: number, j: number): number {
    const bulge = (a: Vec3, middle: Vec3, b: Vec3): number => {
      const length = distance(a, b);
      return length > this.noise ? norm(cross(sub(middle, a), sub(b, a))) / length : distance(a, middle);
    };
    let [alongU, alongV] = [0, 0];
    for (let k = 0; k < 3; k++) {
      alongU = Math.max(alongU, bulge(this.sample(i, j + k), this.sample(i + 1, j + k), this.sample(i + 2, j + k)));
      alongV = Math.max(alongV, bulge(this.sample(i + k, j), this.sample(i + k, j + 1), this.sample(i + k, j + 2)));
    }
    return STRAY * (alongU + alongV);
  }
}

/** Each span is cut into as many parts as the worst of some parameter lines across it needs. */
function linesOf(surface: NurbsSurface, axis: Axis): number[] {
  const knots = surface.breaks(axis === 0 ? 'u' : 'v');
  const others = surface.breaks(axis === 0 ? 'v' : 'u');
  const [low, high] = [others[0], others[others.length - 1]];
  const count = Math.min(12, 2 * others.length);
  const levels = Array.from({ length: count }, (_, k) => low + ((k + 0.5) / count) * (high - low));
  const stations = 2 * surface.degree[axis];
  const lines = [knots[0]];
  for (let span = 1; span < knots.length; span++) {
    const [a, b] = [knots[span - 1], knots[span]];
    let parts = knots.length > 4 ? 1 : 2;
    for (const level of levels) {
      let need = 0;
      let before: Vec3 | undefined;
      for (let k = 0; k < stations; k++) {
        const t = a + ((k + 0.5) / stations) * (b - a);
        const velocity = axis === 0 ? surface.jet(t, level).du : surface.jet(level, t).dv;
        if (before) {
          const turning = Math.atan2(norm(cross(before, velocity)), dot(before, velocity));
          need +=
            Math.max(turning / MOST_TURNING, Math.abs(Math.log(norm(velocity) / norm(before))) / MOST_SPEEDUP) || 0;
        }
        before = velocity;
      }
      parts = Math.max(parts, Math.min(MOST_PARTS, Math.ceil((need * stations) / (stations - 1))));
    }
    lines.push(...steps(a, b, (b - a) / parts).slice(1));
  }
  return lines;
}
