import { pipePayload, type PipeCase } from '../format/geometry/pipe-case.js';
import type { Answer, Point } from '../format/index.js';
import { evenly } from '../judge/geometry/search.js';
import { Curve } from '../judge/geometry/splines.js';
import { along, cross, normalize } from '../judge/space/vectors.js';
import { polylineOf } from './sampling.js';
import type { Drawing, Layer } from './types.js';

const threes = (flat: ArrayLike<number>): Point[] =>
  Array.from({ length: Math.floor(flat.length / 3) }, (_, i) => [flat[3 * i], flat[3 * i + 1], flat[3 * i + 2]]);

const circle = (radius: number): number[][] =>
  evenly(48).map((share) => [radius * Math.cos(2 * Math.PI * share), radius * Math.sin(2 * Math.PI * share)]);

/** A ring laid square to the spine at `t`, with its x axis towards `across`. */
function ringAt(spine: Curve, t: number, ring: readonly (readonly number[])[], across?: Point): Point[] {
  const [centre, velocity] = spine.jet(t);
  const tangent = normalize(velocity);
  const y = normalize(cross(tangent, across ?? (Math.abs(tangent[0]) < 0.5 ? [1, 0, 0] : [0, 1, 0])));
  const x = cross(y, tangent);
  return [...ring, ring[0]].map(([p, q]) => along(along(centre, x, p), y, q));
}

export function drawPipe({ pipe: { spine, radius = 0, profile, across } }: PipeCase, answer?: Answer): Drawing {
  const { data } = pipePayload.safeParse(answer?.payload);
  const curve = new Curve(spine);
  const mesh = answer?.mesh && { vertices: threes(answer.mesh.positions), triangles: threes(answer.mesh.triangles) };
  const section = (profile ?? [circle(radius)]).map((ring) => ringAt(curve, curve.from, ring, profile && across));
  const layers: Layer[] = [
    { label: 'Spine', role: 'input', polylines: [polylineOf(spine)] },
    { label: 'Section', role: 'input', polylines: section },
    { label: 'Pipe', role: 'result', mesh },
  ];
  if (!data || data.safeRadius === null) return { layers };
  const { safeRadius, kind, at, built } = data;
  const limit: Layer = {
    label: `Safe radius ${safeRadius.toPrecision(6)} (${kind})`,
    role: 'mark',
    points: at.map((t) => curve.point(t)),
    // The limit of a gentle spine is far larger than its pipe.
    polylines: built ? [] : at.map((t) => ringAt(curve, t, circle(safeRadius))),
  };
  const fault = kind === 'local' ? 'fold' : 'meet itself';
  return { layers: [...layers, limit], note: built ? undefined : `The kernel says that the pipe would ${fault}.` };
}
