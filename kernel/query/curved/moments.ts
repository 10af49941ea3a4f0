import { chartRates, cuspOf, type FaceSurface } from '../../geometry/face-surface.js';
import { gaussRule } from '../../math/gauss.js';
import { distance, norm, type Vec2, type Vec3 } from '../../math/vec3.js';
import type { Edge } from '../../topology/edge.js';
import { Face } from '../../topology/face.js';
import type { Border } from '../../topology/region.js';

/** Area; volume; the integrals over the volume of x, y, z; and of xx, yy, zz, xy, yz, zx. All about an origin. */
export type Moments = Float64Array;

const SHORT_RULE = gaussRule(2);
const LONG_RULE = gaussRule(10);

/**
 * What the faces add to the moments of their solid. The divergence theorem turns each integral over the volume into one over
 * the faces, and Green's theorem turns that into one along their edges, of an inner integral along v.
 */
export function momentsOf(faces: readonly Face[], origin: Vec3): Moments {
  const sums = new Float64Array(11);
  for (const face of faces) new FaceIntegral(face, origin, sums).run();
  return sums;
}

class FaceIntegral {
  private readonly chart: FaceSurface;
  private readonly bottom: number;
  private readonly top: number;
  private readonly innerRule: number[];

  constructor(
    private readonly face: Face,
    private readonly origin: Vec3,
    private readonly sums: Moments,
  ) {
    this.chart = face.region.chart;
    [this.bottom, this.top] = face.region.window()[1];
    const straight = this.chart.implicitDegree <= 2 && this.chart.ranges[1][1] === Infinity;
    this.innerRule = straight ? SHORT_RULE : LONG_RULE;
  }

  run(): void {
    const { chart, top } = this;
    for (const border of this.face.region.borders) this.addBorder(border);
    if (top < chart.ranges[1][1]) return;
    for (const [from, to] of this.face.region.insideAlong(1, top)) {
      const breaks = chart.subdivision(0, from, to);
      for (let i = 1; i < breaks.length; i++) {
        const [middle, half] = [(breaks[i] + breaks[i - 1]) / 2, (breaks[i] - breaks[i - 1]) / 2];
        for (let k = 0; k < LONG_RULE.length; k += 2)
          this.addColumn(middle + half * LONG_RULE[k], top, half * LONG_RULE[k + 1]);
      }
    }
  }

  private addBorder(border: Border): void {
    const { chart } = this;
    const { edge, from, to, side } = border;
    if (from[0] === to[0] && meetsItsVertices(edge)) return;
    const cuts = [border.t0, border.t1];
    for (const axis of [0, 1] as const) {
      const breaks = chart.subdivision(axis, Math.min(from[axis], to[axis]), Math.max(from[axis], to[axis]));
      for (let i = 1; i < breaks.length - 1; i++) cuts.push(border.pcurve.solve(border, axis, breaks[i]));
    }
    cuts.sort((a, b) => a - b);
    const us = cuts.map((t) => border.pcurve.pointIn(border, t)[0]);
    const atPole = (uv: Vec2): boolean => chart.poles.some(({ v }) => v === uv[1]);
    if (atPole(from)) us[0] = from[0];
    if (atPole(to)) us[us.length - 1] = to[0];
    for (let i = 1; i < cuts.length; i++) this.addStretch(border, cuts[i - 1], cuts[i], us[i] - us[i - 1], 0);
    // A curve may end a little off its vertex. The loop is closed across that gap.
    if (us[0] !== from[0]) this.addColumn(from[0], from[1], -side * (us[0] - from[0]));
    if (us[us.length - 1] !== to[0]) this.addColumn(to[0], to[1], -side * (to[0] - us[us.length - 1]));
  }

  /** The rule is fine enough if it gets the change in u right, which is known. */
  private addStretch(border: Border, a: number, b: number, change: number, depth: number): void {
    const { chart } = this;
    const { curve } = border.edge;
    const rule = chart.kind === 'plane' && curve.kind === 'line' ? SHORT_RULE : LONG_RULE;
    const [middle, half] = [(a + b) / 2, (b - a) / 2];
    const columns: number[] = [];
    let [sum, noise] = [0, 0];
    for (let k = 0; k < rule.length; k += 2) {
      const t = middle + half * rule[k];
      const uv = border.pcurve.pointIn(border, t);
      const jet = chart.jet(uv[0], uv[1]);
      const weight = chartRates(jet, curve.velocity(t))[0] * half * rule[k + 1];
      columns.push(uv[0], uv[1], weight);
      sum += weight;
      noise = Math.max(noise, (1e-14 * norm(jet.point)) / norm(jet.du));
    }
    if (depth < 6 && chart.kind !== 'plane' && Math.abs(sum - change) > noise + 1e-13) {
      const first =
        border.pcurve.pointIn(border, middle)[0] -
        (a === border.t0 ? border.from[0] : border.pcurve.pointIn(border, a)[0]);
      this.addStretch(border, a, middle, first, depth + 1);
      this.addStretch(border, middle, b, change - first, depth + 1);
      return;
    }
    for (let k = 0; k < columns.length; k += 3)
      this.addColumn(columns[k], columns[k + 1], -border.side * columns[k + 2]);
    if (cuspOf(chart)) this.addRest(border, [a, b], change - sum);
  }

  /** Near a cusp u is uncertain, but the changes in it must add up. What the rule missed goes to the end nearer the axis. */
  private addRest(border: Border, ends: Vec2, change: number): void {
    const [p, q] = ends.map((t) =>
      t === border.t0 ? border.from : t === border.t1 ? border.to : border.pcurve.pointIn(border, t),
    );
    const [u, v] = norm(this.chart.jet(...p).du) < norm(this.chart.jet(...q).du) ? p : q;
    this.addColumn(u, v, -border.side * change);
  }

  /** Adds the integral along v from the bottom of the face, times a weight. */
  private addColumn(u: number, v: number, weight: number): void {
    const rule = this.innerRule;
    const breaks = this.chart.subdivision(1, this.bottom, v);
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
  [edge.start, edge.end].every(({ point }, share) => distance(edge.at(share), point) <= 1e-14 * norm(point));
