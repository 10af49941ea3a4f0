import { InputError, requireFinite } from '../../math/errors.js';
import { distance, type Vec3 } from '../../math/vec3.js';

/** How the parameter advances from point to point: by their distance, by its square root, or evenly. */
export type Spacing = 'chord' | 'centripetal' | 'uniform';

const EXPONENTS: Record<Spacing, number> = { chord: 1, centripetal: 0.5, uniform: 0 };

/** Rows of points, the same number in each. A curve's points are rows of one. */
export type PointGrid = readonly (readonly Vec3[])[];

export interface Sites {
  /** One for each row, from 0 to 1. A row that repeats the one before shares its parameter. */
  readonly parameters: number[];
  /** The rows that are not repeats, by index. */
  readonly distinct: number[];
}

export function requirePoints(parameter: string, points: readonly Vec3[]): void {
  if (points.length < 2) throw new InputError(parameter, `needs at least 2 points, but has ${points.length}`);
  points.forEach((point, i) => {
    if (point.length !== 3) throw new InputError(`${parameter}[${i}]`, 'needs three coordinates');
    requireFinite(`${parameter}[${i}]`, ...point);
  });
}

export function requireGrid(grid: PointGrid): void {
  if (grid.length < 2) throw new InputError('points', `needs at least 2 rows, but has ${grid.length}`);
  grid.forEach((row, i) => {
    requirePoints(`points[${i}]`, row);
    if (row.length !== grid[0].length) {
      throw new InputError(`points[${i}]`, `has ${row.length} points, but the first row has ${grid[0].length}`);
    }
  });
}

/** Parameters for the rows. Rows that differ by less than the parameter can resolve count as repeats. */
export function sitesOf(rows: PointGrid, spacing: Spacing = 'chord'): Sites {
  if (!Object.hasOwn(EXPONENTS, spacing)) {
    throw new InputError('spacing', `must be "chord", "centripetal" or "uniform", but is "${spacing}"`);
  }
  const apart = (i: number, k: number): number =>
    rows[i].reduce((most, point, j) => Math.max(most, distance(point, rows[k][j])), 0);
  const length = rows.reduce((sum, _, i) => (i > 0 ? sum + apart(i - 1, i) : 0), 0);
  if (length === 0) throw new InputError('points', 'needs at least 2 different points in each direction');
  const distinct = [0];
  const sums = [0];
  for (let i = 1; i < rows.length; i++) {
    const step = apart(distinct[distinct.length - 1], i);
    const repeat = step <= 16 * Number.EPSILON * length;
    if (!repeat) distinct.push(i);
    sums.push(sums[i - 1] + (repeat ? 0 : step ** EXPONENTS[spacing]));
  }
  return { parameters: sums.map((sum) => sum / sums[rows.length - 1]), distinct };
}

export function polylineLength(points: readonly Vec3[]): number {
  return points.reduce((sum, point, i) => (i > 0 ? sum + distance(points[i - 1], point) : 0), 0);
}
