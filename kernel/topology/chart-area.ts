import { TURN } from '../geometry/arcs.js';
import { unwrap, type FaceSurface } from '../geometry/face-surface.js';
import { steps } from '../math/sampling.js';
import type { Vec2 } from '../math/vec3.js';
import type { Coedge, Loop } from './edge.js';
import type { Face } from './face.js';

/* The shape of a face's loops in its parameters, with the periods unrolled. */

/** Samples of each parameter: enough to tell a share of the chart to well within a half. */
const SAMPLES = 12;

/**
 * Roughly the area of the chart that a loop encloses: positive if the face is inside, and negative round a hole. Undefined
 * for a loop that goes round the surface, and encloses nothing.
 */
export function enclosedArea(loop: Iterable<Coedge>, chart: FaceSurface, sense: boolean): number | undefined {
  const corners = [...loop].flatMap(({ edge, sense: forward }) => {
    const pcurve = edge.pcurveOn(chart);
    const points = pcurve.spans.flatMap((span) => [span.from, pcurve.pointIn(span, (span.t0 + span.t1) / 2), span.to]);
    return forward ? points : points.reverse();
  });
  if (corners.length === 0) return 0;
  const [u0, v0] = corners[0];
  let [last, twice] = [corners[0], 0];
  for (const [u, v] of corners) {
    const next: Vec2 = [unwrap(chart, 0, u, last[0]), unwrap(chart, 1, v, last[1])];
    twice += (last[0] - u0) * (next[1] - v0) - (next[0] - u0) * (last[1] - v0);
    last = next;
  }
  const winds = [last[0] - u0, last[1] - v0].some((gap, axis) => chart.periodic[axis] && Math.abs(gap) > TURN / 2);
  return winds ? undefined : (sense ? twice : -twice) / 2;
}

/**
 * 1 for a torus with nothing but holes in it, and 0 for any other face. The face's share of the chart exceeds what its loops
 * enclose by just that whole number, so rough figures decide it.
 */
export function handlesOf(face: Face<Iterable<Coedge>>): number {
  if (!face.surface.periodic[1]) return 0;
  const loops: Loop[] = face.boundary;
  if (loops.length === 0) return 1;
  const { region } = face;
  let enclosed = 0;
  for (const loop of loops) {
    const area = enclosedArea(loop, region.chart, face.sense);
    if (area === undefined) return 0;
    enclosed += area;
  }
  const step = TURN / SAMPLES;
  const [us, vs] = region.chart.ranges.map(([low, high]) => steps(low + step / 2, high - step / 2, step));
  const inside = us.flatMap((u) => vs.filter((v) => region.windingAt([u, v]) > 0)).length;
  return inside / SAMPLES ** 2 - enclosed / TURN ** 2 > 0.5 ? 1 : 0;
}
