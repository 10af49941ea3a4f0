import earcut from 'earcut';
import { ringArea, type Point, type Point2 } from '../../format/index.js';
import { dot, minus } from '../space/vectors.js';
import { negligible, stopsAcross, type Fineness } from './fineness.js';
import { between } from './frame.js';
import { groupBy, leastBy } from './groups.js';
import { fillOutTo, loopsOf, next } from './loops.js';
import { mix, type Region } from './region.js';
import { normalOf, Plane, type Surface } from './surfaces.js';
import type { Node } from './trace.js';

/** As a share of a step across the face, the shortest edge that is halved for straying, and for turning. */
const shortest = { straying: 1 / 64, turning: 1 / 4 };
/** A triangle lower than this share of its base is flat, but for rounding. */
const flatness = 1e-11;

/**
 * Triangles over a region, counter-clockwise in its parameters. Their boundary is the region's, side for side, even
 * where coarse sides cross one another: some triangles are then turned over, and cancel. So a body's mesh is always closed.
 */
export class Triangulation {
  readonly nodes: Node[] = [];
  /** Three nodes for each triangle. A half-edge has the number of the corner at which it starts. */
  readonly corners: number[] = [];
  /** For each half-edge, the one that runs back along it; -1 on the region's boundary. */
  readonly twins: number[] = [];
  /** The furthest that the middle of a chord was left from the surface. */
  stray = 0;
  /** The nodes in steps across the face, so that a triangle that looks round is as curved one way as the other. */
  private readonly places: Point2[] = [];
  private readonly frames: ({ point: Point; normal: Point } | undefined)[] = [];
  private readonly scale: number[];

  constructor(
    private readonly surface: Surface,
    private readonly region: Region,
    private readonly fineness: Fineness,
  ) {
    const { low, high, sides } = region;
    const flat = surface instanceof Plane;
    const steps = (axis: number) => stopsAcross(surface, low, high, axis, fineness).length - 1;
    this.scale = [0, 1].map((axis) => (flat || high[axis] === low[axis] ? 1 : steps(axis) / (high[axis] - low[axis])));
    const numbers = new Map<Node, number>();
    const numberOf = (node: Node) => numbers.get(node) ?? numbers.set(node, this.add(node)).get(node) ?? 0;
    const boundary = sides.map(({ from, to }) => [numberOf(from), numberOf(to)]).filter(([from, to]) => from !== to);
    this.fill(loopsOf(boundary, this.places));
    // Earcut passes over corners that are flat, and gives up on rings that cross.
    fillOutTo(boundary, this.corners, this.places);
    this.join(boundary);
    this.relax([...this.corners.keys()]);
    if (!flat) this.refine();
  }

  private add(node: Node): number {
    const { region, scale } = this;
    this.places.push([(node.uv[0] - region.low[0]) * scale[0], (node.uv[1] - region.low[1]) * scale[1]]);
    return this.nodes.push(node) - 1;
  }

  private fill(loops: number[][]): void {
    const rings = loops.map((loop) => {
      const points = loop.map((node) => this.places[node]);
      return { loop, points, area: ringArea(points) };
    });
    const outers = rings.filter(({ area }) => area > 0);
    const holes = groupBy(
      rings.filter(({ area }) => area < 0),
      ({ points }) =>
        leastBy(outers, (outer) =>
          outers.length === 1 || encloses(outer.points, mix(points[0], points[1], 0.5)) ? outer.area : Infinity,
        ),
    );
    for (const outer of outers) {
      const parts = [outer, ...(holes.get(outer) ?? [])];
      const nodes = parts.flatMap(({ loop }) => loop);
      let start = 0;
      const starts = parts.slice(0, -1).map(({ loop }) => (start += loop.length));
      for (const corner of earcut(
        parts.flatMap(({ points }) => points.flat()),
        starts,
      ))
        this.corners.push(nodes[corner]);
    }
  }

  private join(boundary: number[][]): void {
    const { corners, twins } = this;
    const count = this.nodes.length;
    const fixed = new Set(boundary.map(([from, to]) => from * count + to));
    const waiting = new Map<number, number>();
    corners.forEach((from, half) => {
      const to = corners[next(half)];
      twins[half] = -1;
      if (fixed.delete(from * count + to)) return;
      const twin = waiting.get(to * count + from);
      if (twin === undefined) return void waiting.set(from * count + to, half);
      waiting.delete(to * count + from);
      this.link(half, twin);
    });
  }

  private link(half: number, twin: number): void {
    this.twins[half] = twin;
    if (twin >= 0) this.twins[twin] = half;
  }

  /** Lawson's flips, which make the triangles Delaunay's. `flipped` is told of each new edge. */
  private relax(pending: number[], flipped?: number[]): void {
    const { corners, twins, places } = this;
    for (let half = pending.pop(); half !== undefined; half = pending.pop()) {
      const twin = twins[half];
      if (twin < 0) continue;
      const [before, twinBefore] = [next(next(half)), next(next(twin))];
      const [left, right] = [corners[before], corners[twinBefore]];
      if (!isBetterFlipped(places[corners[half]], places[corners[twin]], places[left], places[right])) continue;
      const [outer, twinOuter] = [twins[before], twins[twinBefore]];
      corners[half] = right;
      corners[twin] = left;
      this.link(half, twinOuter);
      this.link(twin, outer);
      this.link(before, twinBefore);
      pending.push(half, next(half), twin, next(twin));
      flipped?.push(before, half, twin);
    }
  }

  private refine(): void {
    const { corners, twins } = this;
    const fine = new Set<number>();
    const pending = [...corners.keys()];
    for (const half of pending) {
      if (twins[half] < 0) continue;
      const [a, b] = [corners[half], corners[next(half)]];
      const key = Math.min(a, b) * 2 ** 26 + Math.max(a, b);
      if (fine.has(key)) continue;
      const middle = this.middleIfCoarse(a, b, this.isUpright(half) && this.isUpright(twins[half]));
      if (middle) this.split(half, this.add(middle), pending);
      else fine.add(key);
    }
  }

  /** Halving a triangle that is flat or turned over only makes more of them. */
  private isUpright(half: number): boolean {
    const [a, b, c] = [half, next(half), next(next(half))].map((corner) => this.places[this.corners[corner]]);
    return turn(a, b, c) > flatness * ((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2);
  }

  private middleIfCoarse(a: number, b: number, mayHalve: boolean): Node | undefined {
    const { chord, angle } = this.fineness;
    const uv = mix(this.nodes[a].uv, this.nodes[b].uv, 0.5);
    const jet = this.surface.jet(uv[0], uv[1]);
    const [normal, first, second] = [normalOf(jet), this.frameAt(a), this.frameAt(b)];
    if (this.nodes[a].pole && this.nodes[a].pole === this.nodes[b].pole) return undefined;
    const away = Math.abs(dot(minus(jet.point, between(first.point, second.point, 0.5)), normal));
    const length = Math.hypot(this.places[a][0] - this.places[b][0], this.places[a][1] - this.places[b][1]);
    const turns = (node: number, end: Point) => !this.nodes[node].pole && dot(end, normal) < Math.cos(0.75 * angle);
    const coarse =
      (away > 1.5 * chord && length > shortest.straying) ||
      (length > shortest.turning &&
        (away > negligible * chord || length > 2) &&
        (turns(a, first.normal) || turns(b, second.normal)));
    if (coarse && mayHalve) return { uv, point: jet.point };
    this.stray = Math.max(this.stray, away);
    return undefined;
  }

  private frameAt(node: number): { point: Point; normal: Point } {
    const known = this.frames.at(node);
    if (known) return known;
    const jet = this.surface.jet(...this.nodes[node].uv);
    return (this.frames[node] = { point: jet.point, normal: normalOf(jet) });
  }

  /** Puts a node on an edge, so that its two triangles become four. */
  private split(half: number, node: number, changed: number[]): void {
    const { corners, twins } = this;
    const twin = twins[half];
    const rim: number[] = [];
    const [added, twinAdded] = [half, twin].map((each) => {
      const [after, start] = [next(each), corners.length];
      corners.push(node, corners[after], corners[next(after)]);
      twins.push(-1, -1, -1);
      corners[after] = node;
      this.link(start + 1, twins[after]);
      this.link(start + 2, after);
      rim.push(start + 1, next(after));
      changed.push(each, after, start, start + 1);
      return start;
    });
    this.link(half, twinAdded);
    this.link(twin, added);
    this.relax(rim, changed);
  }
}

function encloses(ring: readonly Point2[], [x, y]: Point2): boolean {
  const crossed = ring.filter((a, i) => {
    const b = ring[(i + 1) % ring.length];
    return a[1] > y !== b[1] > y && turn(a, b, [x, y]) > 0 === b[1] > y;
  });
  return crossed.length % 2 === 1;
}

const turn = (a: Point2, b: Point2, c: Point2): number => (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);

/** A flip must gain this share of the terms that decide it, so that rounding cannot flip an edge to and fro. */
const leastGain = 1e-10;

/** Whether the edge from a to b, which has `left` and `right` on its two sides, should join those two instead. */
function isBetterFlipped(a: Point2, b: Point2, left: Point2, right: Point2): boolean {
  const [ax, ay] = [a[0] - right[0], a[1] - right[1]];
  const [bx, by] = [b[0] - right[0], b[1] - right[1]];
  const [cx, cy] = [left[0] - right[0], left[1] - right[1]];
  const [aa, bb, cc] = [ax * ax + ay * ay, bx * bx + by * by, cx * cx + cy * cy];
  const [first, second] = [bx * cy - by * cx, cx * ay - cy * ax];
  const size = Math.max(cc, (a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2);
  if (Math.min(first, second) <= flatness * size) return false;
  const old = Math.min(bx * ay - by * ax, turn(a, b, left));
  const terms = [aa * first, bb * second, cc * (ax * by - ay * bx)];
  const sum = terms[0] + terms[1] + terms[2];
  return old <= flatness * size || sum > leastGain * (terms[0] + terms[1] + Math.abs(terms[2]));
}
