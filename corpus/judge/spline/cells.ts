import type { NurbsPatch, Point } from '../../format/index.js';
import { Patch, type Basis, type Jet } from '../geometry/splines.js';
import { boxOfPoints, diagonal, widen, type Box } from '../space/box.js';
import { along, cross, dot, epsilon, minus, norm, normalize } from '../space/vectors.js';

export type Range = readonly [low: number, high: number];

/** A rectangle of a patch's parameters, within one span each way, over which the patch turns little. */
export interface Cell {
  /** The part of the whole patch, between creases, that the cell is in. */
  patch: Patch;
  u: Range;
  v: Range;
  middle: Jet;
  /** The unit normal at the middle, along du × dv. */
  normal: Point;
  /** The cell lies in `box`, and within `thickness` of its tangent plane at the middle. */
  box: Box;
  thickness: number;
  size: number;
}

/** How far, in radians, a cell's normal and its tangents may turn from one side to the other. */
const mostTurn = 0.6;
/** At a cusp or a fold, no cell is small enough. */
const mostSplits = 10;

export function cellsOf(spline: NurbsPatch): Cell[] {
  const spans = ({ breaks }: Basis) => breaks.slice(1).map((high, i): Range => [breaks[i], high]);
  return smoothParts(new Patch(spline)).flatMap((patch) =>
    spans(patch.u).flatMap((u) => spans(patch.v).flatMap((v) => divide(patch, u, v, 0))),
  );
}

/** Cuts a patch at each knot at which it may have a crease. */
function smoothParts(whole: Patch): Patch[] {
  const { points, weights } = whole.spline;
  const stretches = ({ knots, degree, breaks, count }: Basis) => {
    const creases = breaks.slice(1, -1).filter((knot) => knots.lastIndexOf(knot) - knots.indexOf(knot) + 1 >= degree);
    const starts = [0, ...creases.map((knot) => knots.lastIndexOf(knot) - degree)];
    const ends = [...creases.map((knot) => knots.indexOf(knot)), count];
    return starts.map((from, i) => ({ from, to: ends[i], knots: knots.slice(from, ends[i] + degree + 1) }));
  };
  return stretches(whole.u).flatMap((rows) =>
    stretches(whole.v).map((columns) => {
      const part = <T>(net: readonly (readonly T[])[]) =>
        net.slice(rows.from, rows.to).map((row) => row.slice(columns.from, columns.to));
      return new Patch({
        points: part(points),
        weights: weights && part(weights),
        degree: [whole.u.degree, whole.v.degree],
        knots: [rows.knots, columns.knots],
      });
    }),
  );
}

function divide(patch: Patch, u: Range, v: Range, splits: number): Cell[] {
  const steps = ([low, high]: Range, { degree }: Basis) =>
    Array.from({ length: degree + 2 }, (_, i) => low + ((high - low) * i) / (degree + 1));
  const rows = steps(u, patch.u).map((a) => steps(v, patch.v).map((b) => patch.jet(a, b)));
  const columns = rows[0].map((_, j) => rows.map((row) => row[j]));
  const box = boxOfPoints(rows.flat().map(({ point }) => point));
  const size = diagonal(box);
  // At a pole, a tangent is nothing but rounding.
  const least = { du: (1e-7 * size) / (u[1] - u[0]), dv: (1e-7 * size) / (v[1] - v[0]) };
  const turnAlong = (line: Jet[]) => {
    const regular = line.filter(({ du, dv }) => norm(du) > least.du && norm(dv) > least.dv);
    const frames = regular.map(({ du, dv }) => [du, dv, cross(du, dv)].map(normalize));
    const step = (i: number) => Math.max(...frames[i].map((axis, k) => norm(minus(axis, frames[i + 1][k]))));
    return frames.slice(1).reduce((sum, _, i) => sum + step(i), 0);
  };
  const [byU, byV] = [columns, rows].map((lines) => Math.max(...lines.map(turnAlong)));
  if (Math.max(byU, byV) > mostTurn && splits < mostSplits) {
    const halves = ([low, high]: Range): Range[] => [
      [low, (low + high) / 2],
      [(low + high) / 2, high],
    ];
    return byU > byV
      ? halves(u).flatMap((half) => divide(patch, half, v, splits + 1))
      : halves(v).flatMap((half) => divide(patch, u, half, splits + 1));
  }
  const middle = patch.jet((u[0] + u[1]) / 2, (v[0] + v[1]) / 2);
  const normal = normalize(cross(middle.du, middle.dv));
  if (norm(normal) === 0) return [];
  // Between samples, a curve strays by an eighth of their second difference. Twice that is taken.
  const bends = (lines: Jet[][]) =>
    lines.flatMap((line) =>
      line
        .slice(2)
        .map(({ point }, i) => along(minus(point, line[i + 1].point), minus(line[i + 1].point, line[i].point), -1)),
    );
  const [rowBends, columnBends] = [bends(rows), bends(columns)];
  const rounding = 16 * epsilon * (norm(middle.point) + size);
  const bulge = (of: (bend: Point) => number) =>
    (Math.max(...rowBends.map(of)) + Math.max(...columnBends.map(of))) / 4 + rounding;
  const height = (vector: Point) => Math.abs(dot(normal, vector));
  const thickness = Math.max(...rows.flat().map(({ point }) => height(minus(point, middle.point)))) + bulge(height);
  return [{ patch, u, v, middle, normal, box: widen(box, bulge(norm)), thickness, size }];
}
