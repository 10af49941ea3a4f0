import { otherAxis, type Axis } from '../../../geometry/face-surface.js';
import { append } from '../../../math/collections.js';
import { RefusalError } from '../../../math/errors.js';
import { cross, distance, dot, normalize, perpendicular, scale, sub, type Vec3 } from '../../../math/vec3.js';
import type { Edge, Loop } from '../../../topology/edge.js';
import type { Crossing } from '../../../topology/region.js';
import { clipEars, encloses, twiceAreaOf, type Corner } from './ears.js';
import { layFlat } from './flips.js';
import type { Grid } from './grid.js';
import type { Polyline } from './polylines.js';

/** The mesh that the faces add to. */
export interface MeshDraft {
  readonly points: Vec3[];
  readonly triangles: number[];
  /** An edge's samples, with their numbers among the points. */
  readonly sampled: (edge: Edge) => { polyline: Polyline; vertices: readonly number[] };
}

/** A side of a polygon in one cell, counter-clockwise from outside the solid. */
interface Stroke {
  readonly from: number;
  readonly to: number;
  readonly cell: number;
  readonly onGrid: boolean;
  /** The next stroke of the same loop of the face. */
  next?: Stroke;
  used?: boolean;
}

/** Cuts a face along its grid and triangulates what is in each cell. Every step is combinatorial, so no crack can open. */
export class FaceMesher {
  private readonly cells = new Map<number, Stroke[]>();
  private readonly nodes = new Map<number, number>();

  constructor(
    private readonly grid: Grid,
    private readonly loops: readonly Loop[],
    private readonly sense: boolean,
    private readonly mesh: MeshDraft,
  ) {}

  run(): void {
    const crossingsOf = new Map<Edge, { axis: Axis; line: number; crossing: Crossing }[]>();
    for (const axis of [0, 1] as const) {
      this.grid.crossings[axis].forEach((crossings, line) => {
        for (const crossing of crossings) append(crossingsOf, crossing.border.edge, { axis, line, crossing });
        this.addLine(axis, line);
      });
    }
    for (const loop of this.loops) {
      const strokes = loop.flatMap(({ edge, sense }) => {
        const along = this.strokesOf(edge, crossingsOf.get(edge) ?? []);
        return sense ? along : along.map((stroke) => ({ ...stroke, from: stroke.to, to: stroke.from })).reverse();
      });
      strokes.forEach((stroke, i) => {
        stroke.next = strokes[(i + 1) % strokes.length];
        append(this.cells, stroke.cell, stroke);
      });
    }
    for (const [cell, strokes] of this.cells) this.fill(cell, strokes);
  }

  private strokesOf(edge: Edge, crossings: { axis: Axis; line: number; crossing: Crossing }[]): Stroke[] {
    const { grid } = this;
    const { polyline, vertices } = this.mesh.sampled(edge);
    const [{ from: start }] = edge.pcurveOn(grid.region.chart).spans;
    const place = [grid.indexOf(0, start[0]), grid.indexOf(1, start[1])];
    crossings.sort((a, b) => a.crossing.t - b.crossing.t || a.crossing.border.t0 - b.crossing.border.t0);
    let passed = 0;
    return vertices.slice(1).map((to, i) => {
      for (; passed < crossings.length && polyline.indexOf(crossings[passed].crossing.t) <= i; passed++) {
        const { axis, line, crossing } = crossings[passed];
        place[axis] = crossing.border.to[axis] > crossing.border.from[axis] ? line + 1 : line;
      }
      return { from: vertices[i], to, cell: grid.cell(place[0], place[1]), onGrid: false };
    });
  }

  /** Adds the parts of a grid line that are inside the face to the cells on both sides. */
  private addLine(axis: Axis, line: number): void {
    const { grid, mesh } = this;
    const { region } = grid;
    const along = otherAxis(axis);
    const [low, high] = region.chart.ranges[along];
    const value = grid.lines[axis][line];
    const stops = [
      ...grid.crossings[axis][line].map(({ position, step, t, border }) => {
        const { polyline, vertices } = mesh.sampled(border.edge);
        return { position, step, vertex: () => vertices[polyline.indexOf(t)] };
      }),
      ...grid.lines[along].map((position, k) => ({
        position,
        step: 0,
        vertex: () => (axis === 0 ? this.node(line, k) : this.node(k, line)),
      })),
    ].sort((a, b) => a.position - b.position);
    if (region.chart.periodic[along]) stops.push(...stops.slice(0, 1).map((stop) => ({ ...stop, step: 0 })));
    else {
      if (low > -Infinity) stops.unshift({ position: low, step: 0, vertex: () => this.pole(-1, low) });
      if (high < Infinity) stops.push({ position: high, step: 0, vertex: () => this.pole(-2, high) });
    }
    let winding = high < Infinity ? region.windingAt(axis === 0 ? [value, high] : [high, value]) : 0;
    for (const { step } of stops) winding -= step;
    for (let i = 1; i < stops.length; i++) {
      winding += stops[i - 1].step;
      if (winding <= 0) continue;
      const k = grid.indexOf(along, stops[i - 1].position);
      const [left, right] =
        axis === 0 ? [grid.cell(line, k), grid.cell(line + 1, k)] : [grid.cell(k, line + 1), grid.cell(k, line)];
      const [a, b] = [stops[i - 1].vertex(), stops[i].vertex()];
      const [from, to] = this.sense ? [a, b] : [b, a];
      if (from === to) continue;
      append(this.cells, left, { from, to, cell: left, onGrid: true });
      append(this.cells, right, { from: to, to: from, cell: right, onGrid: true });
    }
  }

  private node(i: number, j: number): number {
    const [us, vs] = this.grid.lines;
    const key = i * vs.length + j;
    const vertex = this.nodes.get(key) ?? this.mesh.points.push(this.grid.region.chart.jet(us[i], vs[j]).point) - 1;
    this.nodes.set(key, vertex);
    return vertex;
  }

  /** The face's own vertex there, if an edge ends at the pole. */
  private pole(key: number, v: number): number {
    const { chart, borders } = this.grid.region;
    let vertex = this.nodes.get(key);
    if (vertex !== undefined) return vertex;
    const { point } = chart.jet(0, v);
    const edge = borders.find(({ from, to }) => from[1] === v || to[1] === v)?.edge;
    const end = edge && distance(edge.start.point, point) < distance(edge.end.point, point) ? 0 : -1;
    vertex = (edge && this.mesh.sampled(edge).vertices.at(end)) ?? this.mesh.points.push(point) - 1;
    this.nodes.set(key, vertex);
    return vertex;
  }

  private fill(cell: number, strokes: readonly Stroke[]): void {
    const { points, triangles } = this.mesh;
    const { du, dv } = this.grid.region.chart.jet(...this.grid.middleOf(cell));
    const normal = scale(normalize(cross(du, dv)), this.sense ? 1 : -1);
    const first = perpendicular(normal);
    const x = normalize(sub(first, scale(cross(normal, first), 0.3719)));
    const y = cross(normal, x);
    const cornerOf = ({ from }: Stroke): Corner => {
      const offset = sub(points[from], points[strokes[0].from]);
      return { vertex: from, x: dot(offset, x), y: dot(offset, y) };
    };
    const rings = this.cyclesOf(strokes).map((cycle) => ({
      corners: cycle.map(cornerOf),
      outer: cycle.some(({ onGrid }) => onGrid),
    }));
    // A face is connected, so a ring that keeps off the grid is a hole unless the whole face lies in this cell.
    if (!rings.some(({ outer }) => outer)) {
      rings.reduce((a, b) => (twiceAreaOf(b.corners) > twiceAreaOf(a.corners) ? b : a)).outer = true;
    }
    const polygons = rings.filter(({ outer }) => outer).map(({ corners }) => ({ corners, holes: [] as Corner[][] }));
    for (const { corners: hole } of rings.filter(({ outer }) => !outer)) {
      (polygons.find(({ corners }) => polygons.length === 1 || encloses(corners, hole[0])) ?? polygons[0]).holes.push(
        hole,
      );
    }
    const own: number[] = [];
    for (const { corners, holes } of polygons) clipEars(corners, holes, own);
    if (this.grid.region.chart.kind !== 'plane') layFlat(own, points, normal);
    for (const vertex of own) triangles.push(vertex);
  }

  private cyclesOf(strokes: readonly Stroke[]): Stroke[][] {
    const leaving = new Map<number, Stroke[]>();
    for (const stroke of strokes) append(leaving, stroke.from, stroke);
    const cycles: Stroke[][] = [];
    for (const first of strokes) {
      const cycle: Stroke[] = [];
      for (let stroke: Stroke | undefined = first; stroke && !stroke.used;) {
        stroke.used = true;
        cycle.push(stroke);
        const choices: Stroke[] = (leaving.get(stroke.to) ?? []).filter((each) => each === first || !each.used);
        const follower: Stroke | undefined = stroke.next;
        stroke = choices.find((each) => each === follower) ?? choices.find((each) => each.onGrid) ?? choices.at(0);
        if (!stroke) throw new RefusalError('a face cannot be cut into triangles', this.mesh.points[first.from]);
      }
      if (cycle.length > 0) cycles.push(cycle);
    }
    return cycles;
  }
}
