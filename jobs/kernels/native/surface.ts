import { matrixOf, type Answer, type Surface as SurfaceSpec, type SurfaceCase } from '../../../corpus/format/index.js';
import type { SurfacePayload } from '../../../corpus/format/surface-answer.js';
import * as kernel from '../../../kernel/index.js';
import { polylineOf } from '../../../kernel/geometry/polyline.js';
import { Stopwatch } from '../adapter.js';

/** The kernel's surface for one of a case. */
export function surfaceOf(spec: SurfaceSpec): kernel.Surface {
  const surface = unplaced(spec);
  return spec.transform?.length ? surface.transform(kernel.Transform.matrix(matrixOf(spec.transform))) : surface;
}

function unplaced(spec: SurfaceSpec): kernel.Surface {
  const { world } = kernel.Frame;
  switch (spec.type) {
    case 'plane':
      return kernel.PlaneSurface.through(spec.point, spec.normal);
    case 'sphere':
      return new kernel.SphereSurface(world, spec.radius);
    case 'cylinder':
      return new kernel.CylinderSurface(world, spec.radius, [0, spec.height]);
    case 'cone':
      return kernel.ConeSurface.between(world, spec.radius1, spec.radius2, spec.height);
    case 'torus':
      return new kernel.TorusSurface(world, spec.major, spec.minor);
    case 'nurbs':
      return kernel.NurbsSurface.of(spec);
  }
}

/** Times `intersect` alone, and turns what the kernel throws on purpose into a refusal. */
export function answerWith<Result>(
  subject: SurfaceCase,
  intersect: (a: kernel.Surface, b: kernel.Surface) => Result,
  describe: (result: Result) => Answer,
): Answer {
  const stopwatch = new Stopwatch();
  try {
    const result = stopwatch.time(() => intersect(surfaceOf(subject.intersect[0]), surfaceOf(subject.intersect[1])));
    return { ...describe(result), ms: stopwatch.ms };
  } catch (error) {
    if (!(error instanceof kernel.KernelError)) throw error;
    return { status: 'refused', reason: error.message, ms: stopwatch.ms };
  }
}

export function evaluateSurface(subject: SurfaceCase): Answer {
  return answerWith(subject, (a, b) => kernel.intersectSurfaces(a, b, { tolerance: subject.tolerance }), answerOf);
}

function answerOf(result: kernel.SurfaceIntersection): Answer {
  const { vertices, branches, overlaps, unproved } = result;
  const { length, ...counts } = kernel.measureIntersection(result);
  const endless = length === Infinity;
  const curves = branches.map(({ curve, start, end, contact, errorBound, preimage }) => {
    const parameters = endless ? [-1, 1] : polylineOf(curve);
    const points = parameters.map((t) => curve.point(t));
    const preimages = parameters.map(preimage);
    return {
      points: endless ? points : [vertices[start].point, ...points.slice(1, -1), vertices[end].point],
      uvA: preimages.flatMap(([uv]) => (uv ? [uv] : [])),
      uvB: preimages.flatMap(([, uv]) => (uv ? [uv] : [])),
      tangent: contact === 'tangent',
      errorBound,
    };
  });
  const regions = overlaps.map(({ point, boundary }) => ({
    point,
    boundary: boundary.map((edge) => polylineOf(edge).map((t) => edge.point(t))),
  }));
  const payload: SurfacePayload = { version: 1, curves, vertices, overlaps: regions, unproved };
  return {
    status: 'ok',
    // A gap is taken as a contact at up to four times the tolerance, where only bounds on it are known.
    tolerance: branches.reduce((most, { errorBound }) => Math.max(most, errorBound), 4 * result.tolerance),
    // JSON has no infinity, so two planes' line goes without a length.
    measures: endless ? counts : { ...counts, length },
    valid: branches.every(({ errorBound }) => Number.isFinite(errorBound)),
    payload,
  };
}
