/**
 * Plain marching: starts from a grid, then steps along the tangent and relaxes back onto both surfaces. It proves
 * nothing. It misses loops smaller than its grid, stops at tangencies, and can step from one branch to another.
 */
import { isAnalytic } from '../geometry/analytic/index.js';
import { clamp, type Range } from '../geometry/curve.js';
import type { Surface } from '../geometry/nurbs-surface.js';
import { RefusalError, requirePositive } from '../math/errors.js';
import {
  addScaled,
  cross,
  distance,
  dot,
  lerp,
  norm,
  normalize,
  scale,
  sub,
  type Vec2,
  type Vec3,
} from '../math/vec3.js';
import { isBounded, scalesOf } from './scales.js';

export interface MarchOptions {
  /** The longest step: by default a fortieth of the smaller surface. */
  step?: number;
  /** How near to both surfaces each point is brought: by default 1e-9 of the smaller surface. */
  tolerance?: number;
}

export interface MarchedCurve {
  /** A closed curve ends with its first point. */
  points: Vec3[];
  uvA: Vec2[];
  uvB: Vec2[];
  closed: boolean;
  /** Of the circular arcs through the points. */
  length: number;
}

interface Station {
  point: Vec3;
  /** u, v on the first surface, then on the second. */
  at: number[];
  way: Vec3;
}

/** The turn, in radians, that a step aims for. */
const TURN = 0.08;
const MAX_STEPS = 20_000;

export function marchSurfaces(
  a: Surface,
  b: Surface,
  options: MarchOptions = {},
): { curves: MarchedCurve[]; tolerance: number } {
  const { size, tolerance } = scalesOf([a, b], { tolerance: options.tolerance });
  if (options.step !== undefined) requirePositive('step', options.step);
  const marcher = new Marcher([a, b], options.step ?? size / 40, tolerance);
  const paths: Station[][] = [];
  for (const at of starts(a, b)) {
    const start = marcher.relax(at);
    if (start && !paths.some((path) => passes(path, start))) paths.push(marcher.through(start));
  }
  return { curves: paths.filter((path) => path.length > 1).map(curveOf), tolerance };
}

function curveOf(path: Station[]): MarchedCurve {
  const arcs = path
    .slice(1)
    .map(({ point, way }, i) => distance(point, path[i].point) * (1 + distance(way, path[i].way) ** 2 / 24));
  return {
    points: path.map(({ point }) => point),
    uvA: path.map(({ at }) => [at[0], at[1]]),
    uvB: path.map(({ at }) => [at[2], at[3]]),
    closed: path[0] === path[path.length - 1],
    length: arcs.reduce((sum, arc) => sum + arc, 0),
  };
}

function liesBetween(from: Station, to: Station, { point, way }: Station): boolean {
  const length = distance(from.point, to.point);
  return distance(from.point, point) + distance(point, to.point) <= 1.002 * length && dot(way, from.way) > 0;
}

const passes = (path: Station[], station: Station): boolean =>
  path.some((to, i) => liesBetween(path[i - 1] ?? to, to, station));

/** Points of a surface on a grid, each with the distance to its neighbours. */
function gridOf(surface: Surface): { uv: Vec2; point: Vec3; reach: number }[] {
  const [rows, columns] = surface.toNurbs().counts.map((count) => Math.min(60, Math.max(12, 2 * count)));
  const { u, v } = surface.domain;
  const [du, dv] = [(u[1] - u[0]) / rows, (v[1] - v[0]) / columns];
  return Array.from({ length: rows * columns }, (_, k) => {
    const uv: Vec2 = [u[0] + (Math.floor(k / columns) + 0.5) * du, v[0] + ((k % columns) + 0.5) * dv];
    const [[point, alongV], [alongU]] = surface.derivatives(...uv, 1);
    return { uv, point, reach: Math.hypot(norm(alongU) * du, norm(alongV) * dv) / 2 };
  });
}

function starts(a: Surface, b: Surface): number[][] {
  if (!isBounded(a)) return starts(b, a).map(([s, t, u, v]) => [u, v, s, t]);
  const others = isAnalytic(b) ? [] : gridOf(b);
  return gridOf(a).flatMap(({ uv, point, reach }) => {
    if (isAnalytic(b))
      return distance(b.point(...b.parametersOf(point)), point) <= reach ? [[...uv, ...b.parametersOf(point)]] : [];
    const nearest = others.reduce((best, other) =>
      distance(other.point, point) < distance(best.point, point) ? other : best,
    );
    return distance(nearest.point, point) <= Math.hypot(reach, nearest.reach) ? [[...uv, ...nearest.uv]] : [];
  });
}

class Marcher {
  private readonly ranges: Range[];
  private readonly wraps: boolean[];
  private steps = 0;

  constructor(
    private readonly surfaces: [Surface, Surface],
    private readonly longest: number,
    private readonly tolerance: number,
  ) {
    this.ranges = surfaces.flatMap(({ domain }) => [domain.u, domain.v]);
    this.wraps = surfaces.flatMap((surface) => {
      const { u, v } = surface.domain;
      const meet = (p: Vec3, q: Vec3): boolean => distance(p, q) <= tolerance;
      const [s, t] = [0.6 * u[0] + 0.4 * u[1], 0.6 * v[0] + 0.4 * v[1]];
      return [
        meet(surface.point(u[0], t), surface.point(u[1], t)),
        meet(surface.point(s, v[0]), surface.point(s, v[1])),
      ];
    });
  }

  /** The whole curve through a point, in the direction of the normals' cross product. */
  through(start: Station): Station[] {
    const ahead = this.walk(start, 1);
    return ahead.length > 1 && ahead[ahead.length - 1] === start
      ? ahead
      : [...this.walk(start, -1).slice(1).reverse(), ...ahead];
  }

  /**
   * Moves to where the two tangent planes meet a third, until the surfaces agree. The third plane passes through `aim`,
   * square to the curve; or, once a parameter has been stopped by an edge, holds that parameter.
   */
  relax(from: number[], aim?: Vec3): (Station & { onEdge: boolean }) | undefined {
    let [at, held] = [from, -1];
    for (let round = 0; round < 12; round++) {
      const frames = this.surfaces.map((surface, k) => surface.derivatives(at[2 * k], at[2 * k + 1], 1));
      const [p, q] = frames.map(([[point]]) => point);
      const [m, n] = frames.map(([[, dv], [du]]) => normalize(cross(du, dv)));
      if (!(norm(cross(m, n)) > 1e-7)) return undefined;
      const way = normalize(cross(m, n));
      if (distance(p, q) <= this.tolerance && (round > 0 || !aim))
        return { point: lerp(p, q, 0.5), at, way, onEdge: held >= 0 };
      // Rows of the inverse of each surface's derivative: the change of a parameter for a move in space.
      const duals = frames.flatMap(([[, dv], [du]], k) =>
        [cross(dv, [m, n][k]), cross([m, n][k], du)].map((row) => scale(row, 1 / norm(cross(du, dv)))),
      );
      const [third, through] = held < 0 ? [way, round === 0 && aim ? aim : p] : [duals[held], held < 2 ? p : q];
      const move = addScaled(scale(cross(third, m), dot(n, sub(q, p))), cross(m, n), dot(third, sub(through, p)));
      const target = addScaled(p, move, 1 / dot(third, cross(m, n)));
      const next = at.map((t, k) => (k === held ? t : this.wrapped(k, t + dot(duals[k], sub(target, k < 2 ? p : q)))));
      const beyond = next.map((t, k) => Math.abs(t - clamp(t, this.ranges[k])) / Math.abs(t - at[k]) || 0);
      if (Math.max(...beyond) > 0) held = beyond.indexOf(Math.max(...beyond));
      at = next.map((t, k) => clamp(t, this.ranges[k]));
    }
    return undefined;
  }

  private wrapped(k: number, t: number): number {
    const [low, high] = this.ranges[k];
    return this.wraps[k] ? t - (high - low) * Math.floor((t - low) / (high - low)) : t;
  }

  private walk(start: Station, sign: 1 | -1): Station[] {
    const path = [start];
    for (let step = this.longest / 4, here = start; step > 1e-6 * this.longest;) {
      if (++this.steps > MAX_STEPS)
        throw new RefusalError(`marching did not end within ${MAX_STEPS} steps`, here.point);
      const next = this.relax(here.at, addScaled(here.point, here.way, sign * step));
      const turn = next ? distance(next.way, here.way) : Infinity;
      const advance = next ? sign * dot(sub(next.point, here.point), here.way) : 0;
      if (next?.onEdge && Math.abs(advance) <= this.tolerance) break;
      if (!next || turn > 2 * TURN || advance < 0.98 * distance(next.point, here.point) || advance > 2 * step) {
        step /= 2;
        continue;
      }
      if (path.length > 2 && liesBetween(here, next, start)) return [...path, start];
      path.push((here = next));
      if (next.onEdge) break;
      step = Math.min(this.longest, step * Math.min(2, TURN / turn));
    }
    return path;
  }
}
