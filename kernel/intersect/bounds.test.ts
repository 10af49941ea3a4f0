import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import * as g from '../geometry/public.js';
import { cross, dot, scale, type Vec3 } from '../math/vec3.js';
import { intersectSurfaces, type IntersectionBranch } from './public.js';
import { floor, heightField, meet } from './testing/fixtures.js';

/** Fixed-point numbers with 240 binary places: some 70 digits. */
const PLACES = 240n;
const wide = (x: number) => BigInt(Math.round(x * 2 ** 240));
const narrow = (x: bigint) => Number(x) / 2 ** 240;

function casteljau(rows: bigint[][], t: bigint): bigint[] {
  if (rows.length === 1) return rows[0];
  return casteljau(
    rows.slice(1).map((row, i) => row.map((x, c) => rows[i][c] + ((t * (x - rows[i][c])) >> PLACES))),
    t,
  );
}

function widePoint({ net, counts: [rows, columns] }: g.NurbsSurface, u: bigint, v: bigint) {
  const control = (i: number, j: number) => [0, 1, 2, 3].map((c) => wide(net[4 * (i * columns + j) + c]));
  const column = Array.from({ length: rows }, (_, i) =>
    casteljau(
      Array.from({ length: columns }, (_, j) => control(i, j)),
      v,
    ),
  );
  const [x, y, z, w] = casteljau(column, u);
  return [x, y, z].map((c) => (c << PLACES) / w);
}

/** The distance from the branch's point at t to the true intersection in its normal plane, found to 40 digits. */
function trueError(a: g.NurbsSurface, b: g.NurbsSurface, { curve, preimage }: IntersectionBranch, t: number) {
  const given = curve.point(t).map(wide);
  const uvs = preimage(t) as [number, number][];
  const frames = [a, b].map((surface, k) => surface.derivatives(...uvs[k], 1));
  const [m, n] = frames.map(([[, dv], [du]]) => cross(du, dv));
  const way = cross(m, n);
  const at = uvs.map((uv) => uv.map(wide));
  const less = (p: bigint[], q: bigint[]) => p.map((x, c) => narrow(x - q[c])) as unknown as Vec3;
  for (let round = 0; round < 30; round++) {
    const [p, q] = [a, b].map((surface, k) => widePoint(surface, at[k][0], at[k][1]));
    if (Math.hypot(...less(p, q)) < 1e-40) return Math.hypot(...less(p, given));
    const move = scale(cross(way, m), dot(n, less(q, p)) / dot(way, way));
    frames.forEach(([[, dv], [du]], k) => {
      const [normal, offset] = [[m, n][k], k ? less(p, q) : [0, 0, 0]];
      const wanted = move.map((x, c) => x + offset[c]) as unknown as Vec3;
      at[k][0] += wide(dot(cross(dv, normal), wanted) / dot(normal, normal));
      at[k][1] += wide(dot(cross(normal, du), wanted) / dot(normal, normal));
    });
  }
  throw new Error("Newton's method did not settle");
}

const along = ({ curve: { domain } }: IntersectionBranch, count: number) =>
  Array.from({ length: count }, (_, i) => domain[0] + ((i + 0.37) / count) * (domain[1] - domain[0]));

describe('error bounds', () => {
  const grid = <T>(cell: fc.Arbitrary<T>) =>
    fc.array(fc.array(cell, { minLength: 4, maxLength: 4 }), { minLength: 4, maxLength: 4 });
  const patch = fc
    .tuple(grid(fc.noBias(fc.integer({ min: -900, max: 900 }))), grid(fc.noBias(fc.integer({ min: 5, max: 20 }))))
    .map(([heights, weights]) =>
      g.NurbsSurface.bezier(
        heights.map((row, i) => row.map((z, j): Vec3 => [i, j, z / 1000])),
        weights,
      ),
    );

  it.each([1e-5, 1e-8, 1e-11])(
    'hold against 70-digit arithmetic, and are near the accuracy %d that was asked',
    (accuracy) => {
      let [checked, closest] = [0, 0];
      for (const [a, b] of fc.sample(fc.tuple(patch, patch), { seed: 7, numRuns: 3 })) {
        const { branches, unproved } = intersectSurfaces(a, b, { accuracy, tolerance: accuracy / 100 });
        expect(unproved).toEqual([]);
        for (const branch of branches) {
          expect(branch.errorBound).toBeLessThan(4 * accuracy + 5e-9);
          for (const t of along(branch, 15)) {
            closest = Math.max(closest, trueError(a, b, branch, t) / branch.errorBound);
            checked++;
          }
        }
      }
      expect(checked).toBeGreaterThan(50);
      expect(closest).toBeLessThan(1);
      expect(closest).toBeGreaterThan(1e-5);
    },
  );

  it('hold where the second surface is used by its equation, down to a tiny loop', () => {
    for (const depth of [0.25, 2 ** -20]) {
      const { branches, unproved } = intersectSurfaces(
        heightField([
          [1, 2, 0],
          [1, 0, 2],
        ]),
        floor(depth),
        { accuracy: 1e-5 },
      );
      expect(unproved).toEqual([]);
      for (const t of along(branches[0], 200)) {
        const [x, y, z] = branches[0].curve.point(t);
        expect(Math.hypot(Math.hypot(x, y) - Math.sqrt(depth), z - depth)).toBeLessThan(branches[0].errorBound);
      }
    }
  });
});

/** Mukundan et al. (2004) give the degrees, the perturbations and the errors reached, but not the control points. */
describe('the examples of Mukundan et al.', () => {
  const bicubic = heightField([
    [0.2, 3, 0],
    [0.1, 3, 3],
    [0.5, 2, 0],
    [-0.3, 1, 2],
    [-0.1, 0, 3],
  ]);
  const raised = (z: number) =>
    heightField(
      [
        [0.1, 3, 0],
        [-0.3, 1, 2],
        [0.6, 0, 2],
        [z, 0, 0],
      ],
      1.2,
      [3, 2],
    );
  const relativeError = ({ branches }: ReturnType<typeof meet>) =>
    Math.max(...branches.map(({ errorBound }) => errorBound)) / 2;

  it('traces two bicubics that cross, far within their error of 0.0035', () => {
    const result = meet(
      bicubic,
      heightField(
        [
          [0.3, 3, 3],
          [0.8, 0, 1],
          [0.1, 0, 0],
        ],
        1.2,
      ),
    );
    expect([result.counts, result.unproved]).toEqual([[1, 0, 0, 0], []]);
    expect(relativeError(result)).toBeLessThan(1e-7);
  });

  it('traces two cubic-quadratic patches that touch along a curve, far within their error of 0.005', () => {
    const result = meet(
      heightField([
        [0.2, 3, 0],
        [1, 0, 2],
        [-0.6, 1, 1],
        [0.09, 2, 0],
      ]),
      heightField(
        [
          [0.2, 3, 0],
          [0, 0, 2],
        ],
        1.2,
      ),
    );
    expect(result.branches.map(({ contact }) => contact)).toEqual(['tangent']);
    expect(relativeError(result)).toBeLessThan(1e-7);
  });

  it.each([0.03, 0.0003, 0.000003, -0.000003, -0.0003, -0.03])(
    'proves which way the node opens at a perturbation of %d',
    (z) => {
      const { counts, branches, unproved } = meet(bicubic, raised(z));
      expect([counts, unproved]).toEqual([[2, 0, 0, 0], []]);
      // Raising the second patch leaves one branch on each side in x; lowering it, in y.
      const sides = branches.map((branch) => [
        ...new Set(along(branch, 50).map((t) => branch.preimage(t)[0]![z > 0 ? 0 : 1] > 0.5)),
      ]);
      expect(sides.flat().sort()).toEqual([false, true]);
    },
  );

  it('reports the singular point without a perturbation', () => {
    const { counts, vertices, unproved } = meet(bicubic, raised(0));
    expect(counts).toEqual([1, 0, 0, 1]);
    for (const t of vertices.find(({ kind }) => kind === 'node')!.uvA!) expect(t).toBeCloseTo(0.5, 9);
    expect(unproved.length).toBeGreaterThan(0);
    expect(Math.max(...unproved.map(({ radius }) => radius))).toBeLessThan(1e-2);
  });
});
