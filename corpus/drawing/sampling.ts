import { cuboid } from '../families/geometry/meshes.js';
import type { SplineCurve } from '../format/geometry/splines.js';
import type { NurbsPatch, Point } from '../format/index.js';
import { evenly } from '../judge/geometry/search.js';
import { Curve, Patch } from '../judge/geometry/splines.js';
import type { Layer } from './types.js';

type Mesh = NonNullable<Layer['mesh']>;

export function polylineOf(spline: SplineCurve): Point[] {
  const curve = new Curve(spline);
  const steps = curve.basis.degree === 1 ? 1 : Math.min(32, Math.ceil(400 / curve.basis.breaks.length));
  return curve.basis.samples(steps).map((t) => curve.point(t));
}

/** One mesh of several maps of the unit square. */
export function meshOf(sheets: readonly ((u: number, v: number) => Point)[], steps: number): Mesh {
  const shares = evenly(steps);
  const vertices = sheets.flatMap((at) => shares.flatMap((u) => shares.map((v) => at(u, v))));
  const triangles = vertices.flatMap((_, k) => {
    const [next, onEdge] = [
      k + steps + 1,
      k % (steps + 1) === steps || Math.floor(k / (steps + 1)) % (steps + 1) === steps,
    ];
    return onEdge
      ? []
      : [
          [k, next, next + 1],
          [k, next + 1, k + 1],
        ];
  });
  return { vertices, triangles };
}

export function patchMesh(spline: NurbsPatch): Mesh {
  const patch = new Patch(spline);
  return meshOf([(u, v) => patch.point(...patch.place(u, v))], 48);
}

const boxFaces = cuboid([0, 0, 0], [1, 1, 1]).faces;

export function boxMesh(boxes: NonNullable<Layer['boxes']>): Mesh {
  return {
    vertices: boxes.flatMap(({ min, max }) => cuboid(min, max).vertices),
    triangles: boxes.flatMap((_, i) =>
      boxFaces.flatMap(([a, b, c, d]) =>
        [
          [a, b, c],
          [a, c, d],
        ].map((corners) => corners.map((corner) => 8 * i + corner)),
      ),
    ),
  };
}
