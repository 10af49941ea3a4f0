/** The true offset of a surface, over the unit square. */
import { valleyFloor } from '../../math/univariate.js';
import { ascending, stepsOver } from '../../geometry/bending/spans.js';
import { clamp, type Range } from '../../geometry/curve.js';
import type { NurbsSurface } from '../../geometry/nurbs-surface.js';
import { curvaturesAt } from '../../geometry/surface.js';
import { add, addScaled, cross, dot, norm, scale, type Vec2, type Vec3 } from '../../math/vec3.js';
import { surfaceOffsetPoint } from './approximate.js';

const LEAST_CELLS = 24;
const CELLS_FOR_A_SPAN = 6;

export class ExactOffset {
  constructor(
    readonly surface: NurbsSurface,
    readonly distance: number,
  ) {}

  /** The surface's own parameters. */
  parameters([a, b]: Vec2): Vec2 {
    const along = (share: number, [min, max]: Range): number => (share === 1 ? max : min + share * (max - min));
    return [along(a, this.surface.domain.u), along(b, this.surface.domain.v)];
  }

  point(at: Vec2): Vec3 {
    return surfaceOffsetPoint(this.surface, ...this.parameters(at), this.distance);
  }

  /** The point and its two derivatives. */
  jet(at: Vec2): [Vec3, Vec3, Vec3] {
    const [[point, dv, dvv], [du, duv], [duu]] = this.surface.derivatives(...this.parameters(at), 2);
    const across = cross(du, dv);
    const length = norm(across);
    const normal = scale(across, 1 / length);
    const moving = (own: Vec3, change: Vec3, [min, max]: Range): Vec3 =>
      scale(addScaled(own, addScaled(change, normal, -dot(change, normal)), this.distance / length), max - min);
    return [
      addScaled(point, normal, this.distance),
      moving(du, add(cross(duu, dv), cross(du, duv)), this.surface.domain.u),
      moving(dv, add(cross(duv, dv), cross(du, dvv)), this.surface.domain.v),
    ];
  }

  /** The factors 1 − dκ by which the offset stretches the two principal directions, least first. It folds where one is 0. */
  stretches(at: Vec2): Vec2 {
    const [a, b] = curvaturesAt(this.surface, ...this.parameters(at)).principal.map((bend) => 1 - this.distance * bend);
    return a < b ? [a, b] : [b, a];
  }

  /** Lines that cut each span in several, in each direction. */
  lines(): number[][] {
    return (['u', 'v'] as const).map((direction) => {
      const [min, max] = this.surface.domain[direction];
      const breaks = this.surface.breaks(direction).map((knot) => (knot - min) / (max - min));
      const count = (width: number): number => Math.max(CELLS_FOR_A_SPAN, Math.round(LEAST_CELLS * width));
      return ascending(breaks.slice(1).flatMap((to, i) => stepsOver(breaks[i], to, count(to - breaks[i]))));
    });
  }

  /** The places where the least stretch is least: each hollow of the grid, followed downhill. */
  hollows([us, vs]: readonly number[][]): Vec2[] {
    const least = (at: Vec2): number => this.stretches(at)[0];
    const values = us.map((u) => vs.map((v) => least([u, v])));
    const found = us.flatMap((u, i) =>
      vs.flatMap((v, j) => {
        const around = values.slice(Math.max(0, i - 1), i + 2).flatMap((row) => row.slice(Math.max(0, j - 1), j + 2));
        if (values[i][j] > Math.min(...around)) return [];
        // The true least is below the sampled by less than the samples round it differ.
        return [{ at: [u, v] as Vec2, value: values[i][j], hope: 2 * values[i][j] - Math.max(...around) }];
      }),
    );
    const lowest = found.reduce((a, b) => (b.value < a.value ? b : a));
    const worthy = found.filter(
      (each) => each === lowest || each.hope < Math.min(each.value - 1e-12, Math.max(0, lowest.value)),
    );
    const reach = 1 / LEAST_CELLS;
    const chosen = worthy.sort((a, b) => a.value - b.value).slice(0, 2 + Math.ceil((us.length * vs.length) / 150));
    // Two hollows within a cell or two of each other show as one, but the lowest nodes lead down into both.
    const nodes = us.flatMap((u, i) => vs.map((v, j) => ({ at: [u, v] as Vec2, value: values[i][j] })));
    const runnersUp = nodes.sort((a, b) => a.value - b.value).slice(1, 5);
    const others = runnersUp.map(({ at }) => downhill(least, at, reach / 2));
    const bottoms = chosen.map(({ at }) => downhill(least, at, reach));
    const floor = Math.min(...bottoms.map(least));
    return [...bottoms, ...others.filter((at) => least(at) < floor - 1e-9)];
  }
}

const UNIT: Range = [0, 1];

/** Searches along each axis and then along the way just made, which follows a slanting valley. */
function downhill(f: (at: Vec2) => number, start: Vec2, reach: number): Vec2 {
  const along = (from: Vec2, [x, y]: Vec2): Vec2 => {
    const moved = (t: number): Vec2 => [clamp(from[0] + t * x, UNIT), clamp(from[1] + t * y, UNIT)];
    const best = moved(valleyFloor((t) => f(moved(t)), -reach, reach, 32));
    return f(best) < f(from) ? best : from;
  };
  let at = along(start, [1, 0]);
  for (let round = 0; round < 12; round++) {
    const next = along(along(at, [0, 1]), [1, 0]);
    const length = Math.hypot(next[0] - at[0], next[1] - at[1]);
    if (!(f(next) < f(at) - 1e-13)) return next;
    at = along(next, [(next[0] - at[0]) / length, (next[1] - at[1]) / length]);
  }
  return at;
}
