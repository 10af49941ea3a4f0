import { inBox } from '../../../geometry/boxes/box.js';
import type { Range } from '../../../geometry/curve.js';
import { dropOnto, type Axis, type FaceSurface } from '../../../geometry/face-surface.js';
import { NurbsFaceSurface } from '../../../geometry/nurbs-face-surface.js';
import { contactsAmong, type Contact, type Station } from '../../../intersect/contacts.js';
import { OFF_CENTRE, steps } from '../../../math/sampling.js';
import { rootBetween } from '../../../math/univariate.js';
import { cross, distance, dot, norm, normalize, type Vec2, type Vec3 } from '../../../math/vec3.js';
import { SurfacePair } from './pair.js';

/** A point at which a search met the other surface. A critical one lies where the normals are collinear. */
export interface Finding {
  readonly point: Vec3;
  readonly kind: Contact['kind'];
  readonly critical: boolean;
}

/** The height of a point of one surface above the other, and its derivatives by u and v. */
interface Sample {
  readonly point: Vec3;
  readonly height: number;
  readonly slopes: Vec2;
}

type Cell = readonly [u: Range, v: Range];

/** The most, in radians, that either normal may turn from the middle of a cell to its corners. */
const MOST_TURNING = 0.2;

/** Where the normals may be collinear, a flat cell is halved this many times more, to part the bumps of one knot span. */
const EXTRA_HALVINGS = 4;

/** Near a pole no cell is flat. The pole itself is a vertex, and is searched from. */
const MOST_HALVINGS = 16;

/** Second derivatives are taken over this share of a cell. */
const DIFFERENCE = 1e-5;

/** A step of this share of a cell has found a common normal. */
const SETTLED = 1e-10;

/**
 * Points on every branch in which a free-form surface meets another. It is cut into cells, which are dropped once they must
 * be clear of the other surface. A closed branch crosses the side of a cell, or else lies within one and encloses a point
 * where the normals are collinear (Sederberg and Meyers 1988).
 */
export function searchBySubdivision(pair: SurfacePair): Finding[] {
  const isFiner = (a: FaceSurface, b: FaceSurface): boolean => cellSizeOf(a) < cellSizeOf(b);
  const [own, other] = isFiner(pair.a, pair.b) ? [pair.a, pair.b] : [pair.b, pair.a];
  // A sphere's own poles are where contacts are likeliest.
  return new Subdivision(pair, own.charts().at(0) ?? own, other).run();
}

function cellSizeOf(surface: FaceSurface): number {
  if (!(surface instanceof NurbsFaceSurface)) return surface.kind === 'stretched' ? Number.MAX_VALUE : Infinity;
  const { root, lines } = surface.cells;
  return root.size / Math.sqrt(lines[0].length * lines[1].length);
}

class Subdivision {
  private readonly found: Finding[] = [];
  private readonly commonNormals: Vec3[] = [];

  constructor(
    private readonly pair: SurfacePair,
    private readonly own: FaceSurface,
    private readonly other: FaceSurface,
  ) {}

  run(): Finding[] {
    for (const cell of this.flatCells()) this.visit(cell, 0, 0);
    return this.found;
  }

  /** Cells that cover the surface within the box, over each of which its own normal turns little. */
  private flatCells(): Cell[] {
    const { own, pair } = this;
    if (own instanceof NurbsFaceSurface)
      return own.cellsIn(pair.box).map((cell) => [own.cells.rangeOf(cell, 0), own.cells.rangeOf(cell, 1)]);
    const [us, vs] = own.window(pair.box).map(([low, high], axis): Range[] => {
      if (!(low < high)) return [];
      const parts = 4 * (own.subdivision(axis === 0 ? 0 : 1, low, high).length - 1);
      const ends = steps(low, high, (high - low) / parts);
      return ends.slice(1).map((end, i) => [ends[i], end]);
    });
    return us.flatMap((u) => vs.map((v): Cell => [u, v]));
  }

  private visit(cell: Cell, depth: number, extra: number): void {
    const { own, other, pair } = this;
    const [[u0, u1], [v0, v1]] = cell;
    const { point, du, dv } = own.jet((u0 + u1) / 2, (v0 + v1) / 2);
    const normal = normalize(cross(du, dv));
    let [reach, turning] = [0, 0];
    for (const u of cell[0]) {
      for (const v of cell[1]) {
        const corner = own.jet(u, v);
        reach = Math.max(reach, 1.2 * distance(corner.point, point));
        turning = Math.max(turning, 1.5 * distance(normalize(cross(corner.du, corner.dv)), normal) || 0);
      }
    }
    if (!inBox(pair.box, point, reach) || other.clearance(point) > reach + pair.tolerance) return;
    const height = Math.abs(other.distance(point));
    const angle = norm(cross(normal, other.normal(point)));
    const bending = reach / Math.min(other.radiusAt(point), other.radiusAt(dropOnto(other, point)));
    const isFlat = bending <= MOST_TURNING;
    if (isFlat && extra > 1 && height > reach * (angle + turning + bending) + pair.tolerance) return;
    const crosses = angle > 2 * (turning + bending) && (extra > 1 || angle > MOST_TURNING);
    if (depth < MOST_HALVINGS && !(isFlat && (crosses || extra === EXTRA_HALVINGS))) {
      // Only the other surface's curvature asks for cells that are square in space.
      const alongU = isFlat ? extra % 2 === 0 : norm(du) * (u1 - u0) > norm(dv) * (v1 - v0);
      for (const half of halvesOf(cell, alongU ? 0 : 1)) this.visit(half, depth + 1, extra + Number(isFlat));
      return;
    }
    // The other two sides are those of the neighbours.
    const corner = this.sampleAt(u0, v0);
    this.follow(0, v0, cell[0], corner);
    this.follow(1, u0, cell[1], corner);
    if (!crosses) this.searchWithin(cell, reach);
  }

  private sampleAt(u: number, v: number): Sample {
    const { point, du, dv } = this.own.jet(u, v);
    const normal = this.other.normal(point);
    return { point, height: this.other.distance(point), slopes: [dot(normal, du), dot(normal, dv)] };
  }

  /** Along a parameter line so short that the height turns once at most. */
  private follow(axis: Axis, level: number, [from, to]: Range, first: Sample, critical = false): void {
    const { own, other, pair } = this;
    const at = (t: number): Sample => (axis === 0 ? this.sampleAt(t, level) : this.sampleAt(level, t));
    const pointAt = (t: number): Vec3 => (axis === 0 ? own.point(t, level) : own.point(level, t));
    const last = at(to);
    const stations: Station[] = [{ t: from, height: first.height, turns: false }];
    const [before, after] = [first.slopes[axis], last.slopes[axis]];
    const dip = Math.abs(to - from) * Math.max(Math.abs(before), Math.abs(after)) + pair.tolerance;
    if (!critical && before * after < 0 && Math.min(Math.abs(first.height), Math.abs(last.height)) <= dip) {
      const t = rootBetween((s) => at(s).slopes[axis], from, to, before, after);
      stations.push({ t, height: at(t).height, turns: true });
    }
    stations.push({ t: to, height: last.height, turns: false });
    for (const { t, kind } of contactsAmong(stations, (s) => other.distance(pointAt(s)), pair.tolerance)) {
      const point = pointAt(kind === 'along' ? from + OFF_CENTRE * (to - from) : t);
      if (pair.covers(point) && pair.holds(point, 2 * pair.tolerance))
        this.found.push({ point, kind, critical: false });
    }
  }

  /** A common normal on both surfaces is a tangency. Any other is ringed by the branches that the sides of cells miss. */
  private searchWithin(cell: Cell, reach: number): void {
    const uv = this.commonNormalIn(cell);
    if (!uv) return;
    const sample = this.sampleAt(...uv);
    const { point, height } = sample;
    if (this.commonNormals.some((known) => distance(known, point) < DIFFERENCE * reach)) return;
    this.commonNormals.push(point);
    if (Math.abs(height) <= this.pair.tolerance) {
      if (this.pair.covers(point)) this.found.push({ point, kind: 'touch', critical: true });
      return;
    }
    for (const axis of [0, 1] as const) {
      const width = cell[axis][1] - cell[axis][0];
      for (const way of [-1, 1]) this.follow(axis, uv[1 - axis], [uv[axis], uv[axis] + way * width], sample, true);
    }
  }

  /** Newton's method from the middle of the cell, which gives up once it leaves the cell's neighbourhood. */
  private commonNormalIn([[u0, u1], [v0, v1]]: Cell): Vec2 | undefined {
    const [width, height] = [u1 - u0, v1 - v0];
    const slopesAt = (x: number, y: number): Vec2 => this.sampleAt(u0 + x * width, v0 + y * height).slopes;
    let [x, y, previous] = [0.5, 0.5, Infinity];
    for (let round = 0; round < 40; round++) {
      const [f, g] = slopesAt(x, y);
      const [[fx, gx], [fy, gy]] = [slopesAt(x + DIFFERENCE, y), slopesAt(x, y + DIFFERENCE)];
      const [p, q, r, s] = [fx - f, fy - f, gx - g, gy - g];
      const factor = DIFFERENCE / (p * s - q * r);
      const [dx, dy] = [factor * (q * g - s * f), factor * (r * f - p * g)];
      const step = Math.hypot(dx, dy);
      // At a contact of higher order the steps shrink slowly, until rounding stops them.
      if (step < SETTLED || (f === 0 && g === 0) || (previous < Math.cbrt(SETTLED) && !(step < previous)))
        return [u0 + x * width, v0 + y * height];
      [x, y, previous] = [x + dx, y + dy, step];
      if (!(Math.abs(x - 0.5) < 1 && Math.abs(y - 0.5) < 1)) return undefined;
    }
    return undefined;
  }
}

function halvesOf(cell: Cell, axis: Axis): Cell[] {
  const [low, high] = cell[axis];
  const middle = low + OFF_CENTRE * (high - low);
  return (
    [
      [low, middle],
      [middle, high],
    ] as const
  ).map((half) => (axis === 0 ? [half, cell[1]] : [cell[0], half]));
}
