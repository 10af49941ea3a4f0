/** The interval projected polyhedron solver (Sherbrooke and Patrikalakis 1993), with Krawczyk's test for uniqueness. */
import { ROUNDOFF, type Bernstein } from './bernstein.js';
import { InputError, RefusalError } from './errors.js';
import { Interval } from './interval.js';
import { keepNotPositive } from './univariate.js';

type Box = [low: number, high: number][];

export interface Root {
  /** Every root in the unit box lies in one of the boxes returned. */
  box: Box;
  point: number[];
  /** Proved to hold exactly one root. Otherwise it may hold a multiple root, several roots, or a near miss. */
  unique: boolean;
}

export interface SolverOptions {
  /** Boxes are not narrowed below this width. */
  resolution?: number;
  /** Past this many boxes the solver throws a `RefusalError`, as it will on a curve of roots. */
  maxBoxes?: number;
}

interface Cell {
  system: Bernstein[];
  box: Box;
  steps: number;
}

/** All common roots, on the unit box, of at least as many polynomials as variables, for any coefficients within their errors. */
export function solvePolynomials(system: readonly Bernstein[], options: SolverOptions = {}): Root[] {
  const { resolution = 1e-13, maxBoxes = 20_000 } = options;
  const variables = system[0]?.degrees.length ?? 0;
  if (variables === 0 || system.length < variables || system.some(({ degrees }) => degrees.length !== variables)) {
    throw new InputError('system', 'needs polynomials in the same variables, and at least one for each variable');
  }
  const degrees = system[0].degrees.map((_, axis) => Math.max(1, ...system.map((f) => f.degrees[axis])));
  const raised = system.map((f) => f.raisedTo(degrees));
  const open: Cell[] = [{ system: raised, box: degrees.map(() => [0, 1]), steps: 0 }];
  const found: Box[] = [];
  for (let count = 0, cell = open.pop(); cell; cell = open.pop()) {
    if (++count > maxBoxes) throw new RefusalError(`the roots are not isolated within ${maxBoxes} boxes`);
    const next = step(cell, resolution);
    // Each step rounds the ends of the box once more than it rounds the polynomials' own.
    const drift = 4 * ROUNDOFF * cell.steps;
    if (next === 'final') found.push(cell.box.map(([low, high]) => [low - drift, high + drift]));
    else open.push(...next);
  }
  return mergeTouching(found, resolution)
    .map((box) => describe(raised, box))
    .sort((a, b) => a.point[0] - b.point[0]);
}

function step(cell: Cell, resolution: number): Cell[] | 'final' {
  if (cell.system.some((f) => !new Interval(...f.range()).contains(0))) return [];
  const combined = precondition(cell.system).system;
  const kept = project(combined.length > 1 ? [...combined, ...cell.system] : combined);
  if (!kept) return [];
  const widths = cell.box.map(([low, high]) => high - low);
  const widest = Math.max(...widths);
  const axis = widths.indexOf(widest);
  const informative = combined.filter((f) => f.magnitude > 3 * f.error).length;
  const stalled = kept[axis][1] - kept[axis][0] > 0.75;
  if (widest <= resolution || (stalled && informative < widths.filter((width) => width > 1e-3 * widest).length)) {
    return 'final';
  }
  if (!stalled) return [restrict(cell, kept)];
  const middle = (kept[axis][0] + kept[axis][1]) / 2;
  return [kept.with(axis, [middle, kept[axis][1]]), kept.with(axis, [kept[axis][0], middle])].map((part) =>
    restrict(cell, part),
  );
}

function restrict({ system, box, steps }: Cell, part: Box): Cell {
  return {
    system: system.map((f) => over(f, part)),
    box: box.map(([low, high], axis) => [low + part[axis][0] * (high - low), low + part[axis][1] * (high - low)]),
    steps: steps + 1,
  };
}

const over = (f: Bernstein, box: Box): Bernstein =>
  box.reduce((part, [low, high], axis) => part.restricted(axis, low, high), f);

/** The box that is left when each polynomial's control points are projected along each axis, if any is. */
function project(system: readonly Bernstein[]): Box | undefined {
  const kept: Box = system[0].degrees.map(() => [0, 1]);
  for (const f of system) {
    const slack = f.error + 2 * ROUNDOFF * f.magnitude;
    for (const [axis, n] of f.degrees.entries()) {
      const stride = f.stride(axis);
      const [least, most] = [new Float64Array(n + 1).fill(Infinity), new Float64Array(n + 1).fill(Infinity)];
      f.coefficients.forEach((value, k) => {
        const i = Math.floor(k / stride) % (n + 1);
        least[i] = Math.min(least[i], value - slack);
        most[i] = Math.min(most[i], -value - slack);
      });
      if (!keepNotPositive(least, n, kept[axis]) || !keepNotPositive(most, n, kept[axis])) return undefined;
    }
  }
  return kept;
}

/** The mean change of `f` from one side of the box to the other. */
function slope(f: Bernstein, axis: number): number {
  const { coefficients } = f.derivative(axis);
  return coefficients.reduce((sum, value) => sum + value, 0) / coefficients.length;
}

/**
 * An equivalent system in which equation i depends mostly on the variable `pivots[i]`, by Gauss–Jordan elimination on
 * the mean slopes. This makes the projections converge quadratically, and separates the equation of a tangency.
 */
function precondition(given: readonly Bernstein[]): { system: Bernstein[]; pivots: number[] } {
  const system = [...given];
  const slopes = system.map((f) => f.degrees.map((_, axis) => slope(f, axis)));
  const pivots = system.map(() => -1);
  for (let round = 0; round < slopes[0].length; round++) {
    let [row, axis, best] = [-1, -1, 0];
    slopes.forEach((entries, i) =>
      entries.forEach((entry, k) => {
        if (pivots[i] < 0 && !pivots.includes(k) && Math.abs(entry) > Math.max(best, system[i].error)) {
          [row, axis, best] = [i, k, Math.abs(entry)];
        }
      }),
    );
    if (row < 0) break;
    pivots[row] = axis;
    for (let i = 0; i < system.length; i++) {
      const factor = slopes[i][axis] / slopes[row][axis];
      // A large multiple of a nearly flat equation would drown the other in its error.
      if (i === row || factor === 0 || (pivots[i] >= 0 && Math.abs(factor) > 1e3)) continue;
      system[i] = system[i].minus(system[row].scaled(factor));
      slopes[i] = slopes[i].map((entry, k) => entry - factor * slopes[row][k]);
    }
  }
  return { system, pivots };
}

/** Joins boxes that lie no farther apart than their own sizes: they are pieces of one multiple root. */
function mergeTouching(boxes: Box[], resolution: number): Box[] {
  const near = (a: Box, b: Box): boolean =>
    a.every(([low, high], axis) => {
      const [otherLow, otherHigh] = b[axis];
      const gap = Math.max(low - otherHigh, otherLow - high);
      return gap <= resolution + Math.min(high - low, otherHigh - otherLow);
    });
  const merged: Box[] = [];
  for (let box of boxes) {
    for (let i = merged.length - 1; i >= 0; i--) {
      if (!near(box, merged[i])) continue;
      const [other] = merged.splice(i, 1);
      box = box.map(([low, high], axis) => [Math.min(low, other[axis][0]), Math.max(high, other[axis][1])]);
      i = merged.length;
    }
    merged.push(box);
  }
  return merged;
}

function describe(system: readonly Bernstein[], box: Box): Root {
  const point = box.map(([low, high]) => Math.min(1, Math.max(0, (low + high) / 2)));
  const width = Math.max(...box.map(([low, high]) => high - low));
  const radii = system.length === box.length ? [4 * width + 1e-10, 4 * width + 1e-6] : [];
  for (const radius of radii.filter((r) => r < 0.1)) {
    const wide: Box = point.map((x) => [x - radius, x + radius]);
    const image = krawczyk(system.map((f) => over(f, wide)));
    if (!image) continue;
    const reach = (axis: number): number => 2 * radius * image[axis] + 4 * ROUNDOFF;
    return { box: point.map((x, axis) => [x - reach(axis), x + reach(axis)]), point, unique: true };
  }
  return { box, point, unique: false };
}

/** If Newton's map takes the unit box into its own interior, there is exactly one root: how far from the centre it can be. */
function krawczyk(given: readonly Bernstein[]): number[] | undefined {
  const { system, pivots } = precondition(given);
  if (pivots.includes(-1)) return undefined;
  const centre = pivots.map(() => 0.5);
  const reach: number[] = [];
  for (const [row, f] of system.entries()) {
    const pivot = new Interval(slope(f, pivots[row]));
    let image = Interval.around(f.value(centre), f.valueError).over(pivot);
    for (let axis = 0; axis < centre.length; axis++) {
      const entry = new Interval(...f.derivative(axis).range()).over(pivot);
      image = image.plus(entry.minus(new Interval(axis === pivots[row] ? 1 : 0)).times(new Interval(-0.5, 0.5)));
    }
    if (!(image.magnitude < 0.5)) return undefined;
    reach[pivots[row]] = image.magnitude;
  }
  return reach;
}
