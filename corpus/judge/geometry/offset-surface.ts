import { surfaceOffsetPayload, type OffsetCase, type SurfaceOffsetPayload } from '../../format/geometry/offset-case.js';
import type { NurbsPatch, Point, Point2 } from '../../format/index.js';
import type { Reference } from '../reference.js';
import { figure } from '../solid/truth.js';
import { BoxTree } from '../space/box-tree.js';
import { boxOfPoints } from '../space/box.js';
import { along, cross, dot, minus, norm, times } from '../space/vectors.js';
import { checkCounts, extentOf, payloadOf, referenceOf, reject, some, type Findings } from './findings.js';
import { evenly, gap, gapToSegment, hollow, most } from './search.js';
import { Patch } from './splines.js';

/** An answer is held to the bound that it states, which may not be looser than the case asks. */
export function heldBound(stated: number, accuracy: number): number {
  return stated <= accuracy
    ? stated
    : reject('bound', `the stated bound ${figure(stated)} is looser than the ${figure(accuracy)} asked for`);
}

export function checkCritical(stated: number | null, curvature: number, size: number, relative: number): void {
  if (Math.abs((stated === null ? 0 : 1 / stated) - curvature) <= relative * (curvature + 1 / size)) return;
  reject('critical-distance', `the least radius of curvature is ${1 / curvature}, not ${stated ?? Infinity}`);
}

const cells = 15;

interface Node {
  readonly at: Point2;
  readonly point: Point;
  /** The factors 1 − dκ, least first. */
  readonly stretches: number[];
}

/** The offset of a patch by its definition, over the unit square. */
export class TrueSheet {
  readonly patch: Patch;
  readonly grid: Node[][];

  constructor(
    spline: NurbsPatch,
    readonly distance: number,
  ) {
    this.patch = new Patch(spline);
    this.grid = evenly(cells).map((a) => evenly(cells).map((b) => this.node([a, b])));
  }

  node(at: Point2): Node {
    const { point, normal, curvatures } = this.patch.shape(...this.patch.place(...at));
    return {
      at,
      point: along(point, normal, this.distance),
      stretches: curvatures.map((bend) => 1 - this.distance * bend).sort((a, b) => a - b),
    };
  }

  shares([u, v]: Point2): Point2 {
    const [[u0, v0], [u1, v1]] = [this.patch.place(0, 0), this.patch.place(1, 1)];
    return [(u - u0) / (u1 - u0), (v - v0) / (v1 - v0)];
  }

  /** The node with the least stretch, refined from the lowest hollows of the grid and from any `hints`. */
  tightest(hints: readonly Point2[] = []): Node {
    const lower = (a: Node, b: Node) => a.stretches[0] - b.stretches[0];
    const hollows = this.grid.flatMap((row, i) =>
      row.filter((node, j) =>
        [-1, 0, 1].every((k) => [-1, 0, 1].every((l) => lower(node, this.grid[i + k]?.[j + l] ?? node) <= 0)),
      ),
    );
    const starts = [
      ...hollows
        .sort(lower)
        .slice(0, 3)
        .map(({ at }) => at),
      ...hints,
    ];
    return starts
      .map((start) => this.node(hollow((at) => this.node(at).stretches[0], start, 0.5 / cells, 1e-6)))
      .sort(lower)[0];
  }
}

export function judgeSurfaceOffset(
  { offset: { distance, accuracy }, expect }: OffsetCase,
  spline: NurbsPatch,
): Reference {
  const extent = extentOf(spline.points.flat(), Math.abs(distance));
  const truth = new TrueSheet(spline, distance);
  return referenceOf(extent, accuracy, (answer, findings) => {
    const payload = payloadOf(surfaceOffsetPayload, answer);
    const bound = heldBound(payload.errorBound, accuracy);
    const result = new Patch(payload.surface);
    for (const { at, point } of truth.grid.flat()) {
      findings.off(
        'bound',
        'the approximation misses the offset',
        gap(result.point(...truth.patch.place(...at)), point),
        point,
        bound,
      );
    }
    // The kernel may point out a tighter place than the judge's grid shows; the judge measures it for itself.
    const tightest = truth.tightest(payload.criticalAt ? [truth.shares(payload.criticalAt)] : []);
    checkCritical(
      payload.criticalDistance,
      Math.max(0, (1 - tightest.stretches[0]) / Math.abs(distance)),
      extent.size,
      1e-4,
    );
    checkRidges(truth, tightest, payload, findings);
    checkDoubleCurves(truth, payload, findings);
    checkCounts(expect, { ridges: payload.ridges.length, crossings: payload.crossings.length });
  });
}

function checkRidges(truth: TrueSheet, tightest: Node, { ridges }: SurfaceOffsetPayload, findings: Findings): void {
  const reported = ridges.flat().map(({ point, uv }) => ({ point, at: truth.shares(uv) }));
  for (const { point, at } of some(reported, 60)) {
    const node = truth.node(at);
    findings.off('ridges', 'a ridge is off the offset', gap(node.point, point), point);
    // Where curvature jumps at a knot, it may jump past the critical value.
    const beside = () => [-1e-9, 1e-9].map((step) => truth.node([at[0] + step, at[1] + step]).stretches);
    const folds = (k: number) => Math.abs(node.stretches[k]) <= 1e-6 || beside()[0][k] * beside()[1][k] <= 0;
    if (!folds(0) && !folds(1))
      reject('ridges', `there is no ridge here: 1 − κd is ${node.stretches.map(figure).join(' and ')}`, point);
  }
  const isClear = (a: number, b: number, margin: number) => Math.min(a, b) < -margin && Math.max(a, b) > margin;
  if (
    reported.length === 0 &&
    isClear(tightest.stretches[0], most(truth.grid.flat().map((node) => node.stretches[0])), 1e-6)
  ) {
    reject('ridges', 'the offset folds, but no ridge was found', tightest.point);
  }
  for (const [a, b] of stepsOf(truth.grid)) {
    if (![0, 1].some((k) => isClear(a.stretches[k], b.stretches[k], 0.02))) continue;
    if (!reported.some(({ at }) => Math.hypot(at[0] - a.at[0], at[1] - a.at[1]) < 2 / cells))
      reject('ridges', 'a ridge was missed', a.point);
  }
}

/** Each pair of neighbouring nodes. */
const stepsOf = (grid: readonly Node[][]): Node[][] =>
  grid.flatMap((row, i) =>
    row.flatMap((node, j) => [grid.at(i + 1)?.[j], row.at(j + 1)].flatMap((next) => (next ? [[node, next]] : []))),
  );

function checkDoubleCurves(truth: TrueSheet, { crossings }: SurfaceOffsetPayload, findings: Findings): void {
  for (const { point, uv } of some(crossings.flat(), 60)) {
    const [a, b] = uv.map((place) => truth.node(truth.shares(place)));
    if (Math.hypot(a.at[0] - b.at[0], a.at[1] - b.at[1]) < 1e-9)
      reject('crossings', 'a crossing has one place twice', point);
    findings.off(
      'crossings',
      'a crossing is off the offset',
      Math.max(gap(a.point, point), gap(b.point, point)),
      point,
    );
  }
  const chords = crossings.flatMap((curve) => curve.map(({ point }, i) => [curve[Math.max(0, i - 1)].point, point]));
  const isReported = (point: Point) =>
    chords.some(([a, b]) => gapToSegment(point, a, b) <= gap(a, b) / 2 + 1e-3 * findings.extent.size);
  const triangles = truth.grid.slice(1).flatMap((row, i) =>
    row.slice(1).flatMap((node, j) => [
      [truth.grid[i][j], row[j], truth.grid[i][j + 1]],
      [node, truth.grid[i][j + 1], row[j]],
    ]),
  );
  const tree = new BoxTree(triangles.map((nodes) => ({ nodes, box: boxOfPoints(nodes.map(({ point }) => point)) })));
  for (const [from, to] of stepsOf(truth.grid)) {
    for (const { nodes } of tree.search(boxOfPoints([from.point, to.point]))) {
      if (Math.hypot(nodes[0].at[0] - from.at[0], nodes[0].at[1] - from.at[1]) < 3 / cells) continue;
      const point = pierced(truth, from, to, nodes, findings.extent.rounding, isReported);
      if (point && !isReported(point)) reject('crossings', 'a self-intersection was missed', point);
    }
  }
}

/** Where the offset under a step passes clearly through that under a triangle, by Newton's method with differences. */
function pierced(
  truth: TrueSheet,
  from: Node,
  to: Node,
  [a, b, c]: Node[],
  rounding: number,
  isKnown: (point: Point) => boolean,
): Point | undefined {
  const onStep = (s: number) =>
    truth.node([from.at[0] + s * (to.at[0] - from.at[0]), from.at[1] + s * (to.at[1] - from.at[1])]).point;
  const placeOf = (x: number, y: number): Point2 => [
    a.at[0] + x * (b.at[0] - a.at[0]),
    a.at[1] + y * (c.at[1] - a.at[1]),
  ];
  const onTriangle = (x: number, y: number) => truth.node(placeOf(x, y)).point;
  let shares: Point = [0, 0, 0];
  let [miss, columns] = [
    minus(from.point, a.point),
    [minus(from.point, to.point), minus(b.point, a.point), minus(c.point, a.point)],
  ];
  for (let round = 0; round < 10; round++) {
    const [p, q, r] = columns;
    const volume = dot(p, cross(q, r));
    if (!(Math.abs(volume) > 0.05 * norm(p) * norm(cross(q, r)))) return undefined;
    shares = along(shares, [dot(miss, cross(q, r)), dot(p, cross(miss, r)), dot(p, cross(q, miss))], 1 / volume);
    const [s, x, y] = shares;
    if (Math.min(s, x, y) < 0 || s > 1 || x + y > 1) return undefined;
    const [here, there] = [onStep(s), onTriangle(x, y)];
    if (isKnown(here)) return undefined;
    miss = minus(here, there);
    // The two sides of a closed surface's seam are not a crossing, and neither is a touch at the border.
    if (norm(miss) <= 100 * rounding)
      return placeOf(x, y).every((share) => share > 0.01 && share < 0.99) ? here : undefined;
    const h = 1e-6;
    columns = [minus(here, onStep(s + h)), minus(onTriangle(x + h, y), there), minus(onTriangle(x, y + h), there)].map(
      (step) => times(step, 1 / h),
    );
  }
  return undefined;
}
