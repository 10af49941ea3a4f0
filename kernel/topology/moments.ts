import { chartRates, cuspOf, type FaceSurface } from '../geometry/face-surface.js';
import { gaussRule } from '../math/gauss.js';
import { distance, dot, norm, sub, type Vec2, type Vec3 } from '../math/vec3.js';
import type { Edge } from './edge.js';
import type { Border, Region } from './region.js';

/** What the integrals need of a face. */
interface SidedRegion {
  readonly region: Region;
  readonly sense: boolean;
}

/** Area; volume; the integrals over the volume of x, y, z; and of xx, yy, zz, xy, yz, zx. All about an origin. */
export type Moments = Float64Array;

const SHORT_RULE = gaussRule(2);
const LONG_RULE = gaussRule(10);
/** The cells of a NURBS surface are nearly flat, so fewer points serve. */
const CELL_RULE = gaussRule(7);

/** The rounding of a point, as a share of its distance from the origin, and that of an angle. */
const [POINT_NOISE, ANGLE_NOISE] = [1e-14, 1e-13];

/** A loose edge is followed to this share of its tolerance. */
const LOOSE_NOISE = 1e-4;

const MOST_HALVINGS = 6;

/**
 * What the faces add to the moments of their solid. The divergence theorem turns each integral over the volume into one over
 * the faces, and Green's theorem turns that into one along their edges, of an inner integral along v.
 */
export function momentsOf(faces: readonly SidedRegion[], origin: Vec3): Moments {
  const sums = new Float64Array(11);
  for (const face of faces) new FaceIntegral(face, origin, sums).run();
  return sums;
}

/**
 * The inner integral from an edge goes down only to the bottom of its own row of cells. What it would add below is noted as
 * a range of u; most such ranges cancel, and what is left of them covers each cell once.
 */
class FaceIntegral {
  private readonly chart: FaceSurface;
  /** The values of v that bound the rows. */
  private readonly rows: readonly number[];
  /** For each row, by how much the number of ranges that reach down from it changes at each u. */
  private readonly steps: Map<number, number>[];
  private readonly rule: number[];
  private readonly innerRule: number[];

  constructor(
    private readonly face: SidedRegion,
    private readonly origin: Vec3,
    private readonly sums: Moments,
  ) {
    const chart = (this.chart = face.region.chart);
    const [bottom, top] = face.region.window()[1];
    this.rows = chart.kind === 'nurbs' ? chart.subdivision(1, bottom, top) : [bottom, top];
    this.steps = this.rows.map(() => new Map());
    this.rule = chart.kind === 'nurbs' ? CELL_RULE : LONG_RULE;
    this.innerRule = chart.implicitDegree <= 2 && chart.ranges[1][1] === Infinity ? SHORT_RULE : this.rule;
  }

  run(): void {
    const { chart, rows, steps } = this;
    const { region } = this.face;
    const last = rows.length - 1;
    for (const border of region.borders) this.addBorder(border);
    if (rows[last] >= chart.ranges[1][1])
      for (const [from, to] of region.insideAlong(1, rows[last])) this.addBelow(last, from, to, 1);
    for (let row = last; row > 0; row--) {
      const changes = [...steps[row]].filter(([, change]) => change !== 0).sort(([a], [b]) => a - b);
      for (let i = 1, count = 0; i < changes.length; i++) {
        count += changes[i - 1][1];
        if (count === 0) continue;
        this.addCells(row - 1, changes[i - 1][0], changes[i][0], count);
        this.addBelow(row - 1, changes[i - 1][0], changes[i][0], count);
      }
    }
  }

  private addBelow(row: number, from: number, to: number, count: number): void {
    if (row === 0) return;
    const steps = this.steps[row];
    steps.set(from, (steps.get(from) ?? 0) + count);
    steps.set(to, (steps.get(to) ?? 0) - count);
  }

  private addCells(row: number, from: number, to: number, count: number): void {
    const { rule } = this;
    const breaks = this.chart.subdivision(0, from, to);
    for (let i = 1; i < breaks.length; i++) {
      const [middle, half] = [(breaks[i] + breaks[i - 1]) / 2, (breaks[i] - breaks[i - 1]) / 2];
      for (let k = 0; k < rule.length; k += 2)
        this.addColumn(row, middle + half * rule[k], this.rows[row + 1], count * half * rule[k + 1]);
    }
  }

  private addBorder(border: Border): void {
    const { chart, rows } = this;
    const { edge, from, to, side } = border;
    if (from[0] === to[0] && meetsItsVertices(edge)) return;
    const cuts = [border.t0, border.t1];
    for (const axis of [0, 1] as const) {
      const breaks = chart.subdivision(axis, Math.min(from[axis], to[axis]), Math.max(from[axis], to[axis]));
      for (let i = 1; i < breaks.length - 1; i++) cuts.push(border.pcurve.solve(border, axis, breaks[i]));
    }
    cuts.sort((a, b) => a - b);
    const uvs = cuts.map((t) => border.pcurve.pointIn(border, t));
    const last = cuts.length - 1;
    const atPole = (uv: Vec2): boolean => chart.poles.some(({ v }) => v === uv[1]);
    if (atPole(from)) uvs[0] = from;
    if (atPole(to)) uvs[last] = to;
    for (let i = 1; i <= last; i++) {
      const [[u0, v0], [u1, v1]] = [uvs[i - 1], uvs[i]];
      const row = Math.max(
        0,
        rows.findLastIndex((v, k) => k < rows.length - 1 && v <= (v0 + v1) / 2),
      );
      this.addStretch(border, row, [cuts[i - 1], cuts[i]], [u0, u1], 0);
      // A curve may end a little off its vertex. The loop is closed across that gap.
      const [start, end] = [i === 1 ? from[0] : u0, i === last ? to[0] : u1];
      if (start !== u0) this.addColumn(row, (start + u0) / 2, (from[1] + v0) / 2, -side * (u0 - start));
      if (end !== u1) this.addColumn(row, (end + u1) / 2, (to[1] + v1) / 2, -side * (end - u1));
      this.addBelow(row, start, end, -side);
    }
  }

  /** The rule is fine enough if it gets the change in u right, which is known. */
  private addStretch(border: Border, row: number, [a, b]: Vec2, [u0, u1]: Vec2, depth: number): void {
    const { chart } = this;
    const { curve, tolerance } = border.edge;
    const rule = chart.kind === 'plane' && curve.kind === 'line' ? SHORT_RULE : this.rule;
    const [middle, half] = [(a + b) / 2, (b - a) / 2];
    const columns: number[] = [];
    let [rest, noise] = [u1 - u0, 0];
    for (let k = 0; k < rule.length; k += 2) {
      const t = middle + half * rule[k];
      const uv = border.pcurve.pointIn(border, t);
      const { rate, point, du } = this.footRate(border.edge, t, uv);
      const weight = rate * half * rule[k + 1];
      columns.push(uv[0], uv[1], weight);
      rest -= weight;
      noise = Math.max(noise, (POINT_NOISE * norm(point) + LOOSE_NOISE * tolerance) / norm(du));
    }
    if (depth < MOST_HALVINGS && chart.kind !== 'plane' && Math.abs(rest) > noise + ANGLE_NOISE) {
      const [u] = border.pcurve.pointIn(border, middle);
      this.addStretch(border, row, [a, middle], [u0, u], depth + 1);
      this.addStretch(border, row, [middle, b], [u, u1], depth + 1);
      return;
    }
    for (let k = 0; k < columns.length; k += 3)
      this.addColumn(row, columns[k], columns[k + 1], -border.side * columns[k + 2]);
    if (cuspOf(chart) || (chart.kind !== 'plane' && tolerance > 0)) this.addRest(border, row, [a, b], rest);
  }

  /** How fast u changes at the foot of an edge's point. Off a curved surface, a point and its foot move at different speeds. */
  private footRate({ curve, tolerance }: Edge, t: number, [u, v]: Vec2): { rate: number; point: Vec3; du: Vec3 } {
    const { chart } = this;
    const velocity = curve.velocity(t);
    if (tolerance === 0 || chart.kind === 'plane') {
      const jet = chart.jet(u, v);
      return { rate: chartRates(jet, velocity)[0], point: jet.point, du: jet.du };
    }
    const [[point, dv, dvv], [du, duv], [duu]] = chart.derivatives(u, v, 2);
    const offset = sub(point, curve.point(t));
    const [e, f, g] = [dot(du, du) + dot(offset, duu), dot(du, dv) + dot(offset, duv), dot(dv, dv) + dot(offset, dvv)];
    const determinant = e * g - f * f;
    return { rate: determinant > 0 ? (dot(du, velocity) * g - dot(dv, velocity) * f) / determinant : 0, point, du };
  }

  /** Near a pole u is uncertain, but the changes in it must add up. What the rule missed goes to the end nearer the axis. */
  private addRest(border: Border, row: number, ends: Vec2, change: number): void {
    const [p, q] = ends.map((t) =>
      t === border.t0 ? border.from : t === border.t1 ? border.to : border.pcurve.pointIn(border, t),
    );
    const [u, v] = norm(this.chart.jet(...p).du) < norm(this.chart.jet(...q).du) ? p : q;
    this.addColumn(row, u, v, -border.side * change);
  }

  /** Adds the integral along v from the bottom of a row, times a weight. */
  private addColumn(row: number, u: number, v: number, weight: number): void {
    const { chart, innerRule: rule } = this;
    const breaks = chart.kind === 'nurbs' ? [this.rows[row], v] : chart.subdivision(1, this.rows[row], v);
    for (let i = 1; i < breaks.length; i++) {
      const middle = (breaks[i] + breaks[i - 1]) / 2;
      const half = (breaks[i] - breaks[i - 1]) / 2;
      for (let k = 0; k < rule.length; k += 2) this.addPoint(u, middle + half * rule[k], weight * half * rule[k + 1]);
    }
  }

  private addPoint(u: number, v: number, weight: number): void {
    const { sums, origin } = this;
    const { point, du, dv } = this.chart.jet(u, v);
    const x = point[0] - origin[0];
    const y = point[1] - origin[1];
    const z = point[2] - origin[2];
    const nx = du[1] * dv[2] - du[2] * dv[1];
    const ny = du[2] * dv[0] - du[0] * dv[2];
    const nz = du[0] * dv[1] - du[1] * dv[0];
    const flux = (x * nx + y * ny + z * nz) * (this.face.sense ? weight : -weight);
    sums[0] += Math.sqrt(nx * nx + ny * ny + nz * nz) * weight;
    sums[1] += flux / 3;
    const first = flux / 4;
    sums[2] += x * first;
    sums[3] += y * first;
    sums[4] += z * first;
    const second = flux / 5;
    sums[5] += x * x * second;
    sums[6] += y * y * second;
    sums[7] += z * z * second;
    sums[8] += x * y * second;
    sums[9] += y * z * second;
    sums[10] += z * x * second;
  }
}

/** If not, even an edge whose vertices have one u adds to the integral, across the gaps at its ends. */
const meetsItsVertices = (edge: Edge): boolean =>
  [edge.start, edge.end].every(({ point }, share) => distance(edge.at(share), point) <= POINT_NOISE * norm(point));
