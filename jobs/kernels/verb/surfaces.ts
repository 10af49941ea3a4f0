import {
  applyMatrix,
  invertMatrix,
  matrixOf,
  type NurbsPatch,
  type Point,
  type Surface,
} from '../../../corpus/format/index.js';

/** verb's `NurbsSurfaceData`: control points are (wx, wy, wz, w). */
export interface SurfaceData {
  degreeU: number;
  degreeV: number;
  knotsU: number[];
  knotsV: number[];
  controlPoints: number[][][];
}

/** The unit circle from +x: x, y and the weight of each control point. */
const CIRCLE = [
  [1, 0],
  [1, 1],
  [0, 1],
  [-1, 1],
  [-1, 0],
  [-1, -1],
  [0, -1],
  [1, -1],
  [1, 0],
].map(([x, y], i) => [x, y, i % 2 ? Math.SQRT1_2 : 1]);
const CIRCLE_KNOTS = [0, 0, 0, 0.25, 0.25, 0.5, 0.5, 0.75, 0.75, 1, 1, 1];

/** `profile` holds the radius, height and weight of each control point. */
function revolved(profile: number[][], degree: number, knots: number[]): NurbsPatch {
  return {
    points: CIRCLE.map(([x, y]) => profile.map(([radius, z]): Point => [radius * x, radius * y, z])),
    weights: CIRCLE.map(([, , around]) => profile.map(([, , weight]) => around * weight)),
    degree: [2, degree],
    knots: [CIRCLE_KNOTS, knots],
  };
}

function patchOf(surface: Exclude<Surface, { type: 'plane' }>): NurbsPatch {
  const side = (bottom: number, top: number, height: number): NurbsPatch =>
    revolved(
      [
        [bottom, 0, 1],
        [top, height, 1],
      ],
      1,
      [0, 0, 1, 1],
    );
  switch (surface.type) {
    case 'nurbs':
      return surface;
    case 'cylinder':
      return side(surface.radius, surface.radius, surface.height);
    case 'cone':
      return side(surface.radius1, surface.radius2, surface.height);
    case 'sphere': {
      const half = CIRCLE.slice(0, 5).map(([x, y, weight]) => [surface.radius * y, -surface.radius * x, weight]);
      return revolved(half, 2, [0, 0, 0, 0.5, 0.5, 1, 1, 1]);
    }
    case 'torus':
      return revolved(
        CIRCLE.map(([x, y, weight]) => [surface.major + surface.minor * x, surface.minor * y, weight]),
        2,
        CIRCLE_KNOTS,
      );
  }
}

function dataOf({ points, weights, degree, knots }: NurbsPatch, { transform }: Surface): SurfaceData {
  const matrix = matrixOf(transform);
  const bezier = (count: number): number[] => Array.from({ length: 2 * count }, (_, i) => (i < count ? 0 : 1));
  return {
    degreeU: degree?.[0] ?? points.length - 1,
    degreeV: degree?.[1] ?? points[0].length - 1,
    knotsU: knots?.[0] ?? bezier(points.length),
    knotsV: knots?.[1] ?? bezier(points[0].length),
    controlPoints: points.map((row, i) =>
      row.map((point, j) => [...applyMatrix(matrix, point), 1].map((x) => x * (weights?.[i][j] ?? 1))),
    ),
  };
}

/** verb has no unbounded plane, so it gets a rectangle of it that reaches past the other surface's control points. */
function rectangleOf(plane: Extract<Surface, { type: 'plane' }>, other: SurfaceData): SurfaceData {
  const inverse = invertMatrix(matrixOf(plane.transform));
  const up = unit(plane.normal);
  const east = unit(cross(up, Math.abs(up[0]) < 0.6 ? [1, 0, 0] : [0, 1, 0]));
  const north = cross(up, east);
  const local = other.controlPoints.flat().map(([x, y, z, w]) => applyMatrix(inverse, [x / w, y / w, z / w]));
  const [us, vs] = [east, north].map((axis) => {
    const along = local
      .map((point) => axis.reduce((sum, x, c) => sum + x * (point[c] - plane.point[c]), 0))
      .sort((a, b) => a - b);
    const [low, high] = [along[0], along[along.length - 1]];
    return [low - 0.13 * (high - low), high + 0.11 * (high - low)];
  });
  const corner = (u: number, v: number, c: number): number => plane.point[c] + u * east[c] + v * north[c];
  return dataOf(
    { points: us.map((u) => vs.map((v): Point => [corner(u, v, 0), corner(u, v, 1), corner(u, v, 2)])) },
    plane,
  );
}

const cross = (a: Point, b: Point): Point => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];

const unit = ([x, y, z]: Point): Point => [x / Math.hypot(x, y, z), y / Math.hypot(x, y, z), z / Math.hypot(x, y, z)];

/** The two surfaces in verb's form; undefined for two planes. */
export function surfaceDataOf([a, b]: readonly [Surface, Surface]): [SurfaceData, SurfaceData] | undefined {
  if (a.type === 'plane') {
    const swapped = b.type === 'plane' ? undefined : surfaceDataOf([b, a]);
    return swapped && [swapped[1], swapped[0]];
  }
  const first = dataOf(patchOf(a), a);
  return [first, b.type === 'plane' ? rectangleOf(b, first) : dataOf(patchOf(b), b)];
}
