import { torus } from '../../corpus/families/geometry/meshes.js';
import * as kernel from '../../kernel/index.js';

/** A job at any size. `prepare` is not timed. */
export interface Workload {
  readonly name: string;
  /** What `size` counts, and its smaller value. */
  readonly input: string;
  readonly size: number;
  /** The most that its algorithm needs, and so the growth to expect for ten times the input. */
  readonly order: 'n' | 'n log n' | 'n²';
  prepare(size: number): () => unknown;
}

const range = (count: number): number[] => Array.from({ length: count }, (_, i) => i);
const noise = (i: number): number => Math.sin(12.9898 * i * i + 1);

/** A long wave: more points make it longer, not finer. */
const wave = (count: number): kernel.Vec3[] => range(count).map((i) => [i, Math.sin(i) + 0.3 * Math.sin(0.37 * i), 0]);
const waveCurve = (spans: number) => kernel.NurbsCurve.of({ points: wave(spans + 3), degree: 3 });

function sheet(count: number): kernel.Vec3[][] {
  return range(count / 3 + 3).map((i) => range(6).map((j) => [i, j, 0.4 * Math.sin(i) * Math.cos(j)]));
}

const ring = (triangles: number) =>
  kernel.torus({ major: 1, minor: 0.4, segments: 2 * Math.round(Math.sqrt(triangles / 8)) }).rotate([1, 2, 3], 40);

export const workloads: readonly Workload[] = [
  {
    name: 'offsetCurve',
    input: 'spans',
    size: 30,
    order: 'n log n',
    prepare: (size) => kernel.offsetCurve.bind(null, waveCurve(size), 1.5, { tolerance: 1e-5 }),
  },
  {
    name: 'offsetProfile',
    input: 'corners',
    size: 200,
    order: 'n log n',
    prepare(size) {
      const corners = range(size + 1).map((i): kernel.Vec3 => {
        const [angle, radius] = [(2 * Math.PI * (i % size)) / size, size / 6 + noise(i % size)];
        return [radius * Math.cos(angle), radius * Math.sin(angle), 0];
      });
      return kernel.offsetProfile.bind(null, [kernel.NurbsCurve.of({ points: corners, degree: 1 })], 0.6, {
        tolerance: 1e-5,
      });
    },
  },
  {
    name: 'offsetSurface',
    input: 'patches',
    size: 24,
    order: 'n log n',
    prepare: (size) =>
      kernel.offsetSurface.bind(null, kernel.NurbsSurface.of({ points: sheet(size), degree: [3, 3] }), 0.5, {
        tolerance: 1e-2,
      }),
  },
  {
    name: 'pipe',
    input: 'spans',
    size: 12,
    order: 'n log n',
    prepare: (size) => kernel.pipe.bind(null, waveCurve(size), 0.3, { tolerance: 0.015 }),
  },
  {
    name: 'interpolateCurve',
    input: 'points',
    size: 1000,
    order: 'n',
    prepare: (size) => kernel.interpolateCurve.bind(null, wave(size)),
  },
  {
    name: 'fitCurve',
    input: 'points',
    size: 1000,
    order: 'n log n',
    prepare: (size) =>
      kernel.fitCurve.bind(
        null,
        range(size).map((i) => [i / 20, Math.sin(i / 20) + 0.002 * noise(i), 0]),
        { tolerance: 0.01 },
      ),
  },
  {
    name: 'fitSurface',
    input: 'points',
    size: 400,
    // As for a curve: each round of new knots is a pass over the points, and more points take more rounds.
    order: 'n log n',
    prepare(size) {
      const shares = range(Math.round(Math.sqrt(size))).map((i, _, { length }) => i / (length - 1));
      return kernel.fitSurface.bind(
        null,
        shares.map((u) => shares.map((v) => [u, v, Math.sin(3 * u) * Math.cos(2 * v)])),
        { tolerance: 1e-3 },
      );
    },
  },
  {
    name: 'fairCurve',
    input: 'spans',
    size: 200,
    order: 'n',
    prepare: (size) => kernel.fairCurve.bind(null, waveCurve(size), 0.05),
  },
  {
    name: 'gregoryPatches',
    input: 'faces',
    size: 144,
    order: 'n log n',
    prepare(size) {
      const { vertices, faces } = torus(size / 8, 8, 0.4);
      return () => {
        const curves = new kernel.EdgeCurves(
          kernel.Brep.fromPolygons({ vertices, faces: faces.map((face) => ({ loops: [face] })) }),
        );
        curves.smooth();
        return curves.gregoryPatches();
      };
    },
  },
  {
    name: 'coverBoundary',
    input: 'triangles, and boxes',
    size: 200,
    order: 'n log n',
    prepare: (size) => kernel.coverBoundary.bind(null, ring(size), { size: 6 / Math.sqrt(size) }),
  },
  {
    name: 'Octree.of',
    input: 'cells on the boundary',
    size: 2000,
    order: 'n',
    prepare(size) {
      // The same depth over a smaller cube gives any number of cells, and not only powers of four.
      const side = 128 * Math.sqrt(24 / size);
      return kernel.Octree.of.bind(null, ring(200), { min: [-1.5, -1.5, -1.5], side: 2 * side, depth: 8 });
    },
  },
  {
    name: 'toHalfSpaces',
    input: 'triangles',
    size: 128,
    order: 'n²',
    prepare: (size) => kernel.toHalfSpaces.bind(null, ring(size)),
  },
];
