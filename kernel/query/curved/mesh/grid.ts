import type { Range } from '../../../geometry/curve.js';
import { otherAxis, type Axis, type FaceSurface } from '../../../geometry/face-surface.js';
import { NurbsFaceSurface } from '../../../geometry/nurbs-face-surface.js';
import { OFF_CENTRE } from '../../../math/sampling.js';
import { cross, dot, normalize, sub } from '../../../math/vec3.js';
import type { Crossing, Region } from '../../../topology/region.js';
import { splineLines } from './spline-lines.js';

/** The widest cell, in radians. */
const MAX_ANGLE = Math.PI / 8;

/** Lines of a face's chart, close enough that any triangle within one cell stays near the surface. */
export class Grid {
  /** The values of u, and of v, in order. None is where a symmetry of the input would put a vertex. */
  readonly lines: number[][];
  /** For each line, where the face's boundary crosses it. */
  readonly crossings: Crossing[][][];
  readonly window: readonly Range[];

  constructor(
    readonly region: Region,
    sag: number,
  ) {
    const { chart } = region;
    this.window = region.window();
    const spread =
      chart instanceof NurbsFaceSurface ? splineLines(chart, this.window, sag) : evenLines(chart, this.window, sag);
    this.lines = spread.map((lines, axis) =>
      chart.periodic[axis] ? besideFace(region, axis === 0 ? 0 : 1, lines) : lines,
    );
    this.crossings = this.lines.map((values, axis) =>
      values.map((value) => region.crossings(axis === 0 ? 0 : 1, value)),
    );
  }

  /** How many lines lie at or below a value. */
  indexOf(axis: Axis, value: number): number {
    const index = this.lines[axis].findIndex((line) => value < line);
    return index < 0 ? this.lines[axis].length : index;
  }

  /** A number for a cell. Those on either side of a cut are one. */
  cell(i: number, j: number): number {
    const [us, vs] = this.lines;
    const [wrapsU, wrapsV] = this.region.chart.periodic;
    return (wrapsU ? i % us.length : i) * (vs.length + 1) + (wrapsV ? j % vs.length : j);
  }

  /** Coordinates in a cell, or on its edge. */
  middleOf(cell: number): [number, number] {
    const rows = this.lines[1].length + 1;
    const [u, v] = [Math.floor(cell / rows), cell % rows].map((index, axis) => {
      const [low, high] = this.region.chart.periodic[axis] ? this.region.chart.ranges[axis] : this.window[axis];
      return ((this.lines[axis][index - 1] ?? low) + (this.lines[axis][index] ?? high)) / 2;
    });
    return [u, v];
  }
}

/** The step of the differences that give curvature, in radians or as a share of the range: four digits are plenty. */
const STEP = 1e-4;

/** Of lines all round a periodic parameter, those that bound a cell with some of the face in it. A tiny face has few. */
function besideFace(region: Region, axis: Axis, lines: readonly number[]): number[] {
  const needed = new Set<number>();
  const firstAbove = (value: number): number => lines.findLastIndex((line) => line < value) + 1;
  for (const { from, to } of region.borders) {
    const [low, high] = [Math.min(from[axis], to[axis]), Math.max(from[axis], to[axis])];
    for (let i = firstAbove(low) - 2; i <= firstAbove(high) + 1; i++) needed.add((i + 2 * lines.length) % lines.length);
  }
  // A line that no border comes near is inside the face all along, or nowhere.
  const [low, high] = region.window()[otherAxis(axis)];
  const across = low + OFF_CENTRE * (high - low);
  return lines.filter(
    (value, i) => needed.has(i) || region.windingAt(axis === 0 ? [value, across] : [across, value]) > 0,
  );
}

function evenLines(chart: FaceSurface, window: readonly Range[], sag: number): number[][] {
  const widths = chart.kind === 'plane' ? [Infinity, Infinity] : cellWidths(chart, window, sag);
  return window.map((covered, axis) => {
    const [low, high] = chart.periodic[axis] ? chart.ranges[axis] : covered;
    const count = Math.ceil((high - low) / widths[axis]);
    return Array.from({ length: count }, (_, i) => low + ((i + OFF_CENTRE) * (high - low)) / count);
  });
}

/** From the second fundamental form: a triangle in a cell strays by an eighth of its value on the diagonal. */
function cellWidths(chart: FaceSurface, [[u0, u1], [v0, v1]]: readonly Range[], sag: number): number[] {
  const count = chart.kind === 'stretched' ? 16 : 5;
  const [du, dv] = chart.periodic[0] ? [STEP, STEP] : [STEP * (u1 - u0), STEP * (v1 - v0)];
  let [uu, vv] = [0, 0];
  for (let i = 0; i <= count; i++) {
    for (let j = 0; j <= count; j++) {
      const [u, v] = [u0 + ((u1 - u0) * (i + 0.01)) / (count + 0.02), v0 + ((v1 - v0) * (j + 0.01)) / (count + 0.02)];
      const [here, right, up] = [chart.jet(u, v), chart.jet(u + du, v), chart.jet(u, v + dv)];
      const normal = normalize(cross(here.du, here.dv));
      uu = Math.max(uu, Math.abs(dot(sub(right.du, here.du), normal)) / du || 0);
      vv = Math.max(vv, Math.abs(dot(sub(up.dv, here.dv), normal)) / dv || 0);
    }
  }
  if (chart.ranges[1][1] === Infinity) return [Math.min(MAX_ANGLE, Math.sqrt((7 * sag) / uu)), Infinity];
  return [uu, vv].map((bend) => Math.min(MAX_ANGLE, Math.sqrt((3.5 * sag) / bend)));
}
