import type { Transform } from '../math/transform.js';
import { cross, distance, dot, norm, normalize, sub, type Vec2, type Vec3 } from '../math/vec3.js';
import { TURN, wrapAngle } from './arcs.js';
import { boundsOf, type Bounds } from './bounds.js';
import { boxAround, centreOf, diagonalOf, extentAlong, magnitudeOf } from './boxes/box.js';
import { ChebyshevCurve } from './chebyshev-curve.js';
import { clamp, type Range } from './curve.js';
import type { CurveSegment } from './edge-curve.js';
import { chartRates, otherAxis, PERIODIC_RANGES, type Axis, type FaceSurface, type Pole } from './face-surface.js';
import { SurfaceCells, type CellBlock } from './nurbs-cells.js';
import { NurbsSurface, type Direction } from './nurbs-surface.js';
import type { Jet } from './surface.js';

const DIRECTIONS = ['u', 'v'] as const;

/** The share of an end span by which a surface is carried on past its side, so that curves can be followed across it. */
const OVERHANG = 0.1;

/** Points that agree to this share of a surface's size and place are one, whatever the tolerance. */
const SAME_POINT = 1e-12;

/** At a pole u means nothing, so a foot keeps this share of the range of v away from one. */
const POLE_MARGIN = 1e-13;

/** After a step of this share of a cell, the next would be below rounding. */
const SETTLED = 1e-8;

/** Far from the surface, a foot that moves by less than this share of its distance has found that distance to rounding. */
const SETTLED_AFAR = 1e-5;

/** Partial derivatives at a smaller angle than this, or this unequal, give no normal. */
const DEGENERATE = 1e-9;

/** The first step from such a place towards the middle of its cell, as a share of the way: the normal hardly turns in it. */
const NUDGE = 1e-6;

/** Another valley of the distance is looked for only if it could be this much deeper. On the surface, that is always. */
const DEEPER = 0.9;

/** The cosine of the widest angle between the normals of neighbouring cells with no crease between them. */
const ALIKE = 0.8;

interface Foot {
  readonly target: Vec3;
  readonly uv: Vec2;
  readonly point: Vec3;
  readonly normal: Vec3;
  readonly cell: CellBlock;
  readonly distance: number;
}

/** How the sides of a surface meet. */
export interface Closure {
  /** Whether the sides across u are one curve, and those across v. */
  readonly periodic: readonly [boolean, boolean];
  /** Whether the side where v is least is a single point, and that where it is greatest. */
  readonly collapsed: readonly [boolean, boolean];
}

function samePointOn(surface: NurbsSurface, tolerance: number): number {
  const box = boundsOf(surface);
  return Math.max(tolerance, SAME_POINT * (diagonalOf(box) + magnitudeOf(box)));
}

/** Whether the side of a surface on which one parameter is least (0) or greatest (1) is a single point. */
export function isCollapsed(surface: NurbsSurface, direction: Direction, end: 0 | 1, tolerance = 0): boolean {
  const side = boundsOf(surface.isoCurve(direction, surface.domain[direction][end]));
  return diagonalOf(side) <= samePointOn(surface, tolerance);
}

function isClosed(surface: NurbsSurface, direction: Direction, tolerance: number): boolean {
  const [first, last] = surface.domain[direction].map((t) => surface.isoCurve(direction, t).points);
  const gap = samePointOn(surface, tolerance);
  return first.every((point, i) => distance(point, last[i]) <= gap) && diagonalOf(boxAround(first)) > gap;
}

/** A NURBS surface that finds the feet of points, which faces need. It may close on itself, and end in poles. */
export class NurbsFaceSurface extends NurbsSurface implements FaceSurface {
  readonly implicitDegree = Infinity;
  readonly periodic: readonly [boolean, boolean];
  readonly ranges: readonly [Range, Range];
  readonly poles: readonly Pole[];
  /** The domain with its overhang. */
  private readonly reach: readonly Range[];
  private knownCells?: SurfaceCells;
  private last?: Foot;

  constructor(
    { degree, knots, net }: NurbsSurface,
    readonly closure: Closure,
  ) {
    super(degree, knots, net);
    const { periodic, collapsed } = closure;
    const { v } = this.domain;
    this.periodic = periodic;
    this.poles = v
      .filter((_, end) => collapsed[end])
      .map((at) => ({ point: centreOf(boundsOf(this.isoCurve('v', at))), v: at }));
    this.ranges = [
      periodic[0] ? PERIODIC_RANGES[0] : [-Infinity, Infinity],
      periodic[1] ? PERIODIC_RANGES[1] : [collapsed[0] ? v[0] : -Infinity, collapsed[1] ? v[1] : Infinity],
    ];
    this.reach = DIRECTIONS.map((direction, axis): Range => {
      if (periodic[axis]) return [-Infinity, Infinity];
      const ends = this.breaks(direction);
      const [first, last] = this.domain[direction];
      const margin = POLE_MARGIN * (last - first);
      return [
        Math.max(first - OVERHANG * (ends[1] - first), this.ranges[axis][0] + margin),
        Math.min(last + OVERHANG * (last - ends[ends.length - 2]), this.ranges[axis][1] - margin),
      ];
    });
  }

  /**
   * The same points with the same normal, in the parameters that faces need. Sides that agree within the tolerance are one,
   * and a side that is shorter is a pole.
   */
  static from(surface: NurbsSurface, tolerance = 0): NurbsFaceSurface {
    const closed = DIRECTIONS.map((direction) => isClosed(surface, direction, tolerance));
    const [acrossU, acrossV] = DIRECTIONS.map((direction) =>
      ([0, 1] as const).map((end) => isCollapsed(surface, direction, end, tolerance)),
    );
    const turns = closed[0] === closed[1] ? acrossU.includes(true) && !acrossV.includes(true) : closed[1];
    const { degree, knots, net, domain } = turns ? surface.transposed().reversed('u') : surface;
    const periodic = [closed[0] || closed[1], closed[0] && closed[1]] as const;
    const [u, v] = DIRECTIONS.map((direction, axis) => {
      const [low, high] = domain[direction];
      return periodic[axis] ? knots[axis].map((knot) => TURN * ((knot - low) / (high - low))) : knots[axis];
    });
    const [first, last] = turns ? acrossU : acrossV;
    return new NurbsFaceSurface(new NurbsSurface(degree, [u, v], net), { periodic, collapsed: [first, last] });
  }

  get cells(): SurfaceCells {
    return (this.knownCells ??= new SurfaceCells(this));
  }

  override point(u: number, v: number): Vec3 {
    return super.point(this.inDomain(0, u), this.inDomain(1, v));
  }

  override derivatives(u: number, v: number, order: number): Vec3[][] {
    return super.derivatives(this.inDomain(0, u), this.inDomain(1, v), order);
  }

  override jet(u: number, v: number): Jet {
    return super.jet(this.inDomain(0, u), this.inDomain(1, v));
  }

  /** Beyond the overhang, this is the height above the tangent plane at its rim. */
  distance(target: Vec3): number {
    const { point, normal } = this.footOf(target);
    return dot(sub(target, point), normal);
  }

  clearance(target: Vec3): number {
    let least = Infinity;
    const visit = (block: CellBlock, floor: number): void => {
      if (floor >= least) return;
      if (block.isCell || floor > block.size) least = floor;
      else for (const half of nearerFirst(block, target)) visit(half.block, Math.max(floor, half.floor));
    };
    visit(this.cells.root, this.cells.root.clearance(target));
    return least;
  }

  implicit(target: Vec3): number {
    return this.distance(target);
  }

  normal(target: Vec3): Vec3 {
    return this.footOf(target).normal;
  }

  radiusAt(target: Vec3): number {
    let radius = Math.min(this.footOf(target).cell.radius, this.cells.root.size / 2);
    for (const { point } of this.poles) radius = Math.min(radius, distance(point, target));
    return radius;
  }

  uv(target: Vec3): Vec2 {
    return this.footOf(target).uv;
  }

  /** The distance to the foot itself, which is more than the height where the point is not over the surface. */
  gapTo(target: Vec3): number {
    return this.footOf(target).distance;
  }

  /** Whether a point is over the surface or the nearer part of its overhang. */
  covers(target: Vec3): boolean {
    const uv = this.uv(target);
    return DIRECTIONS.every((direction, axis) => {
      const [[low, high], [before, after]] = [this.domain[direction], this.reach[axis]];
      return uv[axis] >= Math.min(low, (3 * low + before) / 4) && uv[axis] <= Math.max(high, (3 * high + after) / 4);
    });
  }

  subdivision(axis: Axis, a: number, b: number): number[] {
    const lines = this.cells.lines[axis];
    const all = this.periodic[axis] ? [-TURN, 0, TURN].flatMap((shift) => lines.slice(1).map((t) => t + shift)) : lines;
    const inner = all.filter((line) => line > Math.min(a, b) && line < Math.max(a, b));
    return [a, ...(a < b ? inner : inner.reverse()), b];
  }

  isoline(axis: Axis, value: number, [from, to]: Range): CurveSegment {
    const [direction, across] = [DIRECTIONS[axis], otherAxis(axis)];
    const source = this.isoCurve(direction, clamp(this.inDomain(axis, value), this.domain[direction]));
    const closed = this.periodic[across] && to - from >= TURN;
    const breaks = this.subdivision(across, from, to);
    const curve = ChebyshevCurve.along((t) => source.point(this.inDomain(across, t)), breaks, closed);
    return { curve, range: curve.domain };
  }

  /** Boxes that between them hold the surface over some ranges of u and v. */
  boxesOver(window: readonly Range[]): Bounds[] {
    const meets = (block: CellBlock, axis: Axis): boolean => {
      const [[low, high], [from, to]] = [this.cells.rangeOf(block, axis), window[axis]];
      return (this.periodic[axis] ? [-TURN, 0] : [0]).some((shift) => low + shift <= to && high + shift >= from);
    };
    return this.cells.root
      .cellsWhere((block) => meets(block, 0) && meets(block, 1))
      .map((cell) => this.cells.boxOf(cell));
  }

  window(box: Bounds): [Range, Range] {
    const cells = this.cellsIn(box);
    const covered = (axis: Axis): Range => {
      const ends = cells.flatMap((cell) => this.cells.rangeOf(cell, axis));
      return [ends.reduce((a, b) => Math.min(a, b), Infinity), ends.reduce((a, b) => Math.max(a, b), -Infinity)];
    };
    return [covered(0), covered(1)];
  }

  cellsIn(box: Bounds): CellBlock[] {
    return this.cells.root.cellsWhere(({ frame, extent }) =>
      [frame.x, frame.y, frame.z].every((direction, k) => {
        const [low, high] = extentAlong(box, frame.origin, direction);
        return low <= extent[k + 3] && high >= extent[k];
      }),
    );
  }

  extremes(): Vec3[] {
    return [];
  }

  charts(): FaceSurface[] {
    return [];
  }

  image(map: Transform): NurbsFaceSurface {
    const image = this.transform(map);
    return new NurbsFaceSurface(map.determinant < 0 ? image.reversed('u') : image, this.closure);
  }

  private inDomain(axis: Axis, t: number): number {
    return this.periodic[axis] && (t < 0 || t > TURN) ? t - TURN * Math.floor(t / TURN) : t;
  }

  /** The nearest point. It depends on the target alone: the last one is kept only because the same is often asked again. */
  private footOf(target: Vec3): Foot {
    if (this.last?.target === target) return this.last;
    const found: Foot[] = [];
    let best: Foot | undefined;
    const visit = (block: CellBlock, floor: number): void => {
      if (best && floor >= DEEPER * best.distance - this.cells.noise) return;
      if (!block.isCell) {
        for (const half of nearerFirst(block, target)) visit(half.block, half.floor);
      } else if (!found.some((foot) => isInValley(block, foot))) {
        const foot = this.descend(target, block);
        found.push(foot);
        if (!best || foot.distance < best.distance) best = foot;
      }
    };
    visit(this.cells.root, 0);
    return (this.last = best ?? found[0]);
  }

  /** The method of Gauss and Newton from the middle of a cell, in steps no longer than the cell. */
  private descend(target: Vec3, start: CellBlock): Foot {
    const { reach, ranges, cells } = this;
    const stride = start.size;
    let [u, v] = start.uv;
    let { jet } = start;
    for (let round = 0, previous = Infinity, damping = 1; round < 40; round++) {
      const offset = sub(target, jet.point);
      let [du, dv] = chartRates(jet, offset);
      // A parameter that is pressed against its bound stays there, and the other goes on alone.
      if (u === reach[0][du < 0 ? 0 : 1]) [du, dv] = [0, dot(offset, jet.dv) / dot(jet.dv, jet.dv) || 0];
      else if (v === reach[1][dv < 0 ? 0 : 1]) [du, dv] = [dot(offset, jet.du) / dot(jet.du, jet.du) || 0, 0];
      const share = damping * Math.min(1, stride / (Math.abs(du) * norm(jet.du) + Math.abs(dv) * norm(jet.dv)));
      // A step must neither land on a pole, nor go far round one.
      const room: Range = this.periodic[1] ? reach[1] : [v + 0.9 * (ranges[1][0] - v), v + 0.9 * (ranges[1][1] - v)];
      const turn = this.poles.length > 0 ? (this.domain.u[1] - this.domain.u[0]) / 6 : Infinity;
      const nextU = clamp(u + clamp(share * du, [-turn, turn]), reach[0]);
      const nextV = clamp(clamp(v + share * dv, room), reach[1]);
      const next = this.jet(nextU, nextV);
      const [moved, height] = [distance(jet.point, next.point), distance(target, next.point)];
      if (height > norm(offset) + cells.noise && damping > SETTLED) {
        damping /= 4;
        continue;
      }
      [u, v, jet, damping] = [nextU, nextV, next, Math.min(1, 2 * damping)];
      if (moved <= SETTLED * stride && (moved * height <= (SETTLED * stride) ** 2 || moved >= previous)) break;
      if (moved < SETTLED_AFAR * height && height > 0.05 * stride) break;
      previous = moved;
    }
    const cell = cells.cellAt(this.inDomain(0, u), this.inDomain(1, v));
    const uv: Vec2 = [this.periodic[0] ? wrapAngle(u, ranges[0]) : u, this.periodic[1] ? wrapAngle(v, ranges[1]) : v];
    const normal = this.normalOf(jet, this.inDomain(0, u), this.inDomain(1, v), cell);
    return { target, uv, point: jet.point, normal, cell, distance: distance(target, jet.point) };
  }

  /** Where the parameters are degenerate, or the overhang folds back, the normal is taken from a little way into the cell. */
  private normalOf(jet: Jet, u: number, v: number, cell: CellBlock): Vec3 {
    for (let share = NUDGE, { du, dv } = jet; share < 1; share *= 10) {
      const across = cross(du, dv);
      if (dot(across, cell.frame.z) > DEGENERATE * norm(du) * norm(dv)) return normalize(across);
      ({ du, dv } = this.jet(u + share * (cell.uv[0] - u), v + share * (cell.uv[1] - v)));
    }
    return cell.frame.z;
  }
}

/** Whether a search from a cell would only find this foot again. Cells are nearly flat, so neighbours share one valley. */
function isInValley(block: CellBlock, { cell, distance: height, normal, point, target }: Foot): boolean {
  if (cell === block) return true;
  const isBeside = Math.abs(cell.from[0] - block.from[0]) <= 1 && Math.abs(cell.from[1] - block.from[1]) <= 1;
  return isBeside && dot(normal, block.frame.z) > ALIKE && Math.abs(dot(sub(target, point), normal)) >= DEEPER * height;
}

function nearerFirst({ halves }: CellBlock, target: Vec3): { block: CellBlock; floor: number }[] {
  const first = { block: halves[0], floor: halves[0].clearance(target) };
  const second = { block: halves[1], floor: halves[1].clearance(target) };
  return first.floor <= second.floor ? [first, second] : [second, first];
}
